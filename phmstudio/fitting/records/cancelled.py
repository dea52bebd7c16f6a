"""Rows that a table itself strikes out: work orders that were cancelled or never begun, and excluded records."""

import re

from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, rows_text

CANCELLED_ROWS = Query("cancelled_rows", "Cancelled rows", {"leave-out": "Leave them out", "keep": "Count them"})
# By heading. A status is in words, or in the codes of Maximo and SAP.
_STRUCK_OUT = {
    r".*(status|state)\b.*": r"can|canc|cancell?ed|void(ed)?|deleted|duplicate|draft|not (done|started)"
    r"|wappr|appr|wsch|wmatl|(.* )?(dlfl|ncmp|crtd)( .*)?",
    r"(included?|use|valid)( in .*| y per n)?": "no?|false|0",
    r"(excluded?|ignored?|omit|outlier|cancell?ed|deleted|duplicate|void)( from .*| y per n)?": "y|yes|true|1|x",
}


def without_cancelled(columns: Columns, table: DataTable) -> DataTable:
    found: set[int] = set()
    causes = []
    for column, heading in enumerate(table.headings):
        for pattern in (cells for name, cells in _STRUCK_OUT.items() if re.fullmatch(name, words_of(heading))):
            cells = table.texts(column)
            if words := {cell for cell in set(cells) if re.fullmatch(pattern, cell.lower())}:
                found.update(at for at, cell in enumerate(cells) if cell in words)
                causes.append(f'"{heading}" says "{min(words)}"')
    if not 0 < len(found) < len(table.rows):
        return table
    named = rows_text([table.row_numbers[at] for at in sorted(found)])
    if columns.answer(CANCELLED_ROWS, f"{' and '.join(causes)}, so {named} may not count; say what to do") == "keep":
        return table
    table.notes.append(f"Left out, as cancelled: {named}.")
    return table.without(found)
