"""Nevada charts: a row for each period's shipments, and a column for each period's returns."""

import math
import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, raise_if_any
from phmstudio.fitting.records.ages import counts_of
from phmstudio.fitting.records.dates import month_named, readings
from phmstudio.fitting.records.stays import RUNNING, Findings, Options, Stay
from phmstudio.model.faults import input_error

RETURNS_BY = Query(
    "returns_by", "The columns of returns are", {"calendar": "Periods of the calendar", "age": "Periods in service"}
)
RETURNS_ARE = Query(
    "returns_are", "Each figure is", {"each": "The returns in that period", "cumulative": "The returns so far"}
)
_PERIODS = {
    "months": "m|mo|mths?|months?|mis",
    "weeks": "w|wks?|weeks?",
    "quarters": "q|qtr|quarters?",
    "years": "y|yr|years?",
}
_NUMBERED = re.compile(
    rf"(?:returns? |returned |failures )?(?:in )?(?:{'|'.join(_PERIODS.values())}"
    rf"|p|period|r)? ?(\d{{1,4}})(?: returns| ?mis| months?(?: in service)?)?"
)


def _month(text: str) -> int | None:
    """Counted from year 0, or from January if it names no year."""
    if days := set(readings(text).values()):
        day = min((date.fromordinal(int(one)) for one in days), key=lambda one: one.day)
        return day.year * 12 + day.month
    words = re.findall(r"[^\W\d_]+|[0-9]+", re.sub("returns?|returned|in ", "", text.lower()))
    numbers, months = [int(one[:9]) for one in words if one.isdecimal()], list(filter(None, map(month_named, words)))
    if len(months) == 1 and len(words) == len(numbers) + 1 <= 2:
        return sum(year + 2000 * (year < 100) for year in numbers) * 12 + months[0]
    if len(words) == len(numbers) == 2 and max(numbers) > 1900 and 1 <= min(numbers) <= 12:
        return max(numbers) * 12 + min(numbers)
    return None


def _period(text: str) -> int | None:
    if (month := _month(text)) is not None:
        return month
    words = words_of(text)
    if quarter := re.fullmatch(r"q([1-4]) (\d{4})|(\d{4}) ?q([1-4])", words):
        return int(quarter[2] or quarter[3]) * 4 + int(quarter[1] or quarter[4])
    return int(match[1]) if (match := _NUMBERED.fullmatch(words)) else None


def return_columns(table: DataTable) -> list[int]:
    found = [at for at, heading in enumerate(table.headings) if at and _period(heading) is not None]
    return found if len(found) > 1 and found == list(range(found[0], found[-1] + 1)) else []


def _unit(table: DataTable, periods: list[int]) -> str:
    if _month(table.headings[periods[0]]) is not None:
        return "months"
    words = " ".join(words_of(table.headings[at]) for at in (periods[0], 0))
    return next((unit for unit, name in _PERIODS.items() if re.search(rf"\b(?:{name})(?![a-z])", words)), "")


def _starts(table: DataTable, periods: list[int], unit: str) -> list[int]:
    """For each row, the column of returns that is its first period in service. Below 0, that is before the chart."""
    labels = [_period(text) for text in table.texts(0)] if periods[0] > 1 else [None]
    shipped = [label for label in labels if label is not None]
    if len(shipped) < len(labels):
        return list(range(len(table.rows)))
    first = _period(table.headings[periods[0]]) or 0
    if unit == "months" and max(shipped) <= 12:  # with no year, January follows December
        return [(month - shipped[0]) % 12 for month in shipped]
    late = first - min(shipped) - 1 if min(first, *shipped) > 1000 else 0
    return [period - min(shipped) - max(late, 0) for period in shipped]


