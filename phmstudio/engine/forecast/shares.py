"""Shares a result's variance among independent inputs, by regression on those that stand clear of the noise."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats

_ROUNDS, _MOST_PAIRED, _MOST_TERMS, _HISTORIES_FOR_A_TERM = 12, 6, 300, 5
_BAR_ONCE_IN = 6.0  # for a further curve of an input that is already known to matter


class Variances(NamedTuple):
    inputs: dict[str, float]  # of those that could be told from the noise
    faint: float  # of the other inputs together, if that could be
    rest: float


class _Term(NamedTuple):
    owners: tuple[str, ...]
    values: Floats  # with a mean of 0 and a variance of 1


def _curves(draws: Sequence[Floats]) -> list[Floats]:
    """Each draw itself, as a price acts in proportion, and bounded curves for one that does not. None correlate."""
    levels = [(one.argsort().argsort() + 0.5) / len(one) if len(np.unique(one)) > 20 else _steps(one) for one in draws]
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


def _steps(draws: Floats) -> Floats:
    values, position = np.unique(draws, return_inverse=True)
    return (position + 0.5) / len(values)


def _fit(terms: Sequence[_Term], centred: Floats) -> tuple[Floats, Floats, Floats]:
    """The coefficients, the variance of each, and the residuals."""
    table = np.array([term.values for term in terms]).reshape(-1, len(centred))
    solver = np.linalg.pinv(table @ table.T, rcond=1e-10, hermitian=True) @ table if terms else table
    coefficients = solver @ centred
    rest = centred - coefficients @ table
    return coefficients, solver**2 @ rest**2 * (len(rest) / max(len(rest) - len(terms) - 1, 1)), rest


def _effects(terms: Sequence[_Term], coefficients: Floats) -> dict[tuple[str, ...], Floats]:
    effects: dict[tuple[str, ...], Floats] = {}
    for term, coefficient in zip(terms, coefficients, strict=True):
        effects[term.owners] = effects.get(term.owners, 0.0) + coefficient * term.values
    return effects


def _pairs(effects: Mapping[tuple[str, ...], Floats]) -> list[_Term]:
    strongest = sorted((key for key in effects if len(key) == 1), key=lambda key: -effects[key].var())[:_MOST_PAIRED]
    products = {tuple(sorted(one + other)): effects[one] * effects[other] for one, other in combinations(strongest, 2)}
    return [
        _Term(key, (product - product.mean()) / product.std())
        for key, product in products.items()
        if key not in effects and product.std() > 0
    ]


def variances(values: Floats, draws: Mapping[str, Sequence[Floats]]) -> Variances:
    """In units of the variance of `values`. What two inputs do only together is split equally between them."""
    count, centred = len(values), (values - values.mean()) / values.std()
    waiting = [_Term((name,), curve) for name, columns in draws.items() for curve in _curves(columns)]
    # By Bonferroni's rule, an input that does nothing is named in well under one ranking in a hundred.
    bar, room = 2 * math.log(len(waiting) + 1) + 7, min(_MOST_TERMS, count // _HISTORIES_FOR_A_TERM)
    chosen: list[_Term] = []
    coefficients, noise, rest = _fit(chosen, centred)
    for _ in range(_ROUNDS):
        if rest.var() < 1e-12:
            break
        effects, squares = _effects(chosen, coefficients), rest**2
        offered = waiting + _pairs(effects)
        # Each score allows for luck that is wider where the inputs are worse.
        scores = [(term.values @ rest) ** 2 / max(float(term.values**2 @ squares), 1e-300) for term in offered]
        clear = [
            at for at, term in enumerate(offered) if scores[at] > (_BAR_ONCE_IN if term.owners in effects else bar)
        ]
        if not (best := sorted(clear, key=lambda at: -scores[at])[: room - len(chosen)]):
            break
        chosen += [offered[at] for at in best]
        waiting = [term for at, term in enumerate(waiting) if at not in best]
        coefficients, noise, rest = _fit(chosen, centred)
    # An input may have got in only by a chance likeness to one that matters.
    real = {
        term.owners
        for term, size, error in zip(chosen, coefficients**2, noise, strict=True)
        if size > max(bar * error, 1e-10)
    }
    chosen = [term for term in chosen if term.owners in real]
    coefficients, noise, rest = _fit(chosen, centred)
    found: dict[str, float] = {}
    for term, size in zip(chosen, np.maximum(coefficients**2 - noise, 0), strict=True):
        for name in term.owners:
            found[name] = found.get(name, 0.0) + float(size) / len(term.owners)
    left = float(rest @ rest) / max(count - len(chosen) - 1, 1) * count / max(count - 1, 1)
    firsts = {term.owners: term.values for term in reversed(waiting) if term.owners[0] not in found}
    faint = _faint(list(firsts.values()), rest) * left
    return Variances(found, faint, left - faint)


def _faint(terms: list[Floats], rest: Floats) -> float:
    """Effects too small to be picked out one by one can be measured together, as each one's noise is known."""
    if not terms or rest.var() < 1e-12:
        return 0.0
    table, scaled = np.array(terms), rest / rest.std() / len(rest)
    noise = table**2 @ scaled**2
    share = float(np.sum((table @ scaled) ** 2 - noise))
    return min(share, 1.0) if share > 3 * math.sqrt(2 * noise @ noise) else 0.0
