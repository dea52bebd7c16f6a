"""This module warns if the spares, and not the policies, decide the answer."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import named
from phmstudio.engine.accounts.ledger import Cost
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.faults import Place
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import MOST_SPARES, AsNeeded, Inventory, Spares
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.estimates import ComponentEstimates

_NOTABLE_SHARE = 0.02  # of a strategy's waiting


def spares_place(strategy: Strategy, component: Component) -> Place:
    """Return the place of the spares that the strategy uses: its own, or the component's."""
    if component.id in strategy.spares:
        return ("strategies", strategy.id, "spares", component.id)
    return ("components", component.id, "spares")


def waiting_cost(trials: CautionTrials, strategy: Strategy, component: Component, cause: Cost) -> float:
    """Return one asset's mean cost of this kind of waiting, charged to the component."""
    return float(trials.result.strategies[strategy.id].components[component.id]["cost_by_cause"].mean[cause])


def _with_spares_of(giver: Strategy, taker: Strategy, project: Project) -> Project:
    return with_value(project, ("strategies", taker.id, "spares"), giver.spares)


def unequal_spares(trials: CautionTrials) -> Caution | None:
    """Warn if one strategy is cheaper with the other's spares. Spares that are tuned for each are fair."""
    project, leader = trials.project, trials.leader
    for other in trials.comparators:
        differing = [one for one in project.components if leader.spares_for(one) != other.spares_for(one)]
        for giver, taker in ((leader, other), (other, leader)) if differing else ():
            cost = trials.cost(_with_spares_of(giver, taker, project), taker.id)
            if not trials.is_cheaper(cost, taker):
                continue
            if change := trials.change({taker.id: cost}):
                owner = taker if differing[0].id in taker.spares else giver
                return Caution(
                    "unequal_spares",
                    spares_place(owner, differing[0]),
                    f"{taker.name} has worse spares for {named(differing)} than {giver.name}; "
                    f"with the same, {change.clause(project)}.",
                    SuggestedFix("Give both the same spares", partial(_with_spares_of, giver, taker)),
                )
    return None


def _ample(pipeline: float) -> int:
    return min(math.ceil(pipeline + 3 * math.sqrt(pipeline) + 0.5), MOST_SPARES)


def _at_least(spares: Spares, stock: int, at_sites: Mapping[str, int]) -> Spares:
    if isinstance(spares, AsNeeded):
        return spares
    reorder = {"reorder_at": max(spares.reorder_at, stock - 1)} if isinstance(spares, Inventory) else {}
    held = spares.at_sites | {site: max(spares.at_sites.get(site, 0), units) for site, units in at_sites.items()}
    return spares.model_copy(update={"initial": max(spares.initial, stock), "at_sites": held, **reorder})


def _stocked(stocks: Mapping[str, tuple[int, dict[str, int]]], project: Project) -> Project:
    for key, stock in stocks.items():
        own = [("strategies", one.id, "spares", key) for one in project.strategies if key in one.spares]
        for place in [("components", key, "spares"), *own]:
            project = with_value(project, place, _at_least(value_at(project, place), *stock))
    return project


def short_of_spares(trials: CautionTrials, explained: Collection[str] = ()) -> Caution | None:
    """Warn if ample stock would change the answer. Another caution accounts for the components in `explained`."""
    project, contenders = trials.project, trials.contenders
    components = [one for one in project.components if one.id not in explained]
    waits = {
        strategy.id: {one.id: waiting_cost(trials, strategy, one, Cost.WAITING_FOR_SPARES) for one in components}
        for strategy in contenders
    }
    worst = max(contenders, key=lambda strategy: sum(waits[strategy.id].values()))
    whole = sum(waits[worst.id].values())
    if not trials.could_matter(whole):
        return None
    notable = _NOTABLE_SHARE * min(whole, 10 * whole / len(components))
    short = [one for one in components if any(wait[one.id] > notable for wait in waits.values())]
    short.sort(key=lambda one: -waits[worst.id][one.id])
    stocks = {}
    for component in short:
        all_estimates = [ComponentEstimates(project, component, strategy) for strategy in contenders]
        due = [one.units_due_at_sites for one in all_estimates]
        most = {site: max(one.get(site, 0.0) for one in due) for each in due for site in each}
        at_sites = {site: _ample(units) for site, units in most.items() if units}
        stocks[component.id] = _ample(max(one.units_in_pipeline for one in all_estimates)), at_sites
    if (ample := _stocked(stocks, project)) == project:
        return None
    # The trial pays for its extra stock, so a wait that is cheaper than the spares raises nothing.
    after = {worst.id: trials.cost(ample, worst.id)}
    if not trials.is_cheaper(after[worst.id], worst):
        return None
    after |= {one.id: trials.cost(ample, one.id) for one in contenders if one is not worst}
    if not (change := trials.change(after)):
        return None
    return Caution(
        "short_of_spares",
        (*spares_place(worst, short[0]), "initial"),
        f"Waiting for spares of {named(short)} sways the result; with ample stock, {change.clause(project)}.",
        SuggestedFix("Stock ample spares", partial(_stocked, stocks)),
    )
