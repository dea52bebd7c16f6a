"""What a run means, in plain words."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import Result, StrategyResult, difference
from phmstudio.engine.results.statistics import Summary, beyond_sampling_error
from phmstudio.engine.running.precision import Target
from phmstudio.model.data.paths import value_at
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.rivals import best_without_phm, uses_phm
from phmstudio.present.formats import floored, listed, money, percent, rounded
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope

USUAL_CONFIDENCE = 0.8
TOO_FEW = "Sampling error rivals the programme's own spread; run more histories before quoting these odds."
AGES_AT_RANDOM = (
    "Without a fleet, listed starting ages are dealt to assets at random, so the programme's ranges are too wide and "
    "its odds too near even. The means hold. Turn the fleet on to give each asset its own ages."
)
_MOST_COMPARED = 2
_NOTABLE_AVAILABILITY = 0.001


class Verdict(NamedTuple):
    cheapest: str
    comparisons: list[str]  # of the others with the baseline, and of PHM with its best rival
    provisos: list[str]  # without which the rest would mislead


def verdict(result: Result, per_asset: bool = False) -> list[str]:
    cheapest, comparisons, provisos = verdict_in_parts(result, per_asset)
    return [cheapest, *comparisons, *provisos]


def verdict_in_parts(result: Result, per_asset: bool = False) -> Verdict:
    scope = Scope(result.project, per_asset)
    ranked = sorted(result.strategies.values(), key=lambda strategy: strategy.life_cycle_cost.mean)
    cheapest, sentences, provisos = _cheapest(result, scope, ranked), [], []
    if result.samples == 1:
        return Verdict(cheapest, [], ["One history shows nothing about sampling error; run more before comparing."])
    # The question is whether an investment pays, so strategies that make one are described first.
    others = sorted((s for s in ranked if s.id != result.baseline), key=lambda one: scope.of(one).roi is None)
    with_phm = [one for one in ranked if uses_phm(value_at(result.project, ("strategies", one.id)))]
    always = {one.id for one in (ranked[0], *with_phm[:1])}
    described = [one for position, one in enumerate(others) if position < _MOST_COMPARED or one.id in always]
    for strategy in described:
        sentence = _against_baseline(result, scope, strategy)
        if any(one is strategy for one in with_phm):
            sentence += _against_rival(result, scope, strategy)
        sentences.append(sentence)
    if any(too_few_histories(scope, strategy) for strategy in described):
        provisos.append(TOO_FEW)
    if deals_ages_at_random(scope):
        provisos.append(AGES_AT_RANDOM)
    return Verdict(cheapest, sentences, provisos + _availability(result, ranked[0]))


def deals_ages_at_random(scope: Scope) -> bool:
    """A simulated programme may then hold one old asset many times over, as the real one cannot."""
    for component in scope.project.components if scope.is_pooled else ():
        if isinstance(ages := component.starting_age_hours, ListedAges):
            each, size = ages.each, component.quantity
            if len({tuple(sorted(each[at : at + size])) for at in range(0, len(each), size)}) > 1:
                return True
    return False


def too_few_histories(scope: Scope, strategy: StrategyResult) -> bool:
    return scope.is_pooled and odds_are_too_sure(scope.of(strategy))


def odds_are_too_sure(pooled: Outlook) -> bool:
    """A large programme's spread can be narrower than the error in where it lies."""
    if (savings := pooled.savings) is None:
        return False
    return not savings.standard_error <= 0.75 * pooled.draws("savings").std() + 1e-9 * abs(savings.mean)


def _availability(result: Result, cheapest: StrategyResult) -> list[str]:
    """Said only if the cheapest strategy gives up availability worth mentioning."""
    best = max(result.strategies.values(), key=lambda strategy: strategy.availability.mean)
    gap = Summary.of(best.histories["availability"] - cheapest.histories["availability"])
    if gap.mean < _NOTABLE_AVAILABILITY or not beyond_sampling_error(gap, result.samples):
        return []
    return [
        (
            f"Availability is highest with {best.name}: {percent(best.availability.mean)}, "
            f"against {percent(cheapest.availability.mean)} with {cheapest.name}."
        )
    ]


def held_with(values: Floats, confidence: float) -> float:
    """The greatest value that this share of histories reach or pass."""
    return float(np.sort(values)[min(int(len(values) * (1 - confidence) + 1e-9), len(values) - 1)])


def chance_of_loss(scope: Scope, strategy: StrategyResult) -> str:
    if chance := scope.of(strategy).probability_of_loss:
        whose = "the fleet's" if scope.is_average else "the"
        if chance < 1:
            return f"{whose} chance of a loss is {percent(chance, 2)}"
    outcome = "simulated programme" if scope.is_pooled else "history"
    return f"{'every' if chance else 'no'} {outcome} shows a loss"


