"""This module shows the verdict, the comparison and the panes, and marks them when they are out of date."""

from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Choice, Label, as_widget, button, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.changes import ChangesPane
from phmstudio.gui.panes.charts import BridgePane, chart_panes
from phmstudio.gui.panes.comparison import ComparisonBar
from phmstudio.gui.panes.history import HistoryPane
from phmstudio.gui.panes.large_figures import LargeFigures
from phmstudio.gui.panes.pin_bar import PinBar
from phmstudio.gui.panes.snug_tabs import SnugTabs
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import OUT_OF_DATE
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.gui.running.pin import Pin
from phmstudio.model.data.number_text import counted
from phmstudio.model.fields import Needs
from phmstudio.present.headline import Headline, headline
from phmstudio.present.sites import sites_note, sites_table
from phmstudio.present.strategy_table import headline_metrics, strategy_table, table_note
from phmstudio.present.table import Table
from phmstudio.present.verdict import Verdict, verdict_in_parts
from phmstudio.studies.common.bridge import known_bridge

_FLICKER_MILLISECONDS = 300
_LOW_SCREEN = 620
_WARNING_STYLE = "background: #ffe9a8; color: #3d2e00; padding: 5px; border-radius: 3px"


class FiguresPane(Pane):
    """This pane shows every metric of every strategy, or those of each site."""

    shows_every_strategy = True

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView("All figures")
        self.note = help_label()
        self.which = Choice("Figures of", self.redraw)
        self.setLayout(
            column(row(self.which, None, self.table.export_button), self.table, self.note, grow=self.table, margin=6)
        )

    def draw(self) -> None:
        has_sites = self.result.project.has(Needs.SITES)
        views = [("fleet", "Whole fleet"), ("sites", "By site")]
        self.which.offer(views if has_sites else views[:1])
        self.which.setVisible(has_sites)
        if self.which.key == "sites":
            self.table.show_table(sites_table(self.result), self.stamp)
            self.note.setText(sites_note(self.result.project))
            return
        self.table.show_table(strategy_table(self.result, (), self.per_asset).transposed(), self.stamp)
        self.note.setText(table_note(self.result, self.per_asset))


def _summed_up(result: RunResult, per_asset: bool) -> tuple[Headline, Verdict, Table]:
    decision = Decision.of(result, per_asset=per_asset)
    table = strategy_table(decision.against_rival, headline_metrics(result.project), per_asset)
    return headline(result, per_asset), verdict_in_parts(decision, known_bridge(result)), table


