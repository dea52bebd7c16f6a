"""This module is a table whose cells are edited by typing, as the visits and the tasks both are."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QEvent, QModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QStyleOptionViewItem, QTableView, QWidget

from phmstudio.gui.common import appearance
from phmstudio.gui.common.widgets import tooltip
from phmstudio.gui.editors.marks import MADE_UP, warning
from phmstudio.gui.editors.tables import KEEP, InputTable, RuledDelegate, with_plain_amounts
from phmstudio.gui.maintenance.cells import CellColumn, Draft
from phmstudio.gui.panes.table_view import Index, Role
from phmstudio.gui.parts.view import clipboard_rows
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import copy_records
from phmstudio.gui.project.document import Document, UnreadText
from phmstudio.model.data.number_text import UnreadableNumber, counted
from phmstudio.model.editing.task_references import without_empty_changes
from phmstudio.model.faults import Place

_EMPTY = "–"
_MOST_WRAPPED = 200  # rows; measuring more would be felt at each edit
_PLAINLY_NOTHING = (_EMPTY, "No change")


class CellRows(QAbstractTableModel):
    """`CellRows` has a row for each item of a list. Its last column is what one strategy changes."""

    def __init__(self, document: Document, collection: Place, columns: Sequence[CellColumn]) -> None:
        super().__init__()
        self._document, self._collection, self.columns = document, collection, columns
        self.paths: list[Place] = []
        self.strategy_id = self._strategy_name = ""
        self._marks: dict[Place, tuple[str, str]] = {}
        self._cells: dict[tuple[int, int], tuple[str, str, str]] = {}

    def refresh(self, strategy_id: str) -> None:
        """Show what the document now holds, with the changes of this strategy."""
        document = self._document
        self.strategy_id, self._strategy_name = strategy_id, document.value(("strategies", strategy_id, "name"))
        marks = [(place, "caution", MADE_UP) for place in document.placeholders]
        marks += [(one.place, *warning("caution", one.message)) for one in reversed(document.cautions)]
        marks += [(one.place, *warning("fault", one.message)) for one in reversed(document.faults)]
        self._marks = {place[:end]: (tone, text) for place, tone, text in marks for end in range(4, len(place) + 1)}
        self._marks |= {place: (tone, text) for place, tone, text in marks if len(place) == 3}
        self._cells = {}
        paths = [(*self._collection, item.id) for item in document.value(self._collection)]
        if len(paths) != len(self.paths):
            self.beginResetModel()
            self.paths = paths
            self.endResetModel()
        elif paths:
            self.paths = paths
            self.dataChanged.emit(self.index(0, 0), self.index(len(paths) - 1, len(self.columns) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)

    @property
    def marking(self) -> str:
        return self._document.project.marking

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.paths)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def title(self, column: int) -> str:
        return self.columns[column].title or f"With {self._strategy_name}"

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.title(section) if orientation is Qt.Orientation.Horizontal and role == Role.DisplayRole else None

    def cell(self, index: Index) -> tuple[str, str, str]:
        """Return a cell's text, its tone and the reason for that tone."""
        key = index.row(), index.column()
        if key not in self._cells:
            path, column, project = self.paths[key[0]], self.columns[key[1]], self._document.project
            unread = self._document.state.unread.get(column.home(path))
            marks = [self._marks[one] for one in column.places(project, path, self.strategy_id) if one in self._marks]
            tone, reason = max(marks, key=lambda mark: mark[0] == "fault", default=("", ""))
            text = unread.text if unread else column.text(project, path, self.strategy_id)
            self._cells[key] = text or _EMPTY, tone, reason
        return self._cells[key]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.EditRole:
            path, column = self.paths[index.row()], self.columns[index.column()]
            unread = self._document.state.unread.get(column.home(path))
            return unread.text if unread else column.text_to_edit(self._document.project, path, self.strategy_id)
        text, tone, reason = self.cell(index)
        if role == Role.DisplayRole:
            return text
        if role == Role.ToolTipRole:
            return tooltip(reason or text)
        if role == Role.ForegroundRole and (tone or text in _PLAINLY_NOTHING):
            return appearance.colour(tone or "quiet")
        return appearance.ground(tone) if role == Role.BackgroundRole else None

    def index_of(self, place: Place) -> QModelIndex:
        """Return the cell that shows a place or, failing that, the first of its row. It is invalid if there is none."""
        project, row = self._document.project, QModelIndex()
        for at, path in enumerate(self.paths):
            for number, column in enumerate(self.columns):
                if any(place[: len(one)] == one for one in column.places(project, path, self.strategy_id)):
                    return self.index(at, number)
            if place[: len(path)] == path:
                row = self.index(at, 0)
        return row

    def enter(self, entries: Sequence[tuple[int, int, str]]) -> None:
        """Enter each (row, column, text) as one undoable edit. Text that cannot be read stays in its cell."""
        draft = Draft(self._document, self._document.project, self.strategy_id)
        typed: dict[Place, UnreadText | None] = {}
        for row, number, text in entries:
            path, column, before = self.paths[row], self.columns[number], draft.project
            typed[column.home(path)] = None
            try:
                column.enter(draft, path, text.strip())
            except UnreadableNumber as error:
                draft.project, typed[column.home(path)] = before, UnreadText(text, str(error))
        if entries:
            action = f"change {self.title(entries[0][1])}"
            self._document.apply(without_empty_changes(draft.project), action, next(iter(typed)), typed)
            self.remark(" ".join(list(dict.fromkeys(draft.remarks))[:3]))

    def remark(self, words: str) -> None:
        if words:
            self._document.remarked.emit(words)

    def keep(self, indexes: Sequence[QModelIndex]) -> None:
        """Keep the made-up values in these cells as the user's own."""
        project = self._document.project
        cells = ((self.columns[one.column()], self.paths[one.row()]) for one in indexes)
        if places := [place for column, path in cells for place in column.places(project, path, self.strategy_id)]:
            self._document.confirm(*places)


