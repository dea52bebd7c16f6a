"""Finds the cautions of a project, or of its run. Each code is raised at most once, at its worst place."""

from collections.abc import Callable
from functools import partial

from phmstudio.cautions.caution import Caution, with_reasons
from phmstudio.cautions.inputs import beyond_horizon, no_uncertainty, placeholder_input, planned_work_as_dear
from phmstudio.cautions.new_fleet import all_new_fleet
from phmstudio.cautions.overlap import overlapping_downtime
from phmstudio.cautions.spares import short_of_spares, unequal_spares
from phmstudio.cautions.support import support_cautions
from phmstudio.cautions.trials import Trials
from phmstudio.cautions.weak_baseline import weak_baseline
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.results.result import Result
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project

# No likely error in a price or a life turns a verdict whose benefit is this many times its investment, or the reverse.
_BEYOND_DOUBT = 10


def _in_order(project: Project, found: list[Caution | None]) -> list[Caution]:
    return with_reasons((one for one in (placeholder_input(project), *found) if one), project)


def before_running(project: Project) -> list[Caution]:
    """Those that need no run. The project must be free of faults."""
    found = [*support_cautions(project), planned_work_as_dear(project), beyond_horizon(project)]
    return _in_order(project, [*found, no_uncertainty(project)])


def _is_beyond_doubt(trials: Trials) -> bool:
    roi = trials.result.strategies[trials.judged.id].roi
    if roi is None:
        return False
    saving = trials.means[trials.baseline.id] - trials.means[trials.judged.id]
    gain = min(trials.means[one.id] for one in trials.yardsticks) - trials.means[trials.judged.id]
    extra = trials.result.strategies[trials.judged.id].investment.mean
    extra -= trials.result.strategies[trials.baseline.id].investment.mean
    return gain + extra > _BEYOND_DOUBT * extra or abs(saving + extra) < extra / _BEYOND_DOUBT


def _if_it_runs(check: Callable[[Trials], Caution | None], trials: Trials) -> Caution | None:
    try:
        return check(trials)
    except ProjectError:
        return None  # the changed project passes one of the engine's limits, which is no fault of the user's


def of_run(result: Result, progress: Progress = no_progress) -> list[Caution]:
    """Those that depend on the inputs alone, and not on the review. `progress` may raise to cancel."""
    project = result.project
    found = [*support_cautions(project), planned_work_as_dear(project), beyond_horizon(project)]
    if len(project.strategies) > 1:
        trials = Trials(result, lambda _: progress(1.0))
        wave, explained = all_new_fleet(trials)
        checks = (overlapping_downtime, unequal_spares, partial(short_of_spares, explained=explained), weak_baseline)
        found += [wave, *(_if_it_runs(check, trials) for check in checks)]
        found.append(None if _is_beyond_doubt(trials) else no_uncertainty(project))
    return [one for one in found if one]


def reviewed(found: list[Caution], project: Project) -> list[Caution]:
    """A run's cautions as the project's review leaves them: with its made-up values, and its reasons."""
    return _in_order(project, [*found])
