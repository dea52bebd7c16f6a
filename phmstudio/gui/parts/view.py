"""This module gives the table the keys of a spreadsheet: type once for many rows, fill down, copy and paste."""

import csv
import io
import math
import re
from collections.abc import Sequence

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QRect,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from phmstudio.gui.common import appearance
from phmstudio.gui.editors.tables import KEEP, InputTable, RuledDelegate, with_plain_amounts
from phmstudio.gui.panes.table_view import Index
from phmstudio.gui.parts.columns import NAME
from phmstudio.gui.parts.rows import PartRows
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import copy_records
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import Place
from phmstudio.present.formats import as_in_results

_NUMBER = re.compile(r"\W*\d")
_ARROW_WIDTH = 22
_GUARD = re.compile(r"^'(?=\s*[=+\-@])")  # put before a name on copying, lest a spreadsheet run it


class _Delegate(RuledDelegate):
    def __init__(self, view: "PartsView") -> None:
        super().__init__(view)
        self._view, self._targets = view, list[str]()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        rows, cell = self._view.rows, self._view.rows.cell(index)
        own, selected = rows.keys[index.row()], self._view.selected_keys()
        self._targets = selected if own in selected and rows.inputs[index.column()] is not NAME else [own]
        if not (cell and cell.options):
            return QLineEdit(parent)
        choice = QComboBox(parent)
        choice.addItems([label for label, _ in cell.options])
        choice.setCurrentText(index.data())
        choice.activated.connect(lambda: self._pick(choice))
        QTimer.singleShot(0, choice, choice.showPopup)
        return choice

    def _pick(self, choice: QComboBox) -> None:
        choice.setProperty("picked", True)
        self.commitData.emit(choice)
        self.closeEditor.emit(choice)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again when the cell is redrawn, as by a run that ends, and typing must survive that.
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data())

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Enter the editor's text for every selected part, unless the user merely opened the cell."""
        if isinstance(editor, QLineEdit) and editor.isModified():
            text = editor.text()
            editor.setModified(False)
        elif isinstance(editor, QComboBox) and editor.property("picked"):
            text = editor.currentText()
            editor.setProperty("picked", False)
        else:
            return
        column = self._view.rows.inputs[index.column()]
        self._view.rows.enter([(key, column, text) for key in self._targets], f"change {column.spec.label}")

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Write a number as the results are written. Editing and copying still get every digit."""
        super().initStyleOption(option, index)
        if index.column() == 0:
            option.text = option.fontMetrics.elidedText(
                option.text, Qt.TextElideMode.ElideRight, option.rect.width() - _ARROW_WIDTH - 6
            )
        elif (cell := self._view.rows.cell(index)) and not self._view.is_unread(cell.place):
            option.text = with_plain_amounts(as_in_results(option.text))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        rows = self._view.rows
        if index.column() == 0:
            painter.setPen(appearance.colour("accent"))
            painter.drawText(self._view.arrow_of(index), Qt.AlignmentFlag.AlignCenter, "›")
        figure = rows.figure(index) if rows.result_key(index.column()) == "savings" else None
        if figure and rows.largest_saving and math.isfinite(figure.value):
            box = self._view.visualRect(index).adjusted(2, 3, -2, -3)
            width = round(box.width() * abs(figure.value) / rows.largest_saving)
            colour = appearance.colour("good" if figure.value > 0 else "fault")
            colour.setAlpha(60)
            painter.fillRect(QRect(box.x(), box.y(), width, box.height()), colour)


class PartsView(InputTable):
    list_pasted = Signal()  # a table with headings, which is for the import to read

    def __init__(self, document: Document, rows: PartRows, heading_lines: int = 3) -> None:
        super().__init__("Parts")
        self._document, self.rows = document, rows
        self.setModel(rows)
        self.setItemDelegate(_Delegate(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        header = self.horizontalHeader()
        header.setFixedHeight(heading_lines * self.fontMetrics().lineSpacing() + 8)
        header.sectionClicked.connect(self._sort)
        for signal in (rows.modelReset, rows.columnsInserted, rows.columnsRemoved):
            signal.connect(self._fit_columns)
        rows.dataChanged.connect(self.show_help)
        self._fit_columns()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, keys, run in (
            ("Copy", "Ctrl+C", self.copy),
            ("Paste", "Ctrl+V", self.paste),
            ("Fill down", "Ctrl+D", self.fill_down),
            (KEEP, "", lambda: rows.keep(self.selectedIndexes())),
            ("Open in its form", "", self.open_form),
            ("Open the part's page", "Ctrl+Enter", self.open_part),
        ):
            command = QAction(f"{text}\t{keys}".strip(), self)
            command.triggered.connect(run)
            self.addAction(command)
        self.doubleClicked.connect(self._open_unless_editable)

    def _fit_columns(self) -> None:
        rows, metrics, header = self.rows, self.fontMetrics(), self.horizontalHeader()
        header.setSortIndicatorShown(False)
        widths = []
        for column in range(rows.columnCount()):
            label, _, unit = rows.headerData(column, Qt.Orientation.Horizontal).partition("\n(")
            letters = rows.inputs[column].letters if column < len(rows.inputs) else 0
            choices = (text for _, text in rows.spec(column).choices)
            widest = max(map(metrics.horizontalAdvance, (*label.split(), *f"({unit}".split(), "−888,000", *choices)))
            widths.append(max(widest + 16, letters * metrics.averageCharWidth()))
            if (sort := rows.arrangement.sorted_by) and sort[0] == rows.spec(column):
                header.setSortIndicatorShown(True)
                order = Qt.SortOrder.DescendingOrder if sort[1] else Qt.SortOrder.AscendingOrder
                header.setSortIndicator(column, order)
        stretch = max(self.viewport().width() / sum(widths), 1)
        for column, width in enumerate(widths):
            header.resizeSection(column, int(width * stretch))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def help_at(self, index: QModelIndex) -> Sequence[str]:
        return self.rows.help_at(index)

    def is_unread(self, place: Place) -> bool:
        return place in self._document.state.unread

    def arrow_of(self, index: Index) -> QRect:
        """Return where a name's cell has the arrow that opens the part's page."""
        box = self.visualRect(index)
        box.setLeft(box.right() - _ARROW_WIDTH)
        return box

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point, index = event.position().toPoint(), self.currentIndex()
        is_plain = event.button() == Qt.MouseButton.LeftButton and len(self.selected_keys()) == 1
        if is_plain and index.column() == 0 and self.arrow_of(index).contains(point):
            QTimer.singleShot(0, self, self.open_part)

    def open_part(self) -> None:
        """Go to the page of the part under the cursor."""
        if (index := self.currentIndex()).isValid():
            self._document.pointed_at.emit(("components", self.rows.keys[index.row()], "name"))

    def _sort(self, column: int) -> None:
        self.clearSelection()
        self.rows.sort_by(column)
        self._fit_columns()

    def _open_unless_editable(self, index: QModelIndex) -> None:
        if not self.rows.flags(index) & Qt.ItemFlag.ItemIsEditable:
            QTimer.singleShot(0, self, self.open_form)

    def open_form(self) -> None:
        """Go to the form that edits the cell under the cursor."""
        if (index := self.currentIndex()).isValid():
            cell = self.rows.cell(index)
            self._document.pointed_at.emit(cell.place if cell else ("components", self.rows.keys[index.row()]))

    def _selected(self) -> list[tuple[int, int]]:
        """Return the row and the column of each selected cell, in reading order."""
        return sorted(
            {
                (row, column)
                for block in self.selectionModel().selection().toList()
                for row in range(block.top(), block.bottom() + 1)
                for column in range(block.left(), block.right() + 1)
            }
        )

    def selected_keys(self) -> list[str]:
        return list(dict.fromkeys(self.rows.keys[row] for row, _ in self._selected()))

    def select_parts(self, keys: list[str], column: int) -> None:
        wanted, selection = set(keys), QItemSelection()
        indexes = [self.rows.index(row, column) for row, key in enumerate(self.rows.keys) if key in wanted]
        for index in indexes:
            selection.select(index, index)
        if indexes:
            self.setCurrentIndex(indexes[0])
            self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def event(self, event: QEvent) -> bool:
        # Elsewhere in the window, these keys duplicate and rename.
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and (_is_fill_key(event) or event.key() == Qt.Key.Key_F2):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif _is_fill_key(event):
            self.fill_down()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != QTableView.State.EditingState:
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                QTimer.singleShot(0, self, self.open_part)
            else:
                self._open_unless_editable(self.currentIndex())
        else:
            if event.text().strip() and event.text().isprintable():
                self._move_to_editable()
            super().keyPressEvent(event)

    def _move_to_editable(self) -> None:
        """Move the cursor to a selected cell that can be edited, as its own part may lack the column's field."""
        current = self.currentIndex()
        selected = (self.rows.index(row, column) for row, column in self._selected() if column == current.column())
        for index in (current, *selected):
            if self.rows.flags(index) & Qt.ItemFlag.ItemIsEditable:
                self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)
                return

    def fill_down(self) -> None:
        """Copy down from the top of each column's selection or, for one row, from the row above. Never copy names."""
        rows, cells = self.rows, self._selected()
        is_one_row = len({row for row, _ in cells}) == 1
        sources: dict[int, int] = {}
        entries = []
        for row, column in cells:
            source = sources.setdefault(column, row - 1 if is_one_row else row)
            if column and source < row and (cell := rows.cell(rows.index(source, column))) and cell.put:
                entries.append((rows.keys[row], rows.inputs[column], rows.sheet.text(cell)))
        rows.enter(entries, "fill down", "" if entries else "Select a value and the cells below it to fill down.")

    def _copied(self, index: QModelIndex) -> str | float:
        if figure := self.rows.figure(index):
            return figure.value if self.rows.is_current else "out of date"
        cell, text = self.rows.cell(index), index.data() or ""
        is_number = cell is not None and not cell.options and not isinstance(cell.value, str)
        if cell and is_number and cell.place not in self._document.state.unread:
            return cell.value if cell.value < 0 and "%" not in text else text.replace(" ", "")
        return text

    def copy(self) -> None:
        cells = set(self._selected())
        lines, columns = (sorted({cell[axis] for cell in cells}) for axis in (0, 1))
        records = [
            [self._copied(self.rows.index(row, column)) if (row, column) in cells else "" for column in columns]
            for row in lines
        ]
        if records:
            copy_records(records, Stamp(self._document.project.marking))

    def _has_headings(self, block: list[list[str]], left: int) -> bool:
        """Return whether pasted rows have words over numbers, in a column where the table has no words."""
        if left or len(block) < 2 or any(_NUMBER.match(text) for text in block[0]):
            return False
        pairs = list(zip(block[0], block[1], strict=False))[1:]
        return any(top.strip() and _NUMBER.match(below) for top, below in pairs) and not any(
            text.strip() == label for text in block[0][1:2] for label in self._labels_at(1)
        )

    def _labels_at(self, column: int) -> list[str]:
        cell = self.rows.cell(self.rows.index(0, column))
        return [label for label, _ in cell.options] if cell else []

    def paste(self) -> None:
        """Paste one value into every selected cell, one row into every selected row, or a block from the corner."""
        rows, block, cells = self.rows, clipboard_rows(self._document.project.marking), self._selected()
        if not block:
            return
        if not cells or self._has_headings(block, cells[0][1]):
            self.list_pasted.emit()
            return
        top, left = cells[0]
        if len(block) == 1 == len(block[0]):
            texts = {cell: block[0][0] for cell in cells if cell[1] or len(cells) == 1}
        else:
            lines = sorted({row for row, _ in cells}) if len(block) == 1 else list(range(top, top + len(block)))
            texts = {
                (row, left + offset): text
                for at, row in enumerate(lines)
                for offset, text in enumerate(block[at % len(block)])
            }
        entries = [
            (rows.keys[row], rows.inputs[column], text)
            for (row, column), text in texts.items()
            if row < len(rows.keys) and column < len(rows.inputs)
        ]
        remark = ""
        if outside := len(texts) - len(entries):
            remark = f"Not pasted: {counted(outside, 'cell')} below the last part or beyond the inputs."
        rows.enter(entries, "paste", remark)


def _is_fill_key(event: QKeyEvent) -> bool:
    return event.key() == Qt.Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier


def clipboard_rows(marking: str) -> list[list[str]]:
    """Return the cells on the clipboard, without the project's marking that copying put around them."""
    text = QApplication.clipboard().text()
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # a stray quotation mark, which is then only a character
        lines = [line.split("\t") for line in text.splitlines()]
    block = [[" ".join(_GUARD.sub("", cell).splitlines()) for cell in line] or [""] for line in lines]
    return [line for line in block if line != [marking] or not marking]
