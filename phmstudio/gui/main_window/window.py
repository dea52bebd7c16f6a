"""This module puts the marking and the menus around the start page or the open project."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from phmstudio.gui.common.widgets import Label, as_widget, column
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.main_window.menus import Menus
from phmstudio.gui.main_window.start import StartPage
from phmstudio.gui.main_window.workspace import Workspace
from phmstudio.gui.panes.calculation_view import CalculationView
from phmstudio.gui.project.document import Document
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.running.calculation import Calculation
from phmstudio.gui.running.runner import Runner
from phmstudio.gui.support.crash import show_crash


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.files = FileCommands(self, document)
        self.answers = Answers(document)
        self.workspace = Workspace(document, self.answers, lambda: self.menus.export("pdf"))
        self.start = StartPage(self.files, lambda kind: run_import(self, document, kind, as_new=True))
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self._stack.addWidget(self.workspace)
        self.marking = Label(bold=True)
        self.marking.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.marking.setObjectName("marking")
        self.marking.hide()
        self.setCentralWidget(as_widget(column(self.marking, self._stack, grow=self._stack, spacing=0)))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.menus: Menus = Menus(self, document, self.files, self.workspace)
        self._show_title()

        document.opened.connect(partial(self._show_project, True))
        document.changed.connect(self._refresh)
        document.undo_stack.cleanChanged.connect(self._show_title)
        document.answered.connect(self.files.autosave.write_now)
        self.files.saved.connect(self._show_title)
        self.answers.changed.connect(self._show_standing)
        self.answers.crashed.connect(self.show_crash)
        self.files.autosave.failed.connect(self.workspace.footer.say)
        self.files.example_opened.connect(self.answers.run_at_once)
        self._show_project(False)

    @property
    def results(self) -> CalculationView:
        return self.answers.shown

    @property
    def calculation(self) -> Calculation:
        """Return the calculation whose results are in view."""
        return self.results.calculation

    def begin(self, source: str | None) -> None:
        """Offer any unsaved work back, or else open `source`. Call this once the window is on the screen."""
        if not self.files.offer_recovery(source) and source:
            self.files.open(source)

    def show_crash(self, error: BaseException) -> None:
        self.files.autosave.write_now()
        show_crash(self, error, self.files.save_as)

    @property
    def has_project(self) -> bool:
        return self._stack.currentWidget() is self.workspace

    def _show_project(self, shown: bool) -> None:
        self._stack.setCurrentWidget(self.workspace if shown else self.start)
        self.menus.enable(shown)
        if shown:
            self.workspace.sidebar.setFocus()

    def _refresh(self) -> None:
        self.marking.show_or_hide(self.document.project.marking)
        self._show_title()

    def _show_title(self) -> None:
        if not self.has_project:
            self.setWindowTitle("PHM Studio[*]")
            return
        document = self.document
        name = document.project.name + (f" ({document.file.name})" if document.file else "")
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – PHM Studio")
        self.setWindowModified(document.is_modified)

    def _show_standing(self) -> None:
        self.menus.cancel.setEnabled(self.answers.running is not None)

    def closeEvent(self, event: QCloseEvent) -> None:
        enter_typed_text()
        if not self.files.may_discard():
            event.ignore()
            return
        self.document.undo_stack.cleanChanged.disconnect(self._show_title)  # the stack signals as it is destroyed
        self.files.autosave.shut_down()
        self.answers.cautions.shut_down()
        for calculation in self.findChildren(Calculation):
            calculation.shut_down()
        for runner in self.findChildren(Runner):
            runner.shut_down()
