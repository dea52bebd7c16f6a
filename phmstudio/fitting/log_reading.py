"""A prognostic algorithm's log, from a table that gives the true remaining life or the ages that it follows from."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, Meaning, words_of
from phmstudio.files.tables.numbers import cell_number
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import raise_if_any
from phmstudio.fitting.log_runs import (
    KIND,
    NO_PREDICTION,
    UNFAILED,
    Numbers,
    Runs,
    failed_runs,
    keep_one_kind,
    runs_of,
    with_predictions,
    without_runs,
)
from phmstudio.fitting.log_units import LogUnits, holds_dates
from phmstudio.fitting.records.dates import DATE_ORDER
from phmstudio.model.faults import input_error
from phmstudio.model.inputs.logs import MOST_READINGS, LoggedRun, PredictionLog

_NOT_A_LIFE = "risk|class|label|flag|error|lower|upper|std|sd"
_PREDICTED = r"pred\w*|estimat\w+|est|forecast\w*|y ?hat|rul ([pq] ?\d\d?|median|mean)"
_CLOCK = r"age|cycles?|hours?|hrs|time|timestamp|date"
_WHEN_PREDICTED = rf"(?:at|of) (?:{_PREDICTED})|^(?:prediction|forecast) (?:{_CLOCK}|id|no|number)(?! to)"
_REMAINING = "rul|remaining|ttf|to failure|left"
_END = (
    rf"fail(?:ed|ure) (?:at|on|{_CLOCK})|(?:at|of) failure|eol|end of life|(?:total|actual|true) life|lifetime"
    r"|(?:max|last|final|total) cycles?"
)
_CODE = re.compile(r"-(1|9{3,})(\.0+)?")
_AGES = (
    _WHEN_PREDICTED.replace("|id|no|number", ""),
    "age|cycles?|tsn|csn",
    "hours?|hrs|time|days?|flights?|km|step|t",
)
LOG_MEANINGS = (
    Meaning(
        "predicted",
        "Predicted remaining life",
        (_PREDICTED,),
        never=f"{_NOT_A_LIFE}|{_WHEN_PREDICTED}|confidence|probability|variance|version|date",
        vital=True,
        numeric=True,
    ),
    Meaning(
        "true",
        "True remaining life",
        ("^(true|actual|truth|real|target)$|y true", "rul|remaining|ttf|to failure"),
        never=f"{_NOT_A_LIFE}|(?<!at )(?:{_PREDICTED})",
        vital=True,
        numeric=True,
    ),
    Meaning("life", "Age at failure", (_END,), never=f"{_NOT_A_LIFE}|{_PREDICTED}|{_REMAINING}", numeric=True),
    Meaning("age", "Age at the reading", (*_AGES, "date|timestamp"), never=f"{_REMAINING}|{_END}|id", numeric=True),
    Meaning("run", "Run", ("run|unit|engine|serial|asset|machine|id|sn|s per n",), leads=True),
)
RUNS_END = Query("runs_end", "Each run ends", {"failure": "In failure", "other": "Not always in failure"})
PREDICTS = Query("predicts", "The prediction is of", {"remaining": "The remaining life", "age": "The age at failure"})
LOG_QUERIES = (RUNS_END, UNFAILED, PREDICTS, NO_PREDICTION, KIND, DATE_ORDER)


class ReadLog(NamedTuple):
    log: PredictionLog
    lives: tuple[float, ...]  # each run's age at failure, or else the truth at its first row


def _required(columns: Columns, key: str, numbers: Numbers, runs: Runs) -> list[float]:
    wanted = "a date" if holds_dates(columns, columns.of[key]) else "a number, 0 or more"
    raise_if_any(
        columns.table.fault(at, columns.of[key], f"must be {wanted}")
        for rows in runs.values()
        for at in rows
        if (number := numbers[at]) is None or number < 0
    )
    return [number or 0.0 for number in numbers]


def _require_one(columns: Columns, key: str, pattern: str) -> None:
    """These columns matter only once the truth is worked out from them, so only then is a rival asked about."""
    for at in () if columns.is_chosen(key) else columns.unused:
        heading, words = columns.table.headings[at], words_of(columns.table.headings[at])
        is_number = any(cell_number(row[at]).by_mark for row in columns.table.rows)
        differs = columns.table.texts(at) != columns.texts(key)
        if is_number and differs and re.search(rf"\b(?:{pattern})\b", words) and not re.search(_REMAINING, words):
            message = f'the {columns.label(key)} could be "{columns.heading(key)}" or "{heading}"; say which'
            raise question(f"{key}_column", message)


def _ages(columns: Columns, units: LogUnits, runs: Runs) -> list[float]:
    """It also puts in order any run that is listed newest first."""
    _require_one(columns, "age", "|".join(_AGES))
    ages = _required(columns, "age", units.numbers("age"), runs)
    for rows in runs.values():
        if all(ages[first] > ages[second] for first, second in pairwise(rows)):
            rows.reverse()
    _require_order(columns, "age", ages, runs)
    return ages


def _require_order(columns: Columns, key: str, numbers: Sequence[float], runs: Runs) -> None:
    sign, way = (1, "rise") if key == "age" else (-1, "fall")

    def advice(first: int, second: int) -> str:
        if numbers[first] == numbers[second] == highest and key == "true":
            return "if it is capped, choose or add a column with the age or cycle at each reading"
        return (
            "leave out one of the rows"
            if numbers[first] == numbers[second]
            else ("give each life its own name, in order of time")
        )

    highest = max(numbers)
    raise_if_any(
        columns.table.fault(
            second,
            columns.of[key],
            f'run "{name}" goes from {numbers[first]:g} to {numbers[second]:g}; '
            f"it must {way}, so {advice(first, second)}",
        )
        for name, rows in runs.items()
        for first, second in pairwise(rows)
        if sign * (numbers[second] - numbers[first]) <= 0
    )


def _is_capped(columns: Columns, runs: Runs) -> bool:
    """The truth stands at its highest while the unit ages, and from then on falls just as the age rises."""
    truths = columns.table.numbers(columns.of["true"])
    ages = [cell_number(row[columns.of["age"]]).by_mark.get(".", math.nan) for row in columns.table.rows]
    cap = max(truth or 0 for truth in truths)
    for rows in runs.values():
        ends = [ages[at] + (truths[at] or 0) for at in rows]
        held = [at for at in rows if truths[at] == cap]
        if len({columns.table.rows[at][columns.of["age"]] for at in held}) > 1:
            return True
        if held == rows[:1] and len(rows) > 2 and max(ends[1:]) - min(ends[1:]) < 1e-6 and ends[0] < ends[1] - 1:
            return True
    return False


def _stated_ends(columns: Columns, units: LogUnits, runs: Runs) -> tuple[Runs, dict[str, float]]:
    _require_one(columns, "life", _END)
    if holds_dates(columns, columns.of["life"]) != holds_dates(columns, columns.of["age"]):
        message = f'"{columns.heading("age")}" and "{columns.heading("life")}" must both be dates, or both be ages'
        raise question("age_column", f"{message}; choose columns that are")
    lives = units.numbers("life")
    ends: dict[str, float] = {}
    for name, rows in runs.items():
        stated = {life: at for at in rows if (life := lives[at]) is not None}
        if len(stated) > 1:
            message = f'run "{name}" has more than one age at failure; give each life its own name'
            raise_if_any([columns.table.fault(list(stated.values())[1], columns.of["life"], message)])
        if stated:
            ends[name] = next(iter(stated))
    if unfailed := [name for name in runs if name not in ends]:
        message = f'"{columns.heading("life")}" is empty for {len(unfailed):,} of the runs, such as "{unfailed[0]}"'
        if columns.answer(UNFAILED, f"{message}; say what to do with them") != "skip":
            raise input_error(f"{message}; fill it in, or leave those runs out")
        runs = without_runs(columns, runs, unfailed)
    return runs, ends


def _ends_at_last_readings(columns: Columns, units: LogUnits, runs: Runs, ages: Sequence[float]) -> dict[str, float]:
    is_capped = "true" in columns.of
    cause = f'"{columns.heading("true")}" is capped' if is_capped else "no column holds the true remaining life"
    message = (
        f'{cause}. The truth can come from "{columns.heading("age")}" if each run ends in failure; say how they end'
    )
    if columns.answer(RUNS_END, message) != "failure":
        raise input_error(
            "a run that did not fail has no true remaining life; leave out its rows, or add an age at failure"
        )
    if not is_capped:
        return {name: ages[rows[-1]] for name, rows in runs.items()}
    truths = _required(columns, "true", units.numbers("true"), runs)
    cap = max(truths)
    raise_if_any(
        columns.table.fault(rows[-1], columns.of["true"], f'run "{name}" never falls below the cap; leave out its rows')
        for name, rows in runs.items()
        if truths[rows[-1]] == cap
    )
    ends = {name: ages[rows[-1]] + truths[rows[-1]] for name, rows in runs.items()}
    raise_if_any(
        columns.table.fault(
            at, columns.of["true"], f'it does not fall as "{columns.heading("age")}" rises; use one unit'
        )
        for name, rows in runs.items()
        for at in rows
        if abs(min(ends[name] - ages[at], cap) - truths[at]) > 0.02 * cap
    )
    return ends


def _keys_read(columns: Columns, runs: Runs) -> list[str]:
    """The meanings that the truth comes from. Guesses at the others are dropped."""
    if "true" in columns.of and not ("age" in columns.of and _is_capped(columns, runs)):
        keys = ["true"]
    elif "age" in columns.of:
        keys = ["life", "age"] if "life" in columns.of else [key for key in ("true", "age") if key in columns.of]
    elif "life" in columns.of:
        raise question(
            "age_column", f'say which column holds the age at each reading, to take from "{columns.heading("life")}"'
        )
    else:
        raise question("true_column", "say which column holds the true remaining life, or else the age at each reading")
    words = words_of(columns.heading("predicted"))
    if holds_dates(columns, columns.of["predicted"]):
        if "age" not in columns.of or not holds_dates(columns, columns.of["age"]):
            message = f'"{columns.heading("predicted")}" holds dates; say which column holds the date of each reading'
            raise question("age_column", message)
        keys += ["age"] * ("age" not in keys)
    elif re.search(rf"\b(?:{_END})\b", words) and not re.search(rf"\b(?:{_REMAINING})\b", words):
        message = f'"{columns.heading("predicted")}" may not be a remaining life; say what it predicts'
        if columns.answer(PREDICTS, message) == "age":
            columns.require("age")
            keys += ["age"] * ("age" not in keys)
    for key in {"life", "age"} & columns.of.keys() - set(keys):
        if not columns.is_chosen(key):
            columns.forget(key)
    return keys


def _require_no_codes(columns: Columns, runs: Runs, truths: Sequence[float]) -> None:
    """Taken as a remaining life, a code for "no prediction" would remove a healthy unit."""
    texts = columns.texts("predicted")
    raise_if_any(
        columns.table.fault(
            at,
            columns.of["predicted"],
            f"{texts[at]} seems to stand for no prediction; empty the cell, or give 0 for an alarm",
        )
        for rows in runs.values()
        for at in rows
        if (code := _CODE.fullmatch(texts[at])) and (code[1] != "1" or truths[at] > max(truths[rows[0]] / 2, 20))
    )


def read_log_and_lives(columns: Columns, hours_per_unit: float | None) -> ReadLog:
    columns.require_no_doubts()
    for key in ("run", "predicted"):
        columns.require(key)
    keep_one_kind(columns)
    table = columns.table
    if len(table.rows) > MOST_READINGS:
        raise input_error(f"a log may have at most {MOST_READINGS:,} readings; thin it out")
    runs = runs_of(columns)
    keys = _keys_read(columns, runs)
    runs, units = failed_runs(columns, runs), LogUnits(columns, [*keys, "predicted"], hours_per_unit)
    ages = _ages(columns, units, runs) if "age" in keys else []
    ends: dict[str, float] = {}
    if keys[0] == "true" and not ("age" in keys and _is_capped(columns, runs)):
        truths = _required(columns, "true", units.numbers("true"), runs)
    else:
        if "life" in keys:
            runs, ends = _stated_ends(columns, units, runs)
        else:
            ends = _ends_at_last_readings(columns, units, runs, ages)
        left = {at: round(ends[name] - ages[at], 9) for name, rows in runs.items() for at in rows}
        late = "this reading comes after the failure; correct it, or leave out the row"
        raise_if_any(table.fault(at, columns.of["age"], late) for at, truth in left.items() if truth < 0)
        truths = [left.get(at, 0.0) for at in range(len(table.rows))]
        end = f'"{columns.heading("life")}"' if "life" in keys else "the age at which each run ends"
        table.notes.append(f'The true remaining life is {end} less "{columns.heading("age")}".')
    predictions = units.numbers("predicted")
    _require_no_codes(columns, runs, truths)
    is_an_age = PREDICTS.name in columns.asked and columns.choices.answers[PREDICTS.name] == "age"
    if is_an_age or holds_dates(columns, columns.of["predicted"]):
        predictions = [one if one is None else one - age for one, age in zip(predictions, ages, strict=True)]
    logged = _logged_runs(columns, runs, truths, predictions)
    are_ages = ends and not holds_dates(columns, columns.of["age"])
    lives = tuple(ends[run.name] if are_ages else truths[runs[run.name][0]] for run in logged)
    return ReadLog(PredictionLog(source=table.source, hours_per_unit=units.hours_per_unit(), runs=logged), lives)


def _logged_runs(columns: Columns, runs: Runs, truths: Sequence[float], predictions: Numbers) -> tuple[LoggedRun, ...]:
    table = columns.table
    runs, predicted = with_predictions(columns, runs, predictions)
    if "true" in columns.of:
        _require_order(columns, "true", truths, runs)
    if short := [name for name, rows in runs.items() if len(rows) < 2]:
        raise input_error(
            f'run "{short[0]}" has only one reading, in row {table.row_numbers[runs[short[0]][0]]}; a log follows each '
            "unit until it fails, so leave out that row if it is a total or a stray"
        )
    if early := [name for name, rows in runs.items() if truths[rows[-1]] > truths[rows[0]] / 5]:
        table.notes.append(
            f'Runs that stop well before failure, and may miss it for that alone: {len(early):,}, such as "{early[0]}".'
        )
    return tuple(
        LoggedRun(name=name, true=tuple(truths[at] for at in rows), predicted=tuple(predicted[at] for at in rows))
        for name, rows in runs.items()
    )
