"""Boxes to type in. Text is entered on Enter or on leaving the box, and Escape takes it back."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit


def _is_undo_key(event: QEvent) -> bool:
    keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
    return (
        event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and any(map(event.matches, keys))
    )


class LineBox(QLineEdit):
    def __init__(self, name: str, on_enter: Callable[[str], None]) -> None:
        super().__init__()
        self._on_enter, self._shown = on_enter, ""
        self.setAccessibleName(name)
        self.setMinimumWidth(50)
        self.editingFinished.connect(self.enter)

    def show_text(self, text: str) -> None:
        """Leaves alone what the user is typing, unless the value under it has changed."""
        if text != self._shown or (text != self.text() and not self.isModified()):
            self._shown = text
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)

    def enter(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._on_enter(self.text())

    def abandon(self) -> None:
        self.setText(self._shown)

    def event(self, event: QEvent) -> bool:
        # With nothing half typed, Undo belongs to the project and not to this box.
        return False if _is_undo_key(event) and not self.isModified() else super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.abandon()
        else:
            super().keyPressEvent(event)


class TextBox(QPlainTextEdit):
    def __init__(self, name: str, on_enter: Callable[[str], None], lines: int) -> None:
        super().__init__()
        self._on_enter, self._shown = on_enter, ""
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * lines + 12)

    def show_text(self, text: str) -> None:
        if text != self._shown or (text != self.toPlainText() and not self.document().isModified()):
            self._shown = text
            self.abandon()

    def enter(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self._on_enter(self.toPlainText())

    def abandon(self) -> None:
        self.setPlainText(self._shown)
        self.document().setModified(False)

    def event(self, event: QEvent) -> bool:
        return False if _is_undo_key(event) and not self.document().isModified() else super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.enter()


def enter_typed_text() -> None:
    """A shortcut or a menu does not move the focus, so Save and Run call this to take in what is on screen."""
    for box in QApplication.allWidgets():
        if isinstance(box, LineBox | TextBox):
            box.enter()
    focused = QApplication.focusWidget()
    if type(focused) is QLineEdit and focused.isModified():
        focused.clearFocus()  # a table's cell editor
