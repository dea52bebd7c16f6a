"""This module puts a list's times on the model's two clocks: the asset's operating hours, and the calendar."""

from collections.abc import Mapping
from typing import NamedTuple

from phmstudio.files.tables.cells import HOURS_IN, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import units_named
from phmstudio.fitting.leftovers import says
from phmstudio.fitting.parts.columns import HOURS_PER, INTERVALS
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR

_CALENDAR = ("days", "weeks", "months", "years")
_RUNNING = "op|operating|running|flight|flying"
_LIVES = ("mtbf", "scale")


class Pace(NamedTuple):
    """This says how fast an asset runs up hours."""

    yearly_hours: float
    hours_per: Mapping[str, float]  # by a unit that is counted, such as "starts"


def hours_per_name(unit: str) -> str:
    """Return the name of the flag, and of the box, that says how many hours one of these is."""
    return f"hours_per_{unit.removesuffix('s')}"


def _hours_per(columns: Columns, key: str, unit: str, row: int, pace: Pace) -> float:
    if unit not in pace.hours_per:
        raise question(
            hours_per_name(unit),
            f'"{columns.heading(key)}" is in {unit} in row {row}; say how many hours the asset runs for each '
            f"{unit.removesuffix('s')}",
        )
    note = f"One {unit.removesuffix('s')} is taken as {pace.hours_per[unit]:,.6g} of the asset's operating hours."
    _note_once(columns, note)
    return pace.hours_per[unit]


def _note_once(columns: Columns, note: str) -> None:
    if note not in columns.table.notes:
        columns.table.notes.append(note)


def put_on_clocks(columns: Columns, rows: list[dict[str, float]], duties: list[float], pace: Pace) -> None:
    """Convert each row's numbers in place. A limit or an inspection becomes its hours, its days, or both.

    A part that runs for half of the time lasts for twice as many of the asset's hours.
    """
    if "duty" in columns.of and HOURS_IN.keys() & units_named(words_of(columns.heading("duty"))):
        message = f'"{columns.heading("duty")}" is a time; give it as a share of the asset\'s hours, or choose none'
        raise question("duty_column", message)
    task_of = {key: task for task, keys in INTERVALS.items() for key in keys}
    for numbers, duty in zip(rows, duties, strict=True):
        numbers |= {key: numbers[key] * duty for key in ("rate", "mode_rate") if key in numbers}
    for key in (key for key in (*_LIVES, *task_of, "p_f") if key in columns.of):
        may_be_dated = key not in _LIVES and not says(_RUNNING, words_of(columns.heading(key)))
        for row, numbers, duty, unit in zip(columns.table.row_numbers, rows, duties, columns.units(key), strict=True):
            if key not in numbers:
                continue
            amount, clock = numbers.pop(key), "hours"
            if unit in HOURS_PER:
                amount *= _hours_per(columns, key, unit, row, pace)
            elif not (may_be_dated and unit in _CALENDAR):
                amount /= duty
            elif key in task_of:
                amount, clock = amount / HOURS_PER_DAY, "days"
            else:
                amount *= pace.yearly_hours / HOURS_PER_YEAR
                use = f"{pace.yearly_hours:,.6g} a year"
                _note_once(columns, f'"{columns.heading(key)}" is turned into operating hours, at {use}.')
            name = f"{task_of[key]}_interval_{clock}" if key in task_of else key
            numbers[name] = min(amount if key in _LIVES else float(f"{amount:.15g}"), numbers.get(name, float("inf")))
