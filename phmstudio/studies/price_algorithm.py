"""This study finds what a logged prognostic algorithm is worth at its best threshold, beside a perfect predictor."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from phmstudio.engine.policies.replay import Alarms
from phmstudio.engine.results.decision import rival_candidates
from phmstudio.engine.results.prognostic_metrics import log_metrics
from phmstudio.engine.results.result import Figures, figures_data, summary_data
from phmstudio.model.control import with_control
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.inputs.logs import LoggedRun
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Project
from phmstudio.model.questions.studies import Optimize, PriceAlgorithm
from phmstudio.model.questions.variables import resolve
from phmstudio.studies import optimize
from phmstudio.studies.common.comparison import Judgement, contenders
from phmstudio.studies.common.defaults import default_strategy
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.optimize import Optimized

FOLDS = 5
_MOST_SAMPLES_FOR_A_FOLD = 1000


def _worth_data(worth: Judgement) -> dict[str, Any]:
    rival = worth.rival
    against = {"strategy": rival.against, "worth": summary_data(rival.savings)}
    return {
        "worth": summary_data(worth.baseline.savings),
        "against_best_without_phm": against if worth.is_against_best else None,
        "against_rival": against | {"cash_worth": summary_data(rival.cash_savings)},
    }


@dataclass(frozen=True)
class Valuation:
    """A `Valuation` says what one predictor is worth at its best threshold."""

    optimized: Optimized
    figures: Figures
    worth: Judgement  # of it if it were free, so that its savings are the most that could be paid for it

    def data(self) -> dict[str, Any]:
        return _worth_data(self.worth) | figures_data(self.figures)


@dataclass(frozen=True)
class CrossValidation:
    """A `CrossValidation` judges each logged run at a threshold that was tuned without it."""

    folds: int
    thresholds: dict[str, list[float]]  # in hours, by component and then by fold
    missed: dict[str, int]  # runs, by component
    worth: Judgement

    def data(self) -> dict[str, Any]:
        found = {"folds": self.folds, "threshold_hours": self.thresholds, "runs_missed": self.missed}
        return found | _worth_data(self.worth)


@dataclass(frozen=True)
class PricedAlgorithm(Finding):
    """A `PricedAlgorithm` values the logged algorithm, a perfect predictor, and the algorithm on unseen runs."""

    study: PriceAlgorithm
    policies: dict[str, Replay]  # by component, each at its best threshold
    logged: Valuation
    perfect: Valuation
    sets_others_aside: bool  # a strategy treats other components in its own way, which is not credited
    cross_validation: CrossValidation | None = None  # a log of one run has none

    def data(self) -> dict[str, Any]:
        return {
            "threshold_hours": {key: policy.threshold_hours for key, policy in self.policies.items()},
            "logged": self.logged.data(),
            "perfect": self.perfect.data(),
            "cross_validation": self.cross_validation and self.cross_validation.data(),
            "metrics": {key: log_metrics(policy.log) for key, policy in self.policies.items()},
        }

    def applied_to(self, project: Project) -> Project:
        return self.logged.optimized.applied_to(project)


def runs_missed(policy: Replay) -> int:
    """Return how many of its log's runs a policy gives no warning of."""
    return int((Alarms(policy.log, policy.threshold_hours, policy.readings_in_a_row).of_each_run() == 0).sum())


def _replays(project: Project, strategy_id: str) -> dict[str, Replay]:
    policies = value_at(project, ("strategies", strategy_id, "policies"))
    return {key: policy for key, policy in policies.items() if isinstance(policy, Replay)}


def _perfected(policy: Replay) -> Replay:
    """Return a policy that reads at the same moments and costs the same, but predicts the truth and never errs."""
    runs = tuple(run.model_copy(update={"predicted": run.true}) for run in policy.log.runs)
    log = policy.log.model_copy(update={"runs": runs})
    kept = {
        name: getattr(policy, name)
        for name in (
            "threshold_hours",
            "order_ahead_hours",
            "fix_ahead_hours",
            "wait_for_spare",
            "wait_for_visit_hours",
            "investment",
        )
    }
    return Replay(log=log, **kept)


def _tuned(runner: VariationRunner, project: Project, strategy_id: str) -> Optimized:
    paths = [f"strategies.{strategy_id}.policies.{key}.threshold_hours" for key in _replays(project, strategy_id)]
    ranges = tuple(suggested_range(project, resolve(project, path)) for path in paths)
    study = Optimize(id=project.studies[0].id, strategy=strategy_id, vary=ranges)
    return optimize.run(runner.for_project(project), study)


