"""The one comparison that the business case is about."""

import math
from dataclasses import dataclass

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import Result, StrategyResult
from phmstudio.engine.results.statistics import Summary, beyond_sampling_error
from phmstudio.model.data.paths import with_value
from phmstudio.model.project import Project
from phmstudio.model.rivals import best_without_phm, uses_phm
from phmstudio.present.formats import money
from phmstudio.present.scope import Scope


@dataclass(frozen=True)
class Decision:
    """The cheapest strategy with PHM, against the cheapest without. If either is lacking, the two cheapest of all."""

    result: Result
    scope: Scope
    proposal: StrategyResult
    alternative: StrategyResult
    is_about_phm: bool
    outlook: Outlook  # of the proposal, against the alternative

    @property
    def saving(self) -> Summary:
        """The net present value."""
        assert self.outlook.savings is not None
        return self.outlook.savings

    @property
    def is_clear(self) -> bool:
        return beyond_sampling_error(self.saving, self.result.samples)

    @property
    def extra_investment(self) -> float:
        return (self.proposal.investment.mean - self.alternative.investment.mean) * self.scope.assets

    @property
    def rebased(self) -> Project:
        """With the alternative for its baseline. The equipment has still had the true baseline until now."""
        project = self.result.project
        return with_value(project, ("baseline",), self.alternative.id).with_incumbent(project.incumbent)

    def money(self, amount: float, digits: int = 3) -> str:
        return money(amount, self.result.project.economics.currency, digits)

    def roughly(self, amount: float, standard_error: float) -> str:
        """To the digits that its error supports."""
        if standard_error > 0:
            amount = round(amount, -math.floor(math.log10(2 * standard_error)))
        return self.money(amount)


def decision_of(result: Result, per_asset: bool = False) -> Decision | None:
    """None if there is only one strategy."""
    project, scope = result.project, Scope(result.project, per_asset)
    if len(project.strategies) < 2:
        return None
    costs = {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}
    ranked = sorted(project.strategies, key=lambda one: costs[one.id])
    with_phm, without = next(filter(uses_phm, ranked), None), best_without_phm(project, costs)
    pair = (with_phm, without) if with_phm and without else ranked[:2]
    proposal, alternative = (result.strategies[one.id] for one in pair)
    outlook = scope.of(proposal).against(scope.of(alternative))
    return Decision(result, scope, proposal, alternative, bool(with_phm and without), outlook)
