"""Gathers rows into parts. In an FMECA a part has a row for each failure mode, with its ratio or its own rate."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from phmstudio.files.tables.cells import name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import rows_text
from phmstudio.fitting.parts.columns import INTERVALS, MONITORING
from phmstudio.fitting.parts.rows import ROUNDING, Row
from phmstudio.model.checking.checks import MOST_FAILURE_MODES
from phmstudio.model.faults import input_error

RATES_OF = Query("rates_of", "Each row's rate is of", {"mode": "That mode alone", "part": "The whole part"})
RATIOS = Query(
    "ratios",
    "Ratios that do not add up",
    {
        "other": "Give the rest to a mode called Other",
        "scale": "Scale them to 100%",
        "as-written": "Use them as written, which changes the MTBF",
    },
)
REPEATED_MODES = Query("repeated_modes", "A mode listed again", {"once": "Counts once", "each": "Counts each time"})
_ALL_MODES = re.compile(r"(?i)(sub[ -]?)?(totals?|sum|all|overall)( \(?(of )?(all )?(failure )?modes\)?)?:?")
_OF_A_MODE = ("mtbf", "rate", "mode_rate", "ratio", "shape", "scale", "p_f")
# These may differ from mode to mode, and the part takes their mean over its failures.
_AVERAGED = ("repair", "labour_cost", "failure_cost", "repair_cost", "turnaround", "condemned", "detection")


@dataclass(frozen=True)
class Mode:
    name: str  # empty if the list names none
    rate: float  # failures in an operating hour
    shape: float | None = None
    monitored: bool | None = None
    row: int = 0
    scale: float | None = None  # if the list states it


@dataclass(frozen=True)
class Part:
    rows: tuple[Row, ...]
    name: str
    modes: tuple[Mode, ...]
    numbers: dict[str, float]  # only those that the list gives
    fuller_names: tuple[str, ...] = ()  # with its groups, as another list may have needed

    @property
    def row(self) -> int:
        return self.rows[0].number

    @property
    def rate(self) -> float:
        return math.fsum(mode.rate for mode in self.modes)


def _gathered(rows: Sequence[Row], has_part_numbers: bool) -> list[list[Row]]:
    """A part's name may be written once, or on each of its rows."""
    parts: list[list[Row]] = []
    known: dict[tuple[str, ...], list[Row]] = {}
    last: list[Row] = []
    for row in rows:
        key = (name_key(row.name), *map(name_key, row.groups), row.part_number * has_part_numbers)
        same_name = bool(last) and key[0] == name_key(last[0].name) and row.groups == last[0].groups
        if row.mode and last and last[0].name and (not row.name or (same_name and not key[-1])):
            last.append(row)
        elif row.mode and key in known:
            (last := known[key]).append(row)
        elif last and last[-1].mode and not row.name and not row.numbers:
            continue  # a further cause or effect
        else:
            parts.append(last := [row])
            if row.name:
                known[key] = last
    # A total of the modes is the part's own row.
    return [
        [replace(row, mode="") if len(part) > 1 and _ALL_MODES.fullmatch(row.mode) else row for row in part]
        for part in parts
    ]


def _named_modes(columns: Columns, rows: list[Row]) -> list[Row]:
    modes = [row for row in rows if row.mode]
    if len(modes) > MOST_FAILURE_MODES:
        raise input_error(
            f'"{rows[0].name}" has {len(modes):,} failure modes, and a part may have {MOST_FAILURE_MODES}'
        )
    first: dict[str, Row] = {}
    for row in modes:
        first.setdefault(name_key(row.mode), row)
    # A further row with no figures only lists another cause or effect.
    modes = [row for row in modes if row is first[name_key(row.mode)] or row.has_life or "ratio" in row.numbers]
    if again := [row for row in modes if row is not first[name_key(row.mode)]]:
        message = f'row {again[0].number} lists "{again[0].mode}" of "{rows[0].name}" again; say how it counts'
        if columns.answer(REPEATED_MODES, message) == "once":
            return list(first.values())
    return modes


def _rates_are_of_modes(columns: Columns, parts: Sequence[tuple[list[Row], list[Row]]]) -> bool:
    """Rates that differ within a part are its modes' own. One rate beside unequal ratios is the part's."""
    of_modes, of_parts, doubtful = [], [], []
    for _, modes in parts:
        rates = [row.numbers["rate"] for row in modes if "rate" in row.numbers]
        ratios = {row.numbers.get("ratio") for row in modes}
        if len(modes) < 2 or not rates or any("mode_rate" in row.numbers for row in modes):
            continue
        if len(set(rates)) > 1:
            of_modes.append(modes)
        elif len(ratios) > 1 or (None not in ratios and len(rates) == 1):
            of_parts.append(modes)
        elif None in ratios:
            doubtful.append(modes)
    if of_modes and of_parts:
        first, second = (rows_text([row.number for row in one[0]]) for one in (of_modes, of_parts))
        raise input_error(
            f"{first} give each mode its own rate, but {second} give the part's rate; use one way throughout"
        )
    if doubtful and not of_modes and not of_parts:
        rows = rows_text([row.number for row in doubtful[0]])
        message = (
            f'"{columns.heading("rate" if "rate" in columns.of else "mtbf" if "mtbf" in columns.of else "scale")}"'
        )
        message += f" has one value for the modes in {rows}, with no ratios to share it by; say what it is of"
        return columns.answer(RATES_OF, message) == "mode"
    return bool(of_modes)


