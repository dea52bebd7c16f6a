"""This module is the page of today's maintenance: the two tables, and a form for what is selected."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QScrollArea, QSplitter, QWidget

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import Choice, Label, as_widget, button, column, letters_wide, row
from phmstudio.gui.editors.base import Editor, LiveLabel, Switch, shown_if
from phmstudio.gui.editors.fields import ChoiceField
from phmstudio.gui.editors.pages import MAINTENANCE_PAGE
from phmstudio.gui.editors.sections import GAP, FormCard
from phmstudio.gui.maintenance.cells import Draft
from phmstudio.gui.maintenance.details import add_defect_form, add_item_form
from phmstudio.gui.maintenance.table import CellRows, CellTable
from phmstudio.gui.maintenance.task_columns import TASK_COLUMNS, remove_task
from phmstudio.gui.maintenance.visit_columns import VISIT_COLUMNS
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing import edits
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.editing.task_edits import (
    TASK_NAMES,
    TaskKind,
    with_task_guessed,
    with_visit_guessed,
    without_maintenance,
)
from phmstudio.model.editing.task_references import (
    CHANGES,
    VISITS,
    changed_item,
    is_task_list,
    places_at_visit,
)
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec
from phmstudio.model.inputs.policies import RUN_TO_FAILURE

_MOST_VISITS_IN_VIEW = 4
_FORM_LETTERS = 78
_NEEDS_FLEET = (
    "Life limits, inspections, routes and shutdowns need a fleet, in which the assets are simulated together. "
    "Without one, each part has only its strategy's policy."
)


def is_maintenance(place: Place) -> bool:
    """Return whether a place is edited on this page alone."""
    is_change = place[:1] == ("strategies",) and any(step in CHANGES for step in place[2:3])
    return place == MAINTENANCE_PAGE or place[:2] == VISITS or is_task_list(place[:3]) or is_change


class MaintenancePage(Editor):
    """A `MaintenancePage` edits visits and tasks, and what the arrangement's strategy changes in them."""

    def __init__(self, document: Document, arrangement: Arrangement) -> None:
        super().__init__(document, MAINTENANCE_PAGE)
        self._arrangement = arrangement
        self.visits = CellTable("Visits", CellRows(document, VISITS, VISIT_COLUMNS), _MOST_VISITS_IN_VIEW)
        self.tasks = CellTable("Tasks", CellRows(document, ("components",), TASK_COLUMNS))
        self._table = self.tasks  # the one with the cursor
        self._picked: Place = ()  # of several tasks in a cell
        self._is_refreshing = False
        self.strategy = Choice("Strategy", self._show_strategy, 16)
        self._no_visits = Label("None. Add one for work on the whole asset: an annual, a shutdown or a route.")
        self._form = Switch(document, (), self._form_shape, self._build_form)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        card = QFrame()
        card.setObjectName("card")
        card.setLayout(column(self._form, margin=10))
        self._scroller.setWidget(as_widget(column(card, None)))
        self._scroller.setMinimumWidth(letters_wide(self, _FORM_LETTERS))
        self._panes = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        self._panes.addWidget(self._tables())
        self._panes.addWidget(self._scroller)
        self._panes.setStretchFactor(0, 1)
        self._panes.setSizes([letters_wide(self, 3 * _FORM_LETTERS), self._scroller.minimumWidth()])

        self._caption = Label("Show the changes of", wrap=False)
        self.body.setSpacing(4)
        self.controls = as_widget(row(self._caption, self.strategy))
        self.add(Switch(document, (), self._fleet_shape, self._offer_fleet))
        self.add(Switch(document, (), self._strays, self._offer_to_remove_strays))
        self.body.addWidget(self._panes, 1000)
        self.body.addStretch(1)
        self.track(self._form)
        for table in (self.visits, self.tasks):
            table.selectionModel().currentChanged.connect(partial(self._on_cursor, table))

    def _tables(self) -> QWidget:
        add_task = QPushButton("Add task")
        add_task.setToolTip("To the selected part")
        add_task.setMenu(QMenu(add_task))
        for kind, name in TASK_NAMES.items():
            add_task.menu().addAction(name, partial(self._add_task, kind))
        policies = shown_if(self.document, (), self._baseline_note, lambda note: note.add(Label(self._baseline_note())))
        visits = FormCard(self.document, (), "Visits", button("Add visit", self._add_visit))
        tasks = FormCard(self.document, (), "Tasks on each part", add_task)
        visits.add(self._no_visits, self.visits)
        tasks.add(self.tasks, self.track(policies))
        return as_widget(column(visits, tasks, grow=tasks, spacing=GAP))

    @property
    def strategy_id(self) -> str:
        return self._arrangement.strategy_in(self.document.project)

    def _show_strategy(self, strategy_id: str) -> None:
        self._arrangement.strategy = strategy_id
        self.refresh()

    def _baseline_note(self) -> str:
        project = self.document.project
        baseline = self.document.value(("strategies", project.baseline_id), project.strategies[0])
        count = sum(type(baseline.policy_for(one)) is not type(RUN_TO_FAILURE) for one in project.components)
        if not count:
            return ""
        return (
            f"{baseline.name} also has a policy of its own for {counted(count, 'part')}. No other strategy keeps that."
        )

    def _fleet_shape(self) -> Hashable:
        return self.document.project.fleet is None, self.document.project.lists_maintenance

    def _offer_fleet(self, contents: Editor) -> None:
        document = self.document

        def turn_on() -> None:
            document.apply(with_fleet(document.project, True), "turn the fleet on", self.path)

        def clear() -> None:
            document.apply(without_maintenance(document.project), "remove all tasks and visits", self.path)

        if document.project.fleet is None:
            is_listed = document.project.lists_maintenance
            clearing = [button("Remove all tasks and visits", clear)] if is_listed else []
            contents.add(Label(_NEEDS_FLEET, tone="fault" if is_listed else ""))
            contents.add(row(button("Turn the fleet on", turn_on), *clearing, None))

    def _strays(self) -> tuple[Place, ...]:
        """Return the places of any changes that a file gives for a task, a part or a visit that it does not have."""
        document, found = self.document, list[Place]()
        for strategy in document.project.strategies:
            tasks, visits = (("strategies", strategy.id, name) for name in CHANGES)
            places: list[Place] = [(*visits, key) for key in strategy.visit_changes]
            for key, changes in strategy.task_changes.items():
                if document.value(("components", key)) is None:
                    found.append((*tasks, key))
                else:
                    places += [(*tasks, key, task_id) for task_id in changes]
            found += [place for place in places if document.value(changed_item(place)) is None]
        return tuple(found[:3])

    def _offer_to_remove_strays(self, contents: Editor) -> None:
        for place in self._strays():
            contents.add_stray(place, "remove a stray change", self.path)

    def _on_cursor(self, table: CellTable, index: QModelIndex, _previous: QModelIndex) -> None:
        if index.isValid() and not self._is_refreshing:
            self._table = table
            (self.tasks if table is self.visits else self.visits).selectionModel().clear()
            self._form.refresh()

    def _items(self) -> list[Place]:
        """Return the paths of whatever the cell under the cursor holds."""
        index, rows = self._table.currentIndex(), self._table.rows
        if not index.isValid():
            return []
        return rows.columns[index.column()].items(self.document.project, rows.paths[index.row()])

    def _item(self) -> Place:
        items = self._items()
        return self._picked if self._picked in items else items[0] if items else ()

    def _is_on_changes(self) -> bool:
        return self._table.currentIndex().column() == len(self._table.rows.columns) - 1

    def _form_shape(self) -> Hashable:
        return tuple(self._items()), self._item(), self._is_on_changes() and self.strategy_id

    def _build_form(self, form: Editor) -> None:
        document, items, item = self.document, self._items(), self._item()
        if not item:
            form.add(Label("Select a visit or a task to see its time, its cost and how it waits."))
            return
        if item[2] == "failure_modes":
            add_defect_form(form, items)
            return
        is_of_changes, strategy = self._is_on_changes(), ("strategies", self.strategy_id)

        def title() -> str:
            names = [document.value((*path, "name")) for path in ([item] if item[:2] == VISITS else [item[:2], item])]
            return " › ".join(names) + (f", with {document.value(strategy).name}" if is_of_changes else "")

        label = form.track(LiveLabel(document, title, wrap=True, bold=True))
        commands = (
            []
            if is_of_changes
            else [button("Duplicate", partial(self._duplicate, item)), button("Remove", partial(self._remove, item))]
        )
        form.add(row(label, *commands, grow=label))
        if len(items) > 1:

            def options() -> list[tuple[str, str]]:
                return [(path[-1], document.value(path).name) for path in items]

            spec = Spec("Task", f"This cell has {len(items):,} tasks.")
            form.add(
                ChoiceField(document, ("picked",), spec, options, lambda: item[-1], partial(self._pick, item[:-1]))
            )
        add_item_form(form, item, self.strategy_id, is_of_changes=is_of_changes)

    def _pick(self, collection: Place, key: str) -> None:
        self._picked = (*collection, key)
        self._form.refresh()

    def _add_visit(self) -> None:
        project, path = with_visit_guessed(self.document.project)
        self.document.apply(project, "add visit", path)
        self.reveal(path)
        self.visits.edit(self.visits.currentIndex())

    def _add_task(self, kind: TaskKind) -> None:
        components, index = self.document.project.components, self.tasks.currentIndex()
        if not index.isValid() and len(components) > 1:
            self.tasks.rows.remark("Select the part that the task is for, and then add it.")
            return
        component = components[max(index.row(), 0)]
        project, path = with_task_guessed(self.document.project, component.id, kind, typical_life_hours(component))
        self.document.apply(project, "add task", path)
        self.reveal(path)

    def _duplicate(self, item: Place) -> None:
        project, path = edits.duplicate(self.document.project, item)
        self.document.apply(project, f"duplicate {self.document.field_label(item)}", path)
        self.reveal(path)

    def _remove(self, item: Place) -> None:
        draft, action = (
            Draft(self.document, self.document.project, self.strategy_id),
            f"remove {self.document.field_label(item)}",
        )
        if item[:2] != VISITS:
            remove_task(draft, item)
        else:
            if count := len({changed_item(place) or place for place in places_at_visit(draft.project, item[-1])}):
                draft.remarks.append(f"The visit's interval is now that of the {counted(count, 'task')} done at it.")
            draft.project = edits.remove(draft.project, item)
        self.document.apply(draft.project, action, item)
        self._table.setFocus()
        self.tasks.rows.remark(" ".join(draft.remarks))

    def shows(self, place: Place) -> bool:
        """Return whether a place that has another page too is in one of these tables."""
        return "p_f_hours" in place[4:5] and place[0] == "components" and not self._panes.isHidden()

    def reveal(self, place: Place) -> None:
        if place[:1] == ("strategies",) and self.document.value(place[:2]):
            self._show_strategy(place[1])
        item = changed_item(place) or place[: 3 if place[:2] == VISITS else 4]
        self._picked = item
        for table in (self.visits, self.tasks):
            if (index := table.rows.index_of(place)).isValid():
                table.setCurrentIndex(index)
                table.setFocus()
                QTimer.singleShot(0, table, lambda table=table: table.scrollTo(table.currentIndex()))
        self._form.refresh()
        super().reveal(place)

    def refresh(self) -> None:
        project = self.document.project
        index = self._table.currentIndex()
        cursor = index.row(), index.column()
        self._is_refreshing = True
        for table in (self.visits, self.tasks):
            table.rows.refresh(self.strategy_id)
            table.fit_rows()
        if cursor[0] >= 0 and not self._table.currentIndex().isValid():
            self._table.setCurrentIndex(
                self._table.rows.index(min(cursor[0], self._table.rows.rowCount() - 1), cursor[1])
            )
        self._is_refreshing = False
        self.strategy.offer([(one.id, one.name) for one in project.strategies], self.strategy_id)
        for widget in (self._panes, self.strategy, self._caption):
            widget.setHidden(project.fleet is None and not project.lists_maintenance)
        count = len(project.operations.visits)
        self._no_visits.setHidden(count > 0)
        self.visits.setHidden(count == 0)
        self._table.show_help()
        super().refresh()
