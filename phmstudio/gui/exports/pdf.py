"""This module lays the business case out on pages, with the marking at the top and the bottom of each."""

import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter, QRawFont
from PySide6.QtWidgets import QApplication

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.gui.exports.typesetting import CENTRE, GREY, RIGHT, Typesetter, font
from phmstudio.gui.plots.fonts import font_warning, require_legible
from phmstudio.model.faults import input_error
from phmstudio.present.printable import one_line
from phmstudio.reports.brief import title_of
from phmstudio.reports.case import Case
from phmstudio.reports.pages import blocks_of
from phmstudio.reports.paging import draw_page, paged, running_heads

_MARGIN, _EDGE, _TALLEST_MARKING = 62, 26, 90  # in 96ths of an inch


class PrintedPdf(NamedTuple):
    content: bytes
    warning: str  # empty if there is none


@cache
def start_without_display() -> object:
    """Start Qt for the command line. Windows needs no display, and has no fonts on the offscreen platform."""
    if QApplication.instance() is None and sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    return QApplication.instance() or QApplication(sys.argv[:1])


@contextmanager
def _writing(buffer: QBuffer, title: str = "", creator: str = "") -> Iterator[tuple[QPdfWriter, Typesetter]]:
    if QRawFont.fromFont(font("body")).fontTable("head").isEmpty():  # Qt would quietly draw boxes
        raise OSError("this machine has no fonts to write a PDF with; install some, such as DejaVu")
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(title)
    writer.setCreator(creator)
    with QPainter(writer) as painter:
        yield writer, Typesetter(painter, _MARGIN, writer.width() - 2 * _MARGIN)


def marking_height(marking: str) -> float:
    """Return the printed marking's height. Raise ProjectError if it would be cut, or OSError if there are no fonts."""
    with _writing(QBuffer()) as (writer, typesetter):
        height = typesetter.height(marking, font("subheading"), writer.width() - 2 * _MARGIN) if marking else 0
    require_legible(marking)
    if height > _TALLEST_MARKING:
        raise input_error("is too long to print whole at the top and the bottom of a page; shorten it", ("marking",))
    return height


def business_case(case: Case, progress: Progress = no_progress) -> PrintedPdf:
    """Return the PDF, or raise as `marking_height` does. Call this only on the window's thread."""
    buffer, marking, facts = QBuffer(), case.project.marking, dict(case.provenance())
    banner = marking_height(marking)
    with _writing(buffer, one_line(title_of(case)), facts["Program"]) as (writer, typesetter):
        width, top, bottom = writer.width() - 2 * _MARGIN, _EDGE + banner + 20, writer.height() - _EDGE - banner - 28
        pages = paged(typesetter.pieces(list(blocks_of(case))), bottom - top)
        for number, (page, continued) in enumerate(zip(pages, running_heads(pages), strict=True), 1):
            progress((number - 1) / len(pages))
            if number > 1:
                writer.newPage()
            for y in (_EDGE, bottom + 28) if marking else ():
                typesetter.write(marking, font("subheading"), QPointF(_MARGIN, y), width, CENTRE)
            if continued:
                head = f"{textwrap.shorten(continued, 80, placeholder='…')}, continued"
                typesetter.write(head, font("note", 1), QPointF(_MARGIN, top - 15), width, ink=GREY)
            footer = f"{facts['Date']}; {facts['Program']}"
            if number > 1 or len(pages) == 1:  # the brief is spared the hash, unless nothing else would hold it
                footer += f"; seed {case.result.seed}; inputs {case.result.input_sha256[:16]}"
            for text, align in ((footer, 0), (f"Page {number} of {len(pages)}", RIGHT)):
                typesetter.write(text, font("note", 2), QPointF(_MARGIN, bottom + 12), width, align, GREY)
            draw_page(page, top, bottom - top)
    return PrintedPdf(bytes(buffer.data().data()), font_warning("".join(typesetter.letters)))
