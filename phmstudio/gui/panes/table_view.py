"""This module shows a table of results, which can be copied and exported."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QMenu, QPushButton, QTableView

from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import swatch, tooltip
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import copy_records, csv_content
from phmstudio.present.table import Cell, Table, cell_text, plain_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROWS_MEASURED = 100
_LEAST_LETTERS = 18  # across a column of words, once it must wrap


def _halved(heading: str) -> str:
    """Break the first line at the space nearest its middle."""
    first = heading.partition("\n")[0]
    spaces = [at for at, letter in enumerate(first) if letter == " "]
    if not spaces:
        return heading
    at = min(spaces, key=lambda one: abs(2 * one - len(first)))
    return f"{heading[:at]}\n{heading[at + 1 :]}"


class _Rows(QAbstractTableModel):
    table = Table([], [])
    narrowed: frozenset[int] = frozenset()  # the columns whose headings take an extra line
    shows_errors = False

    def text(self, cell: Cell) -> str:
        return cell_text(cell) if self.shows_errors else plain_text(cell)

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.table.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Role.DisplayRole:
            heading = self.table.headings[section].replace(" (", "\n(")
            return _halved(heading) if section in self.narrowed else heading
        return tooltip(self.table.hints[section]) if role == Role.ToolTipRole and self.table.hints else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.text(self.table.rows[index.row()][index.column()])
        if role == Role.ToolTipRole:
            cell = self.table.rows[index.row()][index.column()]
            return tooltip(f"{cell_text(cell)} (standard error)") if cell_text(cell) != plain_text(cell) else None
        if role == Role.TextAlignmentRole and not isinstance(self.table.rows[index.row()][index.column()], str):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.DecorationRole and self.table.colours and index.column() == 0:
            return swatch(self.table.colours[index.row()])
        return None


class TableView(QTableView):
    """This view shows a `Table`. With `most_rows`, it is as tall as its rows.

    The owner places `export_button`, and may place `errors_box`. Exports have the standard errors either way.
    """

    def __init__(self, title: str, most_rows: int | None = None) -> None:
        super().__init__()
        self._title, self._most_rows, self._stamp = title, most_rows, Stamp()
        self._rows = _Rows(self)
        self._cell_widths: list[int] = []
        self._worded: list[int] = []  # the columns that hold no figures
        self.setModel(self._rows)
        self.setAccessibleName(title)
        self.setWordWrap(most_rows is None)
        self.setTabKeyNavigation(False)
        self.setIconSize(QSize(14, 14))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows_in_sight)
        menu = QMenu(self)
        menu.addAction("Copy table", self._copy)
        menu.addAction("Export CSV…", self._export)
        self.export_button = QPushButton("Export")
        self.export_button.setMenu(menu)
        errors = QAction("Standard errors", self, checkable=True)
        self.errors_box = QCheckBox(errors.text())
        errors.toggled.connect(self.errors_box.setChecked)
        self.errors_box.toggled.connect(errors.setChecked)
        self.errors_box.toggled.connect(self._show_errors)
        self.addActions([*menu.actions(), errors])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def table(self) -> Table:
        return self._rows.table

    def _show_errors(self, is_shown: bool) -> None:
        self._rows.shows_errors = is_shown
        self.show_table(self.table, self._stamp)

    def show_table(self, table: Table, stamp: Stamp) -> None:
        self._rows.beginResetModel()
        self._rows.table, self._stamp = table, stamp
        self._rows.endResetModel()
        measure, measured = self.fontMetrics().horizontalAdvance, [*table.rows[:_ROWS_MEASURED], *table.rows[-1:]]
        self._cell_widths = [
            min(max((measure(self._rows.text(row[column])) for row in measured), default=0), 260)
            + (30 if table.colours and not column else 10)
            for column in range(len(table.headings))
        ]
        self._worded = [at for at in range(len(table.headings)) if all(isinstance(row[at], str) for row in measured)]
        self._share_width()

    def _widths(self, narrowed: frozenset[int]) -> list[int]:
        if narrowed != self._rows.narrowed:
            self._rows.narrowed = narrowed
            self._rows.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self._cell_widths) - 1)
        header = self.horizontalHeader()
        return [max(width, header.sectionSizeHint(column)) for column, width in enumerate(self._cell_widths)]

    def _with_words_wrapped(self, widths: list[int], room: int) -> list[int]:
        """Narrow the columns of words, the widest first. Leave them as they are if even that would not make room."""
        header, least = self.horizontalHeader(), _LEAST_LETTERS * self.fontMetrics().averageCharWidth()
        floors = {at: header.sectionSizeHint(at) for at in self._worded}
        for most in range(max(widths), least, -2):
            wrapped = [min(width, max(most, floors.get(at, width))) for at, width in enumerate(widths)]
            if sum(wrapped) <= room:
                return wrapped
        return widths

    def _fit_rows_in_sight(self) -> None:
        """Fit the heights of only the rows in sight, as a history's table can have 200,000."""
        usual, row, filled = self.verticalHeader().defaultSectionSize(), max(self.rowAt(0), 0), 0
        while self.wordWrap() and row < len(self.table.rows) and filled < self.window().height():
            self.setRowHeight(row, height := max(self.sizeHintForRow(row), usual))
            row, filled = row + 1, filled + height

    def _share_width(self) -> None:
        """Set the widths of the columns. Headings wrap, and then words, before a column is pushed out of sight."""
        room, widths = self.viewport().width(), self._widths(frozenset())
        if sum(widths) > room:
            widths = self._widths(frozenset(at for at, width in enumerate(self._cell_widths) if width < widths[at]))
        if sum(widths) > room and self.wordWrap():
            widths = self._with_words_wrapped(widths, room)
        spare = room - sum(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + max(spare, 0) // len(widths))
        self._fit_rows_in_sight()
        self.updateGeometries()
        if self._most_rows:
            rows = min(len(self.table.rows), self._most_rows) * self.verticalHeader().defaultSectionSize()
            scroll_bar = self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
            self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + scroll_bar + 2 * self.frameWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def _copy(self) -> None:
        copy_records(self.table.records(), self._stamp.as_seen_in(self))

    def _export(self) -> None:
        dialogs.export(self, self._title, "csv", csv_content(self.table.records(), self._stamp.as_seen_in(self)))