def _shares(columns: Columns, name: str, modes: Sequence[Row]) -> list[float]:
    """With one more than the modes, if the rest goes to another."""
    if all("ratio" not in row.numbers for row in modes):
        if len(modes) > 1:
            columns.table.notes.append(f"The modes of {name} have no ratios, so they share its rate equally.")
        return [1 / len(modes)] * len(modes)
    if missing := [row.number for row in modes if "ratio" not in row.numbers]:
        raise input_error(
            f'"{columns.heading("ratio")}" is empty in {rows_text(missing)}; give each mode of "{name}" one'
        )
    ratios = [row.numbers["ratio"] for row in modes]
    total, said = math.fsum(ratios), "scale"
    if abs(total - 1) > 0.0151:  # three thirds may be written as 0.33
        rows = rows_text([row.number for row in modes])
        message = f'"{columns.heading("ratio")}" adds up to {total:.1%} for "{name}", in {rows}; say what to do'
        said = columns.answer(RATIOS, message)
    if said == "other" and total < 1:
        return [*ratios, 1 - total]
    return ratios if said == "as-written" or not total else [ratio / total for ratio in ratios]


def _mode_rates(columns: Columns, rows: list[Row], modes: list[Row], of_modes: bool) -> list[float]:
    name = rows[0].name
    key = "mode_rate" if any("mode_rate" in row.numbers for row in modes) else "rate" if of_modes else ""
    wholes = {row.numbers["rate"] for row in rows if "rate" in row.numbers and not (row.mode and key == "rate")}
    if not any(key in row.numbers for row in modes):
        own = [row.numbers.get("rate") for row in modes]
        if len(wholes) > 1 and None not in own:  # the part's rate stands above its modes' equal rates
            return _mode_rates(columns, rows, modes, True)
        if len(wholes) > 1:
            raise input_error(f'{rows_text([row.number for row in rows])} give "{name}" different rates; correct one')
        return [share * min(wholes) for share in _shares(columns, name, modes)] if wholes else []
    if missing := [row.number for row in modes if key not in row.numbers]:
        raise input_error(f'a mode of "{name}" has no rate in {rows_text(missing)}; add it, or write 0 to leave it out')
    rates = [row.numbers[key] for row in modes]
    total, places = math.fsum(rates), rows_text([row.number for row in rows])
    if any(abs(total - whole) > ROUNDING * whole for whole in wholes):
        raise input_error(
            f'in {places}, the modes of "{name}" add up to an MTBF of {1 / max(total, 1e-15):,.6g} hours, which is not '
            "the part's own; correct the list, or choose none for the column that is wrong"
        )
    if total and any(
        abs(row.numbers.get("ratio", rate / total) - rate / total) > ROUNDING
        for row, rate in zip(modes, rates, strict=True)
    ):
        message = f'in {places}, "{columns.heading("ratio")}" disagrees with the rates; correct it, or choose none'
        raise question("ratio_column", message)
    return rates


def _merged(columns: Columns, rows: list[Row], weights: dict[int, float]) -> dict[str, float]:
    numbers = {}
    for key in dict.fromkeys(key for row in rows for key in row.numbers if key not in _OF_A_MODE):
        stated = {row.number: row.numbers[key] for row in rows if key in row.numbers}
        weight = sum(weights.get(number, 0) for number in stated)
        if len(set(stated.values())) == 1:
            numbers[key] = next(iter(stated.values()))
        elif key in _AVERAGED and weight:
            mean = sum(value * weights.get(number, 0) for number, value in stated.items()) / weight
            numbers[key] = float(f"{mean:.12g}")
            columns.table.notes.append(f"The {columns.label(key)} of {rows[0].name} is the mean over its failures.")
        elif (meaning := key.partition("_interval_")[0]) in ("warning", *INTERVALS):
            numbers[key] = min(stated.values())
            columns.table.notes.append(f"The {columns.label(meaning)} of {rows[0].name} is the shortest of its modes'.")
        else:
            raise input_error(
                f'{rows_text(list(stated))} are modes of "{rows[0].name}", but differ in "{columns.heading(key)}"; '
                "make them agree, or give different parts different names"
            )
    return numbers


def _part(columns: Columns, rows: list[Row], named: list[Row], of_modes: bool) -> Part:
    first = rows[0]
    if not named:
        mode = Mode("", first.numbers.get("rate", 0), first.numbers.get("shape"), None, first.number)
        modes = [replace(mode, scale=first.numbers.get("scale"))]
    else:
        rates = _mode_rates(columns, rows, named, of_modes)
        # A shape that is written once, beside the part's own rate, is the part's.
        shapes = [row.numbers["shape"] for row in rows if "shape" in row.numbers]
        shared = first.numbers.get("shape") if len(shapes) == 1 and not any(row.has_life for row in rows[1:]) else None
        watched = [row for row in rows[1:] if any(key in row.numbers for key in MONITORING)]
        modes = [
            Mode(
                row.mode,
                rate,
                row.numbers.get("shape", shared),
                any(key in row.numbers for key in MONITORING) if row.monitored is None and watched else row.monitored,
                row.number,
                row.numbers.get("scale") if of_modes or len(named) == 1 else None,
            )
            for row, rate in zip(named, rates, strict=False)
        ]
        modes += [Mode("Other", rate, shared, None, first.number) for rate in rates[len(named) :]]
    modes = [mode for mode in modes if mode.rate > 0]
    return Part(tuple(rows), first.name, tuple(modes), _merged(columns, rows, {one.row: one.rate for one in modes}))


def parts_of(columns: Columns, rows: Sequence[Row]) -> list[Part]:
    # Any other number, such as an ID of 1.1 and then 1.2, may count the rows and not the parts.
    has_part_numbers = "number" in columns.of and bool(re.match("part|pn|p per n", words_of(columns.heading("number"))))
    gathered = [(one, _named_modes(columns, one)) for one in _gathered(rows, has_part_numbers)]
    of_modes = _rates_are_of_modes(columns, gathered)
    return [_part(columns, one, named, of_modes) for one, named in gathered]
