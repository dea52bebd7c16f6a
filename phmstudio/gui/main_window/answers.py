"""This module fills the right of the window with the results of the project, or of the study that is picked."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results.result import RunResult
from phmstudio.engine.running.run import judged, simulate_with_previews
from phmstudio.gui.panes.cautions import CautionsPane
from phmstudio.gui.panes.results import CalculationView, RunResults
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation
from phmstudio.gui.running.pin import Pin
from phmstudio.gui.running.runner import Runner
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.studies.common.bridge import with_bridge
from phmstudio.studies.common.finding import Finding


class Answers(QStackedWidget):
    """`Answers` holds each result. A study repeats after edits only in view, but one that the user started runs on."""

    changed = Signal()
    progressed = Signal(float, float)
    crashed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._opened, self._automatic = document, document.project, True
        calculation = Calculation(document, None, self._simulate, self)
        self.cautions = CautionsPane(document, calculation)
        self.pin = Pin(document, calculation, self)
        self.shown = self.main = self._add_results(
            CalculationView(calculation, RunResults(document, self.cautions, self.pin))
        )
        self._studies: dict[str, CalculationView] = {}
        document.opened.connect(self._forget_studies)

    def _simulate(self, project: Project, progress: Progress, preview: Callable[[RunResult], None] | None) -> RunResult:
        """Run the project. If only the choice of comparison has changed, the last run's histories still serve."""
        last: RunResult | None = self.main.calculation.result
        choice = {"leader": project.leader, "against": project.against}
        if last and last.project != project and last.project.model_copy(update=choice) == project:
            return with_bridge(judged(last, project.leader, project.against, None, progress), progress)
        return with_bridge(simulate_with_previews(project, None, progress, preview), progress)

    def _add_results(self, watched: CalculationView) -> CalculationView:
        calculation = watched.calculation
        calculation.changed.connect(self.changed)
        calculation.crashed.connect(self.crashed)
        calculation.runner.progressed.connect(partial(self._on_progress, watched))
        self.addWidget(watched)
        return watched

    def _on_progress(self, watched: CalculationView, share: float, seconds_left: float) -> None:
        if watched is self.shown:
            self.progressed.emit(share, seconds_left)

    def _forget_studies(self) -> None:
        self.follow(())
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
            pane = StudyResults(partial(self._apply, calculation), calculation, self._document)
            self._studies[study_id] = self._add_results(CalculationView(calculation, pane))
        return self._studies[study_id]

    def _apply(self, calculation: Calculation) -> None:
        if calculation.is_current and (project := calculation.result.applied_to(self._document.project)):
            study = calculation.result.project.studies[0]
            self._document.apply(project, f"apply {study.name}", ("studies", study.id))

    def follow(self, page: Place) -> None:
        """Show the results that belong with a page of inputs."""
        watched = self._study_results(page[1]) if page[:1] == ("studies",) and len(page) == 2 else self.main
        if watched is not self.shown:
            self.shown.calculation.set_automatic(False)
            self.shown = watched
            self.setCurrentWidget(watched)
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
        self.shown.calculation.set_automatic(automatic)
