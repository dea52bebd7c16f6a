"""The columns of a prediction log as numbers in one unit, which is that of the truth."""

import re
from collections.abc import Sequence
from itertools import islice

from phmstudio.files.tables.cells import HOURS_IN, cell_text, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import cell_number, units_named
from phmstudio.fitting.records import dates
from phmstudio.model.fields import POSITIVE

_OTHER_UNITS = {"seconds": r"\b(secs?|seconds?)\b|(?<=rul )s$", "flights": r"\bflights\b", "percent": "%|percent"}
_HOURS_IN = HOURS_IN | {"seconds": 1 / 3600}


def _units_in(text: str) -> list[str]:
    words = words_of(text)
    return units_named(words) or [unit for unit, pattern in _OTHER_UNITS.items() if re.search(pattern, words)]


def holds_dates(columns: Columns, column: int) -> bool:
    cells = islice((cell_text(row[column]) for row in columns.table.rows if row[column] != ""), 50)
    return any(dates.readings(cell) and not cell_number(cell).by_mark for cell in cells)


class LogUnits:
    """`keys` are the meanings that are read, with the truth or its source first."""

    def __init__(self, columns: Columns, keys: Sequence[str], hours_per_unit: float | None) -> None:
        self._columns, self._hours_per_unit = columns, hours_per_unit
        self._unit_columns = [at for at in columns.unused if self._holds_units(at)]
        dated = [key for key in keys if key != "true" and holds_dates(columns, columns.of[key])]
        self._days = dates.Dates(columns, dated).of
        self._units = {key: self._units_of(key) for key in keys}
        self._named = list(dict.fromkeys(unit for units in self._units.values() for unit in units if unit))
        self.unit = next(iter(self._named), "")

    def _holds_units(self, column: int) -> bool:
        cells = set(self._columns.table.texts(column)) - {""}
        return bool(re.search(r"\b(units?|uom|uo m)\b", words_of(self._columns.table.headings[column]))) and all(
            cell.isalpha() and _units_in(cell) for cell in cells
        )

    def _units_of(self, key: str) -> list[str]:
        """For each row: the unit in its cell, or else in its heading, or else in a column of units."""
        table, column = self._columns.table, self._columns.of[key]
        if key in self._days:
            return ["days"] * len(table.rows)
        heading = table.headings[column]
        named = _units_in("".join(re.findall(r"[(\[].*[)\]]", heading))) or _units_in(heading)
        beside = [at for at in self._unit_columns if at == column + 1 or len(self._unit_columns) == 1]
        written = table.texts(beside[0]) if beside else [""] * len(table.rows)
        units = {cell: next(iter(named + _units_in(cell)), "") for cell in set(written)}
        return [cell_number(row[column]).unit or units[cell] for row, cell in zip(table.rows, written, strict=True)]

    def _factor(self, key: str, unit: str) -> float:
        if unit in ("", self.unit):
            return 1.0
        if unit in _HOURS_IN and self.unit in _HOURS_IN:
            factor = _HOURS_IN[unit] / _HOURS_IN[self.unit]
        elif unit == "hours" and self.unit != "percent":
            factor = 1 / self.hours_per_unit()
        else:
            message = f'"{self._columns.heading(key)}" is in {unit}, but the log is in {self.unit}'
            raise question(f"{key}_column", f"{message}; choose another column, or put both in one unit")
        note = f'"{self._columns.heading(key)}" was changed from {unit} to {self.unit}, at {1 / factor:.6g} to 1.'
        self._columns.table.notes.extend([note] * (note not in self._columns.table.notes))
        return factor

    def numbers(self, key: str) -> list[float | None]:
        column, units = self._columns.of[key], self._units[key]
        numbers = self._days[key] if key in self._days else self._columns.table.numbers(column)
        if len(self._named) > 1 and any(one is not None and not unit for one, unit in zip(numbers, units, strict=True)):
            message = f'"{self._columns.heading(key)}" could be in {" or ".join(self._named)}'
            raise question(f"{key}_column", f"{message}; write its unit in its heading")
        factors = {unit: self._factor(key, unit) for unit in dict.fromkeys(units)}
        return [
            one if one is None or factors[unit] == 1 else float(f"{one * factors[unit]:.14g}")
            for one, unit in zip(numbers, units, strict=True)
        ]

    def hours_per_unit(self) -> float:
        hours = self._hours_per_unit
        all_named = all(map(any, self._units.values()))
        if hours is None and all_named and "hours" in self._named and self.unit in _HOURS_IN:
            hours = _HOURS_IN[self.unit]
        if hours is None or not POSITIVE.admit(hours):
            which = f" (one {self.unit.removesuffix('s')})" * bool(self.unit)
            raise question("hours_per_unit", f"say how many operating hours one unit of the log{which} is")
        return hours
