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
from phmstudio.engine.fleet import cannibalising
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.cannibalising import Cannibalising
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.fleet.schedules.running import RunningSchedule
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.entities import Job, JobQueue, Socket
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Timer
from phmstudio.engine.loop.units import Units
from tests.engine.reference_comparison import disagreements
from tests.seeded_fleets import busy_fleet, fleet_short_of_spares, supported_fleet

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
    "an inspection never misses a hidden failure": Fault(
        Units.judge_check, "inspection.detection_probability", "1.0", 4
    ),
    "a false alarm never finds a hidden failure": Fault(Units.judge_check, "1.0 if inspection", "0.0 if inspection", 1),
    "a missed hidden failure stops costing": Fault(Jobs.finish, "self.start_hidden_failure(socket)", "pass", 4),
    "a planned removal takes a hidden failure for a good unit": Fault(
        Jobs.new_removal, "is_scheduled and not unit.has_hidden_failure", "is_scheduled", 10
    ),
    "no fault is found in a unit that has a hidden one": Fault(
        Jobs.remove_good_unit, "if socket.unit.has_hidden_failure", "if False", 25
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
        *cases(fleet_short_of_spares, CANNIBALISING_FAULTS | SHORT_SHIFT_FAULTS),
    ],
)
def test_a_planted_fault_is_noticed(make_fleet, fault, monkeypatch):
    assert fault.likely_seed in SEEDS
    plant(fault, monkeypatch)
    assert any(disagreements(make_fleet(seed)) for seed in dict.fromkeys([fault.likely_seed, *SEEDS]))


@pytest.mark.parametrize("make_fleet", [busy_fleet, supported_fleet, fleet_short_of_spares])
def test_planting_the_same_code_again_is_not_noticed(make_fleet, monkeypatch):
    plant(Fault(Stores.ask, "waiting.join(job)", "waiting.join(job)", 0), monkeypatch)
    assert disagreements(make_fleet(4)) == []
