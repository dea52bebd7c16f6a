"""What every import shares: the source, how it is read, a preview, and what was found or is wrong."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QFormLayout, QFrame, QScrollArea, QSplitter, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.cells import Choices, Sheet, Source, letter_of, question
from phmstudio.files.tables.meanings import NONE, Columns, Meaning, in_listed_order
from phmstudio.files.tables.numbers import MARKS
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.table import DataTable, open_source, read_sheet, table_of
from phmstudio.files.tables.text import ENCODINGS, SEPARATORS
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Choice, Label, button, column, help_label, holding, row, tooltip
from phmstudio.gui.editors.base import heading
from phmstudio.gui.editors.boxes import LineBox, enter_typed_text
from phmstudio.gui.imports.preview import Preview
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.runner import Runner
from phmstudio.gui.support.help import show_help
from phmstudio.model.checks import number_problem
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.faults import Path as Place
from phmstudio.model.fields import Form, Spec
from phmstudio.model.number_text import UnreadableNumber, signs_of
from phmstudio.model.project import Project

_KINDS = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)"
_TYPING_MILLISECONDS = 500
_ROW_NUMBER = Spec("Heading row", "", Form.COUNT)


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


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(widget)
    return area


class ImportDialog(QDialog):
    """A kind of import adds its options to `form` and its results to `results`, and says what `work` to do."""

    topic: str  # in the manual

    def __init__(
        self, parent: QWidget, document: Document, title: str, advice: str, meanings: Sequence[Meaning]
    ) -> None:
        super().__init__(parent)
        self.document, self._meanings, self.reading = document, meanings, Reading()
        self._source: Source | None = None
        self._chosen: dict[str, str] = {}  # what the user has said, by the name of the choice
        self._sheet_key: object = None
        self._numbers: dict[str, tuple[LineBox, Spec]] = {}
        self.controls: dict[str, QWidget] = {}
        self._answers: dict[str, str] = {}  # by the name of a query
        self._unit_labels: list[tuple[Label, Spec]] = []
        self.currency = document.currency
        self._accept_when_read = False
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._pause.timeout.connect(enter_typed_text)
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._raise)
        self.name, self.preview = Label(advice), Preview()
        self.faults, self.notes = Label(tone="fault"), help_label()
        self.faults.hide()
        self.form, self._queries, self.results = QFormLayout(), QFormLayout(), column()
        self._queries.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self.form.setContentsMargins(0, 0, 8, 0)
        self.form.setVerticalSpacing(4)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.ok = button("Import", self._accept)
        self.ok.setEnabled(False)
        self._lay_out()
        self.setWindowTitle(title)
        QShortcut(QKeySequence("F1"), self).activated.connect(self._help)
        self.resize(QSize(1240, 700).boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def _help(self) -> None:
        show_help(self, self.topic)

    def _lay_out(self) -> None:
        def guessable(name: str, label: str, options: Sequence[tuple[str, str]]) -> list[QWidget]:
            choice = self._choice(name, label, 8)
            choice.offer([("", "Guess"), *options])
            return [Label(label, wrap=False), choice]

        self._sheet, self._skip = (
            self._choice("sheet", "Sheet", 12),
            LineBox("Leave out rows", lambda _: self.refresh()),
        )
        self._sheet.setEnabled(False)
        self._skip.setPlaceholderText("3, 40-42")
        self._skip.textEdited.connect(lambda: self._pause.start())
        self.controls["skip_rows"] = self._skip
        self._heading_row = self._number_box("heading_row", _ROW_NUMBER)
        self._heading_row.setFixedWidth(self.fontMetrics().averageCharWidth() * 8)
        self._heading_row.setToolTip("0 if there are no headings")
        where = row(Label("Sheet", wrap=False), self._sheet, Label("Heading row", wrap=False), self._heading_row)
        how = row(
            *guessable("separator", "Separator", [(name, name.capitalize()) for name in SEPARATORS]),
            *guessable("decimal", "Decimal mark", [(name, name.capitalize()) for name in MARKS]),
            *guessable("encoding", "Encoding", list(ENCODINGS.items())),
            Label("Leave out rows", wrap=False),
            self._skip,
        )
        self.add_first_options()
        self.form.addRow(heading("Columns"))
        self._column_rows: dict[str, int] = {}
        for meaning in in_listed_order(self._meanings):
            choices = [self._choice(f"{meaning.key}_column", meaning.label, 8)]
            choices += [self._choice(f"{meaning.key}_unit", f"{meaning.label} unit", 6)] if meaning.units else []
            self._column_rows[meaning.key] = self.form.rowCount()
            self.form.addRow(meaning.label, row(*choices))
        self._every_column = QCheckBox("Show every kind of column")
        self._every_column.toggled.connect(self._show_column_rows)
        self.form.addRow(self._every_column)
        self.form.setRowVisible(self._every_column, any(meaning.rare for meaning in self._meanings))
        self._side = side = _scrolling(holding(self.form))
        self._show_column_rows()
        upper, split = QSplitter(), QSplitter(Qt.Orientation.Vertical)
        upper.addWidget(self.preview)
        upper.addWidget(_scrolling(holding(column(self.faults, self._queries, self.notes, None, margin=4))))
        upper.setSizes([5000, 3500])
        split.addWidget(upper)
        split.addWidget(holding(self.results))
        split.setSizes([3600, 6000])
        top = row(
            button("Choose file…", self._choose_file),
            button("Paste", self.paste, "A table copied from a spreadsheet"),
            self.name,
            where,
            grow=self.name,
        )
        layout = column(
            top,
            how,
            row(side, split, grow=split),
            row(button("Help", self._help), None, self.ok, button("Cancel", self.reject)),
            spacing=8,
            margin=10,
        )
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def _show_column_rows(self) -> None:
        wanted = {*self._chosen, *(fault.path for fault in self.reading.faults)}
        wanted |= {f"{key}_column" for key in (self.reading.columns.of if self.reading.columns else ())}
        for meaning in self._meanings:
            shown = not meaning.rare or self._every_column.isChecked() or f"{meaning.key}_column" in wanted
            self.form.setRowVisible(self._column_rows[meaning.key], shown)
        self._fit_side()

    def _fit_side(self) -> None:
        usual = self.fontMetrics().averageCharWidth() * (58 if self.screen().availableSize().width() > 1100 else 52)
        needed = self.form.minimumSize().width() + self._side.verticalScrollBar().sizeHint().width()
        self._side.setFixedWidth(max(usual, needed))

    def showEvent(self, event: QShowEvent) -> None:
        self._fit_side()
        super().showEvent(event)

    def _show_queries(self, asked: Mapping[str, Query]) -> None:
        """A list stays once it is answered, so that the answer can be changed."""

        def pick(name: str, key: str) -> None:
            self._answers[name] = key
            self.refresh()

        for name, query in asked.items():
            if name not in self.controls:
                self.controls[name] = Choice(query.label, partial(pick, name))
                self._queries.addRow(query.label, self.controls[name])
            choice = self.controls[name]
            assert isinstance(choice, Choice)
            choice.setPlaceholderText("Choose…")
            choice.offer(list(query.answers.items()), self._answers.get(name, ""))
        for name, control in self.controls.items():
            if self._queries.indexOf(control) >= 0:
                self._queries.setRowVisible(control, name in asked)

    def show_currency(self, currency: str) -> None:
        self.currency = currency
        for label, spec in self._unit_labels:
            label.setText("" if spec.unit.is_share else spec.unit.text(currency[:8]))

    def _choice(self, name: str, label: str, letters: int) -> Choice:
        def pick(key: str) -> None:
            if name == "sheet":
                self._forget_columns()
            for other in [
                other for other, value in self._chosen.items() if other.endswith("_column") and value == key != NONE
            ]:
                self._chosen[other] = NONE  # a column has one meaning
            self._chosen[name] = key
            self.refresh()

        self.controls[name] = choice = Choice(label, pick, letters)
        return choice

    def _forget_columns(self) -> None:
        self._chosen = {name: key for name, key in self._chosen.items() if not name.endswith(("_column", "_unit"))}
        self._answers = {}

    def _number_box(self, name: str, spec: Spec) -> LineBox:
        self.controls[name] = box = LineBox(spec.label, lambda _: self.refresh())
        box.setToolTip(tooltip(spec.help))
        box.textEdited.connect(lambda: self._pause.start())
        box.setPlaceholderText(spec.blank)
        self._numbers[name] = (box, spec)
        return box

    def add_number(self, name: str, spec: Spec, text: str = "") -> LineBox:
        box, unit = self._number_box(name, spec), Label(wrap=False)
        self._unit_labels.append((unit, spec))
        self.show_currency(self.currency)
        box.setFixedWidth(self.fontMetrics().averageCharWidth() * 13)
        box.show_text(text)
        self.form.addRow(spec.label, row(box, unit, None))
        return box

    def add_text(self, name: str, label: str, example: str) -> LineBox:
        self.controls[name] = box = LineBox(label, lambda _: self.refresh())
        box.setPlaceholderText(example)
        box.textEdited.connect(lambda: self._pause.start())
        self.form.addRow(label, box)
        return box

    def add_choice(self, name: str, label: str, options: Sequence[tuple[Any, str]] = ()) -> Choice:
        self.controls[name] = choice = Choice(label, lambda _: self.refresh())
        choice.offer(options)
        self.form.addRow(label, choice)
        return choice

    def add_flag(self, name: str, label: str, sentence: str, checked: bool = False) -> QCheckBox:
        self.controls[name] = box = QCheckBox(label)
        box.setChecked(checked)
        box.setAccessibleName(label)
        box.clicked.connect(self.refresh)
        self.form.addRow(column(box, *([help_label(sentence)] if sentence else []), spacing=0))
        return box

    def number(self, name: str) -> float | None:
        """None if the box is empty. Raises ProjectError if it cannot be read."""
        box, spec = self._numbers[name]
        text = box.text().strip()
        if spec.unit.is_money and self.currency != self.document.currency:  # the project is about to take another
            for sign in signs_of(self.currency):
                text = text.removeprefix(sign).removesuffix(sign)
        try:
            number = self.document.read(text, spec) if text else None
        except UnreadableNumber as error:
            raise question(name, str(error)) from None
        if number is not None and (problem := number_problem(number, spec)):
            raise question(name, problem)
        return number

    def _choose_file(self) -> None:
        if path := dialogs.file_to_open(
            self, "Choose a table", _KINDS, self.document.file and self.document.file.parent
        ):
            self.open_file(path)

    def open_file(self, path: Path) -> None:
        try:
            self._take(open_source(path))
        except ProjectError as error:
            dialogs.ask(self, f"{path}: {error}.")

    def paste(self) -> None:
        self._take(Source("a pasted table", QApplication.clipboard().text()))

    def _take(self, source: Source) -> None:
        self._source, self._chosen, self._answers, self._sheet_key = source, {}, {}, None
        self.name.setText(source.name[0].upper() + source.name[1:] if isinstance(source.content, str) else source.name)
        for box in (self._skip, self._heading_row):
            box.clear()
        for control in self.controls.values():
            if isinstance(control, Choice) and control.itemText(0) == "Guess":
                control.setCurrentIndex(0)
        self.start_afresh()
        self.refresh()

    def _choices(self) -> Choices:
        said, heading_row = self._chosen, self.number("heading_row")
        columns, units = (
            {one.key: said[name] for one in self._meanings if said.get(name := f"{one.key}_{what}")}
            for what in ("column", "unit")
        )
        sheet, encoding, separator, decimal = (
            said.get(name, "") for name in ("sheet", "encoding", "separator", "decimal")
        )
        return Choices(
            sheet,
            encoding,
            separator,
            decimal,
            None if heading_row is None else int(heading_row),
            self._skip.text(),
            columns,
            units,
            dict(self._answers),
        )

    def refresh(self) -> None:
        if (source := self._source) is None:
            return
        self._accept_when_read = False
        try:
            choices, work = self._choices(), self.work()
        except ProjectError as error:
            self.runner.cancel()
            self.ok.setEnabled(False)
            self._say(error.faults)
            return
        key = (choices.sheet, choices.encoding, choices.separator)
        known = self.reading.sheet if key == self._sheet_key else None

        def job(progress: Progress) -> tuple[Reading, object]:
            reading = Reading()
            try:
                reading.sheet = known or read_sheet(source, choices)
                reading.table = table_of(source, reading.sheet, choices)
                reading.columns = Columns(reading.table, self._meanings, choices)
                work(reading, reading.columns, progress)
            except ProjectError as error:
                reading.faults = error.faults
            return reading, key

        self.notes.setText("Reading…")
        self.runner.start(job)

    def _raise(self, error: Exception) -> None:
        self.ok.setEnabled(False)
        raise error

    def _say(self, faults: Sequence[Fault]) -> None:
        def line(fault: Fault) -> str:
            label = self.controls[fault.path].accessibleName() if fault.path in self.controls else ""
            return f"⚠ {label}: {fault.message}." if label else f"⚠ {fault.message[0].upper()}{fault.message[1:]}."

        self.faults.say("\n".join(map(line, faults)))

    def _show(self, outcome: tuple[Reading, object]) -> None:
        self.reading, self._sheet_key = reading, _ = outcome
        sheet, table, columns = reading.sheet, reading.table, reading.columns
        self._sheet.offer([(name, name) for name in sheet.names] if sheet else [], sheet.name if sheet else None)
        self._sheet.setEnabled(self._sheet.count() > 1)
        self._heading_row.setPlaceholderText(str(table.heading_row or "none") if table else "")
        used = columns.of if columns else {}
        labels = {used[meaning.key]: meaning.label for meaning in self._meanings if meaning.key in used}
        self.preview.show_cells(sheet.rows if sheet else [], table, labels)
        headings = [(f"column {letter_of(at)}", name[:60]) for at, name in enumerate(table.headings if table else [])]
        for meaning in self._meanings:
            picker, units = self.controls[f"{meaning.key}_column"], self.controls.get(f"{meaning.key}_unit")
            assert isinstance(picker, Choice)
            # A column in question shows no choice, so that "None" too can be picked as the answer.
            in_question = any(fault.path == f"{meaning.key}_column" for fault in reading.faults)
            chosen = headings[used[meaning.key]][0] if meaning.key in used else NONE
            picker.setPlaceholderText("Choose…")
            picker.offer([(NONE, "None"), *headings], "" if in_question else chosen)
            if isinstance(units, Choice):
                options = [(name, "FIT" if name == "fit" else name.replace("-", " ")) for name in meaning.units]
                units.offer(options, columns.unit(meaning.key) if columns and meaning.key in used else "")
                units.setEnabled(meaning.key in used)
        self._say(reading.faults)
        self._show_column_rows()
        self._show_queries(columns.asked if columns else {})
        self.notes.setText(
            "\n".join(columns.described()[1:] if columns else []) or f"All {len(table.rows):,} rows were read."
            if table
            else ""
        )
        self.ok.setEnabled(reading.project is not None)
        self.show_found(reading.found)
        QTimer.singleShot(0, self, self._scroll_to_question)  # once the rows that were shown have their places
        if self._accept_when_read:
            self._accept()

    def _scroll_to_question(self) -> None:
        for fault in self.reading.faults[:1]:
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
        """Adds to `form` the options that stand above the columns."""

    def start_afresh(self) -> None:
        """Forgets the options that belonged to the last table."""

    def work(self) -> Work:
        """Reads the options, and returns what to do with them on the runner's thread."""
        raise NotImplementedError

    def show_found(self, found: dict[str, Any]) -> None:
        raise NotImplementedError

    def confirm(self) -> bool:
        return True
