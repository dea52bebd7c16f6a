"""Draws follow their distributions, are independent where they should be, and are shared by strategies."""

import math

import numpy as np
import pytest
from scipy import stats

from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.engine.sampling.preview import preview, typical
from phmstudio.model.fields import Spec, specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.inputs.values import Exponential
from tests.builders import (
    assert_mean,
    dist,
    part,
    project,
    run,
)

SAMPLES = 20_000
_SIGMA = math.sqrt(math.log(1.25))
DISTRIBUTIONS = [
    (dist("weibull", 1.7, 100, 20), stats.weibull_min(1.7, 20, 100)),
    (dist("exponential", 100), stats.expon(0, 100)),
    (dist("lognormal", 100, 50), stats.lognorm(_SIGMA, 0, 100 * math.exp(-(_SIGMA**2) / 2))),
    (dist("normal", 50, 50), stats.truncnorm(-1, np.inf, 50, 50)),
    (dist("triangular", 10, 30, 110), stats.triang(0.2, 10, 100)),
    (dist("uniform", 10, 110), stats.uniform(10, 100)),
]


@pytest.mark.parametrize(("value", "expected"), DISTRIBUTIONS, ids=[value["dist"] for value, _ in DISTRIBUTIONS])
def test_draws_and_previews_follow_their_distribution(value, expected):
    prices = run(part(1e9, unit_cost=value), samples=SAMPLES).histories["life_cycle_cost"]
    assert stats.kstest(prices, expected.cdf).pvalue > 0.001
    shown = preview(project(part(unit_cost=value)).components[0].unit_cost, Spec("Price", ""))
    assert (shown.mean, shown.p05, shown.p95) == pytest.approx((expected.mean(), *expected.ppf([0.05, 0.95])), rel=1e-5)


@pytest.mark.parametrize(
    ("value", "mean"), [(dist("discrete", [9, 1], [0.25, 0.75]), 3), (dist("empirical", list(range(1, 20))), 10)]
)
def test_listed_values_are_drawn_with_their_chances(value, mean):
    assert_mean(run(part(1e9, unit_cost=value), samples=SAMPLES).life_cycle_cost, mean)


def test_draws_for_different_purposes_indices_and_histories_are_uncorrelated():
    keys = history_keys(1, "part", np.arange(SAMPLES + 1))
    draws = [uniforms(keys, "a")[1:], uniforms(keys, "b")[1:], uniforms(keys, "a", 1)[1:], uniforms(keys, "a")[:-1]]
    assert np.abs(np.corrcoef(draws) - np.eye(4)).max() < 4 / math.sqrt(SAMPLES)


def test_an_uncertain_parameter_is_drawn_once_for_each_history():
    # Poisson with a mean of 20 or 5: the variance is the mean, 12.5, plus the variance of the mean, 56.25.
    found = run(part(dist("exponential", dist("empirical", [400, 1600]))), hours=8000, samples=SAMPLES)
    assert_mean(found.unscheduled_events, 12.5)
    assert found.histories["unscheduled_events"].var() == pytest.approx(68.75, rel=0.05)


def test_strategies_share_their_random_numbers():
    found = run(
        part(dist("weibull", 2, 1000)), policy={"kind": "unscheduled", "investment": {"per_socket": 7}}, samples=500
    )
    assert found.life_cycle_cost.standard_error > 1
    assert found.histories["savings"] == pytest.approx(np.full(500, -7))


def test_a_fit_whose_mean_is_ruled_by_a_few_far_draws_is_summed_up_by_its_median():
    spec, factors = specs(FailureMode)["time_to_failure"], {"mean": (1.0,) * 99 + (1e6,)}
    assert typical(Exponential(mean=100, joint_factors=factors), spec) == pytest.approx(100 * math.log(2), rel=0.05)
    assert typical(Exponential(mean=100), spec) == 100
