"""This module improves the choice for a fleet, whose parts share crews and downtime, by simulating a few mixes."""

from collections.abc import Iterator

import numpy as np

from phmstudio.studies.common.component_costs import component_costs
from phmstudio.studies.common.pareto import pareto_front
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.selecting.candidates import PricedCandidates
from phmstudio.studies.selecting.knapsack import Group
from phmstudio.studies.selecting.mixes import Mix, strategy_of, with_baseline_settings
from phmstudio.studies.selecting.problem import PartPrices, PricedMix, SelectionProblem, fits


def _with_benefits_scaled(problem: SelectionProblem, factor: float) -> SelectionProblem:
    """Pretend that every policy does `factor` times as much good, which gives a larger mix or a smaller."""
    return problem.changed(
        lambda _, __, group: [
            one._replace(saving=factor * (one.saving + one.investment) - one.investment) for one in group
        ]
    )


def _with_choice_forced(problem: SelectionProblem, component: int, candidate: int) -> SelectionProblem:
    return problem.changed(lambda _, at, group: [one for one in group if at != component or one.candidate == candidate])


class FleetSearch:
    """A `FleetSearch` lets the parts' prices propose mixes, and a run of each mix judge it."""

    def __init__(self, runner: VariationRunner, prices: PricedCandidates, budget: float) -> None:
        self._runner, self._prices, self._budget = runner, prices, budget
        self._repriced = prices.problem
        self.tried = list(prices.simulated)
        self._savings: dict[Mix, float] = {}
        for one in self.tried:
            self._savings.setdefault(self._as_plain_mix(one.mix), one.savings)
        self._flipped: set[tuple[Mix, int, int]] = set()

    @property
    def best(self) -> PricedMix:
        """Return the mix that saved most within the budget, of those simulated."""
        return max((one for one in self.tried if fits(one.investment, self._budget)), key=lambda one: one.savings)

    def _as_plain_mix(self, mix: Mix) -> Mix:
        """Return a whole strategy as a plain mix, if that would be the same strategy."""
        if mix.whole is None or self._prices.baseline.programme_investment:
            return mix
        strategy = self._prices.candidates[mix.whole].strategy
        is_same = strategy == with_baseline_settings(strategy, self._runner.project.incumbent, strategy.starts_year)
        return mix._replace(whole=None) if is_same else mix

    def _simulate(self, mix: Mix) -> None:
        project, baseline = self._runner.project, self._prices.baseline
        strategy = strategy_of(project, self._prices.candidates, mix)
        costs = component_costs(self._runner, project, strategy)
        priced, parts = PricedMix.of(mix, costs, baseline), PartPrices.of(project, strategy, costs, baseline)
        self.tried.append(priced)
        self._savings[mix] = priced.savings

        def repriced(year: float, at: int, group: Group) -> Group:
            """Price each chosen policy at what it was worth among the others that were chosen."""
            extra, saving = parts.investments[at], parts.savings[at]
            return [
                one._replace(investment=float(extra), saving=float(saving))
                if year == mix.starts_year and one.candidate == mix.picks[at] and (one.saving or one.investment)
                else one
                for one in group
            ]

        if priced is self.best or not fits(priced.investment, self._budget):
            self._repriced = self._repriced.changed(repriced)

    def corrected(self, curve: list[PricedMix], anchors: list[PricedMix]) -> list[PricedMix]:
        """Return the estimated curve, stretched to pass through what the anchors save when they are simulated."""
        simulated = {0.0: 0.0}
        for anchor in (one for one in anchors if one.savings > 0):
            if anchor.mix not in self._savings:
                self._simulate(anchor.mix)
            simulated[anchor.savings] = self._savings[anchor.mix]
        estimates = sorted(simulated)
        savings = np.interp([one.savings for one in curve], estimates, [simulated[one] for one in estimates])
        kept = pareto_front(np.array([one.investment for one in curve]), savings)
        return [curve[at]._replace(savings=float(savings[at])) for at in kept]

    def _solved(self, problem: SelectionProblem) -> Iterator[Mix]:
        if best := problem.best(self._budget):
            yield best.mix

    def _closest_calls(self) -> Iterator[Mix]:
        """Yield the best mix with one component's choice changed: alone if that fits the budget, or with room made."""
        best, problem = self.best, self._repriced
        mix = best.mix._replace(whole=None)
        calls = [
            (abs(other.saving - own.saving), at, other.candidate, year, other.investment - own.investment)
            for year in ([mix.starts_year] if any(mix.picks) else problem.groups)
            for at, group in enumerate(problem.groups[year])
            if (own := problem.option(year, at, mix.picks[at]))
            for other in group
            if (other.investment, other.saving) != (own.investment, own.saving)
        ]
        for _, at, candidate, year, extra in sorted(calls):
            if (mix, at, candidate) in self._flipped:
                continue
            self._flipped.add((mix, at, candidate))
            picks = (*mix.picks[:at], candidate, *mix.picks[at + 1 :])
            if fits(best.investment + extra, self._budget):
                yield Mix(picks, year if any(picks) else 0.0)
            else:
                yield from self._solved(_with_choice_forced(problem, at, candidate))

    def _proposals(self) -> Iterator[Mix]:
        yield from self._solved(self._prices.problem)
        yield from self._solved(self._repriced)
        for factor in (1.5, 0.67, 2.5):
            yield from self._solved(_with_benefits_scaled(self._prices.problem, factor))
        yield from self._closest_calls()

    def try_another(self) -> bool:
        """Simulate the most promising mix that is new, and return whether there was one."""
        if mix := next((one for one in self._proposals() if one not in self._savings), None):
            self._simulate(mix)
        return mix is not None
