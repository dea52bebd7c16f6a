"""A policy acts only on what it could know, so that no monitor is credited with more than it predicts."""

import numpy as np
import pytest
from pytest import approx

import phmstudio
from tests.builders import YEAR, assert_mean, dist, inventory, part, precursor, project, run, run_fleet, work
from tests.engine.histories import assert_same_histories, histories_of
from tests.seeded_fleets import busy_fleet_data, seeds

FAR_AHEAD = {"order_ahead_hours": 1e6, "fix_ahead_hours": 1e6}


def replay(threshold, true, predicted, **more):
    log = {"hours_per_unit": 1, "runs": [{"name": "Run", "true": true, "predicted": predicted}]}
    return {"kind": "replay", "threshold_hours": threshold, "log": log} | more


def with_all_early_work(described, policy):
    """Return the policy with all the early work that the schedule allows, and widen the opportunistic window."""
    described["strategies"][0]["opportunistic_window_hours"] = 1e6
    pauses = described["fleet"]["schedule"]["kind"] != "continuous"
    return policy | (FAR_AHEAD if pauses else {"order_ahead_hours": 1e6})


def run_sorties(policy):
    unit = part(dist("exponential", 500), unscheduled=work(4, 10_000), scheduled=work(1, 100))
    fleet = {"schedule": {"kind": "sorties", "flight_hours": 8}}
    built = project(unit, hours=4 * YEAR, use=2920, fleet=fleet, policy=policy | {"investment": {"per_socket": 10_000}})
    return phmstudio.simulate(built, samples=200).strategies["other"]


def test_a_prediction_is_late_as_often_as_it_is_set_to_be():
    policy = {"kind": "prediction", "missed_failure_probability": 0.2, "prediction_sd_hours": 30}
    assert_mean(run_fleet(hours=1400, policy=policy, samples=20_000).unscheduled_events, 0.2)


@pytest.mark.parametrize("seed", seeds(40))
def test_a_monitor_that_never_warns_in_time_is_running_to_failure(seed):
    useless = [precursor(0, error_hours=1), precursor(5, error_hours=5), replay(5, [30, 20, 1], [1e9] * 3)]
    useless.append({"kind": "life_consumption", "safety_margin_hours": 9, "detection_probability": 0})
    described = busy_fleet_data(seed)
    (strategy,), policy = described["strategies"], with_all_early_work(described, useless[seed % 4])
    strategy["policies"] = dict.fromkeys(strategy["policies"], policy)
    monitored = histories_of(described)
    strategy["policies"] = {}
    assert_same_histories(monitored, histories_of(described))


@pytest.mark.parametrize("seed", seeds(40))
def test_a_failure_beyond_the_horizon_changes_no_decision(seed):
    """The removal is due 10 hours before the failure, and known 15 hours sooner still, which is after life ends."""
    seeing = [precursor(10, prediction_horizon_hours=15), replay(10, [40, 25, 10], [1e9, 25, 10])]
    seeing.append({"kind": "life_consumption", "safety_margin_hours": 10, "prediction_horizon_hours": 15})
    described = busy_fleet_data(seed)
    component, end = described["components"][0], described["operations"]["life_years"] * YEAR
    described["strategies"][0]["policies"][component["id"]] = with_all_early_work(described, seeing[seed % 3])
    outcomes = []
    for life in (end + 26, 1e9):
        component["failure_modes"] = [{"name": "Wear", "time_to_failure": life}]
        outcomes.append(histories_of(described))
    assert_same_histories(*outcomes)


def test_a_warning_after_the_failure_loses_the_whole_investment():
    assert run_sorties(precursor(0, error_hours=1)).roi.mean == approx(-1)


def test_a_warning_of_one_hour_saves_only_the_failures_in_the_first_hour_of_a_flight():
    found = run_sorties(precursor(1))
    # A unit that fails in the first hour of its very first flight has had no landing.
    share = np.exp(-8 / 500) * (1 - np.exp(-1 / 500)) / (1 - np.exp(-8 / 500))
    removals = 200 * (found.scheduled_events.mean + found.unscheduled_events.mean)
    assert found.failures_avoided == approx(share, abs=4 * np.sqrt(share * (1 - share) / removals))


@pytest.mark.parametrize(
    ("policy", "wait_hours"),
    [
        (precursor(10), 720),
        (precursor(10, prediction_horizon_hours=500), 220),
        ({"kind": "life_consumption", "safety_margin_hours": 10}, 0),
        (replay(20, [2000, 1000, 100, 10], [9999, 9999, 9999, 10]), 720),
        (replay(20, [2000, 1000, 100, 10], [9999, 9999, 700, 10]), 630),
    ],
)
def test_a_spare_is_ordered_no_sooner_than_the_removal_can_be_foreseen(policy, wait_hours):
    unit = part(5000, spares=inventory(0, -1, 1, 30))
    found = run(unit, fleet={}, policy=policy | {"order_ahead_hours": 720})
    assert found.fleet["spares_wait_hours"].mean == approx(wait_hours)
