"""Tables that state their ages: in one column, as intervals, or with failures and suspensions side by side."""

import math
import re

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import cell_number, units_named
from phmstudio.files.tables.table import raise_if_any
from phmstudio.fitting.records.dates import is_blank
from phmstudio.fitting.records.statuses import STILL_FITTED, is_reason, read_statuses, status_of
from phmstudio.fitting.records.stays import REMOVED, Findings, Options, Stay, note_left_out

_OPEN = ("inf", "+inf", "infinity", "∞", "*")


def _bounds(status: str, time: float | None, end: float | None, has_ends: bool) -> tuple[float, float]:
    """Raises ValueError with the cause."""
    if min(time or 0, end or 0) < 0:
        raise ValueError("an age cannot be negative")
    if time is None and (end is None or status in ("suspension", "interval")):
        raise ValueError("the age is missing")
    if status == "suspension" or (not status and has_ends and end is None):
        if end not in (None, time):
            raise ValueError("a suspension cannot have an interval end")
        return time or 0.0, math.inf
    if status == "interval" and end is None:
        raise ValueError("an interval needs its end")
    lower, upper = time or 0.0, (time or 0.0) if end is None else end
    if status == "left":
        if 0 < lower < upper:
            raise ValueError("a left-censored failure cannot have an interval start")
        lower = 0.0
    if upper == 0:
        raise ValueError("a failure cannot be at age 0; leave out units that were dead on arrival")
    if upper < lower:
        raise ValueError("the interval ends before it starts")
    return lower, upper


def counts_of(columns: Columns, key: str = "count", blank: float | None = None) -> list[float]:
    if key not in columns.of:
        return [1.0 if key == "count" else 0.0] * len(columns.table.rows)
    counts = [blank if count is None else count for count in columns.numbers(key)]
    raise_if_any(
        columns.table.fault(at, columns.of[key], "a count must be a whole number, 0 or more")
        for at, count in enumerate(counts)
        if count is None or count < 0 or count % 1
    )
    return [count or 0.0 for count in counts]


def fates(columns: Columns) -> list[str]:
    """Each row's status. A reason for removal means that the unit is out, unless it says otherwise."""
    texts = columns.texts("status")
    if not is_reason(columns):
        return texts
    stays = {text for text in set(texts) if not text or STILL_FITTED.search(text) or status_of(text) == "suspension"}
    return [text if text in stays else REMOVED for text in texts]


def _stay(at: int, bounds: tuple[float, float], count: float, entry: float | None, status: str) -> Stay:
    lower, upper = bounds
    if entry and (entry < 0 or entry >= upper or (entry > lower and math.isinf(upper))):
        raise ValueError("the entry age must be from 0, and before the failure or suspension")
    return Stay(at, max(lower, entry or 0.0), upper, count, entry or 0.0, status)


def stated_ages(columns: Columns, options: Options, findings: Findings) -> list[Stay]:
    table, has_ends = columns.table, "upper" in columns.of
    running = [is_blank(text) for text in columns.texts("removed")] if "removed" in columns.of else None
    statuses = read_statuses(columns, options, findings, running if running and any(running) else None)
    own_words = fates(columns)
    if running and any(running) and "status" not in columns.of:
        table.notes.append(f'Rows with no "{columns.heading("removed")}" were taken as still running.')
        statuses = ["suspension" if runs else status for runs, status in zip(running, statuses, strict=True)]
    # Weibull++ gives a suspension's age as its "state end time".
    ends_all = has_ends and "end time" in words_of(columns.heading("upper"))
    numbers = (columns.numbers("time", ("*",) * has_ends), columns.numbers("upper", _OPEN), counts_of(columns))
    stays, faults = [], []
    for at, (status, time, end, count, entry) in enumerate(
        zip(statuses, *numbers, columns.numbers("entry"), strict=True)
    ):
        if status == "ignored":
            continue
        if end == -1 and status in ("", "suspension"):  # WeibullR's open end
            end = None
        if ends_all and status == "suspension" and end is not None and end >= (time or 0):
            time = end
        key = "time"
        try:
            bounds, key = _bounds(status, time, end, has_ends), "entry"
            stays.append(_stay(at, bounds, count, entry, own_words[at]))
        except ValueError as error:
            is_dated = time is None and running is not None and running[at]
            advice = "; give its age so far, or choose none for the age to use the dates" * is_dated
            faults.append(table.fault(at, columns.of[key], f"{error}{advice}"))
    raise_if_any(faults)
    note_left_out(columns, "as asked", [at for at, status in enumerate(statuses) if status == "ignored"])
    note_left_out(columns, "with a count of 0", [stay.position for stay in stays if not stay.units])
    return stays


