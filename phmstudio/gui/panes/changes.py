"""This module shows what has changed since a result was pinned: the inputs, and each figure."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit

from phmstudio.gui.common.widgets import Choice, Label, as_widget, button, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.running.pin import Pin

_FEWEST_LINES, _MOST_LINES = 2, 4
_INVITATION = "Pin these results, and then edit any input to see what it changes."


class ChangesPane(Pane):
    """This pane pins a result, and then compares each later one with it."""

    def __init__(self, pin: Pin) -> None:
        super().__init__()
        self._pin = pin
        self.line, self.notes, self._note = Label(), Label(tone="caution"), help_label()
        self.line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pin_button = button("Pin", pin.hold, "Hold these results, to see what your next edits do to them (F7)")
        self._unpin = button("Unpin", pin.release)
        self.inputs = QPlainTextEdit(readOnly=True, placeholderText="Inputs that you change are listed here.")
        self.inputs.setAccessibleName("Changed inputs")
        self.inputs.setTabChangesFocus(True)
        self.table, self.which = TableView("Changes"), Choice("Changes in", self.redraw, letters=22)
        choosing = row(self.which, None, self.table.errors_box, self.table.export_button)
        self._changes = as_widget(column(self.notes, self.inputs, choosing, self.table, self._note, grow=self.table))
        self.controls = row(None, self._unpin, button("Compare with a file…", self._compare), self.pin_button)
        layout = column(self.controls, self.line, self._changes, None, margin=6)
        layout.setStretchFactor(self._changes, 1000)
        self.setLayout(layout)
        pin.changed.connect(self.redraw)
        pin.calculation.changed.connect(self._enable)

    def _compare(self) -> None:
        self._pin.hold_file(self)

    def _enable(self) -> None:
        self.pin_button.setEnabled(self._pin.can_pin)

    def draw(self) -> None:
        from phmstudio.present.change_tables import change_note, change_table  # the window starts without it

        comparison = self._pin.compared_with(self.result)
        self._enable()
        self.pin_button.setText("Pin again" if comparison else "Pin")
        self._unpin.setVisible(comparison is not None)
        self.narrowed.emit(comparison is None)
        self._changes.setVisible(comparison is not None)
        self.line.setText(self._pin.change_summary(comparison, self.per_asset) or _INVITATION)
        if comparison is None:
            return
        self.notes.show_or_hide(" ".join(comparison.notes))
        strategies = [(key, f"All figures of {self.result.strategies[key].name}") for key in comparison.matches]
        self.which.offer([("", "Large figures and costs"), *strategies])
        view = (comparison, self.which.key or None, self.per_asset)
        self.inputs.setPlainText("\n".join(map(str, comparison.inputs)))
        lines = min(max(len(comparison.inputs) + 1, _FEWEST_LINES), _MOST_LINES)
        self.inputs.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 12)
        self._note.setText(change_note(*view))
        stamp = Stamp(comparison.marking, self.stamp.provenance, " ".join(comparison.notes))
        self.work_out(partial(change_table, *view), lambda table: self.table.show_table(table, stamp))
