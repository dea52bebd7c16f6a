"""This module changes a project file's data by dotted path before it is read, as `--set PATH=JSON` does."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from phmstudio.model.data.durations import split_duration
from phmstudio.model.data.number_text import UnreadableNumber, read_number
from phmstudio.model.data.paths import spec_at
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.data.yearly_use import yearly_use
from phmstudio.model.faults import Place, input_error, suggestion
from phmstudio.model.project import Project

_HOLD_TEXT = ("id", "name", "notes", "marking", "source", "currency", "visit", "site", "baseline", "strategy")


def overridden(data: dict[str, Any], changes: Mapping[str, Any]) -> Project:
    """Return the project of some data, with a value set at each dotted path. A time may be text, as "4 months"."""
    for dotted, value in changes.items():
        override(data, dotted, value)
    changed = [tuple(dotted.split(".")) for dotted in changes]
    times = [
        (holder, key, place, holder[key])
        for holder, key, place in (_typed_times(data, ()) if changes else ())
        if any(f"{'.'.join(place)}.".startswith(f"{'.'.join(path)}.") for path in changed)
    ]
    for holder, key, _, _ in times:
        holder[key] = 1  # a field's unit can be looked up only in a project
    project = from_data(data)
    # The use comes first, as calendar time becomes operating hours by it.
    for holder, key, place, text in sorted(times, key=lambda time: "operating_hours_per_year" not in time[2]):
        try:
            holder[key] = read_number(text, spec_at(project, place), yearly_hours=yearly_use(project))
        except UnreadableNumber as error:
            raise input_error(str(error), place) from None
        if "operating_hours_per_year" in place:
            project = from_data(data)
    return from_data(data) if times else project


def is_typed_time(value: Any) -> bool:
    """Return whether a value is text that begins with a number and ends in a unit of time."""
    return isinstance(value, str) and value.lstrip(" .-")[:1].isdecimal() and split_duration(value)[1] is not None


def _typed_times(holder: Any, place: Place) -> Iterator[tuple[Any, Any, Place]]:
    """Yield the holder, the key and the place of each time that is written as text where no text belongs."""
    for key, item in holder.items() if isinstance(holder, dict) else enumerate(holder):
        step = str(item.get("id", key) if isinstance(holder, list) and isinstance(item, dict) else key)
        if isinstance(item, dict | list):
            yield from _typed_times(item, (*place, step))
        elif is_typed_time(item) and key not in _HOLD_TEXT:
            yield holder, key, (*place, step)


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
