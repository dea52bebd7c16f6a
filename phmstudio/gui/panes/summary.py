"""This module builds the first page of results: the answer, where it comes from, the doubts, and three charts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import ElidedLabel, Label, as_widget, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.cards import CardPage
from phmstudio.gui.panes.cautions import CautionsPane
from phmstudio.gui.panes.charts import ScopedPane
from phmstudio.gui.panes.problems import ProblemList
from phmstudio.gui.project.document import Document
from phmstudio.present import run_charts
from phmstudio.present.bridge import TITLE, bridge_chart
from phmstudio.present.chart import Chart
from phmstudio.present.formats import Quantity
from phmstudio.present.verdict import USUAL_CONFIDENCE, Verdict, verdict_in_parts
from phmstudio.studies.common.bridge import known_bridge

CAUTIONS_TITLE = "Before you rely on this"


def _verdict(result: RunResult, per_asset: bool) -> Verdict:
    return verdict_in_parts(Decision.of(result, per_asset=per_asset), known_bridge(result))


class AnswerPane(Pane):
    """This pane holds the one sentence of the verdict."""

    def __init__(self) -> None:
        super().__init__()
        self.sentence = ElidedLabel(bold=True, scale=1.25)
        self.setLayout(column(self.sentence))

    def draw(self) -> None:
        self.work_out(partial(_verdict, self.result, self.per_asset), lambda found: self.sentence.setText(found.answer))


class DoubtsPane(Pane):
    """This pane lists the cautions by the money at stake, and then the rest of the verdict."""

    def __init__(self, document: Document, cautions: CautionsPane) -> None:
        super().__init__()
        self.provisos, self.details, self.problems = Label(), Label(tone="quiet"), ProblemList(document)
        for label in (self.provisos, self.details):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        # Cautions come later than the rest, so they go below it, where they move nothing.
        scroller.setWidget(as_widget(column(self.problems, self.provisos, cautions, self.details, None, spacing=8)))
        for widget in (scroller.viewport(), scroller.widget()):
            if widget:
                widget.setAutoFillBackground(False)
        cautions.show()
        self.controls = row(None)
        self.setLayout(column(self.controls, scroller, grow=scroller, margin=6))

    def draw(self) -> None:
        self.work_out(partial(_verdict, self.result, self.per_asset), self._show)

    def _show(self, verdict: Verdict) -> None:
        self.provisos.show_or_hide("\n\n".join(verdict.provisos))
        self.details.show_or_hide(" ".join(verdict.details))


def _bridge(decision: Decision, _: RunResult) -> Chart:
    if decision.has_rival and (bridge := known_bridge(decision.result)):
        return bridge_chart(decision, bridge)
    note = "It is found when the run ends." if decision.has_rival else "Add a second strategy to compare."
    return Chart(TITLE, Quantity("Saving"), Quantity("Step"), note=note)


def _returns(decision: Decision, pair: RunResult) -> Chart:
    leader = decision.leader.id if decision.has_rival else ""
    return run_charts.returns(pair, leader, USUAL_CONFIDENCE, decision.per_asset)


def _small_pane(make: Callable[[Decision, RunResult], Chart]) -> Pane:
    """Return a pane with no controls. `make` is given the decision, and a run that holds only its two strategies."""

    def chart(result: RunResult, per_asset: bool) -> Chart:
        decision = Decision.of(result, per_asset=per_asset)
        whole = decision.against_rival
        pair = {one.id: whole.strategies[one.id] for one in (decision.rival, decision.leader)}
        return make(decision, replace(whole, strategies=pair))

    pane = ScopedPane(chart, is_small=True)
    pane.shows_every_strategy = False
    return pane


def summary_page(document: Document, cautions: CautionsPane) -> CardPage:
    charts = {
        "Cost so far": _small_pane(lambda _, pair: run_charts.cost_histories(pair)),
        "Availability": _small_pane(lambda _, pair: run_charts.availability(pair)),
        "ROI": _small_pane(_returns),
    }
    top: list[dict[str, Pane]] = [{TITLE: _small_pane(_bridge)}, {CAUTIONS_TITLE: DoubtsPane(document, cautions)}]
    return CardPage([top, [{title: pane} for title, pane in charts.items()]], (1, 1), AnswerPane())
