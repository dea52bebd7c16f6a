"""A list's rows, with their numbers in the program's own units."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace

from phmstudio.files.tables.cells import name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import cell_number, is_missing, units_named
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import raise_if_any
from phmstudio.fitting.parts.clocks import Pace, put_on_clocks
from phmstudio.fitting.parts.columns import INTERVALS, OF_ALL, PART_MEANINGS, limits_of
from phmstudio.model.checking.checks import number_problem
from phmstudio.model.faults import ProjectError

_COVERS = {"one-unit": "One unit", "all-units": "All of the part's units in one asset"}
LIFE_COVERS = Query("life_covers", "The MTBF or rate is of", _COVERS)
PRICE_COVERS = Query("price_covers", "The price is of", _COVERS)
QUANTITY_COVERS = Query("quantity_covers", "The quantity is of", {"one-asset": "One asset", "fleet": "The whole fleet"})
ROUNDING = 0.05  # two statements of one rate may differ by this share
_RATE_UNITS = next(one.units for one in PART_MEANINGS if one.key == "rate")
_NUMBERS = [one.key for one in PART_MEANINGS if one.numeric and one.key not in ("level", "rate", "ratio")]
PLAIN_TOTAL = re.compile(r"(?i)(sub[ -]?|grand )?(totals?|sum):?( \(.*)?")
_NO_LIMIT = ("on condition", "on-condition", "oc", "o/c", "unlimited", "no limit", "no")
_LONG_TASK = 100  # hours
_YES, _NO = ("yes", "y", "true", "1", "x", "✓"), ("no", "n", "false", "0", "none")


@dataclass(frozen=True)
class Row:
    number: int  # as a spreadsheet shows it
    name: str
    groups: tuple[str, str]
    part_number: str
    mode: str
    monitored: bool | None
    numbers: dict[str, float]  # only those that it gives; an MTBF is given as "rate" too

    @property
    def has_life(self) -> bool:
        return any(self.numbers.get(key) for key in ("rate", "mode_rate", "scale"))

    @property
    def states_life(self) -> bool:
        """A rate of 0 says that it never fails, where a blank says nothing."""
        return any(key in self.numbers for key in ("rate", "mode_rate", "scale"))


def _groups(columns: Columns) -> list[tuple[str, str]]:
    """A group's name is written once, and holds until the next."""
    found, group, subgroup = [], "", ""
    for new_group, new_subgroup in zip(columns.texts("group"), columns.texts("subgroup"), strict=True):
        group, subgroup = new_group or group, new_subgroup or (subgroup if new_group in ("", group) else "")
        found.append((group, subgroup))
    return found


def _settle_short_headings(columns: Columns) -> None:
    """In an FMECA, α is a mode's ratio, and β the chance of its effect and not a Weibull's shape."""
    table = columns.table
    if "mode" in columns.of and "ratio" not in columns.of and not columns.is_chosen("ratio"):
        for at in columns.unused:
            words = words_of(table.headings[at])
            if re.fullmatch("(alpha|α|ratio|share|fraction|percent(age)?|%)( %| α)?", words):
                columns.of["ratio"] = at
                break
            if re.search(r"\b(alpha|α|ratio|share|fraction|percent(age)?|apportionment|distribution)\b|%", words):
                message = f'"{table.headings[at]}" may hold each mode\'s share of the failures; choose it, or else none'
                raise question("ratio_column", message)
    if "ratio" in columns.of and "mode" not in columns.of:
        raise question("mode_column", f'"{columns.heading("ratio")}" holds ratios; say which column names the modes')
    if "shape" in columns.of and not columns.is_chosen("shape") and words_of(columns.heading("shape")) in ("beta", "β"):
        betas = [min(one) for cell in columns.texts("shape") if (one := cell_number(cell).by_mark.values())]
        if max(betas, default=0) <= 1 and "ratio" in columns.of:
            table.notes.append(f'"{columns.heading("shape")}" was taken as the chance of an effect, not as a shape.')
            columns.forget("shape")
        elif max(betas, default=0) <= 1 and min(betas, default=1) < 1:
            message = f'"{columns.heading("shape")}" is never above 1; choose it if it is a Weibull shape, or else none'
            raise question("shape_column", message)
    has_flags = {cell.lower() for cell in columns.texts("monitored")} & {*_YES, *_NO}
    if "monitored" in columns.of and not columns.is_chosen("monitored") and not has_flags:
        columns.forget("monitored")


def _ratios(columns: Columns) -> list[float | None]:
    """Ratios that are never above 1 are fractions whatever their heading says, as each part's must add up."""
    if "ratio" in columns.of and not columns.unit("ratio"):
        columns.choices = replace(columns.choices, units={**columns.choices.units, "ratio": "fraction"})
    return columns.numbers("ratio")


