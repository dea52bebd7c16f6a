"""These properties must hold for any fleet."""

from collections import Counter
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import phmstudio
from phmstudio.engine.common import compiled
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.fleet import batches, feeder
from phmstudio.engine.fleet.events import EventLoop
from phmstudio.engine.fleet.schedules.short_cut import ShortCut
from phmstudio.engine.loop.entities import Phase, Remedy, Stage
from phmstudio.engine.loop.stores import Supply
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from phmstudio.engine.results.result import METRICS
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY, measure
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.spares import AsNeeded
from tests.builders import (
    YEAR,
    data,
    dist,
    part,
    work,
)
from tests.engine.histories import assert_same_histories, histories_of
from tests.engine.reference_comparison import short_warm_up
from tests.random_projects import fleets, projects
from tests.seeded_fleets import (
    busy_fleet,
    busy_fleet_data,
    fleet_in_service,
    fleet_short_of_spares,
    seeds,
    supported_fleet,
)
from tests.seeded_maintenance import maintained_fleet


@pytest.fixture(autouse=True, scope="module")
def _cut_the_warm_up():
    with short_warm_up():
        yield


def run_other(project, **settings):
    return phmstudio.simulate(project, **settings).strategies["other"]


def assert_sound(loop):
    """Assert the interpreted loop's invariants, which hold after every event."""
    equipment, crews, stores = loop._equipment, loop._crews, loop._stores
    (workforce,) = crews._workforces
    free = workforce.free
    jobs = [socket.job for socket in equipment.sockets if socket.job]
    in_work = [job.socket.asset for job in jobs if job.stage is Stage.IN_WORK and job.needs_crew]
    assert len(in_work) + free == workforce.crews
    busy = []  # assets that can take no more work
    if crews._assets_fly:
        busy = in_work + [asset for asset in equipment.assets if asset.phase is Phase.OPERATING]
        assert len(set(busy)) == len(busy)
    for job in jobs:
        if job.stage is Stage.AWAITING_SPARE:
            assert stores.store_of(job.socket).on_hand <= 0
        if job.stage is Stage.AWAITING_CREW:
            assert free == 0 or job.socket.asset in busy
    for position, store in enumerate(stores._stores):
        sockets = [socket for socket in equipment.sockets if socket.component.position == position]
        mine = [socket.job for socket in sockets if socket.job]
        assert store.promised == sum(job.remedy is Remedy.REPLACE and not job.has_asked for job in mine)
        coming = sum(one.store is store and one.timer.is_set for one in stores._deliveries)
        units = (
            store.on_hand + coming * store.rule.order_quantity - sum(job.stage is Stage.AWAITING_SPARE for job in mine)
        )
        if store.rule.supply is Supply.REPAIRABLE:
            assert units == store.rule.initial
        elif store.rule.supply is Supply.INVENTORY:
            claimed = sum(one.spare_is_claimed for one in sockets)
            assert units - claimed == store.position > store.rule.reorder_at
    for asset in equipment.assets:
        sockets = [*asset.sockets, asset.whole]
        working = Counter(socket.component for socket in sockets if not socket.job)
        enough = all(working[socket.component] >= socket.component.required for socket in sockets)
        assert asset.is_down == (not enough or any(visit.job for visit in asset.visits))


@given(projects(most_components=1, most_sockets=1))
def test_one_socket_has_the_same_histories_in_both_timelines(project):
    project = with_value(project, ("operations", "start"), "new")  # only a fleet has a warm-up
    fleet = project.model_copy(update={"fleet": Fleet()})
    for alone, together in zip(*(phmstudio.simulate(one).strategies.values() for one in (project, fleet)), strict=True):
        for metric in METRICS:
            assert together.histories[metric] == approx(alone.histories[metric], rel=1e-9, abs=1e-6), metric
        assert together.cumulative_cost_paths == approx(alone.cumulative_cost_paths, rel=1e-9, abs=1e-6)
        assert together.availability_paths == approx(alone.availability_paths, abs=1e-9)
    for contract in (0, 2000):
        first, second = (
            measure(one.with_only("other"), np.arange(3), no_progress, contract_hours=contract)
            for one in (project, fleet)
        )
        assert first[LOWEST_AVAILABILITY] == approx(second[LOWEST_AVAILABILITY], abs=1e-9)


@given(fleets())
def test_the_loop_keeps_its_invariants(project):
    settle = EventLoop.settle
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "module", None)
        patch.setattr(EventLoop, "settle", lambda loop: (settle(loop), assert_sound(loop)))
        assert "without a C compiler" in compiled.slow_notice()
        run_other(project.with_only("other"), samples=1)


@pytest.mark.usefixtures("compiled_engine")
@pytest.mark.parametrize("seed", seeds(80))
def test_the_interpreted_loop_agrees_with_the_compiled(seed, monkeypatch):
    project = (busy_fleet, fleet_in_service, supported_fleet, fleet_short_of_spares, maintained_fleet)[seed % 5](seed)
    quick = phmstudio.simulate(project).strategies["only"]
    monkeypatch.setattr(compiled, "module", None)
    interpreted = phmstudio.simulate(project).strategies["only"]
    for metric, values in quick.histories.items():
        np.testing.assert_array_equal(interpreted.histories[metric], values, err_msg=metric)


