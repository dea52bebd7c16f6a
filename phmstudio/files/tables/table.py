"""This module finds a sheet's headings and rows of data, and gives its columns as text or as numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

from phmstudio.files.project_file import first_bytes
from phmstudio.files.tables.cells import (
    HOURS_IN,
    LARGEST_TABLE_BYTES,
    MOST_ROWS,
    Cell,
    Choices,
    Duration,
    Sheet,
    TableSource,
    UnreadableCell,
    cell_text,
    column_letter,
    question,
)
from phmstudio.files.tables.merging import filled_down, filled_under_headings
from phmstudio.files.tables.numbers import (
    CURRENCY_SIGN,
    DECIMAL_MARKS,
    UNITS,
    CellNumber,
    cell_number,
    is_missing,
    units_named,
)
from phmstudio.files.tables.queries import HIDDEN_ROWS
from phmstudio.files.tables.text import text_sheet
from phmstudio.files.tables.workbook_process import workbook_sheet
from phmstudio.files.tables.workbooks import SIGNATURES
from phmstudio.model.data.number_text import plural
from phmstudio.model.faults import Fault, ProjectError, first_few, input_error
from phmstudio.model.fields import LARGEST_NUMBER

_ROWS_SEARCHED = 60
_MOST_FAULTS = 20
_ANY_UNIT = f"(?:(?:op\\.?|operating|flight|flying|calendar) )?(?:{'|'.join(UNITS.values())})\\.?"
_UNIT_CELL = re.compile(
    rf"(?i)[(\[].*[)\]]|(?:in )?{_ANY_UNIT}|fits?|fpmh|%|units?:?|ea|each|pcs|pieces|qty|text|kg|lbs?"
    rf"|(?:k ?)?(?:{CURRENCY_SIGN}|euros?|dollars?)(?: ?/ ?\w+)?"
    rf"|(?:failures|f|1)? ?(?:per |/).{{0,20}}(?<![a-z]){_ANY_UNIT}"
)


def open_source(path: str | Path) -> TableSource:
    """Read a table's file, but no more of it than shows that it is too large."""
    return TableSource(Path(path).name, first_bytes(path, LARGEST_TABLE_BYTES + 1))


def read_sheet(source: TableSource, choices: Choices) -> Sheet:
    """Return the cells of a workbook or of delimited text, which are told apart by their contents."""
    if len(source.content) > LARGEST_TABLE_BYTES:
        raise input_error(f"a table may be at most {LARGEST_TABLE_BYTES // 2**20} MB, and this is larger")
    if isinstance(source.content, bytes) and source.content.startswith(SIGNATURES):
        return workbook_sheet(source.content, choices.sheet)
    return text_sheet(source.content, choices)


