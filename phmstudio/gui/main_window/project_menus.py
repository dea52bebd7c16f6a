"""This module fills the menus whose commands act on an open project."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from phmstudio.gui.common import dialogs
from phmstudio.gui.exports.exporting import EXPORTS
from phmstudio.gui.main_window.actions import action
from phmstudio.gui.main_window.menus import Menus
from phmstudio.gui.main_window.places import COMPARE, DESCRIBE, RESULT_TITLES, SUMMARY
from phmstudio.gui.main_window.workspace import Workspace
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.precision import run_until

_Key = QKeySequence.StandardKey


class ProjectMenus(QObject):
    """`ProjectMenus` carries out the commands that have no other owner."""

    def __init__(self, window: QMainWindow, document: Document, menus: Menus, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._workspace, self._answers = workspace, workspace.answers
        self.run = action(window, "&Run", workspace.run, "F5")
        self.cancel = action(window, "&Stop", self._stop, "Shift+F5")
        self._answers.changed.connect(lambda: self.cancel.setEnabled(self._answers.running is not None))
        edit, view, run, studies = menus.of_project
        self._project_menus(edit, run, studies)
        self._view_menu(view)
        for suffix, title in EXPORTS.items():
            menus.exports.addAction(action(window, f"&{title} ({suffix.upper()})…", partial(workspace.export, suffix)))

    def _project_menus(self, edit: QMenu, run: QMenu, studies: QMenu) -> None:
        window, workspace, stack = self._window, self._workspace, self._document.undo_stack
        items = workspace.items
        undo, redo = stack.createUndoAction(window, "&Undo"), stack.createRedoAction(window, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        for group in ([undo, redo], [*items.add.values(), items.add_rivals], items.of_item):
            edit.addActions(group)
            edit.addSeparator()
        edit.addAction(action(window, "&Sources of inputs…", self._edit_sources))
        until = action(window, "Run &until the standard error is below…", self._run_until, "Ctrl+F5")
        automatic = QAction("Repeat quick runs after each &edit", window, checkable=True, checked=True)
        automatic.toggled.connect(self._answers.set_automatic)
        run.addActions([self.run, until, self.cancel, automatic])
        self._pin_commands(run)
        studies.addAction(workspace.optimise_all)
        studies.addSeparator()
        studies.addActions(items.add_studies)
        studies.addSeparator()
        studies.addAction(forget := action(window, "&Remove saved answers…", self._remove_answers))
        studies.aboutToShow.connect(lambda: forget.setEnabled(bool(self._document.project.answers)))

    def _pin_commands(self, menu: QMenu) -> None:
        window, pin = self._window, self._answers.pin
        hold, release = action(window, "&Pin these results", pin.hold, "F7"), action(window, "U&npin", pin.release)

        def follow() -> None:
            hold.setEnabled(pin.can_pin)
            release.setEnabled(pin.result is not None)

        for signal in (self._answers.changed, pin.changed):
            signal.connect(follow)
        follow()
        menu.addSeparator()
        menu.addActions([hold, action(window, "Compare with a &file…", self._compare_with_file), release])

    def _compare_with_file(self) -> None:
        if self._answers.pin.hold_file(self._window):
            self._workspace.show_page(COMPARE)

    def _view_menu(self, menu: QMenu) -> None:
        window, workspace = self._window, self._workspace
        groups = (("Alt", {place: title for place, (title, _) in DESCRIBE.items()}), ("Ctrl", RESULT_TITLES))
        for modifier, titles in groups:
            for number, (place, title) in enumerate(titles.items(), 1):
                menu.addAction(action(window, title, partial(workspace.pick, place), f"{modifier}+{number}"))
            menu.addSeparator()
        menu.addActions([workspace.switch, workspace.cross, workspace.beside])

    def _stop(self) -> None:
        if running := self._answers.running:
            running.cancel()

    def _show_main_results(self) -> None:
        if self._answers.shown is not self._answers.main:
            self._workspace.show_page(SUMMARY)

    def _remove_answers(self) -> None:
        text = "Remove every study's answer from the project? The studies stay. Undo does not bring the answers back."
        if dialogs.ask(self._window, text, ("Remove", "Cancel")) == "Remove":
            self._document.keep_answers({})

    def _edit_sources(self) -> None:
        from phmstudio.gui.editors.sources import edit_sources  # the window starts without the reports

        edit_sources(self._window, self._document)

    def _run_until(self) -> None:
        window, calculation = self._window, self._answers.main.calculation
        if calculation.faults:
            self._document.pointed_at.emit(calculation.faults[0].place)
            return
        self._show_main_results()
        run_until(window, self._document, calculation)
