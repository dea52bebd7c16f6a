"""This module starts or runs a study of any kind, through `default_study` and `run` in the module named after it."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.running.memory import require_memory
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Study, kind_of
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.runner import VariationRunner


def _module_of(kind: type[Study]) -> ModuleType:
    return import_module(f"phmstudio.studies.{kind_of(kind)}")


def new_study(project: Project, kind: type[Study]) -> Study:
    """Return a study of this kind that asks a sensible question of the project as it is."""
    study: Study = _module_of(kind).default_study(project)
    return study


def run_study(
    project: Project,
    study: Study,
    threads: int | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Finding], None] | None = None,
) -> Any:
    """Run a study and return its own kind of `Finding`. Raise ProjectError if the project or the study has a fault.

    A study that searches gives `preview` its best answer so far, now and then.
    """
    require_valid(project)
    if faults := study_faults(project, study):
        raise ProjectError(faults)
    runner = VariationRunner(project.with_studies(study), threads, progress, preview)
    if study.simulates:
        require_memory(project, runner.threads, copies=runner.threads + 2)
    return _module_of(type(study)).run(runner, study)
