"""This module gives the tables of inputs their common look, and their help for the cell under the cursor."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView

from phmstudio.gui.common import appearance
from phmstudio.gui.editors.marks import describe
from phmstudio.present.formats import as_in_results

_Index = QModelIndex | QPersistentModelIndex
KEEP = "Keep made-up values"
_AMOUNT = re.compile(r"(?<![\w.,])\d+(?: \d{3})*(?:\.\d+)?(?= h\b)|(?<=[$€£¥₹₩])[\d .]*\d")


def with_plain_amounts(text: str) -> str:
    """Return a cell's words with their hours and money written as the results write them."""
    return _AMOUNT.sub(lambda found: as_in_results(found[0]), text)


class RuledDelegate(QStyledItemDelegate):
    """A `RuledDelegate` draws a line under each row, in place of a grid."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        super().paint(painter, option, index)
        area = option.rect
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, appearance.colour("line"))


class InputTable(QTableView):
    """An `InputTable` describes the cell under its cursor, for the footer and for screen readers."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 11)
        self.setTabKeyNavigation(False)  # Tab leaves the table, except that after typing it goes on to the next cell
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 11)
        self.horizontalHeader().setHighlightSections(False)
        describe(self, "Select a cell and type.")

    def help_at(self, index: QModelIndex) -> Sequence[str]:
        """Return the sentences of help for a cell."""
        raise NotImplementedError

    def show_help(self) -> None:
        if (index := self.currentIndex()).isValid():
            describe(self, *self.help_at(index))

    def currentChanged(self, current: _Index, previous: _Index) -> None:
        super().currentChanged(current, previous)
        self.show_help()
