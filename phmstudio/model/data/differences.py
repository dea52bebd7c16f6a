"""This module finds the inputs in which two projects differ."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from phmstudio.model.data.paths import children
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node, field_names
from phmstudio.model.inputs.logs import LoggedRun
from phmstudio.model.inputs.values import JOINT_FACTORS
from phmstudio.model.project import Project, Strategy

_CHANGE_NO_RESULT = ("name", "notes", "marking", "studies", "review", "answers")


class Difference(NamedTuple):
    """A side that has nothing at the place is None. For a list in another order, each side holds its ids."""

    place: Place
    before: Any
    after: Any
    is_of_order: bool = False


def differences(before: Project, after: Project) -> list[Difference]:
    """Return each difference as deep as both sides are of one kind: a Weibull's scale, but a whole changed policy."""
    old, new = _with_defaults_stated(before, after), _with_defaults_stated(after, before)
    names = (name for name in field_names(Project) if name not in _CHANGE_NO_RESULT)
    return [found for name in names for found in _between(getattr(old, name), getattr(new, name), (name,))]


def _with_defaults_stated(project: Project, other: Project) -> Project:
    """Return the project with its baseline and shared policies stated, so that a default equals its omission."""
    ours, theirs = ({component.id for component in one.components} for one in (project, other))
    kept = {one.id for one in other.strategies}

    def with_policies(strategy: Strategy) -> Strategy:
        usual = {one.id: strategy.policy_for(one) for one in project.components if one.id in ours & theirs}
        return strategy.model_copy(update={"policies": usual | strategy.policies}) if strategy.id in kept else strategy

    strategies = tuple(map(with_policies, project.strategies))
    return project.model_copy(update={"baseline": project.baseline_id, "strategies": strategies})


def _holds_groups(items: Any) -> bool:
    """Return whether to compare a list item by item. A log's runs are one input, as they come from one table."""
    return isinstance(items, tuple) and all(isinstance(one, Node) and type(one) is not LoggedRun for one in items)


def _between(old: Any, new: Any, place: Place) -> Iterator[Difference]:
    if old == new:
        return
    if isinstance(old, Node) and type(old) is type(new):
        old, new = dict(old), dict(new)
    elif _holds_groups(old) and _holds_groups(new):
        old, new = children(old), children(new)
        orders = [tuple(key for key in one if key in other) for one, other in ((old, new), (new, old))]
        if orders[0] != orders[1]:
            yield Difference(place, orders[0], orders[1], is_of_order=True)
    if not (isinstance(old, dict) and isinstance(new, dict)) or place[-1] == JOINT_FACTORS:
        yield Difference(place, old, new)
        return
    for step in old | new:
        yield from _between(old.get(step), new.get(step), (*place, step))
