"""The fleet reference notices each fault that is planted in the interpreted engine.

A fault replaces some text in one function. It is sought only among the seeded fleets that every run of the tests
compares with the reference. If none of those notices a fault, make the fleets busier; do not drop the fault.
"""

import inspect
import textwrap
from typing import NamedTuple

import pytest

from phmstudio.engine.accounts.by_site import SiteAccounts
from phmstudio.engine.common import compiled
from phmstudio.engine.fleet import cannibalising, entries
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.cannibalising import Cannibalising
from phmstudio.engine.fleet.milestones import Milestones
from phmstudio.engine.fleet.monitors import Monitors
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.pacing import Pacing
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.fleet.schedules.running import RunningSchedule
from phmstudio.engine.fleet.tasks import Tasks, is_needless
from phmstudio.engine.fleet.versions import Versions
from phmstudio.engine.fleet.visits import Visits
from phmstudio.engine.fleet.warm_up import WarmUp
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals
from phmstudio.engine.loop.entities import Job, JobQueue, Socket
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.task_states import TaskStates, judge_check
from phmstudio.engine.loop.timers import Timer
from phmstudio.engine.loop.units import Units
from tests.engine.reference_comparison import disagreements
from tests.seeded_fleets import busy_fleet, fleet_short_of_spares, supported_fleet
from tests.seeded_maintenance import NAMED_SEEDS, USUAL_SEEDS, maintained_fleet
from tests.seeded_monitors import MONITORED_SEEDS, monitored_fleet

SEEDS = range(60)


class Fault(NamedTuple):
    function: object
    right: str
    wrong: str
    likely_seed: int  # is tried first, only to save time


