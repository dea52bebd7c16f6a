"""This module says what a run means, in plain words."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.decision import Decision, mean_costs_of, rank_by_cost, rival_candidates
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import ROUNDING, MeanWithError, beyond_sampling_error, mean_difference
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.running.precision import PrecisionTarget
from phmstudio.model.data.paths import value_at
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.rivals import uses_phm
from phmstudio.present.bridge import approval_sentence, is_side_effect, other_changes
from phmstudio.present.formats import floored, listed, money, percent, rounded
from phmstudio.present.lost_output import NOTABLE_AVAILABILITY, lost_output
from phmstudio.present.maintenance import consequence_sentences, seldom_cash
from phmstudio.present.metrics import COST_LABELS, mean_money, mean_number, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.studies.common.bridge import Bridge, bridge_of

USUAL_CONFIDENCE = 0.8
ONE_HISTORY = "One simulation shows nothing about sampling error; run more before comparing."
TOO_FEW_HISTORIES = "Sampling error rivals the programme's own spread; run more simulations before quoting these odds."
AGES_AT_RANDOM = (
    "Without a fleet, listed starting ages are dealt to assets at random, so the programme's ranges are too wide and "
    "its odds too near even. The means hold. Turn the fleet on to give each asset its own ages."
)
_MOST_COMPARED = 2
_MUCH_NOT_CASH = 0.25  # of the saving


class Verdict(NamedTuple):
    """A `Verdict` holds the sentences about a run's decision in three groups, which the window shows apart."""

    answer: str
    provisos: list[str]  # without which the answer would mislead
    details: list[str]


def verdict(result: RunResult, per_asset: bool = False) -> list[str]:
    """Return all the sentences of the verdict. Its bridge is simulated if it is not yet known."""
    answer, provisos, details = verdict_in_parts(Decision.of(result, per_asset=per_asset), bridge_of(result))
    return [answer, *provisos, *details]


def verdict_in_parts(decision: Decision, bridge: Bridge | None) -> Verdict:
    """Return the verdict. Without the `bridge`, it does not give the saving without approval."""
    result, scope = decision.result, Scope(decision.result.project, decision.per_asset)
    ranked = [result.strategies[key] for key in rank_by_cost(result.project, mean_costs_of(result))]
    cheapest = _cheapest(result, scope, ranked)
    if not decision.has_rival or result.samples == 1:
        return Verdict(cheapest, [ONE_HISTORY] if result.samples == 1 else [], [])
    provisos = [*what_the_saving_hides(decision, bridge), *_others_that_lose_output(decision)]
    if odds_are_too_sure(scope, decision.outlook):
        provisos.append(TOO_FEW_HISTORIES)
    if deals_ages_at_random(scope):
        provisos.append(AGES_AT_RANDOM)
    details = [_returns(decision, scope), cheapest]
    cash, saving = decision.cash_saving.mean, decision.saving.mean
    if (in_cash := _cash(decision)) and abs(cash - saving) > _MUCH_NOT_CASH * abs(saving):
        provisos.insert(0 if cash * saving < 0 else len(provisos), in_cash)
    else:
        details.insert(0, in_cash)
    details += consequence_sentences(result, scope, [decision.rival.id, decision.leader.id])
    return Verdict(_answer(decision, bridge), provisos, [one for one in details if one])


def shown_by_figures(decision: Decision) -> list[str]:
    """Return those provisos that only put into words what the bridge shows."""
    if not decision.has_rival:
        return []
    is_in_bridge = decision.is_about_phm and not uses_phm(decision.result.project.incumbent)
    is_third = decision.result.baseline not in (decision.leader.id, decision.rival.id)
    return [_on_the_baseline(decision)] if is_in_bridge and is_third else []


def rival_role(decision: Decision) -> str:
    """Say why the rival was picked, as in "the best strategy here without PHM"."""
    project = decision.result.project
    if project.against:
        return "the rival that you chose"
    if not decision.is_about_phm:
        return "the baseline"
    if uses_phm(decision.pair[1]):
        return "its control, which has only today's monitors"
    rank = "best" if len(rival_candidates(project, decision.leader.id)) > 1 else "only"
    is_control = decision.rival is decision.control and decision.rival.id != decision.result.baseline
    return f"{'its control, and ' if is_control else ''}the {rank} strategy here without PHM"


def why_not_about_phm(decision: Decision) -> str:
    """Say why the decision is no verdict on PHM. Return "" if it is one."""
    if decision.is_about_phm:
        return ""
    if not any(map(uses_phm, decision.result.project.strategies)):
        return "No strategy monitors a part, so there is no verdict on PHM."
    which = (
        "Both of these strategies monitor"
        if all(map(uses_phm, decision.pair))
        else f"{decision.leader.name} does not monitor"
    )
    return f"{which} parts, so this is no verdict on PHM."


