"""This module asks for a target standard error, and adds histories until the run reaches it."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from phmstudio.engine.results.result import RunResult
from phmstudio.engine.running.precision import PrecisionTarget, metrics_with_errors, simulate_until
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Choice, Label, button, column, help_label, row
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation
from phmstudio.model.checking.checks import number_problem
from phmstudio.model.data.number_text import UnreadableNumber, edit_text
from phmstudio.model.fields import POSITIVE, Form, Spec
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.present.metrics import quantity_of
from phmstudio.present.verdict import shortfall_note
from phmstudio.studies.common.bridge import with_bridge


class TargetDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, result: RunResult | None) -> None:
        super().__init__(parent)
        self._document, self._result = document, result
        self.target: PrecisionTarget
        self.choice, self.number = Choice("Metric", lambda _: self._suggest(), 24), QLineEdit()
        self.choice.offer([(key, METRIC_SPECS[key].label) for key in metrics_with_errors(document.project)])
        self.number.setAccessibleName("Target standard error")
        self._unit, self._now, self._fault = Label(wrap=False), help_label(), Label(tone="fault")
        form, start = QFormLayout(), button("Run", self._accept)
        form.addRow("Of", self.choice)
        form.addRow("Is below", row(self.number, self._unit))
        start.setDefault(True)
        note = help_label("Simulations are added until every strategy's is, and the project keeps that number.")
        buttons = row(None, start, button("Cancel", self.reject))
        self.setLayout(column(form, self._fault, self._now, note, None, buttons, spacing=8, margin=12))
        self.setWindowTitle("Run until the standard error")
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 64)
        self._suggest()

    def _spec(self) -> Spec:
        return Spec("", "", Form.NUMBER, METRIC_SPECS[self.choice.key].unit, POSITIVE)

    def _suggest(self) -> None:
        quantity = quantity_of(self.choice.key, self._document.project)
        now = PrecisionTarget(self.choice.key, 0).worst(self._result) if self._result else 0.0
        self._unit.setText("" if quantity.unit.is_share else quantity.unit_text)
        self._now.show_or_hide(
            f"It is now {quantity.text(now, 2)}. Halving it takes four times the simulations." if now > 0 else ""
        )
        self._fault.show_or_hide("")
        self.number.setText(edit_text(float(f"{now / 3:.1g}"), self._spec()) if now > 0 else "")
        self.number.selectAll()

    def _accept(self) -> None:
        try:
            self.target = PrecisionTarget(self.choice.key, self._document.read(self.number.text(), self._spec()))
            problem = number_problem(self.target.standard_error, self._spec())
        except UnreadableNumber as error:
            problem = str(error)
        if problem:
            self._fault.show_or_hide(f"⚠ {problem[0].upper()}{problem[1:]}")
        else:
            self.accept()


def run_until(window: QWidget, document: Document, calculation: Calculation) -> None:
    """Ask for a target, run until it is reached, and set Samples to the number of histories that took."""
    dialog = TargetDialog(window, document, calculation.result if calculation.is_current else None)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return
    target = dialog.target

    def keep(result: RunResult) -> None:
        if calculation.differs_only_in_samples:
            document.set(("simulation", "samples"), result.samples)
        if words := shortfall_note(result, target):
            dialogs.ask(window, words)

    calculation.run(
        lambda project, progress, preview: with_bridge(
            simulate_until(project, target, None, progress, preview), progress
        ),
        keep,
    )
