"""This module holds a table that can be shown, printed and exported."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias


class Figure(NamedTuple):
    """A `Figure` holds a number as it is shown, and in full for export."""

    text: str
    value: float
    standard_error: float | None = None


Cell: TypeAlias = str | Figure
BLANK = Figure("", math.nan)


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def plain_text(cell: Cell) -> str:
    """Return a cell's text without any standard error."""
    return cell if isinstance(cell, str) else re.sub(r" ± [\d.,]+", "", cell.text)


@dataclass(frozen=True)
class Table:
    """A `Table` has a heading for each column, and rows of words and figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    colours: Sequence[str] = ()  # of each row's strategy
    hints: Sequence[str] = ()  # what each column means

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)

    def transposed(self) -> "Table":
        """Return the table with its first column as the headings, and without colours or hints."""
        lines = list(zip(self.headings, *self.rows, strict=True))
        return Table([cell_text(cell) for cell in lines[0]], lines[1:])

    def text(self) -> str:
        """Return aligned columns for a terminal."""
        lines = [list(self.headings), *([cell_text(cell) for cell in row] for row in self.rows)]
        for column in range(len(self.headings)):
            width = max(len(line[column]) for line in lines)
            align = str.rjust if self.is_numeric(column) else str.ljust
            for line in lines:
                line[column] = align(line[column], width)
        return "\n".join("   ".join(line).rstrip() for line in lines)

    def records(self) -> list[list[str | float]]:
        """Return the headings, then rows of full numbers. A standard error gets a column of its own."""
        records: list[list[str | float]] = [[] for _ in range(len(self.rows) + 1)]
        for column, heading in enumerate(self.headings):
            cells = [row[column] for row in self.rows]
            columns: list[list[str | float]] = [[heading, *(c if isinstance(c, str) else c.value for c in cells)]]
            errors = [None if isinstance(cell, str) else cell.standard_error for cell in cells]
            if any(error is not None for error in errors):
                columns.append([f"{heading}, standard error", *("" if error is None else error for error in errors)])
            for record, *entries in zip(records, *columns, strict=True):
                record += entries
        return records


def delimited(records: Iterable[Sequence[str | float]], delimiter: str = ",") -> str:
    """Return CSV text. A name that a spreadsheet would run as a formula gets a leading apostrophe, to stay text."""

    def field(entry: str | float) -> str:
        if isinstance(entry, str):
            return f"'{entry}" if entry.lstrip().startswith(("=", "+", "-", "@")) else entry
        return f"{entry:.15g}" if math.isfinite(entry) else ""

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([field(entry) for entry in record] for record in records)
    return text.getvalue()
