"""Lays the business case out on pages, with the marking at the top and the bottom of each."""

import os
import sys
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter, QPen, QRawFont
from PySide6.QtWidgets import QApplication

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.gui.plots.export import Stamp, paint_chart
from phmstudio.present.chart import Chart
from phmstudio.present.table import Cell, Table, cell_text
from phmstudio.reports.case import Case
from phmstudio.reports.pages import Block, Listing, Text, blocks_of

# Lengths are in 96ths of an inch. A style is its size, whether it is bold, and the space above it.
_STYLES = {
    "title": (22, True, 0),
    "heading": (17, True, 20),
    "subheading": (12, True, 12),
    "answer": (13, True, 10),
    "body": (12, False, 5),
    "note": (10, False, 4),
    "cell": (10, False, 0),
    "head": (10, True, 0),
}
_MARGIN, _EDGE, _CHART_HEIGHT, _PADDING, _SWATCH = 62, 26, 420, 4, 13
_MOST_LETTERS = 1500  # in one piece of text, so that it fits a page
_WRAP = Qt.TextFlag.TextWordWrap.value
_ANYWHERE = Qt.TextFlag.TextWrapAnywhere.value
_RIGHT, _CENTRE = Qt.AlignmentFlag.AlignRight.value, Qt.AlignmentFlag.AlignHCenter.value


@cache
def start_without_display() -> object:
    """For the command line. Windows needs no display, and has no fonts on the offscreen platform."""
    if QApplication.instance() is None and sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    return QApplication.instance() or QApplication(sys.argv[:1])