def _worth(runner: VariationRunner, tuned: Project, strategy_id: str) -> Judgement:
    """Judge the algorithm as if it were free."""
    free = with_value(tuned, ("strategies", strategy_id, "programme_investment"), ProgrammeInvestment())
    for key in _replays(tuned, strategy_id):
        free = with_value(free, ("strategies", strategy_id, "policies", key, "investment"), Investment())
    # Only the project as the user has it tells which strategies do without PHM.
    project, keys = contenders(runner.project, strategy_id)
    return Judgement.of(project, {key: runner.histories(free, key) for key in keys}, strategy_id)


def _valuation(runner: VariationRunner, project: Project, strategy_id: str) -> Valuation:
    found = _tuned(runner, project, strategy_id)
    return Valuation(found, found.figures[strategy_id], _worth(runner, found.applied_to(project), strategy_id))


def _by_length(policy: Replay) -> list[LoggedRun]:
    """Return the runs in the order in which they are dealt to the folds, so that each has short and long ones."""
    return sorted(policy.log.runs, key=lambda run: run.true[0])


def _with_runs(project: Project, strategy_id: str, key: str, runs: list[LoggedRun]) -> Project:
    policy = _replays(project, strategy_id)[key]
    changed = policy.model_copy(update={"log": policy.log.model_copy(update={"runs": tuple(runs)})})
    return with_value(project, ("strategies", strategy_id, "policies", key), changed)


def _cross_validation(runner: VariationRunner, project: Project, strategy_id: str) -> CrossValidation | None:
    policies = _replays(project, strategy_id)
    if (folds := min(FOLDS, *(len(policy.log.runs) for policy in policies.values()))) < 2:
        return None
    thresholds: dict[str, list[float]] = {key: [] for key in policies}
    for fold in runner.stages(range(folds)):
        rest = with_value(project, ("simulation", "samples"), min(runner.samples, _MOST_SAMPLES_FOR_A_FOLD))
        for key, policy in policies.items():
            runs = [run for at, run in enumerate(_by_length(policy)) if at % folds != fold]
            rest = _with_runs(rest, strategy_id, key, runs)
        tuned = _tuned(runner, rest, strategy_id).applied_to(rest)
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
    missed = {key: runs_missed(policy) for key, policy in _replays(project, strategy_id).items()}
    return CrossValidation(folds, thresholds, missed, _worth(runner, project, strategy_id))


def _with_the_algorithm_alone(project: Project, strategy_id: str) -> Project:
    """Make the strategy and its rivals follow the baseline in visits and monitors, and on unwatched components."""
    watched = _replays(project, strategy_id)
    for one, name in product(
        [strategy_id, *rival_candidates(project, strategy_id)], ("policies", "spares", "task_changes")
    ):
        own, usual = (value_at(project, ("strategies", key, name)) for key in (one, project.baseline_id))
        kept = {key: entry for key, entry in own.items() if key in watched}
        others = {key: entry for key, entry in usual.items() if key not in watched}
        project = with_value(project, ("strategies", one, name), kept | others)
        for shared in ("visit_changes", "monitors"):
            project = with_value(project, ("strategies", one, shared), getattr(project.incumbent, shared))
    return project


def run(runner: VariationRunner, study: PriceAlgorithm) -> PricedAlgorithm:
    """Tune the threshold of the logged algorithm and of a perfect one, value both, and cross-validate."""
    project = runner.project
    widened = with_control(project, study.strategy)
    ideal = alone = _with_the_algorithm_alone(widened, study.strategy)
    for key, policy in _replays(project, study.strategy).items():
        ideal = with_value(ideal, ("strategies", study.strategy, "policies", key), _perfected(policy))
    logged, perfect = [_valuation(runner, one, study.strategy) for one in runner.stages([alone, ideal], later=FOLDS)]
    policies = _replays(logged.optimized.applied_to(project), study.strategy)
    unseen = _cross_validation(runner, alone, study.strategy)
    outputs = logged.optimized.outputs
    return PricedAlgorithm(project, study, policies, logged, perfect, alone != widened, unseen, outputs=outputs)


def default_study(project: Project) -> PriceAlgorithm:
    replaying = [one for one in project.strategies if _replays(project, one.id)]
    return PriceAlgorithm(name=PriceAlgorithm.term, strategy=default_strategy(project, replaying).id)
