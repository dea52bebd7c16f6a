"""This module measures and draws each block of the business case. Lengths are in 96ths of an inch."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate, zip_longest
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

from phmstudio.gui.plots.export import Stamp, paint_chart, wrapping
from phmstudio.present.chart import Chart
from phmstudio.present.printable import chart_text, printable
from phmstudio.present.table import Table, cell_text
from phmstudio.reports.blocks import Block, LeadFigures, Listing, Signatures, SmallCharts, Text
from phmstudio.reports.paging import Piece

# A style is its size, whether it is bold, and the space above it.
_STYLES = {
    "title": (19, True, 0),
    "heading": (16, True, 24),
    "subheading": (13, True, 12),
    "answer": (14, True, 9),
    "finding": (12, True, 5),
    "body": (12, False, 5),
    "point": (12, False, 3),
    "caption": (10, False, 8),
    "note": (10, False, 5),
    "cell": (10, False, 0),
    "head": (10, True, 0),
    "amount": (18, True, 0),
}
GREY, _SHADE, _RULE = "#555555", "#E8ECEF", "#C8CDD1"
RIGHT, CENTRE = Qt.AlignmentFlag.AlignRight.value, Qt.AlignmentFlag.AlignHCenter.value
_PADDING, _SWATCH, _INDENT, _WIDEST_CELL, _MOST_SPARE = 4, 13, 12, 260, 90
_NARROWEST_WORDS = 150
_CHART_HEIGHT, _SMALL_CHART_HEIGHT, _CHART_GROWTH = 270, 190, 110
_LETTERS_IN_A_PARAGRAPH, _LETTERS_IN_A_CELL = 1500, 600  # more go on in another, so that each fits a page
_ROWS_KEPT_WHOLE, _ROWS_KEPT_AT_AN_END = 18, 3


@cache
def font(style: str, shrink: int = 0) -> QFont:
    """Return the font of a style, `shrink` pixels smaller than usual."""
    made = QFont(QApplication.font())
    made.setPixelSize(_STYLES[style][0] - shrink)
    made.setBold(_STYLES[style][1])
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    made.setFeature(QFont.Tag("liga"), 0)  # or a hash that holds "ff" cannot be copied or searched for
    return made


def _portions(text: str, letters: int) -> list[str]:
    return textwrap.wrap(text, letters) if len(text) > letters or text.count("\n") > 20 else [text]


def _gap_before(table: Table, at: int) -> int:
    """Return a column's extra indent, which stops words from running on from the numbers to their left."""
    return _INDENT if at > 0 and table.is_numeric(at - 1) and not table.is_numeric(at) else 0


class _Column(NamedTuple):
    width: float
    align: int
    indent: float

    @property
    def room(self) -> float:
        return self.width - self.indent - _PADDING


