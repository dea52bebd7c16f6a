"""This module holds the one place where help appears: under the page, for the field that has the cursor."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QWidget
from shiboken6 import isValid

from phmstudio.gui.common.widgets import ElidedLabel, button, column, row
from phmstudio.gui.editors.base import Field
from phmstudio.gui.editors.marks import HELP_CHANGED
from phmstudio.model.data.number_text import counted

_MESSAGE_MILLISECONDS = 12_000
_LEGEND = "Amber values are made up, and the sidebar counts them. Type your own, or press Keep to accept one."


def help_for(widget: QWidget | None) -> str:
    """Return the help of a widget, or of the nearest one around it that has any. Screen readers say the same."""
    while widget is not None and not widget.accessibleDescription():
        widget = widget.parentWidget()
    return f"{widget.accessibleName()}: {widget.accessibleDescription()}".removeprefix(": ") if widget else ""


def _field_of(widget: QWidget | None) -> Field | None:
    while widget is not None and not (isinstance(widget, Field) and not widget.is_marked_by_owner):
        widget = widget.parentWidget()
    return widget


class Footer(QFrame):
    """A `Footer` has two lines: help, and under it any message, warning or note. Its height is fixed."""

    def __init__(self, go_on: Callable[[], object], keep_all: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("footer")
        self.help, self.note = ElidedLabel(), ElidedLabel()
        self._help = self._message = self._warning = self._standing = self._legend = ""
        self._left: Field | None = None  # the field that had the cursor last
        self.help.lines = 2
        self.note.hide()
        self.next_button = button("Next", go_on)
        self.keep_button = button("Keep all on this page", keep_all)
        layout = row(column(self.help, self.note, spacing=0), self.keep_button, self.next_button)
        layout.setStretch(0, 1)
        layout.setContentsMargins(16, 4, 16, 4)
        self.setLayout(layout)
        self.setFixedHeight(max(2 * self.fontMetrics().lineSpacing(), self.next_button.sizeHint().height()) + 12)
        self._message_ends = QTimer(self, singleShot=True, interval=_MESSAGE_MILLISECONDS)
        self._message_ends.timeout.connect(lambda: self.say(""))
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None:
            old.removeEventFilter(self)
        if new is not None and new.window() is self.window():
            new.installEventFilter(self)
            self._help, self._left = help_for(new), _field_of(old)
            if self._left is _field_of(new):
                self._left = None
            self._show_note()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == HELP_CHANGED and isinstance(watched, QWidget):
            self._help = help_for(watched)
            self._show_note()
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_note()

    def offer_keep(self, count: int) -> None:
        """Offer to keep the page's made-up values, if it has any."""
        self.keep_button.setAccessibleDescription(f"Take its {counted(count, 'made-up value')} as your own.")
        self.keep_button.setToolTip(self.keep_button.accessibleDescription())
        self.keep_button.setVisible(count > 0)
        self._legend = _LEGEND if count else ""
        self._show_note()

    def say(self, message: str) -> None:
        """Show a message for a few seconds."""
        self._message = message
        if message:
            self._message_ends.start()
        self._show_note()

    def warn(self, warning: str) -> None:
        """Show a warning ahead of all else, until it is replaced."""
        self._warning = warning
        self._show_note()

    def keep_saying(self, note: str) -> None:
        """Show a note until it is replaced, except while there is a message."""
        self._standing = note
        self._show_note()

    def _show_note(self) -> None:
        left, fault = self._left, ""
        if left is not None and isValid(left) and left.isVisible() and left.mark.tone == "fault":
            fault = f"{left.spec.label}: {left.mark.words}  "
        self.help.setText(text := fault + self._help)
        is_long = self.fontMetrics().horizontalAdvance(text) > self.help.width()
        standing = "" if is_long and "⚠" in text else self._standing or ("" if is_long else self._legend)
        self.note.show_or_hide(f"{self._warning} {self._message or standing}".strip())
        self.note.set_tone("fault" if self._warning else "caution")
        self.help.lines = 1 if self.note.text() else 2

    def offer_next(self, title: str) -> None:
        """Offer the page that comes next in describing a project, or none if the title is empty."""
        self.next_button.setText(f"Next: {title}")
        self.next_button.setVisible(bool(title))
