"""This module lays out an open project: its outline, a page of inputs and the results, over the list of problems."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QSplitter, QToolButton, QWidget

from phmstudio.gui.common.widgets import as_widget, column, letters_wide, row
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.main_window.inputs import InputsPane, page_of
from phmstudio.gui.main_window.outline import Outline
from phmstudio.gui.main_window.problems import ProblemList
from phmstudio.gui.maintenance.page import MaintenancePage
from phmstudio.gui.offer.page import OfferPage
from phmstudio.gui.panes.results import CalculationView
from phmstudio.gui.parts.answer import ShortAnswer
from phmstudio.gui.parts.next_step import NextStep
from phmstudio.gui.parts.page import PartsPage
from phmstudio.gui.parts.rivals import with_rivals
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.runner import Runner
from phmstudio.model.data.paths import position_in
from phmstudio.model.editing import edits
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import STUDIES, Optimize, Study
from phmstudio.model.rivals import missing_rivals
from phmstudio.studies.running import new_study

_SIDES = ("Inputs", "Results")
_LETTERS_FOR_BOTH = 190


def action(parent: QWidget, text: str, run: Callable[[], object], keys: str | QKeySequence.StandardKey = "") -> QAction:
    """Return a command that first enters whatever is typed but not yet entered."""

    def triggered() -> None:
        enter_typed_text()
        run()

    made = QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    made.triggered.connect(triggered)
    return made


class Workspace(QWidget):
    """A `Workspace` keeps its regions on the same page, and adds, moves and deletes the project's items."""

    def __init__(self, document: Document, answers: Answers) -> None:
        super().__init__()
        self._document, self.answers = document, answers
        self.page: Place = ("operations",)
        self.outline, self.problems = Outline(document), ProblemList(document)
        self.inputs = InputsPane(document, self._add_study, self._ask)
        self.add_actions = [
            action(self, "Add &component", lambda: self._add("components")),
            action(self, "Add &strategy", lambda: self._add("strategies")),
            action(self, "Add the usual ri&vals of PHM", self._add_rivals),
        ]
        self.study_actions = [
            action(self, f"Add study: {kind.title}", partial(self._add_study, kind)) for kind in STUDIES
        ]
        self.optimise_all = action(self, "Optimise &every strategy", self._optimise_all)
        self._duplicate = action(self, "D&uplicate", self._duplicate_item, "Ctrl+D")
        self._rename = action(self, "Re&name", lambda: self.show_place((*self._item(), "name")), "F2")
        self._delete = action(self, "&Delete", self._delete_item, QKeySequence.StandardKey.Delete)
        self._up = action(self, "Move u&p", lambda: self._move(-1), "Alt+Up")
        self._down = action(self, "Move do&wn", lambda: self._move(1), "Alt+Down")
        self._delete.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # elsewhere the key deletes text
        self.item_actions = [self._duplicate, self._rename, self._delete, self._up, self._down]
        self.outline.addActions([*self.add_actions, *self.item_actions])

        self._short_answer = ShortAnswer(partial(self.show_side, "Results"), answers.pin)
        self.short_answer_pane = CalculationView(answers.main.calculation, self._short_answer)
        self.short_answer_pane.setContentsMargins(8, 0, 8, 0)
        self.short_answer_pane.hide()
        self.next_step = NextStep(self._ask)
        answers.main.calculation.changed.connect(self._show_next_step)
        self._middle = as_widget(
            column(self.inputs, self.next_step, self.short_answer_pane, grow=self.inputs, spacing=0)
        )
        self._shared_sizes: list[int] = []  # of the splitter, from before the table took the whole width
        answers.main.calculation.changed.connect(self._show_part_results)
        for runner in answers.cautions.findChildren(Runner):
            runner.ended.connect(self._show_part_results)

        self.splitter = QSplitter()
        self.splitter.setChildrenCollapsible(False)
        for pane in (self._outline_with_buttons(), self._middle, answers):
            self.splitter.addWidget(pane)
        self.splitter.setStretchFactor(2, 1)
        self.splitter.setSizes([letters_wide(self, letters) for letters in (28, 76, 98)])
        self.setLayout(column(self.splitter, self.problems, grow=self.splitter, margin=4))

        self.side_actions = [action(self, name, partial(self.show_side, name)) for name in _SIDES]
        for command in self.side_actions:
            command.setCheckable(True)
        self._side = _SIDES[0]
        self.addAction(action(self, "Other side", self._show_other_side, "F6"))
        self.outline.picked.connect(self.show_page)
        self.outline.itemClicked.connect(lambda: self.show_side("Inputs"))
        document.opened.connect(self._reset)
        document.changed.connect(self._refresh)
        document.pointed_at.connect(self.show_place)

    def _outline_with_buttons(self) -> QWidget:
        add, *buttons = (QToolButton() for _ in range(5))
        add.setText("Add")
        add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        add.setMenu(QMenu(add))
        add.menu().addActions([*self.add_actions, *self.study_actions])
        self._up.setIconText("↑")
        self._down.setIconText("↓")
        for made, command in zip(buttons, (self._up, self._down, self._duplicate, self._delete), strict=True):
            made.setDefaultAction(command)
        for made in (add, *buttons[2:]):
            made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        return as_widget(column(self.outline, row(add, *buttons[:2]), row(*buttons[2:])))

    def show_side(self, side: str) -> None:
        """Show "Inputs" or "Results". They take turns in a narrow window, or when the page is a table."""
        self._side, narrow = side, self.width() < letters_wide(self, _LETTERS_FOR_BOTH)
        narrow = narrow or self.inputs.is_table
        for name, command, pane in zip(_SIDES, self.side_actions, (self._middle, self.answers), strict=True):
            command.setVisible(narrow)
            command.setChecked(name == side)
            pane.setHidden(narrow and name != side)
        self.splitter.setStretchFactor(1, int(narrow))

    def _show_other_side(self) -> None:
        self.show_side("Results" if self._side == "Inputs" else "Inputs")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_side(self._side)

    def _reset(self) -> None:
        self.inputs.clear()
        self.inputs.arrangement = Arrangement()
        self.outline.forget()
        self.page = ("operations",)

    def _refresh(self) -> None:
        before = self.outline.pages
        self.outline.refresh()
        after = self.outline.pages
        if self.page not in after and self.page in before and len(before) == len(after):
            self.page = after[before.index(self.page)]  # its identifier was changed
        self.show_page(page_of(self._document, self.page))

    def show_page(self, path: Place) -> None:
        fresh = self.inputs.page is None or self.inputs.page.path != path
        self.page = path
        self.outline.select(path)
        self.inputs.show_page(path)
        self.answers.follow(path)
        if fresh and isinstance(table := self.inputs.page, PartsPage):
            table.view.selectionModel().currentChanged.connect(self._enable_actions)
            table.rows.modelReset.connect(self._enable_actions)
        if fresh and isinstance(page := self.inputs.page, PartsPage | MaintenancePage | OfferPage):
            page.rearranged.connect(self._show_part_results)
            self._show_part_results()
        if (is_table := self.inputs.is_table) == self.short_answer_pane.isHidden():
            self._share_width(is_table)
        self._show_next_step()
        self._enable_actions()

    def _show_next_step(self) -> None:
        main, document = self.answers.main.calculation, self._document
        study = document.value(self.page) if self.page[:1] == ("studies",) else None
        self.next_step.follow(document.project, study, main.result if study and main.is_current else None)

    def _share_width(self, for_table: bool) -> None:
        """Give a table the results' width as well as its own, or give that width back."""
        if for_table:
            self._shared_sizes = self.splitter.sizes()
        self.short_answer_pane.setVisible(for_table)
        self.show_side("Inputs")
        if all(sizes := self._shared_sizes):
            self.splitter.setSizes([sizes[0], sum(sizes[1:]), 0] if for_table else sizes)

    def _show_part_results(self) -> None:
        if isinstance(table := self.inputs.page, PartsPage):
            calculation = self.answers.main.calculation
            table.rows.show_result(calculation.result, calculation.is_current)
        if self.inputs.is_table:
            shown = self.inputs.arrangement.strategy_in(self._document.project)
            self._short_answer.show_strategy(shown, has_savings=isinstance(table, PartsPage))
            self._short_answer.count_cautions(len(self.answers.cautions.cautions))

    def show_place(self, place: Place) -> None:
        """Go to the page that edits a place, and put the cursor in its field."""
        if not (isinstance(page := self.inputs.page, MaintenancePage | OfferPage) and page.shows(place)):
            self.show_page(page_of(self._document, place))
        self.show_side("Inputs")
        self.inputs.reveal(place)

    def _item(self) -> Place:
        """Return the path of the component, strategy or study that the commands act on, or () if there is none."""
        if isinstance(self.inputs.page, PartsPage):
            return self.inputs.page.current or ()
        return self.page if len(self.page) == 2 else ()

    def _enable_actions(self) -> None:
        item = self._item()
        siblings = self._document.value(item[:1]) if item else ()
        position = position_in(siblings, item[1]) if item else 0
        self.add_actions[-1].setEnabled(bool(missing_rivals(self._document.project)))
        self._duplicate.setEnabled(bool(item))
        self._rename.setEnabled(bool(item))
        self._delete.setEnabled(len(siblings) > 1 or item[:1] == ("studies",))
        movable = not isinstance(self.inputs.page, PartsPage) or self.inputs.page.is_in_project_order
        self._up.setEnabled(movable and position > 0)
        self._down.setEnabled(movable and position < len(siblings) - 1)

    def _apply(self, project: Project, text: str, undo_place: Place, then: Place) -> None:
        """Make an edit, and go to `then`: its row if the table of parts is in view, or else its page."""
        table = self.inputs.page
        self._document.apply(project, text, undo_place)
        if isinstance(table, PartsPage) and then[0] == "components":
            table.select(then[1])
            self._enable_actions()
        else:
            self.show_page(then)

    def _add(self, collection: str) -> None:
        project, path = edits.add(self._document.project, (collection,))
        self._apply(project, f"add to {collection}", path, path)
        if self.page == path:
            self.inputs.reveal((*path, "name"))

    def _add_rivals(self) -> None:
        project = with_rivals(self._document.project)
        last = ("strategies", project.strategies[-1].id)
        self._apply(project, "add the usual rivals of PHM", ("strategies",), last)

    def _add_study(self, kind: type[Study]) -> None:
        self._append_study(new_study(self._document.project, kind))

    def _ask(self, kind: type[Study]) -> None:
        """Go to the project's study of this kind, adding one if need be, and run it unless its answer is current."""
        if existing := [one for one in self._document.project.studies if isinstance(one, kind)]:
            self.show_page(("studies", existing[0].id))
        else:
            self._add_study(kind)
        if not self.answers.shown.calculation.is_current:
            self.run()

    def _append_study(self, study: Study) -> None:
        project, path = edits.append(self._document.project, "studies", study)
        self._apply(project, "add to studies", path, path)

    def _optimise_all(self) -> None:
        existing = [one for one in self._document.project.studies if isinstance(one, Optimize) and one.strategy is None]
        if existing:
            self.show_page(("studies", existing[0].id))
        else:
            self._append_study(Optimize(name="Optimise every strategy"))
        self.run()

    def run(self) -> None:
        """Run what is in view or, if it has a fault, go to that fault."""
        calculation = self.answers.shown.calculation
        if calculation.faults:
            self.show_place(calculation.faults[0].place)
        else:
            if self.short_answer_pane.isHidden():  # the table shows its own results
                self.show_side("Results")
            calculation.run()

    def _duplicate_item(self) -> None:
        project, path = edits.duplicate(self._document.project, self._item())
        self._apply(project, f"duplicate {self._document.label(self._item())}", path, path)

    def _delete_item(self) -> None:
        item = self._item()
        siblings = self._document.value(item[:1])
        position = position_in(siblings, item[1])
        neighbour = siblings[position + 1 if position + 1 < len(siblings) else position - 1]
        then = (item[0], neighbour.id) if len(siblings) > 1 else item[:1]
        text = f"delete {self._document.label(item)}"
        self._apply(edits.remove(self._document.project, item), text, item, then)

    def _move(self, offset: int) -> None:
        item = self._item()
        self._apply(edits.move(self._document.project, item, offset), f"move {self._document.label(item)}", item, item)
