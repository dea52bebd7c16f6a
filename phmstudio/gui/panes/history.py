"""This module shows one chosen history, event by event."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton, QSpinBox

from phmstudio.engine.common.workers import Progress
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from phmstudio.gui.common.widgets import Choice, Label, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.charts import each_strategy, strategy_id
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.running.runner import Runner
from phmstudio.model.faults import ProjectError
from phmstudio.present.chart import Chart
from phmstudio.present.fleet_charts import assets_up, state_timeline
from phmstudio.present.history import history_chart, history_table, history_total
from phmstudio.present.run_charts import YEARS
from phmstudio.present.table import Table

_FORMS = [("table", "Events"), ("plot", "Cost so far")]
_FLEET_FORMS = [("states", "Timeline"), ("assets", "Assets available")]


class HistoryPane(Pane):
    shows_every_strategy = True

    def __init__(self) -> None:
        super().__init__()
        self.strategy, self.form = Choice("Strategy", self.redraw, 14), Choice("View", self.redraw, 10)
        self.number = QSpinBox(minimum=1, prefix="Simulation ")
        self.number.setKeyboardTracking(False)
        self.number.setAccessibleName("Simulation")
        self.number.valueChanged.connect(self.redraw)
        find = QPushButton("Find")
        find.setMenu(QMenu(find))
        for text, level in (("Cheapest simulation", 0.0), ("Median simulation", 0.5), ("Dearest simulation", 1.0)):
            find.menu().addAction(text, partial(self._find, level))
        self.table, self.view, self.total = TableView("Simulation"), ChartView(), Label()
        self.controls = controls = row(
            None, self.form, self.strategy, self.number, find, self.table.export_button, self.view.export_button
        )
        layout = column(controls, self.table, self.view, self.total, grow=self.table, margin=6)
        layout.setStretchFactor(self.view, 1)
        self.setLayout(layout)
        self._show_form("table")
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._show_history)
        self.runner.failed.connect(self._show_failure)

    def _show_form(self, form: str) -> None:
        for widget in (self.table, self.table.export_button):
            widget.setVisible(form == "table")
        for other in (self.view, self.view.export_button):
            other.setVisible(form != "table")

    def _find(self, level: float) -> None:
        order = np.argsort(
            self.result.strategies[strategy_id(self.result, self.strategy.key)].histories["life_cycle_cost"],
            kind="stable",
        )
        self.number.setValue(int(order[round(level * (len(order) - 1))]) + 1)

    def draw(self) -> None:
        self.strategy.offer(each_strategy(self.result))
        self.form.offer(_FLEET_FORMS + _FORMS if self.result.project.fleet else _FORMS)
        self.number.setMaximum(self.result.samples)
        result, stamp = self.result, self.stamp
        key, history, form = strategy_id(result, self.strategy.key), self.number.value() - 1, self.form.key
        self._show_form(form)

        def replay(progress: Progress) -> tuple[Any, ...]:
            if form in ("states", "assets"):
                draw = state_timeline if form == "states" else assets_up
                states = asset_states(result.project, key, history, progress)
                return Table([], []), draw(result, key, history, states), "", stamp
            entries = journal(result.project, key, history, progress)
            chosen = (result, key, history, entries)
            return history_table(result, entries), history_chart(*chosen), history_total(*chosen), stamp

        self.total.show_or_hide("Replaying this simulation…")
        self.runner.start(replay)

    def _show_history(self, shown: tuple[Any, ...]) -> None:
        table, chart, total, stamp = shown
        self.table.show_table(table, stamp)
        self.view.show_chart(chart, stamp)
        self.total.show_or_hide(total)

    def _show_failure(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self._show_history((Table([], []), Chart("", YEARS, YEARS), f"Nothing to show: {error}.", self.stamp))