BASIC_FAULTS = {
    "spares go to the last to ask": Fault(Stores.ask, "waiting.join(job)", "waiting.jump(job)", 1),
    "crews take the last to ask": Fault(Crews.call, ".ready.join(job)", ".ready.jump(job)", 0),
    "early work takes a promised spare": Fault(Stores.has_free_spare, "> store.promised", "> 0", 18),
    "ties go the other way": Fault(Timer.precedes, "self.rank < other.rank", "self.rank > other.rank", 1),
    "a unit ages during a false alarm": Fault(Jobs.finish, "socket.set_age(", "abs(", 0),
    "work put aside starts again": Fault(Crews.put_aside, "job.hours =", "_ =", 0),
    "grounding counts from the failure": Fault(Job.grounded_from, "self.asked_at", "self.opened_at", 1),
    "the lowest rate is charged": Fault(Charges._charge_dearest, "rate > highest", "rate < highest", 1),
    "a monitor sees past its horizon": Fault(
        Plans.hours_to_plan, "socket.component.prediction_horizon_hours", "NEVER", 0
    ),
    "planned work stops a redundant asset": Fault(Socket.cannot_be_spared, "<= 0", "< 0", 0),
    "a false alarm is an opportunity": Fault(Opportunities.take, "job.removes_unit() and ", "", 1),
    "standby goes to the farthest unit": Fault(GroundChecks._take_nearest, "< nearest", "> nearest", 6),
    "a slot is used with no spare": Fault(RunningSchedule._use_slot, "self._jobs.can_remove_early(socket)", "True", 4),
}
SITE_FAULTS = {
    "every asset uses the first site's shelf": Fault(Stores.store_of, " + socket.asset.site", "", 10),
    "every spare takes the first site's route": Fault(Stores._ship, "[delivery.store.site]", "[0]", 10),
    "the depot serves the last site to ask": Fault(
        Stores._requisition,
        "depot.last_owed.next_owed = delivery",
        "delivery.next_owed, depot.first_owed = depot.first_owed, delivery",
        10,
    ),
    "a site's request does not make the depot reorder": Fault(
        Stores._requisition, "self._reorder(depot, False)", "pass", 7
    ),
    "a unit repaired at a site takes no time": Fault(
        Stores._repairs_locally, "self._clock.now + hours", "self._clock.now", 25
    ),
    "work waits for the first site's crews": Fault(Crews.one_is_free, "[asset.site]", "[0]", 10),
    "the first site pays for every depot repair": Fault(SiteAccounts.record_purchases, "purchases.site * ", "0 * ", 25),
    "a site pays for a pool's spares": Fault(
        SiteAccounts.record_outages, "not isinstance(self._inputs.plan.spares, Repairable)", "True", 8
    ),
    "a site pays for a spare as its job opens": Fault(
        SiteAccounts.record_outages, "fleet.demand_hours", "outages.start_hours", 13
    ),
    "a site pays for a spare that its retired asset never got": Fault(
        Stores.drop_demand, "job.has_asked = False", "pass", 10
    ),
}
SHIFT_FAULTS = {
    "work goes on between shifts": Fault(Shifts.end_of_work, "if self.never_pause:", "if True:", 5),
    "the first day off is worked": Fault(Shifts._worked_until, "days < self._days", "days <= self._days", 18),
    "work that just fills a shift ends with the next": Fault(
        Shifts.end_of_work, "worked - INSTANT_HOURS", "worked + INSTANT_HOURS", 18
    ),
    "a pause between shifts counts as work": Fault(Charges._add, " and not self._shifts.never_pause", " and False", 5),
    "early work begins between shifts": Fault(
        Jobs.can_remove_early, "self._crews.shifts.is_working(self._clock.now)", "True", 5
    ),
    "deferred work begins too late in a shift": Fault(
        Backlog.dispatch_crews, "self._is_too_late_in_shift(socket)", "False", 5
    ),
}
HIDDEN_FAILURE_FAULTS = {
    "redundancy does not cover a hidden failure": Fault(
        Job.is_hidden_outage, "self.socket.block.redundancy_margin", "0", 1
    ),
    "an inspection never misses a hidden failure": Fault(judge_check, "< task.detection_probability", "< 1.0", 4),
    "a false alarm never finds a hidden failure": Fault(
        judge_check, "if unit.has_hidden_failure", "if unit.has_hidden_failure and task.inspects", 1
    ),
    "a missed hidden failure stops costing": Fault(Jobs.finish, "self.start_hidden_failure(socket)", "pass", 4),
    "a planned removal takes a hidden failure for a good unit": Fault(
        Jobs.new_removal, "is_scheduled and not unit.has_hidden_failure", "is_scheduled", 10
    ),
    "no fault is found in a unit that has a hidden one": Fault(
        Jobs.remove_good_unit, "if socket.unit.has_hidden_failure", "if False", 43
    ),
    "hidden failures are charged at the lowest rate": Fault(
        Charges._charge_hidden_failures, "rate >= highest", "dearest is None or rate <= highest", 19
    ),
}
CANNIBALISING_FAULTS = {
    "a unit is taken from another site": Fault(
        Cannibalising._donor_for, "asset.site == job.socket.asset.site and ", "", 4
    ),
    "a unit is taken from an asset that is up": Fault(
        Cannibalising._donor_for, "None\n    most, first = 0,", "None\n    most, first = -1,", 0
    ),
    "the first donor is taken, not the one that lacks most": Fault(
        Cannibalising._donor_for, "if holes > most:\n            for", "if holes > most == 0:\n            for", 2
    ),
    "an asset that lacks two units gets one": Fault(
        Cannibalising.take_one, "count_holes(asset) != 1", "count_holes(asset) < 1", 1
    ),
    "the newest job gets the unit": Fault(
        Cannibalising.take_one, "job.asked_at < recipient.asked_at - ", "job.asked_at > recipient.asked_at + ", 0
    ),
    "moving a unit takes no time": Fault(Cannibalising._move, "job.hours += extra_hours", "pass", 0),
    "a taken unit is as good as new": Fault(Jobs.finish, " or job.remedy == Remedy.CANNIBALISE", "", 0),
    "the donor's wait for a spare starts afresh": Fault(
        Jobs.open_for_taken_unit, "recipient.asked_at", "self._clock.now", 1
    ),
    "a redundant socket counts as a hole": Fault(
        cannibalising.is_hole, "job.component.quantity - job.component.required", "0", 0
    ),
}
SHORT_SHIFT_FAULTS = {
    "work that no shift can hold never begins": Fault(
        Shifts.has_time_for, "hours > self._hours + INSTANT_HOURS or ", "", 5
    )
}
TASK_FAULTS = {
    "a mandatory task waits like any other": Fault(Deferrals.defers, "if task.is_mandatory and", "if False and", 26),
    "a limit waits for a visit": Fault(
        Deferrals.waits_for_visit, "(task.is_mandatory and not task.inspects)", "False", 11
    ),
    "work that waits for a visit orders no spare": Fault(
        Deferrals.waits_for_visit, "self._stores.claim(socket)", "pass", 24
    ),
    "a repair after a failure restarts the calendar": Fault(TaskStates.restart, "if not keeps_dates", "if True", 4),
    "a late mandatory inspection keeps to its multiples": Fault(
        TaskStates.on_inspection, "task.is_mandatory or ", "", 27
    ),
    "a unit with a known defect is inspected again": Fault(is_needless, "unit.found_by is not None", "False", 9),
    "a date that falls in flight is overrun": Fault(Tasks._is_due, "task.is_mandatory and ends_in_flight", "False", 35),
    "an irregular removal is foreseen": Fault(Tasks.hours_to_removal, "if not task.is_irregular", "if True", 18),
    "a monitor knows of a defect before it shows": Fault(
        Plans.hours_to_plan, "not socket.shows_its_defect()", "False", 17
    ),
    "a monitor's failure has the unit's consequence": Fault(Jobs.new_removal, "0 if is_monitors else ", "", 33),
    "a changed task restarts the monitor": Fault(
        Units.follow_change, "if socket.component.changes_policy", "if True", 119
    ),
    "a changed task is paid for as a new policy": Fault(Versions.__init__, "if self.changes_policy and ", "if ", 36),
}
VISIT_FAULTS = {
    "a task comes at every visit": Fault(Visits._request_tasks, " and number % task.every == 0", "", 26),
    "a job pays for the hours of a visit": Fault(Charges.charge, "asset.open_visits > 0", "False", 26),
    "a visit's inspection takes a crew": Fault(Jobs.open_check, "task.visit == NO_VISIT", "True", 33),
    "a visit spares a redundant asset": Fault(Socket.cannot_be_spared, " and self.asset.open_visits == 0", "", 15),
    "a visit is no opportunity": Fault(Visits._use_stop, "self._jobs.remove_early(socket)", "pass", 1),
    "a new interval waits for the next visit": Fault(Visits.start_strategy, "visit.due_date +=", "_ =", 60),
    "arrears are never made up": Fault(Pacing.review, "(self._planned - operated)", "0", 1),
}
MONITOR_FAULTS = {
    "a system warns before it is fitted": Fault(
        Monitors.take_warnings, " and self._state(socket.asset, task.system).is_fitted", "", 1
    ),
    "a warning orders no spare": Fault(Monitors.take_warnings, "self._stores.claim(socket)", "pass", 18),
    "a run-on began before the fitting": Fault(Monitors.fit, "and is_new", "and False", 18),
    "a flight overruns the run-on": Fault(Monitors.remove_if_warned, "age + flight_hours", "age", 17),
    "every false alarm falls on one socket": Fault(Monitors._raise, "* watched", "* 0", 0),
    "a moved unit keeps the other asset's maintenance": Fault(
        Cannibalising._move, "self._units.follow_change(socket)", "pass", 18
    ),
}
WARM_UP_FAULTS = {
    "the warm-up's events are counted": Fault(WarmUp.end, "self._counters.clear()", "pass", 1),
    "a crew's work left over is not counted": Fault(WarmUp.end, "self._crews.count_work_left(job)", "pass", 33),
    "a smaller pool gives up good units": Fault(Stores._give_up_units_away, "range(count)", "range(0)", 45),
    "a larger pool leaves jobs waiting": Fault(WarmUp.end, "range(self._stores.count())", "range(0)", 137),
    "stated ages are not restored": Fault(Milestones._restate, "self._units.restate(socket)", "pass", 1),
    "a job from before day 0 is charged in full": Fault(
        entries._from_day_0, "outages.start_hours >= 0", "outages.start_hours < np.inf", 33
    ),
}


