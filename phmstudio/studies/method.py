"""What each kind of study supplies, as `METHOD` in the module named after its kind."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from phmstudio.engine.common.workers import Progress
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Question
from phmstudio.studies.study_runner import Finding, StudyRunner

StudyT = TypeVar("StudyT", bound=Question)


@dataclass(frozen=True)
class Method(Generic[StudyT]):
    start: Callable[[Project], StudyT]  # a new study that asks a sensible question of the project as it is
    run: Callable[[StudyRunner, StudyT, Progress], Finding]
