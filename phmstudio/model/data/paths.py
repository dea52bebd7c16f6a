"""This module follows paths into a project. A list's items go by id if they have one, and otherwise by position."""

from collections.abc import Sequence
from typing import Any, TypeVar

from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, field_names, specs
from phmstudio.model.inputs.values import UNKNOWN, UNKNOWN_SPEC, Distribution, parameter_specs
from phmstudio.model.project import Project

NodeT = TypeVar("NodeT", bound=Node)


def step_to(item: Any, position: int) -> str:
    """Return the step that leads from a list to one of its items."""
    return str(getattr(item, "id", position))


def children(parent: Any) -> dict[str, Any]:
    """Return the parts of a group, a list or a map, by the step that leads to each. A plain value has none."""
    if isinstance(parent, tuple):
        return {step_to(item, position): item for position, item in enumerate(parent)}
    return dict(parent) if isinstance(parent, Node | dict) else {}


def position_in(items: Sequence[Any], step: str) -> int:
    """Return the position of the item that a step leads to. Raise KeyError if there is none."""
    if items and hasattr(items[0], "id"):
        for position, item in enumerate(items):
            if item.id == step:
                return position
    elif step.isdecimal() and int(step) < len(items):
        return int(step)
    raise KeyError(step)


def _child(parent: Any, step: str) -> Any:
    if isinstance(parent, dict):
        return parent[step]
    if isinstance(parent, tuple):
        return parent[position_in(parent, step)]
    if isinstance(parent, Node) and step in field_names(type(parent)):
        return getattr(parent, step)
    raise KeyError(step)


def value_at(root: Node, path: Place) -> Any:
    """Return what a path leads to. Raise KeyError if it leads nowhere."""
    value: Any = root
    for step in path:
        value = _child(value, step)
    return value


def find(root: Node, path: Place, default: Any = None) -> Any:
    """Return what a path leads to, or `default` if it leads nowhere."""
    try:
        return value_at(root, path)
    except KeyError:
        return default


def _step_after(old: Any, new: Any, step: str) -> str:
    if not (isinstance(old, tuple | dict) and isinstance(new, type(old))):
        return step
    before, after = children(old), children(new)
    if step not in before:
        return step
    if isinstance(old, tuple) and isinstance(before[step], Node) and after.get(step) is not before[step]:
        if moved := [key for key, item in after.items() if item is before[step]]:
            return moved[0]
        if any(after.get(step) is item for item in old):
            raise KeyError(step)  # it was removed, and a neighbour took its position
    if step not in after and len(before) == len(after):
        return renamed if (renamed := list(after)[list(before).index(step)]) not in before else step
    return step


def place_after_edit(before: Node, after: Node, path: Place) -> Place | None:
    """Return where a place is after an edit that may have moved or renamed what holds it, or None if it is gone."""
    steps: Place = ()
    try:
        for at, step in enumerate(path):
            steps += (_step_after(find(before, path[:at]), find(after, steps), step),)
    except KeyError:
        return None
    return steps


def with_value(root: NodeT, path: Place, value: Any) -> NodeT:
    """Return a copy with one value changed. Everything off the path is shared, which keeps undo steps small."""

    def rebuilt(parent: Any, rest: Place) -> Any:
        if not rest:
            return value
        step = rest[0]
        if isinstance(parent, dict):
            return {**parent, step: rebuilt(parent.get(step), rest[1:])}
        if isinstance(parent, tuple):
            at = position_in(parent, step)
            return (*parent[:at], rebuilt(parent[at], rest[1:]), *parent[at + 1 :])
        return parent.model_copy(update={step: rebuilt(_child(parent, step), rest[1:])})

    changed: NodeT = rebuilt(root, path)
    return changed


def _list_named_by(place: Place) -> Place:
    """Return the list whose ids are the keys of the map at this place."""
    if place[-1:] == ("visit_changes",):
        return ("operations", "visits")
    return ("components", place[-1], "tasks") if place[-2:-1] == ("task_changes",) else ("components",)


def page_label(path: Place) -> str:
    """Return the name of the window's page for an input that is not on the page of its section, or else ""."""
    if path[:2] == ("operations", "visits"):
        return "Maintenance today"
    is_support = path[:1] == ("fleet",) and path[1:2] not in ((), ("schedule",))
    return "Spares and crews" if is_support or path == ("economics", "surplus_fraction") else ""


def _describe_steps(project: Project, path: Place) -> tuple[Spec, list[str]]:
    spec = Spec("Project", "")
    labels: list[str] = []
    parent: Any = project
    for at, step in enumerate(path):
        if spec.form is Form.BY_SITE:  # a site that holds no stock has no entry
            labels.append(find(project, ("fleet", "sites", step, "name")) or step)
            return Spec(spec.label, spec.help, Form.COUNT, spec.unit, spec.limits), labels
        try:
            child = _child(parent, step)
        except KeyError:
            labels.append(step)
            break
        if isinstance(parent, Node):
            known = parameter_specs(type(parent), spec) if isinstance(parent, Distribution) else specs(type(parent))
            spec = known.get(step, UNKNOWN_SPEC if step == UNKNOWN else spec)
            labels.append(spec.label if at else page_label(path) or spec.label)
        elif spec.form is Form.ITEMISED:
            part = find(project, ("components", step, "name")) if path[2:3] == ("monitors",) else None
            spec = Spec(part or step, spec.help, Form.VALUE, spec.unit, spec.limits, drawn_once=spec.drawn_once)
            labels.append(spec.label)
        elif isinstance(parent, tuple) and not hasattr(child, "name"):
            labels.append(f"{'year' if 'usage_by_year' in path else 'row'} {int(step) + 1}")
        elif isinstance(parent, dict):
            if spec.form is Form.BY_COMPONENT:
                spec = Spec("Starting age", spec.help, Form.VALUE, spec.unit, spec.limits)
            labels.append(find(project, (*_list_named_by(path[:at]), step, "name")) or step)
        elif path[at - 1] == "monitors" and child.name == labels[-2]:  # it would only repeat its strategy's name
            labels.pop()
        else:
            labels[-1] = child.name or step
        parent = child
    return spec, labels


def spec_at(project: Project, path: Place) -> Spec:
    """Return the `Spec` of what a path leads to, or of the last field on the way that exists."""
    return _describe_steps(project, path)[0]


def label_at(project: Project, path: Place) -> str:
    """Return a path in the words of the window, such as "Display › Wear-out › Time to failure"."""
    return " › ".join(_describe_steps(project, path)[1]) or "Project"
