"""This module lays out an open project: the sidebar, the strip of figures, one page, and the line of help."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QWidget

from phmstudio.gui.common.keyboard import tab_stops
from phmstudio.gui.common.widgets import as_widget, column, letters_wide, row
from phmstudio.gui.editors.base import Field
from phmstudio.gui.exports.exporting import export_report
from phmstudio.gui.main_window.actions import action
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.main_window.footer import Footer
from phmstudio.gui.main_window.header import PageHeader
from phmstudio.gui.main_window.inputs import InputsPane
from phmstudio.gui.main_window.items import ItemCommands
from phmstudio.gui.main_window.places import DESCRIBE, RESULT_TITLES, RESULTS, SUMMARY, entry_of, is_study, page_of
from phmstudio.gui.main_window.sidebar import Sidebar
from phmstudio.gui.main_window.strip import Strip
from phmstudio.gui.parts.next_step import NextStep
from phmstudio.gui.parts.page import PartsPage
from phmstudio.gui.parts.rows import Arrangement
from phmstudio.gui.project.document import Document
from phmstudio.gui.support.help import topic_of
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.review_edits import as_counted
from phmstudio.model.faults import Place
from phmstudio.model.questions.studies import Optimize, Study

_FIRST_PAGE = next(iter(DESCRIBE))
_LETTERS_FOR_BOTH, _FORM_LETTERS, _STUDY_FORM_LETTERS = 250, 100, 78


class Workspace(QWidget):
    """A `Workspace` keeps its regions on the same page."""

    def __init__(self, document: Document, answers: Answers, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self.answers = document, answers
        self.page: Place = SUMMARY
        self._last_inputs: Place = _FIRST_PAGE
        self._last_results: Place = SUMMARY
        self._form_letters = _FORM_LETTERS
        self._siblings: list[str] = []  # the ids beside the item in view, as of the last edit
        self.sidebar, self.footer = Sidebar(document), Footer(self._go_on, self._keep_all)
        self.strip = Strip(document, answers, self.run, partial(self.export, "pdf"), partial(self.show_page, SUMMARY))
        self.inputs = InputsPane(document, lambda make: self.items.add_question(make), self._ask)
        self.items: ItemCommands = ItemCommands(self, document, self.inputs, self.show_page, lambda: answers.leader)
        self.header, self.next_step = PageHeader(document, self.items, self.show_page), NextStep(self._ask)
        self.optimise_all = action(self, "Optimise &every strategy", self._optimise_all)
        self.switch = action(self, "&Switch between inputs and results", self._switch, "F6")
        self.cross = action(self, "&Go between the sidebar and the page", self._cross, "F8")
        self.beside = QAction("Results &beside the inputs, on a wide screen", self, checkable=True, checked=True)
        self.beside.toggled.connect(self._arrange)
        self.sidebar.addActions(self.items.of_item)

        self._forms = as_widget(column(self.inputs, self.next_step, grow=self.inputs, spacing=0))
        self._splitter = QSplitter(childrenCollapsible=False)
        for pane in (self._forms, answers):
            self._splitter.addWidget(pane)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([letters_wide(self, letters) for letters in (_FORM_LETTERS, 100)])
        self.area = as_widget(column(self.header, self._splitter, grow=self._splitter, spacing=0))
        # On a very small screen, what cannot shrink any further scrolls.
        self.scroller = QScrollArea(self, widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroller.setWidget(self.area)
        page = column(self.strip, self.scroller, self.footer, grow=self.scroller, spacing=0)
        self.setLayout(row(self.sidebar, page, spacing=0))

        self.sidebar.picked.connect(self.pick)
        self.sidebar.entered.connect(self._cross)
        answers.main.calculation.changed.connect(self._show_results_among_inputs)
        self.strip.scope.activated.connect(self._show_results_among_inputs)
        answers.pages.asked.connect(lambda key: self.show_page((RESULTS, key)))
        answers.noted.connect(self.footer.keep_saying)
        document.remarked.connect(self.footer.say)
        document.changed.connect(self._refresh)
        document.pointed_at.connect(self.show_place)

    def reset(self) -> None:
        """Begin with the answer, unless the project is still being described."""
        document = self._document
        self.inputs.clear()
        self.inputs.arrangement = Arrangement()
        self.footer.say("")
        self._last_inputs, self._last_results = _FIRST_PAGE, SUMMARY
        self.page = _FIRST_PAGE if document.placeholders and document.file is None else SUMMARY
        if document.faults:
            self.page = page_of(document, document.faults[0].place)

    def _refresh(self) -> None:
        page = self.page
        if len(page) == 2 and page not in RESULT_TITLES and page[1] in self._siblings:
            ids = [one.id for one in self._document.value(page[:1])]
            if page[1] not in ids and len(ids) == len(self._siblings):
                page = (page[0], ids[self._siblings.index(page[1])])  # its identifier was changed
        self.sidebar.refresh()
        self.show_page(page_of(self._document, page))

    def pick(self, entry: Place) -> None:
        """Go to a line of the sidebar. A table of one part says less than that part's own page."""
        parts = self._document.project.components
        self.show_page((*entry, parts[0].id) if entry == ("components",) and len(parts) == 1 else entry)

    def show_page(self, page: Place) -> None:
        focused = self.window().focusWidget()
        is_leaving = page != self.page and focused is not None and self.area.isAncestorOf(focused)
        self.page, has_inputs = page, page not in RESULT_TITLES
        self.sidebar.select(page)
        if has_inputs:
            self._show_inputs(page)
        else:
            self._last_results = page
            self.inputs.clear()
        self.inputs.setVisible(has_inputs)
        self.header.setVisible(has_inputs)
        self._arrange()
        self.footer.offer_next({**RESULT_TITLES, **{key: one[0] for key, one in DESCRIBE.items()}}.get(self._next, ""))
        self.footer.offer_keep(len(as_counted(self._document.project, self._made_up())))
        self._show_results_among_inputs()
        self.items.enable()
        if is_leaving and self.window().focusWidget() not in tab_stops(self.area):
            self.sidebar.setFocus()  # the control that had the cursor has gone with its page

    def _made_up(self) -> list[Place]:
        """Return the made-up values of the page in view. The table of parts has those of every part."""
        document, is_table = self._document, self.page == ("components",)
        places = document.placeholders if entry_of(self.page) in DESCRIBE else ()
        own = {one for one in places if page_of(document, one)[: 1 if is_table else None] == self.page}
        editors = self.inputs.page.walk() if places and self.inputs.page else ()
        return sorted(own.union(*(one.made_up_elsewhere for one in editors if isinstance(one, Field))))

    def _keep_all(self) -> None:
        self._document.confirm(*self._made_up())

    def _show_inputs(self, page: Place) -> None:
        before, self._last_inputs = self.inputs.page, page
        self._siblings = [one.id for one in self._document.value(page[:1])] if len(page) == 2 else []
        shown = self.inputs.show_page(page)
        self.header.show_page(page, shown.controls)
        if shown is not before and isinstance(shown, PartsPage):
            shown.view.selectionModel().currentChanged.connect(self.items.enable)
            shown.rows.modelReset.connect(self.items.enable)
            shown.rearranged.connect(self._show_results_among_inputs)

    def _arrange(self) -> None:
        """Show the inputs, the results or both. A study has both, and so has a form on a wide screen."""
        has_inputs = self.page not in RESULT_TITLES
        is_wide = self.beside.isChecked() and self.width() >= letters_wide(self, _LETTERS_FOR_BOTH)
        has_results = not has_inputs or is_study(self.page) or (is_wide and not self.inputs.is_table)
        self._forms.setVisible(has_inputs)
        self.answers.setVisible(has_results)
        if (letters := _STUDY_FORM_LETTERS if is_study(self.page) else _FORM_LETTERS) != self._form_letters:
            self._form_letters, width = letters, letters_wide(self, letters)
            self._splitter.setSizes([width, max(self.area.width() - width, width)])
        self.answers.follow(self.page if is_study(self.page) else self._last_results, is_shown=has_results)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    @property
    def _next(self) -> Place:
        """Return the page that follows this one in describing a project. Other pages lead nowhere."""
        order = [*DESCRIBE, SUMMARY]
        return order[order.index(entry_of(self.page)) + 1] if entry_of(self.page) in DESCRIBE else ("nowhere",)

    def _go_on(self) -> None:
        self.pick(self._next)
        self._enter_page()

    def _enter_page(self) -> None:
        """Put the cursor in the page's first control, or in its header if it has none."""
        stops = tab_stops(self._splitter) or tab_stops(self.area) or [self.sidebar]
        stops[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _cross(self) -> None:
        if self.sidebar.hasFocus():
            self._enter_page()
        else:
            self.sidebar.setFocus()

    @property
    def topic(self) -> str:
        """Return the manual's topic for the page in view."""
        return topic_of(self._document.project, self.page)

    def export(self, suffix: str) -> None:
        if path := export_report(self.window(), self._document, self.answers, suffix):
            self.footer.say(f"Wrote {path}")

    def show_made_up(self) -> None:
        """Say how many values are still made up, and turn to the first page that has some, unless this one does."""
        places = as_counted(self._document.project, self._document.placeholders)
        entries = [entry_of(page_of(self._document, place)) for place in places]
        if entries:
            if entry_of(self.page) not in entries:
                self.pick(next((one for one in DESCRIBE if one in entries), self.page))
            self.footer.say(f"Still made up: {counted(len(entries), 'value')}, counted beside each page on the left.")

    def _switch(self) -> None:
        is_on_results = self.page in RESULT_TITLES
        self.show_page(page_of(self._document, self._last_inputs) if is_on_results else self._last_results)

    def _show_results_among_inputs(self) -> None:
        main, document = self.answers.main.calculation, self._document
        study = document.value(self.page) if is_study(self.page) else None
        self.next_step.follow(document.project, study, main.result if study and main.is_current else None)
        if isinstance(table := self.inputs.page, PartsPage):
            table.show_result(main.result, main.is_current, self.answers.per_asset)

    def show_place(self, place: Place) -> None:
        """Go to the page that edits a place, and put the cursor in its field."""
        if not (self.inputs.page and self.inputs.page.shows(place)):
            page = page_of(self._document, place)
            # The comparison is chosen in the strip, which is on every page.
            self.show_page(self.page if page == SUMMARY != place else page)
        if self.inputs.page:
            self.inputs.reveal(place)

    def _ask(self, kind: type[Study]) -> None:
        """Go to the project's study of this kind, adding one if need be, and run it unless its answer is current."""
        if existing := [one for one in self._document.project.studies if isinstance(one, kind)]:
            self.show_page(("studies", existing[0].id))
        else:
            self.items.add_study(kind)
        if not self.answers.shown.calculation.is_current:
            self.run()

    def _optimise_all(self) -> None:
        existing = [one for one in self._document.project.studies if isinstance(one, Optimize) and one.strategy is None]
        if existing:
            self.show_page(("studies", existing[0].id))
        else:
            self.items.append_study(Optimize(name=Optimize.term))
        self.run()

    def run(self) -> None:
        """Run what is in view or, if it has a fault, go to that fault."""
        calculation = self.answers.shown.calculation
        if calculation.faults:
            self.show_place(calculation.faults[0].place)
        else:
            calculation.run()
