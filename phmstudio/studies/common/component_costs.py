"""This module reads what every component costs under a strategy from one run of that strategy."""

from dataclasses import dataclass

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.sampling.plans import WHOLE_ASSET
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.runner import VariationRunner


@dataclass(frozen=True)
class ComponentCosts:
    """A `ComponentCosts` holds means for the whole programme. Its arrays have an entry for each component."""

    cost: Floats
    standard_error: Floats
    investment: Floats
    programme_investment: float
    total_cost: float
    total_investment: float

    @classmethod
    def of(cls, project: Project, result: StrategyResult) -> "ComponentCosts":
        assets, whole = project.operations.assets, result.components.get(WHOLE_ASSET)
        parts = [result.components[one.id]["cost_by_cause"] for one in project.components]
        return cls(
            assets * np.array([part.mean[-1] for part in parts]),
            assets * np.array([part.standard_error[-1] for part in parts]),
            assets * np.array([part.mean[Cost.INVESTMENT] for part in parts]),
            assets * float(whole["cost_by_cause"].mean[Cost.INVESTMENT]) if whole else 0.0,
            assets * result.life_cycle_cost.mean,
            assets * result.investment.mean,
        )


def with_strategies(project: Project, *strategies: Strategy) -> Project:
    """Return the project with only these strategies. Starting ages and late starts still follow its real baseline."""
    changed = project.with_studies().model_copy(update={"strategies": strategies, "baseline": None})
    return changed.with_incumbent(project.incumbent)


def component_costs(runner: VariationRunner, project: Project, strategy: Strategy) -> ComponentCosts:
    """Run a strategy, which need not be one of the project's own, and return its costs."""
    return ComponentCosts.of(project, runner.result(with_strategies(project, strategy)).strategies[strategy.id])
