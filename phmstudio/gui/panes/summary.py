"""This module builds the first page of results: the answer, where it comes from, the doubts, and three charts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QWidget

from phmstudio.cautions.caution import qualified
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import ElidedLabel, Label, as_widget, button, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.cards import CardPage
from phmstudio.gui.panes.caution_list import Doubt
from phmstudio.gui.panes.cautions import CautionsPane
from phmstudio.gui.panes.charts import ScopedPane, leader_id, only
from phmstudio.gui.panes.problems import ProblemList
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.review_edits import APPROVAL
from phmstudio.model.fields import Unit
from phmstudio.present import run_charts
from phmstudio.present.bridge import TITLE, bridge_chart
from phmstudio.present.chart import Chart, ReferenceLine
from phmstudio.present.formats import Quantity
from phmstudio.present.maintenance import NEEDS_APPROVAL
from phmstudio.present.verdict import USUAL_CONFIDENCE, Verdict, shown_by_figures, verdict_in_parts
from phmstudio.studies.common.bridge import known_bridge

CAUTIONS_TITLE = "Before you rely on this"
_ALL_CLEAR = "The checks leave no caution open. They cannot tell whether the inputs are true."


def _verdict(result: RunResult, per_asset: bool) -> Verdict:
    """Return the verdict, with what the bridge already shows moved from its provisos to its details."""
    decision = Decision.of(result, per_asset=per_asset)
    (answer, provisos, details), shown = verdict_in_parts(decision, known_bridge(result)), shown_by_figures(decision)
    folded = [one for one in provisos if one in shown]
    return Verdict(answer, [one for one in provisos if one not in folded], [*folded, *details])


class DoubtsPane(Pane):
    """This pane lists the cautions by the money at stake, and then the provisos. It also writes `sentence`."""

    def __init__(self, document: Document, cautions: CautionsPane) -> None:
        super().__init__()
        self._cautions, self.problems = cautions, ProblemList(document)
        self.sentence = ElidedLabel(bold=True, scale=1.25)
        self.provisos: list[str] = []
        self._verdict = Verdict("", [], [])
        self._provisos, self.details, self._all_clear = QWidget(), Label(), Label(_ALL_CLEAR, tone="quiet")
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._list = column(cautions, self.problems, self._provisos, self._all_clear, None, spacing=8)
        self._sides = QStackedWidget()
        for side in (as_widget(self._list), self.details):
            scroller = QScrollArea(widgetResizable=True)
            scroller.setAccessibleName("Details" if side is self.details else CAUTIONS_TITLE)
            scroller.setFrameShape(QFrame.Shape.NoFrame)
            scroller.setWidget(side)
            for widget in (scroller.viewport(), side):
                widget.setAutoFillBackground(False)
            self._sides.addWidget(scroller)
        unfold = button("Details", lambda: self._sides.setCurrentIndex(unfold.isChecked()), "The rest of the verdict")
        unfold.setCheckable(True)
        cautions.show()
        cautions.changed.connect(self._write)
        self.controls = row(None, unfold)
        self.setLayout(column(self.controls, self._sides, margin=6))

    def draw(self) -> None:
        self._cautions.set_scope(self.per_asset)
        self.work_out(partial(_verdict, self.result, self.per_asset), self._show)

    def _show(self, verdict: Verdict) -> None:
        self.details.setText("\n\n".join(verdict.details) or verdict.answer)
        self._verdict = verdict
        self._write()

    def _write(self) -> None:
        """Write the answer and the provisos, but for one about an approval if a caution already says the same."""
        cautions = self._cautions.cautions
        self.sentence.setText(qualified(self._verdict.answer, cautions))
        is_said = any(one.code == APPROVAL for one in cautions)
        provisos = [one for one in self._verdict.provisos if not (is_said and NEEDS_APPROVAL in one)]
        if provisos != self.provisos:
            self.provisos, old = provisos, self._provisos
            self._provisos = as_widget(column(*(Doubt("line", Label(one)) for one in self.provisos), spacing=8))
            self._list.insertWidget(self._list.indexOf(old), self._provisos)
            old.hide()
            old.deleteLater()
        is_open = any(not one.accepted for one in cautions) or self.problems.listed
        self._all_clear.setVisible(self._cautions.is_current and not is_open)


def _bridge(result: RunResult, per_asset: bool) -> Chart:
    decision = Decision.of(result, per_asset=per_asset)
    if decision.has_rival and (bridge := known_bridge(decision.result)):
        return bridge_chart(decision, bridge)
    note = "It is found when the run ends." if decision.has_rival else "Add a second strategy to compare."
    return Chart(TITLE, Quantity("Saving"), Quantity("Step"), note=note)


def _lines(metric: str, result: RunResult, per_asset: bool) -> Chart:
    return run_charts.at_a_glance(only(result), metric, per_asset)


def _returns(result: RunResult, per_asset: bool) -> Chart:
    chart = run_charts.returns(result, leader_id(result), USUAL_CONFIDENCE, per_asset)
    return replace(chart, series=[one for one in chart.series if not (isinstance(one, ReferenceLine) and one.movable)])


class _Glance(ScopedPane):
    """This small chart leads to its full page. Its axes have no titles, so words beside the card's say what it is."""

    def __init__(self, make: Callable[[RunResult, bool], Chart], page: str, go: Callable[[], None]) -> None:
        super().__init__(make, is_small=True)
        self.words = ElidedLabel(tone="quiet")
        self.controls.setStretch(0, 0)
        self.controls.insertWidget(0, self.words, 1)
        self.controls.addWidget(more := button("›", go, f"Open {page}"))
        more.setFlat(True)
        self.view.clicked.connect(go)
        self.view.plot.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_chart(self, chart: Chart) -> None:
        super().show_chart(chart)
        is_saving = chart.x.unit.is_money
        self.words.setText("shown as savings" if is_saving else "by year" if chart.x.unit is Unit.YEARS else "")


def summary_page(document: Document, cautions: CautionsPane, go: Callable[[str], None]) -> CardPage:
    """Return the page. `go` is called with the key of another page that the user asks for."""
    bridge, doubts = ScopedPane(_bridge, is_small=True), DoubtsPane(document, cautions)
    bridge.shows_every_strategy = False
    bridge.controls.addWidget(bridge.view.export_button)
    charts: list[dict[str, Pane]] = [
        {"Cost so far": _Glance(partial(_lines, "cumulative_cost"), "Cost", partial(go, "cost"))},
        {"Availability": _Glance(partial(_lines, "availability"), "Availability", partial(go, "availability"))},
        {"ROI": _Glance(_returns, "ROI and risk", partial(go, "risk"))},
    ]
    return CardPage([[{TITLE: bridge}, {CAUTIONS_TITLE: doubts}], charts], (8, 7), doubts.sentence)