def jump(queue, job):
    """Put a job at the front of a queue."""
    job.next_in_queue, queue.first = queue.first, job
    if job.next_in_queue is None:
        queue.last = job


def plant(fault, monkeypatch):
    """Give the function faulty code, and make the engine run interpreted so that this code is used."""
    source = textwrap.dedent(inspect.getsource(fault.function))
    assert source.count(fault.right) == 1
    names = fault.function.__globals__.copy()
    exec(source.replace(fault.right, fault.wrong), names)
    monkeypatch.setattr(fault.function, "__code__", names[fault.function.__name__].__code__)
    monkeypatch.setattr(JobQueue, "jump", jump, raising=False)
    monkeypatch.setattr(compiled, "module", None)


def cases(make_fleet, faults):
    return [pytest.param(make_fleet, fault, id=name) for name, fault in faults.items()]


@pytest.mark.parametrize(
    ("make_fleet", "fault"),
    [
        *cases(busy_fleet, BASIC_FAULTS),
        *cases(supported_fleet, SITE_FAULTS | SHIFT_FAULTS | HIDDEN_FAILURE_FAULTS),
        *cases(maintained_fleet, TASK_FAULTS | VISIT_FAULTS | WARM_UP_FAULTS),
        *cases(monitored_fleet, MONITOR_FAULTS),
        *cases(fleet_short_of_spares, CANNIBALISING_FAULTS | SHORT_SHIFT_FAULTS),
    ],
)
def test_a_planted_fault_is_noticed(make_fleet, fault, monkeypatch):
    named = {maintained_fleet: [*range(USUAL_SEEDS), *NAMED_SEEDS], monitored_fleet: MONITORED_SEEDS}
    compared = named.get(make_fleet, SEEDS)
    assert fault.likely_seed in compared
    plant(fault, monkeypatch)
    assert any(disagreements(make_fleet(seed)) for seed in dict.fromkeys([fault.likely_seed, *compared]))


@pytest.mark.parametrize("make_fleet", [busy_fleet, supported_fleet, fleet_short_of_spares, maintained_fleet])
def test_planting_the_same_code_again_is_not_noticed(make_fleet, monkeypatch):
    plant(Fault(Stores.ask, "waiting.join(job)", "waiting.join(job)", 0), monkeypatch)
    assert disagreements(make_fleet(4)) == []
