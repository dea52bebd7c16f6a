"""This module tells the user when the program itself is at fault."""

import traceback
from collections.abc import Callable

from PySide6.QtWidgets import QApplication, QWidget

from phmstudio.gui.common import dialogs
from phmstudio.version import VERSION

_showing = False


def show_crash(window: QWidget, error: BaseException, save_as: Callable[[], object]) -> None:
    """Report an unexpected error, and offer to copy its details or to save the project."""
    global _showing
    if _showing:
        return  # an error in painting would otherwise open dialogs without end
    _showing = True
    cause = "Something unexpected went wrong."
    if isinstance(error, MemoryError):
        cause = "There is not enough memory; use fewer simulations."
    try:
        details = f"PHM Studio {VERSION}\n{''.join(traceback.format_exception(error))}"
        text = f"{cause}\n\nYour project is still open, and can be saved. The details may quote from it."
        answer = dialogs.ask(window, text, ("Copy details", "Save As…", "Close"), details)
        if answer == "Copy details":
            QApplication.clipboard().setText(details)
        elif answer == "Save As…":
            save_as()
    finally:
        _showing = False
