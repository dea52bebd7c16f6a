"""This module draws the small plot beside a distribution, with its mean and its 5–95% range."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from phmstudio.engine.sampling.preview import ValuePreview, preview
from phmstudio.gui.common.widgets import Label, row
from phmstudio.gui.editors.base import Editor
from phmstudio.gui.project.document import Document
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec
from phmstudio.present.formats import Quantity


class _DensityPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.preview: ValuePreview | None = None
        self.setFixedSize(self.fontMetrics().averageCharWidth() * 17, self.fontMetrics().height() * 3)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (shown := self.preview) is None:
            return
        area = QRectF(self.rect()).adjusted(4, 3, -4, -2)
        low, width, tallest = shown.x[0], shown.x[-1] - shown.x[0], shown.height.max() or 1.0

        def point(x: float, height: float) -> QPointF:
            across = (x - low) / width if width else 0.5
            return QPointF(area.left() + across * area.width(), area.bottom() - height / tallest * area.height())

        ink = self.palette().highlight().color()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(ink, 2.5 if shown.spikes else 1.2))
            stride = max(len(shown.x) // 400, 1)
            tops = [point(x, height) for x, height in zip(shown.x[::stride], shown.height[::stride], strict=True)]
            if shown.spikes:
                for top in tops:
                    painter.drawLine(top, QPointF(top.x(), area.bottom()))
            else:
                painter.setBrush(QColor(ink.red(), ink.green(), ink.blue(), 70))
                painter.drawPolygon(QPolygonF([point(low, 0), *tops, point(shown.x[-1], 0)]))
            painter.setPen(QPen(self.palette().text().color(), 1, Qt.PenStyle.DotLine))
            painter.drawLine(*(point(shown.median or shown.mean, height) for height in (0, tallest)))


class Sketch(Editor):
    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path)
        self._spec, self._curve, self.summary = spec, _DensityPlot(), Label()
        self._shown: object = None
        self.add(row(self._curve, self.summary, grow=self.summary))

    def refresh(self) -> None:
        value, currency = self.value, self.document.currency
        if (value, currency) == self._shown:
            return
        self._shown = (value, currency)
        self._curve.preview = shown = None if any(value_faults(value, self._spec)) else preview(value, self._spec)
        self._curve.update()
        if shown is None:
            self.summary.setText("Correct the parameters to see it.")
            return
        # A mean that is zero but for rounding should read as zero.
        mean = 0.0 if abs(shown.mean) < 1e-7 * (shown.p95 - shown.p05) else shown.mean
        text, digits = Quantity.of(self._spec, currency).text, 3 if shown.sampled else 4
        low = text(shown.p05, digits).removesuffix(self._spec.unit.text("")).rstrip()
        about = "about " if shown.sampled else ""
        middle = f"Median {about}{text(shown.median, digits)}" if shown.median else f"Mean {about}{text(mean, digits)}"
        self.summary.setText(f"{middle}\n5–95%: {low} to {text(shown.p95, digits)}")
