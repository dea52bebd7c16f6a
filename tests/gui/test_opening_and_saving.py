import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

import phmstudio
from phmstudio.files.examples import example_content
from phmstudio.files.project_file import save
from phmstudio.gui.application import close_unless_asking
from phmstudio.gui.project.recent import recent_files


def test_the_start_page_opens_an_example_which_is_never_saved_over(user):
    user.click_item(user.window.start.examples, user.window.start.examples.item(0))
    assert (user.project, user.window.document.file) == (phmstudio.load("example:retrofit"), None)


def test_save_takes_in_what_is_still_being_typed(display, tmp_path):
    display.type_into(display.box("assets"), "77", enter=False)
    display.will_answer(tmp_path / "fleet")
    display.press(Qt.Key.Key_S)
    assert phmstudio.load(tmp_path / "fleet.phm").operations.assets == 77
    assert (recent_files(), display.window.isWindowModified()) == ([tmp_path / "fleet.phm"], False)


def test_changes_are_never_lost_without_a_question(display, tmp_path):
    display.fill({"assets": "77"})
    display.will_answer("Cancel", "Cancel")
    display.menu("New")
    assert not display.window.close()
    assert display.project.operations.assets == 77
    display.will_answer("Save", tmp_path / "kept.phm")
    assert display.window.close()
    assert phmstudio.load(tmp_path / "kept.phm").operations.assets == 77


def test_a_bad_file_is_explained_and_leaves_the_project_untouched(display, tmp_path):
    (tmp_path / "cut.phm").write_bytes(example_content("display")[:700])
    display.fill({"assets": "77"})
    display.will_answer(tmp_path / "cut.phm", "OK")
    display.menu("Open…")
    assert "cut short" in display.dialogs[-1]
    assert (display.project.operations.assets, display.window.isWindowModified()) == (77, True)


def test_a_project_saved_with_a_fault_can_be_opened_to_correct_it(display, tmp_path):
    display.fill({"assets": "0"})
    display.will_answer(tmp_path / "draft.phm")
    display.menu("Save As…")
    display.menu("New")
    display.will_answer(tmp_path / "draft.phm", "Open to correct")
    display.menu("Open…")
    assert "operations.assets: must be at least 1" in display.dialogs[-1]
    assert display.box("assets").text() == "0"


def test_saving_warns_of_text_that_cannot_be_read(display, tmp_path):
    display.fill({"assets": "many"})
    display.will_answer(tmp_path / "draft.phm", "Correct it")
    display.menu("Save")
    assert not (tmp_path / "draft.phm").exists()


def test_a_failed_save_keeps_the_edits_and_offers_another_place(display, tmp_path):
    display.fill({"assets": "77"})
    display.window.document.file = tmp_path / "vanished" / "project.phm"
    display.will_answer("Save As…", tmp_path / "rescued.phm")
    display.menu("Save")
    assert phmstudio.load(tmp_path / "rescued.phm").operations.assets == 77


@pytest.mark.parametrize("name", ["Pump rev 1.2", "J. Smith case"])
def test_a_dot_in_a_name_is_not_taken_for_a_suffix(display, tmp_path, name):
    display.will_answer(tmp_path / name)
    display.menu("Save")
    assert display.window.document.file == tmp_path / f"{name}.phm"


def test_a_backup_opens_as_a_copy(display, tmp_path):
    display.will_answer(tmp_path / "case.phm")
    display.menu("Save")
    display.fill({"assets": "7"})
    display.menu("Save")
    display.window.files.open(str(tmp_path / "case.phm.bak"))
    assert (display.project.operations.assets, display.window.document.file) == (502, None)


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
