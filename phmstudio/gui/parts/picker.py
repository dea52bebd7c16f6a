"""This module sets a table of all parts on another page, where its cursor picks the part that a form edits."""

from collections.abc import Callable, Hashable

from phmstudio.gui.editors.base import Editor, Switch
from phmstudio.gui.parts.rows import IN_TABLE, Arrangement, PartRows
from phmstudio.gui.parts.view import PartsView
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place

_MOST_ROWS_IN_VIEW = 8.5  # half a row shows that there are more


class PartPicker(Editor):
    """A `PartPicker` is a table of inputs on the page at `path`, without the parts' results."""

    def __init__(self, document: Document, path: Place, arrangement: Arrangement) -> None:
        super().__init__(document, path)
        self.key = ""  # of the picked part
        self.rows = PartRows(document, arrangement, home=path)
        self.rows.setParent(self)
        self.view = PartsView(document, self.rows, heading_lines=2)
        self._forms: list[Editor] = []
        self.add(self.view)
        self.view.selectionModel().currentRowChanged.connect(self._follow_cursor)
        self.rows.modelReset.connect(self._restore_cursor)

    def form(self, build: Callable[[Editor, str], None], shape: Callable[[], Hashable]) -> Editor:
        """Return an editor that `build` fills for the picked part, and again whenever `shape()` changes."""
        made = Switch(self.document, self.path, lambda: (self.key, shape()), lambda inner: build(inner, self.key))
        self._forms = [made]
        return made

    def _follow_cursor(self) -> None:
        if (index := self.view.currentIndex()).isValid() and self.rows.keys[index.row()] != self.key:
            self.key = self.rows.keys[index.row()]
            for form in self._forms:
                form.refresh()

    def _restore_cursor(self) -> None:
        if self.key not in self.rows.keys:
            self.key = self.rows.keys[0]
        if not self.view.currentIndex().isValid():
            self.view.select_parts([self.key], 0)

    def reveal(self, place: Place) -> None:
        is_cell = place[:-2] == (*self.path, IN_TABLE)
        key = place[-2] if is_cell else "".join(place[1:2] if place[:1] == ("components",) else place[3:4])
        if key in self.rows.keys:
            self.view.select_parts([key], min(int(place[-1]), self.rows.columnCount() - 1) if is_cell else 0)
        if is_cell:
            self.view.setFocus()

    def refresh(self) -> None:
        view = self.view
        self.rows.refresh()
        self._restore_cursor()
        rows = min(len(self.rows.keys), _MOST_ROWS_IN_VIEW) * view.verticalHeader().defaultSectionSize()
        view.setFixedHeight(
            int(rows) + view.horizontalHeader().height() + view.horizontalScrollBar().sizeHint().height() + 6
        )