class RunResults(Pane):
    """This pane leads with the decision and the verdict, and has the other panes of a run in its tabs."""

    def __init__(self, document: Document, cautions: QWidget, pin: Pin) -> None:
        super().__init__()
        self.headline, self.details, self._note = Label(bold=True), Label(), help_label()
        self.large, self.against, self.provisos = LargeFigures(), Label(), Label(tone="caution")
        self._explain = button("Details", self._show_details, "The cash, the ROI and the cheapest strategy, in words")
        self._explain.setCheckable(True)
        for label in (self.against, self.headline, self.details, self.provisos):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table, self.tabs = TableView("Comparison", most_rows=5), SnugTabs()
        self.panes = {"Bridge": BridgePane()} | chart_panes() | {"One history": HistoryPane(), "Figures": FiguresPane()}
        for title, pane in self.panes.items():
            self.tabs.addTab(pane, title)
        self.scope = Choice("Results for", self._switch, letters=13)
        self.changes, self.pin_bar = ChangesPane(pin), PinBar(pin, self._show_changes)
        self._usual = as_widget(column(self.table, self._note, self.tabs, grow=self.tabs))
        self.comparison = ComparisonBar(document)
        top = column(row(self.comparison, self.scope, None), self.large)
        buttons = row(self.headline, self._explain, self.pin_bar.pin_button, grow=self.headline)
        verdict = column(buttons, self.details, self.provisos, spacing=2)
        below = as_widget(column(self._usual, self.changes))
        self.setLayout(column(top, self.against, verdict, cautions, self.pin_bar, below, grow=below))
        self.changes.hide()
        pin.changed.connect(self.redraw)

    @property
    def _followers(self) -> list[Pane]:
        return [*self.panes.values(), self.changes, self.pin_bar, self.comparison]

    def _show_changes(self, shown: bool) -> None:
        (self._usual if shown else self.changes).hide()
        (self.changes if shown else self._usual).show()

    def _show_details(self) -> None:
        self._explain.setVisible(bool(self.details.text()))
        self.details.setVisible(bool(self.details.text()) and self._explain.isChecked())

    def _switch(self, per_asset: bool) -> None:
        for pane in (self, *self._followers):
            pane.per_asset = per_asset
        self.redraw()

    def draw(self) -> None:
        project = self.result.project
        one = "Average asset" if project.fleet else "One asset"
        self.scope.offer([(False, "Whole programme"), (True, one)], self.per_asset)
        self.scope.setVisible(project.operations.assets > 1)
        self.work_out(partial(_summed_up, self.result, self.per_asset), self._show_all)

    def _show_all(self, summed_up: tuple[Headline, Verdict, Table]) -> None:
        leading, verdict, table = summed_up
        self.large.show_figures(leading.figures)
        self.against.setText(leading.words)
        self.headline.setText(verdict.answer)
        self.details.setText("\n".join(verdict.details))
        self._show_details()
        self.provisos.show_or_hide(" ".join(dict.fromkeys([*leading.doubts, *verdict.provisos])))
        self.table.show_table(table, self.stamp)
        compared = Decision.of(self.result).against_rival
        self._note.setText(table_note(compared, self.per_asset, with_counts=False))
        for widget in (self.table, self._note):  # on a low screen the plots need the room, and Figures has all this
            widget.setVisible(self.screen().availableSize().height() >= _LOW_SCREEN)
        for pane in self._followers:
            pane.show_result(compared if pane.shows_every_strategy else self.result)


class CalculationView(QWidget):
    """This shows a pane that follows a calculation, under a notice whenever it does not show the present inputs."""

    def __init__(self, calculation: Calculation, pane: Pane) -> None:
        super().__init__()
        self.calculation, self.pane = calculation, pane
        self.notice, self._empty = Label(), Label(tone="quiet", scale=1.1)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.notice, self._empty, pane, grow=pane))
        # A quick run ends before a notice could be read, and the notice would only make the plots jump.
        self._slow = QTimer(self, singleShot=True, interval=_FLICKER_MILLISECONDS)
        self._slow.timeout.connect(self._show_notice)
        calculation.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        result = self.calculation.result
        self.pane.setHidden(result is None)
        self.setProperty(OUT_OF_DATE, not self.calculation.is_current)
        if result is not self.pane.result:
            self.pane.show_result(result)
        if self.calculation.result_status is ResultStatus.UPDATING and result is not None:
            self._slow.start()
        else:
            self._slow.stop()
            self._show_notice()

    def _show_notice(self) -> None:
        calculation = self.calculation
        advice = {
            ResultStatus.FAULTY: "Correct the faults listed below.",
            ResultStatus.STALE: "Press Run (F5).",
        }.get(calculation.result_status, "Running…")
        self._empty.show_or_hide(f"No results yet. {advice}" if calculation.result is None else "")
        stale = calculation.result is not None and not calculation.is_current
        notice = f"Out of date: {calculation.why_stale}. {advice}"
        if calculation.result_status is not ResultStatus.FAULTY and calculation.differs_only_in_samples:
            histories = counted(calculation.result.project.simulation.samples, "history", "histories")
            notice = f"Out of date: these results are from {histories}. {advice}"
            if calculation.result_status is ResultStatus.RUNNING:
                notice = f"From {histories} so far. Running…"
        self.notice.setStyleSheet(_WARNING_STYLE if stale or calculation.result is None else "")
        self.notice.show_or_hide(f"{calculation.remark} {notice if stale else ''}".strip())
