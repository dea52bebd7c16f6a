"""This module finds the best mixes of the policies on offer, if the parts' savings add up."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.component_costs import ComponentCosts
from phmstudio.studies.common.pareto import pareto_front
from phmstudio.studies.selecting.knapsack import Group, KnapsackFront, Option
from phmstudio.studies.selecting.mixes import Mix

_ROUNDING = 1e-9


class PricedMix(NamedTuple):
    """A `PricedMix` is a mix with what the programme would invest and save by it."""

    mix: Mix
    investment: float  # beyond the baseline's
    savings: float

    @classmethod
    def of(cls, mix: Mix, costs: ComponentCosts, baseline: ComponentCosts) -> "PricedMix":
        """Return a mix with the figures of a run of it."""
        return cls(mix, costs.total_investment - baseline.total_investment, baseline.total_cost - costs.total_cost)


class PartPrices(NamedTuple):
    """A `PartPrices` says what each component's treatment under a strategy adds to the baseline's, and saves on it."""

    investments: Floats
    savings: Floats
    false_alarms: float  # the cost of those of its monitoring systems, which fewer parts would not lessen

    @classmethod
    def of(cls, project: Project, strategy: Strategy, costs: ComponentCosts, baseline: ComponentCosts) -> "PartPrices":
        is_covered = [bool(strategy.monitors_of(one)) for one in project.components]
        alarms = np.where(is_covered, np.maximum(costs.false_alarms - baseline.false_alarms, 0), 0)
        return cls(costs.investment - baseline.investment, baseline.cost - costs.cost + alarms, float(alarms.sum()))


class Programme(NamedTuple):
    """A `Programme` holds what is paid once if any of a strategy's policies or monitors is chosen."""

    investment: float
    false_alarms: float = 0.0


def fits(investment: float | Floats, budget: float) -> bool | np.ndarray:
    """Say whether an investment is within a budget, allowing for rounding."""
    return investment <= budget + _ROUNDING * max(budget, 1)


@dataclass(frozen=True)
class SelectionProblem:
    """A `SelectionProblem` holds the options, priced for the programme against the baseline.

    Their prices depend on the year in which the mix starts.
    """

    groups: Mapping[float, Sequence[Group]]  # by that year, then by component
    programmes: Mapping[float, Mapping[str, Programme]]  # by that year, then by payer
    payers: Sequence[str]  # of each candidate
    check_cancelled: Callable[[], None]

    @cached_property
    def _fronts(self) -> list[tuple[float, KnapsackFront]]:
        """Return a front, with its starting year, for each set of programme investments that could be paid."""
        fronts, baseline_pays = [], self.programmes[0.0][self.payers[0]].investment
        for year, groups in self.groups.items():
            amounts = {payer: amount for payer, amount in self.programmes[year].items() if any(amount)}
            for paid in (paid for count in range(len(amounts) + 1) for paid in combinations(amounts, count)):
                unpaid = amounts.keys() - paid
                offered = [[one for one in group if self.payers[one.candidate] not in unpaid] for group in groups]
                if all(offered):
                    extra = sum(amounts[payer].investment for payer in paid) - baseline_pays
                    alarms = sum(amounts[payer].false_alarms for payer in paid)
                    fronts.append((year, KnapsackFront(offered, extra, self.check_cancelled, alarms)))
        return fronts

    @cached_property
    def _joint_front(self) -> tuple[Floats, Floats, Integers, Integers]:
        """Return the best points of all the fronts: their investments, savings, fronts and places in those."""
        fronts = [front for _, front in self._fronts]
        investments = np.concatenate([np.zeros(0), *(one.investments for one in fronts)])
        savings = np.concatenate([np.zeros(0), *(one.savings for one in fronts)])
        starts = np.cumsum([0, *(len(one.savings) for one in fronts)])
        kept = pareto_front(investments, savings) if fronts else starts[:0]
        which = np.searchsorted(starts, kept, side="right") - 1
        return investments[kept], savings[kept], which, kept - starts[which]

    @property
    def is_exact(self) -> bool:
        return all(front.is_exact for _, front in self._fronts)

    def _point(self, at: int) -> PricedMix:
        investments, savings, which, places = self._joint_front
        year, front = self._fronts[which[at]]
        picks = front.picks_at(int(places[at]))
        return PricedMix(Mix(picks, year if any(picks) else 0.0), float(investments[at]), float(savings[at]))

    def _within(self, budget: float) -> int:
        return int(np.sum(fits(self._joint_front[0], budget))) - 1

    def best(self, budget: float) -> PricedMix | None:
        """Return the mix that saves most within the budget, or None if none fits."""
        return self._point(at) if (at := self._within(budget)) >= 0 else None

    def curve(self, budget: float, most: int) -> list[PricedMix]:
        """Return the best mix at each budget. If there are over `most`, take even steps and the budget itself."""
        investments = self._joint_front[0]
        first = max(self._within(0.0), 0)
        places = list(range(first, len(investments)))
        if len(places) > most:
            steps = np.linspace(investments[first + 1], investments[-1], most - 2)
            places = sorted({first, *(self._within(float(one)) for one in (*steps, budget))})
        return [self._point(at) for at in places]

    def option(self, year: float, component: int, candidate: int) -> Option | None:
        return next((one for one in self.groups[year][component] if one.candidate == candidate), None)

    def changed(self, change: Callable[[float, int, Group], Group]) -> "SelectionProblem":
        """Return the problem with each group changed by a function of its year, its position and its options."""
        groups = {year: [change(year, *pair) for pair in enumerate(rows)] for year, rows in self.groups.items()}
        return replace(self, groups=groups)

    def entry_prices(self, budget: float, best: PricedMix) -> dict[tuple[int, int], tuple[float, float]]:
        """Return, by component and candidate, the greatest investment at which each option would be in a best mix.

        That includes any programme investment that the option needs and `best` does not pay, which is given beside it.
        """
        prices: dict[tuple[int, int], tuple[float, float]] = {}
        paid = {self.payers[pick] for pick in best.mix.picks}
        for year, front in self._fronts:
            for at, (investments, savings) in enumerate(front.without_each(budget)):
                self.check_cancelled()
                for option in front.groups[at]:
                    payer, gross = self.payers[option.candidate], option.saving + option.investment
                    programme = 0.0 if payer in paid else self.programmes[year][payer].investment
                    most = programme + float(np.minimum(budget - investments, savings + gross - best.savings).max())
                    key = at, option.candidate
                    prices[key] = max(prices.get(key, (-math.inf, 0.0)), (most, programme))
        return prices
