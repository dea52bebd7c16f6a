"""This module fills the top of the window: one comparison, one scope, its figures, and whatever is running."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QProgressBar, QPushButton, QWidget

from phmstudio.engine.results.decision import Decision
from phmstudio.gui.common.appearance import set_tone
from phmstudio.gui.common.widgets import ElidedChoice, ElidedLabel, Label, as_widget, button, column, letters_wide, row
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.comparison import ComparisonBar
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.model.data.number_text import counted
from phmstudio.present.formats import NOTHING, duration
from phmstudio.present.headline import LeadFigure, strip_figures

_LETTERS_OF_FIGURES = (47, 17, 22, 19, 33)
_TIGHTEST = 0.9
_MOST_FAULTS_LISTED, _LONGEST_FAULT = 20, 140


class LargeFigures(Pane):
    """This pane gives each figure a place of its own, which does not move when the figure changes."""

    def __init__(self) -> None:
        super().__init__()
        self._slots = [
            (ElidedLabel(tone="quiet"), Label(bold=True, scale=1.55, wrap=False), ElidedLabel(tone="quiet"))
            for _ in _LETTERS_OF_FIGURES
        ]
        self._places: list[QWidget] = []
        layout = row(spacing=0)
        for (caption, amount, remark), letters in zip(self._slots, _LETTERS_OF_FIGURES, strict=True):
            remark.setAlignment(Qt.AlignmentFlag.AlignBottom)
            remark.setContentsMargins(0, 0, 6, 3)
            amount.setFixedHeight(amount.fontMetrics().height())  # a currency's sign may come from a taller font
            slot = as_widget(column(caption, row(amount, remark, grow=remark, spacing=8), spacing=0))
            slot.setSizePolicy(slot.sizePolicy().Policy.Ignored, slot.sizePolicy().Policy.Fixed)
            slot.setMaximumWidth(letters_wide(self, letters) * 4 // 3)
            layout.addWidget(slot, letters)
            self._places.append(slot)
        layout.addStretch(0)
        self.setLayout(layout)
        self._show([])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Leave out the last figures where there is no room for them all, rather than clip each."""
        for slot, letters in zip(self._places[1:], list(accumulate(_LETTERS_OF_FIGURES))[1:], strict=True):
            slot.setVisible(letters_wide(self, letters) * _TIGHTEST <= self.width())

    @property
    def figures(self) -> dict[str, str]:
        return {caption.text(): amount.text() for caption, amount, _ in self._slots if caption.text()}

    def show_result(self, result: object) -> None:
        super().show_result(result)
        if result is None:
            self._show([])

    def draw(self) -> None:
        self.work_out(partial(strip_figures, Decision.of(self.result, per_asset=self.per_asset)), self._show)

    def _show(self, figures: list[LeadFigure]) -> None:
        figures = figures or [LeadFigure("No results yet", NOTHING)]
        if len(figures) == len(self._slots) - 1:  # with no ROI, the rest stay in places that are wide enough
            figures = [figures[0], LeadFigure("", ""), *figures[1:]]
        for at, labels in enumerate(self._slots):
            for label, text in zip(labels, figures[at] if at < len(figures) else ("", "", ""), strict=True):
                label.setText(text)


