from PySide6.QtCore import Qt

import phmstudio
from phmstudio.files.examples import example_content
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
