"""Unsaved edits are kept, and offered back after a crash."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import phmstudio
from phmstudio.files.project_file import save
from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.project.autosave import AutosaveCopy, abandoned_copies
from phmstudio.model.editing import edits

CRASH = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.main_window.window import MainWindow

application, window = QApplication([]), MainWindow()
window.begin(sys.argv[1])
window.document.set(("operations", "assets"), 77)
watch = QTimer(interval=20)
watch.timeout.connect(lambda: any(state_folder().glob("autosave/*.phm")) and os._exit(9))
watch.start()
application.exec()
"""


def copies():
    return list(state_folder().glob("autosave/*.phm"))


def test_edits_are_offered_back_after_a_crash(user, tmp_path):
    save(phmstudio.load("example:display"), file := tmp_path / "a.phm")
    environment = os.environ | {"PHMSTUDIO_STATE_FOLDER": str(state_folder())}
    assert (
        subprocess.run(
            [sys.executable, "-c", CRASH, file], env=environment, cwd=Path(__file__).parents[2], timeout=90
        ).returncode
        == 9
    )
    user.will_answer("Later", "Recover")
    user.window.begin(None)
    user.window.begin(None)
    assert (user.project.operations.assets, user.window.document.file, user.window.isWindowModified()) == (
        77,
        file,
        True,
    )
    user.menu("Save")
    user.qtbot.waitUntil(lambda: not any(state_folder().glob("autosave/*")))
    assert phmstudio.load(file).operations.assets == 77


@pytest.mark.parametrize("lock", [b"", b"\0" * 40, b"4242\nphmstudio\nhangar-7\n"], ids=["empty", "zeros", "foreign"])
def test_an_autosave_is_offered_whatever_its_lock_says(user, lock):
    (folder := state_folder() / "autosave").mkdir(parents=True)
    save(kept := phmstudio.load("example:display", overrides={"simulation.samples": 20}), folder / "a.phm")
    (folder / "a.lock").write_bytes(lock)
    (folder / "a.json").write_text('{"file": "", "fingerprint": "", "machine": "hangar-7"}')
    user.will_answer("Recover")
    user.window.begin(None)
    assert user.project == kept and "on the computer hangar-7" in user.dialogs[0]


def test_a_living_window_keeps_its_autosave_until_it_closes(editing):
    editing.fill({"assets": "77"})
    editing.qtbot.waitUntil(lambda: bool(copies()), timeout=30_000)
    assert abandoned_copies() == []
    editing.will_answer("Discard")
    assert editing.window.close() and copies() == []


def test_recovery_names_the_file_and_starts_with_the_one_asked_for(user, tmp_path):
    (folder := state_folder() / "autosave").mkdir(parents=True)
    for name in ("one", "two"):
        copy = AutosaveCopy.claim(folder / f"{name}.phm")
        copy.write(edits.new_project(), tmp_path / f"{name}.phm", "")
        copy.lock.unlock()
    user.will_answer("Recover")
    user.window.begin(str(tmp_path / "one.phm"))
    assert user.window.document.file == tmp_path / "one.phm"
    assert "one.phm" in user.dialogs[-1] and "1 other window" in user.dialogs[-1]
    user.will_answer("Discard")
    user.window.files.open("example:display")
    assert not user.window.document.is_modified
