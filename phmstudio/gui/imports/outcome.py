"""This module reads a table for an import, on the runner's thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.cells import Choices, Sheet, TableSource
from phmstudio.files.tables.meanings import Columns, Meaning
from phmstudio.files.tables.table import DataTable, read_sheet, table_of
from phmstudio.model.faults import Fault, Place, ProjectError
from phmstudio.model.project import Project


@dataclass
class ImportOutcome:
    """An `ImportOutcome` is filled in step by step, so that the dialog can show what was found before a fault."""

    sheet: Sheet | None = None
    table: DataTable | None = None
    columns: Columns | None = None
    found: dict[str, Any] = field(default_factory=dict)  # for the dialog's own display
    project: Project | None = None  # with the import in it
    place: Place = ()
    faults: Sequence[Fault] = ()


ImportWork = Callable[[ImportOutcome, Columns, Progress], None]


def read(
    source: TableSource,
    sheet: Sheet | None,
    choices: Choices,
    meanings: Sequence[Meaning],
    work: ImportWork,
    progress: Progress,
) -> ImportOutcome:
    """Read the table and do the work, stopping at the first fault. `sheet` is given if it has been read already."""
    outcome = ImportOutcome()
    try:
        outcome.sheet = sheet or read_sheet(source, choices)
        outcome.table = table_of(source, outcome.sheet, choices)
        outcome.columns = Columns(outcome.table, meanings, choices)
        work(outcome, outcome.columns, progress)
    except ProjectError as error:
        outcome.faults = error.faults
    return outcome
