"""These properties must hold for any fleet with tasks and visits."""

from copy import deepcopy

import pytest

import phmstudio
from phmstudio.engine.common import compiled
from phmstudio.engine.fleet.schedules.sorties import SortieSchedule
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.task_states import TaskStates
from phmstudio.model.data.plain_data import from_data
from tests.builders import YEAR
from tests.engine.histories import assert_same_histories, histories_of
from tests.engine.reference_comparison import short_warm_up
from tests.seeded_fleets import seeds
from tests.seeded_maintenance import maintained_fleet_data

_ROUNDING_HOURS = 1e-5


@pytest.fixture(autouse=True)
def _cut_the_warm_up():
    with short_warm_up():
        yield


class Auditor:
    """This watches the interpreted loop, and keeps its own record of when each unit was last inspected."""

    def __init__(self, patch, change_times):
        self.change_times, self.audits = change_times, 0
        self.last_age, self.last_date, self.flights = {}, {}, {}
        self._follow(patch, TaskStates, "restart", self.on_fitting)
        self._follow(patch, TaskStates, "follow_change", self.on_fitting)
        self._follow(patch, TaskStates, "on_inspection", self.on_inspection)
        self._follow(patch, SortieSchedule, "_take_off", self.on_take_off)
        touch = Assets.touch

        def touch_and_audit(assets, asset):
            before = asset.operated
            touch(assets, asset)
            if asset.operated > before + _ROUNDING_HOURS:
                self.audit(asset, assets._clock.now)

        patch.setattr(Assets, "touch", touch_and_audit)
        patch.setattr(compiled, "module", None)

    @staticmethod
    def _follow(patch, part, name, watcher):
        method = getattr(part, name)
        patch.setattr(part, name, lambda *arguments: (method(*arguments), watcher(*arguments))[0])

    def on_fitting(self, states, socket, at, age, keeps_dates=False):
        for slot in range(len(socket.unit.task_states)):
            self.last_age[socket.unit, slot] = age
            if not keeps_dates or states._clock.now >= min(self.change_times, default=NEVER):
                self.last_date[socket.unit, slot] = states._clock.now

    def on_inspection(self, states, socket, task, age):
        self.last_age[socket.unit, task.slot], self.last_date[socket.unit, task.slot] = age, states._clock.now

    def on_take_off(self, schedule, asset):
        self.flights[asset] = (schedule._clock.now, schedule._logs[asset.number].lands_at - schedule._clock.now)

    def audit(self, asset, now):
        """Assert that nothing mandatory is overdue on an asset that has run until now."""
        took_off, flight_hours = self.flights.get(asset, (NEVER, 0))
        if any(took_off - 12 < time <= now for time in self.change_times):
            return  # the sortie was under way before its limits applied
        spans = [(one.due_hours, asset.operated, one.rule.every_hours) for one in asset.visits if one.rule.is_mandatory]
        spans += [(one.due_date, now, one.rule.calendar_hours) for one in asset.visits if one.rule.is_mandatory]
        for socket in (one for one in asset.sockets if one.job is None):
            for task in (one for one in socket.component.tasks if one.is_mandatory):
                unit, key = socket.unit, (socket.unit, task.slot)
                hours, state = unit.task_states[task.slot].interval_hours, unit.task_states[task.slot]
                age, date = (self.last_age[key], self.last_date[key]) if task.inspects else (0, unit.fitted_at)
                spans += [(age + hours, socket.age(), hours), (date + task.calendar_hours, now, task.calendar_hours)]
                assert not state.is_requested
        for limit, reached, interval in spans:
            if flight_hours <= interval < NEVER:
                self.audits += 1
                assert reached <= limit + _ROUNDING_HOURS


@pytest.mark.parametrize("seed", seeds(16))
def test_nothing_runs_past_a_mandatory_limit(seed, monkeypatch):
    described = maintained_fleet_data(seed)
    first = described["components"][0]
    limit = {"id": "last", "name": "Last", "kind": "replace", "mandatory": True, "wait_for_spare": True}
    first["tasks"].append(limit | {"interval_days": 3 if described["operations"]["life_years"] < 0.5 else 30})
    described["operations"].pop("usage_by_year", None)
    project = from_data(described)
    auditor = Auditor(monkeypatch, [0, project.strategies[-1].starts_year * YEAR])
    found = phmstudio.simulate(project.with_only("only"), samples=1, threads=1).strategies["only"]
    assert auditor.audits or found.availability.mean < 0.1  # a few fleets have more work than their crews can do


@pytest.mark.parametrize("seed", seeds(12))
def test_a_strategy_that_changes_nothing_has_the_baselines_histories(seed):
    described = maintained_fleet_data(seed)
    baseline, other = described["strategies"]
    names = [component["id"] for component in described["components"]]
    baseline["policies"].pop(names[0], None)
    same = deepcopy(baseline) | {"id": "same", "starts_year": other.get("starts_year", 0)}
    blind = deepcopy(same) | {"id": "blind"}
    blind["policies"][names[0]] = {"kind": "precursor", "prognostic_distance_hours": 9, "detection_probability": 0}
    described["strategies"] = [baseline, same, blind]
    found = phmstudio.simulate(from_data(described), threads=1).strategies
    for key in ("same", "blind"):
        assert_same_histories(found["base"].histories, found[key].histories)


@pytest.mark.parametrize("seed", seeds(10))
def test_the_order_in_which_tasks_and_visits_are_listed_changes_nothing(seed):
    described = maintained_fleet_data(seed)
    other = deepcopy(described)
    other["operations"]["visits"].reverse()
    for component in other["components"]:
        component["tasks"].reverse()
    assert_same_histories(histories_of(described), histories_of(other))
