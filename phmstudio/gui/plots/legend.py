"""This module draws the legend in rows under the plot, where it hides no data."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from phmstudio.gui.common.widgets import capitalised
from phmstudio.gui.plots.plot import tinted
from phmstudio.present.chart import Band, Bars, Chart, HeatMap, Line, Paths, ReferenceLine, Series, Spans, UprightBars
from phmstudio.present.colours import NEUTRAL, RAMP

_GAP = 14
_MOST_ROWS = 4


def _key_width(series: Series) -> int:
    return 120 if isinstance(series, HeatMap) else 20


def _entries(chart: Chart) -> list[tuple[str, Series]]:
    """Return the legend's entries. With several strategies, each is named once, and each kind of mark once, in grey."""
    named = [series for series in chart.series if series.name]
    entries: dict[str, Series] = {}
    owners = {series.name.rpartition(", ")[0] for series in named if isinstance(series, Band)}
    kinds: dict[str, Series] = {}
    for series in named:
        owner, _, kind = series.name.rpartition(", ")
        if isinstance(series, HeatMap):
            low, high = (series.quantity.text(end(series.z)) for end in (np.nanmin, np.nanmax))
            entries[f"{series.quantity.label}: {low} to {high}"] = series
        elif len(owners) > 1 and owner in owners:
            entries.setdefault(owner, series)
            if kind != "mean":  # which is the line that stands for each strategy
                kinds.setdefault(capitalised(kind), replace(series, colour=NEUTRAL))
        else:
            entries.setdefault(series.name, series)
    return [*entries.items(), *kinds.items()]


def lay_out(chart: Chart, metrics: QFontMetricsF, width: float) -> list[tuple[QRectF, str, Series]]:
    """Return the box, the text and the series of each entry, in rows of the given width."""
    placed = []
    x, row, height = 0.0, 0, metrics.height() + 2
    for name, series in _entries(chart):
        text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, min(420, width - _key_width(series) - _GAP))
        needed = _key_width(series) + 4 + metrics.horizontalAdvance(text) + _GAP
        if x and x + needed > width:
            x, row = 0.0, row + 1
        placed.append((QRectF(x, row * height, needed, height), text, series))
        x += needed
    return placed


def paint_legend(painter: QPainter, corner: QPointF, placed: list[tuple[QRectF, str, Series]], ink: QColor) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for box, text, series in placed:
        area, colour = box.translated(corner), QColor(series.colour or ink)
        key = QRectF(area.left(), area.center().y() - 5, _key_width(series), 10)
        if isinstance(series, HeatMap):
            ramp = QLinearGradient(key.topLeft(), key.topRight())
            for position, stop in enumerate(RAMP):
                ramp.setColorAt(position / (len(RAMP) - 1), QColor(stop))
            painter.fillRect(key, ramp)
        elif isinstance(series, Band | UprightBars | Bars | Spans):
            painter.fillRect(key, tinted(colour, 0.25 if isinstance(series, Band) else 0.85))
        elif isinstance(series, Line) and not series.joined:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(key.center(), 4, 4)
        else:
            is_fixed_rule = isinstance(series, ReferenceLine) and not series.movable
            dashed = is_fixed_rule or (isinstance(series, Line) and series.dashed)
            width = 0.8 if is_fixed_rule or isinstance(series, Paths) else 2.2
            painter.setPen(QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine))
            painter.drawLine(QPointF(key.left(), key.center().y()), QPointF(key.right(), key.center().y()))
        painter.setPen(ink)
        painter.drawText(area.adjusted(key.width() + 4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    painter.restore()


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self.placed: list[tuple[QRectF, str, Series]] = []

    def describe(self, chart: Chart | None) -> None:
        self._chart = chart
        self.placed = lay_out(chart, QFontMetricsF(self.font()), self.width() - 16) if chart else []
        most = (self.fontMetrics().height() + 2) * _MOST_ROWS
        self.setFixedHeight(min(int(self.placed[-1][0].bottom()), most) + 4 if self.placed else 0)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.describe(self._chart)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            paint_legend(painter, QPointF(12, 0), self.placed, self.palette().text().color())
