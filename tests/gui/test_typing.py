"""What is typed, and where the cursor is, stay put while other things change."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

import phmstudio
from phmstudio.model.editing import edits


def type_lines(user, box, *lines):
    for line in lines:
        user.qtbot.keyClicks(box, line)
        user.qtbot.keyClick(box, Qt.Key.Key_Return)


def test_saving_in_the_middle_of_a_list_does_not_move_the_cursor(user, tmp_path):
    user.menu("New")
    user.go("Part 1")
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
    user.start_in_policies()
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
    user.go("Part 1")
    user.fill({"time_to_failure.scale": "1.200", "component-1.id": "pump"})
    document.apply(edits.add(user.project, modes)[0], "add", modes)
    document.apply(edits.duplicate(user.project, (*modes, "0"))[0], "duplicate", modes)
    document.apply(edits.move(user.project, (*modes, "0"), 2), "move", modes)
    assert list(document.state.unread) == [(*modes, "2", "time_to_failure", "scale")]
    document.apply(edits.move(user.project, (*modes, "2"), -2), "move", modes)
    document.apply(edits.remove(user.project, (*modes, "0")), "remove", modes)
    assert document.faults == []
