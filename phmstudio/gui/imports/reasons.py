"""This module lists a table's reasons for removal, with their counts, for the user to tick."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from phmstudio.fitting.records.stays import Reason
from phmstudio.gui.common.widgets import button, column, help_label, row

_TICKS = {2: "failure", 3: "ignored"}  # by column
_MOST_SHOWN = 2000
_HELP = (
    "Tick the failures. Any other reason is a suspension. Ignore work "
    "that did not replace the part, such as an inspection."
)


class ReasonList(QWidget):
    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__()
        self.ticked: dict[str, str] = {}  # the kind of each reason, once the user has touched the list
        self._on_change, self._reasons = on_change, list[Reason]()
        self.view = view = QTableWidget(0, 4)
        view.setAccessibleName("Reasons for removal")
        view.setHorizontalHeaderLabels(["Reason", "Rows", "Failure", "Ignore"])
        view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        view.setTabKeyNavigation(False)
        view.itemChanged.connect(self._tick)
        self.agree = button("These ticks are right", self._take)
        advice = help_label(_HELP)
        self.setLayout(column(row(advice, self.agree, grow=advice), view, grow=view, margin=4))

    def show_reasons(self, reasons: Sequence[Reason]) -> None:
        self.agree.setVisible(not all(reason.kind for reason in reasons))
        self._reasons = list(reasons[:_MOST_SHOWN])
        self.view.blockSignals(True)
        self.view.setRowCount(len(self._reasons))
        for at, reason in enumerate(self._reasons):
            for place, text in enumerate((reason.text, f"{reason.rows:,}", "", "")):
                if (item := self.view.item(at, place)) is None:
                    self.view.setItem(at, place, item := QTableWidgetItem())
                item.setText(text)
                if place in _TICKS:
                    kind = "failure" if reason.kind in ("left", "interval") else reason.kind
                    item.setCheckState(Qt.CheckState.Checked if kind == _TICKS[place] else Qt.CheckState.Unchecked)
        self.view.blockSignals(False)

    def _tick(self, item: QTableWidgetItem) -> None:
        kind = _TICKS[item.column()] if item.checkState() == Qt.CheckState.Checked else "suspension"
        self._reasons[item.row()] = self._reasons[item.row()]._replace(kind=kind)
        self._take()

    def _take(self) -> None:
        self.ticked = {reason.text: reason.kind or "suspension" for reason in self._reasons}
        self._on_change()
