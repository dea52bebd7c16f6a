"""What each column means, and in what unit: as the user says, or else as its heading suggests."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phmstudio.files.tables.cells import Choices, letter_of, question
from phmstudio.files.tables.table import DataTable
from phmstudio.model.faults import suggestion

NONE = "none"


class ColumnUnit(NamedTuple):
    pattern: str
    factor: float


@dataclass(frozen=True)
class Meaning:
    """`patterns` are tried in order on the words of each heading."""

    key: str
    label: str
    patterns: tuple[str, ...]
    never: str = "$^"
    units: Mapping[str, ColumnUnit] = field(default_factory=dict)  # the first that matches is taken
    usual_unit: str = ""  # if the heading names none; without one, the user is asked
    by_content: Callable[[Sequence[str]], bool] | None = None
    leads: bool = False  # it is listed first, though its loose patterns are tried last


def in_listed_order(meanings: Iterable[Meaning]) -> list[Meaning]:
    return sorted(meanings, key=lambda meaning: not meaning.leads)


def words_of(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower().replace("/", " per ").replace("#", " # ")
    return " ".join(re.sub(r"[^\w#^%]|_", " ", spaced).split())


def _matches(pattern: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", words))


def _named(table: DataTable, meaning: Meaning, name: str) -> int:
    headings, letters = [one.casefold() for one in table.headings], list(map(letter_of, range(len(table.headings))))
    if headings.count(name.strip().casefold()) == 1:
        return headings.index(name.strip().casefold())
    if (letter := name.strip().upper().removeprefix("COLUMN ")) in letters:
        return letters.index(letter)
    raise question(f"{meaning.key}_column", f'no one column is "{name}"; {suggestion(name, table.headings)}')


class Columns:
    """A table whose columns have meanings."""

    def __init__(self, table: DataTable, meanings: Sequence[Meaning], choices: Choices) -> None:
        self.table, self.choices = table, choices
        self._meanings = {meaning.key: meaning for meaning in in_listed_order(meanings)}
        self.of: dict[str, int] = {}
        for key, name in choices.columns.items():
            if name.lower() != NONE:
                if (column := _named(table, self._meanings[key], name)) in self.of.values():
                    raise question(f"{key}_column", f'"{table.headings[column]}" cannot have two meanings')
                self.of[key] = column
        self._rivals: dict[str, list[int]] = {}
        for meaning in meanings:
            if meaning.key not in choices.columns and (found := self._candidates(meaning)):
                self.of[meaning.key], self._rivals[meaning.key] = found[0], found[1:]

    @property
    def unused(self) -> list[int]:
        free = (at for at in range(len(self.table.headings)) if at not in self.of.values())
        return [at for at in free if any(row[at] != "" for row in self.table.rows)]

    def _candidates(self, meaning: Meaning) -> list[int]:
        words = {at: words_of(self.table.headings[at]) for at in self.unused}
        free = [at for at in words if not _matches(meaning.never, words[at])]
        fitting = [at for at in free if meaning.by_content and meaning.by_content(self.table.texts(at))]
        for among in (fitting, free) if fitting else (free,):
            for pattern in meaning.patterns:
                if found := [at for at in among if _matches(pattern, words[at])]:
                    return found
            if fitting:
                return fitting
        return []

    def heading(self, key: str) -> str:
        return self.table.headings[self.of[key]]

    def require(self, key: str) -> None:
        if key not in self.of:
            label, choices = self._meanings[key].label.lower(), suggestion("", self.table.headings)
            raise question(f"{key}_column", f"say which column holds the {label}; {choices}")

    def guessed_unit(self, key: str) -> str:
        meaning = self._meanings[key]
        words = " ".join([words_of(self.heading(key)), *self.table.written_beside(self.of[key], "unit")])
        return next((name for name, unit in meaning.units.items() if _matches(unit.pattern, words)), "")

    def unit(self, key: str) -> str:
        return self.choices.units.get(key) or self.guessed_unit(key) or self._meanings[key].usual_unit

    def numbers(self, key: str, also_blank: Sequence[str] = ()) -> list[float | None]:
        """In the program's own unit. All None if no column has this meaning."""
        if key not in self.of:
            return [None] * len(self.table.rows)
        numbers, units = self.table.numbers(self.of[key], also_blank), self._meanings[key].units
        if not units:
            return numbers
        if not (unit := self.unit(key)):
            raise question(f"{key}_unit", f'say what unit "{self.heading(key)}" is in; {suggestion("", units)}')
        return [None if number is None else float(f"{number * units[unit].factor:.15g}") for number in numbers]

    def texts(self, key: str) -> list[str]:
        return self.table.texts(self.of[key]) if key in self.of else [""] * len(self.table.rows)

    def described(self) -> list[str]:
        """How the table was read, so that no guess is hidden."""
        used = [
            f'{meaning.label.lower()} "{self.heading(key)}"' + (f" ({self.unit(key)})" if meaning.units else "")
            for key, meaning in self._meanings.items()
            if key in self.of
        ]
        unused = [f'"{self.table.headings[at][:30]}"' for at in self.unused]
        lines = [f"Columns: {', '.join(used)}."]
        lines += [f"Not used: {', '.join(unused[:8])}{', …' * (len(unused) > 8)}."] * bool(unused)
        lines += [
            f'"{self.table.headings[rival]}" might be the {self._meanings[key].label.lower()} instead.'
            for key, rivals in self._rivals.items()
            for rival in rivals[:1]
            if rival in self.unused
        ]
        return lines + self.table.notes
