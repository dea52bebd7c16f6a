"""This module checks tasks and visits, and what strategies change in them. Each field must be valid by itself."""

import math
from collections.abc import Iterator, Mapping

from phmstudio.model.faults import Fault, Place, suggestion
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.spares import AsNeeded
from phmstudio.model.inputs.tasks import Task, Visit, stops_asset
from phmstudio.model.inputs.values import field_bounds
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy
from phmstudio.model.rivals import ages_without_limit

MOST_TASKS = 100  # on one component
MOST_VISITS = 100
_MOST_VISITS_MADE = 1_000_000  # of one kind, by one asset
_VISITS = ("operations", "visits")


def task_faults(project: Project) -> Iterator[Fault]:
    """Yield the faults in today's tasks and visits or, if there are none, in each strategy's changes to them."""
    visits = {visit.id: visit for visit in project.operations.visits}
    faults = [fault for visit in visits.values() for fault in _visit_faults(project, visit, (*_VISITS, visit.id))]
    if len(visits) > MOST_VISITS:
        faults.append(Fault(_VISITS, f"must hold at most {MOST_VISITS}, not {len(visits):,}"))
    for component in project.components:
        place = ("components", component.id, "tasks")
        if len(component.tasks) > MOST_TASKS:
            faults.append(Fault(place, f"must hold at most {MOST_TASKS}, not {len(component.tasks):,}"))
        else:
            faults += [
                fault for one in component.tasks for fault in _task_faults(project, one, visits, (*place, one.id))
            ]
        faults += [
            Fault(
                (*place, task.id, "interval_hours"), "cannot be kept to, as planned work always leaves the unit older"
            )
            for task in component.tasks
            if task.kind == "replace" and isinstance(task.interval_hours, int | float) and ages_without_limit(component)
        ]
    yield from faults
    for strategy in () if faults else project.strategies:
        yield from _change_faults(project, strategy, visits)


def _typical_hours(visit: Visit) -> float:
    """Return the longest that a visit can take or, if there is no such bound, its mean or its scale."""
    longest = field_bounds(visit, "hours")[1]
    centre = getattr(visit.hours, "mean", getattr(visit.hours, "scale", 0.0))
    return longest if math.isfinite(longest) else float(centre) if isinstance(centre, int | float) else 0.0


def _visit_faults(project: Project, visit: Visit, place: Place) -> Iterator[Fault]:
    if visit.every_hours is None and visit.every_days is None:
        yield Fault((*place, "every_hours"), "is missing; a visit needs an interval, in operating hours or in days")
    elif visit.every_hours is not None and visit.every_days is not None:
        yield Fault((*place, "every_days"), "must be left out, as a visit goes by operating hours or by the calendar")
    elif visit.every_days is not None and (hours := _typical_hours(visit)) >= visit.every_days * HOURS_PER_DAY:
        gap = f"{visit.every_days * HOURS_PER_DAY:,.6g} hours between visits"
        yield Fault((*place, "hours"), f"must be shorter than the {gap}, not {hours:,.6g} hours")
    else:
        key = "every_days" if visit.every_hours is None else "every_hours"
        gap_hours = visit.every_hours or (visit.every_days or 0) * HOURS_PER_DAY
        if project.operations.life_years * HOURS_PER_YEAR > _MOST_VISITS_MADE * gap_hours:
            yield Fault((*place, key), f"is so short that an asset could make over {_MOST_VISITS_MADE:,} visits")
        elif visit.mandatory and visit.every_hours is not None:
            yield from _flight_faults(project, visit.every_hours, (*place, key))
    if visit.next_in_days is not None and not (visit.together and visit.every_days):
        yield Fault((*place, "next_in_days"), "needs a visit by the calendar that all the assets make at once")
    elif visit.next_in_days and visit.every_days and visit.next_in_days > visit.every_days:
        yield Fault((*place, "next_in_days"), f"must not be more than the {visit.every_days:,.6g} days between visits")


def _flight_faults(project: Project, interval_hours: float, place: Place) -> Iterator[Fault]:
    if project.fleet and isinstance(schedule := project.fleet.schedule, Sorties):
        flight = field_bounds(schedule, "flight_hours")[0]
        if interval_hours < flight:
            yield Fault(place, f"is mandatory, so it must be at least as long as a flight of {flight:,.6g} hours")


