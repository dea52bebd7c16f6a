"""This module estimates the events in a history, to size the engine's steps and to refuse an endless run."""

import math
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.policies.removals import draw_removals, rule_for
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.limits import MOST_EVENTS
from phmstudio.engine.sampling.lives import draw_work, mode_lives
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.faults import Fault, Place
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.inputs.policies import tunable_field
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.project import HOURS_PER_DAY, Project, Simulation, Strategy

_PILOT_HISTORIES, _PILOT_UNITS = 32, 32


@dataclass(frozen=True)
class Workload:
    """These are rough counts for one socket in one history."""

    units: float
    false_alarms: float
    inspections: float
    planned_share: float  # of the units, how many are removed before they fail
    job_hours: float  # of a scheduled removal
    task_hours: tuple[float, ...] = ()  # of one look, for each of the rule's tasks
    busiest_task: str = ""  # the id of the listed task that comes most often, if it is what makes most events
    busiest_monitor: Place = ()  # within the strategy, the field of a monitoring system that makes most events

    @property
    def events(self) -> float:
        return self.units + self.checks

    @property
    def checks(self) -> float:
        return self.false_alarms + self.inspections


def estimate(project: Project, plan: Plan, calendar: Calendar) -> Workload:
    """Return the workload of a small pilot run, which depends on neither the project's seed nor its samples."""
    # At a first year's low use, a task by the calendar would seem to come every few operating hours for ever.
    steady = project.operations.model_copy(update={"usage_by_year": ()})
    pilot = project.model_copy(update={"simulation": Simulation.default(), "operations": steady})
    inputs = Inputs(pilot, plan, np.arange(_PILOT_HISTORIES), calendar)
    lanes, index = inputs.lanes(range(1)), np.arange(_PILOT_UNITS)[:, None]
    rule = rule_for(inputs)
    units = draw_removals(rule, lanes, index)
    ratio, ages = inputs.calendar_hours_per_operating_hour, units.running_hours
    if project.fleet and isinstance(schedule := project.fleet.schedule, Sorties):
        flight = float(np.mean(lanes.draw(inputs.distribution(schedule, "flight_hours"), "pilot", index)))
        ratio = HOURS_PER_DAY / (flight * schedule.daily_sorties(project.operations.assets))
        ages = np.maximum(ages, flight)  # a unit is looked at only after a flight
    running = np.minimum(ages * ratio, calendar.end_hours)
    cycle_hours = float(np.mean(running + np.minimum(units.work_hours, calendar.end_hours)))
    operating_hours = float(np.mean(running / ratio))
    alarms = operating_hours * (rule.false_alarms_per_1000_hours / 1000)
    alarm_hours = float(np.mean(lanes.draw(rule.false_alarm_hours, "pilot", index)))
    cycle_hours += alarms * alarm_hours
    blamed: dict[Place, float] = {(): max(alarms, 1 / 2)}
    for monitor in rule.monitors:
        system, raised = monitor.system, operating_hours * float(np.mean(monitor.alarms_per_1000_hours)) / 1000
        own = ("parts", plan.component.id) if system.parts[plan.component.id].warning_hours is not None else ()
        warned = rule.age_at_warning(monitor, lanes, index, mode_lives(inputs, lanes, index))
        blamed["monitors", system.id, *own, "warning_hours"] = float(np.mean(np.equal(warned, 0)))
        blamed["monitors", system.id, "false_alarms_per_1000_hours"] = raised
        checks = raised * (1 - system.false_alarm_removal_fraction)
        alarms += checks
        cycle_hours += checks * float(np.mean(lanes.draw(monitor.hours, "pilot", index)))
    inspections, task_hours, calls = 0.0, [], {"": max(alarms, 1 / 2)}
    for task in rule.tasks:
        with np.errstate(divide="ignore"):
            calls[task.task.id] = operating_hours * float(np.mean(1 / np.asarray(task.expected_interval(lanes, index))))
        task_hours.append(float(np.mean(lanes.draw(task.hours, "pilot", index))))
        if task.inspects:
            inspections += calls[task.task.id]
            cycle_hours += calls[task.task.id] * task_hours[-1]
    if isinstance(plan.spares, Inventory) and not project.fleet:
        # Units cannot be used faster than the orders in the pipeline bring them.
        lead_hours = float(np.mean(lanes.draw(inputs.lead_time_days, "pilot", index))) * HOURS_PER_DAY
        pipeline = plan.spares.reorder_at + plan.spares.order_quantity + 1
        cycle_hours = max(cycle_hours, float(units.replaced.mean()) * lead_hours / pipeline)
    cycles = calendar.end_hours / cycle_hours if cycle_hours > 0 else math.inf
    planned = np.ones(units.work_hours.shape, np.bool_)
    work = float(np.mean(draw_work(lanes, index, planned, inputs.scheduled, inputs.scheduled)[1]))
    if rule.checks_per_unit:  # each removal follows a check
        work += alarm_hours
    alarms, inspections = (count * cycles if count else 0.0 for count in (alarms, inspections))
    busiest = max(calls, key=calls.__getitem__), max(blamed, key=blamed.__getitem__)
    return Workload(cycles, alarms, inspections, float(units.scheduled.mean()), work, tuple(task_hours), *busiest)


def endless_fault(plan: Plan, strategy: Strategy, workload: Workload) -> Fault:
    """Return a fault that names the input most likely to blame for a history with too many events."""
    policy: Place = ("strategies", strategy.id, "policies", plan.component.id)
    setting = tunable_field(plan.policy)
    pulls = getattr(plan.policy, "false_alarm_removal_fraction", 0) * getattr(
        plan.policy, "false_alarms_per_1000_hours", 0
    )
    place: Place
    if workload.busiest_task:
        task = next(one for one in plan.tasks if one.id == workload.busiest_task)
        key = "visit" if task.visit else "interval_days" if task.interval_hours is None else "interval_hours"
        place, cause = ("components", plan.component.id, "tasks", task.id, key), "this task comes too often"
        if getattr(strategy.task_changes.get(plan.component.id, {}).get(task.id), key, None) is not None:
            place = ("strategies", strategy.id, "task_changes", plan.component.id, task.id, key)
    elif workload.inspections > workload.units:
        place, cause = (*policy, "interval_hours"), "inspections come too often"
    elif workload.busiest_monitor:
        place, cause = ("strategies", strategy.id, *workload.busiest_monitor), "false alarms come too often"
        if place[-1] == "warning_hours":
            cause = "units are warned of as soon as they are installed, and removed with next to no downtime"
    elif workload.false_alarms > workload.units or pulls >= 1000:
        place, cause = (*policy, "false_alarms_per_1000_hours"), "false alarms come too often"
    elif setting and workload.planned_share >= 0.5:
        place, cause = (*policy, setting), "units are removed as soon as they are installed, with next to no downtime"
    elif getattr(plan.policy, "monitor_failures_per_1000_hours", 0) >= 1000:
        place, cause = (*policy, "monitor_failures_per_1000_hours"), "the monitor fails too often"
    else:
        place = ("components", plan.component.id, "failure_modes")
        cause = "units fail as soon as they are installed, with next to no downtime"
    pace = "never advances" if math.isinf(workload.units) else "hardly advances"
    return Fault(place, f"time {pace}: {cause}; a position may have at most {MOST_EVENTS:,} events in a simulation")
