"""This module draws a chart's series on pyqtgraph axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetrics
from PySide6.QtWidgets import QFrame, QGraphicsPathItem

from phmstudio.gui.plots.captions import CaptionsItem
from phmstudio.gui.plots.spans import SpansItem
from phmstudio.model.data.number_text import CURRENCY_SIGNS
from phmstudio.model.fields import Unit
from phmstudio.present.chart import Band, Bars, Chart, HeatMap, Line, Paths, ReferenceLine, Series, Spans, UprightBars
from phmstudio.present.colours import ramp_colour
from phmstudio.present.formats import NonlinearAxis, Quantity, fixed, rounded, short_amount, with_currency

_WIDEST_LABEL, _SMALLEST_TYPE = 290, 8  # pixels
_ROOM_FOR_TEXTS, _ROOM_FOR_CAPTIONS = 0.35, 0.15  # beyond the longest bar, and beside a point, as shares of the axis


def tinted(colour: str | QColor, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


def _has_sign(quantity: Quantity) -> bool:
    return quantity.currency.strip().upper() in CURRENCY_SIGNS


def _ticks_have_unit(quantity: Quantity) -> bool:
    is_signed = quantity.unit is Unit.SHARE or (quantity.unit is Unit.MONEY and _has_sign(quantity))
    return is_signed and not isinstance(quantity, NonlinearAxis)


class _Axis(pg.AxisItem):
    """An `_Axis` has round ticks, far enough apart for their labels, written in the quantity's unit."""

    names: Sequence[str] = ()  # of the rows, in place of numbers
    look: object = None  # what its title and pens were last set from, as setting them is slow

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        self.quantity = Quantity("")
        self.enableAutoSIPrefix(False)

    def resizeEvent(self, event: Any = None) -> None:
        super().resizeEvent(event)
        if self.names:
            self.fit_names()

    def fit_names(self) -> None:
        """Give crowded names smaller type, and leave some out only if that is not enough."""
        font = QFont(self.font())
        room = self.height() / len(self.names) if self.names else math.inf
        while QFontMetrics(font).ascent() + 1 > room and (size := QFontInfo(font).pixelSize()) > _SMALLEST_TYPE:
            font.setPixelSize(size - 1)
            if QFontInfo(font).pixelSize() >= size:
                break
        self.style["tickFont"] = font
        step = max(math.ceil(_SMALLEST_TYPE / max(room, 0.1)), 1)
        self.setTicks([list(enumerate(self.names))[::step]] if self.names else None)

    def boundingRect(self) -> Any:
        """Return an area wider than the axis, or the labels at its two ends would be dropped."""
        return super().boundingRect().adjusted(-30, -10, 30, 10)

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        if high <= low or pixels <= 0:
            return []
        longest = max(map(len, self.tickStrings([low, high], 1, (high - low) / 10)))
        least = (
            (high - low)
            / pixels
            * (
                max(26, pixels / (5 if pixels < 250 else 7))
                if self.orientation == "left"
                else max(8 * longest + 12, 48, pixels / 10)
            )
        )
        least = max(least, 1) if self.quantity.unit is Unit.CREWS else least
        power = 10.0 ** math.floor(math.log10(least))
        return [(next(step * power for step in (1, 2, 5, 10) if step * power >= least), 0)]

    def tickValues(self, low: float, high: float, pixels: float) -> Any:
        if not isinstance(self.quantity, NonlinearAxis):
            return super().tickValues(low, high, pixels)
        least, kept = abs(high - low) / max(pixels, 1) * (22 if self.orientation == "left" else 60), list[float]()
        for position in self.quantity.position(np.array(self.quantity.ticks)):
            if low <= position <= high and all(abs(position - other) >= least for other in kept):
                kept.append(float(position))
        return [(least, sorted(kept))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if isinstance(self.quantity, NonlinearAxis):
            return [rounded(self.quantity.exported(value), 4) for value in values]
        unit, currency = self.quantity.unit, self.quantity.currency
        if unit.is_money:
            amounts = [short_amount(value, max(map(abs, values)), spacing) for value in values]
            return [with_currency(one, currency) for one in amounts] if _has_sign(self.quantity) else amounts
        factor = self.quantity.factor
        decimals = max(-math.floor(math.log10(spacing * factor) + 1e-9), 0)
        return [fixed(value * factor, decimals) + ("%" if unit.is_share else "") for value in values]

    def generateDrawSpecs(self, painter: Any) -> Any:
        """Leave out the line along the axis, and make the grid faint."""
        if (specs := super().generateDrawSpecs(painter)) is None:
            return None
        (_, start, end), ticks, texts = specs
        return (pg.mkPen(None), start, end), [(self.pen(), *ends) for _, *ends in ticks if self.grid], texts


class Plot(pg.PlotWidget):
    """A `Plot` draws a chart's axes and series. `weight` thickens its lines, whose widths are in device pixels.

    A small plot is for a glance: its axes have no titles, and it cannot be zoomed.
    """

    rule_dragged = Signal(float)
    rule_dropped = Signal()

    def __init__(self, weight: float = 1, *, is_small: bool = False) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.layout.setContentsMargins(4, 8, 14 if is_small else 24, 2)
        self.plotItem.hideButtons()
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setZValue(self.plotItem.vb.zValue() - 1)  # so that the grid is behind
        self._ink, self._weight = QColor(), weight
        self.plotItem.disableAutoRange()
        self._rows, self._is_small, self._captions = 0, is_small, CaptionsItem(self.plotItem)

    def set_type(self, font: QFont) -> None:
        self.setFont(font)
        self.scene().setFont(font)
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).label.setFont(font)
            self.plotItem.getAxis(side).setTickFont(font)

    def draw(self, chart: Chart, paper: QColor, ink: QColor) -> None:
        self._ink, self._rows = ink, len(chart.categories)
        self.plotItem.clear()
        self.setBackground(paper)
        for side, quantity in (("bottom", chart.x), ("left", chart.y)):
            axis = self.plotItem.getAxis(side)
            is_titled = not self._is_small and (chart.has_scale if side == "bottom" else not chart.categories)
            title = escape(quantity.label if _ticks_have_unit(quantity) else quantity.heading) if is_titled else ""
            axis.quantity = quantity
            if axis.look != (look := (title, ink.name(), bool(chart.categories))):
                axis.look = look
                axis.setPen(tinted(ink, 0.13))
                axis.setTextPen(ink if side == "left" and chart.categories else tinted(ink, 0.72))
                axis.setLabel(title, color=ink.name())
                axis.showLabel(is_titled)
        self.plotItem.getAxis("bottom").setTicks(None if chart.has_scale else [[]])
        categories = [
            QFontMetrics(self.font()).elidedText(name, Qt.TextElideMode.ElideMiddle, _WIDEST_LABEL)
            for name in chart.categories
        ]
        left = self.plotItem.getAxis("left")
        left.names = categories
        left.fit_names()
        left.setGrid(False if categories else 255)
        self.plotItem.getAxis("bottom").setGrid(255 if categories else False)
        self.plotItem.invertY(bool(categories))
        can_zoom = chart.has_scale and not self._is_small
        self.plotItem.setMouseEnabled(x=can_zoom, y=can_zoom and not (categories or chart.first_view))
        for series in _side_by_side(chart.series):
            for item in self._items(series):
                self.plotItem.addItem(item, ignoreBounds=True, skipAverage=True)
        self._captions.describe(chart, ink)
        self.fit(chart)
        if chart.first_view:
            self.plotItem.setXRange(*chart.first_view, padding=0.01)
        # Left until the plot is painted, these would each ask for it to be painted again.
        self.plotItem.layout.activate()
        self.scene().prepareForPaint()
        for _ in range(2):  # the scene posts itself one call to find what changed, and then one to tell the view
            QCoreApplication.sendPostedEvents(self.scene(), QEvent.Type.MetaCall)

    def fit(self, chart: Chart) -> None:
        """Show all of the chart. The axes' widths are set here, as pyqtgraph only learns them by painting."""
        (left, right), (bottom, top) = chart.extent()
        if any(isinstance(one, Bars) and one.texts for one in chart.series):
            right += (right - left) * _ROOM_FOR_TEXTS * (1.4 if self._is_small else 1)
        height, width = top - bottom, (right - left) * (2.5 if self._is_small else 1)
        for caption in chart.captions:
            left = min(left, caption.x - width * _ROOM_FOR_CAPTIONS * caption.anchor[0])
            top = max(top, caption.y + height * _ROOM_FOR_CAPTIONS * caption.anchor[1])
            bottom = min(bottom, caption.y - height * _ROOM_FOR_CAPTIONS * (1 - caption.anchor[1]))
        self.plotItem.setXRange(left, right, padding=0.01)
        self.plotItem.setYRange(bottom, top, padding=0.03)
        axis, metrics = self.plotItem.getAxis("left"), QFontMetrics(self.font())
        if chart.categories:
            axis.setWidth(min(max(map(metrics.horizontalAdvance, chart.categories)), _WIDEST_LABEL) + 14)
        else:
            labels = axis.tickStrings([bottom, top], 1, (top - bottom) / 7)
            axis.setWidth(
                max(map(metrics.horizontalAdvance, labels)) + (10 if self._is_small else metrics.height() + 18)
            )
        lines = 0 if not chart.has_scale else 1 if self._is_small else 2
        self.plotItem.getAxis("bottom").setHeight((metrics.height() + 5) * lines + 1)

    def _items(self, series: Series) -> list[Any]:
        colour = series.colour or self._ink
        match series:
            case Line():
                return self._line(series, colour)
            case Band():
                known = np.isfinite(series.low + series.high)
                x, low, high = series.x[known], series.low[known], series.high[known]
                band = QGraphicsPathItem(pg.arrayToQPath(np.append(x, x[::-1]), np.append(low, high[::-1])))
                band.setPen(pg.mkPen(None))
                band.setBrush(tinted(colour, 0.16))
                return [_behind(band, 2)]
            case Paths():
                # One item for all paths: a thousand separate curves take seconds.
                points, count = series.y.shape
                joins = np.tile(np.arange(points) < points - 1, count)
                x, y, pen = np.tile(series.x, count), series.y.T.ravel(), pg.mkPen(tinted(colour, 0.2))
                return [_behind(pg.PlotCurveItem(x, y, connect=joins, pen=pen, antialias=True), 1)]
            case UprightBars():
                return _histogram(series, colour)
            case Spans():
                return [SpansItem(series, self._rows)]
            case HeatMap():
                known = np.isfinite(z := series.z.ravel())
                levels = np.round(63 * (z[known] - z[known].min()) / (np.ptp(z[known]) or 1)).astype(int)
                shades = [pg.mkBrush(ramp_colour(level / 63)) for level in range(64)]
                sides = dict(zip(("x0", "x1", "y0", "y1"), (side[known] for side in series.cells()), strict=True))
                brushes = [shades[level] for level in levels]
                pens = [pg.mkPen(shade.color()) for shade in shades]  # or seams show between the cells
                return [_behind(pg.BarGraphItem(**sides, brushes=brushes, pens=[pens[level] for level in levels]), 1)]
            case Bars():
                return self._bars(series, colour)
        return [self._rule(series, colour)]

    def _bars(self, bars: Bars, colour: str | QColor) -> list[Any]:
        ends = {"x0": np.minimum(bars.start, bars.ends), "x1": np.maximum(bars.start, bars.ends)}
        height = bars.thickness * (0.75 if bars.texts else 0.92)
        fill: dict[str, Any] = {"brushes": list(bars.colours)} if bars.colours else {"brush": colour}
        items = [pg.BarGraphItem(**ends, y=bars.middles, height=height, pen=pg.mkPen(None), **fill)]
        if bars.standard_error is not None:
            width = 2 * np.nan_to_num(bars.standard_error)
            items.append(pg.ErrorBarItem(x=bars.ends, y=bars.middles, width=width, beam=0, pen=pg.mkPen(self._ink)))
        return items

    def _line(self, line: Line, colour: str | QColor) -> list[Any]:
        items = []
        if line.joined:
            style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
            # A wide antialiased pen takes seconds on thousands of points.
            pen = pg.mkPen(colour, width=2 * self._weight if len(line.x) <= 1000 else 1, style=style)
            items.append(pg.PlotCurveItem(line.x, line.y, pen=pen, connect="finite", antialias=True))
        if line.dotted or not line.joined:
            size = 4 if len(line.x) > 200 else 6 if line.joined or len(line.x) > 20 else 10
            items.append(pg.ScatterPlotItem(line.x, line.y, brush=colour, pen=None, size=size, useCache=False))
        return items

    def _rule(self, rule: ReferenceLine, colour: str | QColor) -> Any:
        style = Qt.PenStyle.SolidLine if rule.movable else Qt.PenStyle.DashLine
        pen = pg.mkPen(colour, width=self._weight * (2 if rule.movable else 1), style=style)
        line = pg.InfiniteLine(
            rule.at, 90 if rule.upright else 0, pen, rule.movable, hoverPen=pg.mkPen(colour, width=4)
        )
        if rule.movable:
            line.setZValue(10)
            line.addMarker("<|>", position=0.93, size=9)
            line.setCursor(Qt.CursorShape.SizeHorCursor)
            line.sigDragged.connect(lambda: self.rule_dragged.emit(line.value()))
            line.sigPositionChangeFinished.connect(lambda: self.rule_dropped.emit())
        return line


def _histogram(bars: UprightBars, colour: str | QColor) -> list[Any]:
    """Return an item for the bars of each colour. The pen keeps a very thin bar in sight."""
    items, gap = [], (bars.right - bars.left) * 0.09
    for shade in dict.fromkeys(bars.colours or [""]):
        if (some := (bars.height > 0) & (np.array(bars.colours or [""]) == shade)).any():
            sides = {"x0": (bars.left + gap)[some], "x1": (bars.right - gap)[some], "height": bars.height[some]}
            items.append(pg.BarGraphItem(**sides, brush=shade or colour, pen=pg.mkPen(shade or colour)))
    return items


def _side_by_side(all_series: Sequence[Series]) -> Iterator[Series]:
    """Yield the series, with several histograms narrowed to share each bin, so that none hides another."""
    count, slot = sum(isinstance(series, UprightBars) for series in all_series), 0
    for series in all_series:
        if isinstance(series, UprightBars):
            width = (series.right - series.left) / count
            yield replace(series, left=series.left + slot * width, right=series.left + (slot + 1) * width)
            slot += 1
        else:
            yield series


def _behind(item: Any, depth: int) -> Any:
    item.setZValue(-depth)
    return item
