"""This module summarises histories as means, standard errors and percentiles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from phmstudio.engine.common import compiled
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import ratio_of_means

_SITE = "site/"
CONSEQUENCE = "consequence/"  # with its name, the key of a rare consequence's count in each history
_RUNNING_TOTALS = 64


@dataclass(frozen=True)
class Summary:
    """A `Summary` describes a distribution over histories. The standard error is the mean's; NaN for one history."""

    mean: float
    standard_error: float
    p05: float
    p50: float
    p95: float

    @classmethod
    def of(cls, values: Floats) -> "Summary":
        """Summarise one value from each history."""
        if len(values) > 1 and values[0] == values[-1] and (values == values[0]).all():  # as unused figures are
            return cls(only := float(values[0]), 0.0, only, only, only)
        estimate = Estimate.of(values[None, :])
        ordered = np.sort(values)  # a vectorised sort beats three selections
        p05, p50, p95 = (_quantile(ordered, level) for level in (0.05, 0.5, 0.95))
        return cls(float(estimate.mean[0]), float(estimate.standard_error[0]), p05, p50, p95)


def weight_key(metric: str) -> str:
    """Return the key under which a ratio's denominator in each history is kept."""
    return f"weight of {metric}"


def summary_of(histories: Mapping[str, Floats], metric: str) -> Summary:
    """Return a metric's summary. A ratio is pooled over the histories that have one, and is all NaN if none has."""
    values, weights = histories[metric], histories.get(weight_key(metric))
    if weights is None:
        return Summary.of(values)
    defined = np.isfinite(values)
    if not defined.any():
        return Summary(*[math.nan] * 5)
    values, weights = values[defined], weights[defined]
    shift = ratio_of_means((values - values[0]) * weights, weights)  # from the first, so that a constant stays exact
    return replace(Summary.of(values), mean=float(values[0]) + shift.mean, standard_error=shift.standard_error)


def _quantile(ordered: Floats, level: float) -> float:
    position = level * (len(ordered) - 1)
    below, above = float(ordered[math.floor(position)]), float(ordered[math.ceil(position)])
    return below + (above - below) * (position % 1)


@dataclass(frozen=True)
class Estimate:
    """An `Estimate` holds the mean of each row over the histories, and is built up batch by batch."""

    count: int
    mean: Floats
    squares: Floats  # summed squared deviations from the mean

    @classmethod
    def of(cls, rows: Floats) -> "Estimate":
        """Estimate each row's mean, from an array with a column for each history."""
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
        """Return the estimate of the rows, with that of their `sums` as a last row."""
        each, total = cls.of(rows), cls.of(sums[None, :])
        return cls(each.count, np.append(each.mean, total.mean), np.append(each.squares, total.squares))

    def merged(self, other: "Estimate") -> "Estimate":
        """Return the pooled estimate (Chan, Golub and LeVeque, 1979)."""
        count, gap = self.count + other.count, other.mean - self.mean
        squares = self.squares + other.squares + gap**2 * (self.count * other.count / count)
        return Estimate(count, self.mean + gap * (other.count / count), squares)

    @property
    def standard_error(self) -> Floats:
        """Return the standard error of each mean, or NaN for a single history."""
        if self.count < 2:
            return np.full(len(self.mean), np.nan)
        return np.sqrt(self.squares / (self.count * (self.count - 1)))


def site_key(site: str, metric: str) -> str:
    """Return the key under which a site's own figure in each history is kept."""
    return f"{_SITE}{site}/{metric}"


def is_metric(key: str) -> bool:
    """Return whether the key is that of a metric of the whole strategy."""
    return not key.startswith((_SITE, CONSEQUENCE, weight_key("")))
