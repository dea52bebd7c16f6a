"""This module holds the results of the project and of each study, and shows the page that is picked."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QStackedWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results.decision import Decision, choose_leader, mean_costs_of
from phmstudio.engine.results.result import RunResult
from phmstudio.engine.running.run import judged, simulate_with_previews
from phmstudio.gui.main_window.places import is_study
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.calculation_view import CalculationView
from phmstudio.gui.panes.cautions import CautionsPane
from phmstudio.gui.panes.pages import RunPages
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.gui.running.pin import Pin
from phmstudio.gui.running.runner import Runner
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.studies.common.bridge import with_bridge
from phmstudio.studies.common.finding import Finding


def _ready_to_draw(result: RunResult) -> RunResult:
    """Return a run once its comparison is worked out, which would otherwise stall the window's thread."""
    Decision.of(Decision.of(result).as_shown)
    return result


class Answers(QStackedWidget):
    """`Answers` holds each result. A study repeats after edits only in view, but one that the user started runs on."""

    changed = Signal()
    progressed = Signal(object, float, float)  # a calculation, its share done, and its seconds left
    noted = Signal(str)  # what has changed since a result was pinned
    crashed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._opened, self._automatic = document, document.project, True
        calculation = Calculation(document, None, self._simulate, self)
        self.cautions = CautionsPane(document, calculation)
        self.pin = Pin(document, calculation, self)
        self.cautions.setParent(self)  # until the summary is first shown
        self.cautions.hide()
        self.pages, self.per_asset = RunPages(document, self.cautions, self.pin), False
        self._followers: list[Pane] = []
        self.shown = self.main = self._add_results(CalculationView(calculation, self.pages, has_notice=False))
        self._studies: dict[str, CalculationView] = {}
        document.opened.connect(self._forget_studies)
        calculation.changed.connect(self._tell_followers)
        document.changed.connect(self._compare_again)
        self.pin.changed.connect(self._note_changes)

    def minimumSizeHint(self) -> QSize:
        """Return the least size of what is in view. A study out of view must not make the page scroll."""
        return self.shown.minimumSizeHint()

    def add_followers(self, *panes: Pane) -> None:
        """Keep these panes, which are outside any page, in step with the project's result and the scope."""
        self._followers += panes

    def _tell_followers(self) -> None:
        result = self.main.calculation.result
        if any(pane.result is not result for pane in self._followers):
            for pane in self._followers:
                pane.show_result(result)
            self._note_changes()

    def _note_changes(self) -> None:
        result = self.main.calculation.result
        self.noted.emit(self.pin.change_summary(result and self.pin.compared_with(result), self.per_asset))

    def set_scope(self, per_asset: bool) -> None:
        """Show every figure for one asset, or for all of them."""
        self.per_asset = per_asset
        for pane in (*self._followers, *(one.pane for one in (self.main, *self._studies.values()))):
            pane.per_asset = per_asset
            pane.redraw()
        self._note_changes()

    @property
    def running(self) -> Calculation | None:
        """Return a calculation that the user started and that has not ended: the one in view, if there are several."""
        calculations = (one.calculation for one in (self.shown, self.main, *self._studies.values()))
        return next((one for one in calculations if one.result_status is ResultStatus.RUNNING), None)

    @property
    def leader(self) -> str | None:
        """Return the id of the strategy that the strip leads with, or None if the project has no current result."""
        main = self.main.calculation
        return choose_leader(main.result.project, mean_costs_of(main.result)) if main.is_current else None

    def run_at_once(self) -> None:
        """Run the project however long that takes, unless the user has turned off runs that are not asked for."""
        if self._automatic and not self.main.calculation.faults:
            self.main.calculation.run()

    def _run_to_reuse(self, project: Project) -> RunResult | None:
        """Return the last run, if the project differs from its own in nothing but the choice of comparison."""
        last: RunResult | None = self.main.calculation.result
        if last is None or (last.project.leader, last.project.against) == (project.leader, project.against):
            return None
        choice = {"leader": project.leader, "against": project.against}
        return last if last.project.model_copy(update=choice) == project else None

    def _compare_again(self) -> None:
        """Follow a change of comparison even where other edits wait for Run, or the strip would ignore its lists."""
        calculation = self.main.calculation
        is_free = calculation.result_status not in (ResultStatus.RUNNING, ResultStatus.FAULTY)
        if is_free and self._run_to_reuse(self._document.project.without_review().with_studies()):
            calculation.run()

    def _simulate(self, project: Project, progress: Progress, preview: Callable[[RunResult], None] | None) -> RunResult:
        """Run the project. If only the choice of comparison has changed, the last run's histories still serve."""
        if last := self._run_to_reuse(project):
            result = judged(last, project.leader, project.against, None, progress)
        else:
            show = None if preview is None else lambda so_far: preview(_ready_to_draw(so_far))
            result = simulate_with_previews(project, None, progress, show)
        return _ready_to_draw(with_bridge(result, progress))

    def _add_results(self, watched: CalculationView) -> CalculationView:
        calculation = watched.calculation
        calculation.changed.connect(self.changed)
        calculation.crashed.connect(self.crashed)
        calculation.runner.progressed.connect(partial(self.progressed.emit, calculation))
        self.addWidget(watched)
        return watched

    def _forget_studies(self) -> None:
        self.follow((), is_shown=False)
        for watched in self._studies.values():
            watched.calculation.shut_down()
            for runner in watched.findChildren(Runner):
                runner.shut_down()
            watched.calculation.deleteLater()
            watched.deleteLater()
        self._studies, self._opened = {}, self._document.project

    def _study_results(self, study_id: str) -> CalculationView:
        # Loaded here so that the window starts without them.
        from phmstudio.gui.panes.study import StudyResults
        from phmstudio.gui.running.study import StudyCalculation

        if study_id not in self._studies:
            calculation = StudyCalculation(self._document, study_id, self._opened, self)
            pane = StudyResults(partial(self._apply, calculation), calculation, self._document, study_id)
            pane.per_asset = self.per_asset
            self._studies[study_id] = self._add_results(CalculationView(calculation, pane, has_notice=True))
        return self._studies[study_id]

    def _apply(self, calculation: Calculation) -> None:
        if calculation.is_current and (project := calculation.result.applied_to(self._document.project)):
            study = calculation.result.project.studies[0]
            self._document.apply(project, f"apply {study.name}", ("studies", study.id))

    def follow(self, page: Place, *, is_shown: bool) -> None:
        """Turn to a study's answer, or to a page of the project's results, which is built only if it `is_shown`."""
        watched = self._study_results(page[1]) if is_study(page) else self.main
        if watched is self.main and is_shown:
            self.pages.show_page(page[1])
        if watched is not self.shown:
            if self.shown is not self.main:  # the strip shows the project's figures on every page
                self.shown.calculation.set_automatic(False)
            self.shown = watched
            self.setCurrentWidget(watched)
            self.updateGeometry()
            watched.calculation.set_automatic(self._automatic)

    def current_findings(self) -> dict[str, Finding]:
        """Return each study's current answer by its id, whether found just now or saved with the project."""
        from phmstudio.present.studies.saved import SavedAnswer, current_answers

        found = {key: one.calculation.result for key, one in self._studies.items() if one.calculation.is_current}
        faulty = {fault.place[1] for fault in self._document.faults if fault.place[:1] == ("studies",)}
        saved = {key: one for key, one in current_answers(self._document.project).items() if key not in faulty}
        return saved | {key: one for key, one in found.items() if not isinstance(one, SavedAnswer)}

    def set_automatic(self, automatic: bool) -> None:
        self._automatic = automatic
        for watched in {self.main, self.shown}:
            watched.calculation.set_automatic(automatic)