class Strip(QFrame):
    """The `Strip` is on every page, and never changes its height. `run` runs what is in view."""

    def __init__(
        self,
        document: Document,
        answers: Answers,
        run: Callable[[], object],
        export: Callable[[], object],
        show_cautions: Callable[[], object],
    ) -> None:
        super().__init__()
        self._document, self._answers, self._run, self._show_cautions = document, answers, run, show_cautions
        self.setObjectName("strip")
        self.comparison, self.large = ComparisonBar(document), LargeFigures()
        self.scope = ElidedChoice("Results for", answers.set_scope, letters=12)
        self.status, self.progress = ElidedLabel(tone="quiet"), QProgressBar(textVisible=False)
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.status.setMinimumWidth(letters_wide(self, 12))
        self.progress.setObjectName("thin")
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedHeight(3)
        self.run_button = button("▶ Run", self._run_or_stop, "Run what is in view (F5), or stop the run (Shift+F5)")
        self.pill, report = button("", self._show_problems), button("Business case…", export)
        self.pill.setObjectName("pill")
        self.pill.setFixedWidth(letters_wide(self, 20))
        self.run_button.setFixedWidth(letters_wide(self, 6) + 44)
        report.setObjectName("primary")

        whom = Label("for", tone="quiet", wrap=False)
        top = row(self.comparison, whom, self.scope, self.status, self.run_button, report, grow=self.status, spacing=8)
        contents = column(top, row(self.large, self.pill, grow=self.large), spacing=6)
        contents.setContentsMargins(16, 8, 16, 2)
        self.setLayout(column(contents, self.progress, spacing=0))
        self.setSizePolicy(self.sizePolicy().Policy.Preferred, self.sizePolicy().Policy.Fixed)
        answers.add_followers(self.comparison, self.large)
        answers.changed.connect(self._refresh)
        answers.cautions.changed.connect(self._show_pill)
        answers.progressed.connect(self._show_progress)

    def _run_or_stop(self) -> None:
        if running := self._answers.running:
            running.cancel()
        else:
            self._run()

    def _refresh(self) -> None:
        answers = self._answers
        main, running = answers.main.calculation, answers.running
        project = main.result.project if main.result else self._document.project  # which the figures are for
        assets = project.operations.assets
        one = "The average asset" if project.fleet and assets > 1 else "One asset"
        scopes = [(False, f"All {assets:,} assets"), (True, one)] if assets > 1 else [(answers.per_asset, one)]
        self.scope.offer(scopes, answers.per_asset)
        self.large.setEnabled(main.is_current or main.result_status is ResultStatus.UPDATING)
        if running is None:
            if self.progress.value() >= 0:  # a reset paints the window at once, even when it changes nothing
                self.progress.reset()
            self._show_standing(main)
        elif self.run_button.text() == "Run":
            self._show_progress(running, 0.0, -1.0)
        self.run_button.setText("■ Stop" if running else "▶ Run")
        self._show_pill()

    def _show_standing(self, main: Calculation) -> None:
        status, done = main.result_status, main.result
        simulations = counted(done.project.simulation.samples, "simulation") if done else ""
        words = {ResultStatus.CURRENT: f"Up to date: {simulations}", ResultStatus.UPDATING: "Updating…"}.get(status)
        if status is ResultStatus.STALE and main.differs_only_in_samples:
            words = f"Out of date: from {simulations}"
        if status is ResultStatus.CURRENT and self.fontMetrics().horizontalAdvance(words or "") > self.status.width():
            words = "Up to date"
        self.status.set_tone("quiet" if status in (ResultStatus.CURRENT, ResultStatus.UPDATING) else "caution")
        self.status.setText(words or ("Out of date" if done else "Not run yet"))

    def _show_progress(self, calculation: Calculation, share: float, seconds_left: float) -> None:
        if calculation is self._answers.running:
            left = f", about {duration(max(round(seconds_left), 1))} left" if seconds_left >= 0 else ""
            self.status.set_tone("quiet")
            is_partial = calculation is self._answers.main.calculation and calculation.differs_only_in_samples
            what = f"figures from {calculation.result.samples:,} so far" if is_partial else calculation.title
            self.status.setText(f"{share:.0%}{left}: {what}")
            self.progress.setValue(int(share * 100))

    def _show_pill(self) -> None:
        document, cautions = self._document, self._answers.cautions
        count = len(document.cautions) + sum(not one.accepted for one in cautions.cautions)
        if document.faults:
            _restyle(self.pill, counted(len(document.faults), "fault"), "fault")
        elif count:
            _restyle(self.pill, counted(count, "caution"), "caution")
        else:
            _restyle(self.pill, "No cautions" if cautions.is_current else "Not checked", "")

    def _show_problems(self) -> None:
        """List the faults, each of which leads to its field. With none, go to the cautions."""
        document = self._document
        if not document.faults:
            self._show_cautions()
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for fault in document.faults[:_MOST_FAULTS_LISTED]:
            words = f"{document.label(fault.place)}: {fault.message}"[:_LONGEST_FAULT].replace("&", "&&")
            menu.addAction(words, partial(document.pointed_at.emit, fault.place))
        menu.popup(self.pill.mapToGlobal(self.pill.rect().bottomLeft()))


def _restyle(pill: QPushButton, text: str, tone: str) -> None:
    pill.setText(text)
    set_tone(pill, tone)
