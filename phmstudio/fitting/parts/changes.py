"""What an import would change in a project, input by input."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from phmstudio.model.data.paths import step_to
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node
from phmstudio.model.inputs.components import Component
from phmstudio.model.project import Project


class Change(NamedTuple):
    place: Place
    before: Any  # None if it is new
    after: Any  # None if it is removed


def _steps(value: Any) -> dict[str, Any] | None:
    if isinstance(value, Node):
        return {name: part for name, part in value if name not in ("source", "review")}
    if isinstance(value, tuple) and all(isinstance(item, Node) for item in value[:1]):
        return {step_to(item, at): item for at, item in enumerate(value)}
    return value if isinstance(value, dict) else None


def _differences(before: Any, after: Any, place: Place) -> Iterator[Change]:
    if before is after or before == after:
        return
    if isinstance(before, Component) and isinstance(after, Component) and after.scheduled and not before.scheduled:
        before = before.model_copy(update={"scheduled": before.unscheduled})  # which is what it came to
    old, new = _steps(before), _steps(after)
    if old is None or new is None or type(before) is not type(after):
        yield Change(place, before, after)
        return
    for step in old | new:
        yield from _differences(old.get(step), new.get(step), (*place, step))


def changes_between(before: Project, after: Project) -> list[Change]:
    return list(_differences(before, after, ()))


def component_of(change: Change) -> str:
    """The id of the component that a change is about, if any."""
    place = change.place
    if place[0] == "strategies" and place[2:3] == ("monitors",):
        return "".join(place[5:6])
    if place[0] == "strategies":
        return place[3] if len(place) > 3 and place[2] in ("policies", "spares", "task_changes") else ""
    return place[1] if place[0] == "components" and len(place) > 1 else ""
