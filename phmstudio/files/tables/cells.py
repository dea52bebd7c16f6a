"""This module says what a sheet is made of, what the user can choose about it, and how large it may be."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from phmstudio.model.data.durations import DAY, HOUR, MINUTE, MONTH, WEEK, YEAR
from phmstudio.model.faults import ProjectError, input_error, suggestion

Cell: TypeAlias = str | float  # empty is ""

LARGEST_TABLE_BYTES = 20 * 2**20
MOST_ROWS, MOST_CELLS = 200_000, 4_000_000
HOURS_IN = {f"{unit.name}s": float(unit.hours) for unit in (MINUTE, HOUR, DAY, WEEK, MONTH, YEAR)}
# Invisible marks go, and full-width letters and digits become ordinary ones.
_PLAIN = {0xFEFF: None, 0x200B: None} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}


class UnreadableCell(str):
    """This cell holds an error, such as #REF!, or a formula with no value. It must never pass for an empty one."""

    @property
    def problem(self) -> str:
        if self.startswith("="):
            return "is a formula with no value; open the workbook in a spreadsheet, recalculate it and save it"
        return f"holds the error {self}; put the right value in its place"


class Duration(float):
    """This cell is formatted as a length of time, and so has a unit of its own."""

    unit = "hours"

    def in_unit(self, unit: str) -> "Duration":
        converted = Duration(f"{self * HOURS_IN[self.unit] / HOURS_IN[unit]:.15g}")
        converted.unit = unit
        return converted


class MergedRange(NamedTuple):
    """These cells are merged. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class TableSource:
    """A table comes from a file's bytes, or from pasted text."""

    name: str
    content: bytes | str


@dataclass(frozen=True)
class Choices:
    """The user says here how to read a table. Whatever is left empty is guessed."""

    sheet: str = ""
    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    heading_row: int | None = None  # from 1; 0 if there are no headings
    skip_rows: str = ""  # such as "3, 40-42"
    columns: Mapping[str, str] = field(default_factory=dict)  # by meaning: a heading, a letter, or "none"
    units: Mapping[str, str] = field(default_factory=dict)  # by meaning
    answers: Mapping[str, str] = field(default_factory=dict)  # by the name of a `Query`


@dataclass(frozen=True)
class Sheet:
    """A `Sheet` holds the cells as they were read, before any heading is looked for."""

    rows: list[list[Cell]]
    name: str = ""
    names: tuple[str, ...] = ()  # of every sheet in the workbook that holds anything
    separator: str = ""  # empty for a workbook
    notes: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()  # from 1
    merged: tuple[MergedRange, ...] = ()


def question(choice: str, message: str) -> ProjectError:
    """Return an error that one of the user's choices settles. The command line turns its name into a flag."""
    return input_error(message, (choice,))


def one_of(names: list[str], wanted: str | None, choice: str) -> str:
    """Return the name that is wanted, or the only one if none is. Otherwise raise the question of that choice."""
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    raise question(choice, f"say which one; {suggestion(wanted or '', names)}")


def either(headings: Sequence[str]) -> str:
    """Return the first eight headings in quotes, joined by "or"."""
    return " or ".join(f'"{heading}"' for heading in headings[:8])


def require_small(rows: int, columns: int) -> None:
    """Raise ProjectError if a table of this size is too large to read."""
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise input_error(f"a table may have at most {MOST_ROWS:,} rows and {MOST_CELLS:,} cells, and this has more")


def column_letter(column: int) -> str:
    """Return a spreadsheet's letters for a column, where 0 is A."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Duration):
        return f"{cell:.15g} {cell.unit}"
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def name_key(name: str) -> str:
    """Return a key that is the same for names that differ only in case, spacing or Unicode form."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", tidy_text(name)).casefold())


def label_key(text: str) -> str:
    """Return a `name_key` that also ignores a stray full stop, comma or semicolon at the end."""
    return name_key(text).rstrip(".,; ")


def tidy_text(text: str) -> str:
    """Return the text with single spaces, no invisible marks, and no full-width letters or digits."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN)).split())
