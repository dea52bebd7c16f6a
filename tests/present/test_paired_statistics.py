"""The error of a paired difference or ratio, against SciPy and against its scatter over many samples."""

import math

import numpy as np
import pytest
from scipy import stats

from phmstudio.engine.results.paired import mean_difference, ratio_of_means


@pytest.mark.parametrize("count", [2, 3, 6, 20, 300])
def test_a_difference_is_judged_as_by_the_paired_t_test(count):
    random = np.random.default_rng(count)
    for _ in range(40):
        second = random.normal(100, 30, count)
        first = second + random.normal(2 / math.sqrt(count), 1, count)
        found, expected = mean_difference(first, second), stats.ttest_rel(first, second)
        assert found.mean + found.margin_of_error == pytest.approx(expected.confidence_interval().high)
        assert found.is_beyond_sampling_error == (expected.pvalue < 0.05)
        assert found.is_surely_positive == (expected.pvalue < 0.05 and expected.statistic > 0)


def test_the_error_of_a_ratio_matches_its_scatter():
    random = np.random.default_rng(1)
    denominators = random.uniform(1, 3, (1000, 200))
    numerators = 4 * denominators + random.normal(5, 1, denominators.shape)
    ratios, errors, _ = np.array(list(map(ratio_of_means, numerators, denominators))).T
    assert ratios.mean() == pytest.approx(6.5, rel=0.002)
    assert errors.mean() == pytest.approx(ratios.std(), rel=0.07)  # three standard errors of that scatter


def test_rounding_is_no_difference_and_one_history_proves_nothing():
    assert mean_difference(np.full(5, 0.1 + 0.2), np.full(5, 0.3)) == (0, 0, 5)
    alone = mean_difference(np.array([2.0]), np.array([1.0]))
    assert math.isnan(alone.standard_error) and not alone.is_beyond_sampling_error
