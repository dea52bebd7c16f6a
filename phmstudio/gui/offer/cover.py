"""This module lists the parts, with a tick for each that a monitoring system covers."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from phmstudio.gui.common.widgets import button, tooltip
from phmstudio.gui.editors.base import Editor, Switch
from phmstudio.gui.editors.marks import describe
from phmstudio.gui.editors.sections import FormCard
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.monitor_edits import with_cover
from phmstudio.model.faults import Place
from phmstudio.model.inputs.monitors import WatchedPart

_LINES = 8
_HINT = "Tick the parts that it watches. Select a part to give it figures of its own."


class CoverList(FormCard):
    """A `CoverList` ticks the parts of the system at `path`. A tick among several selected parts goes to them all."""

    def __init__(self, document: Document, path: Place) -> None:
        everything = button("All", lambda: self._cover(self._keys, True))
        nothing = button("None", lambda: self._cover(self._keys, False))
        super().__init__(document, path, "Parts covered", everything, nothing, faults_at=(*path, "parts"))
        self._keys: list[str] = []
        self.list = QListWidget()
        self.list.setFixedHeight(_LINES * self.fontMetrics().lineSpacing())
        describe(self.list, _HINT)
        self.list.setAccessibleName("Parts covered")
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSpacing(2)
        self.list.setUniformItemSizes(True)
        self.list.itemChanged.connect(self._on_tick)
        self.add(self.list, Switch(document, path, self._strays, self._offer_to_remove_strays))

    @property
    def current(self) -> str:
        """Return the id of the part under the cursor, or "" if there is none."""
        return self._keys[at] if 0 <= (at := self.list.currentRow()) < len(self._keys) else ""

    def _strays(self) -> tuple[str, ...]:
        return tuple(sorted(self.value.parts.keys() - set(self._keys))[:3])

    def _offer_to_remove_strays(self, contents: Editor) -> None:
        for key in self._strays():
            contents.add_stray((*self.path, "parts", key), "remove a stray entry", self.path)

    def _on_tick(self, item: QListWidgetItem) -> None:
        items = self.list.selectedItems() if item.isSelected() else [item]
        self._cover([self._keys[self.list.row(one)] for one in items], item.checkState() == Qt.CheckState.Checked)

    def _cover(self, keys: list[str], is_covered: bool) -> None:
        project = with_cover(self.document.project, self.path, keys, is_covered)
        self.document.apply(project, "change Parts covered", (*self.path, "parts"))

    def reveal(self, place: Place) -> None:
        if place[:4] == self.path and len(place) > 5 and place[5] in self._keys:
            self.list.setCurrentRow(self._keys.index(place[5]))

    def refresh(self) -> None:
        components, covered = self.document.project.components, self.value.parts
        with QSignalBlocker(self.list):
            if (keys := [one.id for one in components]) != self._keys:
                self._keys = keys
                self.list.clear()
                self.list.addItems(keys)
            for at, component in enumerate(components):
                item, has_own = self.list.item(at), covered.get(component.id) not in (None, WatchedPart.default())
                item.setText(f"{component.name} (own figures)" if has_own else component.name)
                item.setToolTip(tooltip(item.text()))
                item.setCheckState(Qt.CheckState.Checked if component.id in covered else Qt.CheckState.Unchecked)
        self.title.setText(f"Parts covered: {len(covered.keys() & set(keys)):,} of {len(keys):,}")
        self.setHidden(len(keys) == 1 and list(covered) == keys)  # there is then nothing to choose
        super().refresh()
