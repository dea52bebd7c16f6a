"""An asset has sockets, a socket holds a unit, and a job takes a socket out of service."""

from __future__ import annotations

from enum import IntEnum

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import Bits, record
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.timers import Timer

POLICY_SLOT = 0
NO_VISIT = -1
NOT_DRAWN = -1
NO_SYSTEM = -1


class Planning(IntEnum):
    """A policy decides on a removal in one of these ways."""

    BY_AGE = 0  # at an age that is drawn with the unit
    BY_READINGS = 1
    BY_CYCLE = 2
    BY_LOG = 3


class Phase(IntEnum):
    """An asset is in one phase of its schedule. Without sorties, it is always operating unless it is down."""

    OPERATING = 0
    STANDBY = 1
    PREPARING = 2
    TURNING = 3
    LANDED = 4  # down after a flight, with the turnaround still to come
    GROUNDED = 5  # taken down while it stood by
    ABSENT = 6  # it has yet to join the fleet, or has retired


class Stage(IntEnum):
    """A job goes through these stages in order, skipping any that it does not need."""

    HELD = 0  # until the landing
    DELAYED = 1
    AWAITING_SPARE = 2
    AWAITING_CREW = 3
    IN_WORK = 4


class Remedy(IntEnum):
    """A job does one of these things to its unit."""

    NONE = 0  # the unit stays in, as it is
    REPLACE = 1
    REPAIR = 2
    UNMET = 3  # only in the records: a replacement that ended, with the life or the asset, before it took a spare
    CANNIBALISE = 4


class Deferred(IntEnum):
    """Planned work can wait with its unit running: to spare a redundant asset, or for a spare and a crew.

    The last three kinds may take the unit out.
    """

    NOTHING = 0
    FALSE_ALARM = 1  # nobody yet knows that it is false
    INSPECTION = 2
    CONFIRMATION = 3  # of an alarm from a reading of remaining life
    REMOVAL = 4
    FALSE_REMOVAL = 5  # in which no fault will be found


@record
class TaskRule:
    """A task removes a unit or inspects it. So does the policy, and each monitoring system that watches it.

    Intervals and waits are in operating hours, unless they are named as on the calendar.
    """

    slot: int  # of its state in a unit: POLICY_SLOT, or its position from 1 among the tasks and then the monitors
    system: int  # the number of the monitoring system, or NO_SYSTEM
    inspects: bool
    is_mandatory: bool
    waits_for_spare: bool
    wait_for_visit_hours: float
    interval_hours: float  # NEVER if it has none, or if each unit draws its own
    is_irregular: bool  # its interval is a matter of chance, so nobody knows it in advance
    calendar_hours: float
    visit: int  # by position, or NO_VISIT
    every: int
    detection_probability: float
    mean_hours: float  # of one look
    hours_stream: int
    rate_stream: int
    finding_purpose: Bits
    interval_column: int  # these four are in a unit's draw, or NOT_DRAWN
    warning_column: int
    defect_column: int
    luck_column: int


@record
class TaskState:
    """This is where one task stands on one unit."""

    interval_hours: float
    calendar_hours: float
    due_age: float
    due_date: float
    is_requested: bool  # by a visit
    is_held: bool  # it is due, and has had to wait
    defect_age: float  # from which this inspection can find the unit's defect
    detection_probability: float
    chance_of_missing: float  # that defect, at every look so far
    luck: float  # a uniform draw; the defect is found once that chance falls below it
    checks: int  # at the socket so far, whichever units it has held
    # The rest are a monitoring system's. Its `due_age` is NEVER until it has warned.
    warning_age: float
    open_alarms: int  # false ones, yet to be looked into
    is_suspect: bool  # a false alarm has called for the unit's removal

    def warn_no_sooner_than(self, age: float) -> None:
        self.warning_age = max(self.warning_age, age)


