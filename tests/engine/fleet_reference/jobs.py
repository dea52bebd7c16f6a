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
    draws, number = socket.draws, socket.unit.number
    replaced = draws.uniform("replace", number) < work.replace_fraction or cause == "false_alarms"
    return Job(
        socket.asset,
        socket.component,
        socket,
        cause,
        hours=draws.draw(work.replace_hours if replaced else work.repair_hours, "work", number),
        rate=draws.draw(work.downtime_cost_per_hour, "rate", number),
        event_cost=draws.draw(work.event_cost, "event", number),
        repair_cost=0 if replaced else draws.draw(work.repair_cost, "repair", number),
        needs_spare=replaced,
    )


def failure(socket):
    cause = "monitor_failures" if socket.unit.life < socket.unit.own_life else "unscheduled"
    return _removal(socket, cause, socket.component.inputs.unscheduled)


def planned_removal(socket):
    return _removal(socket, "scheduled", socket.component.inputs.scheduled)


def false_removal(socket):
    job = _removal(socket, "false_alarms", socket.component.inputs.scheduled)
    job.own_cost = socket.draws.draw(
        socket.component.distribution("false_alarm_cost"), "no fault found cost", socket.unit.number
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
    hours = component.distribution("inspection_hours" if socket.unit.monitor else "false_alarm_hours")
    distributions = hours, component.inputs.scheduled.downtime_cost_per_hour, component.distribution("false_alarm_cost")
    return Job(socket.asset, socket.component, socket, "false_alarms", **_look(socket.draws, number, *distributions))


def routine_inspection(asset, whole, inspection, number):
    """It draws under the names of a false alarm."""
    distributions = (
        whole.owner.distribution(inspection, "hours", "false_alarm_hours"),
        whole.owner.distribution(inspection, "downtime_cost_per_hour", "scheduled downtime_cost_per_hour"),
        whole.owner.distribution(inspection, "cost", "false_alarm_cost"),
    )
    return Job(asset, whole, None, "inspections", **_look(asset.draws, number, *distributions))