def settle_line_total(columns: Columns) -> None:
    """Of two prices, one that is the other times the quantity in every row is only the line's total."""
    rivals = columns.in_doubt("price")
    if len(rivals) != 2 or "quantity" not in columns.of:
        return
    quantities = columns.numbers("quantity")
    for unit, line in (rivals, rivals[::-1]):
        rows = zip(columns.table.numbers(unit), columns.table.numbers(line), quantities, strict=True)
        if all(math.isclose((one or 0) * (count or 1), total or 0, rel_tol=1e-3) for one, total, count in rows):
            columns.settle("price", unit)
            return


def settle_intervals(columns: Columns) -> None:
    """Two limits in different units both apply. With no inspection and no warning, a P-F interval is a monitor's."""
    for first, second in INTERVALS.values():
        rivals = columns.in_doubt(first)
        units = {tuple(units_named(words_of(columns.table.headings[at]))) for at in rivals}
        if len(rivals) == len(units) == 2 and () not in units and columns.is_open(second):
            columns.settle(first, rivals[0])
            columns.of[second] = rivals[1]
    is_inspected = "inspection" in columns.of or columns.in_doubt("inspection")
    is_free = columns.is_open("warning") and not (columns.in_doubt("warning") or columns.is_chosen("p_f"))
    if "p_f" in columns.of and is_free and not is_inspected:
        columns.rename("p_f", "warning")


def _rates(columns: Columns, lives: list[float | None]) -> list[float | None]:
    """Beside an MTBF, a rate of unstated unit needs no question if some unit makes the two agree."""
    if "rate" in columns.of and None not in lives:
        if columns.is_chosen("mtbf") and not columns.is_chosen("rate"):
            return [None] * len(lives)
        try:
            return columns.numbers("rate")
        except ProjectError:
            pairs = list(zip(lives, columns.table.numbers(columns.of["rate"]), strict=True))
            for unit in _RATE_UNITS.values():
                if all(abs(life * rate * unit.factor - 1) <= ROUNDING for life, rate in pairs if life and rate):
                    return [None] * len(lives)
            raise
    return columns.numbers("rate")


def _flags(columns: Columns) -> list[bool | None]:
    cells = [cell.lower() for cell in columns.texts("monitored")]
    raise_if_any(
        columns.table.fault(at, columns.of["monitored"], f'"{cell[:40]}" is neither yes nor no')
        for at, cell in enumerate(cells)
        if cell not in (*_YES, *_NO) and not is_missing(cell)
    )
    unsaid = False if "monitored" in columns.of else None
    return [cell in _YES or (False if cell in _NO else unsaid) for cell in cells]


def _numbers(columns: Columns) -> list[dict[str, float]]:
    intervals = [key for keys in INTERVALS.values() for key in keys]
    found = {key: columns.numbers(key, _NO_LIMIT if key in intervals else ()) for key in _NUMBERS if key in columns.of}
    found |= {"rate": _rates(columns, found.get("mtbf", [None])), "ratio": _ratios(columns)}
    raise_if_any(
        columns.table.fault(at, columns.of[key], problem)
        for key, numbers in found.items()
        for at, number in enumerate(numbers)
        if number is not None and not (key == "quantity" and number == 0)
        if (
            problem := "must be a whole number"
            if key in ("quantity", "stock", "required") and number % 1
            else number_problem(number, limits_of(key))
        )
    )
    return [
        {key: one for key, numbers in found.items() if (one := numbers[at]) is not None}
        for at in range(len(columns.table.rows))
    ]


def _says(columns: Columns, key: str, pattern: str) -> bool:
    return key in columns.of and bool(re.search(rf"\b({pattern})\b", words_of(columns.heading(key))))


def _for_one_unit(columns: Columns, rows: list[Row], assets: int | None) -> None:
    if _says(columns, "quantity", "fleet|population|all (aircraft|assets)"):
        heading = columns.heading("quantity")
        if columns.answer(QUANTITY_COVERS, f'say what "{heading}" counts') == "fleet":
            if not assets:
                raise question("assets", f'say how many assets share "{heading}"')
            raise_if_any(
                columns.table.fault(at, columns.of["quantity"], f"cannot be shared evenly among {assets:,} assets")
                for at, row in enumerate(rows)
                if row.numbers.get("quantity", 0) % assets
            )
            for row in (row for row in rows if "quantity" in row.numbers):
                row.numbers["quantity"] /= assets
    several = [row.numbers for row in rows if row.numbers.get("quantity", 1) > 1]
    for key, query, power in (("mtbf", LIFE_COVERS, 1), ("rate", LIFE_COVERS, -1), ("price", PRICE_COVERS, -1)):
        if not several or not _says(columns, key, OF_ALL):
            continue
        if columns.answer(query, f'say what "{columns.heading(key)}" covers') == "all-units":
            for numbers in (numbers for numbers in several if key in numbers):
                numbers[key] = float(f"{numbers[key] * numbers['quantity'] ** power:.12g}")


