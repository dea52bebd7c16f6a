"""What the user says about a table of records, and what every layout turns its rows into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phmstudio.files.tables.meanings import Columns
from phmstudio.files.tables.table import rows_text

REMOVED, RUNNING = "removed", "running"


class Stay(NamedTuple):
    """The time that some like units spent in service. `upper` is infinite for a suspension."""

    position: int  # of the row that ends it, or else starts it
    lower: float
    upper: float
    units: float = 1.0
    entry: float = 0.0
    status: str = ""  # tells a unit that is still running from one that was taken out
    began: int | None = None  # the position of the row that starts it, if that is another


@dataclass(frozen=True)
class Options:
    one_means: str = ""
    words: Mapping[str, str] = field(default_factory=dict)  # by kind of event, parted by semicolons; * is any other
    ticked: Mapping[str, str] = field(default_factory=dict)  # the kind of event, by reason
    as_of: str = ""
    records_from: str = ""
    part: str = ""


class Reason(NamedTuple):
    text: str
    rows: int
    kind: str  # empty until the user says


@dataclass
class Findings:
    """Filled in as the table is read, so that a dialog can show it beside a question."""

    layout: str = ""
    unit: str = ""
    reasons: list[Reason] = field(default_factory=list)

    @property
    def uses_dates(self) -> bool:
        return self.layout in ("dates", "history")

    @property
    def has_events(self) -> bool:
        return self.layout.endswith("history")


def note_left_out(columns: Columns, why: str, positions: Sequence[int]) -> None:
    if numbers := sorted({columns.table.row_numbers[at] for at in positions}):
        columns.table.notes.append(f"Left out, {why}: {rows_text(numbers)}.")
