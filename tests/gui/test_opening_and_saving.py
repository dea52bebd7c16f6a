import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

import phmstudio
from phmstudio.files.examples import example_content
from phmstudio.files.project_file import save
from phmstudio.gui.application import close_unless_asking
from phmstudio.gui.main_window.places import SUMMARY
from phmstudio.gui.project.recent import recent_files


def test_the_start_page_opens_an_example_which_is_never_saved_over(user):
    user.click("Trains in service", within=user.window.start)
    assert (user.window.workspace.page, user.strip.run_button.text()) == (SUMMARY, "Stop")
    assert (user.project, user.window.document.file) == (phmstudio.load("example:retrofit"), None)


def test_save_takes_in_what_is_still_being_typed(editing, tmp_path):
    editing.type_into(editing.box("assets"), "77", enter=False)
    editing.will_answer(tmp_path / "fleet")
    editing.press(Qt.Key.Key_S)
    assert phmstudio.load(tmp_path / "fleet.phm").operations.assets == 77
    assert (recent_files(), editing.window.isWindowModified()) == ([tmp_path / "fleet.phm"], False)


def test_changes_are_never_lost_without_a_question(editing, tmp_path):
    editing.fill({"assets": "77"})
    editing.will_answer("Cancel", "Cancel")
    editing.menu("New")
    assert not editing.window.close()
    assert editing.project.operations.assets == 77
    editing.will_answer("Save", tmp_path / "kept.phm")
    assert editing.window.close()
    assert phmstudio.load(tmp_path / "kept.phm").operations.assets == 77


def test_a_bad_file_is_explained_and_leaves_the_project_untouched(editing, tmp_path):
    (tmp_path / "cut.phm").write_bytes(example_content("display")[:700])
    editing.fill({"assets": "77"})
    editing.will_answer(tmp_path / "cut.phm", "OK")
    editing.menu("Open…")
    assert "cut short" in editing.dialogs[-1]
    assert (editing.project.operations.assets, editing.window.isWindowModified()) == (77, True)


def test_a_project_saved_with_a_fault_can_be_opened_to_correct_it(editing, tmp_path):
    editing.fill({"assets": "0"})
    editing.will_answer(tmp_path / "draft.phm")
    editing.menu("Save As…")
    editing.menu("New")
    editing.will_answer(tmp_path / "draft.phm", "Open to correct")
    editing.menu("Open…")
    assert "operations.assets: must be at least 1" in editing.dialogs[-1]
    assert editing.box("assets").text() == "0"


def test_saving_warns_of_text_that_cannot_be_read(editing, tmp_path):
    editing.fill({"assets": "many"})
    editing.will_answer(tmp_path / "draft.phm", "Correct it")
    editing.menu("Save")
    assert not (tmp_path / "draft.phm").exists()


def test_a_failed_save_keeps_the_edits_and_offers_another_place(editing, tmp_path):
    editing.fill({"assets": "77"})
    editing.window.document.file = tmp_path / "vanished" / "project.phm"
    editing.will_answer("Save As…", tmp_path / "rescued.phm")
    editing.menu("Save")
    assert phmstudio.load(tmp_path / "rescued.phm").operations.assets == 77


@pytest.mark.parametrize("name", ["Pump rev 1.2", "J. Smith case"])
def test_a_dot_in_a_name_is_not_taken_for_a_suffix(editing, tmp_path, name):
    editing.will_answer(tmp_path / name)
    editing.menu("Save")
    assert editing.window.document.file == tmp_path / f"{name}.phm"


def test_a_backup_opens_as_a_copy(editing, tmp_path):
    editing.will_answer(tmp_path / "case.phm")
    editing.menu("Save")
    editing.fill({"assets": "7"})
    editing.menu("Save")
    editing.window.files.open(str(tmp_path / "case.phm.bak"))
    assert (editing.project.operations.assets, editing.window.document.file) == (502, None)


def test_a_second_ctrl_c_does_not_answer_the_question_about_unsaved_work(editing):
    def interrupt_again():
        close_unless_asking(editing.window)
        editing.watcher.start()

    editing.fill({"assets": "77"})
    editing.watcher.stop()
    editing.will_answer("Cancel")
    QTimer.singleShot(0, interrupt_again)
    close_unless_asking(editing.window)
    assert editing.window.isVisible() and editing.answers == []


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


def test_after_an_unexpected_error_the_details_can_be_copied_and_the_project_saved(editing, tmp_path):
    editing.fill({"assets": "77"})
    editing.will_answer("Copy details", "Save As…", tmp_path / "a.phm")
    for _ in range(2):
        editing.window.answers.crashed.emit(ZeroDivisionError("at sea"))
    assert "ZeroDivisionError: at sea" in QApplication.clipboard().text()
    assert phmstudio.load(tmp_path / "a.phm").operations.assets == 77
