"""The numbers by which the loop and its helper name things."""

from collections.abc import MutableSequence, Sequence
from contextlib import nullcontext
from typing import TypeAlias

Reals: TypeAlias = MutableSequence[float]  # flat tables: of doubles,
Wholes: TypeAlias = MutableSequence[int]  # of signed 64-bit integers,
KeyTable: TypeAlias = MutableSequence[int]  # and of unsigned ones
GivenReals: TypeAlias = Sequence[float]  # the same three, only to be read
GivenWholes: TypeAlias = Sequence[int]
GivenKeys: TypeAlias = Sequence[int]
Bits: TypeAlias = int
with_python = without_python = nullcontext  # compiled, these take and release the interpreter's lock


def prefetch(table: Reals | Wholes, at: int) -> None:
    """Compiled, it asks the processor to fetch an entry that will soon be needed."""


NEVER = 1e300
INSTANT = 1e-6
DAY = 24.0
NOBODY = -1

# What a job is for, and then the other states of an asset. The first eight are the ledger's causes of downtime.
UNSCHEDULED, SCHEDULED, MONITOR_FAILURE, FALSE_ALARM, INSPECTION = range(5)
AWAITING_SPARE, AWAITING_CREW, DELAYED = range(5, 8)
STANDBY, PREPARING, OPERATING, TURNING = range(8, 12)
# A socket's stage is one of the three waits above, or one of these.
IN_SERVICE, HELD, IN_WORK = range(12, 15)

# A component's row of settings.
(
    SOCKETS,
    REQUIRED,
    SUPPLY,
    INITIAL,
    REORDER_AT,
    ORDER_QUANTITY,
    PLANNING,
    ALARM_GAP,
    ORDER_AHEAD,
    FIX_AHEAD,
    SAFETY,
    UNCERTAINTY,
    GROWTH,
    ALARM_LIMIT,
    JOB_HOURS,
    CYCLE,
    UNIT_WIDTH,
    PLAIN,  # every socket is required, spares come as needed, and nothing happens to a unit but its removal
    GROUNDED_AFTER,
    SETTINGS,
) = range(20)
AS_NEEDED, INVENTORY, REPAIRABLE = range(3)
BY_AGE, BY_READINGS, BY_CYCLE = range(3)

# A component's streams of draws. The last four belong to the stand-in for the whole asset.
UNITS, SUPPLY_HOURS, ALARM_HOURS, MONITOR_REPAIR_HOURS = range(4)
DELAY_HOURS, PREPARATION_HOURS, FLIGHT_HOURS, TURNAROUND_HOURS, STREAMS = range(4, 9)
# A unit's numbers. A negative life is the monitor's; negative work, -1 - hours, is a repair in place.
# One that runs to failure has only the first two, and only one whose monitor can fail has its own life as the last.
LIFE, UNSCHEDULED_WORK, PLANNED_AGE, SCHEDULED_WORK, OWN_LIFE = range(5)

# A component's books of records. The states of the assets go in the stand-in's second book.
JOBS, ORDERS, BOOKS = range(3)
(
    JOB_LANE,
    JOB_NUMBER,
    JOB_CAUSE,
    JOB_START,
    JOB_AGE,
    JOB_DEMAND,
    JOB_WORK,
    JOB_SHORT,  # from here on, a field is written only if the job had to wait
    JOB_SPARE_WAIT,  # the three waits are written and read by position, so their order is that of `charged`
    JOB_CREW_WAIT,
    JOB_DELAY,
    JOB_GROUNDED,
    JOB_FIELDS,
) = range(13)
NO_DEMAND, REPAIRED = -1.0, -2.0  # in place of the time at which a spare was demanded
ORDER_FIELDS = 4
READ_AHEAD = 8  # draws, which is one line of the cache

# What the helper is asked to do.
REFILL, EMPTY_BOOK, REPORT, GIVE_UP = range(4)

# A history's counters.
(
    OPERATING_HOURS,
    CRITICAL_HOURS,
    CREW_HOURS,
    TIMES_DOWN,
    DEMANDS,
    LIFE_LOST,
    TASKED,
    FLOWN,
    ABORTED,
    LOWEST_AVAILABILITY,
    COUNTERS,
) = range(11)