def _returns(columns: Columns, periods: list[int]) -> list[Sequence[float | None]]:
    """Those of each period alone. Wear-out rises from period to period too, so only words suggest running totals."""
    table = columns.table
    rows: list[Sequence[float | None]] = list(zip(*map(table.numbers, periods), strict=True))
    filled = [[count for count in row if count is not None] for row in rows]
    words = re.search(
        r"(?i)\b(cum|[ck]umul\w*|accumulated|to date|running total)\b",
        " ".join([table.title, table.source, *table.headings]).replace("_", " "),
    )
    if not words or any(row != sorted(row) for row in filled):
        return rows
    if columns.answer(RETURNS_ARE, f'the table says "{words[0]}"; say what each figure of returns is') == "each":
        return rows
    steps = (iter([later - earlier for earlier, later in pairwise([0.0, *row])]) for row in filled)
    return [[None if count is None else next(step) for count in row] for row, step in zip(rows, steps, strict=True)]


def warranty_returns(columns: Columns, _: Options, findings: Findings) -> list[Stay]:
    table, periods, stays = columns.table, return_columns(columns.table), []
    columns.require("count")
    columns.also_used.update([0, *periods])
    while len(periods) > 1 and all(row[periods[-1]] == "" for row in table.rows):
        table.notes.append(f'"{table.headings[periods.pop()]}" is empty, so it was taken as not yet reported.')
    numbers = [_period(table.headings[at]) or 0 for at in periods]
    for at, step in zip(periods[1:], (b - a for a, b in pairwise(numbers)), strict=True):
        if step not in (1, -11):
            cause = f'"{table.headings[at]}" is not one period after the column before it'
            raise input_error(f"{cause}; give every period a column, from the earliest to the latest")
    findings.unit, rows = _unit(table, periods), _returns(columns, periods)
    starts = _starts(table, periods, findings.unit)
    leads, trails = (len(rows) > 1 and rows[-1][end] is None and rows[0][end] is not None for end in (0, -1))
    by = (
        "calendar"
        if (leads and not trails) or _month(table.headings[periods[0]])
        else "age"
        if trails and not leads
        else ""
    )
    by = by or columns.answer(RETURNS_BY, f'say what "{table.headings[periods[0]]}" and the columns after it count')
    if by == "age" and numbers[0] > 1:
        message = (
            f'the returns begin at "{table.headings[periods[0]]}"; add a column for each earlier period in service'
        )
        raise input_error(message)
    if by == "calendar" and min(starts) < 0:
        raise question(
            "skip_rows",
            f"row {table.row_numbers[starts.index(min(starts))]} was shipped before "
            f"the returns begin; add the missing returns, or leave it out",
        )
    for at, (shipped, returns, start) in enumerate(zip(counts_of(columns), rows, starts, strict=True)):
        filled = max((column + 1 for column, count in enumerate(returns) if count is not None), default=0)
        start, watched = (
            (start, len(periods) - start)
            if by == "calendar"
            else (0, max(filled, max(starts) - start + 1 if filled < len(periods) - start else 0))
        )
        watched = min(watched, len(periods))
        raise_if_any(
            table.fault(
                at,
                periods[column],
                "these returns come before the shipment"
                if column < start
                else "a count must be a whole number, 0 or more",
            )
            for column, count in enumerate(returns)
            if count and (column < start or count < 0 or count % 1)
        )
        if (left := shipped - sum(filter(None, returns))) < 0:
            raise_if_any([table.fault(at, columns.of["count"], "more units were returned than shipped")])
        stays += [Stay(at, age, age, count) for age, count in enumerate(returns[start:], 1) if count]
        stays += [Stay(at, watched, math.inf, left, 0.0, RUNNING)] * (watched > 0)
    names = f'"{table.headings[periods[0]]}" to "{table.headings[periods[-1]]}"'
    table.notes.append(f"Read as a Nevada chart: {names} are returns, at whole periods in service from 1.")
    if by == "age" and not numbers[0]:
        table.notes.append(f'"{table.headings[periods[0]]}" is the first period in service, so its age is 1.')
    return stays
