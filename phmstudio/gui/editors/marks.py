"""This module says what is to be remarked about one input, and passes help to the footer."""

from typing import NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication, QWidget

from phmstudio.gui.common.widgets import capitalised
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.sources import CHANGED_SOURCE_NOTE, is_current
from phmstudio.model.faults import Fault, Place

MADE_UP = "Made up: enter your own, or keep it."
HELP_CHANGED = QEvent.Type(QEvent.registerEventType())


class Mark(NamedTuple):
    """A `Mark` is a remark on an input, in one of the theme's tones."""

    tone: str = ""
    words: str = ""


def warning(tone: str, message: str) -> Mark:
    """Return a fault or a caution as a sentence."""
    return Mark(tone, f"⚠ {capitalised(message)}{'' if message.endswith(('.', '?')) else '.'}")


def fault_at(document: Document, path: Place, *, below: bool = False) -> Mark:
    """Return the faults at a place or, with none, its cautions. With `below`, those of a list's lines count too."""

    def here(faults: list[Fault]) -> list[str]:
        return [
            fault.message if fault.place == path else f"line {int(fault.place[-1]) + 1}: {fault.message}"
            for fault in faults
            if fault.place == path or (below and fault.place[: len(path)] == path)
        ]

    for tone, faults in (("fault", document.faults), ("caution", document.cautions)):
        if messages := here(faults):
            return Mark(tone, " ".join(warning(tone, message).words for message in messages[:3]))
    return Mark()


def origin_at(document: Document, path: Place) -> Mark:
    """Return how a typed time became operating hours or, failing that, the input's source."""
    if conversion := document.conversion_at(path):
        return Mark("caution", conversion)
    if (source := document.sources.get(path)) is None:
        return Mark()
    if not is_current(document.project, source):
        return Mark("caution", f"{CHANGED_SOURCE_NOTE} {source.text}")
    return Mark("quiet", f"Source: {source.text}")


def describe(widget: QWidget, *sentences: str) -> None:
    """Set the help of a widget, which the footer shows while the cursor is in it."""
    if (text := " ".join(filter(None, sentences))) != widget.accessibleDescription():
        widget.setAccessibleDescription(text)
        if focused := QApplication.focusWidget():
            QCoreApplication.sendEvent(focused, QEvent(HELP_CHANGED))
