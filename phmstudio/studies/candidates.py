"""The policies that `select` chooses among: gathered, tuned if that is asked for, and priced."""

from dataclasses import dataclass, replace

import numpy as np

from phmstudio.model.editing.edits import fresh_id
from phmstudio.model.inputs.policies import setting_of
from phmstudio.model.project import Component, ProgrammeInvestment, Project, Strategy
from phmstudio.model.questions.selection import Select
from phmstudio.studies.knapsack import Option
from phmstudio.studies.menu import Menu, Point
from phmstudio.studies.mixes import Mix, Source, framed, is_alike
from phmstudio.studies.part_prices import Costs, Pricer, first_intervals, runs_to_tune, tuned

_RIVAL = "Tuned fixed interval"
_WORTHWHILE = 0.03  # of a part's cost: the least that a made-up interval must save


@dataclass(frozen=True)
class Candidate:
    source: Source
    to_tune: list[Component]


def candidates_of(project: Project, study: Select) -> list[Candidate]:
    """The baseline stays as it is, since it sets the starting ages and the savings. A copy is tuned in its place."""
    baseline = project.incumbent

    def tunable(strategy: Strategy) -> list[Component]:
        return [one for one in project.components if study.tune and setting_of(strategy.policy_for(one))]

    def copy(name: str) -> Strategy:
        return baseline.model_copy(
            update={"name": name, "id": fresh_id(name, [one.source.strategy.id for one in found])}
        )

    found = [Candidate(Source(baseline, baseline), [])]
    found += [Candidate(Source(one, one), tunable(one)) for one in project.strategies if one.id != baseline.id]
    for one in [each.source.strategy for each in found[1:]]:
        # A stock that was cut to meet a target would otherwise be counted against the monitor.
        if any(
            one.policy_for(part) != baseline.policy_for(part) and one.spares_for(part) != baseline.spares_for(part)
            for part in project.components
        ):
            named = copy(f"{one.name}, baseline's spares")
            restocked = one.model_copy(update={"name": named.name, "id": named.id, "spares": baseline.spares})
            found.append(Candidate(Source(restocked, one, has_usual_spares=True), tunable(one)))
    if tunable(baseline):
        found.append(Candidate(Source(copy(f"{baseline.name}, tuned"), baseline), tunable(baseline)))
    if study.fixed_interval_rival and (intervals := first_intervals(project)):
        rival = copy(_RIVAL).model_copy(update={"policies": baseline.policies | intervals})
        wearing = [one for one in project.components if one.id in intervals]
        found.append(Candidate(Source(rival, baseline, is_rival=True), wearing))
    return found


def _years(sources: list[Source]) -> list[float]:
    return sorted({0.0, *(one.strategy.starts_year for one in sources)})


def _versions(sources: list[Source], position: int) -> dict[float | None, Strategy]:
    """By each year in which a mix with it could start; and under None, as it stands, if that is different again."""
    strategy, baseline = sources[position].strategy, sources[0].strategy
    years = [year for year in _years(sources) if year >= strategy.starts_year] if position else [0.0]
    versions: dict[float | None, Strategy] = {year: framed(strategy, baseline, year) for year in years}
    return versions if strategy in versions.values() else versions | {None: strategy}


def runs_to_price(project: Project, candidates: list[Candidate]) -> int:
    sources = [one.source for one in candidates]
    return sum(
        len(_versions(sources, at)) + runs_to_tune(project) * bool(one.to_tune) for at, one in enumerate(candidates)
    )


@dataclass(frozen=True)
class Priced:
    sources: list[Source]
    baseline: Costs
    menu: Menu
    simulated: list[Point]  # the baseline, and each strategy taken whole


def priced(pricer: Pricer, candidates: list[Candidate]) -> Priced:
    project, sources = pricer.project, [one.source for one in candidates]
    for at, one in enumerate(candidates):
        if one.to_tune:
            in_a_mix = framed(one.source.strategy, project.incumbent, one.source.strategy.starts_year)
            policies = tuned(pricer, in_a_mix, one.to_tune).policies
            sources[at] = replace(one.source, strategy=one.source.strategy.model_copy(update={"policies": policies}))
    baseline, years = pricer.costs(project.incumbent), _years(sources)
    groups = {year: [[Option(0, 0.0, 0.0)] for _ in project.components] for year in years}
    fees = {year: {project.baseline_id: baseline.fee} for year in years}
    simulated = [Point(Mix((0,) * len(project.components)), 0.0, 0.0)]
    for at, source in enumerate(sources[1:], 1):
        differs = [not is_alike(source.strategy, project.incumbent, one) for one in project.components]
        for year, version in _versions(sources, at).items():
            costs = pricer.costs(version)
            if version == source.strategy and any(differs) and not source.is_rival:
                picks = tuple(at * one for one in differs)
                extra, savings = (
                    costs.total_investment - baseline.total_investment,
                    baseline.total_cost - costs.total_cost,
                )
                simulated.append(Point(Mix(picks, version.starts_year, whole=at), extra, savings))
            if year is None:
                continue
            has_fee = source.payer.programme_investment != ProgrammeInvestment()
            fees[year].setdefault(source.payer.id, costs.fee * has_fee)
            extras, gains = costs.investment - baseline.investment, baseline.cost - costs.cost
            # The best of several intervals on a part that gains nothing would look good by luck alone.
            luck = np.nan_to_num(np.hypot(costs.standard_error, baseline.standard_error))
            for position, group in enumerate(groups[year]):
                if not differs[position]:
                    if source.payer.id != project.baseline_id:
                        group.append(Option(at, 0.0, 0.0))
                elif not source.is_rival or gains[position] > max(
                    luck[position], _WORTHWHILE * baseline.cost[position]
                ):
                    group.append(Option(at, float(extras[position]), float(gains[position])))
    menu = Menu(groups, fees, [one.payer.id for one in sources], pricer.check_cancelled)
    return Priced(sources, baseline, menu, simulated)
