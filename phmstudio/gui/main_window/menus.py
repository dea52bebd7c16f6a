"""This module builds the menu bar, and the commands that work before a project is open."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from phmstudio.files.examples import EXAMPLE_PREFIX, example_summary
from phmstudio.gui.common import dialogs
from phmstudio.gui.imports.importing import IMPORTS
from phmstudio.gui.main_window.actions import action
from phmstudio.gui.main_window.examples import MADE_UP, PAPERS_TITLE, papers_cases
from phmstudio.gui.project import recent
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.support.help import show_help
from phmstudio.gui.support.preferences import Preferences
from phmstudio.gui.support.selftest import run_self_test
from phmstudio.version import VERSION

_Key = QKeySequence.StandardKey
_ABOUT = f"""\
PHM Studio {VERSION}

Cost, availability and return on investment of prognostics and health management.

It uses Qt and PySide6 under the GNU LGPL, version 3. The manual's install page has the details."""


class Menus(QObject):
    """`Menus` fills a window's menu bar. Those in `of_project` stay empty and off until a project is open."""

    def __init__(
        self, window: QMainWindow, files: FileCommands, run_import: Callable[[str], None], topic: Callable[[], str]
    ) -> None:
        super().__init__(window)
        self._window, self._files, self._import, self._topic = window, files, run_import, topic
        self._file_menu(window.menuBar().addMenu("&File"))
        self.of_project = [window.menuBar().addMenu(title) for title in ("&Edit", "&View", "&Run", "&Studies")]
        self._help_menu(window.menuBar().addMenu("&Help"))
        self.enable(False)

    def enable(self, has_project: bool) -> None:
        """Turn on or off the commands that need an open project."""
        for command in (*self._saving, *(menu.menuAction() for menu in (self.exports, *self.of_project))):
            command.setEnabled(has_project)

    def _file_menu(self, menu: QMenu) -> None:
        window, files = self._window, self._files
        menu.addAction(action(window, "&New", files.new, _Key.New))
        menu.addAction(action(window, "&Open…", files.choose_and_open, _Key.Open))
        recent_menu, examples = menu.addMenu("Open &recent"), menu.addMenu("Open e&xample")
        recent_menu.aboutToShow.connect(partial(self._list_recent, recent_menu))
        examples.aboutToShow.connect(partial(self._list_examples, examples))
        menu.addSeparator()
        menu.addAction(save := action(window, "&Save", files.save, _Key.Save))
        menu.addAction(save_as := action(window, "Save &As…", files.save_as, "Ctrl+Shift+S"))
        menu.addSeparator()
        imports, self.exports = menu.addMenu("&Import"), menu.addMenu("&Export")
        for kind in IMPORTS:
            title = f"&{kind.capitalize()}…".replace("&Pr", "P&r")  # P is the parts list's key
            imports.addAction(action(window, title, partial(self._import, kind)))
        menu.addSeparator()
        menu.addAction(action(window, "&Preferences…", lambda: dialogs.run_modal(Preferences(window, files.autosave))))
        menu.addAction(action(window, "&Quit", window.close, "Ctrl+Q"))
        self._saving = (save, save_as)

    def _list_examples(self, menu: QMenu) -> None:
        def add(to: QMenu, names: Sequence[str]) -> None:
            for name in names:
                to.addAction(action(to, example_summary(name)[0], partial(self._files.open, EXAMPLE_PREFIX + name)))

        if menu.isEmpty():
            add(menu, MADE_UP)
            menu.addSeparator()
            add(menu.addMenu(PAPERS_TITLE), papers_cases())

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        menu.addAction(action(window, "&Help for this screen", lambda: show_help(window, self._topic()), "F1"))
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