def _gap(decision: Decision, saving: MeanWithError, other: StrategyResult) -> str:
    """Return words such as "saves $5,000 on Today"."""
    amount = mean_money(saving, decision.result.project.economics.currency).removeprefix("−")
    words = f"saves {amount} on {other.name}" if saving.mean > 0 else f"costs {amount} more than {other.name}"
    return (
        words if beyond_sampling_error(saving, decision.result.samples) else f"{words}, which is within sampling error"
    )


def _answer(decision: Decision, bridge: Bridge | None) -> str:
    name, saving, opening = decision.leader.name, decision.saving, why_not_about_phm(decision)
    gap, without_approval = _gap(decision, saving, decision.rival), bridge.saving_without_approval if bridge else None
    if not (saving.mean or saving.standard_error):
        words = f"{name} costs the same as {decision.rival.name}"
    elif opening:
        words = f"{name} {gap}"
    elif not decision.is_clear:
        words = f"It is too close to call: {name} {gap}"
    elif saving.mean < 0:
        words = f"{name} does not pay: it {gap}"
        if without_approval and without_approval.mean > 0:
            words += ", if what is mandatory today may be relaxed"
    elif (on_control := decision.saving_on_control) and on_control.mean <= 0:
        words = f"{name} {gap}, but not through its monitoring"
    elif is_side_effect(decision, bridge):
        words = f"{name} does not earn its price: it {gap} only as a side effect of false alarms"
    else:
        risk = decision.outlook.probability_of_loss or 0
        how = (
            "pays" if risk <= 1 - USUAL_CONFIDENCE + 1e-9 else "probably pays" if risk < 0.5 else "pays only on average"
        )
        words = f"{name} {how}: it {gap}"
        if without_approval and without_approval.mean <= 0:
            words += ", but only if what is mandatory today may be relaxed"
    return f"{opening} {words}.".lstrip()


def what_the_saving_hides(decision: Decision, bridge: Bridge | None) -> Iterator[str]:
    """Yield a sentence each on lost output, approvals, the control, and any saving that needs no monitor."""
    result, leader, rival = decision.result, decision.leader, decision.rival
    cheaper, dearer = (leader, rival) if decision.saving.mean > 0 else (rival, leader)
    for own, other in ((cheaper, dearer), (dearer, cheaper)):
        if loss := lost_output(own.histories, other.histories):
            if own is cheaper:
                yield f"{own.name} is cheaper, but it {loss}."
            elif own is leader:
                yield f"{own.name} also {loss}."
    if approval := approval_sentence(decision, bridge or Bridge({}, None)):
        yield approval
    if uses_phm(decision.pair[0]) and decision.control is None:
        yield f"{leader.name} has too many events to simulate without its monitoring, so it has no control."
    elif result.project.against and decision.control and decision.control is not rival and decision.saving_on_control:
        yield f"With its monitoring, {leader.name} {_gap(decision, decision.saving_on_control, decision.control)}."
    if result.baseline not in (leader.id, rival.id):
        yield _on_the_baseline(decision)


def _on_the_baseline(decision: Decision) -> str:
    """Give the leader's saving on the baseline, and say how much of it the rival makes with no monitor."""
    project, today = decision.result.project, decision.result.strategies[decision.result.baseline]
    costs = [one.histories["life_cycle_cost"] * decision.assets for one in (today, decision.leader, decision.rival)]
    own, theirs = (mean_difference(costs[0], one) for one in costs[1:])
    opening = f"{decision.leader.name} {_gap(decision, own, today)}, the baseline"
    if decision.is_about_phm and uses_phm(project.incumbent) and not uses_phm(decision.pair[1]):
        return f"That figure counts what today's monitors already earn. {opening}."
    if not decision.is_about_phm or theirs.mean <= 0:
        return f"{opening}."
    changes = other_changes(project, decision.pair[1], project.incumbent)
    means = f", by changing the {listed(changes)}" if changes else ""
    saved = today.estimates["cost_by_cause"].mean - decision.rival.estimates["cost_by_cause"].mean
    if len(changes) > 1 and saved[:-1].max() > saved[-1] / 2:
        means += f"; most of that is spent on {COST_LABELS[Cost(int(saved[:-1].argmax()))].lower()} today"
    return f"{opening}, but {mean_money(theirs, project.economics.currency)} can be saved with no monitor{means}."


