"""Ages from dates of installation and removal, and from the gaps between work orders."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from phmstudio.files.tables.cells import label_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.table import raise_if_any
from phmstudio.fitting.records.ages import counts_of
from phmstudio.fitting.records.dates import ORDERS, Dates, holds_dates, readings, written
from phmstudio.fitting.records.statuses import STILL_FITTED, read_statuses
from phmstudio.fitting.records.stays import REMOVED, RUNNING, Findings, Options, Stay, note_left_out
from phmstudio.fitting.records.unread import require_one_socket

_FITTING = re.compile(r"(?i)(initial |new )?(install(ed|ation)?|fit(ted)?|commission(ed|ing))")
_TOO_UNLIKELY = 0.001


class _Window:
    """The time in which failures were recorded. It keeps the part of each stay that lies within it."""

    def __init__(self, dates: Dates | None, options: Options) -> None:
        self.opens = dates.typed("records_from", options.records_from) if dates else None
        self.closes = dates.typed("as_of", options.as_of) if dates else None
        if self.opens and self.closes and self.opens >= self.closes:
            raise question("records_from", "it must be before the closing date")
        self._dates = dates
        self.stays: list[Stay] = []
        self._outside: list[int] = []
        self._empty: list[int] = []
        self._cut = 0

    def closing(self) -> float:
        if self.closes is None:
            last = f"; the last date in the table is {written(self._dates.all[-1])}" if self._dates else ""
            raise question("as_of", f"some units are still running, so give the date on which the records close{last}")
        return self.closes

    def add(self, at: int, began: int | None, start: float, end: float, fate: str, count: float = 1.0) -> None:
        if self.closes is not None and end > self.closes:
            end, fate, self._cut = self.closes, RUNNING, self._cut + (start < self.closes)
        if end < start or (self.opens is not None and end <= self.opens):
            self._outside.append(at)
        elif end == start and fate != RUNNING:
            self._empty.append(at)
        else:
            age, entry = round(end - start, 7), 0.0 if self.opens is None else round(max(self.opens - start, 0.0), 7)
            self.stays.append(Stay(at, age, age if fate == "failure" else math.inf, count, entry, fate, began))

    def finish(self, columns: Columns) -> list[Stay]:
        note_left_out(columns, "as stays outside the dates of the records", self._outside)
        note_left_out(columns, "as stays of no length", self._empty)
        if self._cut:
            columns.table.notes.append(f"Removed after the closing date, and so taken as running then: {self._cut:,}.")
        return self.stays


def dated_stays(columns: Columns, options: Options, findings: Findings) -> list[Stay]:
    columns.require("installed")
    table, dates, faults = columns.table, Dates(columns, ("installed", "removed", "date")), []
    running = [end is None for end in dates.of["removed"]]
    statuses, window = read_statuses(columns, options, findings, running), _Window(dates, options)
    if "status" not in columns.of:
        table.notes.append("With no status column, every removal was taken as a failure.")
    rows = zip(*dates.of.values(), statuses, columns.texts("status"), counts_of(columns), strict=True)
    for at, (start, end, seen, status, text, count) in enumerate(rows):
        if status == "ignored":
            continue
        if start is None:
            faults.append(table.fault(at, columns.of["installed"], "the date is missing"))
        elif end is None and status not in ("", "suspension"):
            columns.require("removed")
            faults.append(table.fault(at, columns.of["removed"], "a failure needs its date"))
        elif (last := end or seen) is None:
            window.add(at, None, start, window.closing(), RUNNING, count)
        elif last < start or (last == start and end and status != "suspension"):
            why = (
                "it is before the installation"
                if last < start
                else "a failure cannot be at age 0; leave out units that were dead on arrival"
            )
            faults.append(table.fault(at, columns.of["removed" if end else "date"], why))
        else:
            runs = end is None or (status == "suspension" and STILL_FITTED.search(text))
            window.add(
                at, None, start, last, RUNNING if runs else REMOVED if status == "suspension" else "failure", count
            )
    raise_if_any(faults)
    return window.finish(columns)


def _require_a_start(times: Sequence[float], failed: Sequence[bool]) -> None:
    """A long run of other work before the first failure suggests that failures were not yet being recorded."""
    if any(failed):
        first = min(time for time, flag in zip(times, failed, strict=True) if flag)
        before = sum(time < first for time in times)
        if (1 - sum(failed) / len(failed)) ** before < _TOO_UNLIKELY:
            cause = f"{before:,} events from {written(min(times))} come before the first failure, on {written(first)}"
            raise question("records_from", f"{cause}; give the date from which failures were recorded")


def _require_a_rising_meter(columns: Columns, assets: Sequence[str], meter: Sequence[float]) -> None:
    """Events are put in order by the meter, which would shuffle them if it had been changed or set back."""
    table, fewest = columns.table, None
    for column in [columns.of["date"]] if "date" in columns.of else columns.unused:
        cells = table.texts(column)
        if not holds_dates(words_of(table.headings[column]), cells[:100]):
            continue
        read = [readings(cell, True) for cell in cells]
        most = max(sum(order in one for one in read) for order in ORDERS)
        for order in (order for order in ORDERS if sum(order in one for one in read) == most):
            events = sorted((assets[at], one[order], meter[at], at) for at, one in enumerate(read) if order in one)
            falls = [new[3] for old, new in pairwise(events) if new[0] == old[0] and new[2] < old[2]]
            fewest = falls if fewest is None else min(fewest, falls, key=len)
    why = (
        "the reading is below that of an earlier date; correct it or, if the meter was changed, add the old meter's "
        "last reading to this one and to those after it"
    )
    raise_if_any(table.fault(at, columns.of["meter"], why) for at in fewest or ())


def work_orders(columns: Columns, options: Options, findings: Findings) -> list[Stay]:
    """Each event renews one part in one position of one asset."""
    table, key = columns.table, "meter" if findings.layout == "meter history" else "date"
    if not columns.is_chosen("asset"):
        columns.require("asset")
    if "count" in columns.of and set(counts_of(columns)) != {1.0}:
        raise question(
            "count_column",
            f'"{columns.heading("count")}" does not tell which units were '
            f"replaced; give each a row and a position, or choose none",
        )
    dates = Dates(columns, ("date",)) if key == "date" else None
    given = dates.of["date"] if dates else columns.numbers("meter")
    raise_if_any(table.fault(at, columns.of[key], "it is empty") for at, time in enumerate(given) if time is None)
    times, texts = [time or 0.0 for time in given], columns.texts("status")
    fittings, sightings = (set(filter(test, set(texts))) for test in (_FITTING.fullmatch, STILL_FITTED.search))
    statuses = read_statuses(columns, options, findings)
    failed, window = [status in ("", "failure") for status in statuses], _Window(dates, options)
    if dates and window.opens is None:
        removals = [at for at, text in enumerate(texts) if text not in fittings and statuses[at] != "ignored"]
        _require_a_start([times[at] for at in removals], [failed[at] for at in removals])
    assets, positions, parts = (_keys(columns, name) for name in ("asset", "position", "part"))
    if "asset" in columns.of:
        raise_if_any(table.fault(at, columns.of["asset"], "it is empty") for at, name in enumerate(assets) if not name)
    require_one_socket(columns, list(zip(assets, positions, parts, strict=True)))
    if not dates:
        _require_a_rising_meter(columns, assets, times)
    sockets: dict[tuple[str, str, str], list[int]] = {}
    latest: dict[str, float] = {}
    for at in sorted(range(len(times)), key=lambda at: (times[at], not failed[at], texts[at] in fittings)):
        latest[assets[at]] = times[at]
        if statuses[at] != "ignored" and (failed[at] or texts[at] not in sightings):
            sockets.setdefault((assets[at], positions[at], parts[at]), []).append(at)
    for (asset, _, _), events in sockets.items():
        for began, at in pairwise(events):
            # Between a removal and the next installation, the position was empty.
            if texts[at] not in fittings or texts[began] in fittings:
                window.add(at, began, times[began], times[at], "failure" if failed[at] else REMOVED)
        end = window.closing() if dates else latest[asset]
        if end != times[events[-1]]:
            window.add(events[-1], None, times[events[-1]], end, RUNNING)
    table.notes.append(
        "Each event was taken to renew the part. The unit that the first "
        "one took out has no known age, and was left out."
    )
    if not dates:
        table.notes.append("Units still fitted were counted up to the last reading of their asset.")
    return window.finish(columns)


def _keys(columns: Columns, key: str) -> list[str]:
    texts = columns.texts(key)
    keys = {text: label_key(text) for text in set(texts)}
    return [keys[text] for text in texts]
