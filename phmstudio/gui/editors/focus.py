"""Keeps the keyboard's focus in its place when editors are built again.

Left alone, Qt would pass it to the outline, where the next Delete would remove a whole component.
"""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


class Spot(NamedTuple):
    kind: type
    name: str
    number: int  # among the widgets of that kind and name


def _alike(container: QWidget, kind: type, name: str) -> list[QWidget]:
    widgets = [container, *container.findChildren(QWidget)]
    return [one for one in widgets if type(one) is kind and one.accessibleName() == name]


def focused_spot(container: QWidget) -> Spot | None:
    focused = container.window().focusWidget()
    if focused is None or not container.isAncestorOf(focused):
        return None
    kind, name = type(focused), focused.accessibleName()
    return Spot(kind, name, _alike(container, kind, name).index(focused))


def give_focus(container: QWidget, spot: Spot | None) -> None:
    if spot is not None:
        alike = _alike(container, spot.kind, spot.name)
        (alike[spot.number] if spot.number < len(alike) else container).setFocus(Qt.FocusReason.TabFocusReason)
