"""Runs a study of any kind."""

from collections.abc import Callable
from typing import Any

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.running.memory import require_room
from phmstudio.engine.running.run import thread_count
from phmstudio.model.checks import require_sound
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.studies import Allocate, BreakEven, Optimize, PriceAlgorithm, Require, Sensitivity, Study, Sweep
from phmstudio.model.study_checks import study_faults
from phmstudio.studies.allocate import allocate
from phmstudio.studies.break_even import break_even
from phmstudio.studies.optimize import optimize
from phmstudio.studies.price_algorithm import price_algorithm
from phmstudio.studies.require import require
from phmstudio.studies.sensitivity import sensitivity
from phmstudio.studies.study_runner import Finding, StudyRunner
from phmstudio.studies.sweep import sweep

_METHODS: dict[type, Callable[[StudyRunner, Any, Progress], Finding]] = {
    Sweep: sweep,
    Optimize: optimize,
    BreakEven: break_even,
    Require: require,
    Allocate: allocate,
    PriceAlgorithm: price_algorithm,
    Sensitivity: sensitivity,
}


def run_study(project: Project, study: Study, threads: int | None = None, progress: Progress = no_progress) -> Any:
    """The study's own kind of Finding. Raises ProjectError if the project or the study has a fault."""
    require_sound(project)
    if faults := study_faults(project, study):
        raise ProjectError(faults)
    if not isinstance(study, Allocate):
        require_room(project, thread_count(threads), copies=thread_count(threads) + 2)
    return _METHODS[type(study)](StudyRunner(project.with_studies(study), thread_count(threads)), study, progress)
