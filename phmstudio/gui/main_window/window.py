"""This module puts the marking and the menus around the start page or the open project."""

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from phmstudio.gui.common import appearance
from phmstudio.gui.common.keyboard import pass_focus
from phmstudio.gui.common.widgets import Label, as_widget, column
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.main_window.menus import Menus
from phmstudio.gui.main_window.start import StartPage
from phmstudio.gui.project.document import Document
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.running.calculation import Calculation
from phmstudio.gui.running.runner import Runner
from phmstudio.gui.support.crash import show_crash

if TYPE_CHECKING:
    from phmstudio.gui.main_window.answers import Answers
    from phmstudio.gui.main_window.workspace import Workspace
    from phmstudio.gui.panes.calculation_view import CalculationView


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        appearance.set_style(self)
        self.document = document = Document(self)
        self.files = FileCommands(self, document)
        self.start = StartPage(self.files, self._import)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self.marking = Label(bold=True)
        self.marking.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.marking.setObjectName("marking")
        self.marking.hide()
        self.setCentralWidget(as_widget(column(self.marking, self._stack, grow=self._stack, spacing=0)))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.menus = Menus(
            self, self.files, self._import, lambda: self.workspace.topic if self.has_project else "tutorial"
        )
        self._show_title()

        document.opened.connect(self._show_project)
        document.changed.connect(self._refresh)
        document.undo_stack.cleanChanged.connect(self._show_title)
        document.answered.connect(self.files.autosave.write_now)
        self.files.saved.connect(self._show_title)

    @cached_property
    def workspace(self) -> "Workspace":
        """Return the layout of an open project. It is loaded and built on first use, so that launch is quick."""
        from phmstudio.gui.main_window.answers import Answers
        from phmstudio.gui.main_window.project_menus import ProjectMenus
        from phmstudio.gui.main_window.workspace import Workspace

        answers = Answers(self.document)
        workspace = Workspace(self.document, answers, self._stack)
        self._stack.addWidget(workspace)
        ProjectMenus(self, self.document, self.menus, workspace)
        answers.crashed.connect(self.show_crash)
        self.files.autosave.troubled.connect(workspace.footer.warn)
        self.files.example_opened.connect(answers.run_at_once)
        return workspace

    @property
    def answers(self) -> "Answers":
        return self.workspace.answers

    @property
    def results(self) -> "CalculationView":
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
        return self._stack.currentWidget() is not self.start

    def _show_project(self) -> None:
        self.workspace.reset()
        self._stack.setCurrentWidget(self.workspace)
        self.menus.enable(True)
        self.workspace.sidebar.setFocus()

    def _import(self, kind: str) -> None:
        is_first = not self.has_project
        run_import(self, self.document, kind, as_new=is_first)
        if is_first and self.has_project:
            self.workspace.show_made_up()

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

    def focusNextPrevChild(self, forward: bool) -> bool:
        return pass_focus(self, forward)

    def closeEvent(self, event: QCloseEvent) -> None:
        enter_typed_text()
        if not self.files.may_discard():
            event.ignore()
            return
        self.document.undo_stack.cleanChanged.disconnect(self._show_title)  # the stack signals as it is destroyed
        self.files.autosave.shut_down()
        if self.has_project:
            self.answers.cautions.shut_down()
        for calculation in self.findChildren(Calculation):
            calculation.shut_down()
        for runner in self.findChildren(Runner):
            runner.shut_down()
