"""This module gives the error of a paired difference or ratio, and says whether it is beyond sampling error.

Strategies of one run, and runs with one seed, share their random numbers history by history. So values are subtracted
within each history before their scatter is measured. A figure that is not a mean has, to first order, the error of the
mean of one term for each history (the delta method).
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from phmstudio.engine.common import compiled
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.special import t_quantile

ROUNDING = 1e-11  # a gap of this share of a value, or less, comes only from rounding


class MeanWithError(Protocol):
    """A `Summary` and a `PairedEstimate` both have a mean and its standard error."""

    @property
    def mean(self) -> float: ...
    @property
    def standard_error(self) -> float: ...


class PairedEstimate(NamedTuple):
    """A difference or ratio is estimated from `samples` histories. Its standard error is NaN for a single history."""

    mean: float
    standard_error: float
    samples: int

    @property
    def margin_of_error(self) -> float:
        """Return half the width of the 95% confidence interval."""
        return margin_of_error(self.standard_error, self.samples)

    @property
    def is_beyond_sampling_error(self) -> bool:
        return beyond_sampling_error(self, self.samples)

    @property
    def is_surely_positive(self) -> bool:
        """Return whether the whole 95% confidence interval is above zero."""
        return self.mean > 0 and self.is_beyond_sampling_error


def margin_of_error(standard_error: float, count: int) -> float:
    """Return half the 95% confidence interval of a mean of `count` histories, by Student's t. It is NaN for one."""
    return float(t_quantile(count - 1, 0.975)) * standard_error if count > 1 else math.nan


def beyond_sampling_error(estimate: MeanWithError, count: int) -> bool:
    """Return whether the 95% confidence interval of a mean of `count` histories leaves out zero."""
    return abs(estimate.mean) > margin_of_error(estimate.standard_error, count)


def difference(first: Floats, second: Floats) -> Floats:
    """Return `first` less `second`, history by history. A gap that is only rounding counts as none."""
    if compiled.passes and first.shape == np.shape(second) and first.dtype == second.dtype == np.float64:
        gap = np.empty(first.shape)
        compiled.passes.difference(first.ravel(), second.ravel(), ROUNDING, gap.ravel())
        return gap
    gap = first - second
    gap[np.abs(gap) <= ROUNDING * np.abs(first)] = 0
    return gap


def mean_difference(first: Floats, second: Floats) -> PairedEstimate:
    """Return the mean of `first` less `second`, which are values in the same histories."""
    gaps = difference(first, second)
    return _estimate(float(gaps[0] + (gaps - gaps[0]).mean()), gaps)


def ratio_of_means(numerators: Floats, denominators: Floats) -> PairedEstimate:
    """Return the ratio of two means over the same histories. The mean of `denominators` must not be zero."""
    return _estimate(float(numerators.mean() / denominators.mean()), ratio_terms(numerators, denominators))


def ratio_terms(numerators: Floats, denominators: Floats) -> Floats:
    """Return each history's term in the error of a ratio of means."""
    ratio = numerators.mean() / denominators.mean()
    return difference(numerators, ratio * denominators) / float(denominators.mean())


def error_between_runs(first: Floats, second: Floats, samples: tuple[int, int], *, same_seed: bool) -> float:
    """Return the standard error of the change in a figure between two runs, given its terms in each.

    More samples only add histories, so the shorter run is paired with the start of the longer. There may be fewer terms
    than `samples`, as only the first histories keep their cash flows.
    """
    if not same_seed:
        return math.sqrt(_variance(first) / samples[0] + _variance(second) / samples[1])
    (short, few), (long, many) = sorted(zip((first, second), samples, strict=True), key=lambda run: run[1])
    kept = min(len(short), len(long))
    paired = _variance(difference(long[:kept] / many, short[:kept] / few))
    return math.sqrt(few * paired + (many - few) * _variance(long) / many**2)


def _estimate(mean: float, terms: Floats) -> PairedEstimate:
    return PairedEstimate(mean, math.sqrt(_variance(terms) / len(terms)), len(terms))


def _variance(terms: Floats) -> float:
    # Measuring from the first term keeps a constant's variance exactly zero.
    return float(np.var(terms - terms[0], ddof=1)) if len(terms) > 1 else math.nan
