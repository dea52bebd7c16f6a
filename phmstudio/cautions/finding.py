"""This module finds the cautions of a project, or of its run. Each code is raised at most once, at its worst place."""

from collections.abc import Callable, Iterable
from functools import partial

from phmstudio.cautions.caution import Caution, with_reasons
from phmstudio.cautions.inputs import beyond_horizon, no_uncertainty, placeholder_input, planned_work_as_dear
from phmstudio.cautions.new_fleet import all_new_fleet
from phmstudio.cautions.overlap import overlapping_downtime
from phmstudio.cautions.spares import short_of_spares, unequal_spares
from phmstudio.cautions.support import support_cautions
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.use import use_not_achieved
from phmstudio.cautions.weak_baseline import weak_baseline
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project

# No likely error in a price or a life turns a verdict whose benefit is this many times its investment, or the reverse.
_BEYOND_DOUBT = 10


def _without_running(project: Project) -> list[Caution | None]:
    return [*support_cautions(project), planned_work_as_dear(project), beyond_horizon(project)]


def reviewed(found: Iterable[Caution | None], project: Project) -> list[Caution]:
    """Return the cautions as the project's review leaves them: with that of its made-up values, and its reasons."""
    return with_reasons((one for one in (placeholder_input(project), *found) if one), project)


def before_running(project: Project) -> list[Caution]:
    """Return the cautions that need no run. The project must be free of faults."""
    return reviewed([*_without_running(project), no_uncertainty(project)], project)


def _is_beyond_doubt(result: RunResult) -> bool:
    decision = Decision.of(result, per_asset=True)
    on_rival, on_baseline = decision.outlook.benefit_cost_ratio, decision.leader.per_asset.benefit_cost_ratio
    # A small benefit on the rival may be the gap between two large ones, so that side is judged on the baseline.
    return (on_rival or 0) > _BEYOND_DOUBT or (on_baseline is not None and abs(on_baseline) < 1 / _BEYOND_DOUBT)


def _if_it_runs(check: Callable[[CautionTrials], Caution | None], trials: CautionTrials) -> Caution | None:
    try:
        return check(trials)
    except ProjectError:
        return None  # the changed project passes one of the engine's limits, which is no fault of the user's


def of_run(result: RunResult, progress: Progress = no_progress) -> list[Caution]:
    """Return a run's cautions, before the project's review is applied to them. `progress` may raise to cancel."""
    project = result.project
    found = [*_without_running(project), use_not_achieved(result)]
    if len(project.strategies) > 1:
        trials = CautionTrials(result, lambda _: progress(1.0))
        wave, explained = all_new_fleet(trials)
        checks = (overlapping_downtime, unequal_spares, partial(short_of_spares, explained=explained), weak_baseline)
        found += [wave, *(_if_it_runs(check, trials) for check in checks)]
        found.append(None if _is_beyond_doubt(result) else no_uncertainty(project))
    return [one for one in found if one]
