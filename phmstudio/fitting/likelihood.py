"""The likelihood of life data under a location–scale family, in age or log age (Meeker and Escobar, 1998)."""

import copy
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtri

from phmstudio.engine.common.arrays import Floats
from phmstudio.fitting.life_data import LifeData

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_MANY_ROWS, _ROWS_WHEN_THINNED = 5000, 1500


@dataclass(frozen=True)
class Family:
    """The functions are of the standardised variable."""

    logarithmic: bool
    log_density: Callable[[Any], Any]
    slope: Callable[[Any], Any]  # of the log density
    log_survival: Callable[[Any], Any]
    quantile: Callable[[Any], Any]

    def stretch(self, ages: Any) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(ages) if self.logarithmic else ages

    def unstretch(self, positions: Any) -> Any:
        return np.exp(np.minimum(positions, 700)) if self.logarithmic else positions


def _exp(z: Any) -> Any:
    return np.exp(np.minimum(z, 300))


def _weighted(values: Any, counts: Floats) -> Any:
    """Not `@`, which starts threads for long rows: on a busy machine they wait far longer than they work."""
    return np.einsum("...i,i->...", values, counts)


_GAUSSIAN = (lambda z: -z * z / 2 - _LOG_ROOT_TWO_PI, np.negative, lambda z: log_ndtr(-z), ndtri)
WEIBULL = Family(
    True, lambda z: z - _exp(z), lambda z: 1 - _exp(z), lambda z: -_exp(z), lambda p: np.log(-np.log1p(-p))
)
LOGNORMAL, NORMAL = Family(True, *_GAUSSIAN), Family(False, *_GAUSSIAN)


