"""This module sets the strategies side by side: by their main figures, by every figure, or by site."""

from dataclasses import replace

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Choice, ElidedLabel, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.model.fields import Needs
from phmstudio.present.sites import sites_note, sites_table
from phmstudio.present.strategy_table import headline_metrics, strategy_table, table_note


def _pair_first(result: RunResult) -> RunResult:
    """Return the run as shown, with the rival and the leader before the other strategies."""
    order = (result.baseline, result.project.leader or result.baseline, *result.strategies)
    return replace(result, strategies={key: result.strategies[key] for key in order})


class FiguresPane(Pane):
    shows_every_strategy = True

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView("All figures")
        self.note = help_label()
        self.which = Choice("Figures of", self.redraw)
        self.controls = row(None, self.which, self.table.errors_box, self.table.export_button)
        self.setLayout(column(self.controls, self.table, self.note, grow=self.table, margin=6))

    def draw(self) -> None:
        has_sites = self.result.project.has(Needs.SITES)
        views = [("fleet", "Whole fleet"), ("sites", "By site")]
        self.which.offer(views if has_sites else views[:1])
        self.which.setVisible(has_sites)
        if self.which.key == "sites":
            self.table.show_table(sites_table(self.result, self.per_asset), self.stamp)
            self.note.setText(sites_note(self.result.project, self.per_asset))
            return
        self.table.show_table(strategy_table(_pair_first(self.result), (), self.per_asset).transposed(), self.stamp)
        self.note.setText(table_note(self.result, self.per_asset))


class StrategiesPane(Pane):
    """This pane holds the short table, with a row for each strategy."""

    shows_every_strategy = True

    def __init__(self) -> None:
        super().__init__()
        self.table, self.note = TableView("Strategies"), ElidedLabel(tone="quiet", scale=0.92)
        self.controls = row(self.note, self.table.errors_box, self.table.export_button, grow=self.note, spacing=12)
        self.setLayout(column(self.controls, self.table, grow=self.table, margin=6))

    def draw(self) -> None:
        is_about_phm = Decision.of(self.result).is_about_phm
        metrics = [one for one in headline_metrics(self.result.project) if is_about_phm or one != "roi"]
        self.table.show_table(strategy_table(_pair_first(self.result), metrics, self.per_asset), self.stamp)
        self.note.setText(table_note(self.result, self.per_asset, with_counts=False))
