"""Units that had already run when they were fitted, where a stay's length comes from dates or meters."""

from collections.abc import Sequence

from phmstudio.files.tables.cells import either, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.numbers import units_named
from phmstudio.files.tables.table import raise_if_any
from phmstudio.fitting.leftovers import numbers_in, says
from phmstudio.fitting.records.meanings import WHEN_FITTED
from phmstudio.fitting.records.stays import Findings, Stay


def _require_none_unread(columns: Columns) -> None:
    found = [
        columns.table.headings[at]
        for at in columns.unused
        if says(f"{WHEN_FITTED}|entry age", words := words_of(columns.table.headings[at]))
        and says("age|tsn|tso|csn|cso|since", words)
        and any(numbers_in(columns, at))
    ]
    if found:
        message = (
            f"{either(found)} may be a unit's age when it was fitted; choose it, or none if each was as good as new"
        )
        raise question("entry_column", message)


def with_earlier_ages(columns: Columns, stays: Sequence[Stay], findings: Findings) -> Sequence[Stay]:
    if findings.layout not in ("dates", "meters"):
        return stays
    if "entry" not in columns.of:
        if columns.is_open("entry"):
            _require_none_unread(columns)
        return stays
    if findings.uses_dates and units_named(words_of(columns.heading("entry"))) != ["days"]:
        message = (
            f'ages from dates are in days, so give "{columns.heading("entry")}" in days, and say so in its heading'
        )
        raise question("entry_column", message)
    ages = [age or 0.0 for age in columns.numbers("entry")]
    raise_if_any(
        columns.table.fault(at, columns.of["entry"], "an age cannot be negative")
        for at, age in enumerate(ages)
        if age < 0
    )
    shifted = ((stay, ages[stay.position]) for stay in stays)
    return [one._replace(lower=one.lower + age, upper=one.upper + age, entry=one.entry + age) for one, age in shifted]
