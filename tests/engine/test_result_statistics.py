"""Summaries and pooled ratios have the right means and standard errors."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from phmstudio.engine.results.statistics import Estimate, Summary, summary_of, weight_key


def test_summaries_and_pooled_estimates_agree_with_numpy():
    values = np.random.default_rng(1).lognormal(size=(2, 101)) + 1e6
    summary = Summary.of(values[0])
    assert (summary.p05, summary.p50, summary.p95) == pytest.approx(np.quantile(values[0], [0.05, 0.5, 0.95]), abs=1e-9)
    pooled = Estimate.of(values[:, :30]).merged(Estimate.of(values[:, 30:]))
    assert pooled.mean == pytest.approx(values.mean(axis=1), abs=1e-9)
    assert pooled.standard_error == pytest.approx(stats.sem(values, axis=1))


def test_the_error_of_a_pooled_ratio_is_its_scatter_from_run_to_run():
    generator, runs = np.random.default_rng(1), []
    for _ in range(1000):
        demands = generator.poisson(1.5, 200).astype(float)
        met = generator.binomial(demands.astype(int), 0.7)
        rates = np.divide(met, demands, out=np.full(200, np.nan), where=demands > 0)
        runs.append(summary_of({"fill_rate": rates, weight_key("fill_rate"): demands}, "fill_rate"))
    assert runs[-1].mean == approx(met.sum() / demands.sum())
    scatter = np.std([one.mean for one in runs])
    assert np.mean([one.standard_error for one in runs]) == approx(scatter, rel=4 / math.sqrt(2 * 1000))
