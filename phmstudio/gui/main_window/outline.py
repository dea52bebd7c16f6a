"""This module fills the left of the window with a tree of the project's pages."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from phmstudio.gui.common.widgets import swatch, tone_colour, tooltip
from phmstudio.gui.main_window.inputs import page_of
from phmstudio.gui.maintenance import page as maintenance
from phmstudio.gui.offer import page as offer
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place
from phmstudio.present.colours import colour_at

_MOST_EXPANDED = 15
_SECTIONS = ("operations", "fleet", "components", "maintenance", "offer", "strategies", "spares", "studies")
_TITLES = {"maintenance": maintenance.TITLE, "offer": offer.TITLE}


class Outline(QTreeWidget):
    """An `Outline` lists the pages by name, and colours those that have a fault."""

    picked = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._entries: list[tuple[Place, str]] = []
        self._items: dict[Place, QTreeWidgetItem] = {}
        self._faulty: set[Place] = set()
        self.setAccessibleName("Project outline")
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setUniformRowHeights(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._on_pick)

    @property
    def pages(self) -> list[Place]:
        return [path for path, _ in self._entries]

    def _on_pick(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            self.picked.emit(next(path for path, other in self._items.items() if other is item))

    def select(self, path: Place) -> None:
        """Highlight a page without signalling that it was picked."""
        with QSignalBlocker(self):
            self.setCurrentItem(self._items[path])

    def forget(self) -> None:
        """Forget which branches were open, for another project."""
        self._entries, self._items = [], {}

    def refresh(self) -> None:
        project = self._document.project
        entries: list[tuple[Place, str]] = [((), "Project")]
        for section in _SECTIONS:
            entries.append(((section,), _TITLES.get(section, section.capitalize())))
            if section in ("components", "strategies", "studies"):
                entries += [((section, item.id), item.name) for item in getattr(project, section)]
        with QSignalBlocker(self):
            if [path for path, _ in entries] != self.pages:
                self._rebuild([path for path, _ in entries])
                self._entries = []
            for path, name in set(entries) - set(self._entries):
                self._items[path].setText(0, name)
                self._items[path].setToolTip(0, tooltip(name))
            self._entries = entries
            self._mark_faults()

    def _rebuild(self, paths: list[Place]) -> None:
        before = {path: (item.isExpanded(), item.childCount()) for path, item in self._items.items()}
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self._items, self._faulty = {}, set()
        for path in paths:
            self._items[path] = QTreeWidgetItem(self._items[path[:1]]) if len(path) == 2 else QTreeWidgetItem(self)
        for position, strategy in enumerate(self._document.project.strategies):
            self._items["strategies", strategy.id].setIcon(0, swatch(colour_at(position)))
        for path, item in self._items.items():
            if len(path) == 1:
                was_open, had = before.get(path, (True, 0))
                # An imported list would push the strategies and studies out of sight.
                item.setExpanded((was_open or not had) and item.childCount() - had <= _MOST_EXPANDED)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _mark_faults(self) -> None:
        faulty = {page_of(self._document, fault.place) for fault in self._document.faults[:200]}
        for path in faulty ^ self._faulty:
            colour = tone_colour("fault") if path in faulty else None
            self._items[path].setData(0, Qt.ItemDataRole.ForegroundRole, colour)
        self._faulty = faulty
