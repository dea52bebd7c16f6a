"""This module makes each kind of job, with how long it takes and what it costs."""

from dataclasses import dataclass
from enum import Enum
from functools import partial
from typing import Any


class Stage(Enum):
    """A job goes through these stages. The value of a wait is its cause of downtime."""

    HELD = "held"  # until the landing
    DELAYED = "administrative_delay"
    AWAITING_SPARE = "waiting_for_spares"
    AWAITING_CREW = "waiting_for_crews"
    IN_WORK = "in_work"


@dataclass(eq=False)
class Job:
    asset: Any
    component: Any
    socket: Any  # None for work on the whole asset
    cause: str
    hours: float  # of work still to do
    rate: float
    own_cost: float = 0.0
    repair_cost: float = 0.0
    event_cost: float = 0.0
    needs_spare: bool = False
    has_taken_unit: bool = False  # from another asset
    check_number: int = 0
    task: Any = None  # of an inspection
    cycle: Any = None  # of a visit
    consequence: str | None = None
    consequence_cost: float = 0.0
    stage: Stage = Stage.HELD
    opened_at: float | None = None
    asked_at: float | None = None  # for its spare
    spare_price: float = 0.0  # that its site has paid to the shared inventory, at present value
    until: float | None = None  # the end of its delay or its work

    @property
    def is_failure(self):
        return self.cause in ("unscheduled", "monitor_failures")

    @property
    def needs_crew(self):
        """Return whether it takes a crew. A visit has its own staff, who make its inspections too."""
        return not (self.cycle or (self.task and self.task.visit))

    @property
    def has_crew(self):
        return self.stage is Stage.IN_WORK and self.needs_crew

    @property
    def is_removal(self):
        """Return whether the job ends the unit's run. A repair in place does too."""
        return self.is_failure or self.cause == "scheduled" or self.needs_spare


def _removal(socket, cause, work):
    draws, number, rate_draws, rate_number = *socket.unit.origin, socket.draws, socket.units
    replaced = draws.uniform("replace", number) < work.replace_fraction or cause == "false_alarms"
    return Job(
        socket.asset,
        socket.component,
        socket,
        cause,
        hours=draws.draw(work.replace_hours if replaced else work.repair_hours, "work", number),
        rate=rate_draws.draw(work.downtime_cost_per_hour, "rate", rate_number),
        event_cost=rate_draws.draw(work.event_cost, "event", rate_number),
        repair_cost=0 if replaced else rate_draws.draw(work.repair_cost, "repair", rate_number),
        needs_spare=replaced,
    )


def failure(socket):
    cause = "monitor_failures" if socket.unit.monitor_fails and not socket.unit.has_hidden_failure else "unscheduled"
    job, unit = _removal(socket, cause, socket.component.inputs.unscheduled), socket.unit
    mode = unit.lives.index(unit.own_life)
    outcome = socket.component.described.failure_modes[mode].consequence
    if (
        cause == "unscheduled"
        and outcome
        and unit.origin[0].uniform("consequence", unit.origin[1]) < outcome.probability
    ):
        cost = socket.component.inputs.consequence_costs[mode]
        job.consequence, job.consequence_cost = outcome.name, socket.draws.draw(cost, "consequence cost", socket.units)
    return job


def hidden_failure(socket):
    rate = socket.draws.draw(socket.component.inputs.unscheduled.downtime_cost_per_hour, "rate", socket.units)
    return Job(socket.asset, socket.component, socket, "hidden_failures", 0, rate, stage=Stage.IN_WORK)


def refitting(donor, receiving):
    """Return the job that refills a donor's socket. It takes over the receiving job's request for a spare."""
    job = hidden_failure(donor)
    job.cause, job.hours, job.needs_spare = "cannibalising", receiving.hours, True
    job.stage, job.asked_at, job.spare_price = Stage.AWAITING_SPARE, receiving.asked_at, receiving.spare_price
    return job


def planned_removal(socket):
    """Return the removal as the planner expects it, not knowing of any hidden failure."""
    return _removal(socket, "scheduled", socket.component.inputs.scheduled)