@record
class VisitRule:
    """A visit comes by the asset's operating hours or by the calendar. The other interval is NEVER."""

    every_hours: float
    calendar_hours: float
    is_dropped: bool  # its cycle goes on, but nothing is done
    is_mandatory: bool
    stops_asset: bool
    is_together: bool
    first_date: float  # of those that are together, or NEVER if the user did not give it
    purpose: Bits
    work: TaskRule


@record
class VisitState:
    """This is where one asset stands in the cycle of one visit."""

    rule: VisitRule
    due_hours: float  # in the asset's operating hours
    due_date: float
    number: int  # of the next visit, for the tasks that come at every nth
    made: int  # so far in this history
    job: Job | None


@record
class FleetComponent:
    """All the sockets of one kind share these settings under one policy. Leads and gaps are in operating hours."""

    number: int
    position: int  # among the asset's components; its versions before and after a strategy starts share it
    quantity: int  # sockets on each asset
    required: int
    fleet_sockets: int
    planning: Planning
    policy: TaskRule  # the terms of the policy's removals, and the time that a false alarm takes
    tasks: list[TaskRule]  # the others, with the mandatory ones first
    monitors: list[TaskRule]  # the same in every version, as it is the asset that has a system or not
    task_slots: int  # in each of its units; set only in the version that has the position's own number
    after_warm_up: FleetComponent  # which takes its place on day 0; often itself
    changes_policy: bool  # these two say how the strategy's own version differs from the baseline's
    changes_tasks: bool
    prediction_horizon_hours: float  # how long before a planned removal its date is known
    order_ahead_hours: float
    fix_ahead_hours: float
    mean_alarm_gap_hours: float  # 0 if there are no false alarms at random
    standby_wear: float
    mean_job_hours: float  # of a scheduled removal
    grounded_after_hours: float
    grounded_share: float  # of the downtime rate
    unscheduled_rate_stream: int
    scheduled_rate_stream: int
    job_table: int


@record
class Block:
    """One component's sockets on one asset form a block of its reliability diagram."""

    sockets: list[Socket]
    first_version: FleetComponent
    is_redundant: bool
    is_restated: bool  # the units of the warm-up give way on day 0 to those of stated ages
    hidden_failures: int
    redundancy_margin: int  # those working beyond the number required; below 0, the asset is down


@record
class InstalledUnit:
    """A unit is the item that a socket now holds. Its ages are in operating hours."""

    number: int  # of the units that its socket has held, from 0
    drawn_in_lane: int  # these two say whose draws it has, even after it has been moved to another asset
    drawn_as: int
    fitted_age: float  # as it was installed or last repaired, or as the history found it
    repaired_age: float  # the same, but for a unit found in service: the age that its last repair left
    fitted_at: float  # on the calendar; an unscheduled repair leaves it alone
    age_offset: float  # see `Socket.age`
    idle_age: float  # while its socket is out of service
    life: float  # until it or its monitor is seen to fail
    own_life: float  # by any mode
    monitor_fails: bool  # before it does
    hidden_life: float
    has_hidden_failure: bool
    failure_is_found: bool  # its hidden failure, by the check that has just ended
    found_by: TaskRule | None  # the inspection that has found its defect
    consequence: int  # the position, from 1, of the mode whose consequence its failure has; or 0
    planned_age: float  # by the policy
    earliest_warning_age: float  # its defect shows no sooner
    awaits_visit: bool  # for the policy's removal
    task_age: float  # at which one of its other tasks next falls due
    task_states: list[TaskState]  # by slot
    false_removal_age: float
    order_age: float  # from which its spare is ordered ahead
    fix_ahead_age: float  # from which it is fixed ahead
    alarm_age: float  # at its next false alarm
    alarms_drawn: int
    unscheduled_hours: float
    scheduled_hours: float
    false_removal_hours: float
    replaced_if_unscheduled: bool  # or else repaired in place
    replaced_if_scheduled: bool
    logged_run: int  # that it replays
    monitored_life: float  # with which that run ends
    awaits_slot: bool
    deferred: Deferred
    deferred_task: TaskRule
    deferred_at: float  # on the calendar

    def is_leaving(self) -> bool:
        """Return whether deferred work will, or may, take the unit out."""
        return self.deferred >= Deferred.CONFIRMATION

    def forget_policy_finding(self) -> None:
        """Forget a defect that the policy's own inspection found, as when the unit moves or the policy ends."""
        if self.found_by is not None and self.found_by.slot == POLICY_SLOT:
            self.found_by = None

    def leaving_age(self) -> float:
        return min(self.life, self.planned_age)

    def leaves_as_planned(self) -> bool:
        """Return whether the planned removal comes first. One at the very moment of failure is too late."""
        return self.planned_age < self.life


