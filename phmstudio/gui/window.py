"""The main window: menus, toolbar and marking, around the start page or the open project."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget, QStyle

from phmstudio.files.examples import PREFIX, example_names, example_summary
from phmstudio.gui import dialogs, recent
from phmstudio.gui.answers import Answers
from phmstudio.gui.calculation import Calculation, Standing
from phmstudio.gui.crash import show_crash
from phmstudio.gui.document import Document
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.editors.fields import NumberBox
from phmstudio.gui.exporting import EXPORTS, export_report
from phmstudio.gui.filing import Filing
from phmstudio.gui.help import show_help, topic_of
from phmstudio.gui.importing import IMPORTS, run_import
from phmstudio.gui.panes.results import Watched
from phmstudio.gui.preferences import Preferences
from phmstudio.gui.runner import Runner
from phmstudio.gui.selftest import run_self_test
from phmstudio.gui.start import StartPage
from phmstudio.gui.status import StatusBar
from phmstudio.gui.widgets import Label, column, holding
from phmstudio.gui.workspace import Workspace, action
from phmstudio.model.fields import specs
from phmstudio.model.project import Simulation
from phmstudio.version import VERSION

Key = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.filing = Filing(self, document)
        self.answers = Answers(document)
        self.start, self.workspace, self.status = StartPage(), Workspace(document, self.answers), StatusBar(document)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self._stack.addWidget(self.workspace)
        self.marking = Label(bold=True)
        self.marking.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.marking.setStyleSheet("background: #37474f; color: white; padding: 2px")
        self.marking.hide()
        self.setCentralWidget(holding(column(self.marking, self._stack, grow=self._stack, spacing=0)))
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.samples = NumberBox(document, ("simulation", "samples"), specs(Simulation)["samples"])
        self._make_commands()
        self._show_title()

        self.start.new_wanted.connect(self.filing.new)
        self.start.open_wanted.connect(self.filing.choose_and_open)
        self.start.import_wanted.connect(self._import)
        self.start.picked.connect(self.filing.open)
        document.opened.connect(partial(self._show_project, True))
        document.changed.connect(self._refresh)
        document.undo_stack.cleanChanged.connect(self._show_title)
        self.filing.saved.connect(self._show_title)
        self.answers.changed.connect(self._show_standing)
        self.answers.crashed.connect(self.show_crash)
        self.filing.autosave.failed.connect(self.status.showMessage)
        self.answers.progressed.connect(self.status.show_progress)
        self._show_project(False)

    @property
    def results(self) -> Watched:
        return self.answers.shown

    @property
    def calculation(self) -> Calculation:
        """The one whose results are in view."""
        return self.results.calculation

    def _make_commands(self) -> None:
        filing, menus, stack = self.filing, self.menuBar(), self.document.undo_stack
        saves = [
            action(self, "&Save", filing.save, Key.Save),
            action(self, "Save &As…", filing.save_as, "Ctrl+Shift+S"),
        ]
        file = menus.addMenu("&File")
        file.addActions(
            [action(self, "&New", filing.new, Key.New), action(self, "&Open…", filing.choose_and_open, Key.Open)]
        )
        recent_menu, examples = file.addMenu("Open &recent"), file.addMenu("Open e&xample")
        recent_menu.aboutToShow.connect(partial(self._list_recent, recent_menu))
        for name in example_names():
            examples.addAction(action(self, example_summary(name)[0], partial(filing.open, PREFIX + name)))
        file.addSeparator()
        file.addActions(saves)
        file.addSeparator()
        imports, exports = file.addMenu("&Import"), file.addMenu("&Export")
        imports.addActions([action(self, f"&{kind.capitalize()}…", partial(self._import, kind)) for kind in IMPORTS])
        exports.addActions(
            [action(self, f"&{title} ({key.upper()})…", partial(self._export, key)) for key, title in EXPORTS.items()]
        )
        file.addSeparator()
        file.addAction(action(self, "&Preferences…", lambda: Preferences(self, filing.autosave).exec()))
        file.addAction(action(self, "&Quit", self.close, "Ctrl+Q"))

        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        edit = menus.addMenu("&Edit")
        for group in ([undo, redo], self.workspace.add_actions, self.workspace.item_actions):
            edit.addActions(group)
            edit.addSeparator()

        self.run_action = action(self, "&Run", self.workspace.run, "F5")
        self.cancel_action = action(self, "&Cancel", lambda: self.calculation.cancel(), "Shift+F5")
        self.run_action.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_MediaPlay))
        self.cancel_action.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_MediaStop))
        automatic = QAction("Repeat quick runs after each &edit", self, checkable=True, checked=True)
        automatic.toggled.connect(self.answers.set_automatic)
        run = menus.addMenu("&Run")
        run.addActions([self.run_action, self.cancel_action, automatic])
        studies = menus.addMenu("&Studies")
        studies.addAction(self.workspace.optimise_all)
        studies.addSeparator()
        studies.addActions(self.workspace.study_actions)
        about = (
            f"PHM Studio {VERSION}\n\nCost, availability and return on investment of prognostics and health management."
        )
        about += "\n\nIt uses Qt and PySide6 under the GNU LGPL, version 3. The manual's install page has the details."
        help_menu = menus.addMenu("&Help")
        help_menu.addAction(action(self, "&Help for this screen", self._help, "F1"))
        for text, topic in (("&Tutorial", "tutorial"), ("&Glossary", "glossary")):
            help_menu.addAction(action(self, text, partial(show_help, self, topic)))
        help_menu.addSeparator()
        help_menu.addAction(action(self, "&Self-test…", partial(run_self_test, self)))
        help_menu.addAction(action(self, "&About", partial(dialogs.ask, self, about, calm=True)))

        self.toolbar = self.addToolBar("Toolbar")
        self.toolbar.setMovable(False)
        self.toolbar.setIconSize(QSize(16, 16))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toolbar.addActions([self.run_action, self.cancel_action])
        self.toolbar.addSeparator()
        self.samples.setFixedWidth(90)
        for widget in (Label(" Samples ", wrap=False), self.samples, Label(" histories ", wrap=False)):
            self.toolbar.addWidget(widget)
        self._needing_a_project = [
            *saves,
            exports.menuAction(),
            edit.menuAction(),
            run.menuAction(),
            studies.menuAction(),
            self.run_action,
        ]

    def begin(self, source: str | None) -> None:
        """Once the window is on the screen."""
        if not self.filing.offer_recovery() and source:
            self.filing.open(source)

    def show_crash(self, error: BaseException) -> None:
        self.filing.autosave.write_now()
        show_crash(self, error, self.filing.save_as)

    def _help(self) -> None:
        if self._stack.currentWidget() is self.start:
            show_help(self, "tutorial")
        elif self.answers.shown is self.answers.main and self.answers.isAncestorOf(self.focusWidget()):
            show_help(self, "window#results")
        else:
            show_help(self, topic_of(self.document.project, self.workspace.page))

    def _import(self, kind: str) -> None:
        run_import(self, self.document, kind, as_new=self._stack.currentWidget() is self.start)

    def _export(self, suffix: str) -> None:
        if path := export_report(self, self.document, self.answers, suffix):
            self.status.showMessage(f"Wrote {path}", 8000)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for file in recent.recent_files():
            menu.addAction(action(menu, str(file).replace("&", "&&"), partial(self.filing.open, str(file))))
        menu.addSeparator()
        menu.addAction("Clear this list", recent.forget_all).setEnabled(bool(recent.recent_files()))

    def _show_project(self, shown: bool) -> None:
        self._stack.setCurrentWidget(self.workspace if shown else self.start)
        self.toolbar.setVisible(shown)
        self.status.setVisible(shown)
        for command in self._needing_a_project:
            command.setEnabled(shown)
        if shown:
            self.workspace.outline.setFocus()

    def _refresh(self) -> None:
        self.marking.say(self.document.project.marking)
        self.samples.refresh()
        self._show_title()

    def _show_title(self) -> None:
        if self._stack.currentWidget() is self.start:
            self.setWindowTitle("PHM Studio[*]")
            return
        document = self.document
        name = document.project.name + (f" ({document.file.name})" if document.file else "")
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – PHM Studio")
        self.setWindowModified(document.is_modified)

    def _show_standing(self) -> None:
        self.status.describe(self.calculation)
        self.cancel_action.setEnabled(self.calculation.standing is Standing.RUNNING)

    def closeEvent(self, event: QCloseEvent) -> None:
        enter_typed_text()
        if not self.filing.may_discard():
            event.ignore()
            return
        self.document.undo_stack.cleanChanged.disconnect(self._show_title)  # the stack signals as it is destroyed
        self.filing.autosave.shut_down()
        for calculation in self.findChildren(Calculation):
            calculation.shut_down()
        for runner in self.findChildren(Runner):
            runner.shut_down()
