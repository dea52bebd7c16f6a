"""Finds text that this machine has no font for, which Qt would quietly draw as boxes."""

from functools import cache

from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QApplication

from phmstudio.model.faults import refusal
from phmstudio.present.printable import printable

_MOST_NAMED = 8


@cache
def _has_glyph(letter: str) -> bool:
    """By laying it out, so that every font that Qt would fall back on counts."""
    layout = QTextLayout(letter, QApplication.font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())


def _missing(text: str) -> str:
    """Each with its code, as whoever reads the message may have no font for it either."""
    letters = [one for one in dict.fromkeys(printable(text)) if not (one.isspace() or _has_glyph(one))]
    more = f" and {len(letters) - _MOST_NAMED:,} more" * (len(letters) > _MOST_NAMED)
    return ", ".join(f"{one} (U+{ord(one):04X})" for one in letters[:_MOST_NAMED]) + more


def font_warning(text: str) -> str:
    """Empty if all of it can be drawn."""
    if not (missing := _missing(text)):
        return ""
    return (
        f"This machine has no font for {missing}, so a box is printed in the place of each. "
        "Install a font that has them, or change the text."
    )


def require_legible(marking: str) -> None:
    if missing := _missing(marking):
        message = f"cannot be printed whole, as this machine has no font for {missing}; install one, or reword it"
        raise refusal(message, ("marking",))
