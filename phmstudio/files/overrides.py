"""This module changes a project file's data by dotted path before it is read, as `--set PATH=JSON` does."""

import copy
from typing import Any

from phmstudio.model.faults import Place, input_error, suggestion


def override(data: dict[str, Any], dotted: str, value: Any) -> None:
    """Set one value in place. Groups that the file leaves at their defaults are created on the way."""
    steps = dotted.split(".")
    if not all(steps):
        raise input_error(f'"{dotted}" is not a path; a path is like operations.life_years')
    parent: Any = data
    place: Place = ()
    while True:
        key, steps = _next_key(parent, steps, place)
        place = (*place, str(key) if isinstance(parent, dict) else dotted.split(".")[len(place)])
        if not steps:
            parent[key] = copy.deepcopy(value)
            return
        if isinstance(parent, dict) and parent.get(key) is None:
            parent[key] = copy.deepcopy(parent.get("unscheduled", {})) if key == "scheduled" else {}
        parent = parent[key]


def _next_key(parent: Any, steps: list[str], place: Place) -> tuple[Any, list[str]]:
    if isinstance(parent, dict):
        # The name of a line item may itself hold dots.
        length = next((n for n in range(len(steps), 1, -1) if ".".join(steps[:n]) in parent), 1)
        return ".".join(steps[:length]), steps[length:]
    if not isinstance(parent, list):
        raise input_error(f'is a single value, so it has no "{steps[0]}"', place)
    names = [str(item.get("id", at)) if isinstance(item, dict) else str(at) for at, item in enumerate(parent)]
    if steps[0] not in names:
        raise input_error(f"there is no such entry; {suggestion(steps[0], names)}", (*place, steps[0]))
    return names.index(steps[0]), steps[1:]
