"""What a run means, in plain words."""

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import Result, StrategyResult, difference
from phmstudio.engine.results.statistics import Summary, beyond_sampling_error
from phmstudio.engine.running.precision import Target
from phmstudio.model.paths import value_at
from phmstudio.present.formats import counted, floored, listed, money, percent, rounded
from phmstudio.present.metrics import quantity_of

USUAL_CONFIDENCE = 0.8
_MOST_COMPARED = 2
_NOTABLE_AVAILABILITY = 0.001


def verdict(result: Result) -> list[str]:
    """The cheapest strategy first, then how the others compare with the baseline."""
    ranked = sorted(result.strategies.values(), key=lambda strategy: strategy.life_cycle_cost.mean)
    sentences = [_cheapest(result, ranked)]
    if result.samples == 1:
        return [*sentences, "One history shows nothing about sampling error; run more before comparing."]
    # The question is whether an investment pays, so strategies that make one are described first.
    others = sorted((s for s in ranked if s.id != result.baseline), key=lambda strategy: strategy.roi is None)
    described = [one for position, one in enumerate(others) if position < _MOST_COMPARED or one is ranked[0]]
    sentences += [_against_baseline(result, strategy) for strategy in described]
    return sentences + _availability(result, ranked[0])


def _availability(result: Result, cheapest: StrategyResult) -> list[str]:
    """Said only if the cheapest strategy gives up availability worth mentioning."""
    best = max(result.strategies.values(), key=lambda strategy: strategy.availability.mean)
    gap = Summary.of(best.histories["availability"] - cheapest.histories["availability"])
    if gap.mean < _NOTABLE_AVAILABILITY or not beyond_sampling_error(gap, result.samples):
        return []
    return [
        (
            f"Availability is highest with {best.name}: {percent(best.availability.mean)}, "
            f"against {percent(cheapest.availability.mean)}."
        )
    ]


def held_with(values: Floats, confidence: float) -> float:
    """The greatest value that this share of histories reach or pass."""
    return float(np.sort(values)[min(int(len(values) * (1 - confidence) + 1e-9), len(values) - 1)])


def chance_of_loss(strategy: StrategyResult) -> str:
    if not strategy.probability_of_loss:
        return "no history shows a loss"
    return f"the chance of a loss is {percent(strategy.probability_of_loss, 2)}"


def _cheapest(result: Result, ranked: list[StrategyResult]) -> str:
    best, currency, assets = ranked[0], result.project.economics.currency, result.project.operations.assets
    cost = f"{money(best.life_cycle_cost.mean, currency)} an asset"
    if assets > 1:
        cost += f", {money(best.life_cycle_cost.mean * assets, currency)} for {counted(assets, 'asset')}"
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
    return f"{names} cannot be told apart: the difference is within sampling error, at about {cost}."


def _against_baseline(result: Result, strategy: StrategyResult) -> str:
    savings, currency = strategy.savings, result.project.economics.currency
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
        opening = f"{strategy.name} saves {amount} an asset on {baseline}"
    else:
        opening = f"{strategy.name} costs {amount} an asset more than {baseline}"
    extra = difference(strategy.histories["investment"], result.strategies[result.baseline].histories["investment"])
    if strategy.roi is None:
        reason = " It has no ROI, as in some histories it invests no more than the baseline." * bool(extra.mean() > 0)
        return f"{opening}; {chance_of_loss(strategy)}.{reason}"
    floor = rounded(floored(held_with(strategy.histories["roi"], USUAL_CONFIDENCE)))
    roi = f"ROI {rounded(strategy.roi.mean)}, and at least {floor} with {percent(USUAL_CONFIDENCE)} confidence"
    sentence, of_means = f"{opening}: {roi}; {chance_of_loss(strategy)}.", savings.mean / float(extra.mean())
    # Where the investment is uncertain, the histories in which it is small lift the mean of the ratios.
    if abs(strategy.roi.mean - of_means) > max(0.1 * abs(of_means), 0.01) or strategy.roi.mean * of_means < 0:
        sentence += f" That ROI averages each history's own; mean savings ÷ mean investment is {rounded(of_means)}."
    return sentence


def shortfall(result: Result, target: Target) -> str:
    """Empty if the run reached its target."""
    worst, quantity = target.worst(result), quantity_of(target.metric, result.project)
    if np.isnan(worst):
        return f"No strategy has a figure for {quantity.label}, so there is no standard error to reach."
    if worst < target.standard_error:
        return ""
    return f"At the limit of {result.samples:,} histories, the standard error is still {quantity.text(worst, 2)}."
