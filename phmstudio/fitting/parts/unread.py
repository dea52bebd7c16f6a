"""Columns and rows of a parts list that were not used, though they could change the answer."""

import re
from collections.abc import Sequence

from phmstudio.files.tables.cells import either, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import CURRENCY_SIGN, is_missing
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import rows_text
from phmstudio.fitting.leftovers import OTHER_COLUMNS, could_be_counts, numbers_in, says, unexplained
from phmstudio.fitting.parts.columns import INSPECTION_WORDS, INTERVALS, LIMIT_WORDS, PART_MEANINGS, REQUIRED_WORDS
from phmstudio.fitting.parts.modes import Part

NO_LIFE = Query("no_life", "Parts with no MTBF", {"leave-out": "Leave them out, as if they never failed"})
_DUTY = (
    r"duty|utili[sz]ation|usage (factor|ratio|rate|%)|(op|operating|run|running|on) ?(time )?(ratio|factor|fraction|%)"
)
_REDUNDANT = rf"redundan\w+|standby|k (of|out of) n|^{REQUIRED_WORDS}$"
_TRAINS = r"trains?|(capacity|output|production|throughput) (share|%|fraction|loss|lost)|(share|%) of (capacity|output)"
_TASKS = (
    ("limit", LIMIT_WORDS, "an age at which parts must be replaced"),
    ("inspection", INSPECTION_WORDS, "the interval between inspections"),
)
_IN_WORDS = r"daily|weekly|monthly|quarterly|annual(ly)?|yearly"
_KNOWN = "|".join(
    [
        *(pattern for meaning in PART_MEANINGS for pattern in meaning.patterns),
        f"{_DUTY}|{_REDUNDANT}",
        f"{LIMIT_WORDS}|time|rate|interval|life|hours|days|spares?|stock|min|max|moq|total|value|failures?|failed|removals?|removed|orders?|ordered|reorder|pack",
    ]
)
_UNIT = re.compile(rf"[(\[].+[)\]]|{CURRENCY_SIGN}")


def _headed(columns: Columns, pattern: str) -> dict[str, list[float]]:
    """The numbers in each unused column with such a heading."""
    found = (at for at in columns.unused if says(pattern, words_of(columns.table.headings[at])))
    return {columns.table.headings[at]: numbers_in(columns, at, among_words=True) for at in found}


def require_no_unread_columns(columns: Columns) -> None:
    duties = [name for name, numbers in _headed(columns, _DUTY).items() if {*numbers} - {1} and {*numbers} - {100}]
    if duties and columns.is_open("duty"):
        raise question(
            "duty_column",
            f"{either(duties)} may be the share of the asset's hours in which a part runs; choose it if the MTBF is in "
            "the part's own running hours, or none if the MTBF allows for it already",
        )
    for key, words, meaning in _TASKS:
        found = [name for name, numbers in _headed(columns, words).items() if numbers]
        free = [one for one in INTERVALS[key] if columns.is_open(one)]
        if not found or not free or (columns.is_chosen(key) and key not in columns.of):
            continue
        if "price" in columns.of:
            raise question(f"{free[0]}_column", f"{either(found)} may be {meaning}; choose it if so, or else none")
        columns.table.notes.append(
            f"{either(found)} is not used, unless you choose it as the {columns.label(free[0])}."
        )
    unknown = {columns.table.headings[at]: numbers_in(columns, at) for at in unexplained(columns, _KNOWN)}
    measures = [name for name, numbers in unknown.items() if numbers and _UNIT.search(name)]
    counts = [name for name, numbers in unknown.items() if could_be_counts(numbers) and name not in measures]
    if counts and columns.is_open("quantity"):
        raise question("quantity_column", f"{either(counts)} may be the quantity; choose it, or else none")
    doubts = []
    if measures and any(map(columns.is_open, ("price", "repair", "lead"))):
        doubts.append(f"{either(measures)} may be a price, a time or a rate, to be chosen as that column")
    if spare := _redundancies(columns):
        doubts.append(
            f"{either(spare)} may show redundant units, to be chosen as the number required or entered afterwards"
        )
    if trains := list(_headed(columns, f"^({_TRAINS})( %)?$")):
        doubts.append(
            f"{either(trains)} may show that the asset runs on at part output, which is not modelled: each failure "
            "will stop the whole asset, so a part's downtime cost should be only that of the output that it loses"
        )
    if worded := _worded_intervals(columns):
        doubts.append(f'{either(worded)} may hold intervals, which are read only as numbers, such as "12 months"')
    if doubts:
        columns.answer(OTHER_COLUMNS, f"{'; and '.join(doubts)}; say whether to go on")


def _worded_intervals(columns: Columns) -> list[str]:
    """Return the headings of unused limits and inspections whose cells say "annual", or "3000 h or 5 years"."""
    table = columns.table
    return [
        table.headings[at]
        for at in columns.unused
        for key, words, _ in _TASKS
        if says(words, words_of(table.headings[at])) and not columns.is_chosen(key)
        if not numbers_in(columns, at, among_words=True)
        and any(says(f"{_IN_WORDS}|[0-9].*", cell.lower()) for cell in table.texts(at))
    ]


def _redundancies(columns: Columns) -> list[str]:
    table, quantities = columns.table, columns.texts("quantity")
    return [
        table.headings[at]
        for at in columns.unused
        if says(_REDUNDANT, words_of(table.headings[at]))
        and any(
            quantity not in ("", "1") and not is_missing(cell) and cell.lower() not in (quantity, "no", "n")
            for cell, quantity in zip(table.texts(at), quantities, strict=True)
        )
    ]


def require_lives(columns: Columns, lifeless: Sequence[Part]) -> None:
    """A row with a price is a part that money is spent on. One without may be a heading, or a bare inventory."""
    if priced := [
        part for part in lifeless if part.numbers.get("price") and not any(row.states_life for row in part.rows)
    ]:
        rows = rows_text([part.row for part in priced])
        cause = f'there is a price but no MTBF in {rows} ("{priced[0].name}")'
        columns.answer(NO_LIFE, f"{cause}; fill it in, give a default MTBF, or say what to do")
