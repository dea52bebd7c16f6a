"""Maximum-likelihood fits of life data, with bounds, ranked by AICc."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
from scipy.special import digamma, gammaln, ndtr, ndtri

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.files.tables.cells import question
from phmstudio.fitting.life_data import LifeData
from phmstudio.fitting.likelihood import LOGNORMAL, NORMAL, WEIBULL, Family, Likelihood, Peak, find_peak
from phmstudio.model.inputs.values import SHAPE_LIMITS

TITLES = {
    "weibull": "Weibull",
    "weibull_3p": "Three-parameter Weibull",
    "lognormal": "Lognormal",
    "exponential": "Exponential",
    "normal": "Normal",
    "lower_bound": "Weibull lower bound",
}
USUAL_BOUNDS = 0.95
FAR_BEYOND = 2.0  # times the oldest age in the data
_FEWEST_FOR_A_LOCATION = 5
_MANY_ROWS = 5000
_HOPELESS = 20  # in log likelihood, below the best so far


@dataclass(frozen=True)
class Fit:
    key: str
    family: Family
    peak: Peak
    estimated: int  # parameters
    data: LifeData
    location: float = 0.0

    @property
    def title(self) -> str:
        return TITLES[self.key] + ", fixed shape" * (self.key == "weibull" and self.estimated == 1)

    @property
    def aicc(self) -> float:
        """Infinite where there are too few units for it."""
        spare = self.data.units - self.estimated - 1
        if spare <= 0 or not self.estimated:
            return math.inf
        return 2 * self.estimated * (1 + (self.estimated + 1) / spare) - 2 * self.peak.log_likelihood

    def parameters_at(self, mu: Any, log_sigma: Any) -> dict[str, Any]:
        """As a project states them."""
        sigma, centre = np.exp(log_sigma), self.family.unstretch(mu)
        if self.family is LOGNORMAL:
            mean = np.exp(np.minimum(mu + sigma**2 / 2, 300))
            return {"mean": mean, "sd": mean * np.sqrt(np.expm1(np.minimum(sigma**2, 300)))}
        if self.family is NORMAL:
            return {"mean": centre, "sd": sigma}
        return {"mean": centre} if self.key == "exponential" else {"shape": 1 / sigma, "scale": centre}

    @property
    def parameters(self) -> dict[str, float]:
        found = {name: float(value) for name, value in self.parameters_at(*self.peak.point).items()}
        if self.family is LOGNORMAL:
            return {"mu": float(self.peak.point[0]), "sigma": math.exp(self.peak.point[1])} | found
        return found | ({"location": self.location} if self.location else {})

    def bounds(self, confidence: float) -> dict[str, tuple[float, float]]:
        """Two-sided Fisher-matrix bounds, symmetric in μ and in ln σ."""
        reach = np.outer(ndtri(0.5 + confidence / 2) * np.sqrt(np.diag(self.peak.covariance)), (-1, 1))
        mu, log_sigma = self.peak.point[:, None] + reach
        ends = {"mu": mu, "sigma": np.exp(log_sigma)} if self.family is LOGNORMAL else self.parameters_at(mu, log_sigma)
        return {name: (float(pair.min()), float(pair.max())) for name, pair in ends.items() if pair[0] != pair[1]}

    def ages(self, chances: Floats, deviations: float = 0.0) -> Floats:
        """By which these shares have failed, moved by so many standard errors."""
        reach = self.family.quantile(chances) * math.exp(self.peak.point[1])
        (first, both), (_, second) = self.peak.covariance
        error = np.sqrt(np.maximum(first + 2 * reach * both + reach**2 * second, 0))
        return np.asarray(self.family.unstretch(self.peak.point[0] + reach + deviations * error) + self.location)

    def b10(self, confidence: float) -> tuple[float, float, float]:
        """The age by which a tenth have failed, and its two bounds."""
        reach = float(ndtri(0.5 + confidence / 2))
        age, low, high = (float(self.ages(np.array([0.1]), side * reach)[0]) for side in (0, -1, 1))
        return age, low, high

    def mean_life(self, confidence: float) -> tuple[float, float, float]:
        """With its two bounds, by the delta method on the same scale as the other bounds."""
        mu, sigma = float(self.peak.point[0]), math.exp(self.peak.point[1])
        shift, slope = 0.0, 0.0  # what the mean adds to μ, and its derivative by ln σ
        if self.family is LOGNORMAL:
            shift, slope = sigma**2 / 2, sigma**2
        elif self.family is WEIBULL:
            shift, slope = float(gammaln(1 + sigma)), sigma * float(digamma(1 + sigma))
        gradient = np.array([1, slope])
        reach = ndtri(0.5 + confidence / 2) * math.sqrt(max(gradient @ self.peak.covariance @ gradient, 0))
        mean, low, high = self.family.unstretch(mu + shift + reach * np.array([0, -1, 1])) + self.location
        return float(mean), float(low), float(high)

    def failed_by(self, age: float) -> float:
        if age <= self.location:
            return 0.0
        height = (self.family.stretch(age - self.location) - self.peak.point[0]) / math.exp(self.peak.point[1])
        return float(-np.expm1(self.family.log_survival(height)))

    @property
    def warnings(self) -> list[str]:
        """What the user must hear before it enters a simulation."""
        found, beyond = [], float(self.ages(np.array([1 - 1 / math.e]))[0]) / self.data.oldest
        if self.key == "lower_bound":
            found.append("This is a cautious bound, not an estimate: the true life may be far longer.")
        elif beyond > FAR_BEYOND:
            times = f"{beyond:,.0f}" if beyond >= 10 else f"{beyond:.1f}"
            found.append(f"The fitted life is {times} times the oldest age in the data, so it is an extrapolation.")
        if self.family is NORMAL and (below := float(ndtr(-self.peak.point[0] / math.exp(self.peak.point[1])))) > 0.01:
            found.append(f"{below:.0%} of this normal lies below 0. A simulation cuts that off, which lengthens life.")
        return found


@dataclass(frozen=True)
class Fits:
    data: LifeData
    confidence: float
    ranked: list[Fit]  # best first
    not_fitted: dict[str, str]  # the reason, by key
    has_fixed_shape: bool = False

    @property
    def can_be_ranked(self) -> bool:
        return len(self.ranked) < 2 or all(math.isfinite(fit.aicc) for fit in self.ranked)

    @property
    def rules_out_the_best(self) -> bool:
        """With few units AICc favours the exponential, even where the Weibull's shape is clearly not 1."""
        weibull = next((fit for fit in self.ranked if fit.key == "weibull" and fit.estimated == 2), None)
        if weibull is None or self.ranked[0].key != "exponential" or not self.can_be_ranked:
            return False
        low, high = weibull.bounds(USUAL_BOUNDS).get("shape", (1, 1))
        return not low <= 1 <= high

    def named(self, key: str) -> Fit:
        """With no key, the Weibull if its shape was fixed or rules out the best, and otherwise the best."""
        key = key or "weibull" * (self.has_fixed_shape or self.rules_out_the_best)
        if not key and not self.can_be_ranked:
            raise question("family", "there are too few units to rank the fits; choose one")
        if found := [fit for fit in self.ranked if key in ("", fit.key)]:
            return found[0]
        raise question("family", f"there is no such fit: {self.not_fitted.get(key, 'the data does not call for one')}")


