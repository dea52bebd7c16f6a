"""This module holds the line that says what has changed since a result was pinned, and its buttons."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from phmstudio.gui.common.widgets import Label, button, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.running.pin import Pin


class PinBar(Pane):
    """The bar takes no room until something is pinned. `pin_button` is for the owner to place."""

    def __init__(self, pin: Pin, show_changes: Callable[[bool], None]) -> None:
        super().__init__()
        self._pin, self.line, self.notes = pin, Label(bold=True), Label(tone="caution")
        self.line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pin_button = button("Pin", pin.hold, "Hold these results, to see what your next edits do to them (F7)")
        self._changes = button("Changes", lambda: None, "Switch between what has changed and the charts")
        self._changes.setCheckable(True)
        self._changes.toggled.connect(show_changes)
        top = row(self.line, self._changes, button("Unpin", pin.release), grow=self.line)
        self.setLayout(column(top, self.notes, spacing=2))
        self.hide()
        pin.changed.connect(self._on_pin)
        pin.calculation.changed.connect(lambda: self.pin_button.setEnabled(pin.can_pin))

    def _on_pin(self) -> None:
        is_held = self._pin.result is not None
        self.pin_button.setText("Pin again" if is_held else "Pin")
        self._changes.setChecked(is_held)
        self.setVisible(is_held)

    def draw(self) -> None:
        comparison = self._pin.compared_with(self.result)
        self.notes.show_or_hide(" ".join(comparison.notes) if comparison else "")
        self.work_out(partial(self._pin.change_summary, comparison, self.per_asset), self.line.setText)