class Likelihood:
    """It takes a centre and the log of a spread, measured against the data's own, so no unit of age matters."""

    def __init__(self, data: LifeData, family: Family) -> None:
        self.family, self.size = family, len(data.count)
        exact, failed = data.lower == data.upper, data.failed
        ages = np.where(failed, data.upper, data.lower)
        self.origin = float(family.stretch(ages.max()))
        positions = family.stretch(np.concatenate([ages[ages > 0], data.lower[data.lower > 0]]))
        self.unit = float(np.std(positions)) or (1.0 if family.logarithmic else float(ages.max()))

        def part(ages: Floats, chosen: Any) -> tuple[Floats, Floats]:
            return (family.stretch(ages[chosen]) - self.origin) / self.unit, data.count[chosen]

        self._exact = part(data.lower, exact)
        survived, entered = part(data.lower, ~failed & (data.lower > 0)), part(data.entry, data.entry > 0)
        self._survived = np.concatenate([survived[0], entered[0]]), np.concatenate([survived[1], -entered[1]])
        self._ends = part(data.upper, failed & ~exact)
        # An interval that starts at 0 has no lower bound at all.
        self._starts = np.where(data.lower[failed & ~exact] > 0, part(data.lower, failed & ~exact)[0], -1e6)
        jacobian = _weighted(np.log(data.lower[exact]), data.count[exact]) if family.logarithmic else 0.0
        self._constant = -float(jacobian) - self._exact[1].sum() * math.log(self.unit)

    def thinned(self) -> "Likelihood":
        """Nearly the same, and far quicker: one row stands for its neighbours."""

        def thin(counts: Floats, *positions: Floats) -> list[Floats]:
            firsts = np.arange(0, len(counts), len(counts) // _ROWS_WHEN_THINNED + 1)
            middles = (firsts + np.append(firsts[1:], len(counts))) // 2
            return [*(one[middles] for one in positions), np.add.reduceat(counts, firsts) if len(counts) else counts]

        other = copy.copy(self)
        exact, survived = (thin(counts, positions) for positions, counts in (self._exact, self._survived))
        other._starts, ends, counts = thin(self._ends[1], self._starts, self._ends[0])
        other._exact, other._survived, other._ends = (exact[0], exact[1]), (survived[0], survived[1]), (ends, counts)
        return other

    def at(self, centre: Any, log_spread: Any) -> Any:
        """Of one pair, or of a column of pairs."""
        family, spread = self.family, np.exp(log_spread)
        total = _weighted(family.log_density((self._exact[0] - centre) / spread) - log_spread, self._exact[1])
        total += _weighted(family.log_survival((self._survived[0] - centre) / spread), self._survived[1])
        return total + _weighted(self._log_chances(centre, spread), self._ends[1]) + self._constant

    def _log_chances(self, centre: Any, spread: Any) -> Any:
        before, after = (self.family.log_survival((ends - centre) / spread) for ends in (self._starts, self._ends[0]))
        return before + np.log(np.maximum(-np.expm1(after - before), 1e-300))

    def gradient(self, centre: float, log_spread: float) -> Floats:
        family, spread = self.family, math.exp(log_spread)
        exact, survived, start, end = (
            (x - centre) / spread for x in (self._exact[0], self._survived[0], self._starts, self._ends[0])
        )
        chances = self._log_chances(centre, spread)
        by_z = (
            (exact, family.slope(exact) * self._exact[1]),
            (survived, -_exp(family.log_density(survived) - family.log_survival(survived)) * self._survived[1]),
            (start, -_exp(family.log_density(start) - chances) * self._ends[1]),
            (end, _exp(family.log_density(end) - chances) * self._ends[1]),
        )
        return -np.array(
            [
                sum(slope.sum() for _, slope in by_z) / spread,
                sum(_weighted(slope, z) for z, slope in by_z) + self._exact[1].sum(),
            ]
        )


@dataclass(frozen=True)
class Peak:
    """`point` is the family's μ and ln σ."""

    point: Floats
    covariance: Floats
    log_likelihood: float


def find_peak(likelihood: Likelihood, fixed_spread: float | None = None) -> Peak | None:
    """None if the likelihood has no maximum."""
    from scipy.optimize import minimize  # slow to load, and most commands never need it

    free = 2 if fixed_spread is None else 1
    held = 0.0 if fixed_spread is None else math.log(fixed_spread / likelihood.unit)

    def pair(x: Floats) -> tuple[float, float]:
        return float(x[0]), float(np.clip(x[1], -30, 30)) if free == 2 else held

    def slope(x: Floats, of: Likelihood = likelihood) -> Floats:
        return -of.gradient(*pair(x))[:free]

    def curvature(x: Floats, of: Likelihood = likelihood) -> Floats:
        steps = np.diag([1e-5 * math.exp(pair(x)[1]), 1e-5][:free])
        rows = np.array([(slope(x + step, of) - slope(x - step, of)) / (2 * step.max()) for step in steps])
        return np.asarray(np.nan_to_num(rows + rows.T, posinf=1e150, neginf=-1e150) / 2)

    def climb(of: Likelihood, start: Floats, weight: float = 1.0) -> Floats:
        found = minimize(  # type: ignore[call-overload]  # the stubs want one-dimensional types
            lambda x: -of.at(*pair(x)) / weight,
            start,
            jac=lambda x: slope(x, of) / weight,
            hess=lambda x: curvature(x, of) / weight,
            method="trust-exact",
            options={"maxiter": 300},
        )
        return np.asarray(found.x)

    def by_thinning() -> tuple[Floats, Floats] | None:
        """The peak and the last step to it. Fewer rows find the way, and all of them settle it."""
        rough = likelihood.thinned()
        with suppress(ValueError, OverflowError):
            x = climb(rough, np.zeros(free), _ROWS_WHEN_THINNED)
            bend = curvature(x, rough)
            for _ in range(15):
                x = x - (step := np.linalg.solve(bend, slope(x)))
                if np.abs(step).max() < 1e-9:
                    return x, np.asarray(step)
        return None

    def directly() -> tuple[Floats, Floats]:
        x = climb(likelihood, np.zeros(free), max(likelihood.size / _MANY_ROWS, 1))
        for _ in range(3):  # the optimiser stops where rounding hides any gain; the slope still shows the way
            x = x - (step := np.linalg.solve(curvature(x), slope(x)))
        return x, np.asarray(step)

    with np.errstate(all="ignore"):
        try:
            x, step = (by_thinning() if likelihood.size > _MANY_ROWS else None) or directly()
            inverse = np.linalg.inv(curvature(x))
            settled = np.all(np.linalg.eigvalsh(inverse) > 0) and np.abs(step).max() < 1e-6 * (1 + np.abs(x).max())
        except (ValueError, OverflowError):  # which includes a singular matrix
            return None
        if not settled or (free == 2 and abs(x[1]) > 12):
            return None
        covariance, scales = np.zeros((2, 2)), np.array([likelihood.unit, 1])
        covariance[:free, :free] = inverse
        point = np.array(pair(x)) * scales + (likelihood.origin, math.log(likelihood.unit))
        return Peak(point, covariance * np.outer(scales, scales), float(likelihood.at(*pair(x))))
