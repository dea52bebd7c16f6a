"""This module keeps the keyboard's focus in its place when editors are built again.

Left alone, Qt would pass it to the outline, where the next Delete would remove a whole component.
"""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


class FocusPosition(NamedTuple):
    """A `FocusPosition` identifies a widget well enough to find the one that is built in its place."""

    kind: type
    name: str
    number: int  # among the widgets of that kind and name


def _alike(container: QWidget, kind: type, name: str) -> list[QWidget]:
    widgets = [container, *container.findChildren(QWidget)]
    return [one for one in widgets if type(one) is kind and one.accessibleName() == name]


def find_focus(container: QWidget) -> FocusPosition | None:
    """Return the position of the focus, or None if it is outside the container."""
    focused = container.window().focusWidget()
    if focused is None or not container.isAncestorOf(focused):
        return None
    kind, name = type(focused), focused.accessibleName()
    return FocusPosition(kind, name, _alike(container, kind, name).index(focused))


def restore_focus(container: QWidget, position: FocusPosition | None) -> None:
    """Give the focus to the widget at a position or, if that has gone, to the container."""
    if position is not None:
        alike = _alike(container, position.kind, position.name)
        (alike[position.number] if position.number < len(alike) else container).setFocus(Qt.FocusReason.TabFocusReason)
