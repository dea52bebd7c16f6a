"""A policy acts only on what it could know, and no accident of the inputs earns or costs anything."""

from copy import deepcopy

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data
from tests.builders import YEAR, data, dist, interval, inventory, part, precursor, project, run
from tests.seeded_fleets import busy_fleet_data

SEEDS = range(24)
EAGER = {"order_ahead_hours": 1e6, "fix_ahead_hours": 1e6}


def work(hours, rate):
    return {"replace_hours": hours, "downtime_cost_per_hour": rate}


def replay(threshold, true, predicted, **more):
    log = {"hours_per_unit": 1, "runs": [{"name": "Run", "true": true, "predicted": predicted}]}
    return {"kind": "replay", "threshold_hours": threshold, "log": log} | more


def histories(described, **settings):
    return phmstudio.simulate(from_data(described), threads=1, **settings).strategies["only"].histories


def assert_same(first, second):
    for metric, values in first.items():
        assert second[metric] == approx(values, rel=1e-9, abs=1e-9, nan_ok=True), metric


def eager(described, policy):
    """The policy, with all the early work that the schedule allows."""
    described["strategies"][0]["opportunistic_window_hours"] = 1e6
    pauses = described["fleet"]["schedule"]["kind"] != "continuous"
    return policy | (EAGER if pauses else {"order_ahead_hours": 1e6})


@pytest.mark.parametrize("seed", SEEDS)
def test_a_monitor_that_never_warns_in_time_is_running_to_failure(seed):
    useless = [precursor(0, error_hours=1), precursor(5, error_hours=5), replay(5, [30, 20, 1], [1e9] * 3)]
    useless.append({"kind": "life_consumption", "safety_margin_hours": 9, "detection_probability": 0})
    described = busy_fleet_data(seed)
    (strategy,), policy = described["strategies"], eager(described, useless[seed % 4])
    strategy["policies"] = dict.fromkeys(strategy["policies"], policy)
    monitored = histories(described)
    strategy["policies"] = {}
    assert_same(monitored, histories(described))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_failure_beyond_the_horizon_changes_no_decision(seed):
    """The removal is due 10 hours before the failure, and known 15 hours sooner still, which is after life ends."""
    seeing = [precursor(10, prediction_horizon_hours=15), replay(10, [40, 25, 10], [1e9, 25, 10])]
    seeing.append({"kind": "life_consumption", "safety_margin_hours": 10, "prediction_horizon_hours": 15})
    described = busy_fleet_data(seed)
    component, end = described["components"][0], described["operations"]["life_years"] * YEAR
    described["strategies"][0]["policies"][component["id"]] = eager(described, seeing[seed % 3])
    outcomes = []
    for life in (end + 26, 1e9):
        component["failure_modes"] = [{"name": "Wear", "time_to_failure": life}]
        outcomes.append(histories(described))
    assert_same(*outcomes)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_in_which_components_are_listed_changes_nothing(seed):
    described = busy_fleet_data(seed)
    assert_same(histories(described), histories(described | {"components": described["components"][::-1]}))


@pytest.mark.parametrize("seed", SEEDS)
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
    gain = histories(more, samples=40)["availability"] - histories(described, samples=40)["availability"]
    assert gain.mean() >= -4 * gain.std(ddof=1) / np.sqrt(len(gain)) - 1e-12


def flying(policy):
    unit = part(dist("exponential", 500), unscheduled=work(4, 10_000), scheduled=work(1, 100))
    fleet = {"schedule": {"kind": "sorties", "flight_hours": 8}}
    built = project(unit, hours=4 * YEAR, use=2920, fleet=fleet, policy=policy | {"investment": {"per_socket": 10_000}})
    return phmstudio.simulate(built, samples=200).strategies["other"]


def test_a_warning_after_the_failure_loses_the_whole_investment():
    assert flying(precursor(0, error_hours=1)).roi.mean == approx(-1)


