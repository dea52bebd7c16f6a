"""This module shows what has changed since a result was pinned: the inputs, and each figure."""

from functools import partial

from PySide6.QtWidgets import QPlainTextEdit

from phmstudio.gui.common.widgets import Choice, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.running.pin import Pin

_FEWEST_LINES, _MOST_LINES = 2, 7


class ChangesPane(Pane):
    """This pane takes the place of the charts while a result is pinned."""

    def __init__(self, pin: Pin) -> None:
        super().__init__()
        self._pin = pin
        self._note = help_label()
        self.inputs = QPlainTextEdit(readOnly=True, placeholderText="Inputs that you change are listed here.")
        self.inputs.setAccessibleName("Changed inputs")
        self.inputs.setTabChangesFocus(True)
        self.table, self.which = TableView("Changes"), Choice("Changes in", self.redraw, letters=28)
        choosing = row(self.which, None, self.table.export_button)
        self.setLayout(column(self.inputs, choosing, self.table, self._note, grow=self.table))

    def draw(self) -> None:
        from phmstudio.present.change_tables import change_note, change_table  # the window starts without it

        if (comparison := self._pin.compared_with(self.result)) is None:
            return
        strategies = [(key, f"All figures of {self.result.strategies[key].name}") for key in comparison.matches]
        self.which.offer([("", "Large figures and costs"), *strategies])
        view = (comparison, self.which.key or None, self.per_asset)
        self.inputs.setPlainText("\n".join(map(str, comparison.inputs)))
        lines = min(max(len(comparison.inputs) + 1, _FEWEST_LINES), _MOST_LINES)
        self.inputs.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 12)
        self._note.setText(change_note(*view))
        stamp = Stamp(comparison.marking, self.stamp.provenance, " ".join(comparison.notes))
        self.work_out(partial(change_table, *view), lambda table: self.table.show_table(table, stamp))