@record
class Socket:
    number: int  # in the fleet
    place: int  # on its asset
    lane: int  # among its component's sockets in the fleet
    component: FleetComponent
    asset: Asset
    block: Block
    unit: InstalledUnit
    job: Job | None  # that has it out of service
    hidden_failure: Job | None  # only for its downtime; no work is done on it
    wear_rate: float
    is_on_duty: bool
    due_age: float  # at which its unit next needs something
    key: Bits  # of its random numbers in this history
    checks: int  # the policy's false alarms and inspections so far
    next_draws: int  # where in the buffer its next unit is, unless that is `end_of_draws`
    end_of_draws: int
    spare_is_claimed: bool
    is_postponed: bool  # its deferred work waits for a spare and a crew
    next_postponed: Socket | None

    def age(self) -> float:
        return self.wear_rate * self.asset.operated - self.unit.age_offset

    def unit_age(self) -> float:
        """Return the unit's age, even if the socket is out of service."""
        return self.age() if self.job is None else self.unit.idle_age

    def hours_to_warned_removal(self) -> float:
        """Return the operating hours for which a warned unit has still to run on. It is vast with no warning."""
        due_age = NEVER
        for task in self.component.monitors:
            due_age = min(due_age, self.unit.task_states[task.slot].due_age)
        return due_age - self.age()

    def set_age(self, age: float) -> None:
        self.unit.age_offset = self.wear_rate * self.asset.operated - age

    def hours_to_planned_age(self) -> float:
        return self.unit.planned_age - self.age()

    def shows_its_defect(self) -> bool:
        """Return whether a monitor could know anything yet. Without a P-F interval it always could."""
        return self.age() >= self.unit.earliest_warning_age - INSTANT_HOURS

    def holds_its_unit(self) -> bool:
        """Return whether the unit that it has now is in service, or will be again."""
        return self.job is None or self.job.remedy == Remedy.NONE or self.job.remedy == Remedy.CANNIBALISE

    def too_few_working(self) -> bool:
        """Return whether the socket's block keeps its asset down."""
        return self.block.redundancy_margin < 0

    def cannot_be_spared(self) -> bool:
        """Return whether planned work must wait until another socket of its block is back in service."""
        return self.block.is_redundant and self.block.redundancy_margin <= 0 and self.asset.open_visits == 0

    def ignores_policy(self) -> bool:
        """Return whether the unit already awaits a removal that the policy could not bring any sooner."""
        if self.unit.is_leaving():
            return self.component.policy.waits_for_spare or not self.is_postponed
        return False

    def checks_so_far(self, task: TaskRule) -> int:
        return self.checks if task.slot == POLICY_SLOT else self.unit.task_states[task.slot].checks