def side_by_side(columns: Columns, _: Options, __: Findings) -> list[Stay]:
    """Beside an age, the two columns count units. With no age, they hold the ages."""
    table, are_counts, stays, faults = columns.table, "time" in columns.of, [], []
    for key in ("status", *["count"] * are_counts):
        if key in columns.of:
            other = columns.heading("failures" if "failures" in columns.of else "suspensions")
            raise question(
                f"{key}_column",
                f'"{columns.heading(key)}" cannot be used beside "{other}"; choose '
                f"none, and list any survivors in a column of suspensions",
            )
    ends, entries = columns.numbers("upper", _OPEN), columns.numbers("entry")
    for key, status in (("failures", "failure"), ("suspensions", "suspension")):
        source = "time" if are_counts else key
        counts = counts_of(columns, key, 0.0) if are_counts else counts_of(columns)
        for at, (time, end, count, entry) in enumerate(
            zip(columns.numbers(source), ends, counts, entries, strict=True)
        ):
            if not count or (time is None and not are_counts):
                continue
            if status == "suspension" and end is not None:
                time, end = end, None
            try:
                stays.append(_stay(at, _bounds(status, time, end, False), count, entry, ""))
            except ValueError as error:
                faults.append(table.fault(at, columns.of[source], str(error)))
    raise_if_any(faults)
    return sorted(stays)


def meter_ages(columns: Columns, options: Options, findings: Findings) -> list[Stay]:
    table, stays, faults = columns.table, [], []
    columns.require("meter_installed")
    columns.require("meter_removed")
    ends, nows = columns.numbers("meter_removed"), columns.numbers("meter")
    running = [end is None for end in ends]
    if "removed" in columns.of:
        running = [runs or is_blank(text) for runs, text in zip(running, columns.texts("removed"), strict=True)]
    statuses, own_words = read_statuses(columns, options, findings, running if any(running) else None), fates(columns)
    for at, (start, end, count) in enumerate(
        zip(columns.numbers("meter_installed"), ends, counts_of(columns), strict=True)
    ):
        status = statuses[at] or ("suspension" if running[at] else "failure")
        if status == "ignored":
            continue
        end = nows[at] if end is None and status == "suspension" else end
        if start is None or end is None:
            key, why = "meter_installed" if start is None else "meter_removed", "the reading is missing"
            faults.append(
                table.fault(at, columns.of[key], why + "; for a unit still running, give the latest" * (end is None))
            )
        elif end < start or (end == start and status != "suspension"):
            why = "the reading is not above the one at installation; was the meter changed?"
            faults.append(table.fault(at, columns.of["meter_removed"], why))
        else:
            age = float(f"{end - start:.12g}")
            stays.append(Stay(at, age, math.inf if status == "suspension" else age, count, 0.0, own_words[at]))
    raise_if_any(faults)
    return stays


def stated_unit(columns: Columns) -> str:
    """In the plural; empty if the table names none, or leaves a doubt."""
    keys = ["time", "upper", "entry", "meter_installed", "meter_removed", "meter"]
    keys = [key for key in keys + ["failures", "suspensions"] * ("time" not in columns.of) if key in columns.of]
    named = {key: unit for key in keys if (unit := _unit(columns, key))}
    if "age_units" in columns.of:
        texts = columns.texts("age_units")
        units = {text: "".join(units_named(text.lower())) or text.lower() for text in set(texts)}
        usual = next(iter(named.values()), units[texts[0]] or max(units.values()))
        raise_if_any(
            columns.table.fault(
                at,
                columns.of["age_units"],
                f"this age is in {units[text] or 'no unit'}, not {usual}; give every age in one unit",
            )
            for at, text in enumerate(texts)
            if units[text] != usual
        )
        named["age_units"] = usual
    if len(set(named.values())) > 1:
        each = ", and ".join(f'"{columns.heading(key)}" is in {unit}' for key, unit in named.items())
        raise question(f"{list(named)[-1]}_column", f"{each}; give every age in one unit")
    # Time that passes on the calendar is not time in operation.
    if any(re.search(r"calendar|elapsed", words_of(columns.heading(key))) for key in keys):
        return ""
    if "time" in keys and "time" not in named and units_named(words_of(columns.heading("time"))):
        return ""
    return next((unit for key, unit in named.items() if key != "entry"), "")


def _unit(columns: Columns, key: str) -> str:
    words = words_of(columns.heading(key))
    # Reading the column refuses a mixture of units, so its first number speaks for the rest.
    readings = (cell_number(row[columns.of[key]]) for row in columns.table.rows)
    written = next((one.unit for one in readings if one.by_mark), "")
    units = units_named(words) or [written] * bool(written)
    if len(units) != 1:
        return ""
    if re.search(r"\b(thousands?|k|x? ?1 ?000s?|000s?)\b(?! 000)", words) and "000 000" not in words:
        return f"thousands of {units[0]}"
    # Any other figure may be a multiplier too, and then the unit is not plainly known.
    return "" if re.search(r"\d|illions?|hundred|thousandth|tens|tenth|\b(m|mm|mn|mio)\b", words) else units[0]
