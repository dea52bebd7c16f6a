"""What a logged prognostic algorithm is worth at its best threshold, beside one that is never wrong."""

from dataclasses import dataclass
from typing import Any

from phmstudio.engine.measure import Histories
from phmstudio.engine.result import Figures, difference, figures_data, summary_data
from phmstudio.engine.statistics import Summary
from phmstudio.engine.workers import Progress, part_of
from phmstudio.model.paths import value_at, with_value
from phmstudio.model.policies import Replay
from phmstudio.model.project import Project
from phmstudio.model.studies import Optimize, PriceAlgorithm
from phmstudio.model.variables import resolve
from phmstudio.studies.bench import Bench, Finding
from phmstudio.studies.optimize import Optimized, optimize
from phmstudio.studies.ranges import suggested_range


@dataclass(frozen=True)
class Valuation:
    optimized: Optimized
    figures: Figures
    worth: Summary  # savings before the extra investment: the most that could be paid for it


@dataclass(frozen=True)
class Priced(Finding):
    study: PriceAlgorithm
    policies: dict[str, Replay]  # by component, each at its best threshold
    logged: Valuation
    perfect: Valuation

    def data(self) -> dict[str, Any]:
        return {"threshold_hours": {key: policy.threshold_hours for key, policy in self.policies.items()}} | {
            name: {"worth": summary_data(one.worth)} | figures_data(one.figures)
            for name, one in (("logged", self.logged), ("perfect", self.perfect))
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
        for name in ("threshold_hours", "order_ahead_hours", "fix_ahead_hours", "investment")
    }
    return Replay(log=log, **kept)


def _valuation(bench: Bench, strategy_id: str, progress: Progress) -> Valuation:
    project = bench.project
    paths = [f"strategies.{strategy_id}.policies.{key}.threshold_hours" for key in _replays(project, strategy_id)]
    ranges = tuple(suggested_range(project, resolve(project, path)) for path in paths)
    found = optimize(
        bench, Optimize(id=project.studies[0].id, strategy=strategy_id, vary=ranges), part_of(progress, 0, 0.98)
    )
    compared = bench.compared(
        found.applied_to(project), part_of(progress, 0.98, 0.02), [project.baseline_id, strategy_id]
    )

    def running_cost(histories: Histories) -> Any:
        return histories["life_cycle_cost"] - histories["investment"]

    worth = Summary.of(difference(running_cost(compared[project.baseline_id]), running_cost(compared[strategy_id])))
    return Valuation(found, found.figures[strategy_id], worth)


def price_algorithm(bench: Bench, study: PriceAlgorithm, progress: Progress) -> Priced:
    ideal = project = bench.project
    for key, policy in _replays(project, study.strategy).items():
        ideal = with_value(ideal, ("strategies", study.strategy, "policies", key), _perfected(policy))
    logged = _valuation(bench, study.strategy, part_of(progress, 0, 0.5))
    perfect = _valuation(Bench(ideal, bench.threads), study.strategy, part_of(progress, 0.5, 0.5))
    return Priced(project, study, _replays(logged.optimized.applied_to(project), study.strategy), logged, perfect)
