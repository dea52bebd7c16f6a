"""These distributions have their parameters drawn. They give quantiles for drawing, and cumulative probabilities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Keys, Numbers, broadcast, is_zero, pick
from phmstudio.engine.common.special import normal_cdf, normal_quantile
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.model.fields import ANY, Limits, Node, Spec
from phmstudio.model.inputs.values import Discrete, Empirical, Value, as_varying, joint_factors_of, parameter_specs

_TINY = 1e-100  # stands in for a zero width, so that a degenerate distribution is a step and not 0 ÷ 0


def _log_parameters(mean: Any, sd: Any) -> tuple[Any, Any]:
    variance = np.logaddexp(0, 2 * (np.log(np.maximum(sd, _TINY)) - np.log(mean)))
    return np.log(mean) - variance / 2, np.maximum(np.sqrt(variance), _TINY)


def _lognormal_quantile(u: Any, mean: Any, sd: Any) -> Any:
    _, sigma = _log_parameters(mean, sd)
    return mean * np.exp(sigma * normal_quantile(u) - sigma**2 / 2)


def _lognormal_cumulative(x: Any, mean: Any, sd: Any) -> Any:
    mu, sigma = _log_parameters(mean, sd)
    return normal_cdf((np.log(np.maximum(x, _TINY)) - mu) / sigma)


def _triangular_quantile(u: Any, low: Any, mode: Any, high: Any) -> Any:
    width = high - low
    rising = low + np.sqrt(u * (width * (mode - low)))
    falling = high - np.sqrt((1 - u) * (width * (high - mode)))
    # Each branch reaches the mode exactly where the other takes over, so this selects without a mask.
    return np.minimum(rising, mode) + (np.maximum(falling, mode) - mode)


def _triangular_cumulative(x: Any, low: Any, mode: Any, high: Any) -> Any:
    inside, width = np.clip(x, low, high), high - low
    rising = (inside - low) ** 2 / np.maximum(width * (mode - low), _TINY)
    falling = 1 - (high - inside) ** 2 / np.maximum(width * (high - mode), _TINY)
    return np.where(x < mode, rising, falling)


def _weibull_quantile(u: Floats, shape: Numbers, scale: Numbers, location: Numbers) -> Any:
    """Return the Weibull quantile. It works in place where it can, as most draws are of this."""
    hazard = np.asarray(1 - u)
    np.negative(np.log(hazard, out=hazard), out=hazard)
    power = np.asarray(np.log(hazard, out=hazard) / shape)
    scaled = np.exp(power, out=power) * scale
    return scaled if is_zero(location) else scaled + location


def _weibull_cumulative(x: Any, shape: Any, scale: Any, location: Any) -> Any:
    with np.errstate(over="ignore"):
        return -np.expm1(-((np.maximum(x - location, 0) / scale) ** shape))


class _Family(NamedTuple):
    quantile: Callable[..., Any]
    cumulative: Callable[..., Any]


_FAMILIES = {
    "weibull": _Family(_weibull_quantile, _weibull_cumulative),
    "exponential": _Family(lambda u, mean: np.log(1 - u) * -mean, lambda x, mean: _weibull_cumulative(x, 1, mean, 0)),
    "lognormal": _Family(_lognormal_quantile, _lognormal_cumulative),
    "normal": _Family(
        lambda u, mean, sd: mean + sd * normal_quantile(u),
        lambda x, mean, sd: normal_cdf((x - mean) / np.maximum(sd, _TINY)),
    ),
    "triangular": _Family(_triangular_quantile, _triangular_cumulative),
    "uniform": _Family(
        lambda u, low, high: low + u * (high - low),
        lambda x, low, high: np.clip((x - low) / np.maximum(high - low, _TINY), 0, 1),
    ),
}
_BY_HAZARD: dict[_Family, Callable[..., tuple[Any, Any, Any]]] = {
    _FAMILIES["weibull"]: lambda shape, scale, location: (shape, scale, location),
    _FAMILIES["exponential"]: lambda mean: (1.0, mean, 0.0),
}
# Equal steps in the logit reach far into both tails, where a heavy-tailed mean is decided.
_LEVELS = 1 / (1 + np.exp(-np.concatenate([np.linspace(-35, -9, 14), np.linspace(-8, 8, 65), np.linspace(9, 35, 27)])))


@dataclass(frozen=True)
class Fixed:
    """This quantity has no scatter within a history."""

    number: Numbers

    @property
    def uncertain(self) -> bool:
        return isinstance(self.number, np.ndarray)

    def at(self, histories: Integers) -> "Fixed":
        return Fixed(pick(self.number, histories))

    def quantile(self, u: Floats) -> Numbers:
        return self.number

    def cumulative(self, x: Floats) -> Floats:
        return (x >= self.number).astype(np.float64)

    def landmarks(self) -> Floats:
        return np.reshape(self.number, (1, -1))


@dataclass(frozen=True)
class Stepped:
    """A discrete or empirical distribution is sorted, so that a higher uniform is never a lower value."""

    values: Floats
    cumulative_chance: Floats
    uncertain = False

    def at(self, histories: Integers) -> "Stepped":
        return self

    def quantile(self, u: Floats) -> Numbers:
        if len(self.values) > 8:
            return self.values.take(np.searchsorted(self.cumulative_chance[:-1], u))
        position = np.zeros(u.shape, np.int8)  # a few comparisons beat a search whose branches cannot be predicted
        for chance in self.cumulative_chance[:-1]:
            position += u > chance
        return self.values.take(position)

    def cumulative(self, x: Floats) -> Floats:
        return np.concatenate([[0.0], self.cumulative_chance])[np.searchsorted(self.values, x, side="right")]

    def landmarks(self) -> Floats:
        return self.values[:, None]


@dataclass(frozen=True)
class Smooth:
    """A continuous distribution is cut off at the limits of its quantity. An uncertain parameter is an array."""

    family: _Family
    parameters: tuple[Numbers, ...]
    cut: Limits | None

    @property
    def uncertain(self) -> bool:
        return any(isinstance(parameter, np.ndarray) for parameter in self.parameters)

    def at(self, histories: Integers) -> "Smooth":
        return Smooth(self.family, tuple(pick(parameter, histories) for parameter in self.parameters), self.cut)

    def _kept(self, cut: Limits) -> tuple[Any, Any]:
        below = self.family.cumulative(cut.low, *self.parameters) if math.isfinite(cut.low) else 0.0
        within = self.family.cumulative(cut.high, *self.parameters) if math.isfinite(cut.high) else 1.0
        return below, within - below

    def quantile(self, u: Floats) -> Any:
        if self.cut is None:
            return self.family.quantile(u, *self.parameters)
        below, kept = self._kept(self.cut)
        numbers = self.family.quantile(np.clip(below + u * kept, 2.0**-53, 1 - 2.0**-53), *self.parameters)
        return np.minimum(np.maximum(numbers, self.cut.low + (_TINY if self.cut.excludes_low else 0)), self.cut.high)

    def cumulative(self, x: Floats) -> Floats:
        chance: Floats = self.family.cumulative(x, *self.parameters)
        if self.cut is not None:
            below, kept = self._kept(self.cut)
            chance = np.clip((chance - below) / np.maximum(kept, _TINY), 0, 1)
        return chance

    def landmarks(self) -> Floats:
        return np.asarray(self.quantile(_LEVELS[:, None]))


Distribution = Fixed | Stepped | Smooth


def quantile_beyond(distribution: Distribution, age: Floats, u: Floats) -> Floats:
    """Return the quantile, given that the draw is above the age. At age 0 it is the plain quantile."""
    if isinstance(distribution, Smooth) and distribution.cut is None and distribution.family in _BY_HAZARD:
        # Through the hazard, since a unit that is only ever patched up outlives what 1 − F can express.
        shape, scale, location = _BY_HAZARD[distribution.family](*distribution.parameters)
        with np.errstate(over="ignore"):
            hazard = (np.maximum(age - location, 0) / scale) ** shape - np.log(1 - u)
        drawn = np.exp(np.log(hazard) / shape) * scale + location
        drawn = drawn if (age > 0).all() else np.where(age > 0, drawn, distribution.quantile(u))
    else:
        failed = np.where(age > 0, distribution.cumulative(age), 0.0)
        drawn = distribution.quantile(np.minimum(failed + u * (1 - failed), 1 - 2.0**-53))
    return np.asarray(np.maximum(drawn, age))


def distribution_of(value: Value | Floats, spec: Spec, keys: Keys, purpose: str) -> Distribution:
    """Return a value's distribution in each history. Any parameter that is a distribution is drawn here, once.

    So is a value that is marked as unknown, which then has no scatter within a history.
    A study may put an array in a value's place, to give each history of a batch its own number.
    """
    if isinstance(value, np.ndarray):
        return Fixed(value)
    if not isinstance(value, Node):
        return Fixed(float(value))
    if value.unknown:
        return Fixed(draw_once(as_varying(value), spec, keys, purpose))
    if isinstance(value, Discrete | Empirical):
        values = np.array(value.values, dtype=np.float64)
        weights = np.array(value.probabilities) if isinstance(value, Discrete) else np.ones(len(values))
        order = np.argsort(values, kind="stable")
        running = np.cumsum(weights[order], dtype=np.float64)
        return Stepped(values[order], running / running[-1])
    described = parameter_specs(type(value), spec)
    parameters = {
        name: draw_once(getattr(value, name), one, keys, f"{purpose}.{name}") for name, one in described.items()
    }
    for name, factors in joint_factors_of(value).items():
        chosen = np.take(factors, (uniforms(keys, f"{purpose}.joint") * len(factors)).astype(np.int64))
        parameters[name] = np.clip(parameters[name] * chosen, described[name].limits.low, described[name].limits.high)
    limits = spec.limits
    spills = limits != ANY if value.dist == "normal" else limits.low > 0 or math.isfinite(limits.high)
    return Smooth(_FAMILIES[value.dist], tuple(parameters.values()), limits if spills else None)


def draw_once(value: Value, spec: Spec, keys: Keys, purpose: str) -> Numbers:
    """Return one draw of a value for each history."""
    distribution = distribution_of(value, spec, keys, purpose)
    return distribution.number if isinstance(distribution, Fixed) else distribution.quantile(uniforms(keys, purpose))


def mean_of_least(distributions: Sequence[Distribution], histories: int = 1) -> Numbers:
    """Return the mean of the least of independent draws, in each history, by integrating their joint survival."""
    if not any(distribution.uncertain for distribution in distributions):
        return float(_integrated(distributions, 1)[0])
    parts = np.array_split(np.arange(histories), math.ceil(histories * len(distributions) / 512))
    return np.concatenate(
        [
            _integrated([distribution.at(part) for distribution in distributions], len(part))
            for part in parts
            if len(part)
        ]
    )


def chance_of_being_least(distributions: Sequence[Distribution], position: int) -> float:
    """Return the chance that one distribution's draw is below all the others', by the midpoint rule."""
    draws = np.asarray(distributions[position].quantile(((np.arange(1000) + 0.5) / 1000)[:, None]))
    others = (1 - distribution.cumulative(draws) for at, distribution in enumerate(distributions) if at != position)
    return float(np.mean(math.prod(others)))


def _integrated(distributions: Sequence[Distribution], width: int) -> Floats:
    marks = [distribution.landmarks() for distribution in distributions]
    grid = np.sort(np.concatenate([broadcast(mark, (len(mark), width)) for mark in marks]), axis=0)
    steps = np.diff(grid, axis=0)
    survival = np.zeros_like(steps)
    # Three-point Gauss rule. Its weights, in eighteenths, add up exactly, so a constant life has an exact mean.
    for node, weight in ((0.5 - math.sqrt(0.15), 5), (0.5, 8), (0.5 + math.sqrt(0.15), 5)):
        x = grid[:-1] + node * steps
        survival += weight * np.prod([1 - distribution.cumulative(x) for distribution in distributions], axis=0)
    total: Floats = np.cumsum(np.concatenate([grid[:1], steps * (survival / 18)]), axis=0)[-1]
    return total