def removal_or_found_failure(socket):
    return failure(socket) if socket.unit.has_hidden_failure else planned_removal(socket)


def false_removal(socket, system=None):
    if socket.unit.has_hidden_failure:
        return failure(socket)
    job = _removal(socket, "false_alarms", socket.component.inputs.scheduled)
    cost, purpose = socket.component.distribution, "no fault found cost"
    if system:
        cost, purpose = partial(system.owner.distribution, system.offer), system.purpose(purpose)
    job.own_cost = socket.draws.draw(cost("false_alarm_cost"), purpose, socket.units)
    return job


def _check_draws(draws, number, hours, rate, cost, purpose="false alarm"):
    return {
        "hours": draws.draw(hours, f"{purpose} hours", number),
        "rate": draws.draw(rate, f"{purpose} rate", number),
        "own_cost": draws.draw(cost, f"{purpose} cost", number),
    }


def _check(socket, cause, hours_field, cost_field):
    """Return the socket's next check, and use up its draws. Inspections and false alarms are numbered together."""
    component, number = socket.component, socket.checks_made[""]
    socket.checks_made[""] += 1
    hours, cost = component.distribution(hours_field), component.distribution(cost_field)
    drawn = _check_draws(socket.draws, number, hours, component.inputs.scheduled.downtime_cost_per_hour, cost)
    return Job(socket.asset, component, socket, cause, check_number=number, **drawn)


def false_alarm(socket):
    hours_field = "inspection_hours" if socket.unit.monitor else "false_alarm_hours"
    return _check(socket, "false_alarms", hours_field, "false_alarm_cost")


def system_false_alarm(socket, system):
    number, rate = socket.checks_made[system], socket.component.inputs.scheduled.downtime_cost_per_hour
    socket.checks_made[system] += 1
    hours, cost = (system.owner.distribution(system.offer, name) for name in ("false_alarm_hours", "false_alarm_cost"))
    drawn = _check_draws(socket.draws, number, hours, rate, cost, f"monitor {system.offer.id}")
    return Job(socket.asset, socket.component, socket, "false_alarms", **drawn)


def inspection(socket, task):
    if not task.id:
        job = _check(socket, "inspections", "inspection_hours", "inspection_cost")
        job.task = task
        return job
    component, number, purpose = socket.component, socket.checks_made[task.id], f"task {task.id}"
    socket.checks_made[task.id] += 1
    hours, cost = (component.owner.distribution(task, name, f"{purpose} {name}") for name in ("hours", "cost"))
    drawn = _check_draws(socket.draws, number, hours, component.inputs.scheduled.downtime_cost_per_hour, cost, purpose)
    return Job(socket.asset, component, socket, "inspections", check_number=number, task=task, **drawn)


def finds_hidden_failure(check):
    """Return whether a check finds the hidden failure that is there. The look into a false alarm always does."""
    task = check.task
    purpose = f"task {task.id} finding" if task and task.id else "finding"
    return check.socket.own_draws.uniform(purpose, check.check_number) < (task.detection_probability if task else 1)


def visit(asset, whole, cycle):
    purpose, fields = f"visit {cycle.visit.id}", ("hours", "downtime_cost_per_hour", "cost")
    distributions = (whole.owner.distribution(cycle.visit, name, f"{purpose} {name}") for name in fields)
    drawn = _check_draws(asset.draws, cycle.made, *distributions, purpose)
    return Job(asset, whole, None, "visits", cycle=cycle, **drawn)


def routine_inspection(asset, whole, inspection, number):
    """Return the inspection that follows a flight. It draws under the names of a false alarm."""
    distributions = (
        whole.owner.distribution(inspection, "hours", "false_alarm_hours"),
        whole.owner.distribution(inspection, "downtime_cost_per_hour", "scheduled downtime_cost_per_hour"),
        whole.owner.distribution(inspection, "cost", "false_alarm_cost"),
    )
    return Job(asset, whole, None, "inspections", **_check_draws(asset.draws, number, *distributions))
