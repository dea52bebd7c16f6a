"""This module makes an import's controls. Each has the name of its flag, by which a question finds it."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from phmstudio.files.tables.cells import question
from phmstudio.gui.common.widgets import (
    NUMBER_BOX_LETTERS,
    Choice,
    Label,
    column,
    help_label,
    letters_wide,
    row,
    tooltip,
)
from phmstudio.gui.editors.boxes import LineBox, enter_typed_text
from phmstudio.gui.project.document import Document
from phmstudio.model.checking.checks import number_problem
from phmstudio.model.data.durations import goes_by_use, split_duration
from phmstudio.model.data.number_text import UnreadableNumber, currency_signs
from phmstudio.model.data.yearly_use import yearly_use
from phmstudio.model.fields import Spec

_TYPING_MILLISECONDS = 500


class OptionsForm:
    """An `OptionsForm` calls `changed` after each choice. Its `add_` methods also put the new control in `form`."""

    def __init__(self, parent: QWidget, document: Document, changed: Callable[[], None]) -> None:
        self._document, self.changed, self.currency = document, changed, document.currency
        self.controls: dict[str, QWidget] = {}
        self._numbers: dict[str, tuple[LineBox, Spec]] = {}
        self._unit_labels: list[tuple[Label, Spec]] = []
        self._pause = QTimer(parent, singleShot=True, interval=_TYPING_MILLISECONDS)
        self._pause.timeout.connect(enter_typed_text)
        self.form = QFormLayout()
        self.form.setContentsMargins(0, 0, 8, 0)
        self.form.setVerticalSpacing(4)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_currency(self, currency: str) -> None:
        self.currency = currency
        for label, spec in self._unit_labels:
            label.setText("" if spec.unit.is_share else spec.unit.text(currency[:8]))

    def text_box(self, name: str, label: str, example: str) -> LineBox:
        self.controls[name] = box = LineBox(label, lambda _: self.changed())
        box.setPlaceholderText(example)
        box.textEdited.connect(lambda: self._pause.start())
        return box

    def number_box(self, name: str, spec: Spec) -> LineBox:
        box = self.text_box(name, spec.label, spec.blank)
        box.setToolTip(tooltip(spec.help))
        self._numbers[name] = (box, spec)
        return box

    def flag_box(self, name: str, label: str, text: str) -> QCheckBox:
        self.controls[name] = box = QCheckBox(text)
        box.setAccessibleName(label)
        box.clicked.connect(self.changed)
        return box

    def add_number(self, name: str, spec: Spec, text: str = "", each: str = "") -> LineBox:
        box, unit = self.number_box(name, spec), Label(wrap=False)
        self._unit_labels.append((unit, spec))
        self.show_currency(self.currency)
        box.setFixedWidth(letters_wide(box, NUMBER_BOX_LETTERS))
        box.show_text(text)
        self.form.addRow(spec.label, row(box, unit, *([Label(each, wrap=False)] if each else []), None))
        return box

    def add_text(self, name: str, label: str, example: str) -> LineBox:
        self.form.addRow(label, box := self.text_box(name, label, example))
        return box

    def add_choice(self, name: str, label: str, options: Sequence[tuple[Any, str]] = ()) -> Choice:
        self.controls[name] = choice = Choice(label, lambda _: self.changed())
        choice.offer(options)
        self.form.addRow(label, choice)
        return choice

    def add_flag(self, name: str, label: str, sentence: str = "", checked: bool = False) -> QCheckBox:
        box = self.flag_box(name, label, label)
        box.setChecked(checked)
        self.form.addRow(column(box, help_label(sentence), spacing=0) if sentence else column(box))
        return box

    def number(self, name: str, yearly_hours: float | None = None) -> float | None:
        """Return the number in a box, or None if it is empty. Raise ProjectError if it cannot be used.

        `yearly_hours` is the use that the project is about to take, by which "3 months" becomes operating hours.
        """
        box, spec = self._numbers[name]
        text = box.text().strip()
        if spec.unit.is_money and self.currency != self._document.currency:  # the project is about to take another
            for sign in currency_signs(self.currency):
                text = text.removeprefix(sign).removesuffix(sign)
        try:
            number = self._document.read(text, spec) if text else None
        except UnreadableNumber as error:
            raise question(name, str(error)) from None
        use = yearly_use(self._document.project)
        if number and yearly_hours and use and goes_by_use(split_duration(text)[1], spec.unit):
            number = float(f"{number * yearly_hours / use:.12g}")
        if number is not None and (problem := number_problem(number, spec)):
            raise question(name, problem)
        return number
