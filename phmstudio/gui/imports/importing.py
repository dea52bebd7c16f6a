"""This module opens an import dialog, and makes what it found one undoable edit."""

from PySide6.QtWidgets import QWidget

from phmstudio.gui.common import dialogs
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place

IMPORTS = ("life data", "parts list", "prediction log")


def run_import(
    parent: QWidget, document: Document, kind: str, place: Place = (), *, pasted: bool = False, as_new: bool = False
) -> None:
    """Open the dialog for one of `IMPORTS`, and apply its outcome. With `as_new`, no project is open yet."""
    # Loaded here so that the window starts without the table reader.
    from phmstudio.gui.imports.life import LifeDialog
    from phmstudio.gui.imports.log import LogDialog
    from phmstudio.gui.imports.parts import PartsDialog

    if kind == "parts list":
        dialog: PartsDialog | LifeDialog | LogDialog = PartsDialog(parent.window(), document)
    else:
        dialog = (LifeDialog if kind == "life data" else LogDialog)(parent.window(), document, place)
    if pasted:
        dialog.paste()
    if dialogs.run_modal(dialog) and (project := dialog.outcome.project):
        if as_new:
            document.open(document.project, None)
        document.apply(project, f"import {kind}", dialog.outcome.place)
        document.pointed_at.emit(dialog.outcome.place)
