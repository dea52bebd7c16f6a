"""Which parts to monitor: for each component, the strategy's policy that saves the programme most within a budget."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results.result import StrategyResult, plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.editing import edits
from phmstudio.model.inputs.policies import Policy, setting_of
from phmstudio.model.project import Component, Project, Strategy
from phmstudio.model.questions.selection import Select
from phmstudio.studies.candidates import Priced, candidates_of, priced, runs_to_price
from phmstudio.studies.knapsack import Group, unbeaten
from phmstudio.studies.menu import Menu, Point, fits
from phmstudio.studies.method import Method
from phmstudio.studies.mixes import Mix, Source, is_alike, strategy_of
from phmstudio.studies.part_prices import Costs, Pricer
from phmstudio.studies.study_runner import Finding, StudyRunner

_NAME = "Selected policies"
_CURVE_POINTS = 60
# In a fleet, each mix that is tried costs a run. Among few options one wrong choice matters more, and runs are quick.
_TRIALS, _TRIALS_AMONG_FEW, _FEW_OPTIONS = 6, 16, 12


@dataclass(frozen=True)
class Line:
    """One policy for one component. Money is the programme's, against the baseline, without any shared investment."""

    component: Component
    source: Source
    is_chosen: bool
    savings: float
    standard_error: float
    investment: float
    entry_price: float | None = None  # if it is left out: the greatest investment at which it would be chosen
    savings_without_monitor: float = 0.0  # if it is a chosen monitor: of the part's best policy that has none

    @property
    def policy(self) -> Policy:
        return self.source.strategy.policy_for(self.component)


@dataclass(frozen=True)
class Selected(Finding):
    study: Select
    sources: list[Source]
    best: Point  # on the histories that chose it
    frontier: list[Point]
    is_exact: bool
    tried: list[Point]  # in a fleet, the mixes and the whole strategies that were simulated
    lines: list[Line]  # those chosen, and then those left out, each by their savings
    baseline_investment: float
    estimated_savings: float | None = None  # in a fleet: the most within the budget, if the parts' savings added up
    fresh: StrategyResult | None = None  # on histories that chose nothing; None if nothing changes, or not yet run

    @property
    def strategy(self) -> Strategy:
        return strategy_of(self.project, self.sources, self.best.mix).model_copy(update={"name": _NAME})

    @property
    def changes_anything(self) -> bool:
        return any(self.best.mix.picks)

    @property
    def fresh_seed(self) -> int:
        seed = self.project.simulation.seed
        return seed + 1 if seed < 2**31 else seed - 1

    def _plain(self, mean: float) -> Summary:
        return Summary(mean, *[math.nan if self.changes_anything or mean else 0.0] * 4)

    @property
    def savings(self) -> Summary:
        return (self.fresh and self.fresh.programme.savings) or self._plain(self.best.savings)

    @property
    def investment(self) -> Summary:
        """All of it, as in a run's results."""
        searched = self.baseline_investment + self.best.investment
        return self.fresh.programme.investment if self.fresh else self._plain(searched)

    @property
    def extra_investment(self) -> float:
        return self.investment.mean - self.baseline_investment

    def _ids(self, mix: Mix) -> dict[str, str]:
        pairs = zip(self.project.components, mix.picks, strict=True)
        return {component.id: self.sources[pick].origin.id for component, pick in pairs}

    def data(self) -> dict[str, Any]:
        return {
            "chosen": self._ids(self.best.mix),
            "savings": summary_data(self.savings),
            "investment": summary_data(self.investment),
            "extra_investment": self.extra_investment,
            "exact": self.is_exact,
            "fresh_seed": self.fresh_seed if self.fresh else None,
            "frontier": [
                {"investment": one.investment, "savings": one.savings, "chosen": self._ids(one.mix)}
                for one in self.frontier
            ],
            "ranking": [
                {
                    "component": line.component.id,
                    "strategy": line.source.origin.id,
                    "baseline_spares": line.source.strategy.spares_for(line.component)
                    == self.project.incumbent.spares_for(line.component),
                    "chosen": line.is_chosen,
                    "setting": getattr(line.policy, name) if (name := setting_of(line.policy)) else None,
                    "savings": line.savings,
                    "investment": line.investment,
                    "entry_price": None if line.entry_price is None else plain_number(line.entry_price),
                }
                for line in self.lines
            ],
        }

    def applied_to(self, project: Project) -> Project | None:
        return edits.append(project, "strategies", self.strategy)[0] if self.changes_anything else None


def is_monitor(policy: Policy) -> bool:
    return policy.is_phm