def _task_faults(project: Project, task: Task, visits: Mapping[str, Visit], place: Place) -> Iterator[Fault]:
    has_interval = task.interval_hours is not None or task.interval_days is not None
    if task.visit is None and not has_interval:
        yield Fault(
            (*place, "interval_hours"), "is missing; a task needs an operating interval, a calendar one or a visit"
        )
    elif task.visit is not None and has_interval:
        yield Fault((*place, "visit"), "must be left out, as a task is done at an interval or at a visit, not both")
    elif task.visit is not None and task.visit not in visits:
        hint = suggestion(task.visit, visits) if visits else "the project has no visits"
        yield Fault((*place, "visit"), f'no visit has the id "{task.visit}"; {hint}')
    elif task.visit is None and task.every != 1:
        yield Fault((*place, "every"), "counts visits, so it needs a task that is done at a visit")
    elif task.mandatory and isinstance(task.interval_hours, int | float):
        yield from _flight_faults(project, task.interval_hours, (*place, "interval_hours"))
    if task.kind == "replace":
        for name in ("detection_probability", "hours", "cost"):
            if getattr(task, name) != Task.model_fields[name].default:
                yield Fault((*place, name), "is only for an inspection; a replacement takes the planned work")


def _change_faults(project: Project, strategy: Strategy, visits: Mapping[str, Visit]) -> Iterator[Fault]:
    for key, visit_change in strategy.visit_changes.items():
        place = ("strategies", strategy.id, "visit_changes", key)
        if key not in visits:
            yield Fault(place, f"no visit has this id; {suggestion(key, visits) if visits else 'the project has none'}")
        elif not visit_change.dropped:
            yield from _visit_faults(project, visit_change.applied_to(visits[key]), place)
    components = {one.id: one for one in project.components} if strategy.task_changes else {}
    for component_id, changes in strategy.task_changes.items():
        place = ("strategies", strategy.id, "task_changes", component_id)
        if component_id not in components:
            yield Fault(place, f"no part has this id; {suggestion(component_id, components)}")
            continue
        tasks = {task.id: task for task in components[component_id].tasks}
        for key, change in changes.items():
            if key not in tasks:
                hint = suggestion(key, tasks) if tasks else "it has none"
                yield Fault((*place, key), f"the part has no task with this id; {hint}")
            elif not change.dropped:
                yield from _task_faults(project, change.applied_to(tasks[key]), visits, (*place, key))


def _can_be_found(component: Component) -> bool:
    return any(mode.hidden or mode.p_f_hours is not None for mode in component.failure_modes)


def _cut_warnings(project: Project, component: Component) -> Iterator[Fault]:
    """Yield the prognostic distances that are longer than any monitored defect shows for."""
    watched = [mode for mode in component.failure_modes if mode.monitored]
    if not watched or any(mode.p_f_hours is None for mode in watched):
        return
    longest = max(field_bounds(mode, "p_f_hours")[1] for mode in watched)
    for strategy in project.strategies:
        policy = strategy.policy_for(component)
        if isinstance(policy, Precursor) and policy.prognostic_distance_hours > longest:
            place = ("strategies", strategy.id, "policies", component.id, "prognostic_distance_hours")
            yield Fault(place, f"is cut short, as the defect shows for at most {longest:,.6g} hours")


def task_cautions(project: Project) -> Iterator[Fault]:
    """Yield the tasks' inputs that are allowed, but do nothing."""
    has_stops = any(map(stops_asset, project.operations.visits))
    no_stops = "does nothing, as no visit stops the asset"
    for component in project.components:
        for task in component.tasks:
            place = ("components", component.id, "tasks", task.id)
            if task.kind == "inspect" and not _can_be_found(component):
                yield Fault(place, "can find nothing, as no failure mode is hidden or says how long its defect shows")
            if task.wait_for_visit_hours and not has_stops:
                yield Fault((*place, "wait_for_visit_hours"), no_stops)
            elif task.wait_for_visit_hours and task.mandatory and task.kind == "replace":
                yield Fault((*place, "wait_for_visit_hours"), "does nothing, as a mandatory limit is never exceeded")
        if component.owned_spares and isinstance(component.spares, AsNeeded):
            problem = "are sold as surplus, as a part that is bought as needed has no stock; choose an inventory"
            yield Fault(("components", component.id, "owned_spares"), problem)
        yield from _cut_warnings(project, component)
    for strategy in () if has_stops else project.strategies:
        for key, policy in strategy.policies.items():
            if getattr(policy, "wait_for_visit_hours", 0):
                yield Fault(("strategies", strategy.id, "policies", key, "wait_for_visit_hours"), no_stops)
