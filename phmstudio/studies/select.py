"""This study chooses, for each component, the strategy's policy that saves the programme most within a budget."""

import math
from dataclasses import astuple, dataclass, replace
from typing import Any

from phmstudio.engine.results.result import StrategyResult, plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import Policy, tunable_field
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.selection import Select
from phmstudio.studies.common.comparison import Judgement, StrategyComparison, contenders, judge
from phmstudio.studies.common.component_costs import ComponentCosts, with_strategies
from phmstudio.studies.common.finding import Finding, Outputs
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.selecting.candidates import PricedCandidates, candidates_of, runs_to_price, tune_and_price
from phmstudio.studies.selecting.fleet_search import FleetSearch
from phmstudio.studies.selecting.mixes import Candidate, Mix, is_alike, strategy_of
from phmstudio.studies.selecting.problem import PartPrices, PricedMix

_NAME = "Selected policies"
_CURVE_POINTS = 60
# In a fleet, each mix that is tried costs a run. Among few options one wrong choice matters more, and runs are quick.
_TRIALS, _TRIALS_AMONG_FEW, _FEW_OPTIONS = 6, 16, 12


@dataclass(frozen=True)
class RankedPolicy:
    """A `RankedPolicy` is one row of the ranking: one candidate's policy for one component.

    Money is the programme's, against the baseline, without any programme investment.
    """

    component: Component
    candidate: Candidate
    is_chosen: bool
    savings: float
    standard_error: float
    investment: float
    entry_price: float | None = None  # if it is left out: the greatest investment at which it would be chosen
    programme_investment: float = 0.0  # if it is left out: what else it needs, which the entry price includes
    savings_without_monitor: float = 0.0  # if it is a chosen monitor: of the part's best policy that has none

    @property
    def policy(self) -> Policy:
        return self.candidate.strategy.policy_for(self.component)

    @property
    def is_monitored(self) -> bool:
        return self.candidate.strategy.watches(self.component)


@dataclass(frozen=True)
class Selected(Finding):
    """A `Selected` is the chosen mix of policies, with the best mix at each budget and a ranking of the parts."""

    study: Select
    candidates: list[Candidate]
    best: PricedMix  # on the histories that chose it
    frontier: list[PricedMix]
    is_exact: bool
    tried: list[PricedMix]  # in a fleet, the mixes and the whole strategies that were simulated
    ranking: list[RankedPolicy]  # those chosen, and then those left out, each by their savings
    baseline_investment: float
    estimated_savings: float | None = None  # in a fleet: the most within the budget, if the parts' savings added up
    false_alarms: float = 0.0  # what those of the chosen monitoring systems cost, which no one row bears
    fresh: StrategyResult | None = None  # on histories that chose nothing; None if nothing changes, or not yet run
    judgement: Judgement | None = None  # of the mix as a strategy of the project, on those histories

    @property
    def strategy(self) -> Strategy:
        """Return the chosen mix as one strategy."""
        return strategy_of(self.project, self.candidates, self.best.mix).model_copy(update={"name": _NAME})

    @property
    def changes_anything(self) -> bool:
        return any(self.best.mix.picks) or self.best.mix.whole is not None

    @property
    def fresh_seed(self) -> int:
        """Return the seed next to the project's, which gives histories that chose nothing."""
        seed = self.project.simulation.seed
        return seed + 1 if seed < 2**31 else seed - 1

    def _unsummarised(self, mean: float) -> Summary:
        """Return a mean from the search, which has no scatter to report. Changing nothing saves exactly 0."""
        rest = math.nan if self.changes_anything or mean else 0.0
        return Summary(mean, rest, rest, rest, rest)

    @property
    def savings(self) -> Summary:
        """Return the programme's savings on the baseline, from fresh histories if they have been run."""
        return (self.fresh and self.fresh.programme.savings) or self._unsummarised(self.best.savings)

    @property
    def investment(self) -> Summary:
        """Return the whole investment, the baseline's included, as in a run's results."""
        searched = self.baseline_investment + self.best.investment
        return self.fresh.programme.investment if self.fresh else self._unsummarised(searched)

    @property
    def extra_investment(self) -> float:
        return self.investment.mean - self.baseline_investment

    def _ids(self, mix: Mix) -> dict[str, str]:
        pairs = zip(self.project.components, mix.picks, strict=True)
        return {component.id: self.candidates[pick].origin.id for component, pick in pairs}

    def _against_rival(self, rival: StrategyComparison) -> dict[str, Any]:
        assets = self.project.operations.assets
        amounts = {"savings": rival.savings, "cash_savings": rival.cash_savings}
        return {"strategy": rival.against} | {
            key: summary_data(Summary(*(assets * number for number in astuple(one)))) for key, one in amounts.items()
        }

    def data(self) -> dict[str, Any]:
        return {
            "chosen": self._ids(self.best.mix),
            "savings": summary_data(self.savings),
            "investment": summary_data(self.investment),
            "extra_investment": self.extra_investment,
            "exact": self.is_exact,
            "fresh_seed": self.fresh_seed if self.fresh else None,
            "against_rival": self.judgement and self._against_rival(self.judgement.rival),
            "frontier": [
                {"investment": one.investment, "savings": one.savings, "chosen": self._ids(one.mix)}
                for one in self.frontier
            ],
            "ranking": [
                {
                    "component": row.component.id,
                    "strategy": row.candidate.origin.id,
                    "baseline_spares": row.candidate.strategy.spares_for(row.component)
                    == self.project.incumbent.spares_for(row.component),
                    "chosen": row.is_chosen,
                    "setting": getattr(row.policy, name) if (name := tunable_field(row.policy)) else None,
                    "savings": row.savings,
                    "investment": row.investment,
                    "entry_price": None if row.entry_price is None else plain_number(row.entry_price),
                    "programme_investment": row.programme_investment,
                    "monitored": row.is_monitored,
                }
                for row in self.ranking
            ],
        }

    def applied_to(self, project: Project) -> Project | None:
        return edits.append(project, "strategies", self.strategy)[0] if self.changes_anything else None


