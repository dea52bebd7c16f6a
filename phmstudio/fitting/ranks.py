"""The share failed by each age, from the data alone, for plotting beside a fit."""

from collections.abc import Callable

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.fitting.life_data import LifeData

_MOST_ROUNDS = 2000


def plotting_positions(data: LifeData, failed_by: Callable[[float], float]) -> tuple[Floats, Floats]:
    """Ages, and the middle of the estimate's step at each (Meeker and Escobar, 1998, section 6.4).

    Data says nothing of what failed before it was watched, so that share is taken from a fit's `failed_by`. The same
    is done again whenever every unit being watched has failed, and others enter later.
    """
    if not data.failures:
        return np.zeros(0), np.zeros(0)
    data = data.pooled()
    ages = np.unique(data.upper[data.failed])
    exact = np.array_equal(data.lower[data.failed], data.upper[data.failed])
    if exact:
        hazards = _hazards(data, ages)
        spells = [1 - np.cumprod(1 - part) for part in np.split(hazards, np.flatnonzero(hazards[:-1] >= 1) + 1)]
    else:
        spells = [_turnbull(data, ages)]
    failed, steps, at = np.empty(len(ages)), np.empty(len(ages)), 0
    for spell in spells:
        before, here = (
            failed_by(float(data.entry[data.entry >= (ages[at - 1] if at else 0)].min())),
            slice(at, at + len(spell)),
        )
        failed[here], steps[here] = before + (1 - before) * spell, (1 - before) * np.diff(spell, prepend=0)
        at += len(spell)
    # An inspection finds all that has failed so far, so there the top of the step is the estimate.
    positions = failed - steps / 2 * np.isin(ages, data.lower[data.lower == data.upper])
    shown = (steps > 1e-7 / data.units) & (positions < 1 - 1e-9)
    return ages[shown], positions[shown]


def _count_below(values: Floats, counts: Floats, limits: Floats) -> Floats:
    order = np.argsort(values)
    return np.append(0, np.cumsum(counts[order]))[np.searchsorted(values[order], limits)]


def _hazards(data: LifeData, ages: Floats) -> Floats:
    """The factors of Kaplan and Meier's estimate."""
    at_risk = _count_below(data.entry, data.count, ages) - _count_below(data.lower, data.count, ages)
    failures = np.bincount(np.searchsorted(ages, data.upper[data.failed]), data.count[data.failed])
    return np.asarray(failures / at_risk)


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
