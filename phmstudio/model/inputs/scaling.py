"""This module makes a number, a distribution or a set of line items larger or smaller as a whole."""

import math
from statistics import fmean
from typing import Any

from phmstudio.model.fields import Limits, Node
from phmstudio.model.inputs.values import JOINT_FACTORS, UNKNOWN, Discrete, Empirical, Triangular, Uniform, Weibull


def scaled(value: Any, factor: float, limits: Limits) -> Any:
    """Multiply a number, a distribution or line items by `factor`, up to the limit. Shapes and chances are kept."""
    if isinstance(value, dict):
        return {name: scaled(item, factor, limits) for name, item in value.items()}
    if isinstance(value, tuple):
        return tuple(scaled(item, factor, limits) for item in value)
    if isinstance(value, Node):
        sizes = (name for name, _ in value if name not in ("dist", "shape", "probabilities", JOINT_FACTORS, UNKNOWN))
        return value.model_copy(update={name: scaled(getattr(value, name), factor, limits) for name in sizes})
    return min(value * factor, limits.high)


def stated_mean(value: Any) -> float:
    """Return the mean that a value's parameters state, or the total of line items. No tail is cut off."""
    match value:
        case dict():
            return sum(map(stated_mean, value.values()), 0.0)
        case Triangular():
            return fmean(map(stated_mean, (value.min, value.mode, value.max)))
        case Uniform():
            return fmean(map(stated_mean, (value.min, value.max)))
        case Discrete() | Empirical():
            chances = getattr(value, "probabilities", [1 / len(value.values) for _ in value.values])
            return float(sum(one * chance for one, chance in zip(value.values, chances, strict=False)))
        case Weibull():
            shape = max(stated_mean(value.shape), 0.05)  # a draft may hold any shape
            return stated_mean(value.location) + stated_mean(value.scale) * math.gamma(1 + 1 / shape)
        case Node():
            return stated_mean(dict(value)["mean"])
    return float(value)


def with_mean(value: Any, mean: float, limits: Limits) -> Any:
    """Return a value scaled to this mean. It is the plain number if scaling cannot reach that within the limits."""
    if not isinstance(value, Node | dict) or not mean or not (now := stated_mean(value)):
        return mean
    changed = scaled(value, mean / now, limits)
    has_tail = limits.high == 1 and not isinstance(value, Triangular | Uniform | Discrete | Empirical)
    return changed if math.isclose(stated_mean(changed), mean) and not has_tail else mean
