"""This module says what a run means, in plain words."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.decision import Decision, challengers, mean_costs_of, rank_by_cost, rival_candidates
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import beyond_sampling_error, mean_difference
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.running.precision import PrecisionTarget
from phmstudio.model.data.paths import value_at
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.rivals import uses_phm
from phmstudio.present.formats import floored, listed, money, percent, rounded
from phmstudio.present.maintenance import consequence_sentences
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope

USUAL_CONFIDENCE = 0.8
ONE_HISTORY = "One history shows nothing about sampling error; run more before comparing."
TOO_FEW_HISTORIES = "Sampling error rivals the programme's own spread; run more histories before quoting these odds."
AGES_AT_RANDOM = (
    "Without a fleet, listed starting ages are dealt to assets at random, so the programme's ranges are too wide and "
    "its odds too near even. The means hold. Turn the fleet on to give each asset its own ages."
)
_MOST_COMPARED = 2
_NOTABLE_AVAILABILITY = 0.001


class Verdict(NamedTuple):
    """A `Verdict` holds the sentences about a run in three groups, which the window shows apart."""

    cheapest: str
    comparisons: list[str]  # of the others with the baseline, and of PHM with its rival
    provisos: list[str]  # without which the rest would mislead


def verdict(result: RunResult, per_asset: bool = False) -> list[str]:
    """Return all the sentences of the verdict."""
    cheapest, comparisons, provisos = verdict_in_parts(result, per_asset)
    return [cheapest, *comparisons, *provisos]


def verdict_in_parts(result: RunResult, per_asset: bool = False) -> Verdict:
    scope, decision = Scope(result.project, per_asset), Decision.of(result, per_asset=per_asset)
    ranked = [result.strategies[key] for key in rank_by_cost(result.project, mean_costs_of(result))]
    cheapest, sentences, provisos = _cheapest(result, scope, ranked), [], []
    if result.samples == 1:
        return Verdict(cheapest, [], [ONE_HISTORY])
    if decision.is_about_phm and decision.leader.id == result.baseline:
        sentences.append(_against_rival(decision))
    described = [one for at, one in enumerate(challengers(result)) if at < _MOST_COMPARED or one is ranked[0]]
    for strategy in described:
        sentences.append(_against_baseline(result, scope, strategy))
        if strategy.id == decision.leader.id and decision.is_about_phm:
            sentences[-1] += f" {_against_rival(decision)}"
    if any(odds_are_too_sure(scope, scope.of(strategy)) for strategy in described):
        provisos.append(TOO_FEW_HISTORIES)
    if deals_ages_at_random(scope):
        provisos.append(AGES_AT_RANDOM)
    most_available = max(result.strategies.values(), key=lambda strategy: strategy.availability.mean)
    if availability_differs(most_available, ranked[0]):
        provisos.append(
            f"Availability is highest with {most_available.name}: {percent(most_available.availability.mean)}, "
            f"against {percent(ranked[0].availability.mean)} with {ranked[0].name}."
        )
    provisos += consequence_sentences(result, scope, [result.baseline, *(one.id for one in described)])
    return Verdict(cheapest, sentences, provisos)


def rival_role(decision: Decision) -> str:
    """Say why the rival was picked, as in "the best strategy here without PHM"."""
    project = decision.result.project
    if not decision.is_about_phm:
        return "the baseline, which also uses PHM" if all(map(uses_phm, project.strategies)) else "the baseline"
    rank = "best" if len(rival_candidates(project, decision.leader.id)) > 1 else "only"
    return f"the {rank} strategy here without PHM"


def has_no_policy(result: RunResult, strategy: StrategyResult) -> bool:
    """Return whether a strategy has neither a policy nor a change to a task or a visit."""
    own = value_at(result.project, ("strategies", strategy.id))
    return not (own.policies or own.task_changes or own.visit_changes)


def deals_ages_at_random(scope: Scope) -> bool:
    """Return whether a simulated programme may hold one old asset many times over, as the real one cannot."""
    for component in scope.project.components if scope.is_pooled else ():
        if isinstance(ages := component.starting_age_hours, ListedAges):
            each, size = ages.each, component.quantity
            if len({tuple(sorted(each[at : at + size])) for at in range(0, len(each), size)}) > 1:
                return True
    return False


def odds_are_too_sure(scope: Scope, outlook: Outlook) -> bool:
    """Return whether a pooled programme's spread of savings is about as narrow as the error in its mean."""
    if not scope.is_pooled or (savings := outlook.savings) is None:
        return False
    return not savings.standard_error <= 0.75 * outlook.draws("savings").std() + 1e-9 * abs(savings.mean)


def availability_differs(first: StrategyResult, second: StrategyResult) -> bool:
    """Return whether the gap in availability is beyond sampling error, and large enough to mention."""
    gap = mean_difference(first.histories["availability"], second.histories["availability"])
    return abs(gap.mean) >= _NOTABLE_AVAILABILITY and gap.is_beyond_sampling_error


