"""Imports a parts list as components."""

from typing import Any

from PySide6.QtWidgets import QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.parts import DEFAULTS, PART_MEANINGS, USUAL_DEFAULTS, ImportedParts, import_parts
from phmstudio.gui.common.widgets import Label
from phmstudio.gui.editors.base import heading
from phmstudio.gui.imports.dialog import ImportDialog, Reading, Work
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.project.document import Document
from phmstudio.model.edits import new_project
from phmstudio.model.project import Component
from phmstudio.model.values import Exponential
from phmstudio.present.formats import rounded
from phmstudio.present.table import Cell, Figure, Table

_ADVICE = "Choose or paste a table with a row for each part: its name, and its MTBF or failure rate."


def _table(imported: ImportedParts) -> Table:
    def cells(component: Component) -> list[Cell]:
        life = component.failure_modes[0].time_to_failure
        values = (
            life.mean if isinstance(life, Exponential) else None,
            component.quantity,
            component.unit_cost,
            component.unscheduled.replace_hours,
            getattr(component.spares, "lead_time_days", 0),
        )
        numbers = (Figure(rounded(one, 8), one) if isinstance(one, int | float) else "its own" for one in values)
        return [component.name, changes[component.id], *numbers]

    changes = dict.fromkeys(imported.added, "New") | dict.fromkeys(imported.updated, "Updated")
    price = f"Price ({imported.project.economics.currency})"
    headings = ["Component", "Change", "MTBF (op. hours)", "Quantity", price, "Repair time (hours)", "Lead time (days)"]
    return Table(headings, [cells(component) for component in imported.project.components if component.id in changes])


class PartsDialog(ImportDialog):
    topic = "parts-lists"

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "Import a parts list", _ADVICE, PART_MEANINGS)
        self.form.addRow(heading("Where the list has none"))
        for key, spec in DEFAULTS.items():
            box = self.add_number(f"default_{key}", spec, f"{USUAL_DEFAULTS[key]:g}" if key in USUAL_DEFAULTS else "")
            box.setAccessibleName(f"Default {spec.label if key == 'mtbf' else spec.label.lower()}")
        untouched = document.project.components == new_project().components
        self._only = self.add_flag("only_these", "Remove the components that it does not name", "", untouched)
        self.summary, self.table = Label(bold=True), TableView("Components")
        self.table.hide()
        self.results.addWidget(self.summary)
        self.results.addWidget(self.table, 1)

    def work(self) -> Work:
        project, only = self.document.project, self._only.isChecked()
        defaults = {key: number for key in DEFAULTS if (number := self.number(f"default_{key}")) is not None}

        def read(reading: Reading, columns: Columns, progress: Progress) -> None:
            imported = import_parts(project, columns, defaults, only_these=only)
            columns.table.notes.extend(imported.notes)
            reading.found = {"summary": imported.summary, "table": _table(imported)}
            reading.project, reading.place = imported.project, ("components",)

        return read

    def show_found(self, found: dict[str, Any]) -> None:
        self.summary.say(found.get("summary", ""))
        self.table.setVisible(bool(found))
        self.table.show_table(found.get("table", Table([], [])), Stamp(self.document.project.marking))
