"""This module imports a parts list as components."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.parts import PART_MEANINGS, Setting, import_parts
from phmstudio.fitting.parts.clocks import hours_per_name
from phmstudio.fitting.parts.columns import DEFAULTS, HOURS_PER, INSPECTING, MONITOR_COSTS, MONITORING, USUAL_DEFAULTS
from phmstudio.fitting.parts.currency import currency_of
from phmstudio.fitting.parts.importing import OPERATIONS, is_untouched
from phmstudio.fitting.parts.monitors import GUESSES
from phmstudio.fitting.parts.tasks import GUESSED_DETECTION
from phmstudio.gui.common.widgets import Label, heading
from phmstudio.gui.imports.dialog import ImportDialog
from phmstudio.gui.imports.outcome import ImportOutcome, ImportWork
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.project.document import Document
from phmstudio.model.fields import Form, specs
from phmstudio.model.project import Operations
from phmstudio.present.parts import changes_table, parts_table
from phmstudio.present.table import Table

_ADVICE = "Choose or paste a table with a row for each part: its name, and its MTBF or failure rate."
_MEASURED = {meaning.key for meaning in PART_MEANINGS if meaning.units}
_WORK = ("downtime_cost", "planned_downtime_cost", "planned_time_share", "failure_cost")


class PartsDialog(ImportDialog):
    topic = "parts-lists"

    def __init__(self, parent: QWidget, document: Document) -> None:
        self._is_new = is_untouched(document.project)
        super().__init__(parent, document, "Import a parts list", _ADVICE, PART_MEANINGS)
        self.form.addRow(heading("Where the list has none"))
        for key in (key for key in DEFAULTS if key not in (*_WORK, *MONITORING, *INSPECTING)):
            label = DEFAULTS[key].label
            self._add_default(key, f"{USUAL_DEFAULTS[key]:g}" if key in USUAL_DEFAULTS else "")
            self.controls[f"default_{key}"].setAccessibleName(f"Default {label if key == 'mtbf' else label.lower()}")
        self.summary, self.tabs = Label(bold=True), QTabWidget()
        self.table, self.changes = TableView("Parts"), TableView("Changes")
        self.tabs.addTab(self.changes, "Changes")
        self.tabs.addTab(self.table, "Parts")
        self.tabs.setTabBarAutoHide(True)
        self.tabs.hide()
        self.results.addWidget(self.summary)
        self.results.addWidget(self.tabs, 1)

    def _add_default(self, key: str, blank: str = "") -> None:
        spec = replace(DEFAULTS[key], blank=blank or DEFAULTS[key].blank)
        each = "per part" if key == "monitor_development" else "per position" if key in MONITOR_COSTS else ""
        self.options.add_number(f"default_{key}", spec, each=each)

    def add_first_options(self) -> None:
        operations, fields = self.document.project.operations, specs(Operations)
        self._counted_rows = {}
        for unit, spec in HOURS_PER.items():
            self._counted_rows[unit] = self.form.rowCount()
            self.options.add_number(hours_per_name(unit), spec)
        if self._is_new:
            self.form.addRow(heading("The fleet"))
            self.options.add_number("assets", fields["assets"], str(operations.assets) if operations.assets > 1 else "")
            for key in OPERATIONS[1:]:
                now = getattr(operations, key)
                blank = f"{now:,g}" if isinstance(now, int | float) else "as it is"
                self.options.add_number(key, replace(fields[key], form=Form.NUMBER, blank=blank))
            self._start = self.options.add_choice("start", fields["start"].label, fields["start"].choices)
            self._start.offer(fields["start"].choices, operations.start)
        else:
            self.form.addRow(heading("Parts that are there already"))
        self._for_all = self.options.add_flag("defaults_for_all", "Apply the figures typed here to them too")
        self._lives = self.options.add_flag("replace_lives", "Replace lives that were fitted or typed")
        self._only = self.options.add_flag(
            "only_these", "Remove those that the list does not name", checked=self._is_new
        )
        for row in range(self.form.rowCount() - 3, self.form.rowCount()):
            self.form.setRowVisible(row, not self._is_new)
        self.form.addRow(heading("A failure, and planned work"))
        for key in _WORK:
            self._add_default(key)
        first = self.form.rowCount()
        self.form.addRow(heading("Inspections"))
        for key in INSPECTING:
            self._add_default(key, f"{GUESSED_DETECTION:.0%}" if key == "inspection_detection" else "")
        self._inspection_rows = range(first, self.form.rowCount())
        self._show_needed_rows()
        self.form.addRow(heading("Monitors"))
        self._monitor = self.options.add_flag("monitor_all", "Try a monitor on every part", checked=self._is_new)
        for key in (key for key in MONITORING if key in DEFAULTS):
            self._add_default(key)
        self._monitor.toggled.connect(self._show_guesses)
        self._show_guesses()

    def _show_needed_rows(self) -> None:
        """Show the boxes for starts and for inspections only for a list that has them."""
        columns = self.outcome.columns
        used = columns.of if columns else {}
        units = {unit for key in used if columns and key in _MEASURED for unit in columns.units(key)}
        for unit, row in self._counted_rows.items():
            self.form.setRowVisible(row, unit in units or bool(self.controls[hours_per_name(unit)].property("text")))
        has_text = any(self.controls[f"default_{key}"].property("text") for key in INSPECTING)
        for row in self._inspection_rows:
            self.form.setRowVisible(row, "inspection" in used or has_text)

    def reset_options(self) -> None:
        for unit in HOURS_PER:
            self.controls[hours_per_name(unit)].setProperty("text", "")

    def _show_guesses(self) -> None:
        guesses = {key: f"{one:,g}" for key, one in GUESSES.items()}
        guesses |= {"warning": "made up", "detection": f"{GUESSES['detection']:.0%}"}
        for key, text in guesses.items():
            self.controls[f"default_{key}"].setProperty("placeholderText", text if self._monitor.isChecked() else "")

    def work(self) -> ImportWork:
        project, only = self.document.project, self._only.isChecked()
        operations: dict[str, Any] = {}
        if self._is_new:
            operations = {key: number for key in OPERATIONS if (number := self.options.number(key)) is not None}
            if "assets" in operations:
                operations["assets"] = int(operations["assets"])
            operations["start"] = self._start.key
        typed = partial(self.options.number, yearly_hours=operations.get("operating_hours_per_year"))
        defaults = {key: one for key in DEFAULTS if (one := typed(f"default_{key}")) is not None}
        monitor_all = self._monitor.isChecked()
        hours_per = {unit: one for unit in HOURS_PER if (one := typed(hours_per_name(unit))) is not None}
        for_all, lives = self._for_all.isChecked(), self._lives.isChecked()
        setting = Setting(operations, monitor_all, for_all, lives, asks=True, hours_per=hours_per)

        def read(outcome: ImportOutcome, columns: Columns, progress: Progress) -> None:
            # Known first, as the amounts that are still to be asked for are in it.
            outcome.found = {"currency": currency_of(columns, project.economics.currency, may_change=self._is_new)}
            imported = import_parts(project, columns, defaults, only_these=only, setting=setting)
            columns.table.notes.extend(imported.notes)
            summary = imported.summary
            if imported.updated and not imported.changes:
                summary += " Importing would change nothing."
            outcome.found |= {"summary": summary, "table": parts_table(imported)}
            outcome.found["changes"] = changes_table(project, imported)
            outcome.project, outcome.place = imported.project, ("components",)

        return read

    def show_found(self, found: dict[str, Any]) -> None:
        stamp, empty = Stamp(self.document.project.marking), Table([], [])
        changes, had_changes = found.get("changes", empty), self.tabs.isTabVisible(0) and self.tabs.isVisible()
        self.options.show_currency(found.get("currency", self.document.currency))
        self._show_needed_rows()
        self.summary.show_or_hide(found.get("summary", ""))
        self.tabs.setVisible("table" in found)
        self.table.show_table(found.get("table", empty), stamp)
        self.changes.show_table(changes, stamp)
        self.tabs.setTabVisible(0, bool(changes.rows))
        self.tabs.setTabText(0, f"Changes ({len(changes.rows):,})")
        if not (changes.rows and had_changes):
            self.tabs.setCurrentIndex(0 if changes.rows else 1)