class Typesetter:
    """A `Typesetter` turns blocks into pieces that can be drawn. `letters` gathers every character that it writes."""

    def __init__(self, painter: QPainter, left: float, width: float) -> None:
        self._painter, self._left, self._width = painter, left, width
        self.letters: dict[str, None] = {}

    def _metrics(self, face: QFont) -> QFontMetricsF:
        return QFontMetricsF(face, self._painter.device())

    def height(self, text: str, face: QFont, width: float) -> float:
        text, metrics = printable(text) or " ", self._metrics(face)
        return metrics.boundingRect(QRectF(0, 0, width, 1e5), wrapping(text, metrics, width), text).height()

    def write(self, text: str, face: QFont, corner: QPointF, width: float, align: int = 0, ink: str = "black") -> None:
        text = printable(text)
        self.letters |= dict.fromkeys(text)
        self._painter.setFont(face)
        self._painter.setPen(QColor(ink))
        flags = wrapping(text, self._metrics(face), width) | align
        self._painter.drawText(QRectF(corner.x(), corner.y(), width, 1e4), flags, text)

    def _line(self, y: float, left: float, width: float, ink: str = _RULE) -> None:
        self._painter.setPen(QPen(QColor(ink), 0.5))
        self._painter.drawLine(QPointF(left, y), QPointF(left + width, y))

    def pieces(self, blocks: Sequence[Block]) -> list[Piece]:
        """Measure the blocks. Keep a heading with its opening words and first plot or table, a note with its table."""
        pieces: list[Piece] = []
        introduces = False
        for at, block in enumerate(blocks):
            if not isinstance(block, Text):
                introduces = False
            elif block.style.endswith("heading"):
                after = (one for one in blocks[at + 1 :] if not isinstance(one, Text) or one.style == "heading")
                introduces = not isinstance(next(after, block), Text | Signatures)
            elif block.style == "note" and pieces:
                pieces[-1] = replace(pieces[-1], stays=True)
            pieces += (replace(piece, stays=True) if introduces else piece for piece in self._pieces_of(block))
        return pieces

    def _pieces_of(self, block: Block) -> Iterator[Piece]:
        match block:
            case Text():
                yield from (self._text(text, block.style) for text in _portions(block.text, _LETTERS_IN_A_PARAGRAPH))
            case Listing():
                widths = [share * self._width for share in block.shares]
                yield from self._rows(Table([], block.rows), widths, 0)
            case Table():
                yield from self._table(block)
            case LeadFigures():
                yield self._figures(block)
            case Signatures():
                yield Piece(14, partial(self._draw_signatures, block), above=26, ends_page=True)
            case SmallCharts():
                height = _SMALL_CHART_HEIGHT if block.across == 1 else _CHART_HEIGHT - 30
                growth = _CHART_GROWTH * (1.6 if block.across == 1 else 0.5)
                yield Piece(height, partial(self._draw_charts, *block), above=10, growth=growth)
            case Chart():
                bars = len(block.categories) * max((getattr(one, "slots", 1) for one in block.series), default=1)
                height = min(120 + max(17 * len(block.categories), 8 * bars), 620) if bars else _CHART_HEIGHT
                note = self.height(block.note, font("note"), self._width) if block.note else 0
                growth = _CHART_GROWTH / (3 if bars else 1)
                yield Piece(height + note, partial(self._draw_charts, [block], 1), above=12, growth=growth)

    def _text(self, text: str, style: str) -> Piece:
        inset = 7 if style == "answer" else 0
        indent = _INDENT if style == "point" else inset
        width = self._width - indent - inset

        def draw(top: float, height: float) -> None:
            if style == "answer":
                self._painter.fillRect(QRectF(self._left, top, self._width, height), QColor(_SHADE))
            if style == "point":
                self.write("•", font(style), QPointF(self._left, top), _INDENT)
            ink = GREY if style in ("note", "caption") else "black"
            self.write(text, font(style), QPointF(self._left + indent, top + inset), width, ink=ink)

        height = self.height(text, font(style), width) + 2 * inset
        title = text if style.endswith("heading") else ""
        return Piece(height, draw, _STYLES[style][2], leads=bool(title) or style == "caption", title=title)

    def _figures(self, block: LeadFigures) -> Piece:
        """Set the figures in a row. Each has the width that its amount or caption needs, and a share of the rest."""

        def needs(shrink: int) -> list[float]:
            amount, caption = (self._metrics(one).horizontalAdvance for one in (font("amount", shrink), font("cell")))
            return [max(amount(one.amount), caption(one.caption), 80) + 16 for one in block.figures]

        shrink = next((less for less in range(8) if sum(needs(less)) <= self._width), 8)
        widths = self._fitted(needs(shrink))
        faces = (font("cell"), font("amount", shrink), font("note", 1))
        heights = [
            max(self.height(one[line], face, width - 14) for one, width in zip(block.figures, widths, strict=True))
            for line, face in enumerate(faces)
        ]

        def draw(top: float, height: float) -> None:
            for figure, left, width in zip(block.figures, accumulate([self._left, *widths]), widths, strict=False):
                self._painter.fillRect(QRectF(left, top, 2, height), QColor(_RULE))
                for text, face, y in zip(figure, faces, accumulate([top, *heights]), strict=False):
                    self.write(text, face, QPointF(left + 8, y), width - 14, ink="black" if face.bold() else GREY)

        return Piece(sum(heights), draw, above=12)

    def _draw_signatures(self, block: Signatures, top: float, _height: float) -> None:
        width = (self._width + 20) / len(block.captions)
        for at, caption in enumerate(block.captions):
            self._line(top, self._left + at * width, width - 20, GREY)
            self.write(caption, font("note"), QPointF(self._left + at * width, top + 2), width - 20, ink=GREY)

    def _draw_charts(self, charts: Sequence[Chart], across: int, top: float, height: float) -> None:
        width = self._width / across
        for at, chart in enumerate(charts):
            self.letters |= dict.fromkeys(chart_text(chart))
            self._painter.save()
            area = QRectF(self._left + at * width, top, width, height)
            paint_chart(self._painter, area, chart, Stamp(), type_size=10)
            self._painter.restore()

    def _fitted(self, widths: list[float]) -> list[float]:
        spare = self._width - sum(widths)
        return [width + spare / len(widths) if spare > 0 else width * self._width / sum(widths) for width in widths]

    def _natural_widths(self, table: Table, shrink: int) -> list[float]:
        body, head = (self._metrics(font(style, shrink)).horizontalAdvance for style in ("cell", "head"))
        widths = []
        for at, heading in enumerate(table.headings):
            cells = (min(body(cell_text(row[at])), _WIDEST_CELL) for row in table.rows)
            widths.append(max(0, *map(head, heading.split()), *cells) + 2 * _PADDING + 2 + _gap_before(table, at))
        return [widths[0] + (_SWATCH if table.colours else 0), *widths[1:]]

    def _table(self, table: Table) -> Iterator[Piece]:
        """Return a table's rows. If it is too wide, first wrap its columns of words, and then make its type smaller."""
        for shrink in range(4):
            widths = self._natural_widths(table, shrink)
            slack = [
                0.0 if table.is_numeric(at) else max(width - _NARROWEST_WORDS, 0.0) for at, width in enumerate(widths)
            ]
            if (excess := sum(widths) - self._width) <= sum(slack):
                break
        if excess > 0 and any(slack):
            cut = min(excess / sum(slack), 1)
            widths = [width - cut * room for width, room in zip(widths, slack, strict=True)]
        # Numbers that stand far from their names are hard to read across.
        roomy = [width + _MOST_SPARE for width in widths]
        return self._rows(table, roomy if sum(roomy) < self._width else self._fitted(widths), shrink)

    def _rows(self, table: Table, widths: list[float], shrink: int) -> Iterator[Piece]:
        columns = [
            _Column(width, RIGHT if table.is_numeric(at) else 0, _PADDING + _gap_before(table, at))
            for at, width in enumerate(widths)
        ]
        head = self._row(table.headings, columns, font("head", shrink), shaded=True) if table.headings else None
        if head:
            yield replace(head, above=8, leads=True)
        for at, row in enumerate(table.rows):
            left = len(table.rows) - 1 - at
            stays = left > 0 and (len(table.rows) <= _ROWS_KEPT_WHOLE or min(at + 1, left) < _ROWS_KEPT_AT_AN_END)
            face = font("head" if row[0] == "Total" and not left else "cell", shrink)
            for texts in zip_longest(*(_portions(cell_text(cell), _LETTERS_IN_A_CELL) for cell in row), fillvalue=""):
                piece = self._row(texts, columns, face, table.colours[at] if table.colours else "")
                yield replace(piece, stays=stays, head=head, above=0 if head or at else 5)

    def _row(
        self, texts: Sequence[str], columns: list[_Column], face: QFont, colour: str = "", *, shaded: bool = False
    ) -> Piece:
        if colour:
            columns = [columns[0]._replace(indent=columns[0].indent + _SWATCH), *columns[1:]]
        *lefts, right = accumulate([self._left, *(one.width for one in columns)])

        def draw(top: float, height: float) -> None:
            if shaded:
                self._painter.fillRect(QRectF(self._left, top, right - self._left, height), QColor(_SHADE))
            if colour:
                self._painter.fillRect(QRectF(self._left + _PADDING, top + 4, 8, 8), QColor(colour))
            for text, left, column in zip(texts, lefts, columns, strict=True):
                self.write(text, face, QPointF(left + column.indent, top + _PADDING / 2), column.room, column.align)
            self._line(top + height, self._left, right - self._left)

        tallest = max(self.height(text, face, column.room) for text, column in zip(texts, columns, strict=True))
        return Piece(tallest + _PADDING, draw)
