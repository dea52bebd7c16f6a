"""This module shows every figure of every strategy, or those of each site."""

from phmstudio.gui.common.widgets import Choice, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.model.fields import Needs
from phmstudio.present.sites import sites_note, sites_table
from phmstudio.present.strategy_table import strategy_table, table_note


class FiguresPane(Pane):
    shows_every_strategy = True

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView("All figures")
        self.note = help_label()
        self.which = Choice("Figures of", self.redraw)
        self.controls = row(None, self.which, self.table.export_button)
        self.setLayout(column(self.controls, self.table, self.note, grow=self.table, margin=6))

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
