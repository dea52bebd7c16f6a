"""Opens an import dialog, and makes what it found one undoable edit."""

from PySide6.QtWidgets import QWidget

from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Path

IMPORTS = ("life data", "parts list", "prediction log")


def run_import(
    parent: QWidget, document: Document, kind: str, place: Path = (), *, pasted: bool = False, as_new: bool = False
) -> None:
    """With `as_new`, no project is open yet."""
    # Loaded here so that the window starts without the table reader.
    from phmstudio.gui.imports.life import LifeDialog
    from phmstudio.gui.imports.log import LogDialog
    from phmstudio.gui.imports.parts import PartsDialog

    window = parent.window()
    dialog = (
        PartsDialog(window, document)
        if kind == "parts list"
        else (LifeDialog if kind == "life data" else LogDialog)(window, document, place)
    )
    if pasted:
        dialog.paste()
    if dialog.exec() and (project := dialog.reading.project):
        if as_new:
            document.open(document.project, None)
        document.apply(project, f"import {kind}", dialog.reading.place)
        document.pointed_at.emit(dialog.reading.place)
    dialog.deleteLater()
