"""Work orders that were cancelled or never begun, and so replaced nothing."""

import re

from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, rows_text

CANCELLED_ROWS = Query(
    "cancelled_rows", "Work that was not done", {"leave-out": "Leave it out", "keep": "It was done, so count it"}
)
# In words, and in the codes of Maximo and SAP.
_NOT_DONE = re.compile(
    r"(?i)can|canc|cancell?ed|void(ed)?|deleted|duplicate|draft|not (done|started)|wappr|appr|wsch|wmatl"
    r"|(.* )?(dlfl|ncmp|crtd)( .*)?"
)


def without_cancelled(columns: Columns, table: DataTable) -> DataTable:
    for column, heading in enumerate(table.headings):
        if not re.search(r"(status|state)\b", words_of(heading)):
            continue
        cells = table.texts(column)
        if words := set(filter(_NOT_DONE.fullmatch, set(cells))):
            found = [at for at, cell in enumerate(cells) if cell in words]
            named = rows_text([table.row_numbers[at] for at in found])
            message = f'"{heading}" says "{cells[found[0]]}", so the work in {named} may not have been done; say which'
            if len(found) < len(cells) and columns.answer(CANCELLED_ROWS, message) == "leave-out":
                table.notes.append(f"Left out, as work that was not done: {named}.")
                table = table.without(found)
    return table
