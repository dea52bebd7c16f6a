"""This module decides how long the baseline is run before day 0, to bring a fleet in service to its long-run state.

The first units already have the ages of the long run, as far as those can be drawn. So the warm-up has only to fill
the queues and the depot, and to settle what depends on the calendar or on other units.
"""

import math
from collections.abc import Iterator

import numpy as np

from phmstudio.engine.sampling.distributions import distribution_of
from phmstudio.engine.sampling.draws import history_keys
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.fields import Node, specs
from phmstudio.model.inputs.fleet import Fleet, Sorties
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, PreventiveCycle, RemainingLife
from phmstudio.model.inputs.spares import Repairable, initial_units
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import as_varying
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project

_HOURS_PER_WEEK = 168
# Whole weeks keep the shifts in step. The steps are coarse, so that a small edit seldom changes every history.
_WEEKS = (2, 4, 8, 13, 26, *(53 * years for years in (1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48)))
_QUEUE_HOURS = 13 * _HOURS_PER_WEEK
# Downtime slowly changes the ages that were drawn without it. Most of that is over in this time.
_LONGEST_DRIFT_HOURS = 5 * HOURS_PER_YEAR
_KEYS = history_keys(0, "warm-up", np.arange(16))


def _quantile(group: Node, name: str, level: float = 0.75) -> float:
    """Return a field's value or, of a distribution, a quantile. It is 0 if the field is left out."""
    value = getattr(group, name)
    if not isinstance(value, Node):
        return float(value or 0)
    distribution = distribution_of(as_varying(value), specs(type(group))[name], _KEYS, name)  # type: ignore[arg-type]
    return float(np.median(distribution.quantile(np.full(len(_KEYS), level))))


def running_share(project: Project) -> float:
    """Return the share of the calendar that an asset runs if nothing stops it, before any factor for the year."""
    if project.fleet and isinstance(schedule := project.fleet.schedule, Sorties):
        return mean_input(schedule, "flight_hours") * schedule.daily_sorties(project.operations.assets) / HOURS_PER_DAY
    return _quantile(project.operations, "operating_hours_per_year", 0.5) / HOURS_PER_YEAR


def _task_gap_hours(project: Project, plan: Plan, task: Task, ratio: float) -> float:
    """Return the calendar hours from one time that a task is done to the next."""
    if task.visit is None:
        gaps = (_quantile(task, "interval_hours") * ratio, (task.interval_days or 0) * HOURS_PER_DAY)
        return min(gap for gap in gaps if gap)
    visit = plan.visit(next(one for one in project.operations.visits if one.id == task.visit))
    cycle = visit.every_hours * ratio + _quantile(visit, "hours") if visit.every_hours else 0.0
    return task.every * (cycle or (visit.every_days or 0) * HOURS_PER_DAY)


def _logistics_hours(fleet: Fleet, plan: Plan) -> Iterator[float]:
    """Yield the hours that a component's jobs and its repair pipeline need to settle."""
    works = [plan.component.unscheduled, plan.component.scheduled or plan.component.unscheduled]
    hours = max(_quantile(work, name) for work in works for name in ("replace_hours", "repair_hours"))
    hours = max(hours, _quantile(plan.policy, "false_alarm_hours") if hasattr(plan.policy, "false_alarm_hours") else 0)
    hours = max([hours, *(_quantile(task, "hours") for task in plan.tasks)])
    hours = max([hours, *(_quantile(system, "false_alarm_hours") for system in plan.monitors)])
    if fleet.shift:
        hours = hours * _HOURS_PER_WEEK / (fleet.shift.hours * fleet.shift.days_per_week) + HOURS_PER_DAY
    yield 8 * (hours + _quantile(fleet, "administrative_delay_hours"))
    if hours and fleet.total_crews:
        yield _QUEUE_HOURS
    if isinstance(pool := plan.spares, Repairable):
        days = max(_quantile(pool, "turnaround_days"), _quantile(pool.early, "turnaround_days"))
        days = max(days, _quantile(pool, "local_turnaround_days"))
        yield 3 * HOURS_PER_DAY * (days + max((_quantile(site, "shipping_days") for site in fleet.sites), default=0))
        if pool.condemn_fraction or pool.early.condemn_fraction:
            yield 2 * HOURS_PER_DAY * _quantile(pool, "lead_time_days")


