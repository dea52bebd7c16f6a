"""This module finds the task or the visit behind an input, and keeps studies from relaxing a mandatory one."""

import math
from typing import Any, NamedTuple

from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.faults import Place
from phmstudio.model.fields import field_names
from phmstudio.model.inputs.tasks import Task, TaskChange, Visit, VisitChange
from phmstudio.model.project import Project, Strategy

INTERVALS = ("interval_hours", "interval_days", "every", "every_hours", "every_days")
_DETECTION = "detection_probability"
ONLY_OF_INSPECTIONS = (_DETECTION, "hours", "cost")


class MaintenanceField(NamedTuple):
    """A `MaintenanceField` is a field of a task or a visit: as it is today, or as one strategy changes it."""

    strategy: str | None
    component: str | None  # None for a visit
    id: str
    steps: Place  # the field's name, and then any steps into its distribution

    @classmethod
    def at(cls, path: Place) -> "MaintenanceField | None":
        """Return the field that a path leads to, or None if it leads to no task or visit."""
        match path:
            case ("components", component, "tasks", key, name, *rest):
                return cls(None, component, key, (name, *rest))
            case ("operations", "visits", key, name, *rest):
                return cls(None, None, key, (name, *rest))
            case ("strategies", strategy, "task_changes", component, key, name, *rest):
                return cls(strategy, component, key, (name, *rest))
            case ("strategies", strategy, "visit_changes", key, name, *rest):
                return cls(strategy, None, key, (name, *rest))
        return None

    @property
    def name(self) -> str:
        return self.steps[0]

    @property
    def owner(self) -> Place:
        """Return the place of the task or the visit or, for a strategy, of its change."""
        if self.strategy is None:
            return ("components", self.component, "tasks", self.id) if self.component else _visit_place(self.id)
        within = ("task_changes", self.component) if self.component else ("visit_changes",)
        return ("strategies", self.strategy, *within, self.id)

    @property
    def path(self) -> Place:
        return (*self.owner, *self.steps)

    @property
    def can_be_changed(self) -> bool:
        """Return whether a strategy can give this field a value of its own."""
        return self.name in field_names(TaskChange if self.component else VisitChange)

    def today(self, project: Project) -> Any:
        """Return the task or the visit as it is today, or None if there is no such one."""
        return find(project, self._replace(strategy=None).owner)

    def in_effect(self, project: Project) -> Any:
        """Return the task or the visit with its strategy's change, if it has one."""
        today, change = self.today(project), find(project, self.owner) if self.strategy else None
        return change.applied_to(today) if change and today else today

    def stated(self, project: Project) -> Project:
        """Return the project with today's value written into the strategy's change, unless that has its own."""
        strategy = find(project, ("strategies", self.strategy or ""))
        if not (strategy and self.can_be_changed and (item := self.in_effect(project))):
            return project
        if self.component and self.component not in strategy.task_changes:
            project = with_value(project, self.owner[:-1], {})
        change = find(project, self.owner) or (TaskChange() if self.component else VisitChange())
        if self.name == "dropped" or getattr(change, self.name) is not None:
            return project
        return with_value(project, self.owner, change.model_copy(update={self.name: getattr(item, self.name)}))

    def why_fixed(self, project: Project) -> str | None:
        """Return why the field does not apply to its task or visit, or None if it does."""
        if not (item := self.in_effect(project)):
            return None
        strategy = find(project, ("strategies", self.strategy or ""))
        if strategy and (find(project, (*self.owner, "dropped")) or strategy.drops_visit(getattr(item, "visit", None))):
            return f"{strategy.name} does without {item.name}"
        if isinstance(item, Visit):
            if self.name in INTERVALS and getattr(item, self.name) is None and not strategy:
                return f"{item.name} goes by {'the calendar' if item.every_days else 'operating hours'}; vary that"
            if self.name == "next_in_days" and not (item.together and item.every_days):
                return f"{item.name} is not a visit by the calendar that all the assets make at once"
        elif self.name == "every" and item.visit is None:
            return f"{item.name} is not done at a visit; vary its interval"
        elif self.name in ("interval_hours", "interval_days") and item.visit is not None:
            if not strategy or find(project, (*self.owner, "visit")):
                return f"{item.name} is done at a visit; vary the visit's interval, or at which visits it is done"
        elif self.name in ONLY_OF_INSPECTIONS and item.kind == "replace":
            return f"{item.name} is a replacement, which takes the planned work; vary that"
        return None

    def why_mandatory(self, project: Project) -> str | None:
        """Return words such as "Life limit of Gearbox is mandatory", or None unless the field sets such a rule."""
        if self.name not in (*INTERVALS, _DETECTION, "next_in_days") or not (today := self.today(project)):
            return None
        strategies = [one for one in project.strategies if self.strategy in (None, one.id)]
        if self.component is None:
            return _why_visit_is_mandatory(project, today, strategies)
        component = value_at(project, ("components", self.component))
        versions = [today, *(task for one in strategies for task in one.tasks_for(component) if task.id == self.id)]
        return f"{today.name} of {component.name} is mandatory" if any(one.mandatory for one in versions) else None

    def is_relaxed_by(self, project: Project, number: float) -> bool:
        """Return whether this value asks less of a mandatory task or visit than today does, or than its strategy."""
        if not self.why_mandatory(project):
            return False
        today = self.today(project)
        is_rule_today = today.mandatory if self.component else _why_visit_is_mandatory(project, today, [])
        return self._asks_less(self.in_effect(project), number) or bool(
            is_rule_today and self._asks_less(today, number)
        )

    def _asks_less(self, rule: Task | Visit, number: float) -> bool:
        if (now := find(rule, self.steps)) is None:
            # A second interval only adds a limit. One that takes the place of a visit or another interval may not.
            return isinstance(rule, Visit) or rule.visit is not None or len(self.steps) > 1 or self.name == "every"
        if len(self.steps) > 1 or not isinstance(now, int | float):
            return bool(number != now)  # nothing says which way a distribution is stricter
        return number < now if self.name == _DETECTION else number > now


