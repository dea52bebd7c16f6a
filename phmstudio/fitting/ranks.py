"""The share failed by each age, from the data alone, for plotting beside a fit."""

import numpy as np

from phmstudio.engine.arrays import Floats
from phmstudio.fitting.life_data import LifeData

_MOST_ROUNDS = 2000


def plotting_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Ages, and the middle of the estimate's step at each (Meeker and Escobar, 1998, section 6.4)."""
    if not data.failures:
        return np.zeros(0), np.zeros(0)
    data = data.pooled()
    ages = np.unique(data.upper[data.failed])
    exact = np.array_equal(data.lower[data.failed], data.upper[data.failed])
    failed = _kaplan_meier(data, ages) if exact else _turnbull(data, ages)
    steps = np.diff(failed, prepend=0)
    # An inspection finds all that has failed so far, so there the top of the step is the estimate.
    positions = failed - steps / 2 * np.isin(ages, data.lower[data.lower == data.upper])
    shown = (steps > 1e-7 / data.units) & (positions < 1 - 1e-9)
    return ages[shown], positions[shown]


def _count_below(values: Floats, counts: Floats, limits: Floats) -> Floats:
    order = np.argsort(values)
    return np.append(0, np.cumsum(counts[order]))[np.searchsorted(values[order], limits)]


def _kaplan_meier(data: LifeData, ages: Floats) -> Floats:
    at_risk = _count_below(data.entry, data.count, ages) - _count_below(data.lower, data.count, ages)
    failures = np.bincount(np.searchsorted(ages, data.upper[data.failed]), data.count[data.failed])
    return np.asarray(1 - np.cumprod(1 - failures / at_risk))


def _turnbull(data: LifeData, ages: Floats) -> Floats:
    """Turnbull's (1976) self-consistent estimate. The last mass lies beyond every age."""
    size = len(ages) + 1
    first = np.searchsorted(ages, data.lower, side="right") - (data.lower == data.upper)
    end, entered = np.minimum(np.searchsorted(ages, data.upper) + 1, size), np.searchsorted(ages, data.entry, "right")
    masses = np.full(size, 1 / size)
    for _ in range(_MOST_ROUNDS):
        below = np.append(0, np.cumsum(masses))
        seen = data.count / np.maximum(below[end] - below[first], 1e-300)
        unseen = data.count / np.maximum(1 - below[entered], 1e-300)  # those that failed before they could enter
        changes = (
            np.bincount(first, seen, size + 1)
            - np.bincount(end, seen, size + 1)
            - np.bincount(entered, unseen, size + 1)
        )
        weights = masses * np.maximum(np.cumsum(changes)[:-1] + unseen.sum(), 0)
        before, masses = masses, weights / weights.sum()
        if np.abs(masses - before).max() < 1e-10:
            break
    return np.cumsum(masses)[:-1]
