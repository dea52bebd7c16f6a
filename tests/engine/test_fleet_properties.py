"""What must hold for any fleet."""

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.fleet import batches, engines, streams
from phmstudio.engine.loop import codes
from phmstudio.engine.loop.events import Loop
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from phmstudio.engine.results.result import METRICS
from phmstudio.engine.running.measure import LOWEST, measure
from phmstudio.model.fleet import Fleet
from phmstudio.model.spares import AsNeeded
from tests.random_projects import fleets, projects


def other(project, **settings):
    return phmstudio.simulate(project, **settings).strategies["other"]


@given(projects(most_components=1, most_sockets=1))
def test_one_socket_has_the_same_histories_in_both_timelines(project):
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
        assert first[LOWEST] == approx(second[LOWEST], abs=1e-9)


def assert_sound(loop):
    """Of the interpreted loop, after an event."""
    sockets = range(loop.assets * loop.per_asset)
    in_work = [loop.asset_of[socket] for socket in sockets if loop.stage[socket] == codes.IN_WORK]
    assert len(in_work) + loop.free_crews == loop.crews
    busy = []  # assets that can take no more work
    if hasattr(loop, "phase"):
        busy = in_work + [asset for asset in range(loop.assets) if loop.phase[asset] == codes.OPERATING]
        assert len(set(busy)) == len(busy)
    for socket in sockets:
        if loop.stage[socket] == codes.AWAITING_SPARE:
            assert loop.on_hand[loop.component_of[socket]] == 0
        if loop.stage[socket] == codes.AWAITING_CREW:
            assert loop.free_crews == 0 or loop.asset_of[socket] in busy
    for component in range(loop.components):
        mine = [socket for socket in sockets if loop.component_of[socket] == component]
        waiting = sum(loop.stage[socket] == codes.AWAITING_SPARE for socket in mine)
        about_to_ask = [socket for socket in mine if loop.stage[socket] in (codes.HELD, codes.DELAYED)]
        assert loop.promised[component] == sum(loop.job_demand[socket] != codes.REPAIRED for socket in about_to_ask)
        coming = sum(
            loop.timers.place[timer] >= 0 and loop.delivery_of[timer] == component for timer in range(loop.deliveries)
        )
        units = loop.on_hand[component] + coming * loop.setting(mine[0], codes.ORDER_QUANTITY) - waiting
        if loop.setting(mine[0], codes.SUPPLY) == codes.REPAIRABLE:
            assert units == loop.setting(mine[0], codes.INITIAL)
        elif loop.setting(mine[0], codes.SUPPLY) == codes.INVENTORY:
            assert (
                units - sum(loop.claimed[socket] for socket in mine)
                == loop.position[component]
                > loop.setting(mine[0], codes.REORDER_AT)
            )
    for asset in range(loop.assets):
        working = [0] * loop.components
        for socket in range(asset * loop.per_asset, (asset + 1) * loop.per_asset):
            working[loop.component_of[socket]] += loop.stage[socket] == codes.IN_SERVICE
        enough = all(count >= loop.settings[at * codes.SETTINGS + codes.REQUIRED] for at, count in enumerate(working))
        assert (loop.state[asset] >= codes.STANDBY) == enough


@settings(max_examples=40)
@given(fleets())
def test_the_interpreted_loop_keeps_its_invariants_and_agrees_with_the_compiled(project):
    project, settle = project.with_only("other"), Loop.settle
    compiled = other(project, samples=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engines, "classes", engines.INTERPRETED)
        patch.setattr(Loop, "settle", lambda loop: (settle(loop), assert_sound(loop)))
        assert "without a C compiler" in engines.slow_notice()
        interpreted = other(project, samples=1)
    for metric, values in compiled.histories.items():
        np.testing.assert_array_equal(interpreted.histories[metric], values, err_msg=metric)


@given(fleets())
def test_states_add_up_to_the_calendar_and_entries_to_the_cost(project):
    found, assets, hours = other(project, samples=2), project.operations.assets, project.operations.life_years * 8760
    states = asset_states(project, "other", 1)
    lengths = states.end_hours - states.start_hours
    assert np.bincount(states.asset, lengths) == approx([hours] * assets)
    down = lengths[states.state < codes.STANDBY].sum() / assets
    assert (down, 1 - down / hours) == approx(
        (found.histories["downtime_hours"][1], found.histories["availability"][1]), abs=1e-6
    )
    assert sum(entry.cost for entry in journal(project, "other", 1)) == approx(
        assets * found.histories["life_cycle_cost"][1]
    )
    assert (found.histories["availability"] <= found.histories["achieved_availability"] + 1e-9).all()
    assert (found.histories["achieved_availability"] <= found.histories["inherent_availability"] + 1e-9).all()


@settings(max_examples=30)
@given(fleets())
def test_threads_batches_and_refills_change_no_history(project):
    whole = other(project, samples=5, threads=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "_MOST_HISTORIES", 2)
        patch.setattr(streams, "_LONGEST_BLOCK", 7)
        patch.setattr(streams, "_MOST_RECORDS_HELD", 1)
        pieces = other(project, samples=3, threads=2)
    for metric in METRICS:
        np.testing.assert_array_equal(pieces.histories[metric], whole.histories[metric][:3], err_msg=metric)


@given(fleets())
def test_the_short_cut_changes_no_history(project):
    plain = tuple(one.model_copy(update={"spares": AsNeeded()}) for one in project.components)
    project = project.model_copy(update={"components": plain, "fleet": Fleet(crews=project.fleet.crews)})
    project = project.with_only("base")
    quick = phmstudio.simulate(project).strategies["base"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engines, "classes", engines.INTERPRETED)
        patch.setattr(engines.INTERPRETED.RunningLoop, "_replace_at_once", lambda *_: False)
        slow = phmstudio.simulate(project).strategies["base"]
    for metric, values in slow.histories.items():
        assert quick.histories[metric] == approx(values, rel=1e-9, abs=1e-9, nan_ok=True), metric
