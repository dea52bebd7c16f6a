"""What a logged prognostic algorithm is worth at its best threshold, beside one that is never wrong."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.policies.replay import Alarms
from phmstudio.engine.results.prognostic_metrics import log_metrics
from phmstudio.engine.results.result import Figures, figures_data, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.inputs.logs import LoggedRun
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Project
from phmstudio.model.questions.studies import Optimize, PriceAlgorithm
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.comparison import Comparison, rival_ids, with_best_rival
from phmstudio.studies.method import Method
from phmstudio.studies.optimize import Optimized, optimize
from phmstudio.studies.ranges import suggested_range
from phmstudio.studies.starting import challenger
from phmstudio.studies.study_runner import Finding, StudyRunner

FOLDS = 5
_MOST_SAMPLES_FOR_A_FOLD = 1000


@dataclass(frozen=True)
class Valuation:
    optimized: Optimized
    figures: Figures
    worth: Summary  # its savings if it were free: the most that could be paid for it
    rival: Comparison | None  # the same, beside the best strategy without PHM

    def data(self) -> dict[str, Any]:
        rival = self.rival and {"strategy": self.rival.against, "worth": summary_data(self.rival.savings)}
        return {"worth": summary_data(self.worth), "against_best_without_phm": rival} | figures_data(self.figures)


@dataclass(frozen=True)
class CrossValidation:
    """Each run is judged at a threshold that was tuned without it."""

    folds: int
    thresholds: dict[str, list[float]]  # in hours, by component and then by fold
    missed: dict[str, int]  # runs, by component
    worth: Summary
    rival: Comparison | None

    def data(self) -> dict[str, Any]:
        rival = self.rival and {"strategy": self.rival.against, "worth": summary_data(self.rival.savings)}
        found = {"folds": self.folds, "threshold_hours": self.thresholds, "runs_missed": self.missed}
        return found | {"worth": summary_data(self.worth), "against_best_without_phm": rival}


@dataclass(frozen=True)
class Priced(Finding):
    study: PriceAlgorithm
    policies: dict[str, Replay]  # by component, each at its best threshold
    logged: Valuation
    perfect: Valuation
    sets_others_aside: bool  # a strategy treats other components in its own way, which is not credited
    cross_validation: CrossValidation | None = None  # a log of one run has none

    def data(self) -> dict[str, Any]:
        return {"threshold_hours": {key: policy.threshold_hours for key, policy in self.policies.items()}} | {
            "logged": self.logged.data(),
            "perfect": self.perfect.data(),
            "cross_validation": self.cross_validation and self.cross_validation.data(),
            "metrics": {key: log_metrics(policy.log) for key, policy in self.policies.items()},
        }

    def applied_to(self, project: Project) -> Project:
        return self.logged.optimized.applied_to(project)


def _replays(project: Project, strategy_id: str) -> dict[str, Replay]:
    policies = value_at(project, ("strategies", strategy_id, "policies"))
    return {key: policy for key, policy in policies.items() if isinstance(policy, Replay)}


def _perfected(policy: Replay) -> Replay:
    """It reads at the same moments and costs the same, but it predicts the truth and never errs in any other way."""
    runs = tuple(run.model_copy(update={"predicted": run.true}) for run in policy.log.runs)
    log = policy.log.model_copy(update={"runs": runs})
    kept = {
        name: getattr(policy, name)
        for name in ("threshold_hours", "order_ahead_hours", "fix_ahead_hours", "wait_for_spare", "investment")
    }
    return Replay(log=log, **kept)


def _tuned(runner: StudyRunner, strategy_id: str, progress: Progress) -> Optimized:
    project = runner.project
    paths = [f"strategies.{strategy_id}.policies.{key}.threshold_hours" for key in _replays(project, strategy_id)]
    ranges = tuple(suggested_range(project, resolve(project, path)) for path in paths)
    return optimize(runner, Optimize(id=project.studies[0].id, strategy=strategy_id, vary=ranges), progress)


def _worth(
    runner: StudyRunner, tuned: Project, whole: Project, strategy_id: str, progress: Progress
) -> tuple[Summary, Comparison | None]:
    """`whole` is the project as the user has it, which tells the strategies without PHM."""
    free = with_value(tuned, ("strategies", strategy_id, "programme_investment"), ProgrammeInvestment())
    for key in _replays(tuned, strategy_id):
        free = with_value(free, ("strategies", strategy_id, "policies", key, "investment"), Investment())
    compared = runner.compared(free, progress, [strategy_id, *rival_ids(whole, strategy_id)])
    return Summary.of(compared[strategy_id]["savings"]), with_best_rival(whole, compared, strategy_id)


def _valuation(runner: StudyRunner, whole: Project, strategy_id: str, progress: Progress) -> Valuation:
    found = _tuned(runner, strategy_id, part_of(progress, 0, 0.98))
    worth = _worth(runner, found.applied_to(runner.project), whole, strategy_id, part_of(progress, 0.98, 0.02))
    return Valuation(found, found.figures[strategy_id], *worth)


def _by_length(policy: Replay) -> list[LoggedRun]:
    """Runs are dealt to the folds in this order, so that each fold has short and long ones."""
    return sorted(policy.log.runs, key=lambda run: run.true[0])


def _with_runs(project: Project, strategy_id: str, key: str, runs: list[LoggedRun]) -> Project:
    policy = _replays(project, strategy_id)[key]
    changed = policy.model_copy(update={"log": policy.log.model_copy(update={"runs": tuple(runs)})})
    return with_value(project, ("strategies", strategy_id, "policies", key), changed)


def _cross_validation(
    runner: StudyRunner, whole: Project, strategy_id: str, progress: Progress
) -> CrossValidation | None:
    project, policies = runner.project, _replays(runner.project, strategy_id)
    if (folds := min(FOLDS, *(len(policy.log.runs) for policy in policies.values()))) < 2:
        return None
    thresholds: dict[str, list[float]] = {key: [] for key in policies}
    for fold in range(folds):
        rest = with_value(project, ("simulation", "samples"), min(runner.samples, _MOST_SAMPLES_FOR_A_FOLD))
        for key, policy in policies.items():
            runs = [run for at, run in enumerate(_by_length(policy)) if at % folds != fold]
            rest = _with_runs(rest, strategy_id, key, runs)
        report = part_of(progress, 0.95 * fold / folds, 0.95 / folds)
        tuned = _tuned(StudyRunner(rest, runner.threads), strategy_id, report).applied_to(rest)
        for key, policy in _replays(tuned, strategy_id).items():
            thresholds[key].append(policy.threshold_hours)
    # Moving a run's predictions is the same as moving its threshold, so one simulation judges every fold.
    for key, policy in policies.items():
        moves = [(max(thresholds[key]) - one) / policy.log.hours_per_unit for one in thresholds[key]]
        runs = [
            run.model_copy(update={"predicted": tuple(one + moves[at % folds] for one in run.predicted)})
            for at, run in enumerate(_by_length(policy))
        ]
        place = ("strategies", strategy_id, "policies", key, "threshold_hours")
        project = with_value(_with_runs(project, strategy_id, key, runs), place, max(thresholds[key]))
    missed = {
        key: int((Alarms(one.log, one.threshold_hours, one.readings_in_a_row).of_each_run() == 0).sum())
        for key, one in _replays(project, strategy_id).items()
    }
    worth = _worth(runner, project, whole, strategy_id, part_of(progress, 0.95, 0.05))
    return CrossValidation(folds, thresholds, missed, *worth)


def _with_the_algorithm_alone(project: Project, strategy_id: str) -> Project:
    """The components that it does not watch are treated as the baseline treats them, by it and by its rivals."""
    watched = _replays(project, strategy_id)
    for one, name in product([strategy_id, *rival_ids(project, strategy_id)], ("policies", "spares")):
        own, usual = (value_at(project, ("strategies", key, name)) for key in (one, project.baseline_id))
        kept = {key: entry for key, entry in own.items() if key in watched}
        others = {key: entry for key, entry in usual.items() if key not in watched}
        project = with_value(project, ("strategies", one, name), kept | others)
    return project


def price_algorithm(runner: StudyRunner, study: PriceAlgorithm, progress: Progress) -> Priced:
    project = runner.project
    ideal = alone = _with_the_algorithm_alone(project, study.strategy)
    for key, policy in _replays(project, study.strategy).items():
        ideal = with_value(ideal, ("strategies", study.strategy, "policies", key), _perfected(policy))
    logged = _valuation(StudyRunner(alone, runner.threads), project, study.strategy, part_of(progress, 0, 0.25))
    perfect = _valuation(StudyRunner(ideal, runner.threads), project, study.strategy, part_of(progress, 0.25, 0.25))
    policies = _replays(logged.optimized.applied_to(project), study.strategy)
    unseen = _cross_validation(StudyRunner(alone, runner.threads), project, study.strategy, part_of(progress, 0.5, 0.5))
    return Priced(project, study, policies, logged, perfect, alone != project, unseen)


def _start(project: Project) -> PriceAlgorithm:
    replaying = (one for one in project.strategies if any(isinstance(p, Replay) for p in one.policies.values()))
    return PriceAlgorithm(name=PriceAlgorithm.title, strategy=next(replaying, challenger(project)).id)


METHOD = Method(start=_start, run=price_algorithm)
