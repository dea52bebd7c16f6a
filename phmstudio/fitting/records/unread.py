"""Columns of records that were not used, though they could be a count, an age, or what was replaced."""

from collections.abc import Sequence

from phmstudio.files.tables.cells import either, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.fitting.leftovers import (
    CLERICAL,
    MAKE,
    are_labels,
    could_be_counts,
    numbers_in,
    quoted,
    says,
    unexplained,
)
from phmstudio.fitting.records.dates import holds_dates
from phmstudio.fitting.records.meanings import AGE_WORDS, LIFE_MEANINGS, NO_AGE
from phmstudio.fitting.records.statuses import REASON

_MEASURES = "|".join(
    [
        *(pattern for meaning in LIFE_MEANINGS for pattern in meaning.patterns),
        rf"{AGE_WORDS}|{NO_AGE}|\w*meter|odo|readings?|smu|smr|hobbs|dur",
        "stops|repairs|overhauls|inspections|visits|flights|trips|operations",
    ]
)
_OF_AN_EVENT = rf"{CLERICAL}|{MAKE}|{_MEASURES}|\w*status|\w*code|fail\w*|faults?|problem|symptom|breakdown|severity"


def _rows_are_single(columns: Columns) -> bool:
    return any(says("serial|s per n|sn|vin", words_of(heading)) for heading in columns.table.headings)


def require_no_unread_number(columns: Columns, layout: str) -> None:
    """Every candidate is named at once, as "none" dismisses them all."""
    are_counted = (layout == "side by side" and "time" in columns.of) or layout.endswith(("history", "nevada"))
    may_count = columns.is_open("count") and not (are_counted or _rows_are_single(columns))
    may_age = columns.is_open("time") and layout == "dates"
    counts, ages = [], []
    for at in unexplained(columns, _MEASURES) if may_count or may_age else ():
        heading, numbers = columns.table.headings[at], numbers_in(columns, at)
        if numbers and not holds_dates(words_of(heading), columns.table.texts(at)[:100]):
            counts += [heading] * (may_count and could_be_counts(numbers))
            ages += [heading] * (may_age and len(set(numbers)) > 2 and not are_labels(numbers))
    if ages:
        raise question("time_column", f"{either(ages)} may be the age; choose it, or else none to use the dates")
    if counts:
        message = f"{either(counts)} may say how many units each row stands for; choose it, or else none"
        raise question("count_column", message)


def require_one_socket(columns: Columns, sockets: Sequence[tuple[str, ...]]) -> None:
    """Events on different parts of one asset would cut each other's lives short."""
    table, key, doubtful = columns.table, "position" if "part" in columns.of else "part", []
    for at in columns.unused if columns.is_open(key) else ():
        words = words_of(table.headings[at])
        is_text = says("description", words)
        if (is_text and key == "position") or says(_OF_AN_EVENT, words) or REASON.search(words):
            continue
        cells = table.texts(at)
        pairs = {(socket, cell.casefold()) for socket, cell in zip(sockets, cells, strict=True) if cell}
        repeats = len(set(cells)) <= len(cells) / 2
        if len(pairs) > len(dict(pairs)) and (is_text or repeats) and not holds_dates(words, cells[:100]):
            doubtful.append(f'"{table.headings[at]}" ({quoted(sorted(set(cells) - {""}))})')
    if doubtful:
        what = "where the part was fitted" if key == "position" else "what was replaced"
        raise question(
            f"{key}_column",
            f"events on one asset differ in {' and in '.join(doubtful)}; choose the column that names {what}, "
            f"or none if they all renew the same {key}",
        )
