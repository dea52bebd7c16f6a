"""What is typed, where the cursor is, and what a study names all stay put while other things change."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

import phmstudio
from phmstudio.gui.common.settings import state_folder
from phmstudio.gui.project.autosave import AutosaveCopy
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.editing import edits
from phmstudio.model.questions.studies import Steps, Sweep


def type_lines(user, box, *lines):
    for line in lines:
        user.qtbot.keyClicks(box, line)
        user.qtbot.keyClick(box, Qt.Key.Key_Return)


def test_saving_in_the_middle_of_a_list_does_not_move_the_cursor(user, tmp_path):
    user.menu("New")
    user.go("Component 1")
    user.fill({"unit_cost": "Empirical"})
    (box := user.box("unit_cost.values")).setFocus()
    box.selectAll()
    type_lines(user, box, "100", "2000", "300")
    user.will_answer(tmp_path / "list.phm")
    user.press(Qt.Key.Key_S)
    type_lines(user, box, "400")
    user.press(Qt.Key.Key_S)
    assert phmstudio.load(tmp_path / "list.phm").components[0].unit_cost.values == (100, 2000, 300, 400)


def test_notes_are_taken_in_as_they_are_typed_and_can_be_undone_and_redone(user):
    user.menu("New")
    user.go("Project")
    (box := user.box("notes")).setFocus()
    user.qtbot.keyClicks(box, "First. ")
    user.qtbot.waitUntil(lambda: user.project.notes == "First. ", timeout=30_000)
    user.qtbot.keyClicks(box, "Second.")
    user.press(Qt.Key.Key_Z)
    assert box.toPlainText() == "First. "
    user.press(Qt.Key.Key_Y)
    assert box.toPlainText() == user.project.notes == "First. Second."


def test_renaming_a_line_item_or_an_identifier_keeps_the_cursor_in_the_page(user):
    user.menu("New")
    user.go("PHM")
    user.fill({"non_recurring": "Line items"})
    user.qtbot.wait(1)
    (name,) = (box for box in user.page.findChildren(QLineEdit) if box.accessibleName() == "Line item name")
    user.type_into(name, "Sensors", enter=False)
    user.qtbot.mouseClick(user.box("non_recurring.Item 1"), Qt.MouseButton.LeftButton)
    assert user.box("non_recurring.Sensors") is QApplication.focusWidget()
    user.type_into(user.box("phm.id"), "monitor")
    assert user.box("monitor.id") is QApplication.focusWidget()


def test_a_questioned_number_follows_its_item_and_goes_when_that_is_removed(user):
    user.menu("New")
    document, modes = user.window.document, ("components", "pump", "failure_modes")
    user.go("Component 1")
    user.fill({"time_to_failure.scale": "1.200", "component-1.id": "pump"})
    document.apply(edits.add(user.project, modes)[0], "add", modes)
    document.apply(edits.duplicate(user.project, (*modes, "0"))[0], "duplicate", modes)
    document.apply(edits.move(user.project, (*modes, "0"), 2), "move", modes)
    assert list(document.state.unread) == [(*modes, "2", "time_to_failure", "scale")]
    document.apply(edits.move(user.project, (*modes, "2"), -2), "move", modes)
    document.apply(edits.remove(user.project, (*modes, "0")), "remove", modes)
    assert document.faults == []


def test_a_study_of_a_deleted_component_does_not_move_to_a_new_one():
    project, path = edits.add(edits.new_project(), ("components",))
    project = project.with_studies(Sweep(vary=Steps(path=".".join((*path, "unit_cost")), low=1, high=2)))
    assert edits.add(edits.remove(project, path), ("components",))[1] != path


def test_words_leave_results_current_and_old_results_export_with_the_present_marking(display):
    calculation = display.window.calculation
    display.window.answers.set_automatic(False)
    display.go("Project")
    display.fill({"notes": "Reviewed", "name": "Renamed"})
    assert calculation.is_current
    assert calculation.result.input_sha256 == input_hash(display.project.with_studies())
    display.window.document.set(("operations", "life_years"), 5.0)
    display.fill({"marking": "SECRET"})
    display.qtbot.keyClick(display.pane("Figures").table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    lines = QApplication.clipboard().text().splitlines()
    assert (lines[0], lines[-2][:11], lines[-1]) == ("SECRET", "Out of date", "SECRET")


def test_renaming_a_study_leaves_its_answer_current(display):
    display.go("Cost against distance")
    display.menu("Run")
    display.settle()
    display.window.answers.set_automatic(False)
    display.fill({"name": "Distances"})
    assert display.window.calculation.is_current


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
    display.window.filing.open(str(tmp_path / "case.phm.bak"))
    assert (display.project.operations.assets, display.window.document.file) == (502, None)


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
    user.window.filing.open("example:display")
    assert not user.window.document.is_modified