def _fitted(key: str, family: Family, data: LifeData, spread: float | None = None) -> Fit | str:
    if spread is None and data.lower.max() <= data.upper.min():
        return (
            "no finite estimate, as all the failures could be at one age "
            "that no unit outlived; use the exponential or a fixed shape"
        )
    if (peak := find_peak(Likelihood(data, family), spread)) is None:
        return "no finite estimate, as the likelihood has no maximum"
    return Fit(key, family, peak, 1 if spread else 2, data)


def _with_location(plain: Fit | str, data: LifeData, progress: Progress) -> Fit | str:
    """The likelihood always runs off to infinity at the first failure, so only a peak short of that counts."""
    from scipy.optimize import minimize_scalar

    if isinstance(plain, str):
        return plain
    if data.failures < _FEWEST_FOR_A_LOCATION:
        return f"not supported by the data, which has fewer than {_FEWEST_FOR_A_LOCATION} failures"
    first, tries = float(data.upper.min()), count()

    def fit_at(log_gap: float) -> Fit | str:
        progress(1 - 0.9 ** next(tries))  # how many it will take is not known
        return _fitted("weibull_3p", WEIBULL, data.shifted(first * -math.expm1(log_gap)))

    def depth(log_gap: float) -> float:
        return math.inf if isinstance(fit := fit_at(log_gap), str) else -fit.peak.log_likelihood

    gaps = np.array([0, -0.01, -0.05, -0.15, *np.linspace(-0.3, -12, 27)])
    depths = np.full(len(gaps), math.inf)
    for at, log_gap in enumerate(gaps):
        depths[at] = depth(log_gap)
        if len(data.count) > _MANY_ROWS and depths.min() + _HOPELESS < depths[at] < math.inf:
            break  # each fit of a long table is slow, and so many rows leave no doubt that the peak is behind
    dips = [
        at
        for at in range(1, len(gaps) - 1)
        if depths[at] + 1e-7 < min(depths[0], depths[at - 1], depths[at + 1])
        and math.isfinite(depths[at - 1] + depths[at + 1])
    ]
    if dips:
        at = min(dips, key=depths.__getitem__)
        gap = float(
            minimize_scalar(depth, bounds=(gaps[at + 1], gaps[at - 1]), method="bounded", options={"xatol": 1e-8}).x
        )
        if not isinstance(fit := fit_at(gap), str) and fit.parameters["shape"] > 1:
            return replace(fit, estimated=3, data=data, location=first * -math.expm1(gap))
    return "not supported by the data, which shows no failure-free period"


