"""Means that theory gives, with tolerances from the standard error."""

import math

import numpy as np
import pytest
from scipy import stats

from phmstudio.engine.results.statistics import Estimate, Summary
from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.engine.sampling.preview import preview
from phmstudio.model.fields import Spec
from tests.builders import YEAR, assert_mean, dist, inventory, part, precursor, project, run

MANY = 20_000
_SIGMA = math.sqrt(math.log(1.25))
LAWS = [
    (dist("weibull", 1.7, 100, 20), stats.weibull_min(1.7, 20, 100)),
    (dist("exponential", 100), stats.expon(0, 100)),
    (dist("lognormal", 100, 50), stats.lognorm(_SIGMA, 0, 100 * math.exp(-(_SIGMA**2) / 2))),
    (dist("normal", 50, 50), stats.truncnorm(-1, np.inf, 50, 50)),
    (dist("triangular", 10, 30, 110), stats.triang(0.2, 10, 100)),
    (dist("uniform", 10, 110), stats.uniform(10, 100)),
]


@pytest.mark.parametrize(("value", "law"), LAWS, ids=[value["dist"] for value, _ in LAWS])
def test_draws_and_previews_follow_their_distribution(value, law):
    prices = run(part(1e9, unit_cost=value), samples=MANY).histories["life_cycle_cost"]
    assert stats.kstest(prices, law.cdf).pvalue > 0.001
    shown = preview(project(part(unit_cost=value)).components[0].unit_cost, Spec("Price", ""))
    assert (shown.mean, shown.p05, shown.p95) == pytest.approx((law.mean(), *law.ppf([0.05, 0.95])), rel=1e-5)


@pytest.mark.parametrize(
    ("value", "mean"), [(dist("discrete", [9, 1], [0.25, 0.75]), 3), (dist("empirical", list(range(1, 20))), 10)]
)
def test_listed_values_are_drawn_with_their_chances(value, mean):
    assert_mean(run(part(1e9, unit_cost=value), samples=MANY).life_cycle_cost, mean)


def test_draws_for_different_purposes_indices_and_histories_are_uncorrelated():
    keys = history_keys(1, "part", np.arange(MANY + 1))
    draws = [uniforms(keys, "a")[1:], uniforms(keys, "b")[1:], uniforms(keys, "a", 1)[1:], uniforms(keys, "a")[:-1]]
    assert np.abs(np.corrcoef(draws) - np.eye(4)).max() < 4 / math.sqrt(MANY)


def test_competing_exponential_modes_are_a_poisson_process():
    modes = [{"name": str(mean), "time_to_failure": dist("exponential", mean)} for mean in (1000, 4000)]
    found = run(part(failure_modes=modes), hours=8000, samples=MANY)
    assert_mean(found.unscheduled_events, 10)
    assert found.histories["unscheduled_events"].var() == pytest.approx(10, rel=0.05)


def test_an_uncertain_parameter_is_drawn_once_for_each_history():
    # Poisson with a mean of 20 or 5: the variance is the mean, 12.5, plus the variance of the mean, 56.25.
    found = run(part(dist("exponential", dist("empirical", [400, 1600]))), hours=8000, samples=MANY)
    assert_mean(found.unscheduled_events, 12.5)
    assert found.histories["unscheduled_events"].var() == pytest.approx(68.75, rel=0.05)


def test_the_availability_of_exponential_lives_and_repairs():
    failure, repair, hours = 1 / 300, 1 / 100, 2000
    both = failure + repair
    expected = repair / both + failure / both**2 / hours * (1 - math.exp(-both * hours))
    component = part(dist("exponential", 300), unscheduled={"replace_hours": dist("exponential", 100)})
    assert_mean(run(component, hours=hours, samples=MANY).availability, expected)


def test_the_present_value_of_a_poisson_stream_of_purchases():
    decay = math.log(1.08)
    found = run(part(dist("exponential", YEAR)), hours=10 * YEAR, economics={"discount_rate": 0.08}, samples=MANY)
    assert_mean(found.life_cycle_cost, 100 + 100 * (1 - math.exp(-10 * decay)) / decay)


def test_false_alarms_and_monitor_failures_accrue_in_operating_hours():
    policy = precursor(0, false_alarms_per_1000_hours=3, false_alarm_cost=5, monitor_failures_per_1000_hours=0.5)
    found = run(part(1e9), hours=8000, use=YEAR / 2, policy=policy, samples=MANY)
    assert_mean(found.false_alarms, 12)
    assert_mean(found.unscheduled_events, 2)
    assert_mean(found.life_cycle_cost, 100 + 12 * 5 + 2 * 100)


def test_failures_avoided_is_detection_times_the_chance_of_a_timely_warning():
    # One event in each history, so the share of scheduled events is a plain binomial mean.
    policy = precursor(50, error_hours=dist("uniform", -100, 100), detection_probability=0.8)
    assert_mean(run(hours=1500, policy=policy, samples=MANY).scheduled_events, 0.8 * 0.75)


def test_a_population_forecast_is_the_mean_monitored_life():
    # The least of two lives uniform on 0–3,000 h has a mean of 1,000 h, and passes 900 h with a chance of 0.49.
    modes = [{"name": name, "time_to_failure": dist("uniform", 0, 3000)} for name in "ab"]
    policy = {"kind": "life_consumption", "safety_margin_hours": 100, "tracks": "population"}
    component = part(failure_modes=modes, unscheduled={"replace_hours": 1e6})
    assert_mean(run(component, hours=5000, policy=policy, samples=MANY).scheduled_events, 0.49)


def test_one_for_one_ordering_matches_erlangs_loss_formula():
    # Nothing ages while the socket waits, so one spare and the installed unit are a loss system with two servers.
    load = 240 / 300
    component = part(dist("exponential", 300), spares=inventory(1, 0, 1, dist("exponential", 10)))
    found = run(component, hours=40 * YEAR, samples=300)
    assert found.availability.mean == pytest.approx(
        1 - load**2 / 2 / (1 + load + load**2 / 2), abs=4 * found.availability.standard_error + 240 / (40 * YEAR)
    )


def test_strategies_share_their_random_numbers():
    found = run(
        part(dist("weibull", 2, 1000)), policy={"kind": "unscheduled", "investment": {"per_socket": 7}}, samples=500
    )
    assert found.life_cycle_cost.standard_error > 1
    assert found.histories["savings"] == pytest.approx(np.full(500, -7))


def test_summaries_and_pooled_estimates_agree_with_numpy():
    values = np.random.default_rng(1).lognormal(size=(2, 101)) + 1e6
    summary = Summary.of(values[0])
    assert (summary.p05, summary.p50, summary.p95) == pytest.approx(np.quantile(values[0], [0.05, 0.5, 0.95]), abs=1e-9)
    pooled = Estimate.of(values[:, :30]).merged(Estimate.of(values[:, 30:]))
    assert pooled.mean == pytest.approx(values.mean(axis=1), abs=1e-9)
    assert pooled.standard_error == pytest.approx(stats.sem(values, axis=1))
