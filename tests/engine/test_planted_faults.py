"""Shows that the fleet reference bites: each fault, planted in the interpreted loop, must make the two disagree."""

import inspect
import sys
import textwrap

import pytest

from phmstudio.engine.common import compiled
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.fleet.schedules.running import RunningSchedule
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.entities import Job, JobQueue, Socket
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Timer
from tests.engine.test_fleet_reference import MANY, disagreements
from tests.seeded_fleets import busy_fleet


def jump_the_queue(line, job):
    job.next_in_queue, line.first = line.first, job
    if job.next_in_queue is None:
        line.last = job


FAULTS = {
    "spares go to the last to ask": (Stores, "ask", "waiting.join(job)", "waiting.jump_the_queue(job)"),
    "crews take the last to ask": (Crews, "call", ".ready.join(job)", ".ready.jump_the_queue(job)"),
    "early work takes a promised spare": (Stores, "has_free_spare", "> store.promised", "> 0"),
    "ties go the other way": (Timer, "precedes", "self.rank < other.rank", "self.rank > other.rank"),
    "a unit ages during a false alarm": (Jobs, "finish", "socket.set_age(", "abs("),
    "work put aside starts again": (Crews, "put_aside", "job.hours =", "_ ="),
    "grounding counts from the failure": (Job, "grounded_from", "self.asked_at", "self.opened_at"),
    "the lowest rate is charged": (Charges, "_charge_dearest", "rate > highest", "rate < highest"),
    "a monitor sees past its horizon": (Plans, "hours_to_plan", "socket.component.prediction_horizon_hours", "NEVER"),
    "planned work stops a redundant asset": (Socket, "cannot_be_spared", "<= 0", "< 0"),
    "a false alarm is an opportunity": (Opportunities, "take", "job.removes_unit() and ", ""),
    "standby goes to the farthest unit": (GroundChecks, "_take_nearest", "< nearest", "> nearest"),
    "a slot is used with no spare": (RunningSchedule, "_use_slot", "self._jobs.can_remove_early(socket)", "True"),
}
# Only seeds that every run of the tests compares. Those that catch the most come first, to save time.
SEEDS = dict.fromkeys([0, 1, 18, 6, 4, *range(2 * MANY)])


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    owner, method, right, wrong = FAULTS[fault]
    source = textwrap.dedent(inspect.getsource(getattr(owner, method)))
    assert source.count(right) == 1
    names = vars(sys.modules[owner.__module__]).copy()
    exec(source.replace(right, wrong), names)
    monkeypatch.setattr(compiled, "module", None)
    monkeypatch.setattr(JobQueue, "jump_the_queue", jump_the_queue, raising=False)
    monkeypatch.setattr(owner, method, names[method])
    assert any(disagreements(busy_fleet(seed)) for seed in SEEDS)
