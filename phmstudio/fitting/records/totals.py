"""Rows that add up the others, and would pass for one very old unit."""

import math
import re

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import cell_number
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, rows_text
from phmstudio.fitting.leftovers import says

TOTAL_ROWS = Query(
    "total_rows", "Rows that look like totals", {"leave-out": "Leave them out", "keep": "They are units"}
)
_TOTAL = re.compile(
    r"(?i)(grand |sub ?-?)?(totals?|sum|summe|gesamt|average|avg|mean|median)\b.{0,30}|.{1,30} (sub)?total:?"
)


def _is_a_remark(heading: str, cell: str) -> bool:
    is_prose = says("notes?|comments?|remarks?|description|reasons?|modes?|cause|findings?", words_of(heading))
    return is_prose and says(r"total (loss|failure|seizure|blockage|write.?off|wreck)", cell.lower())


def _total_rows(table: DataTable) -> list[int]:
    labels = {
        cell
        for heading, column in zip(table.headings, zip(*table.rows, strict=True), strict=True)
        for cell in set(column)
        if isinstance(cell, str) and not cell[-1:].isdigit() and _TOTAL.fullmatch(cell)
        if not _is_a_remark(heading, cell)
    }
    # A total's label leads its row; "Total loss" as a reason does not.
    found = [
        at for at, row in enumerate(table.rows if labels else ()) if next(cell for cell in row if cell != "") in labels
    ]
    if found or len(table.rows) < 4:
        return found
    *above, last = table.rows
    if any(cell != "" and not cell_number(cell).by_mark for cell in last):
        return []
    is_bare = len(last) == 1 or any(cell == "" and all(row[at] != "" for row in above) for at, cell in enumerate(last))
    for at, cell in enumerate(last if is_bare else ()):
        for mark, total in cell_number(cell).by_mark.items():
            if total and math.isclose(total, sum(cell_number(row[at]).by_mark.get(mark, 0) for row in above)):
                return [len(above)]
    return []


def without_totals(columns: Columns) -> DataTable:
    table = columns.table
    if totals := set(_total_rows(table)):
        named = rows_text([table.row_numbers[at] for at in sorted(totals)])
        if columns.answer(TOTAL_ROWS, f"{named} may be a total or an average, not a unit; say which") == "leave-out":
            table.notes.append(f"Left out, as totals: {named}.")
            if len(totals) == len(table.rows):
                raise question(TOTAL_ROWS.name, "no other row is left")
            return table.without(totals)
    return table
