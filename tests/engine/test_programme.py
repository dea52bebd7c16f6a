"""The programme's distribution, when it is built from one asset, agrees with fleets and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.run import Run
from phmstudio.model.data.plain_data import from_data
from tests.builders import (
    YEAR,
    assert_mean,
    both_engines,
    data,
    dist,
    interval,
    part,
    precursor,
)

WORK = {
    "unscheduled": {"replace_hours": 0.01, "downtime_cost_per_hour": 100_000},
    "scheduled": {"replace_hours": 0.01, "downtime_cost_per_hour": 10_000},
}
CASES = {
    "nothing uncertain": {},
    "a price that hardly matters": {"price": dist("uniform", 99, 101)},
    "a slightly uncertain life": {"scale": dist("uniform", 11_000, 13_000)},
    "an uncertain investment": {"cost": dist("triangular", 300, 500, 1500)},
    "one life or another": {"scale": dist("discrete", [6000, 30_000], [0.3, 0.7])},
    "uncertainties that multiply": {
        "scale": dist("lognormal", 12_000, 4000),
        "rate": dist("exponential", dist("uniform", 50_000, 200_000)),
        "economics": {"discount_rate": dist("uniform", 0, 0.1)},
    },
}


def simulate(*components, assets, samples=4000, years=4, threads=1, **more):
    plain = data(*components, hours=years * YEAR, **more)
    plain["operations"]["assets"] = assets
    return phmstudio.simulate(from_data(plain), samples=samples, threads=threads)


def monitored(*, scale=12_000, price=100, cost=500, parts=1, rate=100_000, **more):
    work = WORK | {"unscheduled": {"replace_hours": 0.01, "downtime_cost_per_hour": rate}}
    components = [part(dist("weibull", 2, scale), f"part{at}", unit_cost=price, **work) for at in range(parts)]
    policy = precursor(500, detection_probability=0.8, investment={"per_socket": cost, "per_unit": 20})
    return simulate(*components, policy=policy, **more).strategies["other"]


def assert_alike(pooled, fleet, tolerance):
    """Assert that percentiles agree to a share of the fleet's 5–95% range, beyond the error of both means."""
    allowed = tolerance * (fleet.p95 - fleet.p05) + 3 * np.hypot(pooled.standard_error, fleet.standard_error)
    assert [pooled.p05, pooled.p50, pooled.p95] == approx([fleet.p05, fleet.p50, fleet.p95], abs=allowed)
    assert pooled.p95 - pooled.p05 == approx(fleet.p95 - fleet.p05, rel=2 * tolerance)


@pytest.mark.parametrize("assets", [2, 7, 100])
@pytest.mark.parametrize("case", CASES)
def test_the_programme_agrees_with_a_fleet(case, assets):
    pooled = monitored(assets=assets, **CASES[case]).programme
    fleet = monitored(assets=assets, samples=2000, fleet={}, **CASES[case]).programme
    for metric in ("life_cycle_cost", "savings", "roi"):
        assert_alike(getattr(pooled, metric), getattr(fleet, metric), 0.07)
    assert pooled.probability_of_loss == approx(fleet.probability_of_loss, abs=0.04)
    assert_alike(*(Summary.of(one.cumulative_savings_paths[2]) for one in (pooled, fleet)), 0.07)


def test_many_slightly_uncertain_inputs_add_up():
    case = {"parts": 40, "scale": dist("uniform", 10_500, 13_500), "assets": 100, "years": 2}
    pooled, fleet = monitored(**case).programme, monitored(samples=400, fleet={}, **case).programme
    assert_alike(pooled.savings, fleet.savings, 0.1)


@pytest.mark.parametrize("assets", [3, 502, 10**9])
def test_rare_failures_add_up_to_a_poisson_count(assets):
    result = simulate(part(dist("exponential", 100 * YEAR)), assets=assets, years=1, samples=10_000).strategies["base"]
    failures = result.programme.draws("life_cycle_cost") / 100 - assets
    mean = result.unscheduled_events.mean * assets
    assert (failures.mean(), failures.var()) == approx((mean, mean), rel=0.15)
    assert np.mean(failures < 0.5) == approx(stats.poisson.pmf(0, mean), abs=0.005)


