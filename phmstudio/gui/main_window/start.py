"""This module shows the examples and the recent files, before a project is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from phmstudio.files.examples import EXAMPLE_PREFIX, example_names, example_summary
from phmstudio.gui.common import settings
from phmstudio.gui.common.widgets import ElidedLabel, Label, button, column, row
from phmstudio.gui.imports.importing import IMPORTS
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.project.recent import recent_files


class StartPage(QWidget):
    def __init__(self, files: FileCommands, run_import: Callable[[str], None]) -> None:
        super().__init__()
        self._files = files
        self.examples, self.recent = self._list("Examples"), self._list("Recent files")
        for name in example_names():
            self._add(self.examples, *example_summary(name), EXAMPLE_PREFIX + name)
        new, open_file = button("New project", files.new), button("Open…", files.choose_and_open)
        imports = (button(f"{kind.capitalize()}…", partial(run_import, kind)) for kind in IMPORTS)
        buttons = row(new, open_file, Label("   or start from your own", wrap=False), *imports, None)
        examples = column(Label("Examples", bold=True), self.examples)
        lists = row(examples, column(Label("Recent files", bold=True), self.recent), spacing=24)
        lists.setStretch(0, 3)
        lists.setStretch(1, 2)
        title = Label("PHM Studio", bold=True, scale=2)
        question = Label("Is prognostics and health management worth paying for on this equipment?", scale=1.15)
        self.setLayout(column(title, question, buttons, lists, spacing=14, margin=32))

    def _list(self, name: str) -> QListWidget:
        made = QListWidget()
        made.setAccessibleName(name)
        made.setAlternatingRowColors(True)
        made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        made.itemClicked.connect(self._pick)
        made.itemActivated.connect(self._pick)
        return made

    def _add(self, to: QListWidget, title: str, detail: str, source: str) -> QListWidgetItem:
        item = QListWidgetItem(to)
        item.setData(Qt.ItemDataRole.UserRole, source)
        item.setData(Qt.ItemDataRole.AccessibleTextRole, title)
        item.setSizeHint(QSize(0, self.fontMetrics().height() * 2 + 16))
        entry = QWidget()
        entry.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        entry.setLayout(column(Label(title, bold=True, wrap=False), ElidedLabel(detail), spacing=0, margin=6))
        to.setItemWidget(item, entry)
        return item

    def _pick(self, item: QListWidgetItem) -> None:
        # Some desktops report one click as both a click and an activation.
        if self.isVisible() and (source := item.data(Qt.ItemDataRole.UserRole)):
            self._files.open(source)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for file in recent_files():
            self._add(self.recent, file.name, str(file.parent), str(file))
        if not self.recent.count():
            is_on = settings.is_on("recent_files")
            words = "Projects that you open or save are listed here." if is_on else "Recent projects are not recorded."
            self._add(self.recent, "", words, "").setFlags(Qt.ItemFlag.NoItemFlags)