@cache
def _font(style: str, shrink: int = 0) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(_STYLES[style][0] - shrink)
    font.setBold(_STYLES[style][1])
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # or a hash that holds "ff" cannot be copied or searched for
    return font


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, marking: str, footer: str) -> None:
        self._writer, self._painter, self._marking, self._footer = writer, painter, marking[:600], footer
        self._width, self._number = writer.width() - 2 * _MARGIN, 0
        banner = self._height(marking[:600], _font("subheading"), self._width) if marking else 0
        self._top, self._bottom = _EDGE + banner + 20, writer.height() - _EDGE - banner - 30
        self._y = 0.0
        self._turn()

    def _flags(self, text: str, font: QFont, width: float) -> int:
        longest = max(text.split() or [""], key=len)
        return _ANYWHERE if QFontMetricsF(font, self._writer).horizontalAdvance(longest) > width else _WRAP

    def _height(self, text: str, font: QFont, width: float) -> float:
        area = QRectF(0, 0, width, 1e5)
        return (
            QFontMetricsF(font, self._writer).boundingRect(area, self._flags(text, font, width), text or " ").height()
        )

    def _write(
        self, text: str, font: QFont, x: float, y: float, width: float, align: int = 0, ink: str = "black"
    ) -> None:
        self._painter.setFont(font)
        self._painter.setPen(QColor(ink))
        self._painter.drawText(QRectF(x, y, width, 1e4), self._flags(text, font, width) | align, text)

    def _turn(self) -> None:
        if self._number:
            self._writer.newPage()
        self._number, self._y = self._number + 1, self._top
        for y in (_EDGE, self._bottom + 30) if self._marking else ():
            self._write(self._marking, _font("subheading"), _MARGIN, y, self._width, _CENTRE)
        self._write(self._footer, _font("note", 2), _MARGIN, self._bottom + 14, self._width, ink="#555555")
        self._write(
            f"Page {self._number}", _font("note", 2), _MARGIN, self._bottom + 14, self._width, _RIGHT, "#555555"
        )

    def _make_room(self, height: float) -> bool:
        if turned := self._y + height > self._bottom and self._y > self._top:
            self._turn()
        return turned

    def add(self, block: Block, following: Block | None) -> None:
        if isinstance(block, Text):
            kept_with = (_CHART_HEIGHT + 12 if isinstance(following, Chart) else 160) * block.style.endswith("heading")
            for start in range(0, len(block.text), _MOST_LETTERS):
                self._text(block.text[start : start + _MOST_LETTERS], block.style, kept_with)
        elif isinstance(block, Listing):
            self._y += 4
            self._rows(block.rows, [share * self._width for share in block.shares], _font("cell"))
        elif isinstance(block, Table):
            self._table(block)
        elif block.series:
            self._make_room(_CHART_HEIGHT + 12)
            self._painter.save()
            paint_chart(self._painter, QRectF(_MARGIN, self._y + 12, self._width, _CHART_HEIGHT), block, Stamp())
            self._painter.restore()
            self._y += _CHART_HEIGHT + 12

    def _text(self, text: str, style: str, kept_with: float) -> None:
        height = self._height(text, _font(style), self._width)
        self._y += _STYLES[style][2] * (self._y > self._top)
        self._make_room(height + kept_with)
        self._write(text, _font(style), _MARGIN, self._y, self._width, ink="#555555" if style == "note" else "black")
        self._y += height

    def _natural_widths(self, table: Table, shrink: int) -> list[float]:
        body, head = (QFontMetricsF(_font(style, shrink), self._writer).horizontalAdvance for style in ("cell", "head"))
        widths = [
            max(*map(head, heading.split() or [""]), *(min(body(cell_text(row[at])), 230) for row in table.rows))
            + 2 * _PADDING
            + 2
            for at, heading in enumerate(table.headings)
        ]
        return [widths[0] + _SWATCH * bool(table.colours), *widths[1:]]

    def _table(self, table: Table) -> None:
        shrink = next((less for less in range(3) if sum(self._natural_widths(table, less)) <= self._width), 3)
        widths = self._natural_widths(table, shrink)
        spare = self._width - sum(widths)
        widths = [width + spare / len(widths) if spare > 0 else width * self._width / sum(widths) for width in widths]
        self._y += 10
        self._make_room(min(len(table.rows), 5) * 18 + 40)
        self._rows(table.rows, widths, _font("cell", shrink), table, shrink)

    def _rows(
        self,
        rows: Sequence[Sequence[Cell]],
        widths: list[float],
        font: QFont,
        table: Table | None = None,
        shrink: int = 0,
    ) -> None:
        aligns = [_RIGHT if table and table.is_numeric(at) else 0 for at in range(len(widths))]
        for position, row in enumerate(rows):
            texts, colour = (
                [cell_text(cell)[:_MOST_LETTERS] for cell in row],
                table.colours[position] if table and table.colours else "",
            )
            if (self._make_room(self._row_height(texts, widths, font, colour)) or not position) and table:
                self._row(table.headings, widths, aligns, _font("head", shrink), shaded=True)
            self._row(texts, widths, aligns, font, colour)

    def _row_height(self, texts: Sequence[str], widths: list[float], font: QFont, colour: str) -> float:
        rooms = (width - 2 * _PADDING - _SWATCH * bool(colour and not at) for at, width in enumerate(widths))
        return max(self._height(text, font, room) for text, room in zip(texts, rooms, strict=True)) + _PADDING

    def _row(
        self,
        texts: Sequence[str],
        widths: list[float],
        aligns: list[int],
        font: QFont,
        colour: str = "",
        shaded: bool = False,
    ) -> None:
        height, x = self._row_height(texts, widths, font, colour), float(_MARGIN)
        if shaded:
            self._painter.fillRect(QRectF(x, self._y, self._width, height), QColor("#E8ECEF"))
        if colour:
            self._painter.fillRect(QRectF(x + _PADDING, self._y + 4, 8, 8), QColor(colour))
        for at, (text, width, align) in enumerate(zip(texts, widths, aligns, strict=True)):
            indent = _PADDING + _SWATCH * bool(colour and not at)
            self._write(text, font, x + indent, self._y + _PADDING / 2, width - indent - _PADDING, align)
            x += width
        self._y += height
        self._painter.setPen(QPen(QColor("#C8CDD1"), 0.4))
        self._painter.drawLine(QPointF(_MARGIN, self._y), QPointF(x, self._y))


def business_case(case: Case, progress: Progress = no_progress) -> bytes:
    """It must be called on the window's thread. Raises OSError if the machine has no fonts."""
    if QRawFont.fromFont(_font("body")).fontTable("head").isEmpty():  # Qt would quietly draw boxes
        raise OSError("this machine has no fonts to write a PDF with; install some, such as DejaVu")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer, result = QPdfWriter(buffer), case.result
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(case.project.name)
    writer.setCreator(f"PHM Studio {result.version}")
    blocks = list(blocks_of(case))
    with QPainter(writer) as painter:
        footer = f"PHM Studio {result.version}; seed {result.seed}; inputs {result.input_sha256[:16]}"
        pages = _Pages(writer, painter, case.project.marking, footer)
        for position, (block, following) in enumerate(zip(blocks, [*blocks[1:], None], strict=True)):
            progress(position / len(blocks))
            pages.add(block, following)
    return bytes(buffer.data().data())