def _cheapest(result: Result, scope: Scope, ranked: list[StrategyResult]) -> str:
    best = ranked[0]
    cost = f"{money(best.life_cycle_cost.mean * scope.assets, result.project.economics.currency)} {scope.words}"
    if len(ranked) == 1:
        return f"{best.name} costs {cost}. Add a strategy to compare it with."
    if result.samples == 1:
        return f"{best.name} is cheapest in this history: {cost}."
    costs = best.histories["life_cycle_cost"]
    gaps = [(other, difference(other.histories["life_cycle_cost"], costs)) for other in ranked[1:]]
    tied = [(other, gap) for other, gap in gaps if not beyond_sampling_error(Summary.of(gap), result.samples)]
    if not tied:
        return f"{best.name} is cheapest: {cost}."
    names = listed([best.name, *(other.name for other, _ in tied)])
    if not any(gap.any() for _, gap in tied):
        return f"{names} cost the same in every history: {cost}."
    return f"{names} cannot be told apart: the difference is within sampling error, and the lowest cost is {cost}."


def _against_baseline(result: Result, scope: Scope, strategy: StrategyResult) -> str:
    outlook, currency = scope.of(strategy), result.project.economics.currency
    savings, roi = outlook.savings, outlook.roi
    assert savings is not None
    baseline, amount = result.strategies[result.baseline].name, money(abs(savings.mean), currency)
    if not strategy.histories["savings"].any():
        idle = not value_at(result.project, ("strategies", strategy.id, "policies"))
        return (
            f"{strategy.name} costs the same as {baseline}." + " It has no policy yet; choose one on its page." * idle
        )
    if not beyond_sampling_error(savings, result.samples):
        error = money(savings.standard_error, currency, 2)
        opening = f"{strategy.name} differs from {baseline} by {amount} ± {error}, which is within sampling error"
    elif savings.mean > 0:
        opening = f"{strategy.name} saves {amount} on {baseline}"
    else:
        opening = f"{strategy.name} costs {amount} more than {baseline}"
    loss, ratio = chance_of_loss(scope, strategy), outlook.benefit_cost_ratio
    if roi is None or ratio is None:
        reason = " It has no ROI, as in some histories it invests no more than the baseline." * (ratio is not None)
        return f"{opening}; {loss}.{reason}"
    floor = floored(held_with(outlook.draws("roi"), USUAL_CONFIDENCE))
    returns = f"ROI {rounded(roi.mean)}, and at least {rounded(floor)} with {percent(USUAL_CONFIDENCE)} confidence"
    sentence, of_means = f"{opening}: {returns}; {loss}.", ratio - 1
    if floor > roi.mean and rounded(floor) != rounded(roi.mean):
        sentence += f" The mean lies below that floor because a few {scope.outcomes} do much worse."
    # Where the investment is uncertain, the histories in which it is small lift the mean of the ratios.
    if abs(roi.mean - of_means) > max(0.1 * abs(of_means), 0.01) or roi.mean * of_means < 0:
        sentence += f" That ROI averages each history's own; mean savings ÷ mean investment is {rounded(of_means)}."
    return sentence


def _against_rival(result: Result, scope: Scope, strategy: StrategyResult) -> str:
    """What PHM adds to the best that can be done without it, which may be much less than it saves on the baseline."""
    costs = {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}
    if (best := best_without_phm(result.project, costs)) is None:
        return " The project has no strategy without PHM to measure it against."
    if best.id == result.baseline:
        others = sum(not uses_phm(one) for one in result.project.strategies) > 1
        return f" {best.name} is the {'best' if others else 'only'} strategy here without PHM."
    rival, currency = result.strategies[best.id], result.project.economics.currency
    gain = Summary.of(difference(rival.histories["life_cycle_cost"], strategy.histories["life_cycle_cost"]))
    amount = money(abs(gain.mean) * scope.assets, currency)
    opening = f" Against {rival.name}, the best strategy here without PHM, {strategy.name}"
    if not beyond_sampling_error(gain, result.samples):
        return f"{opening} shows no difference beyond sampling error."
    if gain.mean < 0:
        return f"{opening} costs {amount} more."
    risk = float(np.mean(scope.of(strategy).savings_on(scope.of(rival)) < 0))
    return f"{opening} saves {amount}" + (f"; the chance that it costs more is {percent(risk, 2)}." if risk else ".")


def shortfall(result: Result, target: Target) -> str:
    """Empty if the run reached its target."""
    worst, quantity = target.worst(result), quantity_of(target.metric, result.project)
    if np.isnan(worst):
        return f"No strategy has a figure for {quantity.label}, so there is no standard error to reach."
    if worst < target.standard_error:
        return ""
    return f"At the limit of {result.samples:,} histories, the standard error is still {quantity.text(worst, 2)}."
