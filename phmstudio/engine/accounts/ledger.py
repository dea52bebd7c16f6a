"""A timeline reports these records of what happened and when, before any of it is priced."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers
from phmstudio.engine.sampling.inputs import Lanes


class Cause(IntEnum):
    """A socket is down for one of these causes."""

    UNSCHEDULED = 0
    SCHEDULED = 1
    MONITOR_FAILURES = 2
    FALSE_ALARMS = 3
    INSPECTIONS = 4
    WAITING_FOR_SPARES = 5
    WAITING_FOR_CREWS = 6
    ADMINISTRATIVE_DELAY = 7
    HIDDEN_FAILURES = 8
    CANNIBALISING = 9
    VISITS = 10


class Cost(IntEnum):
    """Money is spent on these things. The first eleven are numbered like their causes of downtime."""

    UNSCHEDULED_DOWNTIME = 0
    SCHEDULED_DOWNTIME = 1
    MONITOR_FAILURES = 2
    FALSE_ALARMS = 3
    INSPECTIONS = 4
    WAITING_FOR_SPARES = 5
    WAITING_FOR_CREWS = 6
    ADMINISTRATIVE_DELAY = 7
    HIDDEN_FAILURES = 8
    CANNIBALISING = 9
    VISITS = 10
    REPAIRS = 11
    FIRST_UNITS = 12
    SPARES = 13
    CARRYING = 14
    INVESTMENT = 15
    DEPOT_REPAIRS = 16
    EVENTS = 17
    CREWS = 18
    RESIDUAL_VALUE = 19  # a credit
    CONSEQUENCES = 20
    LOST_SORTIES = 21


# These are wholly cash. The price of a false alarm, an inspection or a visit is cash too, but its hours are not.
CASH_COSTS = slice(Cost.REPAIRS, Cost.RESIDUAL_VALUE + 1)


@dataclass(frozen=True)
class Outages:
    """Each entry is an event that starts before the end of life, with its hours cut at the end of life."""

    lanes: Lanes
    unit: Integers  # which unit of its socket, or which false alarm, from 0
    cause: Integers
    start_hours: Floats
    age_hours: Floats
    replaced: Flags
    wait_hours: Numbers
    work_hours: Floats
    downtime_cost_per_hour: Numbers
    repair_cost: Numbers = 0.0
    own_cost: Numbers = 0.0  # of a false alarm or an inspection
    event_cost: Numbers = 0.0
    fleet: "FleetDetail | None" = None
    consequence_cost: Numbers = 0.0
    count: Numbers = 1.0  # 0 for one that began before day 0, of which only the later downtime is recorded


@dataclass(frozen=True)
class FleetDetail:
    """Only a fleet's events have these. There, an event's hours are those for which it kept its asset down."""

    place: Integers  # among the component's sockets in the fleet
    site: Integers | None  # its asset's, by position; None if the fleet has no sites
    crew_wait_hours: Numbers
    delay_hours: Numbers
    grounded_hours: Numbers  # of its wait for a spare; that clock also runs while another job is being charged
    demand_hours: Floats  # when it asked for its spare, if the unit was replaced
    stock_out: Flags | bool
    remedy: Floats  # a `Remedy`
    standby_took_over: Numbers  # 1 or 0
    task: Numbers  # the position, from 1, of the task or the visit behind it; otherwise 0
    consequence: Numbers  # the position, from 1, of the mode whose consequence it had; otherwise 0


@dataclass(frozen=True)
class Purchases:
    """Each entry is an order for spares."""

    lanes: Lanes
    units: int
    placed_hours: Floats
    delivered_hours: Floats
    paid_hours: Floats
    opening: bool = False  # placed at the start, before any event
    depot_cost: Numbers | None = None  # if these are units that come back from repair
    is_local: bool = False  # repaired at a site, and not at the depot
    owned: float = 0.0  # the spares that are held already, so that only their PHM hardware is paid for
    site: Integers | None = None  # of a repairable pool: where each unit was removed, if the fleet has sites


@dataclass(frozen=True)
class LostSorties:
    """Each entry is the sorties of one tasking that no asset took, or else one sortie that an asset aborted."""

    lanes: Lanes
    hours: Floats
    count: Floats
    cost_of_each: Numbers
    asset: Integers | None  # if these were aborted
    site: Integers | None  # of that asset, if the fleet has sites


class Ledger(Protocol):
    """A ledger takes records as they happen, so that nothing has to hold them all."""

    def record_outages(self, outages: Outages) -> None: ...

    def record_purchases(self, purchases: Purchases) -> None: ...

    def record_lost_sorties(self, sorties: LostSorties) -> None: ...

    def record_units_away(self, lanes: Lanes, return_hours: Floats) -> None: ...

    def record_demands_given_up(self, lanes: Lanes, asked_hours: Floats, retired_hours: Floats) -> None: ...
