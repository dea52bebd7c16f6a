"""This module makes the commands of menus and buttons."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from phmstudio.gui.editors.boxes import enter_typed_text


def action(parent: QWidget, text: str, run: Callable[[], object], keys: str | QKeySequence.StandardKey = "") -> QAction:
    """Return a command that first enters whatever is typed but not yet entered."""

    def triggered() -> None:
        enter_typed_text()
        run()

    made = QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(triggered)
    return made
