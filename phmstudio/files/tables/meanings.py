"""This module settles what each column means, and its unit: as the user says, or else as its heading suggests."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from phmstudio.files.tables.cells import Choices, UnreadableCell, column_letter, either, name_key, question
from phmstudio.files.tables.numbers import UNITS, cell_number, is_missing, units_named
from phmstudio.files.tables.queries import HIDDEN_ROWS, Query, Unanswered
from phmstudio.files.tables.table import DataTable, raise_if_any, rows_text
from phmstudio.model.faults import ProjectError, first_few, suggestion

NONE = "none"
TABLE_CHOICES = ("sheet", "encoding", "separator", "decimal", "heading_row", "skip_rows")
_UNIT_HEADING = r"units? of measure(ment)?|units?|uom|uo m|u per m"


class ColumnUnit(NamedTuple):
    pattern: str
    factor: float


@dataclass(frozen=True)
class Meaning:
    """An import looks for a column with this meaning, by trying its `patterns` in order on each heading's words."""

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
    numeric: bool = False  # a column with no digit in it is not this, whatever its heading
    suspect: str = "$^"  # if no column is found, an unused one with such a heading is asked about
    rare: bool = False  # the dialog lists it only once it is used, or on request


SHARES = {"percent": ColumnUnit("%|percent|pct", 0.01), "fraction": ColumnUnit("fraction", 1)}


def units_query(meanings: Iterable[Meaning]) -> Query:
    """Return the query that asks which meaning a column of units belongs to."""
    measured = {one.key.replace("_", "-"): one.label for one in meanings if one.units and one.units is not SHARES}
    return Query("units_of", "The units are of", measured | {"all": "All of these", NONE: "None of these"})


def all_queries(meanings: Sequence[Meaning], queries: Iterable[Query]) -> list[Query]:
    """Return an import's own queries, with those that any table can raise."""
    about_units = [units_query(meanings)] if any(one.units for one in meanings) else []
    return [HIDDEN_ROWS, *queries, *about_units]


def choices_from(given: Mapping[str, Any], meanings: Sequence[Meaning], queries: Iterable[Query]) -> Choices:
    """Return the choices among a command's flags or a script's keywords, such as `sheet` and `time_column`."""
    return Choices(
        **{name: given[name] for name in TABLE_CHOICES if name in given},
        columns={one.key: given[name] for one in meanings if given.get(name := f"{one.key}_column")},
        units={one.key: given[name] for one in meanings if given.get(name := f"{one.key}_unit")},
        answers={one.name: given[one.name] for one in queries if given.get(one.name)},
    )


def in_listed_order(meanings: Iterable[Meaning]) -> list[Meaning]:
    return sorted(meanings, key=lambda meaning: not meaning.leads)


@lru_cache(maxsize=10_000)  # it is asked of every cell in a column of statuses
def words_of(heading: str) -> str:
    """Return a heading as lower-case words, with camel case split, "/" as "per", and most punctuation dropped."""
    heading = unicodedata.normalize("NFC", heading)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower().replace("/", " per ").replace("#", " # ")
    return " ".join(re.sub(r"[^\w#^%]|_", " ", spaced).split())


