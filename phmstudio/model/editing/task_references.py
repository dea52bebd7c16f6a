"""This module keeps tasks, and the strategies' changes, pointing at tasks and visits that are renamed or removed."""

from collections.abc import Callable
from typing import Any

from phmstudio.model.data.paths import children, find, value_at, with_value
from phmstudio.model.faults import Place
from phmstudio.model.inputs.tasks import Task, TaskChange, Visit, VisitChange
from phmstudio.model.project import Project

VISITS = ("operations", "visits")
CHANGES = ("task_changes", "visit_changes")


def is_task_list(collection: Place) -> bool:
    """Return whether a place is that of a component's tasks."""
    return len(collection) == 3 and collection[::2] == ("components", "tasks")


def change_place(strategy_id: str, item: Place) -> Place:
    """Return the place of a strategy's change to the task or the visit at a path."""
    within = ("visit_changes",) if item[:2] == VISITS else ("task_changes", item[1])
    return ("strategies", strategy_id, *within, item[-1])


def changed_item(place: Place) -> Place:
    """Return the path of the task or the visit whose change holds a place, or () if it lies in none."""
    match place:
        case ("strategies", _, "visit_changes", visit_id, *_):
            return (*VISITS, visit_id)
        case ("strategies", _, "task_changes", component_id, task_id, *_):
            return ("components", component_id, "tasks", task_id)
    return ()


def change_maps(project: Project, collection: Place) -> list[Place]:
    """Return the place of every map of changes whose keys are the ids of a list's tasks or visits."""
    if collection != VISITS and not is_task_list(collection):
        return []
    places = (change_place(strategy.id, (*collection, ""))[:-1] for strategy in project.strategies)
    return [place for place in places if find(project, place)]


def with_change(project: Project, place: Place, change: TaskChange | VisitChange) -> Project:
    """Return the project with a change at its place, even if the strategy had none for that component."""
    return with_value(project, place[:-1], {**find(project, place[:-1], {}), place[-1]: change})


def without_empty_changes(project: Project) -> Project:
    """Return the project without the changes that change nothing, so that taking one back leaves no trace."""

    def stated(changes: dict[str, Any]) -> dict[str, Any]:
        return {key: change for key, change in changes.items() if change != type(change).default()}

    for strategy in project.strategies:
        tasks = {key: kept for key, changes in strategy.task_changes.items() if (kept := stated(changes))}
        for name, changes in zip(CHANGES, (tasks, stated(strategy.visit_changes)), strict=True):
            if changes != getattr(strategy, name):
                project = with_value(project, ("strategies", strategy.id, name), changes)
    return project


def with_changes_rekeyed(
    project: Project, collection: Place, rekey: Callable[[dict[str, Any]], dict[str, Any]]
) -> Project:
    """Return the project with `rekey` applied to each map of changes to a list's tasks or visits."""
    for place in change_maps(project, collection):
        project = with_value(project, place, rekey(value_at(project, place)))
    return without_empty_changes(project)


def places_at_visit(project: Project, visit_id: str) -> list[Place]:
    """Return the place of each task that is done at a visit, and of each change that moves a task to it."""
    lists: list[Place] = [("components", one.id, "tasks") for one in project.components]
    lists += [("strategies", one.id, "task_changes", key) for one in project.strategies for key in one.task_changes]
    return [
        (*place, key)
        for place in lists
        for key, item in children(value_at(project, place)).items()
        if item.visit == visit_id
    ]


def at_own_interval(task: Task, visit: Visit) -> Task:
    """Return a task that comes as often as it did at a visit, but by an interval of its own."""
    hours, days = (None if one is None else one * task.every for one in (visit.every_hours, visit.every_days))
    return task.model_copy(update={"visit": None, "every": 1, "interval_hours": hours, "interval_days": days})


def with_visit_vacated(project: Project, visit_id: str) -> Project:
    """Return the project with no task at a visit. Each keeps how often it comes, under every strategy."""
    before, visit = project, value_at(project, (*VISITS, visit_id))
    for path in dict.fromkeys(changed_item(place) or place for place in places_at_visit(before, visit_id)):
        if (task := find(before, path)) is None:
            continue
        today = at_own_interval(task, visit) if task.visit == visit_id else task
        project = with_value(project, path, today)
        for strategy in before.strategies:
            place = change_place(strategy.id, path)
            change = find(before, place, TaskChange.default())
            own = change.applied_to(task)
            if own.visit == visit_id:
                visit_change = strategy.visit_changes.get(visit_id, VisitChange.default())
                own = at_own_interval(own, visit_change.applied_to(visit))
                change = change.model_copy(update={"dropped": change.dropped or visit_change.dropped})
            project = with_change(project, place, rescheduled(change, today, own))
    return without_empty_changes(project)


def rescheduled(change: TaskChange, today: Task, wanted: Task) -> TaskChange:
    """Return a change that makes today's task come when `wanted` does, and states only what differs."""
    names = ("interval_hours", "interval_days", "visit", "every")
    stated = {name: getattr(wanted, name) if getattr(wanted, name) != getattr(today, name) else None for name in names}
    return change.model_copy(update=stated if wanted.visit else stated | {"every": None})
