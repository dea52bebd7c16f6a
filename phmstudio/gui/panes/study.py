"""This module shows a study's answer: one sentence and its figures, then a chart, with the rest a click away."""

from collections.abc import Callable
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLayout, QPlainTextEdit, QScrollArea, QSizePolicy, QStackedWidget, QTabWidget

from phmstudio.cautions.made_up import made_up_values
from phmstudio.gui.common.widgets import ElidedLabel, Label, as_widget, button, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.charts import ChartPane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.common import Presentation

_SHARES = (4, 4, 5)  # of the width, for each large figure; the last is a saving, which names its rival
_LINES_OF_SENTENCE, _LINES_OF_PROVISOS = 3, 4
_WAITING = {
    ResultStatus.FAULTY: "Correct the faults first.",
    ResultStatus.STALE: "Check the settings, and then run it.",
}


def _card(contents: QLayout) -> QFrame:
    card = QFrame()
    card.setObjectName("card")
    card.setLayout(contents)
    return card


def _in_fixed_room(label: Label, lines: int, name: str) -> QScrollArea:
    """Give a label a height that its text does not change, so that a new answer moves nothing."""
    label.setAlignment(Qt.AlignmentFlag.AlignTop)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    room = QScrollArea(widgetResizable=True)
    room.setAccessibleName(name)
    room.setFrameShape(QFrame.Shape.NoFrame)
    room.setWidget(label)
    room.setFixedHeight(lines * label.fontMetrics().lineSpacing() + 2)
    for widget in (room.viewport(), label):
        widget.setAutoFillBackground(False)
    return room


class StudyResults(Pane):
    """Until there is an answer, this pane says what the study will find, and offers to run it."""

    explains_itself = True

    def __init__(self, apply: Callable[[], None], calculation: Calculation, document: Document, study_id: str) -> None:
        super().__init__()
        self._calculation, self._document, self._place = calculation, document, ("studies", study_id)
        self.shown: Presentation | None = None
        self.headline, self.provisos = Label(bold=True, scale=1.12), Label(tone="caution")
        self._slots = [
            (ElidedLabel(tone="quiet"), ElidedLabel(bold=True, scale=1.55), ElidedLabel(tone="quiet", scale=0.92))
            for _ in _SHARES
        ]
        figures = row(spacing=12)
        for slot, share in zip(self._slots, _SHARES, strict=True):
            figures.addLayout(column(*slot, spacing=0), share)
        sentence = _in_fixed_room(self.headline, _LINES_OF_SENTENCE, "Answer")
        answer = _card(
            column(sentence, figures, _in_fixed_room(self.provisos, _LINES_OF_PROVISOS, "Provisos"), margin=12)
        )
        answer.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

        self.apply_button, self._apply_text = button("Apply", apply), ElidedLabel(tone="quiet")
        self.stop_button = button("Stop and keep this", calculation.cancel)
        policy = self.stop_button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.stop_button.setSizePolicy(policy)
        applying = row(self.apply_button, self._apply_text, self.stop_button, grow=self._apply_text)
        self.run_button, self._waiting = button("Run this study", calculation.run), ElidedLabel(tone="quiet")
        self.run_button.setObjectName("primary")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lower = QStackedWidget()
        self._lower.addWidget(_card(column(None, self._waiting, row(None, self.run_button, None), None, spacing=10)))
        self._lower.addWidget(_card(column(self._build_tabs(), applying, grow=self.tabs, margin=8)))
        self.setLayout(column(answer, self._lower, grow=self._lower, spacing=12))
        calculation.changed.connect(self._follow)
        document.changed.connect(self._show_provisos)
        self._follow()

    def _build_tabs(self) -> QTabWidget:
        def charts() -> Presentation:
            assert self.shown is not None
            return self.shown

        self.plots = ChartPane(
            lambda _, name: charts().charts[name](), plot=lambda _: [(name, name) for name in charts().charts]
        )
        self.plots.choices["plot"].setMinimumContentsLength(20)
        self.table, self.remarks = TableView("Study"), QPlainTextEdit(readOnly=True)
        self.remarks.setAccessibleName("Notes")
        self.remarks.setFrameShape(QFrame.Shape.NoFrame)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Chart, table and notes")
        self.tabs.addTab(self.plots, "Chart")
        self.tabs.addTab(self.table, "Table")
        self.tabs.addTab(self.remarks, "Notes")
        # Each tab's controls go beside the tabs, which leaves the chart more height.
        controls = QStackedWidget()
        for own in (
            (self.plots.choices["plot"], self.plots.view.export_button),
            (self.table.errors_box, self.table.export_button),
            (),
        ):
            controls.addWidget(as_widget(row(None, *own)))
        self.tabs.setCornerWidget(controls)
        self.tabs.currentChanged.connect(controls.setCurrentIndex)
        return self.tabs

    @property
    def figures(self) -> dict[str, str]:
        return {caption.text(): amount.text() for caption, amount, _ in self._slots if caption.text()}

    def _follow(self) -> None:
        calculation, status = self._calculation, self._calculation.result_status
        searching = status is ResultStatus.RUNNING and calculation.is_current and calculation.result.unfinished
        self.stop_button.setVisible(searching)
        can_apply = bool(self.shown and self.shown.apply_text) and calculation.is_current
        self.apply_button.setEnabled(can_apply and not searching)  # or it could change under the pointer
        self._lower.setCurrentIndex(calculation.result is not None)
        if calculation.result is None:
            self.shown = None
            self.plots.show_result(None)
            self.headline.setText(type(self._document.value(self._place)).__doc__ or "")
            self._waiting.setText(_WAITING.get(status, "Running…"))
            self.run_button.setEnabled(status is ResultStatus.STALE)
            self._show_figures()
            self._show_provisos()

    def _show_figures(self) -> None:
        for labels, figure in zip_longest(self._slots, self.shown.figures[: len(_SHARES)] if self.shown else ()):
            for label, text in zip(labels, figure[:3] if figure else ("", "", ""), strict=True):
                label.setText(text)

    def _show_provisos(self) -> None:
        """Show what the answer would mislead without. Confirming a made-up value changes this, but no result."""
        made_up = made_up_values(self._document.project) if self.shown else None
        said = [*self.shown.warnings, *self.shown.provisos] if self.shown else []
        self.provisos.setText(" ".join([*said, *([made_up.message] if made_up else [])]))

    def draw(self) -> None:
        self.shown = shown = present(self.result, self.per_asset)
        self.headline.setText(shown.sentence)
        self._show_figures()
        self._show_provisos()
        self.remarks.setPlainText("\n\n".join([shown.answer, *shown.details]))
        self._apply_text.setText(f"{shown.apply_text}." if shown.apply_text else "This answer has nothing to apply.")
        self.tabs.setTabText(1, shown.table_name)
        self.table.show_table(shown.table, self.stamp)
        self.tabs.setTabVisible(0, bool(shown.charts))  # a saved answer may have had no room for one
        self.plots.show_result(self.result if shown.charts else None)
        self._follow()