def _matches(pattern: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", words))


def _without(pattern: str, words: str) -> str:
    return " ".join(re.sub(rf"(?<!\w)(?:{pattern}|column \w+$)(?!\w)", " ", words).split())


def _unit_in(meaning: Meaning, text: str) -> str:
    rest = _without(meaning.filler, words_of(text))
    return next((name for name, unit in meaning.units.items() if re.fullmatch(unit.pattern, rest)), "")


def _named(table: DataTable, meaning: Meaning, name: str) -> int:
    headings, letters = list(map(name_key, table.headings)), list(map(column_letter, range(len(table.headings))))
    if headings.count(name_key(name)) == 1:
        return headings.index(name_key(name))
    if (letter := name.strip().upper().removeprefix("COLUMN ")) in letters:
        return letters.index(letter)
    raise question(f"{meaning.key}_column", f'no one column is "{name}"; {suggestion(name, table.headings)}')


class Columns:
    """This gives the columns of a table their meanings. `of` maps each meaning's key to its column."""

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
        self.asked: dict[str, Query] = {}  # answered or not, for the dialog to show
        self.also_used: set[int] = set()  # read, though they have no one meaning
        self._units_from: dict[str, int] = {}  # the column that holds each meaning's units
        self._unit_columns = [at for at in self.unused if self._holds_units(at)]
        for meaning in meanings:
            found = [] if meaning.key in choices.columns else self._candidates(meaning)
            if meaning.vital and len(found) > 1 and not (meaning.numeric and self._agree(found)):
                self._doubts[meaning.key] = found
            elif found:
                self.of[meaning.key], self._rivals[meaning.key] = found[0], found[1:]
        self._unplaced = self._place_unit_columns()

    @property
    def unused(self) -> list[int]:
        """Return the columns that hold anything and are not read."""
        used = {*self.of.values(), *self._units_from.values(), *self.also_used}
        free = (at for at in range(len(self.table.headings)) if at not in used)
        return [at for at in free if any(row[at] != "" for row in self.table.rows)]

    def _candidates(self, meaning: Meaning) -> list[int]:
        words = {at: words_of(self.table.headings[at]) for at in self.unused if at not in self._unit_columns}
        free = [at for at in words if not _matches(meaning.never, words[at])]
        named = [at for pattern in meaning.patterns for at in free if _matches(pattern, words[at])]
        named = [at for at in named if not meaning.numeric or self._has_digits(at)]
        fitting = [at for at in free if meaning.by_content and meaning.by_content(self.table.texts(at))]
        return list(dict.fromkeys(named + fitting))

    def _has_digits(self, column: int) -> bool:
        return any(
            isinstance(row[column], UnreadableCell) or re.search("[0-9]", str(row[column])) for row in self.table.rows
        )

    def _agree(self, columns: Sequence[int]) -> bool:
        units = {tuple(units_named(words_of(self.table.headings[at]))) for at in columns}
        return len(units) == 1 and all(row[at] == row[columns[0]] for row in self.table.rows for at in columns)

    def _measured(self) -> list[Meaning]:
        return [one for one in self._meanings.values() if one.units and one.units is not SHARES]

    def _holds_units(self, column: int) -> bool:
        words = words_of(self.table.headings[column])
        if not self._measured() or not (_matches(_UNIT_HEADING, words) or not _without("$^", words)):
            return False
        cells = {cell for cell in self.table.texts(column) if not is_missing(cell)}
        if len(cells) > 50 or any(cell_number(cell).by_mark for cell in cells):
            return False
        return any(
            any(_matches(pattern, words) for pattern in (*one.patterns, "life|interval"))
            or any(_unit_in(one, cell) or re.fullmatch("|".join(UNITS.values()), cell.lower()) for cell in cells)
            for one in self._measured()
        )

    def _place_unit_columns(self) -> dict[int, list[Meaning]]:
        """Give each column of units to the one that it names or follows. Return the rest, with what each may be of."""
        used = sorted((one for one in self._measured() if one.key in self.of), key=lambda one: self.of[one.key])
        unnamed: dict[int, list[Meaning]] = {}  # each with the meanings that it could be of
        unplaced = {}
        for at in self._unit_columns:
            rest = _without(_UNIT_HEADING, words_of(self.table.headings[at]))
            named = [one for one in used if _matches(re.escape(rest), words_of(self.heading(one.key)))] or [
                one for one in used if any(_matches(pattern, rest) for pattern in one.patterns)
            ]
            # "Life unit" may be of an MTBF as well as of the "Life limit" that it seems to name.
            akin = [one for one in used if one in named or not _without(one.filler, rest)]
            if rest in ("", "time", "of time"):
                unnamed[at] = used
            elif named and (akin == named or any(words_of(self.heading(one.key)) == rest for one in named)):
                self._units_from[min(named, key=lambda one: abs(at - 1 - self.of[one.key])).key] = at
            elif akin or not any(words_of(self.table.headings[other]) == rest for other in self.unused):
                unnamed[at] = akin or used
        for at, possible in unnamed.items():
            free = [one for one in possible if one.key not in self._units_from]
            bare = [one for one in free if not _unit_in(one, self.heading(one.key))]
            before = [one for one in free if self.of[one.key] == at - 1]
            cells = {cell for cell in self.table.texts(at) if not is_missing(cell)}
            is_shared = possible is not used and len(bare) > 1
            if before and not is_shared and all(self.of[one.key] >= at - 1 for one in bare):
                self._units_from[before[0].key] = at
            elif len(bare) == 1 and not before and not (at - 1 in self.unused and self._has_digits(at - 1)):
                self._units_from[bare[0].key] = at
            elif any(_unit_in(one, cell) != self.unit(one.key) for one in bare or free for cell in cells):
                unplaced[at] = [one for one in free if one in bare or one in before] or free
        return unplaced

    def answer(self, query: Query, message: str) -> str:
        """Return the user's answer. Until there is one, stop the import with `message`, which names the place."""
        self.asked[query.name] = query
        if (said := self.choices.answers.get(query.name)) not in query.answers:
            raise ProjectError([Unanswered((query.name,), message, query)])
        return str(said)

    def is_chosen(self, key: str) -> bool:
        """Return whether the user named this meaning's column, or said that it has none."""
        return key in self.choices.columns

    def is_open(self, key: str) -> bool:
        """Return whether this meaning has no column, and the user is yet to say so."""
        return key not in self.of and not self.is_chosen(key)

    def require_no_doubts(self) -> None:
        """Raise ProjectError with the first open question about hidden rows, unreadable cells, columns or units."""
        if hidden := self.table.hidden_rows:
            self.answer(HIDDEN_ROWS, f"the sheet hides {rows_text(hidden)}; say whether to read what is hidden")
        self.table.require_readable([*self.of.values(), *self._units_from.values()])
        for key, found in self._doubts.items():
            names = either([self.table.headings[at] for at in found])
            raise question(f"{key}_column", f"the {self.label(key)} could be {names}; say which")
        for key, meaning in self._meanings.items():
            if suspects := [
                self.table.headings[at]
                for at in (self.unused if self.is_open(key) else ())
                if _matches(meaning.suspect, words_of(self.table.headings[at]))
                and (not meaning.numeric or self._has_digits(at))
            ]:
                message = f"{either(suspects)} may hold the {self.label(key)}; choose it, or else none"
                raise question(f"{key}_column", message)
        for at, rivals in self._unplaced.items():
            query, keys = units_query(rivals), [one.key for one in rivals]
            names = " or ".join(f'"{self.heading(key)}"' for key in keys)
            said = self.answer(query, f'"{self.table.headings[at]}" may hold the units of {names}; say of which')
            self._units_from |= {key: at for key in keys if said in ("all", key.replace("_", "-"))}

    def label(self, key: str) -> str:
        """Return a meaning's label as it stands within a sentence."""
        label = self._meanings[key].label
        return label if label.startswith(("MTBF", "Weibull")) else label.lower()

    def in_doubt(self, key: str) -> list[int]:
        """Return the columns that could each have this meaning, and are yet to be chosen between."""
        return [at for at in self._doubts.get(key, []) if at not in self.of.values()]

    def settle(self, key: str, column: int) -> None:
        """Choose among columns that were in doubt, where the rest of the table decides it."""
        self.of[key] = column
        del self._doubts[key]

    def rename(self, key: str, other: str) -> None:
        """Give a guessed column, with its units, another meaning that the rest of the table points to."""
        self.of[other] = self.of.pop(key)
        if key in self._units_from:
            self._units_from[other] = self._units_from.pop(key)

    def forget(self, key: str) -> None:
        """Drop a guess that the rest of the table disproves."""
        del self.of[key]

    def heading(self, key: str) -> str:
        return self.table.headings[self.of[key]]

    def require(self, key: str) -> None:
        """Raise ProjectError unless a column has this meaning."""
        if key not in self.of:
            label, choices = self._meanings[key].label.lower(), suggestion("", self.table.headings)
            raise question(f"{key}_column", f"say which column holds the {label}; {choices}")

    def unit(self, key: str) -> str:
        """Return the unit of a column's bare numbers, or "" unless every word of its heading is understood."""
        meaning = self._meanings[key]
        if key in self.choices.units:
            return self.choices.units[key]
        if meaning.units is SHARES:
            return self._share_unit(self.of[key])
        if not _without(meaning.filler, words_of(self.heading(key))):
            return "" if set(self._written_units(key)) - {meaning.usual_unit, ""} else meaning.usual_unit
        return _unit_in(meaning, self.heading(key))

    def _share_unit(self, column: int) -> str:
        """Return "percent", "fraction", or "" for small numbers marked as percentages: a sheet keeps 60% as 0.6."""
        cells = self.table.texts(column)
        if any(min(cell_number(cell).by_mark.values(), default=0) > 1 for cell in cells):
            return "percent"
        says_percent = re.search("(?i)%|percent|pct", self.table.headings[column]) or any("%" in one for one in cells)
        return "" if says_percent else "fraction"

    def _written_units(self, key: str) -> list[str]:
        """Return each row's unit, from its cell or a column of units. One that is not understood stays as written."""
        meaning, column = self._meanings[key], self.of[key]
        if meaning.units is SHARES:
            return ["percent" if cell.endswith("%") else "" for cell in self.table.texts(column)]
        written = [reading.unit for reading in self.table.readings(column)]
        if key not in self._units_from:
            return written
        cells = self.table.texts(self._units_from[key])
        units = {cell: "" if is_missing(cell) else _unit_in(meaning, cell) or cell for cell in set(cells)}
        return [
            "" if is_missing(row[column]) else own or units[cell]
            for row, own, cell in zip(self.table.rows, written, cells, strict=True)
        ]

    def units(self, key: str) -> list[str]:
        """Return the unit that each row's number was written in."""
        bare = self.unit(key)
        return [unit or bare for unit in self._written_units(key)]

    def numbers(self, key: str, also_blank: Sequence[str] = ()) -> list[float | None]:
        """Return a meaning's numbers in the program's own unit. All are None if it has no column."""
        if key not in self.of:
            return [None] * len(self.table.rows)
        column, units = self.of[key], self._meanings[key].units
        table, written = self.table, self._written_units(key)
        if units is SHARES:
            rows = [
                [*row[:column], str(row[column]).removesuffix("%").strip(), *row[column + 1 :]] if unit else row
                for row, unit in zip(table.rows, written, strict=True)
            ]
            table = replace(table, rows=rows)
        numbers = table.numbers(column, also_blank)
        has_bare_numbers = any(number is not None and not unit for number, unit in zip(numbers, written, strict=True))
        if not units:
            # Nothing converts these, so the heading and every cell must agree.
            named = units_named(words_of(self.heading(key)))
            others = named or (["bare"] if has_bare_numbers else [])
            if any(written) and len({*filter(None, written), *others}) > 1:
                at = next(at for at, unit in reversed(list(enumerate(written))) if unit and unit not in named[:1])
                raise_if_any([self.table.fault(at, column, f"it is in {written[at]}, unlike the rest; use one unit")])
            return numbers
        raise_if_any(
            self.table.fault(at, column, f"it cannot be in {unit}")
            for at, unit in enumerate(written)
            if unit and unit not in units
        )
        bare_unit = self.unit(key)
        if key in self._units_from and (headed := _unit_in(self._meanings[key], self.heading(key))):
            other = table.headings[self._units_from[key]]
            raise_if_any(
                table.fault(at, column, f'the heading says {headed}, but "{other}" says {unit}; correct one of them')
                for at, unit in enumerate(written)
                if unit not in ("", headed)
            )
        if has_bare_numbers and not bare_unit:
            raise question(f"{key}_unit", f'say what unit "{self.heading(key)}" is in; {suggestion("", units)}')
        return [
            None if number is None else float(f"{number * units[unit or bare_unit].factor:.15g}")
            for number, unit in zip(numbers, written, strict=True)
        ]

    def texts(self, key: str) -> list[str]:
        """Return a meaning's cells as text. All are empty if it has no column."""
        return self.table.texts(self.of[key]) if key in self.of else [""] * len(self.table.rows)

    def _unit_described(self, key: str) -> str:
        if key in self._units_from:
            return f'in the units of "{self.table.headings[self._units_from[key]]}"'
        return self.unit(key) or "as written"

    def described(self) -> list[str]:
        """Return sentences that say how the table was read, so that no guess is hidden."""
        used = [
            f'{meaning.label.lower()} "{self.heading(key)}"'
            + (f" ({self._unit_described(key)})" if meaning.units else "")
            for key, meaning in self._meanings.items()
            if key in self.of
        ]
        unused = [f'"{self.table.headings[at][:30]}"' for at in self.unused]
        lines = [f"Columns: {', '.join(used)}."]
        if unused:
            lines.append(f"Not used: {first_few(unused, 8)}.")
        lines += [
            f'"{self.table.headings[rival]}" might be the {self._meanings[key].label.lower()} instead.'
            for key, rivals in self._rivals.items()
            for rival in rivals[:1]
            if rival in self.unused
        ]
        return lines + self.table.notes
