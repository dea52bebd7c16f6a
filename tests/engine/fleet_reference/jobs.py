"""The kinds of job: how long each takes, and what it costs."""

from dataclasses import dataclass
from enum import Enum
from typing import Any


class Stage(Enum):
    """A wait's value is its cause of downtime."""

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
    finding_probability: float = 1.0
    stage: Stage = Stage.HELD
    opened_at: float | None = None
    asked_at: float | None = None  # for its spare
    until: float | None = None  # the end of its delay or its work

    @property
    def is_failure(self):
        return self.cause in ("unscheduled", "monitor_failures")

    @property
    def is_removal(self):
        """A repair in place is one too: the next unit starts as good as new."""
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
    cause = "monitor_failures" if socket.unit.monitor_fails and not socket.unit.has_failed_unseen else "unscheduled"
    return _removal(socket, cause, socket.component.inputs.unscheduled)


def unseen_failure(socket):
    rate = socket.draws.draw(socket.component.inputs.unscheduled.downtime_cost_per_hour, "rate", socket.units)
    return Job(socket.asset, socket.component, socket, "hidden_failures", 0, rate, stage=Stage.IN_WORK)


def refitting(donor, needy):
    job = unseen_failure(donor)
    job.cause, job.hours, job.needs_spare = "cannibalising", needy.hours, True
    job.stage, job.asked_at = Stage.AWAITING_SPARE, needy.asked_at
    return job


def planned_removal(socket):
    """As the planner expects it to be."""
    return _removal(socket, "scheduled", socket.component.inputs.scheduled)


def removal_as_it_proves(socket):
    return failure(socket) if socket.unit.has_failed_unseen else planned_removal(socket)


def false_removal(socket):
    if socket.unit.has_failed_unseen:
        return failure(socket)
    job = _removal(socket, "false_alarms", socket.component.inputs.scheduled)
    job.own_cost = socket.draws.draw(
        socket.component.distribution("false_alarm_cost"), "no fault found cost", socket.units
    )
    return job


def _look(draws, number, hours, rate, cost):
    return {
        "hours": draws.draw(hours, "false alarm hours", number),
        "rate": draws.draw(rate, "false alarm rate", number),
        "own_cost": draws.draw(cost, "false alarm cost", number),
    }


def false_alarm(socket):
    """Takes the socket's next draws for an alarm."""
    component, number = socket.component, socket.alarms
    socket.alarms += 1
    inspects = component.policy.kind == "inspection"
    hours = component.distribution("inspection_hours" if socket.unit.monitor or inspects else "false_alarm_hours")
    distributions = (
        hours,
        component.inputs.scheduled.downtime_cost_per_hour,
        component.distribution("inspection_cost" if inspects else "false_alarm_cost"),
    )
    return Job(
        socket.asset,
        socket.component,
        socket,
        "inspections" if inspects else "false_alarms",
        check_number=number,
        finding_probability=component.policy.detection_probability if inspects else 1,
        **_look(socket.draws, number, *distributions),
    )


def routine_inspection(asset, whole, inspection, number):
    """It draws under the names of a false alarm."""
    distributions = (
        whole.owner.distribution(inspection, "hours", "false_alarm_hours"),
        whole.owner.distribution(inspection, "downtime_cost_per_hour", "scheduled downtime_cost_per_hour"),
        whole.owner.distribution(inspection, "cost", "false_alarm_cost"),
    )
    return Job(asset, whole, None, "inspections", **_look(asset.draws, number, *distributions))