@record
class Job:
    socket: Socket
    component: FleetComponent  # the socket's, as the job arose
    task: TaskRule  # that called for it; the policy if none did
    needs_crew: bool  # a visit has its own staff
    consequence: int
    cause: Cause
    remedy: Remedy
    stage: Stage
    draw_number: int  # of the unit that it removes, or else of the false alarm, inspection or visit
    opened_at: float
    age: float  # of the unit
    hours: float  # of work still to do
    has_asked: bool  # for its spare
    asked_at: float
    met_stock_out: bool
    standby_took_over: bool
    # The hours for which the asset was down on this job's account.
    charged_work: float
    charged_spare_wait: float
    charged_crew_wait: float
    charged_delay: float
    charged_grounded: float  # the part of the wait for a spare that is at the grounded rate
    timer: Timer
    next_on_asset: Job | None
    next_in_queue: Job | None

    def removes_unit(self) -> bool:
        return self.remedy != Remedy.NONE

    def is_failure(self) -> bool:
        return self.cause == Cause.UNSCHEDULED or self.cause == Cause.MONITOR_FAILURES

    def is_blocking(self) -> bool:
        """Return whether the job keeps its asset down."""
        return self.socket.too_few_working()

    def is_hidden_outage(self) -> bool:
        """Return whether this hidden failure leaves too few of its block's sockets really working."""
        return self.socket.block.redundancy_margin < self.socket.block.hidden_failures

    def grounded_from(self) -> float:
        """Return the time from which its wait for a spare is charged at the grounded rate."""
        return self.asked_at + self.component.grounded_after_hours


@record
class WearNode:
    due: float  # in the asset's operating hours
    place: int  # of the socket that it is from


@record
class Asset:
    number: int
    site: int
    sockets: list[Socket]
    whole: Socket  # takes asset-level jobs, such as a routine inspection
    phase: Phase
    has_a_past: bool  # it joined in the warm-up
    operated: float  # operating hours until `since`
    since: float  # when its accounts were last brought up to date
    first_job: Job | None  # its open jobs are linked, oldest first
    job_in_work: Job | None  # on the sorties schedule, where there is at most one
    first_hidden_failure: Job | None  # linked, the latest first
    is_down: bool  # as of its last review
    is_unavailable: bool  # it is down, or would be stopped if its hidden failures were known
    down_since: float
    outage_is_new: bool  # an outage is counted only once it has lasted
    awaits_review: bool
    next_to_review: Asset | None
    delays: int  # drawn so far
    units_taken: int  # from other assets
    open_visits: int  # that stop it
    visit_due_hours: float  # its operating hours at the next visit that goes by them
    alarm_due_hours: float  # and at a monitoring system's next false alarm
    visits: list[VisitState]
    date_timer: Timer  # at or before its next visit or task by the calendar
    must_be_looked_over: bool  # when that timer comes, even if no date is due
    wear: list[WearNode]
    timer: Timer

    def is_away(self) -> bool:
        """Return whether it is flying or being prepared to. This means nothing without sorties."""
        return self.phase == Phase.PREPARING or self.phase == Phase.OPERATING


@record
class JobQueue:
    """Jobs wait in a queue, first come, first served."""

    first: Job | None
    last: Job

    def join(self, job: Job) -> None:
        job.next_in_queue = None
        if self.first is None:
            self.first = job
        else:
            self.last.next_in_queue = job
        self.last = job

    def leave(self, job: Job, ahead: Job | None) -> None:
        """Take a job out of the queue. `ahead` is the job in front of it, if there is one."""
        if ahead is None:
            self.first = job.next_in_queue
            return
        ahead.next_in_queue = job.next_in_queue
        if job is self.last:
            self.last = ahead

    def substitute(self, leaving: Job, taking_its_place: Job) -> None:
        taking_its_place.next_in_queue, leaving.next_in_queue = leaving.next_in_queue, taking_its_place
        if self.last is leaving:
            self.last = taking_its_place
        self.withdraw(leaving)

    def withdraw(self, job: Job) -> None:
        """Take a job out from anywhere in the queue."""
        ahead: Job | None = None
        other = self.first
        while other is not None and other is not job:
            ahead, other = other, other.next_in_queue
        self.leave(job, ahead)