def test_a_warning_of_one_hour_saves_only_the_failures_in_the_first_hour_of_a_flight():
    found = flying(precursor(1))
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


def test_a_redundant_pair_is_overhauled_one_after_the_other():
    pair = part(1100, quantity=2, required=1, unscheduled=work(24, 5000))
    found = run(pair, hours=2000, fleet={"crews": 2}, policy=interval(1000))
    assert (found.scheduled_events.mean, found.downtime_hours.mean, found.life_cycle_cost.mean) == (2, 0, 400)
    assert found.fleet["life_lost_hours"].mean == approx((100 + 76) / 2)


def test_a_unit_can_fail_while_it_waits_for_its_twin():
    pair = part(1010, quantity=2, required=1, unscheduled=work(24, 5000))
    found = run(pair, hours=2000, fleet={"crews": 2}, policy=interval(1000))
    assert (found.scheduled_events.mean, found.unscheduled_events.mean) == (1, 1)
    assert found.downtime_hours.mean == approx(14)


@pytest.mark.parametrize("step", [1, -1])
def test_an_hour_down_is_charged_at_the_highest_rate(step):
    parts = [part(1e9, id=name, unscheduled=work(10, rate)) for name, rate in (("a_filter", 100), ("engine", 5000))]
    assert run(*parts[::step], fleet={}, policy=interval(1000)).life_cycle_cost.mean == approx(401_800)


def test_a_grounded_job_is_outbid_once_its_rate_has_fallen():
    stock = inventory(0, -1, 1, 5, grounded_after_hours=20, grounded_cost_fraction=0.1)
    engine = part(100, id="engine", unscheduled=work(0, 1000), spares=stock)
    radio = part(100, id="radio", unscheduled=work(50, 300))
    found = run(engine, radio, hours=221, fleet={})
    assert found.life_cycle_cost.mean == approx(400 + 20 * 1000 + 30 * 300 + 70 * 100)


@pytest.mark.parametrize("fleet", [None, {}])
@pytest.mark.parametrize(("years", "paid"), [(1.9, 1.9), (0.25, 0.25), (4.5, 4.5), (2, 2)])
def test_a_last_part_year_pays_its_share(fleet, years, paid):
    unit = part(1e9, spares=inventory(10, -1, 1, 0, carrying_rate=0.2))
    found = run(unit, hours=years * YEAR, fleet=fleet, policy=precursor(1, investment={"annual": 100_000}))
    assert found.investment.mean == approx(100_000 * paid)
    assert found.life_cycle_cost.mean == approx(1100 + (100_000 + 200) * paid)
    assert found.estimates["cost"].mean.sum() == approx(found.life_cycle_cost.mean)


def test_the_share_of_a_part_year_is_paid_at_the_end_of_life():
    policy, economics = precursor(1, investment={"annual": 1000}), {"discount_rate": 0.1}
    found = run(part(1e9), hours=1.5 * YEAR, policy=policy, economics=economics)
    assert found.investment.mean == approx(1000 / 1.1 + 500 / 1.1**1.5)


def test_events_whose_times_differ_only_by_rounding_are_one_instant():
    pair = part(0.6, id="a", quantity=2, required=1, unscheduled=work(0.1, 0))
    built = data(pair, part(0.9, id="b", unscheduled=work(0.3, 0)), hours=9, fleet={"crews": 1})
    scaled = deepcopy(built) | {"operations": {"life_years": 90 / YEAR, "operating_hours_per_year": YEAR}}
    for component in scaled["components"]:
        component["failure_modes"][0]["time_to_failure"] = round(10 * component["failure_modes"][0]["time_to_failure"])
        component["unscheduled"]["replace_hours"] = round(10 * component["unscheduled"]["replace_hours"])
    tenths, whole = (phmstudio.simulate(from_data(one), samples=1).strategies["base"] for one in (built, scaled))
    assert 10 * tenths.fleet["mean_downtime_hours"].mean == approx(whole.fleet["mean_downtime_hours"].mean)
