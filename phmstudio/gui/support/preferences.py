"""This module lets the user choose the appearance, and whether and where autosaves and recent files are kept."""

import os
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QWidget

from phmstudio.gui.common import appearance, dialogs, settings
from phmstudio.gui.common.widgets import Choice, Label, button, column, help_label, letters_wide, row
from phmstudio.gui.project import recent
from phmstudio.gui.project.autosave import Autosave

_SWITCHES = {
    "autosave": "Autosave unsaved edits, to offer them back after a crash",
    "recent_files": "Keep a list of recent files",
}


class Preferences(QDialog):
    def __init__(self, parent: QWidget, autosave: Autosave) -> None:
        super().__init__(parent)
        self._autosave, self.switches = autosave, {key: QCheckBox(label) for key, label in _SWITCHES.items()}
        self.folder, self._fault = QLineEdit(str(settings.state_folder())), Label(tone="fault")
        browse = button("Choose…", self._browse)
        self.folder.setAccessibleName("Folder")
        self._fault.hide()
        self.look = Choice("Appearance", lambda _: None)
        self.look.offer(appearance.APPEARANCES, appearance.chosen())
        for key, box in self.switches.items():
            box.setChecked(settings.is_on(key))
        locks: list[tuple[QWidget, str]] = [(box, settings.SWITCH_VARIABLES[key]) for key, box in self.switches.items()]
        locks += [(self.folder, settings.FOLDER_VARIABLE), (browse, settings.FOLDER_VARIABLE)]
        for widget, variable in locks:
            widget.setEnabled(not os.environ.get(variable))
        fixed = "" if all(widget.isEnabled() for widget, _ in locks) else " What is grey is set by your site."
        note = help_label(f"An autosave is a whole copy of the project, so keep it where the project may be.{fixed}")
        buttons = row(None, ok := button("OK", self._store), button("Cancel", self.reject))
        ok.setDefault(True)
        place = row(Label("Keep both in", wrap=False), self.folder, browse)
        look = row(Label("Appearance", wrap=False), self.look, None)
        items = (*self.switches.values(), place, self._fault, note, look, None, buttons)
        self.setLayout(column(*items, spacing=8, margin=12))
        self.setWindowTitle("Preferences")
        self.setMinimumWidth(letters_wide(self, 85))

    def _browse(self) -> None:
        if chosen := dialogs.folder_to_use(self, "Keep autosaves and the list in", Path(self.folder.text())):
            self.folder.setText(str(chosen))

    def _store(self) -> None:
        folder = Path(self.folder.text().strip() or settings.usual_folder()).expanduser()
        moved, listed = folder != settings.state_folder(), recent.recent_files()
        is_writable = folder.is_absolute() and folder.is_dir() and os.access(folder, os.W_OK)
        if moved and folder != settings.usual_folder() and not is_writable:
            self._fault.show_or_hide("⚠ That is not a folder that you can write to.")
            return
        # Nothing is left behind in the old place.
        recent.forget_all()
        self._autosave.discard()
        if moved:
            settings.store("folder", str(folder))
        for key, box in self.switches.items():
            if box.isEnabled():
                settings.store(key, "on" if box.isChecked() else "off")
        for file in reversed(listed):
            recent.remember(file)
        self._autosave.write_now()
        settings.store("appearance", self.look.key)
        appearance.apply()
        self.accept()