def _others_that_lose_output(decision: Decision) -> Iterator[str]:
    """Describe each other strategy that looks good in a table because it is cheap, and that gives less output."""
    result, today = decision.result, decision.result.strategies[decision.result.baseline]
    cheap = [
        one
        for one in result.strategies.values()
        if one.id not in (decision.leader.id, decision.rival.id)
        and one.life_cycle_cost.mean < today.life_cycle_cost.mean
    ]
    losses = ((one, lost_output(one.histories, today.histories)) for one in cheap)
    for one, loss in islice(((one, loss) for one, loss in losses if loss), _MOST_COMPARED):
        yield f"{one.name} costs less than {today.name}, but it {loss}."


def _cash(decision: Decision) -> str:
    cash, project = decision.cash_saving, decision.result.project
    if abs(cash.mean - decision.saving.mean) <= ROUNDING * decision.leader.life_cycle_cost.mean * decision.assets:
        return ""
    gap = _gap(decision, cash, decision.rival)
    return f"In cash alone, {decision.leader.name} {gap}; the difference is {seldom_cash(project)}."


def changes_nothing(result: RunResult, strategy: StrategyResult) -> bool:
    """Return whether a strategy has no monitor or policy, and changes no task, visit or stock."""
    own = value_at(result.project, ("strategies", strategy.id))
    return not (own.policies or own.monitors or own.spares or own.task_changes or own.visit_changes)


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
    return abs(gap.mean) >= NOTABLE_AVAILABILITY and gap.is_beyond_sampling_error


def value_at_confidence(values: Floats, confidence: float) -> float:
    """Return the greatest value that a share `confidence` of the values reach or pass."""
    return float(np.sort(values)[min(int(len(values) * (1 - confidence) + 1e-9), len(values) - 1)])


def chance_of_loss(scope: Scope, outlook: Outlook) -> str:
    """Return a clause that gives the chance of a loss."""
    chance = outlook.probability_of_loss or 0
    if 0 < chance < 1:
        whose = "the fleet's" if scope.is_average else "the"
        return f"{whose} chance of a loss is {percent(chance, 2)}"
    outcome = "simulated programme" if scope.is_pooled else "simulation"
    return f"{'every' if chance else 'no'} {outcome} shows a loss"


def _cheapest(result: RunResult, scope: Scope, ranked: list[StrategyResult]) -> str:
    best = ranked[0]
    cost = f"{money(best.life_cycle_cost.mean * scope.assets, result.project.economics.currency)} {scope.words}"
    if len(ranked) == 1:
        return f"{best.name} costs {cost}. Add a strategy to compare it with."
    if result.samples == 1:
        return f"{best.name} is cheapest in this simulation: {cost}."
    costs = best.histories["life_cycle_cost"]
    gaps = [(other, mean_difference(other.histories["life_cycle_cost"], costs)) for other in ranked[1:]]
    tied = [(other, gap) for other, gap in gaps if not gap.is_beyond_sampling_error]
    if not tied:
        return f"{best.name} is cheapest: {cost}."
    names = listed([best.name, *(other.name for other, _ in tied)])
    if not any(gap.standard_error for _, gap in tied):
        return f"{names} cost the same in every simulation: {cost}."
    return f"{names} cannot be told apart: the difference is within sampling error, and the lowest cost is {cost}."


def _returns(decision: Decision, scope: Scope) -> str:
    outlook = decision.outlook
    if not outlook.savings_by_history.any():
        return ""
    loss, roi, of_means = chance_of_loss(scope, outlook), outlook.roi, outlook.roi_of_means
    if of_means is None:
        return f"{decision.leader.name} invests no more than {decision.rival.name}, and {loss}."
    if roi is None:
        return f"It has no ROI, as in some simulations it invests no more than {decision.rival.name}; {loss}."
    floor = floored(value_at_confidence(outlook.draws("roi"), USUAL_CONFIDENCE), 2)
    least = f"at least {rounded(floor)} with {percent(USUAL_CONFIDENCE)} confidence"
    sentence = f"Its ROI is {mean_number(roi)}, and {least}; {loss}."
    if floor > roi.mean and rounded(floor) != mean_number(roi):
        sentence += f" The mean lies below that floor because a few {scope.outcomes} do much worse."
    if outlook.mean_roi_misleads:
        sentence += (
            f" That ROI averages each simulation's own; mean savings ÷ mean investment is {rounded(of_means, 2)}."
        )
    return sentence


def shortfall_note(result: RunResult, target: PrecisionTarget) -> str:
    """Say how the run fell short of its target standard error. Return "" if it reached it."""
    worst, quantity = target.worst(result), quantity_of(target.metric, result.project)
    if np.isnan(worst):
        return f"No strategy has a figure for {quantity.label}, so there is no standard error to reach."
    if worst < target.standard_error:
        return ""
    return f"At the limit of {result.samples:,} simulations, the standard error is still {quantity.text(worst, 2)}."
