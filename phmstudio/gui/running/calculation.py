"""This module keeps a result in step with the project."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import QObject, QTimer, Signal

from phmstudio.engine.common.workers import Progress
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.runner import Runner
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.project import Project
from phmstudio.present.studies.names import study_names

QUICK_SECONDS = 2.0
# Its last argument, if given, is called with the results so far.
ResultMaker: TypeAlias = Callable[[Project, Progress, Callable[[Any], None] | None], Any]


class ResultStatus(Enum):
    """A calculation's result stands in one of these relations to the present inputs."""

    CURRENT = auto()
    UPDATING = auto()  # a quick run is under way
    RUNNING = auto()  # at the user's request
    STALE = auto()
    FAULTY = auto()


class Calculation(QObject):
    """A `Calculation` holds a result. It repeats a quick run after each edit, and marks a slow one as stale."""

    changed = Signal()  # the result or the standing
    crashed = Signal(object)
    _previewed = Signal(object, object)

    def __init__(self, document: Document, study_id: str | None, job: ResultMaker, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._study_id, self._job = document, study_id, job
        self.result: Any = None
        self.seconds = 0.0
        self.automatic = True
        self._answered: Project | None = None  # what `result` is of
        self._tried: Project | None = None
        self._running_on: Project | None = None
        self._last_subject: tuple[Project | None, Project] = (None, document.project)  # and the project it came from
        self._asked = False
        self._this_run: object = None
        self._then: Callable[[Any], None] | None = None
        self._previewed.connect(self._on_preview)
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._on_success)
        self.runner.failed.connect(self._on_failure)
        self.runner.ended.connect(self._follow)
        # Starting from the event loop lets the edit be drawn first, and makes one run of a burst of edits.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(partial(self._start, asked=False))
        document.opened.connect(self._forget)
        document.changed.connect(self._follow)

    @property
    def _subject(self) -> Project:
        """Return all that the result depends on, so that editing one study leaves the other results current."""
        if (project := self._document.project) is not self._last_subject[0]:
            own = (study for study in project.studies if study.id == self._study_id)
            self._last_subject = (project, project.without_review().with_studies(*own))
        return self._last_subject[1]

    @property
    def _has_subject(self) -> bool:
        return self._study_id is None or bool(self._subject.studies)

    @property
    def faults(self) -> list[Fault]:
        """Return the faults that stop this run, which leaves out those of other studies."""
        return [one for one in self._document.faults if one.place[:1] != ("studies",) or one.place[1] == self._study_id]

    @property
    def is_current(self) -> bool:
        return self._answered == self._subject and not self.faults

    @property
    def result_status(self) -> ResultStatus:
        if self.runner.is_running and self._asked:
            return ResultStatus.RUNNING
        if self.faults:
            return ResultStatus.FAULTY
        if self.is_current:
            return ResultStatus.CURRENT
        return ResultStatus.UPDATING if self.runner.is_running or self._soon.isActive() else ResultStatus.STALE

    @property
    def differs_only_in_samples(self) -> bool:
        subject, place = self._subject, ("simulation", "samples")
        return self._answered is not None and with_value(self._answered, place, subject.simulation.samples) == subject

    @property
    def title(self) -> str:
        """Return what is being worked out, for the line of progress."""
        return study_names(self._document.project).get(self._study_id or "", "simulating")

    @property
    def remark(self) -> str:
        """Return anything that the user should know about where the result came from."""
        return ""

    @property
    def why_stale(self) -> str:
        return "these results are for earlier inputs"

    @property
    def _repeats(self) -> bool:
        return self.automatic

    def run(self, job: ResultMaker | None = None, then: Callable[[Any], None] | None = None) -> None:
        """Start a run that the user asked for. `job` replaces the usual one, and `then` is given its result."""
        self._start(True, job)
        self._then = then

    def set_automatic(self, automatic: bool) -> None:
        self.automatic, self._tried = automatic, None
        self._soon.stop()
        self._follow()

    def cancel(self) -> None:
        self._soon.stop()
        self._tried = self._subject
        self.runner.cancel()

    def shut_down(self) -> None:
        self.automatic = False
        self._soon.stop()
        self.runner.shut_down()

    def _forget(self) -> None:
        self.result = self._answered = self._tried = None
        self.runner.cancel()

    def _relabel(self) -> None:
        """Give the result the present names, notes and marking. They change no number, and exports must bear them."""
        if (old := self._answered) is None or not self._has_subject:
            return
        subject = self._subject
        new = old.model_copy(update={key: getattr(subject, key) for key in ("name", "notes", "marking")})
        if self._study_id is not None:
            new = with_value(new, ("studies", self._study_id, "name"), subject.studies[0].name)
        if new != old:
            rest: dict[str, Any] = {"study": new.studies[0]} if new.studies else {"input_sha256": input_hash(new)}
            self.result, self._answered = replace(self.result, project=new, **rest), new

    def _follow(self) -> None:
        """Start, stop or keep the run, to suit the project as it now is."""
        self._relabel()
        # A run that the user asked for may have taken an hour, so an edit never throws it away.
        result_status, edited = self.result_status, self._tried != self._subject
        if result_status in (ResultStatus.FAULTY, ResultStatus.CURRENT) or not self._has_subject:
            self._soon.stop()
            self._tried = None
            self.runner.cancel()
        elif self._repeats and edited and result_status is not ResultStatus.RUNNING:
            self._soon.start()
        self.changed.emit()

    def _start(self, asked: bool, job: ResultMaker | None = None) -> None:
        self._soon.stop()
        self._tried = project = self._subject
        self._asked, self._then, self._this_run = asked, None, object()
        preview, chosen = partial(self._previewed.emit, self._this_run) if asked else None, job or self._job
        self.runner.start(lambda progress: chosen(project, progress, preview), None if asked else QUICK_SECONDS)
        self._running_on = project
        self.changed.emit()

    def _take(self, result: Any, seconds: float) -> None:
        self.result, self.seconds, self._answered = result, seconds, result.project

    def _on_success(self, result: Any, seconds: float) -> None:
        self._take(result, seconds)
        if self._then:
            self._then(result)

    def _on_preview(self, of_run: object, result: Any) -> None:
        if self._study_id is not None and self.is_current and not self.result.unfinished:
            return  # running a study again must not trade its whole answer for part of one
        if of_run is self._this_run and self.runner.is_running:
            self._take(result, 0.0)
            self._relabel()
            self.changed.emit()

    def _on_failure(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            self.crashed.emit(error)
        elif self._running_on == self._subject:
            self._document.add_faults(error.faults)