def _visit_place(visit_id: str) -> Place:
    return ("operations", "visits", visit_id)


def _why_visit_is_mandatory(project: Project, visit: Visit, strategies: list[Strategy]) -> str | None:
    changed = (one for strategy in strategies for one in strategy.visits_for(project.operations) if one.id == visit.id)
    if any(one.mandatory for one in (visit, *changed)):
        return f"{visit.name} is mandatory"
    for component in project.components:
        for task in (*component.tasks, *(task for one in strategies for task in one.tasks_for(component))):
            if task.mandatory and task.visit == visit.id:
                return f"{visit.name} carries {task.name} of {component.name}, which is mandatory"
    return None


def _is_later(interval: Any, today: Any) -> bool:
    """Return whether an interval may be longer than today's. None is no limit."""
    if interval == today or today is None:
        return False
    return not (isinstance(interval, int | float) and isinstance(today, int | float) and interval < today)


def asks_less(today: Task | Visit, change: TaskChange | VisitChange) -> bool:
    """Return whether a change drops a task or a visit, lifts its rule, or may have it done less often or less well."""
    changed: Any = change.applied_to(today)  # type: ignore[arg-type]
    return (
        change.dropped
        or (today.mandatory and not changed.mandatory)
        or getattr(today, "visit", None) not in (None, getattr(changed, "visit", None))
        or getattr(changed, _DETECTION, math.inf) < getattr(today, _DETECTION, 0)
        or any(_is_later(getattr(changed, name, None), getattr(today, name, None)) for name in INTERVALS)
    )


def relaxations(project: Project, strategy: Strategy) -> list[MaintenanceField]:
    """Return a strategy's changes that relax what is mandatory today. Each stands for its whole task or visit."""
    found = [
        MaintenanceField(strategy.id, None, visit.id, ())
        for visit in project.operations.visits
        if (change := strategy.visit_changes.get(visit.id))
        and _why_visit_is_mandatory(project, visit, [])
        and asks_less(visit, change)
    ]
    for component in project.components:
        changes = strategy.task_changes.get(component.id, {})
        found += [
            MaintenanceField(strategy.id, component.id, task.id, ())
            for task in component.tasks
            if task.mandatory and task.id in changes and asks_less(task, changes[task.id])
        ]
    return found


def keeping_mandatory(project: Project, strategy: Strategy, only: list[MaintenanceField] | None = None) -> Strategy:
    """Return the strategy with the mandatory tasks and visits that it relaxes, or `only` these, as the baseline's."""
    for relaxed in relaxations(project, strategy) if only is None else only:
        place = relaxed.owner[2:-1]
        changes = {key: one for key, one in value_at(strategy, place).items() if key != relaxed.id}
        if usual := find(project.incumbent, (*place, relaxed.id)):
            changes[relaxed.id] = usual
        strategy = with_value(strategy, place, changes)
    return strategy
