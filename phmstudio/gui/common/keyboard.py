"""This module makes Tab follow the layout. Qt's own order is that of creation, which rebuilding a form jumbles."""

from collections.abc import Iterator
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QLayout, QSplitter, QWidget


def _laid_out(layout: QLayout, widgets: list[QWidget]) -> Iterator[QWidget]:
    """Yield those of the widgets that a layout places, in its order."""
    # `itemAt` is avoided: Qt frees an item without telling PySide, whose wrapper then stands for the wrong memory.
    members: list[QWidget | QLayout] = [*widgets, *(one for one in layout.children() if isinstance(one, QLayout))]
    placed = {layout.indexOf(one): one for one in members}
    positions = sorted(at for at in placed if at >= 0)
    if isinstance(layout, QGridLayout):
        positions.sort(key=lambda at: cast(tuple[int, ...], layout.getItemPosition(at)))
    for member in (placed[at] for at in positions):
        yield from _laid_out(member, widgets) if isinstance(member, QLayout) else (member,)


def _in_order(widget: QWidget) -> Iterator[QWidget]:
    """Yield a widget and all that shows inside it, in reading order."""
    yield widget
    if isinstance(widget, QAbstractItemView):
        return  # it moves among its own cells and editors
    children = [one for one in widget.children() if isinstance(one, QWidget)]
    if isinstance(widget, QSplitter):
        children.sort(key=widget.indexOf)
    layout = widget.layout()
    for child in dict.fromkeys([*(_laid_out(layout, children) if layout else ()), *children]):
        if not child.isHidden() and not child.isWindow():
            yield from _in_order(child)


def _is_stop(widget: QWidget) -> bool:
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.isEnabled() and not widget.focusProxy()


def tab_stops(container: QWidget) -> list[QWidget]:
    """Return the controls in a container that Tab stops at, in order."""
    return [one for one in _in_order(container) if _is_stop(one)]


def pass_focus(window: QWidget, forward: bool) -> bool:
    """Give the focus to the next control in a window, or to the one before. Return whether there is one."""
    widgets = list(_in_order(window))
    at: QWidget | None = window.focusWidget()
    while at is not None and at not in widgets:
        at = at.parentWidget()
    start = widgets.index(at) if at else 0
    others = widgets[start + 1 :] + widgets[:start]
    if found := next(filter(_is_stop, others if forward else reversed(others)), None):
        found.setFocus(Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason)
    return found is not None
