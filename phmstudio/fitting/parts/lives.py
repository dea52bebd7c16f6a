"""The lives of a part's failure modes, from how often each ends a unit's life."""

import math
from collections.abc import Sequence

import numpy as np

from phmstudio.model.inputs.values import Exponential, Weibull

_LONGEST = 1e15
_LOG_AGES = np.linspace(-1, 1, 4001)


def _tidy(hours: float) -> float:
    return float(f"{min(hours, _LONGEST):.12g}")


def _scales_of_unlike_shapes(shares: Sequence[float], shapes: Sequence[float]) -> list[float]:
    """For a mean life of 1. No formula gives them, so each mode's hazard is scaled until it has its share."""
    wanted, shape = np.array(shares), np.array(shapes)
    ages = np.sinh(5 * _LOG_AGES) / np.sinh(5) * 30 / min(*shapes, 1)  # logarithms, closest together near the mean
    widths, scales = np.gradient(ages), -np.log(wanted) / shape
    for _ in range(500):
        hazards = np.exp(np.minimum(shape[:, None] * (ages - scales[:, None]), 50))
        surviving = np.exp(-hazards.sum(axis=0)) * widths
        errors = np.log(np.maximum(shape * (hazards @ surviving), 1e-300) / wanted)
        error_of_mean = math.log(np.exp(ages) @ surviving)
        scales += np.clip(errors, -2, 2) / shape / 2 - error_of_mean
        if max(np.ptp(errors), abs(error_of_mean)) < 1e-7:
            break
    return [math.exp(min(one, 100)) for one in scales]


def lives_of(rates: Sequence[float], shapes: Sequence[float | None]) -> list[Exponential | Weibull]:
    """A unit's mean life is 1 ÷ the sum of the rates, and each mode causes its rate's share of the failures."""
    total, known = math.fsum(rates), [shape or 1.0 for shape in shapes]
    shares = [rate / total for rate in rates]
    if len(set(known)) == 1:
        scales = [math.exp(min(-math.log(share) / known[0], 100)) / math.gamma(1 + 1 / known[0]) for share in shares]
    else:
        scales = _scales_of_unlike_shapes(shares, known)
    return [
        Weibull(shape=shape, scale=_tidy(scale / total)) if shape else Exponential(mean=_tidy(scale / total))
        for shape, scale in zip(shapes, scales, strict=True)
    ]
