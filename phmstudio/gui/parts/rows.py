"""This module is the table's model. Cells are worked out only when they are drawn, so thousands of rows stay quick."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QFont

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common import appearance
from phmstudio.gui.common.widgets import matches_search, tooltip
from phmstudio.gui.editors.marks import MADE_UP, warning
from phmstudio.gui.panes.table_view import Index, Role
from phmstudio.gui.parts.columns import CHANGES, COLUMN_SETS, POLICY, InputCell, InputColumn, columns_of
from phmstudio.gui.parts.purposes import PURPOSES
from phmstudio.gui.parts.sheet import PartsSheet
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Spec
from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_phm
from phmstudio.present.formats import Quantity
from phmstudio.present.part_results import PART_RESULTS, PartFigure, part_results, result_heading

IN_TABLE = "table"  # begins the place of an edit made here, so that undoing it shows the cell and not a form
_Align = Qt.AlignmentFlag
_ALIGNMENTS = dict.fromkeys((Form.NAME, Form.CHOICE, Form.TEXT), _Align.AlignLeft) | {Form.FLAG: _Align.AlignHCenter}
_WRAPPED = _Align(Qt.TextFlag.TextWordWrap.value)
_RESULT_KEYS = list(PART_RESULTS)


@dataclass
class Arrangement:
    """An `Arrangement` is how the table is being viewed. It outlasts a visit to a form, and is not in the project."""

    columns: str = next(iter(COLUMN_SETS))
    strategy: str = ""
    filter: str = ""
    sorted_by: tuple[Spec, bool] | None = None  # and whether it descends
    ranks: dict[str, int] = field(default_factory=dict)  # as of the sort, so that no row moves while it is edited

    def strategy_in(self, project: Project) -> str:
        """Return the id of the chosen strategy or, with none chosen, of one with PHM that is not the baseline."""
        if any(one.id == self.strategy for one in project.strategies):
            return self.strategy
        return max(project.strategies, key=lambda one: (one.id != project.baseline_id, uses_phm(one))).id


class PartRows(QAbstractTableModel):
    """`PartRows` has a row for each part, with its inputs and then its results under one strategy.

    On a page other than that of the parts, `home` is the page's path, and there are no results.
    """

    def __init__(self, document: Document, arrangement: Arrangement, home: Place = ()) -> None:
        super().__init__()
        self._document, self.arrangement, self._home = document, arrangement, home
        self.keys: list[str] = []
        self.inputs: list[InputColumn] = []
        self.is_current, self.largest_saving = False, 0.0
        self._result: RunResult | None = None
        self._figures_of: tuple[object, str, bool] = (None, "", False)
        self._figures: dict[str, dict[str, PartFigure]] = {}
        self._filtered_for: object = None
        self._matching: set[str] = set()
        self.refresh()

    def refresh(self) -> None:
        document, arrangement = self._document, self.arrangement
        self.strategy = arrangement.strategy_in(document.project)
        self.sheet = PartsSheet(document, self.strategy)
        is_compared = arrangement.columns == CHANGES and document.value(("strategies", document.project.baseline_id))
        self._today = PartsSheet(document, document.project.baseline_id) if is_compared else None
        own_pages = (
            one for one in document.placeholders if one[0] == "components" and one[2] not in ("spares", "tasks")
        )
        self._made_up = Counter(() if self._home else (one[1] for one in own_pages))
        self._made_up_groups = {one[:depth] for one in document.placeholders for depth in (3, 4)}
        self._cells: dict[tuple[str, int], InputCell | None] = {}
        self._faults = {
            fault.place[:depth]: fault.message for fault in document.faults for depth in range(2, len(fault.place) + 1)
        }
        self._own_faults = {fault.place: fault.message for fault in document.faults}
        self._cautions = {one.place: one.message for one in document.cautions}
        inputs = columns_of(arrangement.columns, document.project, self.strategy)
        keys = sorted(self._filtered(inputs), key=lambda key: arrangement.ranks.get(key, math.inf))
        if keys != self.keys or inputs[: len(self.inputs)] != self.inputs[: len(inputs)]:
            self.beginResetModel()
            self.keys, self.inputs = keys, inputs
            self.endResetModel()
        elif len(inputs) > len(self.inputs):
            self.beginInsertColumns(QModelIndex(), len(self.inputs), len(inputs) - 1)
            self.inputs = inputs
            self.endInsertColumns()
        elif len(inputs) < len(self.inputs):
            self.beginRemoveColumns(QModelIndex(), len(inputs), len(self.inputs) - 1)
            self.inputs = inputs
            self.endRemoveColumns()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        self.show_result(self._result, self.is_current, self._figures_of[2])

    def _filtered(self, inputs: list[InputColumn]) -> list[str]:
        """Return the parts that match the filter. One that an edit stops matching stays until the filter is changed."""
        sheet, words = self.sheet, self.arrangement.filter.casefold().split()
        if not words:
            self._filtered_for = None
            return list(sheet.components)
        if (asked := (words, set(sheet.components), self.strategy)) != self._filtered_for:
            named = [column for column in inputs if column.spec.form in (Form.NAME, Form.CHOICE)]
            texts = {key: " ".join(sheet.text(one.cell(sheet.row(key))) for one in named) for key in sheet.components}
            self._filtered_for = asked
            self._matching = {key for key, text in texts.items() if matches_search(text, self.arrangement.filter)}
        return [key for key in sheet.components if key in self._matching]

    def show_result(self, result: RunResult | None, is_current: bool, per_asset: bool) -> None:
        self._result, self.is_current = result, is_current
        if self._figures_of[0] is not result or self._figures_of[1:] != (self.strategy, per_asset):
            self._figures_of = (result, self.strategy, per_asset)
            self._figures = {}
            if result and self.strategy in result.strategies:
                self._figures = part_results(Decision.of(result).against_rival, self.strategy, per_asset=per_asset)
            savings = (abs(one["savings"].value) for one in self._figures.values())
            self.largest_saving = max(filter(math.isfinite, savings), default=0.0)
        if self.keys:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.keys) - 1, self.columnCount() - 1))

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.inputs) + (0 if self._home else len(PART_RESULTS))

    def result_key(self, column: int) -> str:
        """Return the key of a column of results, which is empty for a column of inputs."""
        return _RESULT_KEYS[column - len(self.inputs)] if column >= len(self.inputs) else ""

    def spec(self, column: int) -> Spec:
        return PART_RESULTS[key] if (key := self.result_key(column)) else self.inputs[column].spec

    def _cell(self, key: str, column: int) -> InputCell | None:
        if (key, column) not in self._cells:
            is_input = column < len(self.inputs) and key in self.sheet.components
            self._cells[key, column] = self.inputs[column].cell(self.sheet.row(key)) if is_input else None
        return self._cells[key, column]

    def cell(self, index: Index) -> InputCell | None:
        return self._cell(self.keys[index.row()], index.column()) if index.isValid() else None

    def figure(self, index: Index) -> PartFigure | None:
        return self._figures.get(self.keys[index.row()], {}).get(self.result_key(index.column()))

    def flags(self, index: Index) -> Qt.ItemFlag:
        cell = self.cell(index)
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if cell and cell.put else Qt.ItemFlag.NoItemFlags)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical or not 0 <= section < self.columnCount():
            return None
        spec = self.spec(section)
        if role == Role.DisplayRole:
            if (key := self.result_key(section)) and (strategy := self._document.value(("strategies", self.strategy))):
                spec = replace(spec, label=result_heading(self._document.project, strategy, key))
            return Quantity.of(spec, self._document.currency).heading.replace(" (", "\n(")
        if role == Role.TextAlignmentRole:
            return _ALIGNMENTS.get(spec.form, _Align.AlignRight) | _Align.AlignBottom | _WRAPPED
        return tooltip(spec.help) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return _ALIGNMENTS.get(self.spec(index.column()).form, _Align.AlignRight) | _Align.AlignVCenter
        if self.result_key(index.column()):
            return self._result_data(index, role)
        if role in (Role.DisplayRole, Role.EditRole):
            return self.sheet.text(self.cell(index))
        if role == Role.FontRole and self.differs_from_today(index):
            font = QFont()
            font.setBold(True)
            return font
        if role in (Role.ForegroundRole, Role.ToolTipRole, Role.BackgroundRole) and (cell := self.cell(index)):
            tone, remark = self._remark(cell)
            if role == Role.ToolTipRole:
                return tooltip(remark or self.sheet.text(cell))
            if role == Role.ForegroundRole:
                return appearance.colour(tone) if tone else None
            return appearance.ground(tone)
        return None

    def differs_from_today(self, index: Index) -> bool:
        """Return whether a cell of a strategy's changes is not as it is under the baseline."""
        if (today := self._today) is None:
            return False
        key, column = self.keys[index.row()], self.inputs[index.column()]
        rows = self.sheet.row(key), today.row(key)
        if column is POLICY:  # its figures may differ, where its kind does not
            own, usual = (row.strategies[0].policy_for(row.components[0]) for row in rows)
            return own != usual
        return self.sheet.text(self.cell(index)) != today.text(column.cell(rows[1]))

    def help_at(self, index: Index) -> list[str]:
        """Return the sentences of help for a cell."""
        spec, cell = self.spec(index.column()), self.cell(index)
        remark, purpose = (self._remark(cell)[1], PURPOSES.get(cell.value, "")) if cell else ("", "")
        if spec.form is Form.NAME:
            return [remark, "Click › or press Ctrl+Enter for its page. Select many rows to type once for them all."]
        return [f"{spec.label}.", remark, purpose or spec.help]

    def _remark(self, cell: InputCell) -> tuple[str, str]:
        """Return a cell's tone and the reason for it. A name shows any fault of its part, which may be out of view."""
        place = cell.place[:2] if cell.spec.form is Form.NAME else cell.place
        if fault := (self._own_faults if cell.options else self._faults).get(place):
            return warning("fault", fault)
        if caution := self._cautions.get(place):
            return warning("caution", caution)
        if place in self._document.placeholders:
            return "caution", MADE_UP
        if cell.options and place in self._made_up_groups:
            return "caution", "Some of its figures are made up."
        if cell.spec.form is Form.NAME and (count := self._made_up[place[1]]):
            return "caution", f"It has {counted(count, 'made-up value')}."
        if cell.put is None:
            return "" if self._today else "quiet", "Double-click or press Enter to open it."
        if cell.is_implied:
            if place[2] == "monitors":
                return "quiet", "As quoted for the whole system."
            is_scheduled = "scheduled" in place[2:]
            return "quiet", "The same as after a failure." if is_scheduled else "Follows from the life's other cells."
        return "", ""

    def _result_data(self, index: Index, role: int) -> Any:
        if role == Role.BackgroundRole:
            return appearance.colour("ground")
        if (figure := self.figure(index)) is None:
            return None
        if role == Role.DisplayRole:
            return figure.text
        if role == Role.ForegroundRole and (figure.is_noise or not self.is_current):
            return appearance.colour("quiet")
        if role == Role.FontRole and not self.is_current:
            font = QFont()
            font.setItalic(True)
            return font
        if role == Role.ToolTipRole and math.isfinite(figure.value):
            amount = Quantity("").with_error(figure.value, figure.standard_error)
            if figure.is_noise and figure.value:
                amount += ", within sampling error of nothing"
            return tooltip(amount if self.is_current else f"Out of date: {amount}")
        return None

    def sort_by(self, column: int) -> None:
        """Sort one way, then the other, and then in the project's order. Results begin with the largest."""
        spec, arrangement, first = self.spec(column), self.arrangement, bool(self.result_key(column))
        if arrangement.sorted_by == (spec, not first):
            arrangement.sorted_by, arrangement.ranks = None, {}
        else:
            descending = first != (arrangement.sorted_by == (spec, first))
            values = {key: self._sort_value(key, column) for key in self.sheet.components}
            order: list[str] = []
            for kind in (float, str):  # blanks come last either way
                alike = {key: value for key, value in values.items() if isinstance(value, kind)}
                order += sorted(alike, key=alike.__getitem__, reverse=descending)
            arrangement.sorted_by, arrangement.ranks = (spec, descending), {key: at for at, key in enumerate(order)}
        self.refresh()

    def _sort_value(self, key: str, column: int) -> Any:
        if figure := self._figures.get(key, {}).get(self.result_key(column)):
            return figure.value if math.isfinite(figure.value) else None
        if (cell := self._cell(key, column)) is None:
            return None
        return self.sheet.text(cell).casefold() if cell.options or isinstance(cell.value, str) else float(cell.value)

    def _place(self, key: str, column: InputColumn) -> Place:
        at = self.inputs.index(column) if column in self.inputs else 0
        if self._home:
            return (*self._home, IN_TABLE, key, str(at))
        return (IN_TABLE, self.arrangement.columns, self.strategy, key, str(at))

    def enter(self, entries: list[tuple[str, InputColumn, str]], action: str, remark: str = "") -> None:
        """Enter each (part, column, text) as one undoable edit named `action`, and remark on any that were refused."""
        if entries:
            self.arrangement.strategy = self.strategy  # the edit may change which one would be shown unasked
            state, refused = self.sheet.with_entries(entries)
            self._document.apply_state(state, action, self._place(*entries[0][:2]))
            if refused:
                cells = counted(refused, "cell")
                remark += f" Left alone: {cells} that the part lacks, or that only its form can edit."
        if remark:
            self._document.remarked.emit(remark.strip())

    def keep(self, indexes: Iterable[Index]) -> None:
        """Keep the made-up values in these cells as the user's own."""
        cells = [(self.keys[one.row()], self.inputs[one.column()]) for one in indexes if self.cell(one)]
        if cells:
            state = self.sheet.with_values_kept(cells)
            self._document.apply_state(state, "keep made-up values", self._place(*cells[0]))
