"""What an import does on the runner's thread, and how far it got."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.cells import Choices, Sheet, Source
from phmstudio.files.tables.meanings import Columns, Meaning
from phmstudio.files.tables.table import DataTable, read_sheet, table_of
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.faults import Path as Place
from phmstudio.model.project import Project


@dataclass
class Reading:
    """As far as the work got. It is filled in on the runner's thread."""

    sheet: Sheet | None = None
    table: DataTable | None = None
    columns: Columns | None = None
    found: dict[str, Any] = field(default_factory=dict)  # for the dialog's own display
    project: Project | None = None  # with the import in it
    place: Place = ()
    faults: Sequence[Fault] = ()


Work = Callable[[Reading, Columns, Progress], None]


def read(
    source: Source, sheet: Sheet | None, choices: Choices, meanings: Sequence[Meaning], work: Work, progress: Progress
) -> Reading:
    """`sheet` is given if it has been read already."""
    reading = Reading()
    try:
        reading.sheet = sheet or read_sheet(source, choices)
        reading.table = table_of(source, reading.sheet, choices)
        reading.columns = Columns(reading.table, meanings, choices)
        work(reading, reading.columns, progress)
    except ProjectError as error:
        reading.faults = error.faults
    return reading