def test_with_no_chance_a_programme_is_as_uncertain_as_one_asset():
    """Events come in steps as the yearly use grows, which no smooth curve follows."""
    result = simulate(part(9000), assets=1000, use=dist("uniform", 1000, 8000)).strategies["base"]
    assert result.programme.draws("life_cycle_cost") == approx(1000 * result.histories["life_cycle_cost"])


def test_a_second_asset_is_paired_with_its_own_history_when_a_run_is_extended():
    plain = data(part(9000), hours=4 * YEAR, use=dist("uniform", 1000, 8000))
    plain["operations"]["assets"] = 1000
    run = Run(from_data(plain), 1, no_progress)
    for samples in (1, 701, 702, 2001):
        run.extend_to(samples, no_progress)
        result = run.result(no_progress).strategies["base"]
        assert result.programme.draws("life_cycle_cost")[:samples] == approx(1000 * result.histories["life_cycle_cost"])


def test_one_asset_is_its_own_programme_and_more_assets_change_no_history():
    one, many = (monitored(assets=assets, samples=300, **CASES["uncertainties that multiply"]) for assets in (1, 50))
    assert (one.programme.savings, one.programme.roi) == (one.savings, one.roi)
    assert all(np.array_equal(values, many.histories[key]) for key, values in one.histories.items())
    assert many.programme.savings.mean == approx(50 * one.savings.mean)


def test_neither_threads_nor_batches_beyond_the_first_histories_upset_it():
    one, two = (
        monitored(assets=30, samples=25_000, threads=count, **CASES["a slightly uncertain life"]) for count in (1, 2)
    )
    assert one.programme.savings == two.programme.savings
    assert one.programme.cumulative_savings_paths[-1] == approx(one.programme.draws("savings"))
    assert one.programme.draws("savings").mean() == approx(30 * one.savings.mean)


def test_the_display_programme_shows_no_loss_though_one_aircraft_may():
    phm = phmstudio.simulate(phmstudio.load("example:display")).to_json()["strategies"]["phm"]
    assert phm["probability_of_loss"] == approx(0.07, abs=0.015)
    assert phm["programme"]["probability_of_loss"] == 0
    assert 2.8 < phm["programme"]["roi"]["p05"] < phm["programme"]["roi"]["p95"] < 3.25


def test_replacing_parts_that_do_not_wear_is_mostly_planned_and_prevents_next_to_nothing():
    pump = part(dist("exponential", 1000), unscheduled={"replace_hours": 1})
    fixed = simulate(pump, assets=1, years=10, samples=2000, policy=interval(100)).strategies["other"]
    assert fixed.failures_avoided == approx(0.905, abs=0.002)
    assert fixed.failure_reduction == approx(0.01, abs=0.012)  # it is down, and so safe, 1% of the time


@both_engines
def test_events_by_period_and_savings_by_component_by_hand(fleet):
    parts = part(0.7 * YEAR, "a", **WORK), part(5 * YEAR, "b", **WORK)
    result = simulate(*parts, assets=3, samples=2, policy=interval(0.6 * YEAR), fleet=fleet)
    base, other = result.to_json()["strategies"].values()

    def means(strategy, key):
        return [point and point["mean"] for point in strategy["series"][key]]

    assert means(base, "unscheduled_events") == [None, 1, 1, 2, 1]
    assert means(base, "scheduled_events") == means(other, "unscheduled_events") == [None, 0, 0, 0, 0]
    assert means(other, "scheduled_events") == [None, 2, 4, 2, 4]
    assert (base["failure_reduction"], other["failure_reduction"]) == (None, 1)
    savings = [other["components"][key]["savings"]["mean"] for key in "ab"]
    assert sum(savings) == approx(other["savings"]["mean"])
    if fleet is None:  # a fleet charges two jobs at once only one downtime
        assert savings == approx([5 * 1100 - 6 * 200, -6 * 200])


def test_the_events_of_each_period_include_monitor_failures_but_not_false_alarms():
    policy = precursor(100, monitor_failures_per_1000_hours=0.1, false_alarms_per_1000_hours=1)
    result = simulate(part(dist("exponential", YEAR)), assets=1, policy=policy).strategies["other"]
    assert_mean(result.false_alarms, 4 * 8.76)
    for key in ("unscheduled_events", "scheduled_events"):
        assert result.estimates[key].mean.sum() == approx(getattr(result, key).mean)
