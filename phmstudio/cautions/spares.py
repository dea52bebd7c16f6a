"""This module warns if the spares, and not the policies, decide the answer."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import named
from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.results.paired import mean_difference
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.faults import Place
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import MOST_SPARES, AsNeeded, Inventory, Spares, initial_units
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.estimates import ComponentEstimates

_NOTABLE_SHARE = 0.02  # of a strategy's waiting
_FEW_ASSETS = 0.005  # the share of a fleet that may be left waiting for all its other parts together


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
    """Warn if one side is cheaper with the other's spares. Spares that are tuned for each are fair."""
    project, leader, rival = trials.project, trials.leader, trials.rival
    differing = [one for one in project.components if leader.spares_for(one) != rival.spares_for(one)]
    for giver, taker in ((leader, rival), (rival, leader)) if differing else ():
        edit = partial(_with_spares_of, giver, taker)
        if mean_difference(trials.before(taker), trials.cost(edit(project), taker.id)).is_surely_positive:
            caution = Caution(
                "unequal_spares",
                spares_place(taker if differing[0].id in taker.spares else giver, differing[0]),
                f"{taker.name} has worse spares for {named(differing)} than {giver.name}",
                SuggestedFix("Give both the same spares", edit),
            )
            return trials.if_fix_matters(caution, "with the same")
    return None


def _with_owned(units: Mapping[str, int], project: Project) -> Project:
    for key, owned in units.items():
        project = with_value(project, ("components", key, "owned_spares"), owned)
    return project


def stock_already_owned(trials: CautionTrials) -> Caution | None:
    """Warn if one side is credited with not buying spares that a fleet in service must already have."""
    project, today = trials.project, trials.project.incumbent
    parts = [
        part
        for part in project.components
        if project.operations.start == "in_service"
        and not part.owned_spares
        and min(initial_units(one.spares_for(part)) for one in trials.pair) < initial_units(today.spares_for(part))
    ]
    if not parts:
        return None
    # Without a fleet, each socket has a shelf of its own.
    shelves = {one.id: 1 if project.fleet else project.operations.assets * one.quantity for one in parts}
    owned = {one.id: initial_units(today.spares_for(one)) * shelves[one.id] for one in parts}
    caution = Caution(
        "stock_already_owned",
        ("components", parts[0].id, "owned_spares"),
        f"The fleet is in service but owns no spares of {named(parts)}, so stocking fewer counts as money saved",
        SuggestedFix("Own today's stock", partial(_with_owned, owned)),
    )
    return trials.if_fix_matters(caution, "if today's stock is already paid for")


def steady_backorders(pipeline: float, stock: int) -> float:
    """Return the mean excess of a Poisson number of units in the pipeline over the stock."""
    if pipeline <= 0:
        return 0.0
    chances = (math.exp(units * math.log(pipeline) - pipeline - math.lgamma(units + 1)) for units in range(stock))
    return max(pipeline - stock + sum((stock - units) * chance for units, chance in enumerate(chances)), 0.0)


def _would_be_short(project: Project, component: Component, strategy: Strategy) -> bool:
    """Return whether a fleet would wait for this part if it ran in full, as it cannot while it waits for others."""
    spares = strategy.spares_for(component)
    if project.fleet is None or isinstance(spares, AsNeeded):
        return False
    stock = spares.reorder_at + 1 if isinstance(spares, Inventory) else initial_units(spares)
    waiting = steady_backorders(ComponentEstimates(project, component, strategy).units_in_pipeline, stock)
    return waiting > _FEW_ASSETS * project.operations.assets / len(project.components)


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
    project, contenders = trials.project, trials.pair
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
    short = [
        one
        for one in components
        if any(waits[side.id][one.id] > notable or _would_be_short(project, one, side) for side in contenders)
    ]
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
    if not mean_difference(trials.before(worst), trials.after(ample, worst)).is_surely_positive:
        return None
    caution = Caution(
        "short_of_spares",
        (*spares_place(worst if trials.is_own(worst) else trials.leader, short[0]), "initial"),
        f"The fleet is short of spares of {named(short)}",
        SuggestedFix("Stock ample spares", partial(_stocked, stocks)),
    )
    return trials.if_fix_matters(caution, "with both sides well stocked")
