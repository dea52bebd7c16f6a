"""This module lists the project's faults and doubtful inputs, each with a button that goes to its field."""

from functools import partial

from PySide6.QtWidgets import QWidget

from phmstudio.gui.common.widgets import Label, as_widget, button, column, row
from phmstudio.gui.panes.caution_list import Doubt
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Fault

_MOST_LISTED = 10


class ProblemList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._rows = document, QWidget()
        self.listed: list[tuple[str, Fault]] = []  # each with its tone
        self._layout = column(self._rows)
        self.setLayout(self._layout)
        self.setAccessibleName("Problems")
        document.changed.connect(self._refresh)
        self._refresh()

    def _row(self, tone: str, fault: Fault) -> Doubt:
        where = self._document.label(fault.place)
        go = button("Show", partial(self._document.pointed_at.emit, fault.place), f"Go to {where}")
        words = Label(f"{tone.capitalize()} in {where}: {fault.message}")
        return Doubt(tone, as_widget(row(words, go, grow=words)))

    def _refresh(self) -> None:
        document = self._document
        listed = [*(("fault", one) for one in document.faults), *(("caution", one) for one in document.cautions)]
        self.setHidden(not listed)
        if listed != self.listed:
            self.listed, more = listed, len(listed) - _MOST_LISTED
            rows: list[QWidget] = [self._row(*one) for one in listed[:_MOST_LISTED]]
            if more > 0:
                rows.append(Label(f"{more:,} more are marked at their fields.", tone="quiet"))
            self._rows.hide()
            self._rows.deleteLater()
            self._rows = as_widget(column(*rows, spacing=8))
            self._layout.addWidget(self._rows)