def _wear_hours(project: Project, plan: Plan, ratio: float) -> Iterator[float]:
    """Yield the calendar hours that a component's ages and defects need to settle, where they cannot be drawn."""
    component, policy, modes = plan.component, plan.policy, plan.component.failure_modes
    has_hidden = any(mode.hidden for mode in modes)
    gaps = {task.id: _task_gap_hours(project, plan, task, ratio) for task in plan.tasks}
    # Each is the time in which an inspection is likely to find what is there.
    searches = [gaps[one.id] / max(one.detection_probability, 0.05) for one in plan.tasks if one.kind == "inspect"]
    if isinstance(policy, PeriodicInspection) and has_hidden:
        searches.append(policy.interval_hours * ratio / max(policy.detection_probability, 0.05))
    if searches and has_hidden:
        yield 4 * min(searches)
    elif searches:
        yield max(_quantile(mode, "p_f_hours") for mode in modes) * ratio + min(searches)
    if isinstance(policy, PeriodicInspection):
        yield 8 * _quantile(policy, "inspection_hours")
    visit_cycles = {task.visit: gaps[task.id] for task in plan.tasks if task.kind == "replace" and task.visit}
    # Downtime stretches a cycle that goes by operating hours.
    yield from (visit_cycles.get(one.id, 0) * (1.3 if one.every_hours else 1) for one in project.operations.visits)
    # A unit that is replaced by the calendar runs fewer hours in its stay, the more its asset is down.
    by_date = [task.interval_days for task in plan.tasks if task.kind == "replace" and task.interval_days]
    yield min(min(by_date, default=0) * HOURS_PER_DAY, _LONGEST_DRIFT_HOURS)
    yield from (2 * ratio * getattr(one, "wait_for_visit_hours", 0) for one in (policy, *plan.tasks))
    yield from (2 * ratio * (one.run_on_hours + one.wait_for_visit_hours) for one in plan.monitors)
    if isinstance(policy, PreventiveCycle | RemainingLife):
        yield max(_QUEUE_HOURS, 3 * ratio * getattr(policy, "cycle_hours", 0))

    works = (component.unscheduled, component.scheduled or component.unscheduled)
    keeps_age = any(work.replace_fraction < 1 and (work.age_kept or work.age_kept_of == "last_run") for work in works)
    has_dates = any(task.interval_days or task.visit for task in plan.tasks if task.kind == "replace")
    has_standby = component.standby_wear < 1 and (component.required or component.quantity) < component.quantity
    is_cold_and_simple = component.standby_wear == 0 and not (has_dates or keeps_age or has_hidden or searches)
    stays = [gaps[task.id] for task in plan.tasks if task.kind == "replace"]
    stays += [ratio * _quantile(mode, "time_to_failure", 0.5) for mode in modes if searches or not mode.hidden]
    stays += [ratio * policy.interval_hours] if isinstance(policy, FixedInterval) else []
    stay = min(stays, default=0.0)
    if (has_standby and not is_cold_and_simple) or (has_hidden and not searches) or (keeps_age and has_dates):
        yield 2 * stay
    if stay and isinstance(pool := plan.spares, Repairable):
        in_use = project.operations.assets * (component.required or component.quantity)
        away = in_use * _quantile(pool, "turnaround_days", 0.5) * HOURS_PER_DAY / stay
        if away + 1.5 * math.sqrt(away) > initial_units(pool):
            yield min(5 * stay, _LONGEST_DRIFT_HOURS)


def warm_up_hours(project: Project) -> float:
    """Return the length of the warm-up. It is 0 for a new fleet, and for one whose first ages are its whole state."""
    operations, fleet, baseline = project.operations, project.fleet, project.incumbent
    if fleet is None or operations.start == "new":
        return 0.0
    use = running_share(project) * (operations.usage_by_year[0] if operations.usage_by_year else 1)
    ratio = 1 / use if use else 0.0
    needs = [2 * ratio * baseline.opportunistic_window_hours, 8 * _quantile(baseline.inspection, "hours")]
    needs += [HOURS_PER_YEAR] if operations.use_is_achieved else []
    needs += [HOURS_PER_DAY + 4 * _quantile(visit, "hours") for visit in operations.visits]
    for component in project.components:
        plan = Plan.of(component, baseline)
        needs += _logistics_hours(fleet, plan)
        if use:
            needs += _wear_hours(project, plan, ratio)
    if not (longest := max(needs)):
        return 0.0
    return float(_HOURS_PER_WEEK * next((one for one in _WEEKS if one * _HOURS_PER_WEEK >= longest), _WEEKS[-1]))
