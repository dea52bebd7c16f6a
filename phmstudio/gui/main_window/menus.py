"""This module builds the menus."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from phmstudio.files.examples import EXAMPLE_PREFIX, example_names, example_summary
from phmstudio.gui.common import dialogs
from phmstudio.gui.exports.exporting import EXPORTS, export_report
from phmstudio.gui.imports.importing import IMPORTS, run_import
from phmstudio.gui.main_window.actions import action
from phmstudio.gui.main_window.places import COMPARE, DESCRIBE, RESULT_TITLES, SUMMARY
from phmstudio.gui.main_window.workspace import Workspace
from phmstudio.gui.project import recent
from phmstudio.gui.project.document import Document
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.running.precision import run_until
from phmstudio.gui.support.help import show_help, topic_of
from phmstudio.gui.support.preferences import Preferences
from phmstudio.gui.support.selftest import run_self_test
from phmstudio.version import VERSION

_Key = QKeySequence.StandardKey
_ABOUT = f"""\
PHM Studio {VERSION}

Cost, availability and return on investment of prognostics and health management.

It uses Qt and PySide6 under the GNU LGPL, version 3. The manual's install page has the details."""


class Menus(QObject):
    """`Menus` fills a window's menu bar, and carries out the commands that have no other owner."""

    def __init__(self, window: QMainWindow, document: Document, files: FileCommands, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        self._workspace, self._answers = workspace, workspace.answers
        self._has_project, self._needing_a_project = False, list[QAction]()
        self.run = action(window, "&Run", workspace.run, "F5")
        self.cancel = action(window, "&Stop", self._stop, "Shift+F5")
        self._file_menu(window.menuBar().addMenu("&File"))
        edit, view, run, studies = map(window.menuBar().addMenu, ("&Edit", "&View", "&Run", "&Studies"))
        self._project_menus(edit, run, studies)
        self._view_menu(view)
        self._help_menu(window.menuBar().addMenu("&Help"))

    def enable(self, has_project: bool) -> None:
        """Turn on or off the commands that need an open project."""
        self._has_project = has_project
        for command in self._needing_a_project:
            command.setEnabled(has_project)

    def _file_menu(self, menu: QMenu) -> None:
        window, files = self._window, self._files
        menu.addAction(action(window, "&New", files.new, _Key.New))
        menu.addAction(action(window, "&Open…", files.choose_and_open, _Key.Open))
        recent_menu, examples = menu.addMenu("Open &recent"), menu.addMenu("Open e&xample")
        recent_menu.aboutToShow.connect(partial(self._list_recent, recent_menu))
        for name in example_names():
            examples.addAction(action(window, example_summary(name)[0], partial(files.open, EXAMPLE_PREFIX + name)))
        menu.addSeparator()
        menu.addAction(save := action(window, "&Save", files.save, _Key.Save))
        menu.addAction(save_as := action(window, "Save &As…", files.save_as, "Ctrl+Shift+S"))
        menu.addSeparator()
        imports, exports = menu.addMenu("&Import"), menu.addMenu("&Export")
        for kind in IMPORTS:
            title = f"&{kind.capitalize()}…".replace("&Pr", "P&r")  # P is the parts list's key
            imports.addAction(action(window, title, partial(self._import, kind)))
        for suffix, title in EXPORTS.items():
            exports.addAction(action(window, f"&{title} ({suffix.upper()})…", partial(self.export, suffix)))
        menu.addSeparator()
        menu.addAction(action(window, "&Preferences…", lambda: dialogs.run_modal(Preferences(window, files.autosave))))
        menu.addAction(action(window, "&Quit", window.close, "Ctrl+Q"))
        self._needing_a_project += [save, save_as, exports.menuAction()]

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
        self._needing_a_project += [edit.menuAction(), run.menuAction(), studies.menuAction(), self.run, until]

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
        menu.addActions([workspace.switch, workspace.beside])
        self._needing_a_project += [menu.menuAction(), *menu.actions()]

    def _stop(self) -> None:
        if running := self._answers.running:
            running.cancel()

    def _show_main_results(self) -> None:
        if self._answers.shown is not self._answers.main:
            self._workspace.show_page(SUMMARY)

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        menu.addAction(action(window, "&Help for this screen", self._help, "F1"))
        for text, topic in (("&Tutorial", "tutorial"), ("&Glossary", "glossary")):
            menu.addAction(action(window, text, partial(show_help, window, topic)))
        menu.addSeparator()
        menu.addAction(action(window, "&Self-test…", partial(run_self_test, window)))
        menu.addAction(action(window, "&About", partial(dialogs.ask, window, _ABOUT, calm=True)))

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for file in recent.recent_files():
            menu.addAction(action(menu, str(file).replace("&", "&&"), partial(self._files.open, str(file))))
        menu.addSeparator()
        menu.addAction("Clear this list", recent.forget_all).setEnabled(bool(recent.recent_files()))

    def _import(self, kind: str) -> None:
        run_import(self._window, self._document, kind, as_new=not self._has_project)

    def export(self, suffix: str) -> None:
        window = self._window
        if path := export_report(window, self._document, self._answers, suffix):
            self._workspace.footer.say(f"Wrote {path}")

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

    def _help(self) -> None:
        window = self._window
        if not self._has_project:
            show_help(window, "tutorial")
        elif self._workspace.page in RESULT_TITLES:
            show_help(window, "window#results")
        else:
            show_help(window, topic_of(self._document.project, self._workspace.page))
