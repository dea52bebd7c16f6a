"""This module shows a chart in the window, with its legend, a readout at the pointer, and copy and export."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QToolTip, QWidget

from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, column, help_label, tooltip
from phmstudio.gui.plots.export import Stamp, chart_image, chart_png, chart_svg, picture_warning
from phmstudio.gui.plots.legend import Legend
from phmstudio.gui.plots.plot import Plot
from phmstudio.model.faults import ProjectError
from phmstudio.present.chart import Chart
from phmstudio.present.table import delimited

_HINT = "Point at the plot to read it. Scroll to zoom, drag to pan, double-click to see it all."


def csv_content(records: list[list[str | float]], stamp: Stamp) -> bytes:
    return delimited(stamp.around(records)).encode("utf-8-sig")  # Excel needs the mark to read UTF-8


def copy_records(records: list[list[str | float]], stamp: Stamp) -> None:
    QApplication.clipboard().setText(delimited(stamp.around(records), "\t"))


class ChartView(QWidget):
    """A `ChartView` shows one chart. Its owner places `export_button` among its own controls."""

    rule_dragged = Signal(float)
    rule_dropped = Signal()
    clicked = Signal()

    def __init__(self, is_small: bool = False) -> None:
        """Set `is_small` for a chart at a glance, which has no legend and no note."""
        super().__init__()
        self._is_small = is_small
        self.chart: Chart | None = None
        self._stamp = Stamp()
        self.legend, self.note = Legend(), help_label()
        self._instead = Label(tone="quiet")
        self._instead.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = column(self._instead, self.legend, self.note, spacing=0)
        self.note.setContentsMargins(0, 3, 0, 0)
        self.setLayout(self._layout)

        self.menu = QMenu(self)
        self.menu.addAction("Copy picture", self._copy_picture)
        self.menu.addAction("Copy numbers", self._copy_numbers)
        self.menu.addSeparator()
        for suffix in ("png", "svg", "csv"):
            self.menu.addAction(f"Export {suffix.upper()}…", partial(self._export, suffix))
        self.export_button = QPushButton("Export")
        self.export_button.setMenu(self.menu)
        self.export_button.setAccessibleDescription(_HINT)

    @cached_property
    def plot(self) -> Plot:
        """Return the plot. It is made when first needed, as the window holds many and each takes a while."""
        plot = Plot(is_small=self._is_small)
        plot.setMinimumHeight(90)
        plot.scene().sigMouseMoved.connect(self._read_out)
        plot.scene().sigMouseClicked.connect(self._on_click)
        plot.rule_dragged.connect(self.rule_dragged)
        plot.rule_dropped.connect(self.rule_dropped)
        self._layout.insertWidget(0, plot, 1)
        return plot

    def show_chart(self, chart: Chart, stamp: Stamp) -> None:
        self.chart, self._stamp = chart, stamp
        drawn = bool(chart.series)
        self.plot.setVisible(drawn)
        self.legend.setVisible(drawn and not self._is_small)
        self.export_button.setEnabled(drawn)
        self._instead.show_or_hide("" if drawn else chart.note)
        self.note.show_or_hide(chart.note if drawn and not self._is_small else "")
        self.plot.setAccessibleName(chart.title)
        self.plot.draw(chart, self.palette().base().color(), self.palette().text().color())
        self.legend.describe(None if self._is_small else chart)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.show_chart(self.chart, self._stamp)

    def _read_out(self, position: QPointF) -> None:
        box = self.plot.plotItem.vb
        if self.chart and box.sceneBoundingRect().contains(position):
            point = box.mapSceneToView(position)
            words = self.chart.readout(point.x(), point.y(), *box.viewPixelSize())
            QToolTip.showText(self.plot.mapToGlobal(self.plot.mapFromScene(position)), tooltip(words), self.plot)

    def _on_click(self, click: Any) -> None:
        if self.chart and click.button() == Qt.MouseButton.RightButton:
            self.menu.popup(click.screenPos().toPoint())
        elif self.chart and click.double():
            self.plot.fit(self.chart)
        else:
            self.clicked.emit()

    def _copy_picture(self) -> None:
        self._deliver(lambda chart, stamp: QApplication.clipboard().setImage(chart_image(chart, stamp)), drawn=True)

    def _copy_numbers(self) -> None:
        assert self.chart is not None
        copy_records(self.chart.records(), self._stamp.as_seen_in(self))

    def _export(self, suffix: str) -> None:
        make = {"png": chart_png, "svg": chart_svg}.get(suffix, lambda one, stamp: csv_content(one.records(), stamp))
        self._deliver(
            lambda chart, stamp: dialogs.export(self, chart.title, suffix, make(chart, stamp)), drawn=suffix == "png"
        )

    def _deliver(self, send: Callable[[Chart, Stamp], None], *, drawn: bool) -> None:
        """Copy or export the chart with `send`. `drawn` says whether its text is drawn with this machine's fonts."""
        assert self.chart is not None
        chart, stamp = self.chart, self._stamp.as_seen_in(self)
        warning = picture_warning(chart, stamp) if drawn else ""
        if warning and dialogs.ask(self, warning, ("Go on", "Cancel")) == "Cancel":
            return
        try:
            send(chart, stamp)
        except ProjectError as error:
            dialogs.ask(self, f"Nothing was exported. The marking {error.faults[0].message}.")