@given(fleets())
def test_states_add_up_to_the_calendar_and_entries_to_the_cost(project):
    found, assets, hours = (
        run_other(project, samples=2),
        project.operations.assets,
        project.operations.life_years * 8760,
    )
    states = asset_states(project, "other", 1)
    lengths = states.end_hours - states.start_hours
    assert np.bincount(states.asset, lengths) == approx([hours] * assets)
    down = lengths[states.is_down].sum() / assets
    assert (down, 1 - down / hours) == approx(
        (found.histories["downtime_hours"][1], found.histories["availability"][1]), abs=1e-6
    )
    assert sum(entry.cost for entry in journal(project, "other", 1)) == approx(
        assets * found.histories["life_cycle_cost"][1]
    )
    assert (found.histories["availability"] <= found.histories["achieved_availability"] + 1e-9).all()
    assert (found.histories["achieved_availability"] <= found.histories["inherent_availability"] + 1e-9).all()


@settings(max_examples=settings().max_examples // 2)
@given(fleets())
def test_threads_batches_and_refills_change_no_history(project):
    whole = run_other(project, samples=5, threads=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_MOST_HISTORIES", 2)
        patch.setattr(feeder, "_LONGEST_BLOCK", 7)
        patch.setattr(feeder, "_MOST_ROWS_HELD", 1)
        pieces = run_other(project, samples=3, threads=2)
    for metric in METRICS:
        np.testing.assert_array_equal(pieces.histories[metric], whole.histories[metric][:3], err_msg=metric)


@pytest.mark.parametrize("never_waits", [True, False])
@given(fleets())
def test_the_short_cut_changes_no_history(never_waits, project):
    if never_waits:  # so that it is taken in nearly every project
        plain = tuple(one.model_copy(update={"spares": AsNeeded(), "tasks": ()}) for one in project.components)
        project = project.model_copy(update={"components": plain, "fleet": Fleet(crews=project.fleet.crews)})
        project = with_value(project, ("operations", "visits"), ())
    project = project.with_only("base")
    quick = phmstudio.simulate(project).strategies["base"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "module", None)
        patch.setattr(ShortCut, "replace", lambda *_: False)
        slow = phmstudio.simulate(project).strategies["base"]
    for metric, values in slow.histories.items():
        assert quick.histories[metric] == approx(values, rel=1e-9, abs=1e-9, nan_ok=True), metric


@pytest.mark.parametrize("seed", seeds(40))
def test_the_order_in_which_components_are_listed_changes_nothing(seed):
    described = busy_fleet_data(seed)
    assert_same_histories(
        histories_of(described), histories_of(described | {"components": described["components"][::-1]})
    )


@pytest.mark.parametrize("seed", range(40))
def test_one_more_spare_or_crew_never_lowers_availability_beyond_noise(seed):
    """Early work is left out: it is done only when there is a spare, and buys readiness with downtime of its own."""
    described = busy_fleet_data(seed)
    (strategy,) = described["strategies"]
    strategy |= {"opportunistic_window_hours": 0, "spares": {}}
    for policy in strategy["policies"].values():
        policy.pop("fix_ahead_hours", None)
    for component in described["components"]:  # exact lives would make one order of jobs luckier than another for ever
        component["failure_modes"][0]["time_to_failure"] = dist("weibull", 2, 100)
    more = deepcopy(described)
    stocked = [one["spares"] for one in more["components"] if one["spares"]["kind"] != "as_needed"]
    if "crews" in more["fleet"] and (seed % 2 or not stocked):
        more["fleet"]["crews"] += 1
    else:
        for spares in stocked:
            spares |= {key: spares[key] + 1 for key in ("initial", "reorder_at") if key in spares}
    gain = histories_of(more, samples=40)["availability"] - histories_of(described, samples=40)["availability"]
    assert gain.mean() >= -4 * gain.std(ddof=1) / np.sqrt(len(gain)) - 1e-12


def test_events_whose_times_differ_only_by_rounding_are_one_instant():
    pair = part(0.6, id="a", quantity=2, required=1, unscheduled=work(0.1, 0))
    built = data(pair, part(0.9, id="b", unscheduled=work(0.3, 0)), hours=9, fleet={"crews": 1})
    scaled = deepcopy(built) | {"operations": {"life_years": 90 / YEAR, "operating_hours_per_year": YEAR}}
    for component in scaled["components"]:
        component["failure_modes"][0]["time_to_failure"] = round(10 * component["failure_modes"][0]["time_to_failure"])
        component["unscheduled"]["replace_hours"] = round(10 * component["unscheduled"]["replace_hours"])
    tenths, whole = (phmstudio.simulate(from_data(one), samples=1).strategies["base"] for one in (built, scaled))
    assert 10 * tenths.fleet["mean_downtime_hours"].mean == approx(whole.fleet["mean_downtime_hours"].mean)


@pytest.mark.parametrize("seed", seeds(25))
def test_entries_and_periods_of_a_fleet_in_service_add_up_to_its_cost(seed):
    found = phmstudio.simulate(project := fleet_in_service(seed)).strategies["only"]
    cost = found.histories["life_cycle_cost"]
    assert sum(entry.cost for entry in journal(project, "only", 1)) == approx(project.operations.assets * cost[1])
    assert found.cumulative_cost_paths[-1] == approx(cost)
