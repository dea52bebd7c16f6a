"""Columns that split the rows into kinds of unit, such as two makes, which one fit would pool."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.special import scipy_special
from phmstudio.files.tables.cells import label_key
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.fitting.leftovers import CLERICAL, MAKE, quoted, says
from phmstudio.fitting.records.meanings import AGE_WORDS, NO_AGE
from phmstudio.fitting.records.statuses import REASON
from phmstudio.fitting.records.stays import Stay

KINDS = Query("kinds", "Kinds of unit", {"apart": "Fit each kind on its own", "pool": "Pool them in one fit"})
NOT_STATED = "(not stated)"
# These follow from the age or from how it ended, so lives are bound to differ by them.
_NO_KIND = (
    rf"{CLERICAL}|{NO_AGE}|{AGE_WORDS}|on$|\w*status|\w*state|fail\w*|faults?|defects?|problem\w*|symptoms?|damage"
    r"|results?|outcome|condition|severity|scheduled|sched|unsched|censor\w*|entry|entered|at risk|cum|cumulative"
)
_OF_A_PART = (
    r"grade|material|alloy|(equipment|asset|item|part|product) (class|category|family|type)"
    r"|bauteil|komponente|teil|pièce|composant|pieza|componente|onderdeel"
)
_MOST_KINDS = 30
_BY_CHANCE = 0.005
_SHAPES = np.geomspace(0.2, 20, 40)


def names_in(columns: Columns, column: int, positions: Sequence[int]) -> tuple[str, ...]:
    """Each name as it is first spelt."""
    texts, spelling = columns.table.texts(column), dict[str, str]()
    spelt = {text: spelling.setdefault(label_key(text), text or NOT_STATED) for text in dict.fromkeys(texts)}
    return tuple(spelt[texts[at]] for at in positions)


def _numbered(names: Sequence[object]) -> list[int]:
    numbers: dict[object, int] = {}
    return [numbers.setdefault(name, len(numbers)) for name in names]


def _at_best_rate(failures: ArrayLike, exposures: ArrayLike) -> Floats:
    """The part of the log-likelihood that depends on the scale, at its peak."""
    rates = np.divide(failures, np.maximum(exposures, 1e-280))
    return np.asarray(np.multiply(failures, np.log(np.maximum(rates, 1e-300))))


def chance_if_alike(stays: Sequence[Stay], parts: Sequence[str], kinds: Sequence[str]) -> float:
    """A likelihood-ratio test of one Weibull for each part, against a scale of its own for each kind of that part."""
    lower, upper, count, entry = np.array([stay[1:5] for stay in stays], float).T
    part, kind = np.array(_numbered(parts)), np.array(_numbered(list(zip(parts, kinds, strict=True))))
    failed, ages = count * np.isfinite(upper), np.where(np.isfinite(upper), (lower + upper) / 2, lower)
    ages, entry = ages / ages.max(), entry / ages.max()
    failures, logs = np.bincount(part, failed), np.bincount(part, failed * np.log(np.maximum(ages, 1e-300)))
    part_of, of_kinds = part[np.unique(kind, return_index=True)[1]], np.bincount(kind, failed)
    best = np.full((2, len(failures)), -np.inf)
    for shape in _SHAPES:
        exposures = np.bincount(kind, count * (ages**shape - (entry**shape if entry.any() else 0)))
        alike = _at_best_rate(failures, np.bincount(part_of, exposures))
        unlike = np.bincount(part_of, _at_best_rate(of_kinds, exposures))
        best = np.maximum(best, np.array([alike, unlike]) + failures * np.log(shape) + shape * logs)
    # With few failures to each kind the ratio runs high, much as a variance runs low.
    scales = np.bincount(part_of, of_kinds > 0)
    ratio = 2 * (best[1] - best[0]) * np.maximum(failures - scales, 0) / np.maximum(failures, 1)
    return float(scipy_special().chdtrc(kind.max() - part.max(), max(ratio.sum(), 0)))


def _lives_differ(stays: Sequence[Stay], parts: Sequence[str], kinds: Sequence[str]) -> bool:
    outcomes = {(kind, stay.upper == np.inf) for kind, stay in zip(kinds, stays, strict=True)}
    failed, unfailed = ({kind for kind, runs in outcomes if runs == wanted} for wanted in (False, True))
    # A column that is filled in only at a failure, or that tells the failures from the rest, is no kind of unit.
    if unfailed and (not failed & unfailed or unfailed == {NOT_STATED}):
        return False
    few = len(failed | unfailed) <= min(_MOST_KINDS, sum(stay.units for stay in stays) / 2)
    return few and bool(failed) and chance_if_alike(stays, parts, kinds) < _BY_CHANCE


def _split(parts: Sequence[str], kinds: Sequence[str]) -> set[str]:
    first: dict[str, str] = {}
    return {part for part, kind in set(zip(parts, kinds, strict=True)) if first.setdefault(part, kind) != kind}


def parts_by_kind(columns: Columns, stays: Sequence[Stay], wanted: str) -> tuple[str, ...]:
    """The kind of part of each stay; empty if the table has only one. `wanted` is the one to be fitted, if known."""
    table, has_parts = columns.table, "part" in columns.of
    parts = names_in(columns, columns.of["part"], [one.position for one in stays]) if has_parts else ("",) * len(stays)
    fitted = [stay.position if stay.began is None else stay.began for stay in stays]
    found: dict[int, tuple[str, ...]] = {}
    causes, names = [], parts
    for at in columns.unused if has_parts or not columns.is_chosen("part") else ():
        words = words_of(table.headings[at])
        is_make = says(f"{MAKE}|{_OF_A_PART}", words) and not says(f"{CLERICAL}|year|month|week|on$", words)
        if REASON.search(words) or not (is_make or not says(_NO_KIND, words)):
            continue
        if not is_make and len({row[at] for row in table.rows}) > 2 * _MOST_KINDS:
            continue
        kinds = names_in(columns, at, fitted)
        if (split := _split(names, kinds)) and (is_make or _lives_differ(stays, names, kinds)):
            found[at] = kinds
            causes.append(
                f'"{table.headings[at]}" ({quoted(sorted(set(kinds)))}{", whose lives differ" * (not is_make)})'
            )
            names = tuple(
                f"{name}, {kind}".removeprefix(", ") if name in split else name
                for name, kind in zip(names, kinds, strict=True)
            )
    is_unsplit = bool(wanted) and has_parts and label_key(wanted) in map(label_key, {*names} & {*parts})
    message = f"the units are of several kinds by {' and by '.join(causes)}; say how to fit them"
    if not found or is_unsplit or columns.answer(KINDS, message) == "pool":
        return parts * has_parts
    columns.also_used.update(found)
    table.notes.append(f"Kinds of part were told apart by {quoted([table.headings[at] for at in found])}.")
    if any(stay.began is not None for stay in stays):
        table.notes.append("Each row's kind was taken to be that of the unit that it fitted.")
    return names
