"""Means with their standard errors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from phmstudio.engine.common import compiled
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.special import stdtrit

SITE_METRICS = ("availability", "downtime_hours", "spares_wait_hours", "crew_wait_hours")
_SITE = "site/"
_ROUNDING = 1e-11
_RUNNING_TOTALS = 64


@dataclass(frozen=True)
class Summary:
    """A distribution over histories. The standard error is that of the mean, and NaN for a single history."""

    mean: float
    standard_error: float
    p05: float
    p50: float
    p95: float

    @classmethod
    def of(cls, values: Floats) -> "Summary":
        if len(values) > 1 and values[0] == values[-1] and (values == values[0]).all():  # as unused figures are
            return cls(only := float(values[0]), 0.0, only, only, only)
        estimate = Estimate.of(values[None, :])
        ordered = np.sort(values)  # a vectorised sort beats three selections
        p05, p50, p95 = (_quantile(ordered, level) for level in (0.05, 0.5, 0.95))
        return cls(float(estimate.mean[0]), float(estimate.standard_error[0]), p05, p50, p95)


def difference(first: Floats, second: Floats) -> Floats:
    """First less second, history by history. A gap that is only rounding counts as none."""
    if compiled.passes and first.shape == np.shape(second) and first.dtype == second.dtype == np.float64:
        gap = np.empty(first.shape)
        compiled.passes.difference(first.ravel(), second.ravel(), _ROUNDING, gap.ravel())
        return gap
    gap = first - second
    gap[np.abs(gap) <= _ROUNDING * np.abs(first)] = 0
    return gap


def weight_key(metric: str) -> str:
    """A ratio's denominator in each history is kept beside it, under this key."""
    return f"weight of {metric}"


def summary_of(histories: Mapping[str, Floats], metric: str) -> Summary:
    """A ratio is pooled over the histories, with its error by the delta method. It is all NaN if none has one."""
    values, weights = histories[metric], histories.get(weight_key(metric))
    if weights is None:
        return Summary.of(values)
    defined = np.isfinite(values)
    if not defined.any():
        return Summary(*[math.nan] * 5)
    origin, shares = float(values[defined][0]), np.where(defined, weights, 0) / weights[defined].sum()
    offsets = np.where(defined, values - origin, 0)
    shift, count = float(np.sum(shares * offsets)), int(defined.sum())
    squares = float(np.sum((shares * (offsets - shift)) ** 2))
    error = math.sqrt(squares * count / (count - 1)) if count > 1 else math.nan
    return replace(Summary.of(values[defined]), mean=origin + shift, standard_error=error)


def _quantile(ordered: Floats, level: float) -> float:
    position = level * (len(ordered) - 1)
    below, above = float(ordered[math.floor(position)]), float(ordered[math.ceil(position)])
    return below + (above - below) * (position % 1)


@dataclass(frozen=True)
class Estimate:
    """The mean of each row over the histories, built up batch by batch."""

    count: int
    mean: Floats
    squares: Floats  # summed squared deviations from the mean

    @classmethod
    def of(cls, rows: Floats) -> "Estimate":
        # Measuring from the first history keeps a constant's mean exact and its error zero.
        count, origin = rows.shape[1], rows[:, 0]
        if not len(rows):
            return cls(count, np.zeros(0), np.zeros(0))
        if compiled.passes:
            kept = min(count, _RUNNING_TOTALS)
            running = np.zeros((2, len(rows) * kept))
            compiled.passes.moments(np.ascontiguousarray(rows, np.float64).ravel(), count, kept, *running)
            total, squares = running.reshape(2, len(rows), kept).sum(axis=2)
        else:
            offsets = rows - origin[:, None]
            total, squares = offsets.sum(axis=1), np.einsum("ij,ij->i", offsets, offsets)
        return cls(count, origin + total / count, np.maximum(squares - total**2 / count, 0))

    @classmethod
    def with_total(cls, rows: Floats, sums: Floats) -> "Estimate":
        """With the sum of the rows as a last row."""
        each, total = cls.of(rows), cls.of(sums[None, :])
        return cls(each.count, np.append(each.mean, total.mean), np.append(each.squares, total.squares))

    def merged(self, other: "Estimate") -> "Estimate":
        """The pooled estimate (Chan, Golub and LeVeque, 1979)."""
        count, gap = self.count + other.count, other.mean - self.mean
        squares = self.squares + other.squares + gap**2 * (self.count * other.count / count)
        return Estimate(count, self.mean + gap * (other.count / count), squares)

    @property
    def standard_error(self) -> Floats:
        if self.count < 2:
            return np.full(len(self.mean), np.nan)
        return np.sqrt(self.squares / (self.count * (self.count - 1)))


def margin_of_error(standard_error: float, count: int) -> float:
    """Half the 95% confidence interval of a mean of so many histories, by Student's t."""
    return float(stdtrit(count - 1, 0.975)) * standard_error if count > 1 else math.nan


def beyond_sampling_error(difference: Summary, count: int) -> bool:
    """Whether the 95% confidence interval of a mean difference leaves out zero."""
    return abs(difference.mean) > margin_of_error(difference.standard_error, count)


def site_key(site: str, metric: str) -> str:
    """A site's own figure in each history is kept beside the fleet's, under this key."""
    return f"{_SITE}{site}/{metric}"


def is_metric(key: str) -> bool:
    """Whether the key is that of a metric of the whole strategy."""
    return not key.startswith((_SITE, weight_key("")))
