"""This module shows a sheet as it was read, under the meaning of each column."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QTableView

from phmstudio.files.tables.cells import Cell, cell_text, column_letter
from phmstudio.files.tables.table import DataTable
from phmstudio.gui.common import appearance
from phmstudio.gui.panes.table_view import Index, Role

_MOST_COLUMNS_SIZED = 40


class _Cells(QAbstractTableModel):
    def __init__(self, rows: list[list[Cell]], table: DataTable | None, labels: dict[int, str]) -> None:
        super().__init__()
        self._rows, self._labels, self._width = rows, labels, max(map(len, rows), default=0)
        self._heading_row, self._used = (table.heading_row, set(table.row_numbers)) if table else (0, set())

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation is Qt.Orientation.Vertical:
            return section + 1
        return column_letter(section) + (f": {self._labels[section]}" if self._labels.get(section) else "")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, number = self._rows[index.row()], index.row() + 1
        if role == Role.DisplayRole:
            return cell_text(row[index.column()])[:200] if index.column() < len(row) else ""
        if role == Role.FontRole and number == self._heading_row:
            font = QFont()
            font.setBold(True)
            return font
        unused = index.column() not in self._labels or (number not in self._used and number != self._heading_row)
        return appearance.colour("quiet") if role == Role.ForegroundRole and unused else None


class SheetPreview(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The table as it was read")
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.horizontalHeader().setMaximumSectionSize(220)

    def show_cells(self, rows: list[list[Cell]], table: DataTable | None, labels: dict[int, str]) -> None:
        """Show the rows, with those that are unused in grey. `labels` gives the meaning of each column that is used."""
        scrolled, self._cells = self.verticalScrollBar().value(), _Cells(rows, table, labels)
        self.setModel(self._cells)
        for column in range(min(self._cells.columnCount(), _MOST_COLUMNS_SIZED)):
            self.resizeColumnToContents(column)
        self.verticalScrollBar().setValue(scrolled)
