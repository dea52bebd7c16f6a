from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QApplication, QScrollArea, QTabBar, QWidget

from phmstudio.gui.imports.life import LifeDialog
from phmstudio.gui.imports.log import LogDialog
from phmstudio.gui.imports.parts import PartsDialog
from phmstudio.gui.main_window.places import DESCRIBE, RESULT_TITLES, STUDIES_PAGE
from phmstudio.gui.support.help import HelpWindow
from phmstudio.gui.support.preferences import Preferences

PLAIN = Qt.KeyboardModifier.NoModifier


def name_around(widget):
    return widget and (widget.accessibleName() or name_around(widget.parentWidget()))


def name_of(control):
    if isinstance(control, QScrollArea):  # it is known by the card that it is on
        return name_around(control)
    own = control.text() if isinstance(control, QAbstractButton) else ""
    return control.accessibleName() or own or (control.tabText(0) if isinstance(control, QTabBar) else "")


def complaints(user, window):
    """Press Tab all the way round a window, and list the controls that it misses or that have no name."""
    window.activateWindow()
    user.qtbot.waitUntil(window.isActiveWindow)
    user.qtbot.wait(1)
    controls = [
        one
        for one in window.findChildren(QWidget)
        if one.window() is window and one.isVisible() and one.isEnabled() and not one.focusProxy()
        if one.focusPolicy() & Qt.FocusPolicy.TabFocus or (isinstance(one, QAbstractButton) and one.text())
        if not isinstance(one.parentWidget(), QAbstractItemView)
    ]
    reached = []
    while len(reached) < len(controls) + 100 and not set(controls) <= set(reached):  # the manual stops at its links
        user.qtbot.keyClick(QApplication.focusWidget() or window, Qt.Key.Key_Tab)
        reached.append(QApplication.focusWidget())
    missed = [
        f"Tab misses {name_of(one)}, and ends at a {type(reached[-1]).__name__}"
        for one in controls
        if one not in reached
    ]
    unnamed = [
        f"A {type(one).__name__} in a {type(one.parent()).__name__} has no name" for one in controls if not name_of(one)
    ]
    return missed[:1] + unnamed


def test_every_control_of_every_page_has_a_name_and_is_reached_by_tab(user):
    window = user.window
    found = {"start": complaints(user, window)}
    window.answers.set_automatic(False)
    window.files.open("example:retrofit")
    window.document.set(("simulation", "samples"), 4)
    window.calculation.run()
    user.settle()
    project = user.project
    items = [(key, getattr(project, key)[-1].id) for key in ("components", "strategies", "studies")]
    for page in (*DESCRIBE, *RESULT_TITLES, STUDIES_PAGE, *items):
        window.workspace.show_page(page)
        user.settle()
        found[page] = complaints(user, window)
    assert not (wrong := {page: faults for page, faults in found.items() if faults}), str(wrong)
    assert user.project == project


def test_every_control_of_every_dialog_has_a_name_and_is_reached_by_tab(display):
    window, document, found = display.window, display.window.document, {}

    def check(dialog):
        found[type(dialog).__name__] = complaints(display, dialog)

    for dialog in (
        Preferences(window, window.files.autosave),
        HelpWindow(window),
        LifeDialog(window, document, ()),
        LogDialog(window, document, ()),
        PartsDialog(window, document),
    ):
        dialog.show()
        check(dialog)
        dialog.reject()
    for command in ("Run until the standard error is below…", "Sources of inputs…", "Business case (PDF)…"):
        display.will_answer(check)
        display.menu(command)
    assert len(found) == 8 and not any(found.values()), str(found)


def test_the_keys_between_the_sidebar_and_the_page(editing):
    sidebar = editing.window.workspace.sidebar
    editing.press(Qt.Key.Key_Return, PLAIN)
    assert editing.page.isAncestorOf(first := QApplication.focusWidget())
    editing.press(Qt.Key.Key_Tab, PLAIN)
    editing.press(Qt.Key.Key_Backtab, Qt.KeyboardModifier.ShiftModifier)
    assert first.hasFocus()
    editing.press(Qt.Key.Key_F8, PLAIN)
    assert sidebar.hasFocus()
    editing.press(Qt.Key.Key_F8, PLAIN)
    assert first.hasFocus()
    editing.press(Qt.Key.Key_2)
    assert sidebar.hasFocus() and sidebar.currentItem().text() == "Cost"
