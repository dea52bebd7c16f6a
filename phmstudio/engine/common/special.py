"""This module gives statistical functions. SciPy takes longer to load than a small run, so it is loaded late."""

import math
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from typing import Any

# Above this, the expansion in 1 / degrees of freedom is the more accurate, and the finite series is slow.
_MOST_DEGREES_BY_SERIES = 500


def scipy_special() -> Any:
    """Return `scipy.special`, loading it on first use."""
    return import_module("scipy.special")


def normal_cdf(deviations: Any) -> Any:
    """Return the standard normal distribution's cumulative probability."""
    return scipy_special().ndtr(deviations)


def normal_quantile(chance: Any) -> Any:
    """Return the standard normal distribution's quantile."""
    return scipy_special().ndtri(chance)


@lru_cache(maxsize=256)
def t_quantile(degrees_of_freedom: int, chance: float) -> float:
    """Return the quantile of Student's t, without SciPy. The two agree to 1e-10 for chances from 0.001 to 0.999."""
    within = abs(2 * chance - 1)
    if degrees_of_freedom <= _MOST_DEGREES_BY_SERIES:
        angle = _bisect(within, lambda angle: _chance_within(degrees_of_freedom, angle), math.pi / 2)
        size = math.sqrt(degrees_of_freedom) * math.tan(angle)
    else:
        size = _cornish_fisher(degrees_of_freedom, _bisect(within, lambda z: math.erf(z / math.sqrt(2)), 10.0))
    return math.copysign(size, chance - 0.5)


def _bisect(target: float, rising: Callable[[float], float], high: float) -> float:
    """Return where, between 0 and `high`, a rising function reaches the target."""
    low = 0.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return low


def _chance_within(degrees: int, angle: float) -> float:
    """Return the chance that |t| is below √degrees × tan(angle), which is a finite series in cos(angle)."""
    odd, cosine = degrees % 2, math.cos(angle)
    total, term = 0.0, cosine if odd else 1.0
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cosine * cosine * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total


def _cornish_fisher(degrees: int, z: float) -> float:
    """Return the quantile of t by the Cornish-Fisher expansion about `z`, the normal's quantile at that chance."""
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / float(degrees) ** power for power, term in enumerate(terms))