def _ranked(lines: list[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: (not line.is_chosen, -line.savings, line.component.id))


def _savings_without_monitor(prices: Priced, component: Component, at: int) -> float:
    options = (option for by_component in prices.menu.groups.values() for option in by_component[at])
    plain = (one for one in options if not is_monitor(prices.sources[one.source].strategy.policy_for(component)))
    return max((one.saving for one in plain), default=0.0)


def _lines(project: Project, prices: Priced, mix: Mix, entry_prices: dict[tuple[int, int], float]) -> list[Line]:
    lines, menu = [], prices.menu
    for at, component in enumerate(project.components):
        for number, source in enumerate(prices.sources):
            option = menu.option(max(mix.starts_year, source.strategy.starts_year), at, number)
            if option is None or is_alike(source.strategy, project.incumbent, component):
                continue
            line = Line(component, source, mix.picks[at] == number, option.saving, math.nan, option.investment)
            if line.is_chosen and is_monitor(line.policy):
                lines.append(replace(line, savings_without_monitor=_savings_without_monitor(prices, component, at)))
            elif line.is_chosen:
                lines.append(line)
            elif is_monitor(line.policy) or option.investment > 0:
                lines.append(replace(line, entry_price=entry_prices.get((at, number))))
    best: dict[tuple[str, str], Line] = {}
    for line in _ranked(lines):  # a policy that was offered with two stocks is listed with the better
        best.setdefault((line.component.id, line.source.origin.id), line)
    return list(best.values())


class _FleetSearch:
    """Parts of a fleet share crews and downtime, so their prices only propose mixes. A run of each then judges it."""

    def __init__(self, pricer: Pricer, prices: Priced, budget: float) -> None:
        self._pricer, self._prices, self._budget, self._menu = pricer, prices, budget, prices.menu
        self.tried = list(prices.simulated)
        self._known = {_same_parts(prices, one.mix) for one in self.tried}
        self._flipped: set[tuple[Mix, int, int]] = set()

    @property
    def best(self) -> Point:
        return max((one for one in self.tried if fits(one.investment, self._budget)), key=lambda one: one.savings)

    def _try(self, mix: Mix) -> None:
        pricer, baseline = self._pricer, self._prices.baseline
        costs = pricer.costs(strategy_of(pricer.project, self._prices.sources, mix))
        point = Point(mix, costs.total_investment - baseline.total_investment, baseline.total_cost - costs.total_cost)
        self.tried.append(point)
        self._known.add(mix)

        def repriced(year: float, at: int, group: Group) -> Group:
            """Each chosen policy at what it was worth among the others that were chosen."""
            extra, saving = costs.investment[at] - baseline.investment[at], baseline.cost[at] - costs.cost[at]
            return [
                one._replace(investment=float(extra), saving=float(saving))
                if year == mix.starts_year and one.source == mix.picks[at] and (one.saving or one.investment)
                else one
                for one in group
            ]

        if point is self.best or not fits(point.investment, self._budget):
            self._menu = self._menu.changed(repriced)

    def corrected(self, curve: list[Point], anchors: list[Point]) -> list[Point]:
        """The estimated curve, stretched to pass through what these points of it save when they are simulated."""
        truth = {0.0: 0.0}
        for anchor in (one for one in anchors if one.savings > 0):
            if anchor.mix not in self._known:
                self._try(anchor.mix)
            same = (one for one in self.tried if _same_parts(self._prices, one.mix) == anchor.mix)
            truth[anchor.savings] = next(same).savings
        estimates = sorted(truth)
        savings = np.interp([one.savings for one in curve], estimates, [truth[one] for one in estimates])
        kept = unbeaten(np.array([one.investment for one in curve]), savings)
        return [curve[at]._replace(savings=float(savings[at])) for at in kept]

    def _solved(self, menu: Menu) -> Iterator[Mix]:
        if point := menu.best(self._budget):
            yield point.mix

    def _weighted(self, weight: float) -> Menu:
        """As if every policy did so many times as much good, which gives a larger mix or a smaller."""
        return self._prices.menu.changed(
            lambda _, __, group: [
                one._replace(saving=weight * (one.saving + one.investment) - one.investment) for one in group
            ]
        )

    def _closest_calls(self) -> Iterator[Mix]:
        """The best mix with one component's choice changed: alone if that fits the budget, or else with room made."""
        best, menu = self.best, self._menu
        mix = best.mix._replace(whole=None)
        calls = [
            (abs(other.saving - own.saving), at, other.source, year, other.investment - own.investment)
            for year in ([mix.starts_year] if any(mix.picks) else menu.groups)
            for at, group in enumerate(menu.groups[year])
            if (own := menu.option(year, at, mix.picks[at]))
            for other in group
            if other[1:] != own[1:]
        ]
        for _, at, source, year, extra in sorted(calls):
            if (mix, at, source) in self._flipped:
                continue
            self._flipped.add((mix, at, source))
            picks = (*mix.picks[:at], source, *mix.picks[at + 1 :])
            if fits(best.investment + extra, self._budget):
                yield Mix(picks, year if any(picks) else 0.0)
            else:
                yield from self._solved(_forced(menu, at, source))

    def _proposals(self) -> Iterator[Mix]:
        yield from self._solved(self._prices.menu)
        yield from self._solved(self._menu)
        for weight in (1.5, 0.67, 2.5):
            yield from self._solved(self._weighted(weight))
        yield from self._closest_calls()

    def improve(self) -> Iterator[None]:
        """Stops after each run, and ends when nothing is left to propose."""
        while mix := next((one for one in self._proposals() if one not in self._known), None):
            self._try(mix)
            yield


def _forced(menu: Menu, component: int, source: int) -> Menu:
    return menu.changed(lambda _, at, group: [one for one in group if at != component or one.source == source])


def _same_parts(prices: Priced, mix: Mix) -> Mix:
    """A whole strategy as a plain mix, if that would be the same strategy."""
    if mix.whole is None:
        return mix
    strategy, baseline = prices.sources[mix.whole].strategy, prices.sources[0].strategy
    same = all(
        getattr(strategy, name) == getattr(baseline, name) for name in ("inspection", "opportunistic_window_hours")
    )
    return mix._replace(whole=None) if same and not prices.baseline.fee else mix


def _on_fresh_histories(pricer: Pricer, found: Selected) -> Selected:
    project, baseline = found.project, found.project.incumbent
    strategy = edits.append(project, "strategies", found.strategy)[0].strategies[-1]
    result = pricer.run([baseline, strategy], found.fresh_seed)
    fresh, assets = result.strategies[strategy.id], project.operations.assets
    before, after = (Costs.of(project, result.strategies[one.id]) for one in (baseline, strategy))
    extras = dict(zip((one.id for one in project.components), after.investment - before.investment, strict=True))

    def confirmed(line: Line) -> Line:
        saved, extra = fresh.component_savings[line.component.id], float(extras[line.component.id])
        return replace(
            line, savings=assets * saved.mean, standard_error=assets * saved.standard_error, investment=extra
        )

    lines = _ranked([confirmed(line) if line.is_chosen else line for line in found.lines])
    return replace(found, fresh=fresh, lines=lines, baseline_investment=before.total_investment)


def select(runner: StudyRunner, study: Select, progress: Progress) -> Selected:
    project, budget = runner.project, math.inf if study.budget is None else study.budget
    candidates = candidates_of(project, study)
    options = sum(
        not is_alike(one.source.strategy, project.incumbent, component)
        for one in candidates
        for component in project.components
    )
    shared = project.fleet is not None
    trials = (min(_TRIALS_AMONG_FEW, 2**options) if options <= _FEW_OPTIONS else _TRIALS) * shared
    extra = shared and study.budget is not None  # for the top of the curve
    pricer = Pricer(project, runner.threads, progress, runs_to_price(project, candidates) + trials + extra + 2)
    prices = priced(pricer, candidates)
    menu = prices.menu
    best, frontier = menu.best(budget) or prices.simulated[0], menu.curve(budget, _CURVE_POINTS)
    entry_prices = menu.entry_prices(budget, best.savings)

    def finding(point: Point, tried: list[Point]) -> Selected:
        lines = _lines(project, prices, point.mix, entry_prices)
        exact = menu.is_exact and not shared
        return Selected(
            project, study, prices.sources, point, frontier, exact, tried, lines, prices.baseline.total_investment
        )

    runner.offer(found := finding(best, []))
    if shared:
        search = _FleetSearch(pricer, prices, budget)
        for _ in islice(search.improve(), trials):
            runner.offer(finding(search.best, list(search.tried)))
        frontier = search.corrected(frontier, [best, frontier[-1]])
        found = replace(finding(search.best, search.tried), estimated_savings=best.savings)
    pricer.leave(2)
    return _on_fresh_histories(pricer, found) if found.changes_anything else found


def _start(project: Project) -> Select:
    return Select(name=Select.title, fixed_interval_rival=len(project.strategies) == 1)


METHOD = Method(start=_start, run=select)
