"""Every component as a row. Cells are worked out only when they are drawn, so thousands of rows stay quick."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QTableView

from phmstudio.gui.common.widgets import button, help_label, row, tone_colour, tooltip
from phmstudio.gui.editors.base import MADE_UP, Complaints, Editor
from phmstudio.gui.editors.groups import add_heading
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Path
from phmstudio.model.fields import Form, Node, Spec, specs
from phmstudio.model.number_text import edit_text
from phmstudio.model.paths import find
from phmstudio.model.project import Component, FailureMode, Maintenance, Project
from phmstudio.model.values import Exponential
from phmstudio.present.formats import Quantity, rounded

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_COLUMNS: list[tuple[Path, Spec]] = [
    *(((name,), specs(Component)[name]) for name in ("name", "quantity", "unit_cost")),
    (("failure_modes", "0", "time_to_failure"), specs(FailureMode)["time_to_failure"]),
    *((("unscheduled", name), spec) for name, spec in specs(Maintenance).items()),
    (("spares",), specs(Component)["spares"]),
]
_EVENT_COST = [path for path, _ in _COLUMNS].index(("unscheduled", "event_cost"))  # shown only once it is used


class ComponentRows(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._components = document, document.project.components
        self._faults: dict[Path, str] = {}
        self._made_up: set[Path] = set()

    def refresh(self) -> None:
        self._faults = {
            fault.place[:depth]: fault.message
            for fault in self._document.faults
            for depth in range(2, len(fault.place) + 1)
        }
        self._made_up = {place[:depth] for place in self._document.placeholders for depth in range(3, len(place) + 1)}
        components = self._document.project.components
        if len(components) == len(self._components):
            self._components = components
            self.dataChanged.emit(self.index(0, 0), self.index(len(components) - 1, len(_COLUMNS) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(_COLUMNS) - 1)
        else:
            self.beginResetModel()
            self._components = components
            self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self._components)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(_COLUMNS)

    def place(self, index: Index) -> Path:
        return ("components", self._components[index.row()].id, *_COLUMNS[index.column()][0])

    def _plain_value(self, index: Index) -> str | float:
        """The cell's number or name or, for what one cell cannot hold, a word for it."""
        component, (path, _) = self._components[index.row()], _COLUMNS[index.column()]
        if path[0] == "failure_modes" and len(component.failure_modes) != 1:
            return f"{len(component.failure_modes)} modes"
        value: Node | str | float = find(component, path)
        if isinstance(value, Exponential) and isinstance(value.mean, int | float):
            return f"Mean {rounded(value.mean, 6)}"
        return value.title if isinstance(value, Node) else value

    def is_editable(self, index: Index) -> bool:
        return index.column() == 0 or not isinstance(self._plain_value(index), str)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.is_editable(index)
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag.NoItemFlags)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        spec = _COLUMNS[section][1]
        if role == Role.DisplayRole:
            return Quantity.of(spec, self._document.currency).heading.replace(" (", "\n(")
        return tooltip(spec.help) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            if unread := self._document.state.unread.get(self.place(index)):
                return unread.text
            value = self._plain_value(index)
            return value if isinstance(value, str) else edit_text(value, _COLUMNS[index.column()][1])
        if role == Role.TextAlignmentRole and index.column():
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (Role.ForegroundRole, Role.ToolTipRole):
            fault = self._faults.get(self.place(index)[: None if index.column() else 2])
            if not fault and self.place(index) in self._made_up:
                return tooltip(MADE_UP) if role == Role.ToolTipRole else tone_colour("caution")
            if role == Role.ToolTipRole:
                return tooltip(fault or "") or None
            return tone_colour("fault") if fault else None if self.is_editable(index) else tone_colour("quiet")
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        spec = _COLUMNS[index.column()][1]
        if value == self.data(index):
            return False
        if spec.form is Form.NAME:
            self._document.set(self.place(index), value.strip())
        else:
            self._document.type_number(self.place(index), value, spec)
        return True


class ComponentTable(Editor):
    def __init__(self, document: Document) -> None:
        super().__init__(document, ("components",))
        self.rows, self.view = ComponentRows(document), QTableView()
        self.rows.setParent(self)
        self.view.setAccessibleName("Components")
        self.view.setModel(self.rows)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.view.setWordWrap(False)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.view.horizontalHeader()
        for column in range(len(_COLUMNS)):
            least = self.fontMetrics().averageCharWidth() * {0: 24, len(_COLUMNS) - 1: 19}.get(column, 0)
            header.resizeSection(column, max(header.sectionSizeHint(column), least))
        self.view.hideColumn(_EVENT_COST)
        self.view.activated.connect(self._open)
        add_heading(self, specs(Project)["components"])
        self.add(Complaints(document, self.path))
        self.body.addWidget(self.view, 1)
        self.add(row(button("Import a parts list…", lambda: run_import(self, document, "parts list")), None))
        paste = QShortcut(QKeySequence.StandardKey.Paste, self.view, context=Qt.ShortcutContext.WidgetShortcut)
        paste.activated.connect(lambda: run_import(self, document, "parts list", pasted=True))
        self.add(
            help_label("Type over a cell, or double-click a grey one to open it. Maintenance here is unscheduled.")
        )

    @property
    def current(self) -> Path | None:
        index = self.view.currentIndex()
        return self.rows.place(index)[:2] if index.isValid() else None

    def _open(self, index: QModelIndex) -> None:
        if not self.rows.is_editable(index):
            self.document.pointed_at.emit(self.rows.place(index))

    def select(self, component_id: str) -> None:
        ids = [component.id for component in self.document.project.components]
        if component_id in ids:
            self.view.setCurrentIndex(
                self.rows.index(ids.index(component_id), max(self.view.currentIndex().column(), 0))
            )

    def refresh(self) -> None:
        self.rows.refresh()
        if any(component.unscheduled.event_cost for component in self.document.project.components):
            self.view.showColumn(_EVENT_COST)
        super().refresh()
