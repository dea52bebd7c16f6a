"""This module draws a chart that stands alone: on white, with its title, legend, marking and provenance."""

from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from phmstudio.gui.plots.fonts import font_warning, require_legible
from phmstudio.gui.plots.legend import lay_out, paint_legend
from phmstudio.gui.plots.plot import Plot
from phmstudio.model.faults import input_error
from phmstudio.present.chart import Chart
from phmstudio.present.printable import chart_text, printable, printable_chart

SIZE = QSize(900, 560)
_PAPER, _INK = QColor("white"), QColor("black")
_TALLEST_MARKING = 100
_WARNING = "Out of date: these results are for earlier inputs."
OUT_OF_DATE = "out_of_date"  # a widget's property


@dataclass(frozen=True)
class Stamp:
    """A `Stamp` is what every export says about where it came from."""

    marking: str = ""
    provenance: str = ""
    warning: str = ""

    def as_seen_in(self, widget: QWidget | None) -> "Stamp":
        """Return this stamp, with a warning if the widget is inside one that shows results for earlier inputs."""
        while widget is not None and not widget.property(OUT_OF_DATE):
            widget = widget.parentWidget()
        return self if widget is None else Stamp(self.marking, f"{_WARNING} {self.provenance}", _WARNING)

    def around(self, records: list[list[str | float]]) -> list[list[str | float]]:
        """Return spreadsheet rows with the marking above and below, and any warning below."""
        marking: list[list[str | float]] = [[self.marking]] if self.marking else []
        warning: list[list[str | float]] = [[self.warning]] if self.warning else []
        return [*marking, *records, *warning, *marking]


def wrapping(text: str, metrics: QFontMetricsF, width: float) -> int:
    """Return Qt's flag to wrap between words, or anywhere if a word is too wide, as SECRET//REL//NOFORN may be."""
    widest = max(map(metrics.horizontalAdvance, text.split()), default=0)
    return (Qt.TextFlag.TextWrapAnywhere if widest > width else Qt.TextFlag.TextWordWrap).value


def picture_warning(chart: Chart, stamp: Stamp) -> str:
    """Return a warning if this machine has no font for some of the picture's text, or else nothing."""
    return font_warning(chart_text(chart) + stamp.provenance)


def paint_chart(painter: QPainter, area: QRectF, chart: Chart, stamp: Stamp, type_size: int = 12) -> None:
    """Paint a whole chart in an area. Its scene is rendered directly, as pyqtgraph's exporters fail on recent Qt."""
    free, chart = QRectF(area), printable_chart(chart)

    def write(text: str, *, top: bool, scale: float = 1, bold: bool = False, centred: bool = False) -> None:
        if not text:
            return
        font = QFont(QApplication.font())
        font.setPixelSize(round(type_size * scale))
        font.setBold(bold)
        painter.setFont(font)
        text = printable(text)
        flags = wrapping(text, QFontMetricsF(font, painter.device()), free.width())
        if centred:
            flags |= Qt.AlignmentFlag.AlignHCenter.value
        height = painter.boundingRect(free, flags, text).height() + 4
        if centred and height > _TALLEST_MARKING:
            raise input_error("is too long to print whole on a picture; shorten it", ("marking",))
        y = free.top() if top else free.bottom() - height + 4
        painter.drawText(QRectF(free.left(), y, free.width(), height), flags, text)
        free.adjust(0, height if top else 0, 0, 0 if top else -height)

    painter.setPen(_INK)
    for top in (True, False):
        write(stamp.marking, top=top, bold=True, centred=True)
    write(chart.title, top=True, scale=1.2, bold=True)
    write(stamp.provenance, top=False, scale=0.8)
    write(chart.note, top=False)
    font = QFont(QApplication.font())
    font.setPixelSize(type_size)
    painter.setFont(font)
    if placed := lay_out(chart, QFontMetricsF(font), free.width()):
        free.adjust(0, 0, 0, -placed[-1][0].bottom() - 4)
        paint_legend(painter, free.bottomLeft() + QPointF(0, 2), placed, _INK)

    plot = Plot(painter.device().devicePixelRatio())
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.set_type(font)
    plot.resize(free.size().toSize())
    plot.show()
    plot.draw(chart, _PAPER, _INK)
    plot.plotItem.layout.activate()
    plot.scene().render(painter, free, QRectF(plot.rect()))
    plot.close()
    plot.deleteLater()


def _paint_page(painter: QPainter, chart: Chart, stamp: Stamp) -> None:
    page = QRectF(0, 0, SIZE.width(), SIZE.height())
    painter.fillRect(page, _PAPER)
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    paint_chart(painter, page.adjusted(14, 10, -14, -10), chart, stamp)


def chart_image(chart: Chart, stamp: Stamp) -> QImage:
    """Return the chart at twice the screen's resolution. Raise ProjectError if the marking cannot be printed whole."""
    require_legible(stamp.marking)
    image = QImage(SIZE * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    with QPainter(image) as painter:
        _paint_page(painter, chart, stamp)
    return image


def chart_png(chart: Chart, stamp: Stamp) -> bytes:
    buffer = QBuffer()
    chart_image(chart, stamp).save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs say bytes, which fails
    return bytes(buffer.data().data())


def chart_svg(chart: Chart, stamp: Stamp) -> bytes:
    """Return the chart as SVG. Its text stays text, to be drawn in the fonts of whichever machine shows it."""
    buffer, svg = QBuffer(), QSvgGenerator()
    svg.setOutputDevice(buffer)
    svg.setSize(SIZE)
    svg.setViewBox(QRect(0, 0, SIZE.width(), SIZE.height()))
    svg.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
    with QPainter(svg) as painter:
        _paint_page(painter, chart, stamp)
    return bytes(buffer.data().data())
