"""This module lists everything that is wrong with the project. Picking a line goes to its field."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from phmstudio.gui.common import appearance
from phmstudio.gui.common.widgets import tooltip
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Fault

_MOST_LISTED, _MOST_IN_VIEW = 200, 4


class ProblemList(QListWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[Fault] = []
        self.setAccessibleName("Problems")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)
        document.changed.connect(self._refresh)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self._refresh()

    def _go(self, item: QListWidgetItem) -> None:
        self._document.pointed_at.emit(self._listed[self.row(item)].place)

    def _refresh(self) -> None:
        document = self._document
        self._listed = [*document.faults, *document.cautions][:_MOST_LISTED]
        self.clear()
        for position, fault in enumerate(self._listed):
            tone = "fault" if position < len(document.faults) else "caution"
            item = QListWidgetItem(f"{tone.capitalize()} in {document.label(fault.place)}: {fault.message}", self)
            item.setForeground(appearance.colour(tone))
            item.setToolTip(tooltip(item.text()))
        self.setHidden(not self._listed)
        if self._listed:
            self.setFixedHeight(self.sizeHintForRow(0) * min(len(self._listed), _MOST_IN_VIEW) + 6)
