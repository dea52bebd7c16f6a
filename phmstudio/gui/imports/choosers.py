"""This module holds the controls that say how a table is read: its sheet, its columns, and answers to questions."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from phmstudio.files.tables.cells import Choices, column_letter
from phmstudio.files.tables.meanings import NONE, Meaning, in_listed_order
from phmstudio.files.tables.numbers import DECIMAL_MARKS
from phmstudio.files.tables.queries import Query
from phmstudio.files.tables.text import ENCODINGS, SEPARATORS
from phmstudio.gui.common.widgets import Choice, Label, heading, letters_wide, row
from phmstudio.gui.imports.options import OptionsForm
from phmstudio.gui.imports.outcome import ImportOutcome
from phmstudio.model.fields import Form, Spec

_ROW_NUMBER = Spec("Heading row", "", Form.COUNT)


class TableChoosers:
    """`TableChoosers` puts its lists of columns into the options' form. The dialog places its other rows."""

    def __init__(self, options: OptionsForm, meanings: Sequence[Meaning]) -> None:
        self._options, self._meanings, self._outcome = options, meanings, ImportOutcome()
        self._chosen: dict[str, str] = {}  # what the user has said, by the name of the choice
        self._answers: dict[str, str] = {}  # by the name of a query
        self._lists: dict[str, Choice] = {}
        self._query_lists: dict[str, Choice] = {}
        sheet = self._choice("sheet", "Sheet", 12)
        sheet.setEnabled(False)
        self._heading_row = options.number_box("heading_row", _ROW_NUMBER)
        self._heading_row.setFixedWidth(letters_wide(sheet, 8))
        self._heading_row.setToolTip("0 if there are no headings")
        self._skip = options.text_box("skip_rows", "Leave out rows", "none; type rows such as 3, 40-42")
        self.sheet_row = row(Label("Sheet", wrap=False), sheet, Label("Heading row", wrap=False), self._heading_row)
        self.format_row = row(
            *self._guessable("separator", "Separator", [(name, name.capitalize()) for name in SEPARATORS]),
            *self._guessable("decimal", "Decimal mark", [(name, name.capitalize()) for name in DECIMAL_MARKS]),
            *self._guessable("encoding", "Encoding", list(ENCODINGS.items())),
            Label("Leave out rows", wrap=False),
            self._skip,
        )
        self.queries = QFormLayout()
        self.queries.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._column_rows: dict[str, int] = {}
        self.every_column = QCheckBox("Show every kind of column")
        self.every_column.toggled.connect(lambda: self._show_column_rows())

    def _guessable(self, name: str, label: str, options: Sequence[tuple[str, str]]) -> list[QWidget]:
        choice = self._choice(name, label, 8)
        choice.offer([("", "Guess"), *options])
        return [Label(label, wrap=False), choice]

    def _choice(self, name: str, label: str, letters: int) -> Choice:
        self._options.controls[name] = self._lists[name] = Choice(label, partial(self._pick, name), letters)
        return self._lists[name]

    def _pick(self, name: str, key: str) -> None:
        if name == "sheet":
            self._chosen = {one: said for one, said in self._chosen.items() if not one.endswith(("_column", "_unit"))}
            self._answers = {}
        # A column has one meaning.
        self._chosen |= {one: NONE for one, said in self._chosen.items() if one.endswith("_column") and said == key}
        self._chosen[name] = key
        self._options.changed()

    def _answer(self, name: str, key: str) -> None:
        self._answers[name] = key
        self._options.changed()

    def add_columns(self) -> None:
        form = self._options.form
        form.addRow(heading("Columns"))
        for meaning in in_listed_order(self._meanings):
            choices = [self._choice(f"{meaning.key}_column", meaning.label, 8)]
            if meaning.units:
                choices.append(self._choice(f"{meaning.key}_unit", f"{meaning.label} unit", 6))
            self._column_rows[meaning.key] = form.rowCount()
            form.addRow(meaning.label, row(*choices))
        form.addRow(self.every_column)
        form.setRowVisible(self.every_column, any(meaning.rare for meaning in self._meanings))
        self._show_column_rows()

    def forget(self) -> None:
        """Clear every choice, for a new table."""
        self._chosen, self._answers = {}, {}
        for box in (self._skip, self._heading_row):
            box.clear()
        for control in self._options.controls.values():
            if isinstance(control, Choice) and control.itemText(0) == "Guess":
                control.setCurrentIndex(0)

    def choices(self) -> Choices:
        """Return what the user has chosen. Raise ProjectError if the heading row cannot be read."""
        said, heading_row = self._chosen, self._options.number("heading_row")
        columns, units = (
            {one.key: said[name] for one in self._meanings if said.get(name := f"{one.key}_{what}")}
            for what in ("column", "unit")
        )
        return Choices(
            sheet=said.get("sheet", ""),
            encoding=said.get("encoding", ""),
            separator=said.get("separator", ""),
            decimal=said.get("decimal", ""),
            heading_row=None if heading_row is None else int(heading_row),
            skip_rows=self._skip.text(),
            columns=columns,
            units=units,
            answers=dict(self._answers),
        )

    def show(self, outcome: ImportOutcome) -> None:
        """Offer the sheets, columns and questions that the last reading found."""
        self._outcome, sheet, table, sheets = outcome, outcome.sheet, outcome.table, self._lists["sheet"]
        sheets.offer([(name, name) for name in sheet.names] if sheet else [], sheet.name if sheet else None)
        sheets.setEnabled(sheets.count() > 1)
        self._heading_row.setPlaceholderText(str(table.heading_row or "none") if table else "")
        self._show_columns(outcome)
        self._show_column_rows()
        self._show_queries(outcome.columns.asked if outcome.columns else {})

    def _show_columns(self, outcome: ImportOutcome) -> None:
        table, columns = outcome.table, outcome.columns
        used = columns.of if columns else {}
        headings = [
            (f"column {column_letter(at)}", name[:60]) for at, name in enumerate(table.headings if table else [])
        ]
        for meaning in self._meanings:
            picker, units = self._lists[f"{meaning.key}_column"], self._lists.get(f"{meaning.key}_unit")
            # A column in question shows no choice, so that "None" too can be picked as the answer.
            in_question = any(fault.path == f"{meaning.key}_column" for fault in outcome.faults)
            chosen = headings[used[meaning.key]][0] if meaning.key in used else NONE
            picker.setPlaceholderText("Choose…")
            picker.offer([(NONE, "None"), *headings], "" if in_question else chosen)
            if units is not None:
                options = [(name, "FIT" if name == "fit" else name.replace("-", " ")) for name in meaning.units]
                units.offer(options, columns.unit(meaning.key) if columns and meaning.key in used else "")
                units.setEnabled(meaning.key in used)

    def _show_column_rows(self) -> None:
        wanted = {*self._chosen, *(fault.path for fault in self._outcome.faults)}
        wanted |= {f"{key}_column" for key in (self._outcome.columns.of if self._outcome.columns else ())}
        for meaning in self._meanings:
            shown = not meaning.rare or self.every_column.isChecked() or f"{meaning.key}_column" in wanted
            self._options.form.setRowVisible(self._column_rows[meaning.key], shown)

    def _show_queries(self, asked: Mapping[str, Query]) -> None:
        """Show a list for each question. It stays once it is answered, so that the answer can be changed."""
        for name, query in asked.items():
            if name not in self._query_lists:
                choice = Choice(query.label, partial(self._answer, name))
                choice.setPlaceholderText("Choose…")
                self._options.controls[name] = self._query_lists[name] = choice
                self.queries.addRow(query.label, choice)
            self._query_lists[name].offer(list(query.answers.items()), self._answers.get(name, ""))
        for name, choice in self._query_lists.items():
            self.queries.setRowVisible(choice, name in asked)
