"""This module holds the boxes to type in. Text is entered on Enter or on leaving a box, and Escape takes it back."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit


def _is_undo_key(event: QEvent) -> bool:
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    return (
        event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and any(map(event.matches, keys))
    )


class LineBox(QLineEdit):
    """A `LineBox` holds one line, and gives it to `on_enter` only if the user has changed it."""

    def __init__(self, name: str, on_enter: Callable[[str], None]) -> None:
        super().__init__()
        self._on_enter, self._shown, self._at_rest = on_enter, "", ""
        self._is_in_use = False
        self.setAccessibleName(name)
        self.setMinimumWidth(50)
        self.editingFinished.connect(self.enter)

    def show_text(self, text: str, at_rest: str = "") -> None:
        """Show the stored text, or `at_rest` while the cursor is elsewhere.

        Leave alone what the user is typing, unless the value under it has changed.
        """
        has_changed, self._shown, self._at_rest = text != self._shown, text, at_rest or text
        wanted = text if self._is_in_use else self._at_rest
        if has_changed or (wanted != self.text() and not self.isModified()):
            if wanted != self.text():
                self.setText(wanted)
            self.setModified(False)
            if not self.hasFocus():
                self.setCursorPosition(0)

    def _set_in_use(self, is_in_use: bool) -> None:
        self._is_in_use = is_in_use
        if self._at_rest != self._shown:  # a box in a dialog has no stored text, and must keep what was typed
            self.show_text(self._shown, self._at_rest)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._set_in_use(True)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._set_in_use(False)

    def enter(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._on_enter(self.text())

    def abandon(self) -> None:
        self.setText(self._shown if self._is_in_use else self._at_rest)

    def event(self, event: QEvent) -> bool:
        # With nothing half typed, Undo belongs to the project and not to this box.
        return False if _is_undo_key(event) and not self.isModified() else super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.abandon()
        else:
            super().keyPressEvent(event)


class TextBox(QPlainTextEdit):
    """A `TextBox` holds many lines. A `pause` in milliseconds enters it as it is typed, so autosave keeps up."""

    def __init__(self, name: str, on_enter: Callable[[str], None], lines: int, *, pause: int = 0) -> None:
        super().__init__()
        self._on_enter, self._shown, self._is_entering = on_enter, "", False
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setUndoRedoEnabled(False)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * lines + 12)
        if pause:
            self._soon = QTimer(self, singleShot=True, interval=pause)
            self._soon.timeout.connect(self.enter)
            self.textChanged.connect(lambda: self._soon.isActive() or self._soon.start())

    def show_text(self, text: str, at_rest: str = "") -> None:
        """Show the stored text. Under the cursor leave it as typed, or the next key would land in another place."""
        changed, self._shown = text != self._shown and not self._is_entering, text
        if changed or not (self.window().focusWidget() is self or self.document().isModified()):
            self.abandon()

    def enter(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._is_entering = True
            try:
                self._on_enter(self.toPlainText())
            finally:
                self._is_entering = False

    def abandon(self) -> None:
        if self._shown != self.toPlainText():
            self.setPlainText(self._shown)
            if self.hasFocus():
                self.moveCursor(QTextCursor.MoveOperation.End)
        self.document().setModified(False)

    def event(self, event: QEvent) -> bool:
        if _is_undo_key(event):
            self.enter()  # so that there is one history, the project's, and Redo brings the text back
            return False
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.enter()


def enter_typed_text() -> None:
    """Enter whatever is typed in any box. Commands must call this, as a shortcut or a menu does not move the focus."""
    for box in QApplication.allWidgets():
        if isinstance(box, LineBox | TextBox):
            box.enter()
    focused = QApplication.focusWidget()
    if type(focused) is QLineEdit and focused.isModified():
        focused.clearFocus()  # a table's cell editor
