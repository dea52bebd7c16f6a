"""This module asks which sections the business case should have."""

from collections.abc import Collection

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QWidget

from phmstudio.gui.common import dialogs, settings
from phmstudio.gui.common.widgets import Label, capitalised, column
from phmstudio.reports.sections import SECTIONS, USUAL_SECTIONS

_SETTING = "report_sections"
_NONE = "brief"  # as a blank setting is one that was never made


class SectionsDialog(QDialog):
    def __init__(self, parent: QWidget, ticked: Collection[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Business case")
        self.boxes, grid = {key: QCheckBox(section.title) for key, section in SECTIONS.items()}, QGridLayout()
        grid.setHorizontalSpacing(18)
        for at, (key, box) in enumerate(self.boxes.items()):
            box.setChecked(key in ticked)
            grid.addWidget(box, at, 0)
            grid.addWidget(Label(capitalised(SECTIONS[key].holds), tone="quiet", wrap=False), at, 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        opening = Label("The first page is always the decision brief, with any cautions. Choose what follows it.")
        self.setLayout(column(opening, grid, buttons, spacing=10, margin=14))
        export.setDefault(True)  # which holds only once the button is in the dialog
        export.setFocus()


def choose_sections(parent: QWidget) -> list[str] | None:
    """Ask for the sections, starting from the last choice. Return their keys, or None if the user cancels."""
    dialog = SectionsDialog(parent, settings.stored(_SETTING).split() or USUAL_SECTIONS)
    if not dialogs.run_modal(dialog):
        return None
    chosen = [key for key, box in dialog.boxes.items() if box.isChecked()]
    settings.store(_SETTING, " ".join(chosen) or _NONE)
    return chosen
