"""This module heads a page of inputs with its title, and with the list and the buttons of its kind of item."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QWidget

from phmstudio.gui.common.widgets import Choice, ElidedLabel, Label, button, row
from phmstudio.gui.main_window.items import ItemCommands
from phmstudio.gui.main_window.places import COLLECTIONS, DESCRIBE, STUDIES_PAGE, entry_of, is_study
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place
from phmstudio.present.studies.names import study_names

_WHOLE_LISTS = {"components": "All parts", "strategies": "All strategies"}


def _button_of(command: QAction, symbol: str = "") -> QPushButton:
    text = command.text().replace("&", "")
    made = button(symbol or text, command.trigger, text if symbol else "")
    command.enabledChanged.connect(made.setEnabled)
    return made


class PageHeader(QWidget):
    """A `PageHeader` has the same height on every page. A page may lend it controls of its own."""

    def __init__(self, document: Document, items: ItemCommands, show_page: Callable[[Place], None]) -> None:
        super().__init__()
        self._document = document
        self.title, self._purpose = Label(bold=True, scale=1.3, wrap=False), ElidedLabel(tone="quiet")
        self.item = Choice("Show", show_page, letters=22)
        self._adding = {collection: _button_of(command) for collection, command in items.add.items()}
        self._of_item = [
            *map(_button_of, (items.duplicate, items.delete)),
            _button_of(items.up, "↑"),
            _button_of(items.down, "↓"),
        ]
        self._lent: QWidget | None = None
        self._line = row(
            self.title, self.item, self._purpose, *self._adding.values(), *self._of_item, grow=self._purpose, spacing=8
        )
        self._line.setContentsMargins(16, 8, 16, 0)
        self.setLayout(self._line)
        self.setFixedHeight(max(self.title.sizeHint().height(), self.item.sizeHint().height()) + 14)

    def show_page(self, page: Place, controls: QWidget | None) -> None:
        collection = page[0] if page and page[0] in COLLECTIONS else ""
        if is_study(page):
            title, purpose = study_names(self._document.project)[page[1]], self._document.value(page).term
            purpose = "" if title.startswith(purpose) else purpose
        elif page == STUDIES_PAGE:
            title, purpose = "Studies", "Pick a question to ask of this project."
        else:
            title, purpose = DESCRIBE[entry_of(page)]
        self.title.setText(title)
        self._purpose.setText(purpose)
        self.item.setVisible(collection in _WHOLE_LISTS)
        if collection in _WHOLE_LISTS:
            each = [((collection, one.id), one.name) for one in self._document.value((collection,))]
            self.item.offer([((collection,), _WHOLE_LISTS[collection]), *each], page)
        for key, made in self._adding.items():
            made.setVisible(key == collection)
        for made in self._of_item:
            made.setVisible(collection == "components" or len(page) == 2)
        if controls is not self._lent:
            self._borrow(controls)

    def _borrow(self, controls: QWidget | None) -> None:
        if self._lent is not None:
            self._lent.hide()
            self._lent.deleteLater()
        self._lent = controls
        if controls is not None:
            self._line.addWidget(controls)
