"""This module writes a chart's captions, and the amounts beside its bars, over the plot."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from phmstudio.present.chart import Bars, Caption, Chart

_GAP = 5  # pixels


class CaptionsItem(pg.GraphicsWidget):
    """One item paints all the words, as an item for each would slow every redraw."""

    def __init__(self, plot: pg.PlotItem) -> None:
        super().__init__(plot)
        self._box, self._ink = plot.vb, QColor()
        self._captions: Sequence[Caption] = ()
        self.setZValue(20)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        plot.vb.sigResized.connect(self._cover_plot)

    def _cover_plot(self) -> None:
        self.setGeometry(self._box.geometry())

    def describe(self, chart: Chart, ink: QColor) -> None:
        amounts = [
            Caption(text, "", right, middle, (0, 0.5))
            for bars in chart.series
            if isinstance(bars, Bars)
            for text, right, middle in zip(bars.texts, np.maximum(bars.start, bars.ends), bars.middles, strict=False)
        ]
        self._captions, self._ink = [*chart.captions, *amounts], ink
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        area, font = self.rect(), QFont(self.scene().font())
        for text, colour, x, y, (across, down) in self._captions:
            point = self._box.mapFromViewToItem(self, QPointF(x, y))
            if not area.adjusted(-1, -1, 1, 1).contains(point):
                continue
            font.setBold(bool(colour))
            metrics = QFontMetricsF(font)
            words = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width() - 2 * _GAP)
            width, height = metrics.horizontalAdvance(words) + 2 * _GAP, metrics.height() + _GAP
            left = max(min(point.x() - across * width, area.width() - width), 0)
            top = max(min(point.y() - down * height, area.height() - height), 0)
            # Type needs more contrast with the ground than a line does.
            shade = QColor(colour).lighter(135) if self._ink.lightness() > 128 else QColor(colour).darker(125)
            painter.setPen(shade if colour else self._ink)
            painter.setFont(font)
            painter.drawText(QRectF(left, top, width, height), Qt.AlignmentFlag.AlignCenter, words)
