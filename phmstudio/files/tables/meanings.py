"""What each column means, and in what unit: as the user says, or else as its heading suggests."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phmstudio.files.tables.cells import Choices, letter_of, question
from phmstudio.files.tables.numbers import reading_of, units_named
from phmstudio.files.tables.table import DataTable, refuse_any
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
    units: Mapping[str, ColumnUnit] = field(default_factory=dict)
    usual_unit: str = ""  # if the heading says nothing more; without one, the user is asked
    filler: str = "$^"  # the words of a heading that are not its unit
    vital: bool = False  # a wrong guess would go unseen, so among several candidates the user must choose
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
        self._doubts: dict[str, list[int]] = {}
        for meaning in meanings:
            found = [] if meaning.key in choices.columns else self._candidates(meaning)
            if meaning.vital and len(found) > 1:
                self._doubts[meaning.key] = found
            elif found:
                self.of[meaning.key], self._rivals[meaning.key] = found[0], found[1:]

    @property
    def unused(self) -> list[int]:
        free = (at for at in range(len(self.table.headings)) if at not in self.of.values())
        return [at for at in free if any(row[at] != "" for row in self.table.rows)]

    def _candidates(self, meaning: Meaning) -> list[int]:
        words = {at: words_of(self.table.headings[at]) for at in self.unused}
        free = [at for at in words if not _matches(meaning.never, words[at])]
        named = [at for pattern in meaning.patterns for at in free if _matches(pattern, words[at])]
        fitting = [at for at in free if meaning.by_content and meaning.by_content(self.table.texts(at))]
        return list(dict.fromkeys(named + fitting))

    def require_no_doubts(self) -> None:
        for key, found in self._doubts.items():
            names = " or ".join(f'"{self.table.headings[at]}"' for at in found[:5])
            raise question(f"{key}_column", f"the {self._meanings[key].label.lower()} could be {names}; say which")

    def heading(self, key: str) -> str:
        return self.table.headings[self.of[key]]

    def require(self, key: str) -> None:
        if key not in self.of:
            label, choices = self._meanings[key].label.lower(), suggestion("", self.table.headings)
            raise question(f"{key}_column", f"say which column holds the {label}; {choices}")

    def unit(self, key: str) -> str:
        """Of the numbers that stand bare. Empty unless every word of the heading is understood."""
        meaning, written = self._meanings[key], self.table.written_beside(self.of[key], "unit")
        if key in self.choices.units:
            return self.choices.units[key]
        rest = " ".join(
            re.sub(rf"(?<!\w)(?:{meaning.filler}|column \w+$)(?!\w)", " ", words_of(self.heading(key))).split()
        )
        if not rest:
            return "" if set(written) - {meaning.usual_unit} else meaning.usual_unit
        return next((name for name, unit in meaning.units.items() if re.fullmatch(unit.pattern, rest)), "")

    def numbers(self, key: str, also_blank: Sequence[str] = ()) -> list[float | None]:
        """In the program's own unit. All None if no column has this meaning."""
        if key not in self.of:
            return [None] * len(self.table.rows)
        column, units = self.of[key], self._meanings[key].units
        numbers = self.table.numbers(column, also_blank)
        written = [reading_of(row[column]).unit for row in self.table.rows]
        if not units:
            # Nothing converts these, so the heading and every cell must agree.
            named = units_named(words_of(self.heading(key)))
            bare = any(number is not None and not unit for number, unit in zip(numbers, written, strict=True))
            if any(written) and len({*filter(None, written), *(named or ["bare"] * bare)}) > 1:
                at = next(at for at, unit in reversed(list(enumerate(written))) if unit and unit not in named[:1])
                refuse_any([self.table.fault(at, column, f"it is in {written[at]}, unlike the rest; use one unit")])
            return numbers
        refuse_any(
            self.table.fault(at, column, f"it cannot be in {unit}")
            for at, unit in enumerate(written)
            if unit and unit not in units
        )
        bare_unit = self.unit(key)
        if not bare_unit and any(
            number is not None and not unit for number, unit in zip(numbers, written, strict=True)
        ):
            raise question(f"{key}_unit", f'say what unit "{self.heading(key)}" is in; {suggestion("", units)}')
        return [
            None if number is None else float(f"{number * units[unit or bare_unit].factor:.15g}")
            for number, unit in zip(numbers, written, strict=True)
        ]

    def texts(self, key: str) -> list[str]:
        return self.table.texts(self.of[key]) if key in self.of else [""] * len(self.table.rows)

    def described(self) -> list[str]:
        """How the table was read, so that no guess is hidden."""
        used = [
            f'{meaning.label.lower()} "{self.heading(key)}"'
            + (f" ({self.unit(key) or 'as written'})" if meaning.units else "")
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
