"""The columns to read and their layout, once nothing about them is in doubt."""

import re
from dataclasses import replace

from phmstudio.files.tables.cells import column_letter, question
from phmstudio.files.tables.meanings import NONE, Columns
from phmstudio.fitting.leftovers import OTHER_COLUMNS
from phmstudio.fitting.records.cancelled import CANCELLED_ROWS, without_cancelled
from phmstudio.fitting.records.dates import DATE_ORDER
from phmstudio.fitting.records.guessing import READINGS_ARE, START_AND_END, Guess
from phmstudio.fitting.records.kinds import KINDS
from phmstudio.fitting.records.meanings import LIFE_MEANINGS
from phmstudio.fitting.records.nevada import RETURNS_ARE, RETURNS_BY
from phmstudio.fitting.records.repeats import REPEATED_ROWS, without_repeats
from phmstudio.fitting.records.stays import Options
from phmstudio.fitting.records.totals import TOTAL_ROWS, without_totals
from phmstudio.fitting.records.unread import (
    require_even_use,
    require_no_numbers_at_risk,
    require_no_unread_number,
    require_no_unread_sheet,
    require_own_counts,
)

LIFE_QUERIES = (
    *(DATE_ORDER, START_AND_END, READINGS_ARE, RETURNS_BY, RETURNS_ARE),
    *(TOTAL_ROWS, REPEATED_ROWS, CANCELLED_ROWS, KINDS, OTHER_COLUMNS),
)


def _require_an_age(columns: Columns, guess: Guess) -> None:
    table, numeric = columns.table, [at for at in columns.unused if at in guess.numbers]
    if "time" not in columns.of and not columns.is_chosen("time"):
        if "upper" in columns.of and not columns.is_chosen("upper") and not numeric:
            columns.of["time"] = columns.of.pop("upper")
        elif len(numeric) == 1:
            # A bare list of numbers was handed over as ages. Under a heading, the heading or the cells must say so.
            is_bare = not table.heading_row and len(columns.unused) == 1
            if (
                is_bare
                or table.written_beside(numeric[0], "unit")
                or re.fullmatch("failures|data|values?", guess.words[numeric[0]])
            ):
                columns.of["time"] = numeric[0]
            else:
                raise question(
                    "time_column",
                    f'nothing says that "{table.headings[numeric[0]]}" is an age; say which column holds the age',
                )
    columns.require("time")
    at = columns.of["time"]
    if (
        "time" not in guess.of
        and "year" in guess.words[at].split()
        and all(re.fullmatch(r"(19|20)\d\d", one) for one in guess.cells[at])
    ):
        raise question(
            "time_column", f'"{table.headings[at]}" looks like calendar years; say which column holds the age'
        )


def settled(columns: Columns, options: Options) -> tuple[Columns, str]:
    """The columns to read, without any totals, and the layout's name. `columns` comes to show the same meanings."""
    require_no_unread_sheet(columns)
    guess = Guess(columns, without_cancelled(columns, without_totals(columns)), options)
    try:
        layout = guess.layout()
        if layout in ("ages", "meters", "dates"):
            guess.table = without_repeats(columns, guess.table)
    finally:
        said = dict.fromkeys(guess.absent, NONE) | {key: f"column {column_letter(at)}" for key, at in guess.of.items()}
        found = Columns(guess.table, LIFE_MEANINGS, replace(columns.choices, columns=said))
        columns.of, found.asked, found.also_used = found.of, columns.asked, columns.also_used
    if layout == "side by side":
        require_no_numbers_at_risk(found)
    found.require_no_doubts()
    found.choices = columns.choices  # what was only guessed must not pass for the user's word
    numbered = len(guess.table.rows) > 2 and "count" in found.of and not found.is_chosen("count")
    if numbered and all(text == str(number) for number, text in enumerate(found.texts("count"), 1)):
        raise question(
            "count_column", f'"{found.heading("count")}" may only number the rows; say which is the count, or none'
        )
    if layout == "ages":
        _require_an_age(found, guess)
    require_own_counts(found)
    require_no_unread_number(found, layout)
    if layout in ("dates", "history"):
        require_even_use(found)
    return found, layout