def _ranked(ranking: list[RankedPolicy]) -> list[RankedPolicy]:
    return sorted(ranking, key=lambda row: (not row.is_chosen, -row.savings, row.component.id))


def _savings_without_monitor(prices: PricedCandidates, component: Component, at: int) -> float:
    options = (option for by_component in prices.problem.groups.values() for option in by_component[at])
    plain = (one for one in options if not prices.candidates[one.candidate].strategy.watches(component))
    return max((one.saving for one in plain), default=0.0)


def _ranking(
    project: Project, prices: PricedCandidates, mix: Mix, entry_prices: dict[tuple[int, int], tuple[float, float]]
) -> list[RankedPolicy]:
    ranking, problem = [], prices.problem
    for at, component in enumerate(project.components):
        for number, candidate in enumerate(prices.candidates):
            option = problem.option(max(mix.starts_year, candidate.strategy.starts_year), at, number)
            if option is None or is_alike(candidate.strategy, project.incumbent, component):
                continue
            row = RankedPolicy(
                component, candidate, mix.picks[at] == number, option.saving, math.nan, option.investment
            )
            if row.is_chosen and row.is_monitored:
                ranking.append(replace(row, savings_without_monitor=_savings_without_monitor(prices, component, at)))
            elif row.is_chosen:
                ranking.append(row)
            elif row.is_monitored or option.investment > 0:
                price, programme = entry_prices.get((at, number), (None, 0.0))
                ranking.append(replace(row, entry_price=price, programme_investment=programme))
    best: dict[tuple[str, str], RankedPolicy] = {}
    for row in _ranked(ranking):  # a policy that was offered with two stocks is listed with the better
        best.setdefault((row.component.id, row.candidate.origin.id), row)
    return list(best.values())


def _on_fresh_histories(runner: VariationRunner, found: Selected) -> Selected:
    """Return the answer with the figures of its chosen rows, and of its rivals, from a run with another seed."""
    applied, place = edits.append(found.project, "strategies", found.strategy)
    strategy, baseline, assets = applied.strategies[-1], applied.incumbent, applied.operations.assets
    project, keys = contenders(with_value(applied, ("simulation", "seed"), found.fresh_seed), place[1])
    runner.plan(len(keys))
    results = runner.result(with_strategies(project, baseline, strategy)).strategies
    fresh, known = results[strategy.id], {key: dict(one.histories) for key, one in results.items()}
    before, after = (ComponentCosts.of(project, one, results[one.id]) for one in (baseline, strategy))
    prices, ids = PartPrices.of(project, strategy, after, before), [one.id for one in project.components]

    def confirmed(row: RankedPolicy) -> RankedPolicy:
        at, error = ids.index(row.component.id), assets * fresh.component_savings[row.component.id].standard_error
        saved, extra = float(prices.savings[at]), float(prices.investments[at])
        return replace(row, savings=saved, standard_error=error, investment=extra)

    return replace(
        found,
        fresh=fresh,
        ranking=_ranked([confirmed(row) if row.is_chosen else row for row in found.ranking]),
        baseline_investment=before.total_investment,
        false_alarms=prices.false_alarms,
        judgement=judge(runner, project, strategy.id, known=known),
        outputs=Outputs(known[strategy.id], {baseline.id: known[baseline.id]}),
    )


def run(runner: VariationRunner, study: Select) -> Selected:
    """Price every part's options, choose the best mix, and confirm it. A fleet's mix is improved by simulation."""
    project, budget = runner.project, math.inf if study.budget is None else study.budget
    candidates = candidates_of(project, study)
    options = sum(
        not is_alike(one.strategy, project.incumbent, component)
        for one in candidates
        for component in project.components
    )
    trials = min(_TRIALS_AMONG_FEW, 2**options) if options <= _FEW_OPTIONS else _TRIALS
    runner.plan(runs_to_price(candidates) + (trials if project.fleet else 0) + 2)
    prices = tune_and_price(runner, candidates)
    problem = prices.problem
    best, frontier = problem.best(budget) or prices.simulated[0], problem.curve(budget, _CURVE_POINTS)
    entry_prices = problem.entry_prices(budget, best)

    def finding(chosen: PricedMix, tried: list[PricedMix]) -> Selected:
        ranking = _ranking(project, prices, chosen.mix, entry_prices)
        is_exact, invested = problem.is_exact and not project.fleet, prices.baseline.total_investment
        return Selected(project, study, prices.candidates, chosen, frontier, is_exact, list(tried), ranking, invested)

    runner.offer(found := finding(best, []))
    if project.fleet:
        search = FleetSearch(runner, prices, budget)
        for _ in range(trials):
            if not search.try_another():
                break
            runner.offer(finding(search.best, search.tried))
        frontier = search.corrected(frontier, [best, frontier[-1]])
        found = replace(finding(search.best, search.tried), estimated_savings=best.savings)
    return _on_fresh_histories(runner, found) if found.changes_anything else found


def default_study(project: Project) -> Select:
    return Select(name=Select.term, fixed_interval_rival=len(project.strategies) == 1)