class _CellDelegate(RuledDelegate):
    def __init__(self, view: "CellTable") -> None:
        super().__init__(view)
        self._view, self._targets = view, list[int]()

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Write hours and money as the results are written. Editing and copying still get every digit."""
        super().initStyleOption(option, index)
        if index.column() and self._view.rows.cell(index)[1] != "fault":
            option.text = with_plain_amounts(option.text)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 6)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        selected = self._view.selected_rows()
        is_for_all = index.row() in selected and self._view.rows.columns[index.column()].is_shared
        self._targets = selected if is_for_all else [index.row()]
        return QLineEdit(parent)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again when the cell is redrawn, and typing must survive that.
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data(Role.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Enter the editor's text for every selected row, unless the user merely opened the cell."""
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self._view.rows.enter([(row, index.column(), editor.text()) for row in self._targets])


class CellTable(InputTable):
    """A `CellTable` takes typing, Delete, copy and paste. Its columns share its width, and long text wraps.

    With `most_in_view`, it is only as high as so many of its rows.
    """

    def __init__(self, name: str, rows: CellRows, most_in_view: int = 0) -> None:
        super().__init__(name)
        self.rows, self._most_in_view = rows, most_in_view
        rows.setParent(self)
        self.setModel(rows)
        self.setItemDelegate(_CellDelegate(self))
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        header, wrapped = self.horizontalHeader(), Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom | wrapped)
        header.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 8)
        header.setTextElideMode(Qt.TextElideMode.ElideNone)
        header.setStretchLastSection(True)
        keep = QAction(KEEP, self)
        keep.triggered.connect(lambda: rows.keep(self.selectedIndexes()))
        self.addAction(keep)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def help_at(self, index: QModelIndex) -> Sequence[str]:
        rows = self.rows
        return rows.cell(index)[2], f"{rows.title(index.column())}: {rows.columns[index.column()].help}"

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        columns = self.rows.columns
        each = self.viewport().width() / sum(column.share for column in columns)
        for at, column in enumerate(columns):
            self.setColumnWidth(at, int(each * column.share))
        self.fit_rows()

    def fit_rows(self) -> None:
        """Make each row as high as its text needs."""
        count = self.rows.rowCount()
        for row in range(count if count <= _MOST_WRAPPED else 0):
            self.resizeRowToContents(row)
        if self._most_in_view:
            lines = sum(map(self.rowHeight, range(min(count, self._most_in_view))))
            more = self.fontMetrics().height() if count > self._most_in_view else 0  # part of a row shows that
            self.setFixedHeight(self.horizontalHeader().height() + lines + more + 2 * self.frameWidth())

    def selected_rows(self) -> list[int]:
        return sorted({index.row() for index in self.selectedIndexes()})

    def event(self, event: QEvent) -> bool:
        # Elsewhere in the window, F2 renames.
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_F2
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._fill("")
        else:
            super().keyPressEvent(event)

    def _fill(self, text: str) -> None:
        """Enter one text into every selected cell, except names."""
        cells = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        self.rows.enter([(row, column, text) for row, column in cells if self.rows.columns[column].is_shared])

    def _copy(self) -> None:
        columns = sorted({index.column() for index in self.selectedIndexes()})
        records = [
            [self.rows.index(row, column).data(Role.EditRole) for column in columns] for row in self.selected_rows()
        ]
        if records:
            copy_records(records, Stamp(self.rows.marking))

    def _paste(self) -> None:
        """Paste one value into every selected cell, or a block from the corner of the selection."""
        block, selected = clipboard_rows(self.rows.marking), self.selectedIndexes()
        if not (block and selected):
            return
        if len(block) == 1 == len(block[0]) and len(selected) > 1:
            self._fill(block[0][0])
            return
        top, left = min((index.row(), index.column()) for index in selected)
        cells = [(top + row, left + at, text) for row, line in enumerate(block) for at, text in enumerate(line)]
        inside = [cell for cell in cells if self.rows.index(*cell[:2]).isValid()]
        self.rows.enter(inside)
        if outside := len(cells) - len(inside):
            self.rows.remark(f"Not pasted: {counted(outside, 'cell')} beyond the table.")
