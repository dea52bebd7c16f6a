"""A `User` works the real widgets with keys and clicks."""

import traceback
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
)

from phmstudio.gui.editors.base import Field
from phmstudio.gui.editors.input_picker import InputPicker
from phmstudio.gui.editors.sources import SourcesDialog
from phmstudio.gui.exports.sections_dialog import SectionsDialog
from phmstudio.gui.imports.dialog import ImportDialog
from phmstudio.gui.project.file_commands import NEW_QUESTION
from phmstudio.gui.running.calculation import ResultStatus
from phmstudio.gui.running.precision import TargetDialog
from phmstudio.gui.running.runner import Runner
from tests.in_policies import in_policies

WORKED_IN = (ImportDialog, TargetDialog, SectionsDialog, SourcesDialog)
_CARDS = {
    "Cost": ("Cost history", "Breakdown"),
    "Availability": ("Events", "Spares"),
    "ROI and risk": ("ROI", "Payback", "Risk"),
    "Compare": ("Strategies", "All figures", "What changed"),
    "Summary": ("Where the saving comes from", "Before you rely on this", "Cost so far"),
}


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.answers, self.dialogs, self.surprises = [], [], []
        self.new_fleet_is = "New"
        self.watcher = QTimer(interval=10)
        self.watcher.timeout.connect(self._answer_dialog)
        self.watcher.start()

    @property
    def project(self):
        return self.window.document.project

    @property
    def page(self):
        return self.window.workspace.inputs.page

    def will_answer(self, *answers):
        """Queue a button's text for a message, a path for a file chooser, words for a search, or steps for a dialog."""
        self.answers += answers

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, WORKED_IN) and self.answers and callable(self.answers[0]):
            # From a timer of its own, since this one must be free to answer whatever the steps open.
            QTimer.singleShot(0, partial(self._work_in, dialog, self.answers.pop(0)))
        elif isinstance(dialog, InputPicker):
            self.qtbot.keyClicks(dialog.search, self.answers.pop(0))
            self.qtbot.keyClick(dialog.search, Qt.Key.Key_Return)
        elif isinstance(dialog, QMessageBox) and dialog.text() == NEW_QUESTION:
            next(made for made in dialog.buttons() if made.text() == self.new_fleet_is).click()
            self.window.activateWindow()  # as a window manager would
            return
        elif isinstance(dialog, QMessageBox):
            self.dialogs.append(dialog.text())
            buttons = [made for made in dialog.buttons() if self.answers and made.text() == self.answers[0]]
            if buttons:
                self.answers.pop(0)
                buttons[0].click()
                return
        elif isinstance(dialog, QFileDialog) and self.answers and isinstance(self.answers[0], Path):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.answers.pop(0)))
            self.watcher.stop()  # on Windows it can fire again first, and take the answered chooser for a surprise
            QTimer.singleShot(0, partial(self._accept, dialog))
            return
        if isinstance(dialog, QMessageBox | QFileDialog):
            self.surprises.append((self.dialogs[-1:], getattr(dialog, "detailedText", str)()))
            dialog.done(0)

    def _accept(self, chooser):
        self.watcher.start()
        chooser.accept()

    def _work_in(self, dialog, steps):
        try:
            steps(dialog)
        except BaseException:
            self.surprises.append(traceback.format_exc())
        if dialog.isVisible():
            dialog.reject()

    def settle(self):
        def idle():
            running = any(runner.is_running for runner in self.window.findChildren(Runner))
            running = running or self.window.answers.cautions.is_looking
            return not running and self.window.calculation.result_status is not ResultStatus.UPDATING

        self.qtbot.wait(1)
        self.qtbot.waitUntil(idle, timeout=60_000)
        return self.window.calculation.result

    def menu(self, text):
        titles = [menu.menuAction() for menu in self.window.findChildren(QMenu)]
        actions = [one for one in self.window.findChildren(QAction) if one not in titles]
        (found,) = [one for one in actions if one.text().replace("&", "") == text]
        assert found.isEnabled()
        found.trigger()
        if text == "New":
            self.qtbot.wait(1)

    def start_in_policies(self):
        """Open a one-part project that has no fleet, and whose monitor is a policy."""
        self.menu("New")
        self.window.document.open(in_policies(), None)

    def press(self, key, modifier=Qt.KeyboardModifier.ControlModifier):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def click_item(self, view, item):
        view.scrollToItem(item)
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualItemRect(item).center())

    def go(self, name):
        """Go to a page in the sidebar, or to a part or a strategy by its name."""
        workspace = self.window.workspace
        if found := workspace.sidebar.findItems(name, Qt.MatchFlag.MatchExactly):
            if found[0] is workspace.sidebar.currentItem():
                workspace.sidebar.currentItemChanged.emit(found[0], None)
            self.click_item(workspace.sidebar, found[0])
            return
        is_part = name == "All parts" or any(one.name == name for one in self.project.components)
        self.go("Parts" if is_part else "Strategies")
        self.pick(workspace.header.item, name)

    def set_samples(self, samples):
        page = self.window.workspace.page
        self.go("Project")
        self.type_into(self.box("samples"), str(samples))
        self.window.workspace.show_page(page)

    @property
    def strip(self):
        return self.window.workspace.strip

    def _shown(self, kind, within=None):
        self.qtbot.wait(1)
        return [widget for widget in (within or self.window.workspace.area).findChildren(kind) if widget.isVisible()]

    def field(self, ending):
        """Return the editor on this page whose path has this ending."""
        self.qtbot.wait(1)
        if ending.split(".")[-1] == "id" and self._buttons("For scripts"):
            self.click("For scripts")
            self.qtbot.wait(1)
        fields = [one for one in self.page.walk() if isinstance(one, Field) and one.isVisible()]
        return next(one for one in fields if f".{'.'.join(one.path)}".endswith(f".{ending}"))

    def type_into(self, box, text, enter=True):
        box.setFocus()
        box.selectAll()
        self.qtbot.keyClick(box, Qt.Key.Key_Backspace)
        if isinstance(box, QPlainTextEdit):
            QApplication.clipboard().setText(text)
            box.paste()
            box.clearFocus()
            return
        self.qtbot.keyClicks(box, text)
        if enter:
            self.qtbot.keyClick(box, Qt.Key.Key_Return)

    def box(self, ending):
        field = self.field(ending)
        return (self._shown(QLineEdit, field) or self._shown(QPlainTextEdit, field))[0]

    def fill(self, entries):
        """Type into each field or, if it offers the text in a list, pick it."""
        for ending, text in entries.items():
            field = self.field(ending)
            lists = [one for one in self._shown(QComboBox, field) if one is not getattr(field, "meaning", None)]
            if lists and lists[0].findText(text) >= 0:
                self.pick(lists[0], text)
            else:
                self.type_into(self.box(ending), text)

    def pick(self, choice, text):
        position = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert position >= 0
        choice.setCurrentIndex(position)
        choice.activated.emit(position)

    def _buttons(self, text, within=None):
        return [made for made in self._shown(QAbstractButton, within) if text in (made.text(), made.accessibleName())]

    def switch_fleet(self):
        """Turn the fleet off if it is on, and on if it is off."""
        self.go("Fleet")
        if self._buttons(fold := "Without a fleet, as in the papers"):
            self.click(fold)
        self.click("Simulate the assets together, as a fleet")

    @property
    def footer(self):
        """Return the help for what has the cursor, and any remark on the last edit."""
        footer = self.window.workspace.footer
        return f"{footer.help.text()} {footer.note.text()}"

    def click(self, text, position=0, within=None):
        found = self._buttons(text, within)
        assert found[position].isEnabled()
        self.qtbot.keyClick(found[position], Qt.Key.Key_Space)

    def text(self, within=None):
        return "\n".join(label.text() for label in self._shown(QLabel, within))

    def pane(self, title):
        """Go to the page of results that has this card, and return its pane."""
        self.go(next((page for page, titles in _CARDS.items() if title in titles), title))
        self.settle()
        return self.window.answers.pages.page.panes[title]
