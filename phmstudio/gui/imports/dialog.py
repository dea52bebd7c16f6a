"""This module holds what every import shares: the source, a preview, and what was found or is wrong."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QFrame, QPushButton, QScrollArea, QSplitter, QWidget

from phmstudio.files.tables.cells import TableSource
from phmstudio.files.tables.meanings import Meaning
from phmstudio.files.tables.table import open_source
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, as_widget, button, capitalised, column, help_label, letters_wide, row
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.imports.choosers import TableChoosers
from phmstudio.gui.imports.options import OptionsForm
from phmstudio.gui.imports.outcome import ImportOutcome, ImportWork, read
from phmstudio.gui.imports.preview import SheetPreview
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.runner import Runner
from phmstudio.gui.support.help import show_help
from phmstudio.model.faults import Fault, ProjectError

_KINDS = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)"


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(widget)
    return area


class ImportDialog(QDialog):
    """An `ImportDialog` reads a table again after each choice.

    A kind of import adds to `options`, puts its results in `results`, and says what `work` to do.
    """

    topic: str  # in the manual

    def __init__(
        self, parent: QWidget, document: Document, title: str, advice: str, meanings: Sequence[Meaning]
    ) -> None:
        super().__init__(parent)
        self.document, self._meanings, self.outcome = document, meanings, ImportOutcome()
        self._source: TableSource | None = None
        self._sheet_key: object = None
        self._accept_when_read = False
        self.options = OptionsForm(self, document, self.refresh)
        self.controls, self.form = self.options.controls, self.options.form
        self._choosers = TableChoosers(self.options, meanings)
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._raise)
        self.name, self.preview = Label(advice), SheetPreview()
        self.faults, self.notes = Label(tone="fault"), help_label()
        self.faults.hide()
        self.results = column()
        self.ok = button("Import", self._accept)
        self.ok.setObjectName("primary")
        self.ok.setEnabled(False)
        self._lay_out()
        self.setWindowTitle(title)
        QShortcut(QKeySequence("F1"), self).activated.connect(self._help)
        self.resize(QSize(1240, 700).boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def _help(self) -> None:
        show_help(self, self.topic)

    def _lay_out(self) -> None:
        self.add_first_options()
        self._choosers.add_columns()
        self._choosers.every_column.toggled.connect(self._fit_side)
        self._side = side = _scrolling(as_widget(self.form))
        upper, split = QSplitter(), QSplitter(Qt.Orientation.Vertical)
        upper.addWidget(self.preview)
        upper.addWidget(_scrolling(as_widget(column(self.faults, self._choosers.queries, self.notes, None, margin=4))))
        upper.setSizes([5000, 3500])
        split.addWidget(upper)
        split.addWidget(as_widget(self.results))
        split.setSizes([3600, 6000])
        choose = button("Choose file…", self._choose_file)
        paste = button("Paste", self.paste, "A table copied from a spreadsheet")
        top = row(choose, paste, self.name, self._choosers.sheet_row, grow=self.name)
        buttons = row(button("Help", self._help), None, self.ok, button("Cancel", self.reject))
        layout = column(top, self._choosers.format_row, row(side, split, grow=split), buttons, spacing=8, margin=10)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def _fit_side(self) -> None:
        usual = letters_wide(self, 58 if self.screen().availableSize().width() > 1100 else 52)
        needed = self.form.minimumSize().width() + self._side.verticalScrollBar().sizeHint().width()
        self._side.setFixedWidth(max(usual, needed))

    def showEvent(self, event: QShowEvent) -> None:
        self._fit_side()
        for made in self.findChildren(QPushButton):
            made.setAutoDefault(False)  # or Enter in any box would press Export
        super().showEvent(event)

    def _choose_file(self) -> None:
        if not (path := dialogs.file_to_open(self, "Choose a table", self.document.folder, _KINDS)):
            return
        try:
            self._take(open_source(path))
        except ProjectError as error:
            dialogs.ask(self, f"{path}: {error}.")

    def paste(self) -> None:
        self._take(TableSource("a pasted table", QApplication.clipboard().text()))

    def _take(self, source: TableSource) -> None:
        self._source, self._sheet_key = source, None
        self.name.setText(capitalised(source.name) if isinstance(source.content, str) else source.name)
        self._choosers.forget()
        self.reset_options()
        self.refresh()

    def refresh(self) -> None:
        """Read the table again on the runner's thread, with the present choices."""
        if (source := self._source) is None:
            return
        self._accept_when_read = False
        try:
            choices, work = self._choosers.choices(), self.work()
        except ProjectError as error:
            self.runner.cancel()
            self.ok.setEnabled(False)
            self._show_faults(error.faults)
            return
        key = (choices.sheet, choices.encoding, choices.separator)
        known = self.outcome.sheet if key == self._sheet_key else None
        self.notes.setText("Reading…")
        self.runner.start(lambda progress: (read(source, known, choices, self._meanings, work, progress), key))

    def _raise(self, error: Exception) -> None:
        self.ok.setEnabled(False)
        raise error

    def _show_faults(self, faults: Sequence[Fault]) -> None:
        def line(fault: Fault) -> str:
            label = self.controls[fault.path].accessibleName() if fault.path in self.controls else ""
            return f"⚠ {label}: {fault.message}." if label else f"⚠ {capitalised(fault.message)}."

        self.faults.show_or_hide("\n".join(map(line, faults)))

    def _show(self, finished: tuple[ImportOutcome, object]) -> None:
        self.outcome, self._sheet_key = finished
        outcome = self.outcome
        sheet, table, columns = outcome.sheet, outcome.table, outcome.columns
        used = columns.of if columns else {}
        labels = {used[meaning.key]: meaning.label for meaning in self._meanings if meaning.key in used}
        labels |= dict.fromkeys(columns.also_used if columns else (), "")
        self.preview.show_cells(sheet.rows if sheet else [], table, labels)
        self._choosers.show(outcome)
        self._fit_side()
        self._show_faults(outcome.faults)
        notes = "\n".join(columns.described()[1:]) if columns else ""
        self.notes.setText((notes or f"All {len(table.rows):,} rows were read.") if table else "")
        self.ok.setEnabled(outcome.project is not None)
        self.show_found(outcome.found)
        QTimer.singleShot(0, self, self._scroll_to_question)  # once the rows that were shown have their places
        if self._accept_when_read:
            self._accept()

    def _scroll_to_question(self) -> None:
        for fault in self.outcome.faults[:1]:
            if (control := self.controls.get(fault.path)) and self._side.isAncestorOf(control):
                self._side.ensureWidgetVisible(control, 0, 40)

    def _accept(self) -> None:
        enter_typed_text()
        self._accept_when_read = self.runner.is_running
        if self.ok.isEnabled() and not self.runner.is_running and self.confirm():
            self.accept()

    def done(self, result: int) -> None:
        self._source = None  # closing moves the focus, which would read the table again
        self.runner.shut_down()
        super().done(result)

    def add_first_options(self) -> None:
        """Add to `form` the options that stand above the columns."""

    def reset_options(self) -> None:
        """Forget the options that belonged to the last table."""

    def work(self) -> ImportWork:
        """Read the options, and return what to do with them on the runner's thread."""
        raise NotImplementedError

    def show_found(self, found: dict[str, Any]) -> None:
        """Show whatever the work found, which may be only part of it."""
        raise NotImplementedError

    def confirm(self) -> bool:
        """Return whether to go ahead, after asking about any warnings."""
        return True
