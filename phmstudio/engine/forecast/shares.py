"""This module shares a result's variance among independent inputs, by stepwise regression."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats

_ROUNDS, _MOST_PAIRED, _MOST_TERMS, _HISTORIES_FOR_A_TERM = 12, 6, 300, 5
_THRESHOLD_ONCE_CHOSEN = 6.0  # for a further curve of an input that is already known to matter


class VarianceShares(NamedTuple):
    """These shares divide a variance among the inputs and a residual that no input explains."""

    inputs: dict[str, float]  # for each input that can be told from the noise
    other_inputs: float  # for the rest together, or 0 if even that cannot
    residual: float


class _Term(NamedTuple):
    """A term of the regression is a curve of one input, or the interaction of two."""

    inputs: tuple[str, ...]
    values: Floats  # with a mean of 0 and a variance of 1


def _curves(draws: Sequence[Floats]) -> list[Floats]:
    """Return uncorrelated curves of one input: each draw itself, as for a price, then polynomials of its rank."""
    levels = [
        (one.argsort().argsort() + 0.5) / len(one) if len(np.unique(one)) > 20 else _discrete_levels(one)
        for one in draws
    ]
    levels = [level - 0.5 for level in levels]
    crossed = [one * other for one, other in combinations(levels, 2)]
    kept: list[Floats] = []
    for raw in [*draws, *(level**power for power in (1, 2, 3, 4) for level in levels), *crossed]:
        curve = raw / max(float(np.abs(raw).max()), 1e-300)
        curve -= curve.mean()
        if (spread := float(curve.std())) < 1e-10:
            continue
        curve /= spread
        for earlier in kept:
            curve -= earlier * (earlier @ curve / len(curve))
        if (left := float(curve.std())) > 1e-4:
            kept.append(curve / left)
    return kept


def _discrete_levels(draws: Floats) -> Floats:
    values, position = np.unique(draws, return_inverse=True)
    return (position + 0.5) / len(values)


def _fit(terms: Sequence[_Term], centred: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the least-squares coefficients, the variance of each, and the residuals."""
    table = np.array([term.values for term in terms]).reshape(-1, len(centred))
    solver = np.linalg.pinv(table @ table.T, rcond=1e-10, hermitian=True) @ table if terms else table
    coefficients = solver @ centred
    residual = centred - coefficients @ table
    return coefficients, solver**2 @ residual**2 * (len(residual) / max(len(residual) - len(terms) - 1, 1)), residual


def _effects(terms: Sequence[_Term], coefficients: Floats) -> dict[tuple[str, ...], Floats]:
    effects: dict[tuple[str, ...], Floats] = {}
    for term, coefficient in zip(terms, coefficients, strict=True):
        effects[term.inputs] = effects.get(term.inputs, 0.0) + coefficient * term.values
    return effects


def _interactions(effects: Mapping[tuple[str, ...], Floats]) -> list[_Term]:
    """Return a term for each new pair of the strongest inputs."""
    strongest = sorted((key for key in effects if len(key) == 1), key=lambda key: -effects[key].var())[:_MOST_PAIRED]
    products = {tuple(sorted(one + other)): effects[one] * effects[other] for one, other in combinations(strongest, 2)}
    return [
        _Term(key, (product - product.mean()) / product.std())
        for key, product in products.items()
        if key not in effects and product.std() > 0
    ]


def split_variance(values: Floats, draws: Mapping[str, Sequence[Floats]]) -> VarianceShares:
    """Return each input's share of the variance of `values`. Two inputs share their interaction equally."""
    count, centred = len(values), (values - values.mean()) / values.std()
    candidates = [_Term((name,), curve) for name, columns in draws.items() for curve in _curves(columns)]
    # By Bonferroni's rule, an input that does nothing is named in well under one ranking in a hundred.
    threshold, most_terms = 2 * math.log(len(candidates) + 1) + 7, min(_MOST_TERMS, count // _HISTORIES_FOR_A_TERM)
    chosen: list[_Term] = []
    coefficients, noise, residual = _fit(chosen, centred)
    for _ in range(_ROUNDS):
        if residual.var() < 1e-12:
            break
        effects, squares = _effects(chosen, coefficients), residual**2
        offered = candidates + _interactions(effects)
        # Each score allows for scatter that is wider where the inputs are worse.
        scores = [(term.values @ residual) ** 2 / max(float(term.values**2 @ squares), 1e-300) for term in offered]
        clear = [
            at
            for at, term in enumerate(offered)
            if scores[at] > (_THRESHOLD_ONCE_CHOSEN if term.inputs in effects else threshold)
        ]
        if not (best := sorted(clear, key=lambda at: -scores[at])[: most_terms - len(chosen)]):
            break
        chosen += [offered[at] for at in best]
        candidates = [term for at, term in enumerate(candidates) if at not in best]
        coefficients, noise, residual = _fit(chosen, centred)
    # An input may have got in only by a chance likeness to one that matters.
    significant = {
        term.inputs
        for term, size, error in zip(chosen, coefficients**2, noise, strict=True)
        if size > max(threshold * error, 1e-10)
    }
    chosen = [term for term in chosen if term.inputs in significant]
    coefficients, noise, residual = _fit(chosen, centred)
    found: dict[str, float] = {}
    for term, size in zip(chosen, np.maximum(coefficients**2 - noise, 0), strict=True):
        for name in term.inputs:
            found[name] = found.get(name, 0.0) + float(size) / len(term.inputs)
    left = float(residual @ residual) / max(count - len(chosen) - 1, 1) * count / max(count - 1, 1)
    firsts = {term.inputs: term.values for term in reversed(candidates) if term.inputs[0] not in found}
    other_inputs = _share_of_weak_terms(list(firsts.values()), residual) * left
    return VarianceShares(found, other_inputs, left - other_inputs)


def _share_of_weak_terms(terms: list[Floats], residual: Floats) -> float:
    """Return the residual's share that is due to effects too small to pick out singly. Each one's noise is known."""
    if not terms or residual.var() < 1e-12:
        return 0.0
    table, scaled = np.array(terms), residual / residual.std() / len(residual)
    noise = table**2 @ scaled**2
    share = float(np.sum((table @ scaled) ** 2 - noise))
    return min(share, 1.0) if share > 3 * math.sqrt(2 * noise @ noise) else 0.0