def _one_rate(columns: Columns, row: Row) -> None:
    """An MTBF, a rate and a Weibull scale each state the life, so where there are several they must agree."""
    numbers = row.numbers
    rates = {"mtbf": 1 / numbers["mtbf"]} if "mtbf" in numbers else {}
    if numbers.get("rate"):
        rates["rate"] = numbers["rate"]
    if "scale" in numbers:
        if "shape" not in numbers:
            message = (
                f'row {row.number} has a "{columns.heading("scale")}" but no Weibull shape; add one, or choose none'
            )
            raise question("scale_column", message)
        rates["scale"] = 1 / (numbers["scale"] * math.gamma(1 + 1 / numbers["shape"]))
    if row.mode and "mtbf" in rates and "rate" in rates and rates["rate"] < rates["mtbf"] / (1 + ROUNDING):
        numbers.setdefault("mode_rate", rates.pop("rate"))  # the part's MTBF; its modes must add up to that
    keys = [key for key in rates if columns.is_chosen(key)] or list(rates)
    for other in keys[1:]:
        if abs(rates[other] / rates[keys[0]] - 1) > ROUNDING:
            lives = " and ".join(f'"{columns.heading(key)}" {1 / rates[key]:,.6g}' for key in (keys[0], other))
            advice = "none" if columns.is_chosen(other) else "the second to use it, or none to use the first"
            message = f"row {row.number} gives two mean lives, in hours: {lives}; choose {advice}"
            raise question(f"{other}_column", message)
    if keys:
        numbers["rate"] = rates[keys[0]]
    if "scale" not in keys:
        numbers.pop("scale", None)


def _duties(rows: list[Row]) -> list[float]:
    """Return each row's duty cycle. That of a part holds for the rows of its other modes."""
    duties, duty, name = [], 1.0, ""
    for row in rows:
        duty = row.numbers.get("duty", duty if row.mode and name_key(row.name) in ("", name) else 1.0)
        name = name_key(row.name) or name
        duties.append(duty)
    return duties


def _require_no_unread_modes(columns: Columns, rows: list[Row]) -> None:
    """A name on several rows is several parts, unless a column that tells those rows apart is about failing."""
    if "mode" in columns.of or columns.is_chosen("mode"):
        return
    repeats = [
        at for at in range(1, len(rows)) if rows[at].name and name_key(rows[at].name) == name_key(rows[at - 1].name)
    ]
    for column in columns.unused if repeats else ():
        heading, cells = columns.table.headings[column], columns.table.texts(column)
        if re.search(r"\b(fail\w*|faults?|modes?|causes?|defects?|symptoms?|fm)\b", words_of(heading)):
            for at in (at for at in repeats if cells[at] != cells[at - 1] and not cell_number(cells[at]).by_mark):
                message = (
                    f'"{rows[at].name}" has several rows; choose "{heading}" if it names their modes, or else none'
                )
                raise question("mode_column", message)


def _empty_the_totals(columns: Columns) -> None:
    """A sum of ratios or shapes is out of range, and would make the fractions above it look like percentages."""
    named = columns.of["name"]
    rows = [
        [cell if at == named else "" for at, cell in enumerate(row)] if PLAIN_TOTAL.fullmatch(str(row[named])) else row
        for row in columns.table.rows
    ]
    columns.table = replace(columns.table, rows=rows)


def read_rows(columns: Columns, assets: int | None, pace: Pace) -> list[Row]:
    _empty_the_totals(columns)
    _settle_short_headings(columns)
    names = (unicodedata.normalize("NFC", name) for name in columns.texts("name"))
    modes = ("" if is_missing(mode) else unicodedata.normalize("NFC", mode) for mode in columns.texts("mode"))
    cells = (names, _groups(columns), columns.texts("number"), modes, _flags(columns), _numbers(columns))
    rows = [Row(*one) for one in zip(columns.table.row_numbers, *cells, strict=True)]
    _require_no_unread_modes(columns, rows)
    if not columns.is_chosen("planned_time") and any(row.numbers.get("planned_time", 0) > _LONG_TASK for row in rows):
        message = (
            f'"{columns.heading("planned_time")}" may be an interval; choose it if it is the downtime, or else none'
        )
        raise question("planned_time_column", message)
    _for_one_unit(columns, rows, assets)
    put_on_clocks(columns, [row.numbers for row in rows], _duties(rows), pace)
    for row in rows:
        _one_rate(columns, row)
    return rows
