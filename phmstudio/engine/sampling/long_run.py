"""After many renewals, the ages in service have the equilibrium distribution of renewal theory."""

import math
from collections.abc import Sequence

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers, broadcast, pick
from phmstudio.engine.sampling.distributions import Distribution

_STEPS_BETWEEN_LANDMARKS = 4
_MOST_CELLS = 500_000


class LongRunAges:
    """The density of an age is in proportion to the chance that every one of the lives, and the limit, exceeds it.

    Its integral is tabulated by the midpoint rule, on a grid that follows the lives' own quantiles.
    """

    def __init__(self, lives: Sequence[Distribution], limit: Numbers) -> None:
        self._lives, self._limit = lives, limit
        self._differs = isinstance(limit, np.ndarray) or any(life.uncertain for life in lives)
        self._rows = _STEPS_BETWEEN_LANDMARKS * sum(len(life.at(np.zeros(1, np.int64)).landmarks()) for life in lives)

    def _table(self, histories: Integers) -> tuple[Floats, Floats]:
        """Return ages, and the share of units that are younger, with a column for each history."""
        lives, width = [life.at(histories) for life in self._lives], len(histories)
        marks = [np.zeros((1, 1)), *(life.landmarks() for life in lives)]
        coarse = np.sort(np.concatenate([broadcast(mark, (len(mark), width)) for mark in marks]), axis=0)
        coarse = np.minimum(coarse, pick(self._limit, histories))
        shares = np.arange(_STEPS_BETWEEN_LANDMARKS)[:, None] / _STEPS_BETWEEN_LANDMARKS
        fine = coarse[:-1, None] + shares * np.diff(coarse, axis=0)[:, None]
        ages = np.concatenate([fine.reshape(-1, width), coarse[-1:]])
        middles = (ages[1:] + ages[:-1]) / 2
        areas = np.diff(ages, axis=0) * np.prod([1 - life.cumulative(middles) for life in lives], axis=0)
        younger = np.concatenate([np.zeros((1, width)), np.cumsum(areas, axis=0)])
        return ages, younger / np.maximum(younger[-1], 1e-300)

    def quantile(self, history: Integers, chance: Floats) -> Floats:
        """Return the age at each chance. `history` is each draw's position in the batch."""
        if not self._differs:
            ages, younger = self._table(np.zeros(1, np.int64))
            return np.asarray(np.interp(chance, younger[:, 0], ages[:, 0]))
        found, order = np.empty(len(chance)), np.argsort(history, kind="stable")
        for some in np.array_split(order, max(math.ceil(len(np.unique(history)) * self._rows / _MOST_CELLS), 1)):
            distinct, column = np.unique(history[some], return_inverse=True)
            if len(distinct):
                found[some] = _interpolated(*self._table(distinct), column, chance[some])
        return found


def _interpolated(ages: Floats, younger: Floats, column: Integers, chance: Floats) -> Floats:
    """Return the age at each chance, each from its own column, by bisection."""
    low, high = np.zeros(len(chance), np.int64), np.full(len(chance), len(ages) - 1)
    for _ in range(len(ages).bit_length()):
        middle = (low + high) // 2
        is_below = younger[middle, column] < chance
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    share = (chance - younger[low, column]) / np.maximum(younger[high, column] - younger[low, column], 1e-300)
    return np.asarray(ages[low, column] + np.minimum(share, 1) * (ages[high, column] - ages[low, column]))
