"""This module runs a study for the window. It starts from the answer saved in the project, and saves each new one."""

from PySide6.QtCore import QObject

from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation
from phmstudio.model.project import Project
from phmstudio.model.questions.answers import DAMAGED
from phmstudio.present.studies.saved import SavedAnswer, has_unreadable_answer, saved_answer
from phmstudio.present.studies.saving import with_answer
from phmstudio.studies.running import run_study

_UNREADABLE = "The project holds a saved answer that cannot be read: it is damaged, or from a later release."


class StudyCalculation(Calculation):
    """A `StudyCalculation` keeps one study's answer in step with the document."""

    def __init__(self, document: Document, study_id: str, opened: Project, parent: QObject) -> None:
        """Follow one study of the document. `opened` is the project as it was when it was opened."""
        super().__init__(
            document,
            study_id,
            lambda project, *watchers: run_study(project, project.studies[0], None, *watchers),
            parent,
        )
        self._as_opened = opened.without_review().with_studies(*(one for one in opened.studies if one.id == study_id))
        self._read_from: tuple[Project, object] | None = None
        self._is_open, self._is_kept, self._unreadable = True, True, False
        document.answered.connect(self._follow)
        self._follow()

    @property
    def remark(self) -> str:
        if self._unreadable:
            return f"{_UNREADABLE} It stays in the file until you run this study."
        return f"This answer was saved on {self.result.date}." if isinstance(self.result, SavedAnswer) else ""

    @property
    def why_stale(self) -> str:
        saved = self.result.why_stale if isinstance(self.result, SavedAnswer) else ""
        return saved or super().why_stale

    @property
    def _repeats(self) -> bool:
        """Say whether to run again unasked. A saved answer must be seen on reopening, even if stale or unreadable."""
        untouched = isinstance(self.result, SavedAnswer) and self._subject == self._as_opened
        return self.automatic and not untouched and not self._unreadable

    def shut_down(self) -> None:
        self._is_open = False  # the document may by now hold another project
        super().shut_down()

    def _follow(self) -> None:
        if not self._is_open:
            return
        if not self._has_subject:
            self.result = self._answered = self._read_from = None  # a new study may take the same id
            self._is_kept = True
        elif self.result is None or isinstance(self.result, SavedAnswer):
            self._recall()
        elif not self._is_kept and not self.runner.is_running:
            self._keep()
        super()._follow()

    def _relabel(self) -> None:
        if not isinstance(self.result, SavedAnswer):
            super()._relabel()

    def _recall(self) -> None:
        project, subject = self._document.project, self._subject
        source = (subject, (project.answers or {}).get(subject.studies[0].id))
        if source != self._read_from:
            self._read_from, self.result = source, saved_answer(project, subject.studies[0])
            self._answered = subject if self.result and self.result.is_current else None
        self._unreadable = self.result is None and has_unreadable_answer(project, subject.studies[0])

    def _keep(self) -> None:
        self._is_kept, self._unreadable = True, False
        project = with_answer(self._document.project, self.result)
        answers = project.answers or {}
        if all(study.id in answers for study in project.studies):  # then nothing that was damaged is still wanted
            answers = {key: answer for key, answer in answers.items() if key != DAMAGED}
        self._document.keep_answers(answers)

    def _take(self, result: object, seconds: float) -> None:
        super()._take(result, seconds)
        self._is_kept = False
