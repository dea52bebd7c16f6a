"""This module warns if independent sockets each pay for hours down together, which a fleet would pay for once."""

import numpy as np

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.support import with_waiting
from phmstudio.cautions.trials import CautionTrials, SavingChange
from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.sampling.plans import has_programme_investment
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import with_value
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.spares import Inventory, Spares
from phmstudio.model.inputs.values import Empirical
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy

_MOST_SHELVES_KEPT_APART, _FEWEST_FLEET_SAMPLES = 12, 100
_MOST_AGES_DRAWN_FROM = 1000


def _pooled(spares: Spares, shelves: int) -> Spares:
    if not isinstance(spares, Inventory):
        return spares
    stock = {"initial": spares.initial * shelves, "reorder_at": (spares.reorder_at + 1) * shelves - 1}
    return spares.model_copy(update=stock)


def _as_fleet(project: Project) -> Project:
    """Return the project as a fleet. Each socket had a shelf, so the fleet's one shelf holds all of those together."""
    assets, samples = project.operations.assets, project.simulation.samples
    for component in project.components:
        shelves = assets * component.quantity
        project = with_value(project, ("components", component.id, "spares"), _pooled(component.spares, shelves))
        for strategy in project.strategies:
            if own := strategy.spares.get(component.id):
                project = with_value(
                    project, ("strategies", strategy.id, "spares", component.id), _pooled(own, shelves)
                )
    # A fleet's history holds every asset, so fewer histories give the same precision.
    project = with_value(
        project, ("simulation", "samples"), min(samples, max(samples // assets, _FEWEST_FLEET_SAMPLES))
    )
    return with_value(project, ("fleet",), Fleet())


def _as_waiting_fleet(project: Project) -> Project:
    """Return it as a fleet whose policies wait for their spares, as when the fleet is turned on from its own page."""
    return with_waiting(_as_fleet(project))


def _with_ages_drawn(component: Component) -> Component:
    """Turn a list of every socket's age, which does not fit one asset, into a distribution to draw from."""
    if not isinstance(ages := component.starting_age_hours, ListedAges):
        return component
    step = -(-len(ages.each) // _MOST_AGES_DRAWN_FROM)
    drawn = Empirical(values=tuple(sorted(ages.each)[step // 2 :: step])) if len(set(ages.each)) > 1 else ages.each[0]
    return component.model_copy(update={"starting_age_hours": drawn})


def _one_asset(project: Project) -> Project:
    """Return a fleet of one that differs only in how downtime is counted: it has no redundancy, and shares no shelf."""
    copies: list[tuple[Component, Component]] = []
    for one in map(_with_ages_drawn, project.components):
        owned = one.owned_spares / project.operations.assets
        stocked = any(isinstance(strategy.spares_for(one), Inventory) for strategy in project.strategies)
        if stocked and 1 < one.quantity <= _MOST_SHELVES_KEPT_APART:
            singles = ({"id": one.id + "\n" * at, "quantity": 1, "required": None} for at in range(one.quantity))
            share = {"owned_spares": round(owned / one.quantity)}
            copies += [(one, one.model_copy(update=single | share)) for single in singles]
        else:
            copies.append((one, one.model_copy(update={"required": None, "owned_spares": round(owned)})))
    strategies = tuple(
        strategy.model_copy(
            update={
                "policies": {copy.id: strategy.policy_for(one) for one, copy in copies},
                "spares": {copy.id: strategy.spares_for(one) for one, copy in copies},
            }
        )
        for strategy in project.strategies
    )
    project = project.model_copy(update={"components": tuple(copy for _, copy in copies), "strategies": strategies})
    return _as_fleet(with_value(project, ("operations", "assets"), 1))


def _cost_as_a_fleet(trials: CautionTrials, fleet: Project, strategy: Strategy) -> Floats:
    """Return the cost of the fleet of one, which pays only its share of the programme's investment."""
    if not has_programme_investment(strategy):
        return trials.cost(fleet, strategy.id)
    place, none = ("strategies", strategy.id, "programme_investment"), ProgrammeInvestment()
    together, apart = (trials.cost(with_value(one, place, none), strategy.id) for one in (fleet, trials.result.project))
    return trials.before(strategy) + together - apart


def overlapping_downtime(trials: CautionTrials) -> Caution | None:
    """Warn if the answer changes when hours that sockets are down together are counted once."""
    project = trials.project
    if project.fleet or sum(component.quantity for component in project.components) == 1:
        return None
    tried = [trials.leader, *trials.rivals]
    by_cause = (trials.result.strategies[one.id].estimates["cost_by_cause"].mean for one in tried)
    if not trials.could_matter(max(float(costs[: len(Cause)].sum()) for costs in by_cause)):
        return None
    # Neither turning the fleet on nor waiting for spares bears on what the control is, so it is changed with the rest.
    fleet = _one_asset(trials.result.project)

    def judged(costs: dict[str, Floats]) -> SavingChange | None:
        return trials.judged(costs[trials.leader.id], [(one, one, costs[one.id]) for one in trials.rivals])

    costs = {one.id: _cost_as_a_fleet(trials, fleet, one) for one in tried}
    if not (change := judged(costs)):
        return None
    # Overlap alone raises the caution, but the amount must be the one that its button leads to.
    waited = costs | {one.id: _cost_as_a_fleet(trials, with_waiting(fleet), one) for one in tried if one.policies}
    edit, how = _as_waiting_fleet, "counted once"
    if not all(np.allclose(costs[key], waited[key]) for key in costs):
        if change_if_waiting := judged(waited):
            change, how = change_if_waiting, "counted once, and with planned removals waiting for their spares"
        else:
            edit = _as_fleet
    caution = Caution(
        "overlapping_downtime",
        ("fleet",),
        f"Positions that are down together are each charged for the same hours; {how}",
        SuggestedFix("Go to the fleet") if find_faults(edit(project)) else SuggestedFix("Simulate as a fleet", edit),
    )
    return trials.raised(caution, change)
