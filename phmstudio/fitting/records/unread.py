"""Columns of records that were not used, though they could be a count, an age, or what was replaced."""

from collections.abc import Sequence

from phmstudio.files.tables.cells import either, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.fitting.leftovers import (
    CLERICAL,
    MAKE,
    OTHER_COLUMNS,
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
_LIKE_A_COUNT = "^(no|nr|#|weights?|wt|total)$|(group|lot|batch|fleet) size|units"
_UNFAILED_SHEET = "^(suspensions?|suspended|censored|survivors|unfailed|still running)( units| data)?$"
_OF_AN_EVENT = rf"{CLERICAL}|{MAKE}|{_MEASURES}|\w*status|\w*code|fail\w*|faults?|problem|symptom|breakdown|severity"


def _rows_are_single(columns: Columns) -> bool:
    return any(says("serial|s per n|sn|vin", words_of(heading)) for heading in columns.table.headings)


def _may_count(words: str, numbers: Sequence[float], is_unknown: bool) -> bool:
    if not is_unknown and (are_labels(numbers) or (says("weights?|wt", words) and 1 not in numbers)):
        return False
    return could_be_counts(numbers)


def require_no_unread_number(columns: Columns, layout: str) -> None:
    """Every candidate is named at once, as "none" dismisses them all."""
    are_counted = (layout == "side by side" and "time" in columns.of) or layout.endswith(("history", "nevada"))
    may_count = columns.is_open("count") and not (are_counted or _rows_are_single(columns))
    may_age = columns.is_open("time") and layout == "dates"
    counts, ages = [], []
    unknown = unexplained(columns, _MEASURES)
    for at in columns.unused if may_count or may_age else ():
        heading = columns.table.headings[at]
        numbers = numbers_in(columns, at) if at in unknown or says(_LIKE_A_COUNT, words_of(heading)) else []
        if numbers and not holds_dates(words_of(heading), columns.table.texts(at)[:100]):
            counts += [heading] * (may_count and _may_count(words_of(heading), numbers, at in unknown))
            ages += [heading] * (may_age and at in unknown and len(set(numbers)) > 2 and not are_labels(numbers))
    if ages:
        raise question("time_column", f"{either(ages)} may be the age; choose it, or else none to use the dates")
    if counts:
        message = f"{either(counts)} may say how many units each row stands for; choose it, or else none"
        raise question("count_column", message)


def require_no_unread_sheet(columns: Columns) -> None:
    sheets = columns.table.sheets
    apart = [name for name in sheets if says(_UNFAILED_SHEET, words_of(name))]
    if apart and len(sheets) > 1 and not columns.choices.sheet:
        raise question(
            "sheet",
            f'"{apart[0]}" may hold the units that did not fail, and only one sheet is read; put them in one table '
            f"with the failures and a column for the status, or else choose one of {quoted(sheets)}",
        )


def require_own_counts(columns: Columns) -> None:
    for key in ("failures", "suspensions", "count"):
        is_counted = key in columns.of and "time" in columns.of and not columns.is_chosen(key)
        if is_counted and says("cum|cumul\\w*|running total|to date|so far", words_of(columns.heading(key))):
            message = f'"{columns.heading(key)}" seems to be a running total; give each row\'s own count in its place'
            raise question(f"{key}_column", f"{message}, or choose it if it is that already")


def require_no_numbers_at_risk(columns: Columns) -> None:
    """They count a unit in every row that it reaches, so they are neither a count nor the suspensions."""
    if columns.is_open("suspensions"):
        for heading in (columns.table.headings[at] for at in columns.unused):
            if says("at risk", words_of(heading)):
                raise question(
                    "suspensions_column",
                    f'"{heading}" may include units that did not fail; put a column of suspensions in its place, with '
                    "each row's number less its failures and less the next row's number",
                )


def require_even_use(columns: Columns) -> None:
    for at in columns.unused:
        heading = columns.table.headings[at]
        is_use = says(r"(h|hrs?|hours) (per|a) (day|week|month|year)|duty|utili[sz]ation", words_of(heading))
        if is_use and len(set(numbers_in(columns, at))) > 1:
            cause = f'"{heading}" differs between units, but ages from dates count every day alike'
            columns.answer(OTHER_COLUMNS, f"{cause}; add a column of operating hours, or say whether to go on")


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
