"""This module finds the cautions of a project, or of its run. Each code is raised at most once, at its worst place."""

from collections.abc import Callable
from functools import partial

from phmstudio.cautions.approval import needs_approval
from phmstudio.cautions.caution import Caution, ranked
from phmstudio.cautions.defects import warning_beyond_defect
from phmstudio.cautions.fits import fit_taken_as_exact
from phmstudio.cautions.horizon import short_horizon
from phmstudio.cautions.inputs import beyond_horizon, no_uncertainty, planned_work_as_dear
from phmstudio.cautions.made_up import made_up_values, placeholder_input
from phmstudio.cautions.new_fleet import all_new_fleet
from phmstudio.cautions.overlap import overlapping_downtime
from phmstudio.cautions.replaced import monitor_replaces_task
from phmstudio.cautions.spares import short_of_spares, stock_already_owned, unequal_spares
from phmstudio.cautions.support import false_alarms_vanish, removed_off_shift, support_cautions
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.use import less_output, use_not_achieved
from phmstudio.cautions.weak_baseline import weak_baseline
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.results.result import RunResult
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.review import Review
from phmstudio.model.project import Project

# No likely error in a price or a life turns a verdict whose benefit is this many times its investment, or the reverse.
_BEYOND_DOUBT = 10


def _without_running(project: Project) -> list[Caution | None]:
    return [*support_cautions(project), planned_work_as_dear(project), beyond_horizon(project)]


def before_running(project: Project) -> list[Caution]:
    """Return the cautions that need no run, whether or not they matter. The project must be free of faults."""
    unjudged = (removed_off_shift, false_alarms_vanish, no_uncertainty)
    return ranked([made_up_values(project), *_without_running(project), *(one(project) for one in unjudged)], project)


def _is_beyond_doubt(trials: CautionTrials) -> bool:
    own, found = trials.decision.leader.per_asset, trials.result.strategies
    ratios = [own.against(found[one.id].per_asset).benefit_cost_ratio for one in trials.rivals]
    # A small benefit on one rival may be the gap between two large ones, so it must be small on them all.
    return (ratios[0] or 0) > _BEYOND_DOUBT or all(one is not None and abs(one) < 1 / _BEYOND_DOUBT for one in ratios)


def _checks_of_decision(trials: CautionTrials) -> list[Callable[[CautionTrials], Caution | None]]:
    project, (wave, explained) = trials.project, all_new_fleet(trials)
    return [
        lambda _: wave,
        needs_approval,
        monitor_replaces_task,
        warning_beyond_defect,
        short_horizon,
        less_output,
        overlapping_downtime,
        stock_already_owned,
        unequal_spares,
        partial(short_of_spares, explained=explained),
        weak_baseline,
        lambda _: trials.if_fix_matters(removed_off_shift(project), "if planned work waited"),
        lambda _: trials.if_fix_matters(false_alarms_vanish(project), "with the same false alarms"),
        lambda _: None if _is_beyond_doubt(trials) else no_uncertainty(project),
    ]


def _if_it_runs(check: Callable[[CautionTrials], Caution | None], trials: CautionTrials) -> Caution | None:
    try:
        return check(trials)
    except ProjectError:
        return None  # the changed project passes one of the engine's limits, which is no fault of the user's


def of_run(result: RunResult, progress: Progress = no_progress, review: Review | None = None) -> list[Caution]:
    """Return a run's cautions, in order. `review` replaces the project's own. `progress` may raise to cancel."""
    trials = CautionTrials(result, lambda _: progress(1.0), review)
    checks = [placeholder_input, fit_taken_as_exact, *(_checks_of_decision(trials) if len(trials.pair) > 1 else ())]
    found = [*_without_running(trials.project), use_not_achieved(result), *(_if_it_runs(one, trials) for one in checks)]
    return ranked(found, trials.project)
