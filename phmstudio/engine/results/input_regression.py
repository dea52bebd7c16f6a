"""This module splits a result's scatter into that of the inputs, which all assets share, and each asset's own."""

import math
from collections.abc import Mapping
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats

_ROUNDS, _MOST_TERMS, _MOST_PAIRED = 4, 120, 5
_STANDARD_ERRORS = 2.5  # by which a share must stand clear of its own noise
_FEW_HISTORIES = 200  # with fewer, too little stands clear, and ignoring the rest would understate the risk


class VarianceSplit(NamedTuple):
    explained: Floats  # in each history, the mean result given its inputs, as far as a regression can tell
    shared: float  # the share of the remaining variance that is also due to the inputs


def _standardised(values: Floats) -> Floats:
    centred: Floats = values - values.mean()
    largest = float(np.abs(centred).max())
    if largest <= 1e-12 * float(np.abs(values).max()):
        return np.zeros(len(values))
    centred /= largest  # so that the squares cannot overflow
    centred /= math.sqrt(centred @ centred / len(values))
    return centred


def _curves(draws: Floats) -> list[Floats]:
    """Return the input itself, as a price acts in proportion, and three bounded curves for one that does not."""
    level = _standardised(np.log(draws) if draws.min() > 0 else draws)
    bounded = level / np.sqrt(9 + level * level)
    return [draws, bounded, bounded * bounded, bounded * bounded * bounded]


def _uncorrelated(curves: list[Floats]) -> list[Floats]:
    """Return the curves made uncorrelated by Gram and Schmidt's method, without any that adds nothing."""
    kept: list[Floats] = []
    for curve in map(_standardised, curves):
        for earlier in kept:
            curve -= earlier * (earlier @ curve / len(curve))
        if (variance := curve @ curve / len(curve)) > 1e-8:
            kept.append(curve / math.sqrt(variance))
    return kept


class InputRegression:
    """`drawn` has each uncertain input in each history. The parameters of one value are named `value.parameter`."""

    def __init__(self, drawn: Mapping[str, Floats], histories: int) -> None:
        terms: list[Floats] = []
        # The parameters of one fitted life are drawn together, and must not each be credited with the same effect.
        for _, names in groupby(sorted(drawn), lambda name: name.rsplit(".", 1)[0]):
            terms += _uncorrelated([curve for name in names for curve in _curves(drawn[name][:histories])])
        self._terms = np.array(terms).reshape(-1, histories)
        self._squares = self._terms**2

    def split(self, values: Floats, second_asset: Floats | None = None) -> VarianceSplit:
        """Return the part of these values that the inputs explain.

        `second_asset` has the same inputs and other random events, in every other history. It shows what was missed.
        """
        explained = self._regression(values)
        rest, count = values - explained, len(values)
        if (variance := float(rest @ rest) / count) <= 1e-22 * float(values @ values) / count:
            return VarianceSplit(values, 0.0)
        rest /= math.sqrt(variance)
        # Effects too faint to be picked out one by one can still be measured together, as each one's noise is known.
        noise = self._squares @ rest**2 / count**2
        shared = float(np.sum((self._terms @ rest / count) ** 2 - noise))
        if shared < _STANDARD_ERRORS * math.sqrt(2 * noise @ noise):
            shared = 0.0
        if second_asset is not None:
            # This covariance misses nothing, but its noise would swamp a large programme's luck if always believed.
            one, other = rest[::2], (second_asset - explained[::2]) / math.sqrt(variance)
            products = one * other / max(float(one @ one + other @ other) / (2 * len(one)), 1e-100)
            margin = _STANDARD_ERRORS * float(products.std()) / math.sqrt(len(one)) if count >= _FEW_HISTORIES else 0
            if products.mean() > shared + margin:
                shared = float(products.mean())
        return VarianceSplit(explained, min(shared, 1.0))

    def _regression(self, values: Floats) -> Floats:
        """Return a least-squares fit on the terms that stand clear of the noise, and on products of the strongest."""
        count, centred = len(values), values - values.mean()
        chosen, rest, most = self._terms[:0], centred, min(_MOST_TERMS, count // 10)
        products, bar = self._terms[:0], 2 * math.log(len(self._terms) + 1) + 6
        for _ in range(_ROUNDS):
            squared = rest * rest
            if squared.sum() <= 1e-22 * (values @ values):
                break
            scores = np.concatenate(
                [
                    (terms @ rest) ** 2 / np.maximum(squares @ squared, 1e-300)
                    for terms, squares in ((self._terms, self._squares), (products, products**2))
                ]
            )
            best = [at for at in np.argsort(-scores, kind="stable")[: most - len(chosen)] if scores[at] > bar]
            if not best:
                break
            plain = len(self._terms)
            chosen = np.vstack([chosen, *(self._terms[at] if at < plain else products[at - plain] for at in best)])
            rest = centred - np.linalg.lstsq(chosen @ chosen.T, chosen @ centred, rcond=1e-10)[0] @ chosen
            pairs = combinations(chosen[:_MOST_PAIRED], 2)
            products = np.array([_standardised(first * second) for first, second in pairs]).reshape(-1, count)
        explained: Floats = values.mean() + (centred - rest)
        return explained
