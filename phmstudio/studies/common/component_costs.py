"""This module reads what every component costs under a strategy from one run of that strategy."""

import math
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.sampling.plans import WHOLE_ASSET
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.inputs.scaling import stated_mean
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.runner import VariationRunner


def _shares_of_parts(project: Project, strategy: Strategy) -> Floats:
    """Return each component's share of what a strategy invests in the whole asset: its line items in systems' prices.

    The shares come from mean amounts and dates. Their total is simulated.
    """
    rate, years = mean_input(project.economics, "discount_rate"), project.operations.life_years
    ids, assets, start = [one.id for one in project.components], project.operations.assets, strategy.starts_year

    def yearly(since: float) -> float:
        return float(sum(min(max(end - since, 0), 1) / (1 + rate) ** end for end in range(1, math.ceil(years) + 1)))

    programme, own = strategy.programme_investment, np.zeros(len(ids))
    total = stated_mean(programme.non_recurring) + stated_mean(programme.annual) * yearly(start)
    for system in strategy.monitors:
        fitted = start + system.rollout_years / 2
        weights = {"development": 1.0, "annual": yearly(start)}
        weights |= {"per_asset": assets / (1 + rate) ** fitted, "annual_per_asset": assets * yearly(fitted)}
        for name, weight in weights.items():
            total += weight * stated_mean(price := getattr(system, name))
            for key in price.keys() & system.parts.keys() if isinstance(price, dict) else ():
                own[ids.index(key)] += weight * stated_mean(price[key])
    return own / total if total else own


def own_prices(project: Project, strategy: Strategy, result: StrategyResult) -> Floats:
    """Return the present value of each component's line items in the systems' prices, for one asset."""
    if not (strategy.monitors and (whole := result.components.get(WHOLE_ASSET))):
        return np.zeros(len(project.components))
    return float(whole["cost_by_cause"].mean[Cost.INVESTMENT]) * _shares_of_parts(project, strategy)


@dataclass(frozen=True)
class ComponentCosts:
    """A `ComponentCosts` holds means for the whole programme. Its arrays have an entry for each component.

    A component's line items in a monitoring system's price count as its own cost and investment.
    """

    cost: Floats
    standard_error: Floats
    investment: Floats
    false_alarms: Floats
    programme_investment: float
    total_cost: float
    total_investment: float

    @classmethod
    def of(cls, project: Project, strategy: Strategy, result: StrategyResult) -> "ComponentCosts":
        assets, whole = project.operations.assets, result.components.get(WHOLE_ASSET)
        parts = [result.components[one.id]["cost_by_cause"] for one in project.components]
        shared = assets * float(whole["cost_by_cause"].mean[Cost.INVESTMENT]) if whole else 0.0
        means = assets * np.array([part.mean for part in parts]).T
        items = assets * own_prices(project, strategy, result)
        return cls(
            means[-1] + items,
            assets * np.array([part.standard_error[-1] for part in parts]),
            means[Cost.INVESTMENT] + items,
            means[Cost.FALSE_ALARMS],
            shared - float(items.sum()),
            assets * result.life_cycle_cost.mean,
            assets * result.investment.mean,
        )


def with_strategies(project: Project, *strategies: Strategy) -> Project:
    """Return the project with only these strategies. Starting ages and late starts still follow its real baseline."""
    changed = project.with_studies().model_copy(
        update={"strategies": strategies, "baseline": None, "leader": None, "against": None}
    )
    return changed.with_incumbent(project.incumbent)


def component_costs(runner: VariationRunner, project: Project, strategy: Strategy) -> ComponentCosts:
    """Run a strategy, which need not be one of the project's own, and return its costs."""
    result = runner.result(with_strategies(project, strategy))
    return ComponentCosts.of(project, strategy, result.strategies[strategy.id])
