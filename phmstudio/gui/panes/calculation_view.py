"""This module shows a pane that follows a calculation, or says why there is nothing to show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from phmstudio.gui.common.widgets import ElidedLabel, Label, column
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.veil import Veil
from phmstudio.gui.plots.export import OUT_OF_DATE
from phmstudio.gui.running.calculation import Calculation, ResultStatus

_ADVICE = {ResultStatus.FAULTY: "Correct the faults, which are counted above.", ResultStatus.STALE: "Press Run (F5)."}


class CalculationView(QWidget):
    """With `has_notice`, a line over the pane says where its result came from, and whether that is out of date."""

    def __init__(self, calculation: Calculation, pane: Pane, *, has_notice: bool) -> None:
        super().__init__()
        self.calculation, self.pane = calculation, pane
        self.notice, self._empty = ElidedLabel(), Label(tone="quiet", scale=1.1)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(self.notice, self._empty, pane, grow=pane, margin=12)
        layout.setStretchFactor(self._empty, 1)
        self.setLayout(layout)
        self.notice.setVisible(has_notice)
        self.veil = Veil(self)
        calculation.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        calculation = self.calculation
        result, status = calculation.result, calculation.result_status
        advice = _ADVICE.get(status, "Running…")
        is_empty = result is None and not self.pane.explains_itself
        self._empty.show_or_hide(f"No results yet. {advice}" if is_empty else "")
        self.pane.setHidden(is_empty)
        self.setProperty(OUT_OF_DATE, not calculation.is_current)
        if result is not self.pane.result:
            self.pane.show_result(result)
        is_stale = result is not None and not calculation.is_current
        self.notice.set_tone("caution" if is_stale and status is not ResultStatus.UPDATING else "quiet")
        notice = f"Out of date: {calculation.why_stale}. {advice}" if is_stale else ""
        self.notice.setText(f"{notice} {calculation.remark}".strip())
        # A quick run is over before it could be read, and a long run's first batches are of the present inputs.
        is_passing = status is ResultStatus.UPDATING or calculation.differs_only_in_samples
        self.veil.say("" if is_passing else notice)
