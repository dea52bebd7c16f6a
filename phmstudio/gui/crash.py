"""What the user sees when the program itself is at fault."""

import traceback

from PySide6.QtWidgets import QWidget

from phmstudio.gui import dialogs
from phmstudio.version import VERSION

_showing = False


def show_crash(window: QWidget, error: BaseException) -> None:
    global _showing
    if _showing:
        return  # an error in painting would otherwise open dialogs without end
    _showing = True
    cause = (
        "There is not enough memory; use fewer samples."
        if isinstance(error, MemoryError)
        else "Something unexpected went wrong."
    )
    try:
        details = f"PHM Studio {VERSION}\n{''.join(traceback.format_exception(error))}"
        dialogs.ask(window, f"{cause}\n\nYour project is still open, and can be saved.", details=details)
    finally:
        _showing = False
