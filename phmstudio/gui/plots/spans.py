"""This module draws spans of time in rows, at any zoom, however many there are."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from phmstudio.present.chart import Spans

_MOST_RECTANGLES = 3000


class SpansItem(pg.GraphicsObject):
    """A `SpansItem` draws each span or, when there are too many, shades each pixel by the share that they cover."""

    def __init__(self, spans: Spans, rows: int) -> None:
        super().__init__()
        self._spans, self._rows, self._colour = spans, rows, QColor(spans.colour)
        self._end = float(spans.ends.max())
        # Rows are laid end to end, so that one interpolation gives the time covered up to any point of any row.
        offsets = spans.rows * 2 * self._end
        self._knots = np.column_stack([spans.starts + offsets, spans.ends + offsets]).ravel()
        self._covered = np.append(0, np.cumsum(spans.ends - spans.starts).repeat(2)[:-1])

    def boundingRect(self) -> QRectF:
        return QRectF(0, -0.5, self._end, self._rows)

    def paint(self, painter: QPainter, *_: Any) -> None:
        spans, box, half = self._spans, self.getViewBox(), self._spans.thickness / 2
        (left, right), pixel = box.viewRange()[0], box.viewPixelSize()[0]
        shown = np.flatnonzero((spans.ends > left) & (spans.starts < right))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if len(shown) <= _MOST_RECTANGLES:
            starts = np.maximum(spans.starts[shown], left)
            widths = np.maximum(np.minimum(spans.ends[shown], right) - starts, pixel if spans.stands_out else 0)
            for row, start, width in zip(spans.rows[shown], starts, widths, strict=True):
                painter.fillRect(QRectF(start, row - half, width, 2 * half), self._colour)
            return
        first, last = max(left, 0), min(right, self._end)
        edges = np.linspace(first, last, max(int((last - first) / pixel), 1) + 1)
        covered = np.interp(edges + np.arange(self._rows)[:, None] * 2 * self._end, self._knots, self._covered)
        share = np.diff(covered) / (edges[1] - edges[0])
        opacity = np.clip(np.where(share > 1e-6, np.maximum(share, 0.3 if spans.stands_out else 0), 0), 0, 1)
        pixels = (opacity * 255).astype(np.uint32) << 24 | np.uint32(self._colour.rgb() & 0xFFFFFF)
        for row, line in enumerate(pixels):
            image = QImage(line.tobytes(), len(line), 1, QImage.Format.Format_ARGB32).copy()
            painter.drawImage(QRectF(edges[0], row - half, edges[-1] - edges[0], 2 * half), image)
