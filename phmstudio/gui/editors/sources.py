"""This module carries out Edit > Sources of inputs, where the user says where inputs came from, for the report."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication, QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, button, column, help_label, matches_search, row, tooltip
from phmstudio.gui.editors.base import Editor
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find, label_at
from phmstudio.model.editing.sources import is_current, sources_of, with_source
from phmstudio.model.faults import Place
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import list_variables
from phmstudio.reports.evidence import FRAME, stated_sources
from phmstudio.reports.inputs import value_text

_HELP = "Pick one input or many, and say where they came from. The report notes any that has changed since."


def _places(project: Project) -> list[Place]:
    """Return the places that can have a source.

    A distribution has one source, and not one for each parameter. A dotted path cannot hold a name with a dot.
    """
    numbers = [
        one.path
        for one in list_variables(project)
        if not (one.everywhere or isinstance(find(project, one.path[:-1]), DISTRIBUTIONS) or "." in "".join(one.path))
    ]
    places = dict.fromkeys([*FRAME, *numbers, *sources_of(project)])
    return [place for place in places if find(project, place) is not None]


class SourcesDialog(QDialog):
    """A `SourcesDialog` lists every input with its source. It opens on the input at or above `near`."""

    def __init__(self, parent: QWidget, document: Document, near: Place = ()) -> None:
        super().__init__(parent)
        self._document, project = document, document.project
        self.search, self.list, self.source = QLineEdit(), QTreeWidget(), QLineEdit()
        self.search.setAccessibleName("Search the inputs")
        self.list.setAccessibleName("Inputs")
        self.source.setAccessibleName("Source")
        self.search.setPlaceholderText("Type any words of the input or its source")
        self.source.setPlaceholderText("Such as: Supplier's quotation 17, March 2026. Leave it blank to remove one.")
        self.list.setHeaderLabels(["Input", "Value", "Source"])
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._items = {
            place: QTreeWidgetItem(self.list, [label_at(project, place), value_text(project, place)])
            for place in _places(project)
        }
        self.set_button, caption = button("Set", self._set), Label("Source", wrap=False)
        entry = row(caption, self.source, self.set_button, button("Close", self.accept), grow=self.source)
        self.setLayout(column(help_label(_HELP), self.search, self.list, entry, spacing=6, margin=10))
        self.setWindowTitle("Sources of inputs")
        self.resize(1120, 560)
        for at, width in enumerate((440, 320)):
            self.list.setColumnWidth(at, width)
        self.search.textChanged.connect(self._filter)
        self.list.itemSelectionChanged.connect(self._follow_selection)
        self.source.returnPressed.connect(self._set)
        self._show_sources()
        self._follow_selection()
        if place := next((near[:end] for end in range(len(near), 0, -1) if near[:end] in self._items), None):
            self.list.setCurrentItem(self._items[place])
            self.source.setFocus()

    def _picked(self) -> list[Place]:
        return [place for place, item in self._items.items() if item.isSelected() and not item.isHidden()]

    def _show_sources(self) -> None:
        stated = stated_sources(self._document.project)
        for place, item in self._items.items():
            item.setText(2, " ".join(stated.get(place, "").split()))
            for at in range(3):
                item.setToolTip(at, tooltip(item.text(at)))

    def _filter(self, text: str) -> None:
        for item in self._items.values():
            item.setHidden(not matches_search(f"{item.text(0)} {item.text(2)}", text))
        self._follow_selection()

    def _follow_selection(self) -> None:
        picked, sources = self._picked(), sources_of(self._document.project)
        self.set_button.setEnabled(bool(picked))
        self.set_button.setText(f"Set for {counted(len(picked), 'input')}" if picked else "Set")
        if not self.source.isModified():
            texts = {sources[place].text if place in sources else "" for place in picked}
            self.source.setText(texts.pop() if len(texts) == 1 else "")

    def _set(self) -> None:
        project, picked, text = self._document.project, self._picked(), self.source.text().strip()
        if not picked:
            return
        fits = {place: one.fit for place, one in sources_of(project).items() if one.fit and is_current(project, one)}
        project = with_source(project, [place for place in picked if place not in fits], text)
        for place in fits.keys() & picked:  # other words for a fit must not cost it its plot
            project = with_source(project, [place], text or "Fitted to data.", fits[place])
        self._document.apply(project, "change a source", picked[0])
        self.source.setModified(False)
        self._show_sources()

    def done(self, result: int) -> None:
        """Enter what was typed on Close, as every other box does, but not on Escape."""
        if result and self.source.isModified():
            self._set()
        super().done(result)


def edit_sources(parent: QWidget, document: Document) -> None:
    """Open the dialog at the field that has the cursor."""
    focused = QApplication.focusWidget()
    while focused is not None and not isinstance(focused, Editor):
        focused = focused.parentWidget()
    near = focused.path if isinstance(focused, Editor) else ()
    enter_typed_text()
    dialogs.run_modal(SourcesDialog(parent, document, near))
