import os

from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.project.recent import recent_files
from phmstudio.gui.support.preferences import Preferences


def test_autosaves_and_recent_files_can_be_moved_and_turned_off_leaving_nothing_behind(editing, tmp_path):
    def prefer(change):
        dialog = Preferences(editing.window, editing.window.files.autosave)
        dialog.show()
        change(dialog)
        editing.click("OK", within=dialog)

    def kept_in(folder):
        return sorted(path.suffix for path in folder.rglob("*") if path.suffix in (".phm", ".txt"))

    usual, safe = state_folder(), tmp_path / "safe"
    safe.mkdir()
    editing.will_answer(tmp_path / "a.phm")
    editing.menu("Save")
    editing.fill({"assets": "77"})
    editing.window.files.autosave.write_now()
    prefer(lambda dialog: dialog.folder.setText(str(safe)))
    editing.qtbot.waitUntil(lambda: (kept_in(usual), kept_in(safe)) == ([], [".phm", ".txt"]))
    assert recent_files() == [tmp_path / "a.phm"]
    prefer(lambda dialog: [box.click() for box in dialog.switches.values()])
    editing.menu("Save")
    editing.fill({"assets": "78"})
    editing.window.files.autosave.write_now()
    editing.will_answer("Discard")
    editing.window.close()
    assert kept_in(usual) == kept_in(safe) == []


def test_a_site_can_turn_them_off_and_qt_remembers_no_folder(display, tmp_path, monkeypatch):
    monkeypatch.setenv("PHMSTUDIO_RECENT_FILES", "off")
    display.will_answer(tmp_path / "a.phm")
    display.menu("Save")
    assert not state_folder().exists()
    assert not Preferences(display.window, display.window.files.autosave).switches["recent_files"].isEnabled()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qts_own = QSettings(QSettings.Scope.UserScope, "QtProject")
    kept = [qts_own.value(key) for key in qts_own.allKeys()]
    assert (kept and tmp_path.name not in str(kept)) if os.name == "nt" else not qts_own.isWritable()
