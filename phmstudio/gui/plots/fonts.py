"""This module finds text that this machine has no font for, which Qt would quietly draw as boxes."""

from functools import cache

from PySide6.QtGui import QTextLayout
from PySide6.QtWidgets import QApplication

from phmstudio.model.faults import input_error
from phmstudio.present.printable import printable

_MOST_NAMED = 8


@cache
def _has_glyph(letter: str) -> bool:
    """Return whether a letter can be drawn. It is laid out, so that every font that Qt falls back on counts."""
    layout = QTextLayout(letter, QApplication.font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())


def _missing(text: str) -> str:
    """List the letters that have no font, each with its code, as the reader may have no font for it either."""
    letters = [one for one in dict.fromkeys(printable(text)) if not (one.isspace() or _has_glyph(one))]
    more = f" and {len(letters) - _MOST_NAMED:,} more" if len(letters) > _MOST_NAMED else ""
    return ", ".join(f"{one} (U+{ord(one):04X})" for one in letters[:_MOST_NAMED]) + more


def font_warning(text: str) -> str:
    """Return a warning about letters that cannot be drawn, which is empty if all can."""
    if not (missing := _missing(text)):
        return ""
    return (
        f"This machine has no font for {missing}, so a box is printed in the place of each. "
        "Install a font that has them, or change the text."
    )


def require_legible(marking: str) -> None:
    """Raise ProjectError if any letter of the marking cannot be drawn."""
    if missing := _missing(marking):
        message = f"cannot be printed whole, as this machine has no font for {missing}; install one, or reword it"
        raise input_error(message, ("marking",))