def rows_text(numbers: Sequence[int]) -> str:
    """Return ascending row numbers as text, such as "rows 3, 7–9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    parts = [str(first) if first == last else f"{first}–{last}" for first, last in runs]
    return f"{plural(len(numbers), 'row')} {first_few(parts, 15)}"


@dataclass(frozen=True)
class DataTable:
    """A `DataTable` holds a sheet's rows of data under their headings."""

    source: str
    headings: list[str]
    rows: list[list[Cell]]  # each as wide as the headings
    row_numbers: list[int]  # as a spreadsheet shows them
    heading_row: int
    separator: str
    decimal: str  # the mark that the user chose, if any
    notes: list[str]  # what was assumed or left out; whoever reads the table adds to it
    hidden_rows: Sequence[int] = ()  # those with data, whether or not they are among the rows
    title: str = ""  # whatever stands above the headings
    sheets: Sequence[str] = ()  # the names of those that hold anything, in a workbook
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False, compare=False)
    _readings: dict[int, list[CellNumber]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def without(self, positions: Iterable[int]) -> "DataTable":
        """Return the table without the rows at these positions."""
        kept = sorted(set(range(len(self.rows))).difference(positions))
        return replace(self, rows=[self.rows[at] for at in kept], row_numbers=[self.row_numbers[at] for at in kept])

    def readings(self, column: int) -> list[CellNumber]:
        """Return each cell's numbers. They are cached, as units, the decimal mark and values all need them."""
        if column not in self._readings:
            self._readings[column] = [cell_number(row[column]) for row in self.rows]
        return self._readings[column]

    def require_readable(self, columns: Iterable[int]) -> None:
        """Raise ProjectError if one of these columns holds an error, or a formula with no value."""
        raise_if_any(
            self.fault(at, column, f"cell {column_letter(column)}{self.row_numbers[at]} {cell.problem}")
            for column in columns
            for at, row in enumerate(self.rows)
            if isinstance(cell := row[column], UnreadableCell)
        )

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = [cell_text(row[column]) for row in self.rows]
        return self._texts[column].copy()

    def fault(self, position: int, column: int, message: str) -> Fault:
        """Return a fault that names a cell by its row number and its heading."""
        return Fault((), f'row {self.row_numbers[position]}, column "{self.headings[column]}": {message}')

    def written_beside(self, column: int, what: str) -> list[str]:
        """Return each "currency" or each "unit" that stands in a column's cells."""
        return sorted({getattr(reading, what) for reading in self.readings(column)} - {""})

    def _proven_marks(self, columns: Iterable[int]) -> set[str]:
        readings = (reading.by_mark for column in columns for reading in self.readings(column))
        return {mark for reading in readings if len(reading) == 1 for mark in reading}

    def _mark(self, column: int) -> str:
        """Return a column's decimal mark. 1,200 is settled by its column, then by the table, then by the separator."""
        if self.decimal:
            return self.decimal
        marks = self._proven_marks([column])
        if len(marks) == 2:
            raise question("decimal", f'column "{self.headings[column]}" mixes decimal points and commas; correct it')
        if marks:
            return marks.pop()
        doubtful = next(
            (at for at, reading in enumerate(self.readings(column)) if len(set(reading.by_mark.values())) > 1), None
        )
        if doubtful is None:
            return "."
        cell, marks = self.rows[doubtful][column], self._proven_marks(range(len(self.headings)))
        if len(marks) != 1 and self.separator != ",":
            readings = " or ".join(f"{number:.15g}" for number in cell_number(cell).by_mark.values())
            raise question(
                "decimal", str(self.fault(doubtful, column, f'"{cell}" could be {readings}; choose the decimal mark'))
            )
        mark = marks.pop() if len(marks) == 1 else "."
        if (note := f'"{cell}" was read as {cell_number(cell).by_mark[mark]:.15g}.') not in self.notes:
            self.notes.append(note)
        return mark

    def numbers(self, column: int, also_blank: Iterable[str] = ()) -> list[float | None]:
        """Return a column's numbers, with None where a cell is empty. Raise ProjectError for any other text."""
        self.require_readable([column])
        mark, blanks = self._mark(column), set(also_blank)
        numbers = [reading.by_mark.get(mark) for reading in self.readings(column)]
        raise_if_any(
            self.fault(at, column, f'"{cell_text(cell)[:40]}" is {"not a number" if number is None else "too large"}')
            for at, (number, cell) in enumerate(zip(numbers, (row[column] for row in self.rows), strict=True))
            if (
                abs(number) > LARGEST_NUMBER
                if number
                else number is None and not is_missing(cell) and cell_text(cell).lower() not in blanks
            )
        )
        return numbers


def raise_if_any(faults: Iterable[Fault]) -> None:
    """Raise ProjectError if there are any faults, listing only the first twenty."""
    found = list(faults)
    if len(found) > _MOST_FAULTS:
        found[_MOST_FAULTS:] = [Fault((), f"there are {len(found) - _MOST_FAULTS:,} more like these")]
    if found:
        raise ProjectError(found)


def _skipped(text: str) -> set[int]:
    rows: set[int] = set()
    for part in re.sub(r" *[-–] *", "-", text).replace(",", " ").split():
        if not (match := re.fullmatch("([0-9]{1,7})(?:-([0-9]{1,7}))?", part)) or int(match[2] or part) < int(match[1]):
            raise question("skip_rows", f'"{part}" is not a row number, or a range such as 40-42')
        rows.update(range(int(match[1]), min(int(match[2] or part), MOST_ROWS) + 1))
    return rows


def _holds_anything(row: Sequence[Cell]) -> bool:
    """Return False for an empty row, or one of dashes, such as a printed report rules between its rows."""
    first = next((cell for cell in row if cell != ""), None)
    if isinstance(first, str) and first.startswith(("-", "===", "```")):
        return any(cell_text(cell).strip("-=+|:` ") or isinstance(cell, UnreadableCell) for cell in row)
    return first is not None


def _has_number(row: Sequence[Cell]) -> bool:
    return any(cell_number(cell).by_mark for cell in row)


def _holds_units(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Return whether a row gives units. A remark over a column of text, beside units, does not make it data."""
    filled = {at: cell_text(cell) for at, cell in enumerate(row) if not is_missing(cell)}
    over_numbers = [cell for at, cell in filled.items() if _has_number(below[at : at + 1])]
    return bool(filled) and not _has_number(row) and all(map(_UNIT_CELL.fullmatch, over_numbers or filled.values()))


def _with_unit(heading: str, unit: str) -> str:
    named = units_named(unit.lower())
    is_said = named and named == units_named(heading.lower()) and unit.strip("()[]").isalpha()
    return heading if is_said else f"{heading} {unit}".strip(" -")


def _heading_row(filled: dict[int, list[Cell]]) -> int:
    """Return the widest row of words above the data, or 0. In a table of one column, return the lowest."""
    top = dict(list(filled.items())[:_ROWS_SEARCHED])
    sizes = {number: sum(cell != "" for cell in row) for number, row in top.items()}
    usual = sorted(sizes.values())[len(sizes) // 2]
    best = 0
    for number, row in top.items():
        numeric = sum(bool(cell_number(cell).by_mark) or isinstance(cell, UnreadableCell) for cell in row)
        if numeric and sizes[number] >= usual and ((best and sizes[best] >= usual) or numeric * 4 > sizes[number]):
            break
        is_wider = sizes[number] >= sizes.get(best, 0) if usual == 1 else sizes[number] > sizes.get(best, 0)
        if numeric * 4 <= sizes[number] and is_wider:
            best = number
    return best if sizes.get(best, 0) * 2 > usual else 0


def _require_readable(rows: dict[int, list[Cell]]) -> None:
    raise_if_any(
        Fault((), f"cell {column_letter(at)}{number} {cell.problem}")
        for number, row in rows.items()
        for at, cell in enumerate(row)
        if isinstance(cell, UnreadableCell)
    )


def _put_durations_in_units_of(headings: Sequence[str], rows: list[list[Cell]]) -> None:
    """Convert each duration to the unit of its heading, so that it agrees with the bare numbers there."""
    for at, heading in enumerate(headings):
        if len(named := units_named(heading.lower().replace("_", " "))) == 1 and named[0] in HOURS_IN:
            for row in rows:
                if isinstance(cell := row[at], Duration):
                    row[at] = cell.in_unit(named[0])


def _width(rows: Iterable[list[Cell]]) -> int:
    """Return the number of columns, up to the last that holds anything."""
    width = 1
    for row in rows:
        if len(row) > width:
            width = next((at + 1 for at in reversed(range(width, len(row))) if row[at] != ""), width)
    return width


def table_of(source: TableSource, sheet: Sheet, choices: Choices) -> DataTable:
    """Find a sheet's title, headings, units and data, and note each row that is left out."""
    skipped, notes = _skipped(choices.skip_rows), list(sheet.notes)
    filled = {number: row for number, row in enumerate(sheet.rows, 1) if _holds_anything(row)}
    if left_out := sorted(skipped & filled.keys()):
        notes.append(f"Left out, as asked: {rows_text(left_out)}.")
    filled = {number: row for number, row in filled.items() if number not in skipped}
    if not filled:
        raise input_error("the table is empty")
    heading_row = (
        _heading_row(filled_down(filled, sheet.merged)) if choices.heading_row is None else choices.heading_row
    )
    if heading_row and heading_row not in filled:
        raise question("heading_row", f"row {heading_row} is empty, so it holds no headings")
    if above := [number for number in filled if number < heading_row]:
        notes.append(f"Taken as a title, above the headings: {rows_text(above)}.")
    filled = filled_under_headings(filled, sheet.merged, heading_row)
    written = filled.get(heading_row, [])
    _require_readable({heading_row: written})
    data = {number: row for number, row in filled.items() if number > heading_row}
    if repeats := [number for number, row in data.items() if row == written]:
        notes.append(f"Left out, as the headings again: {rows_text(repeats)}.")
    data = {number: row for number, row in data.items() if row != written}
    if written and _holds_units(units := data.get(heading_row + 1, []), data.get(heading_row + 2, [])):
        notes.append(f"Taken as units, under the headings: row {heading_row + 1}.")
        written = [
            _with_unit(cell_text(name), cell_text(unit)) for name, unit in zip_longest(written, units, fillvalue="")
        ]
        del data[heading_row + 1]
    hidden = sorted(sheet.hidden_rows & data.keys())
    if hidden and choices.answers.get(HIDDEN_ROWS.name) == "skip":
        notes.append(f"Left out, as hidden: {rows_text(hidden)}.")
        data = {number: row for number, row in data.items() if number not in sheet.hidden_rows}
    if not any(map(_has_number, data.values())):
        _require_readable(data)
        if not any(re.search("[0-9]", cell_text(cell)) for row in data.values() for cell in row):  # dates will do
            raise input_error("there are no numbers under the headings")
    for number, row in data.items() if written and sheet.separator else ():
        if any(row[len(written) :]):
            raise question(
                "separator", f"row {number} has more cells than there are headings; is a separator out of place?"
            )
    width = _width([written, *data.values()])
    headings = [
        cell_text(cell) or f"Column {column_letter(at)}" for at, cell in enumerate([*written, *[""] * width][:width])
    ]
    rows = [row[:width] + [""] * (width - len(row)) for row in data.values()]
    if not sheet.separator:
        _put_durations_in_units_of(headings, rows)
    name = f"{source.name}, sheet {sheet.name}" if len(sheet.names) > 1 else source.name
    title, mark = (
        " ".join(cell_text(cell) for number in above for cell in filled[number]),
        DECIMAL_MARKS.get(choices.decimal, ""),
    )
    return DataTable(
        name, headings, rows, list(data), heading_row, sheet.separator, mark, notes, hidden, title, sheet.names
    )


def read_table(source: TableSource, choices: Choices) -> DataTable:
    return table_of(source, read_sheet(source, choices), choices)
