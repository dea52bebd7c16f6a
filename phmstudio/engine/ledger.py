"""What a timeline reports: what happened and when, before any of it is priced."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from phmstudio.engine.arrays import Flags, Floats, Integers, Numbers
from phmstudio.engine.inputs import Lanes


class Cause(IntEnum):
    """Why a socket is down. The first four are kinds of event."""

    UNSCHEDULED = 0
    SCHEDULED = 1
    MONITOR_FAILURES = 2
    FALSE_ALARMS = 3
    WAITING_FOR_SPARES = 4


class Cost(IntEnum):
    """What money is spent on. The first five are numbered like their causes of downtime."""

    UNSCHEDULED_DOWNTIME = 0
    SCHEDULED_DOWNTIME = 1
    MONITOR_FAILURES = 2
    FALSE_ALARMS = 3
    WAITING_FOR_SPARES = 4
    REPAIRS = 5
    FIRST_UNITS = 6
    SPARES = 7
    CARRYING = 8
    INVESTMENT = 9


@dataclass(frozen=True)
class Outages:
    """Events that start before the end of life, one an entry, with their hours cut at the end of life."""

    lanes: Lanes
    unit: Integers  # which unit of its socket, from 0
    cause: Integers
    start_hours: Floats
    age_hours: Floats
    replaced: Flags
    wait_hours: Numbers
    work_hours: Floats
    downtime_cost_per_hour: Numbers
    direct_cost: Numbers
    direct_cost_kind: Cost


@dataclass(frozen=True)
class Purchases:
    """Orders for spares, one an entry."""

    lanes: Lanes
    units: int
    placed_hours: Floats
    delivered_hours: Floats
    paid_hours: Floats
    opening: bool = False  # placed at the start, before any event


class Ledger(Protocol):
    """Takes records as they happen, so that nothing has to hold them all."""

    def record_outages(self, outages: Outages) -> None: ...

    def record_purchases(self, purchases: Purchases) -> None: ...
