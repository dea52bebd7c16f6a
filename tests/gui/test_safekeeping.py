import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QEvent, QSettings, QTimer
from PySide6.QtWidgets import QApplication

import phmstudio
from phmstudio.files.project_file import content_of, save
from phmstudio.gui.application import close_unless_asking
from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.project.autosave import abandoned_copies
from phmstudio.gui.project.recent import recent_files
from phmstudio.gui.support.preferences import Preferences
from phmstudio.model.questions.variables import list_variables
from tests.files.test_format import FROZEN

CRASH = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.main_window.window import MainWindow

application, window = QApplication([]), MainWindow()
window.filing.open(sys.argv[1])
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


def test_a_second_ctrl_c_does_not_answer_the_question_about_unsaved_work(display):
    def interrupt_again():
        close_unless_asking(display.window)
        display.watcher.start()

    display.fill({"assets": "77"})
    display.watcher.stop()
    display.will_answer("Cancel")
    QTimer.singleShot(0, interrupt_again)
    close_unless_asking(display.window)
    assert display.window.isVisible() and display.answers == []


def test_a_living_window_keeps_its_autosave_until_it_closes(display):
    display.fill({"assets": "77"})
    display.qtbot.waitUntil(lambda: bool(copies()), timeout=30_000)
    assert abandoned_copies() == []
    display.will_answer("Discard")
    assert display.window.close() and copies() == []


def test_both_can_be_moved_and_turned_off_leaving_nothing_behind(display, tmp_path):
    def prefer(change):
        dialog = Preferences(display.window, display.window.filing.autosave)
        dialog.show()
        change(dialog)
        display.click("OK", within=dialog)

    def kept_in(folder):
        return sorted(path.suffix for path in folder.rglob("*") if path.suffix in (".phm", ".txt"))

    usual, safe = state_folder(), tmp_path / "safe"
    safe.mkdir()
    display.will_answer(tmp_path / "a.phm")
    display.menu("Save")
    display.fill({"assets": "77"})
    display.window.filing.autosave.write_now()
    prefer(lambda dialog: dialog.folder.setText(str(safe)))
    display.qtbot.waitUntil(lambda: (kept_in(usual), kept_in(safe)) == ([], [".phm", ".txt"]))
    assert recent_files() == [tmp_path / "a.phm"]
    prefer(lambda dialog: [box.click() for box in dialog.switches.values()])
    display.menu("Save")
    display.fill({"assets": "78"})
    display.window.filing.autosave.write_now()
    display.will_answer("Discard")
    display.window.close()
    assert kept_in(usual) == kept_in(safe) == []


def test_a_site_can_turn_them_off_and_qt_remembers_no_folder(display, tmp_path, monkeypatch):
    monkeypatch.setenv("PHMSTUDIO_RECENT_FILES", "off")
    display.will_answer(tmp_path / "a.phm")
    display.menu("Save")
    assert not state_folder().exists()
    assert not Preferences(display.window, display.window.filing.autosave).switches["recent_files"].isEnabled()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qts_own = QSettings(QSettings.Scope.UserScope, "QtProject")
    kept = [qts_own.value(key) for key in qts_own.allKeys()]
    assert (kept and tmp_path.name not in str(kept)) if os.name == "nt" else not qts_own.isWritable()


def test_a_file_changed_by_someone_else_is_not_overwritten_unasked(display, tmp_path):
    display.will_answer(file := tmp_path / "a.phm")
    display.menu("Save")
    save(theirs := phmstudio.load("example:radar"), file)
    display.will_answer("Cancel")
    display.menu("Save")
    assert phmstudio.load(file) == theirs
    display.will_answer("Overwrite")
    display.menu("Save")
    display.menu("Save")
    assert (phmstudio.load(file), phmstudio.load(f"{file}.bak")) == (display.project, theirs)


def test_after_an_unexpected_error_the_details_can_be_copied_and_the_project_saved(display, tmp_path):
    display.fill({"assets": "77"})
    display.will_answer("Copy details", "Save As…", tmp_path / "a.phm")
    for _ in range(2):
        display.window.answers.crashed.emit(ZeroDivisionError("at sea"))
    assert "ZeroDivisionError: at sea" in QApplication.clipboard().text()
    assert phmstudio.load(tmp_path / "a.phm").operations.assets == 77


def test_any_sequence_of_edits_undoes_to_the_start(user):
    window, stack = user.window, user.window.document.undo_stack
    window.answers.set_automatic(False)
    commands = [*window.workspace.add_actions, *window.workspace.item_actions, *window.workspace.study_actions]

    @settings(max_examples=settings().max_examples // 6)
    @given(
        st.sampled_from(FROZEN),
        st.lists(
            st.tuples(st.integers(0, 10**4), st.integers(0, 25), st.sampled_from(["3", "-1", "x", "1.200"])),
            min_size=4,
            max_size=8,
        ),
    )
    def check(file, steps):
        window.document.open(start := phmstudio.load(file), None)
        saved = content_of(start)
        for at, command, text in steps:
            if command < len(commands):
                window.workspace.show_page((pages := window.workspace.outline.pages)[at % len(pages)])
                commands[command].trigger()
            else:
                numbers = [one for one in list_variables(user.project) if one.is_number and not one.is_width]
                window.document.type_number((one := numbers[at % len(numbers)]).path, text, one.spec)
        end = window.document.state
        stack.setIndex(0)
        assert (content_of(user.project), window.document.state.unread, window.document.is_modified) == (
            saved,
            {},
            False,
        )
        stack.setIndex(stack.count())
        assert window.document.state == end

    check()
