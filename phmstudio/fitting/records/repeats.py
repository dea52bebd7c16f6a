"""Rows that an export holds twice, which would count one unit as two."""

import re

from phmstudio.files.tables.cells import Cell
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import is_missing
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, rows_text

REPEATED_ROWS = Query("repeated_rows", "Rows that repeat others", {"leave-out": "Leave them out", "keep": "Count each"})
_SERIAL = re.compile(r"\b(serial|s per n|sn)\b")


def without_repeats(columns: Columns, table: DataTable) -> DataTable:
    """Equal rows are ordinary, unless they have a serial number."""
    serials = [at for at, heading in enumerate(table.headings) if _SERIAL.search(words_of(heading))]
    first: dict[tuple[Cell, ...], int] = {}
    repeats = {
        at
        for at, row in enumerate(table.rows if serials else ())
        if not is_missing(row[serials[0]]) and first.setdefault(tuple(row), at) != at
    }
    if not repeats:
        return table
    named = rows_text([table.row_numbers[at] for at in sorted(repeats)])
    message = f'{named} may be entered twice, as an earlier row has the same "{table.headings[serials[0]]}" and values'
    if columns.answer(REPEATED_ROWS, f"{message}; say what to do") == "keep":
        return table
    table.notes.append(f"Left out, as repeats: {named}.")
    return table.without(repeats)
