"""This module is the page of all components: a table of inputs and results, under lists that choose what it shows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QMenu, QPushButton

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Choice, ElidedLabel, Label, button, column, row
from phmstudio.gui.editors.base import Editor, FaultLabel
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.parts.columns import POLICY, column_sets
from phmstudio.gui.parts.purposes import PURPOSES
from phmstudio.gui.parts.rows import IN_TABLE, Arrangement, PartRows
from phmstudio.gui.parts.view import PartsView
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import Place
from phmstudio.model.inputs.policies import POLICIES, Replay
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Study
from phmstudio.model.rivals import uses_policies
from phmstudio.present.part_results import parts_note, prices_parts, spares_warning

_STUDIES = (Size, Select)  # in the order in which to ask them


class PartsPage(Editor):
    """A `PartsPage` holds the table and its controls. `ask` goes to a kind of study and runs it."""

    rearranged = Signal()

    def __init__(self, document: Document, arrangement: Arrangement, ask: Callable[[type[Study]], None]) -> None:
        super().__init__(document, ("components",))
        self._arrangement = arrangement
        self.rows = PartRows(document, arrangement)
        self.rows.setParent(self)
        self.view = PartsView(document, self.rows)
        self.columns = Choice("Columns", partial(self._arrange, "columns"), 15)
        self.strategy = Choice("Strategy", partial(self._arrange, "strategy"), 15)
        self.filter = QLineEdit(arrangement.filter, placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.filter.textChanged.connect(partial(self._arrange, "filter"))
        self.set_policy, self.policies = QPushButton("Set policy"), QMenu(self)
        self.set_policy.setMenu(self.policies)
        self.set_policy.setToolTip("For the selected parts, under this strategy")
        self.policies.setToolTipsVisible(True)
        self._count, self.note = ElidedLabel(tone="quiet"), ElidedLabel()

        captions = [Label(text, wrap=False) for text in ("Columns", "Strategy")]
        faults = self.track(FaultLabel(document, self.path, inline=True))
        controls = row(
            captions[0],
            self.columns,
            captions[1],
            self.strategy,
            self.set_policy,
            self._count,
            faults,
            self.filter,
            grow=faults,
        )
        controls.setStretchFactor(self._count, 1)
        self.note.lines = 2
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        studies = [button(kind.title, partial(ask, kind)) for kind in _STUDIES]
        importing = button("Import a parts list…", lambda: run_import(self, document, "parts list"))
        below = row(self.note, importing, *studies, grow=self.note)
        card = QFrame()
        card.setObjectName("card")
        card.setLayout(column(controls, self.view, below, grow=self.view, spacing=6, margin=10))
        self.add(card)
        self.view.list_pasted.connect(lambda: run_import(self, document, "parts list", pasted=True))
        self.view.selectionModel().selectionChanged.connect(self._show_selection)

    @property
    def current(self) -> Place | None:
        """Return the path of the component under the cursor, or None."""
        index = self.view.currentIndex()
        return ("components", self.rows.keys[index.row()]) if index.isValid() else None

    @property
    def is_in_project_order(self) -> bool:
        return not self._arrangement.sorted_by and not self._arrangement.filter.strip()

    def show_result(self, result: RunResult | None, is_current: bool, per_asset: bool) -> None:
        """Show each part's results, and say what they are against or why they cannot be relied on."""
        self.rows.show_result(result, is_current, per_asset)
        warning = note = ""
        if result and self.rows.strategy in result.strategies:
            warning, note = spares_warning(result), parts_note(Decision.of(result).against_rival, self.rows.strategy)
        self.note.set_tone("caution" if warning else "quiet")
        self.note.setText(warning or note)

    def _arrange(self, what: str, choice: str) -> None:
        selected = self.view.selected_keys()
        setattr(self._arrangement, what, choice)
        self.refresh()
        if what == "columns":
            self.view.select_parts(selected, 1)
        if what != "filter":
            self.view.setFocus()

    def _show_selection(self) -> None:
        selected, shown, parts = len(self.view.selected_keys()), len(self.rows.keys), len(self.rows.sheet.components)
        self.set_policy.setEnabled(bool(selected))
        count = f"{shown:,} of {counted(parts, 'part')}" if shown < parts else counted(parts, "part")
        self._count.setText(f"{count}, {selected:,} selected" if selected else count)

    def _set_policy(self, title: str) -> None:
        keys = self.view.selected_keys()
        if POLICY not in self.rows.inputs:
            self._arrange("columns", "Policy")
        self.rows.enter([(key, POLICY, title) for key in keys], "set Policy")

    def select(self, component_id: str, column: int | None = None) -> None:
        """Put the cursor on a part, clearing the filter if that hides it."""
        if component_id not in self.rows.keys and component_id in self.rows.sheet.components:
            self.filter.clear()
        if component_id in self.rows.keys:
            column = max(self.view.currentIndex().column(), 0) if column is None else column
            self.view.setCurrentIndex(self.rows.index(self.rows.keys.index(component_id), column))

    def reveal(self, place: Place) -> None:
        if place[:1] == (IN_TABLE,):
            selected = self.view.selected_keys()
            self._arrangement.columns, self._arrangement.strategy = place[1:3]
            self.refresh()
            if place[3] in selected:
                self.view.select_parts(selected, int(place[4]))
            else:
                self.select(place[3], int(place[4]))
            self.view.setFocus()

    def refresh(self) -> None:
        project = self.document.project
        self.rows.refresh()
        names = dict.fromkeys([*column_sets(project), self._arrangement.columns])
        self.columns.offer([(name, name) for name in names], self._arrangement.columns)
        self.set_policy.setVisible(uses_policies(project))
        self.strategy.offer([(one.id, one.name) for one in project.strategies], self.rows.strategy)
        kinds = [kind for kind in POLICIES if project.has(kind.needs) and kind is not Replay]
        if [kind.title for kind in kinds] != [command.text() for command in self.policies.actions()]:
            self.policies.clear()
            for kind in kinds:
                self.policies.addAction(kind.title, partial(self._set_policy, kind.title)).setToolTip(PURPOSES[kind])
        has_roi = prices_parts(self.document.value(("strategies", self.rows.strategy)))
        for at in range(self.rows.columnCount()):
            self.view.setColumnHidden(at, self.rows.result_key(at) == "roi" and not has_roi)
        self._show_selection()
        super().refresh()
        self.rearranged.emit()
