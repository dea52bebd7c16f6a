"""This module makes a list's life limits and inspections into tasks, which every strategy starts from."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from phmstudio.fitting.parts.columns import INTERVALS
from phmstudio.fitting.parts.components import changed
from phmstudio.fitting.parts.modes import Part
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import with_placeholders, without_placeholders
from phmstudio.model.editing.study_references import references
from phmstudio.model.faults import Place, first_few
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.project import Project

GUESSED_DETECTION = 0.9
# A list finds its own tasks again by these ids, so the user's are left alone.
LIMIT = Task(id="listed-limit", name="Life limit", kind="replace", mandatory=True)
INSPECTION = Task(id="listed-inspection", name="Inspection", kind="inspect", wait_for_spare=True)
_TASKS = {"limit": LIMIT, "inspection": INSPECTION}
_LOOK = {"inspection_detection": "detection_probability", "inspection_time": "hours", "inspection_cost": "cost"}
_LIMITS_AS_POLICIES = "Life limits"  # what earlier versions called a baseline that they gave a list's limits
_BASELINE_NAME = "Today's maintenance"


class ListedTasks(NamedTuple):
    """This holds what a list says of today's maintenance, and what the user typed where it says nothing."""

    parts: Mapping[str, Part]  # by the component's id
    columns: Collection[str]  # the meanings that the list has a column for
    defaults: Mapping[str, float]
    defaults_for_all: bool


def task_of(component: Component, like: Task) -> Task | None:
    """Return the component's task that came from a list, as `LIMIT` or `INSPECTION`, or None."""
    return next((task for task in component.tasks if task.id == like.id), None)


def has_tasks(part: Part) -> bool:
    """Return whether the list gives this part a life limit or an inspection."""
    return any(_intervals(part, key) for key in _TASKS)


def _intervals(part: Part, key: str) -> dict[str, float]:
    fields = ("interval_hours", "interval_days")
    return {name: part.numbers[f"{key}_{name}"] for name in fields if f"{key}_{name}" in part.numbers}


def _revised(old: Task | None, part: Part, key: str, listed: ListedTasks) -> Task:
    """Return the task with what the list states. It keeps the rest, such as a calendar limit that the user added."""
    task, intervals = old or _TASKS[key], _intervals(part, key)
    if INTERVALS[key][1] in listed.columns or all(getattr(task, name) is None for name in intervals):
        task = task.model_copy(update={"interval_hours": None, "interval_days": None})
    if task.visit is None:
        task = changed(task, **intervals)
    if task.kind == "replace":
        return task
    usual = {} if old else {"inspection_detection": GUESSED_DETECTION}
    numbers = usual | dict(listed.defaults if listed.defaults_for_all or not old else {}) | part.numbers
    return changed(task, **{name: numbers.get(one) for one, name in _LOOK.items()})


def _with_task(component: Component, task: Task, remarks: dict[str, list[str]]) -> Component:
    if task_of(component, task):
        if task.visit:
            remarks.setdefault("Kept at a visit, whatever the list's interval", []).append(component.name)
        return with_value(component, ("tasks", task.id), task)
    own = [one for one in component.tasks if one.kind == task.kind]
    for one in own:
        if (one.interval_hours, one.interval_days) == (task.interval_hours, task.interval_days):
            remarks.setdefault("Your own task has the list's interval, so none is added", []).append(component.name)
            return with_value(component, ("tasks", one.id, "mandatory"), one.mandatory or task.mandatory)
    if own:
        remarks.setdefault("The list's task is done as well as your own", []).append(component.name)
    return changed(component, tasks=(*component.tasks, task))


def _without_limits_as_policies(project: Project, limits: Mapping[str, Task], remarks: dict[str, list[str]]) -> Project:
    """Take out the fixed intervals that stood for these new limits, or a longer limit would change nothing."""
    baseline, names = project.incumbent, {one.id: one.name for one in project.components}
    studied = {tuple(text.split("."))[:4] for _, _, text in references(project.studies, ("studies",))}
    for key, limit in limits.items():
        today, hours = baseline.policies.get(key), [limit.interval_hours]
        if baseline.name == _LIMITS_AS_POLICIES and isinstance(today, FixedInterval):
            hours.append(today.interval_hours)
        for strategy in project.strategies:
            policy, place = strategy.policies.get(key), ("strategies", strategy.id, "policies", key)
            if not isinstance(policy, FixedInterval):
                continue
            is_plain = policy == FixedInterval(
                interval_hours=policy.interval_hours, wait_for_spare=policy.wait_for_spare
            )
            if policy.interval_hours in hours and is_plain and place not in studied:
                project, remark = edits.remove(project, place), "The life limit takes the place of a fixed interval"
            else:
                remark = f'"{strategy.name}" keeps its fixed interval, and whichever comes first applies'
            remarks.setdefault(remark, []).append(names[key])
    return project


def _summary(components: Collection[Component]) -> Iterator[str]:
    limits, inspections = ([task for one in components if (task := task_of(one, like))] for like in _TASKS.values())
    for tasks, words in ((limits, "with a mandatory life limit"), (inspections, "that are inspected")):
        if tasks:
            by_calendar = sum(task.interval_days is not None for task in tasks)
            aside = f" ({by_calendar:,} by the calendar)" if by_calendar else ""
            yield f"Parts {words}, with or without a monitor: {len(tasks):,}{aside}."
    if free := sum(not (task.hours or task.cost) for task in inspections):
        yield f"Inspections that take no time and cost nothing, as neither is given: {free:,}."


def with_tasks(project: Project, listed: ListedTasks, notes: list[str]) -> Project:
    """Return the project with the list's tasks. One whose cell has been emptied since the last import goes."""
    components = {one.id: one for one in project.components}
    remarks: dict[str, list[str]] = {}
    new_limits: dict[str, Task] = {}
    lifted: list[Place] = []
    guessed: list[Place] = []
    for identifier, part in listed.parts.items():
        for key, like in _TASKS.items():
            component, place = components[identifier], ("components", identifier, "tasks", like.id)
            old = task_of(component, like)
            if _intervals(part, key):
                task = _revised(old, part, key, listed)
                components[identifier] = component = _with_task(component, task, remarks)
                is_guessed = "inspection_detection" not in {*listed.defaults, *part.numbers}
                if not old and like is LIMIT:
                    new_limits[identifier] = task
                elif not old and task in component.tasks and is_guessed:
                    guessed.append((*place, "detection_probability"))
            elif old and any(one in listed.columns for one in INTERVALS[key]):
                lifted.append(place)
                remarks.setdefault(f"The list no longer gives the {like.name.lower()}", []).append(component.name)
            elif old:
                remarks.setdefault(f"The {like.name.lower()} stays, as this list gives none at all", []).append(
                    component.name
                )
    project = with_placeholders(changed(project, components=tuple(components.values())), guessed)
    for gone in lifted:
        project = without_placeholders(edits.remove(project, gone), gone)
    project = _without_limits_as_policies(project, new_limits, remarks)
    if any(map(has_tasks, listed.parts.values())):
        notes += _summary([one for one in project.components if one.id in listed.parts])
        if project.incumbent.name in ("Run to failure", _LIMITS_AS_POLICIES):
            project = with_value(project, ("strategies", project.baseline_id, "name"), _BASELINE_NAME)
    if guessed:
        notes.append(f"That an inspection finds {GUESSED_DETECTION:.0%} of defects is made up, and marked as such.")
    notes += [f"{remark}: {first_few(list(dict.fromkeys(names)), 5)}." for remark, names in remarks.items()]
    return project