def _lower_bound(data: LifeData, shape: float, confidence: float) -> Fit:
    """The scale under which seeing no failures at all would be as unlikely as 1 − confidence."""
    exposure = float(data.count @ ((data.lower / data.oldest) ** shape - (data.entry / data.oldest) ** shape))
    mu = math.log(data.oldest) + math.log(max(exposure, 1e-300) / -math.log1p(-confidence)) / shape
    return Fit("lower_bound", WEIBULL, Peak(np.array([mu, -math.log(shape)]), np.zeros((2, 2)), math.nan), 0, data)


def fit_all(
    data: LifeData, shape: float | None = None, confidence: float = USUAL_BOUNDS, progress: Progress = no_progress
) -> Fits:
    """`shape` fixes the two-parameter Weibull's."""
    if not 0.5 <= confidence <= 0.9999:
        raise question("confidence", "must be from 0.5 (50%) to 0.9999")
    if shape is not None and not SHAPE_LIMITS.low <= shape <= 100:
        raise question("shape", f"must be from {SHAPE_LIMITS.low} to 100")
    pooled = data.pooled()
    if not data.failures:
        reasons = {key: "no estimate, as there are no failures" for key in TITLES if key != "lower_bound"}
        return Fits(data, confidence, [_lower_bound(pooled, shape or 1.0, confidence)], reasons)
    free = _fitted("weibull", WEIBULL, pooled)
    attempts: dict[str, Callable[[], Fit | str]] = {
        "weibull": lambda: _fitted("weibull", WEIBULL, pooled, 1 / shape) if shape else free,
        "weibull_3p": lambda: _with_location(free, pooled, lambda share: progress(0.3 + 0.5 * share)),
        "lognormal": lambda: _fitted("lognormal", LOGNORMAL, pooled),
        "exponential": lambda: _fitted("exponential", WEIBULL, pooled, 1.0),
        "normal": lambda: _fitted("normal", NORMAL, pooled),
    }
    found: dict[str, Fit | str] = {}
    # Reading comes first, and the search for a location is most of the rest.
    for (key, attempt), share in zip(attempts.items(), (0.25, 0.3, 0.8, 0.87, 0.93), strict=True):
        progress(share)
        found[key] = attempt()
    fits = sorted((fit for fit in found.values() if isinstance(fit, Fit)), key=lambda fit: (fit.aicc, fit.estimated))
    reasons = {key: reason for key, reason in found.items() if isinstance(reason, str)}
    return Fits(data, confidence, fits, reasons, shape is not None)
