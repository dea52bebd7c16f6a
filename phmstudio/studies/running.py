"""Starts or runs a study of any kind."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.running.memory import require_room
from phmstudio.engine.running.run import thread_count
from phmstudio.model.checking.checks import require_sound
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import (
    Study,
    kind_of,
)
from phmstudio.studies.method import Method
from phmstudio.studies.study_runner import Finding, StudyRunner


def _method_of(kind: type[Study]) -> Method[Study]:
    method: Method[Study] = import_module(f"phmstudio.studies.{kind_of(kind)}").METHOD
    return method


def new_study(project: Project, kind: type[Study]) -> Study:
    """One that asks a sensible question of the project as it is."""
    return _method_of(kind).start(project)


def run_study(
    project: Project,
    study: Study,
    threads: int | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Finding], None] | None = None,
) -> Any:
    """The study's own kind of Finding. Raises ProjectError if the project or the study has a fault.

    A study that searches gives `preview` its best answer so far, now and then.
    """
    require_sound(project)
    if faults := study_faults(project, study):
        raise ProjectError(faults)
    if study.simulates:
        require_room(project, thread_count(threads), copies=thread_count(threads) + 2)
    runner = StudyRunner(project.with_studies(study), thread_count(threads), preview)
    return _method_of(type(study)).run(runner, study, progress)
