"""This module holds the one place where help appears: under the page, for the field that has the cursor."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication, QFrame, QWidget

from phmstudio.gui.common.widgets import ElidedLabel, button, column, row
from phmstudio.gui.editors.marks import HELP_CHANGED
from phmstudio.model.data.number_text import counted

_MESSAGE_MILLISECONDS = 12_000


def help_for(widget: QWidget | None) -> str:
    """Return the help of a widget, or of the nearest one around it that has any. Screen readers say the same."""
    while widget is not None and not widget.accessibleDescription():
        widget = widget.parentWidget()
    return f"{widget.accessibleName()}: {widget.accessibleDescription()}".removeprefix(": ") if widget else ""


class Footer(QFrame):
    """A `Footer` has two lines: help, and under it any message, warning or note. Its height is fixed."""

    def __init__(self, go_on: Callable[[], object], keep_all: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("footer")
        self.help, self.note = ElidedLabel(), ElidedLabel()
        self._message = self._warning = self._standing = ""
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
            self.help.setText(help_for(new))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == HELP_CHANGED and isinstance(watched, QWidget):
            self.help.setText(help_for(watched))
        return False

    def offer_keep(self, count: int) -> None:
        """Offer to keep the page's made-up values, if it has any."""
        self.keep_button.setAccessibleDescription(f"Take its {counted(count, 'made-up value')} as your own.")
        self.keep_button.setToolTip(self.keep_button.accessibleDescription())
        self.keep_button.setVisible(count > 0)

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
        self.note.show_or_hide(f"{self._warning} {self._message or self._standing}".strip())
        self.note.set_tone("fault" if self._warning else "caution")
        self.help.lines = 1 if self.note.text() else 2

    def offer_next(self, title: str) -> None:
        """Offer the page that comes next in describing a project, or none if the title is empty."""
        self.next_button.setText(f"Next: {title}")
        self.next_button.setVisible(bool(title))