def value_at_confidence(values: Floats, confidence: float) -> float:
    """Return the greatest value that a share `confidence` of the values reach or pass."""
    return float(np.sort(values)[min(int(len(values) * (1 - confidence) + 1e-9), len(values) - 1)])


def chance_of_loss(scope: Scope, strategy: StrategyResult) -> str:
    """Return a clause that gives the strategy's chance of a loss against the baseline."""
    chance = scope.of(strategy).probability_of_loss or 0
    if 0 < chance < 1:
        whose = "the fleet's" if scope.is_average else "the"
        return f"{whose} chance of a loss is {percent(chance, 2)}"
    outcome = "simulated programme" if scope.is_pooled else "history"
    return f"{'every' if chance else 'no'} {outcome} shows a loss"


def _cheapest(result: RunResult, scope: Scope, ranked: list[StrategyResult]) -> str:
    best = ranked[0]
    cost = f"{money(best.life_cycle_cost.mean * scope.assets, result.project.economics.currency)} {scope.words}"
    if len(ranked) == 1:
        return f"{best.name} costs {cost}. Add a strategy to compare it with."
    if result.samples == 1:
        return f"{best.name} is cheapest in this history: {cost}."
    costs = best.histories["life_cycle_cost"]
    gaps = [(other, mean_difference(other.histories["life_cycle_cost"], costs)) for other in ranked[1:]]
    tied = [(other, gap) for other, gap in gaps if not gap.is_beyond_sampling_error]
    if not tied:
        return f"{best.name} is cheapest: {cost}."
    names = listed([best.name, *(other.name for other, _ in tied)])
    if not any(gap.standard_error for _, gap in tied):
        return f"{names} cost the same in every history: {cost}."
    return f"{names} cannot be told apart: the difference is within sampling error, and the lowest cost is {cost}."


def _against_baseline(result: RunResult, scope: Scope, strategy: StrategyResult) -> str:
    outlook, currency = scope.of(strategy), result.project.economics.currency
    savings, roi = outlook.savings, outlook.roi
    assert savings is not None
    baseline, amount = result.strategies[result.baseline].name, money(abs(savings.mean), currency)
    if not strategy.histories["savings"].any():
        same = f"{strategy.name} costs the same as {baseline}."
        return f"{same} It has no policy yet; choose one on its page." if has_no_policy(result, strategy) else same
    if not beyond_sampling_error(savings, result.samples):
        error = money(savings.standard_error, currency, 2)
        opening = f"{strategy.name} differs from {baseline} by {amount} ± {error}, which is within sampling error"
    elif savings.mean > 0:
        opening = f"{strategy.name} saves {amount} on {baseline}"
    else:
        opening = f"{strategy.name} costs {amount} more than {baseline}"
    loss, of_means = chance_of_loss(scope, strategy), outlook.roi_of_means
    if of_means is None:
        return f"{opening}; {loss}."
    if roi is None:
        return f"{opening}; {loss}. It has no ROI, as in some histories it invests no more than the baseline."
    floor = floored(value_at_confidence(outlook.draws("roi"), USUAL_CONFIDENCE))
    returns = f"ROI {rounded(roi.mean)}, and at least {rounded(floor)} with {percent(USUAL_CONFIDENCE)} confidence"
    sentence = f"{opening}: {returns}; {loss}."
    if floor > roi.mean and rounded(floor) != rounded(roi.mean):
        sentence += f" The mean lies below that floor because a few {scope.outcomes} do much worse."
    if outlook.mean_roi_misleads:
        sentence += f" That ROI averages each history's own; mean savings ÷ mean investment is {rounded(of_means)}."
    return sentence


def _against_rival(decision: Decision) -> str:
    """Say what PHM adds to the best strategy without it, which may be much less than it saves on the baseline."""
    result, rival = decision.result, decision.rival
    if not decision.is_about_phm:
        return "The project has no strategy without PHM to measure it against."
    if rival.id == result.baseline:
        return f"{rival.name} is {rival_role(decision)}."
    opening = f"Against {rival.name}, {rival_role(decision)}, {decision.leader.name}"
    amount = money(abs(decision.saving.mean), result.project.economics.currency)
    if not decision.is_clear:
        return f"{opening} shows no difference beyond sampling error."
    if decision.saving.mean < 0:
        return f"{opening} costs {amount} more."
    if risk := decision.outlook.probability_of_loss:
        return f"{opening} saves {amount}; the chance that it costs more is {percent(risk, 2)}."
    return f"{opening} saves {amount}."


def shortfall_note(result: RunResult, target: PrecisionTarget) -> str:
    """Say how the run fell short of its target standard error. Return "" if it reached it."""
    worst, quantity = target.worst(result), quantity_of(target.metric, result.project)
    if np.isnan(worst):
        return f"No strategy has a figure for {quantity.label}, so there is no standard error to reach."
    if worst < target.standard_error:
        return ""
    return f"At the limit of {result.samples:,} histories, the standard error is still {quantity.text(worst, 2)}."
