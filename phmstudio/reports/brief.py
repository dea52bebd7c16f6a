"""The first page of the business case. A reader who sees nothing else must not be misled."""

from collections.abc import Iterator

import numpy as np

from phmstudio.engine.results.statistics import Summary, beyond_sampling_error, difference, margin_of_error
from phmstudio.model.data.paths import value_at
from phmstudio.model.editing.edits import NEW_NAME
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.project import Component
from phmstudio.model.rivals import missing_rivals, uses_phm
from phmstudio.present import run_charts
from phmstudio.present.chart import Band, Chart, Line, Rule, Series
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import NOTHING, counted, floored, listed, money, percent, rounded
from phmstudio.present.headline import fairer_roi, payback_time
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import (
    AGES_AT_RANDOM,
    TOO_FEW,
    USUAL_CONFIDENCE,
    deals_ages_at_random,
    held_with,
    odds_are_too_sure,
)
from phmstudio.reports.blocks import Block, LeadFigure, LeadFigures, Signatures, SmallCharts, Text
from phmstudio.reports.case import Case
from phmstudio.reports.decision import Decision
from phmstudio.reports.savings import part_savings

_MOST_PARTS_NAMED, _MOST_SWINGS = 4, 3
_NOTABLE_AVAILABILITY, _NOTABLE_SHARE, _NOTABLE_SWING = 0.001, 0.1, 0.05
_EACH_ALONE = "Each “if” is tried alone, on every part, with no retuning of intervals or stocks."
_SEARCHES = ("optimize", "select")


def _subject(case: Case) -> str:
    """The parts that the decision is about."""
    project, decision = case.project, case.decision
    parts: list[Component] = list(project.components)
    if decision and decision.is_about_phm:
        strategy = value_at(project, ("strategies", decision.proposal.id))
        parts = [one for one in parts if strategy.policy_for(one).is_phm] or parts
    if len(parts) <= _MOST_PARTS_NAMED:
        return listed([one.name for one in parts])
    dearest = max(parts, key=lambda one: _cost_of(case, one))
    return f"{dearest.name} and {len(parts) - 1:,} other parts"


def _cost_of(case: Case, part: Component) -> float:
    return float(case.result.strategies[case.result.baseline].components[part.id]["cost_by_cause"].mean[-1])


def title_of(case: Case) -> str:
    return _subject(case) if case.project.name == NEW_NAME else case.project.name


def _question(case: Case) -> str:
    operations, decision = case.project.operations, case.decision
    years = rounded(operations.life_years, 6)
    where = f"{counted(operations.assets, 'asset')} over {years} year{'s' * (years != '1')}"
    if decision is None:
        return f"What will it cost to support {_subject(case)}, for {where}?"
    if decision.is_about_phm:
        return f"Is prognostics and health management (PHM) of {_subject(case)} worth its cost, for {where}?"
    return f"Which strategy costs least for {_subject(case)}, for {where}?"


def recommendation(case: Case) -> str:
    if (decision := case.decision) is None:
        return "No recommendation: the project has only one strategy, so nothing was compared."
    if case.result.samples == 1:
        return "No recommendation: one history shows nothing about chance or sampling error. Run more."
    name, other, saving = decision.proposal.name, decision.alternative.name, decision.saving
    amount, whom = decision.money(abs(saving.mean)), decision.scope.words
    if not (saving.mean or saving.standard_error):
        opening = "PHM is not recommended" if decision.is_about_phm else "No recommendation"
        return f"{opening}: {name} and {other} cost the same in every history."
    if not decision.is_clear:
        margin = margin_of_error(saving.standard_error, case.result.samples)
        low, high = (decision.money(saving.mean + side * margin, 2) for side in (-1, 1))
        return (
            f"No recommendation yet: the difference between {name} and {other} is within sampling error. "
            f"The mean saving of {name} lies between {low} and {high}, with 95% confidence. Run more histories."
        )
    doubts = len(case.caution_lines) - sum(bool(one.accepted) for one in case.cautions)
    proviso = f" This is provisional until the {'cautions below are' if doubts > 1 else 'caution below is'} settled."
    proviso *= bool(doubts)
    if saving.mean < 0:
        return f"PHM is not recommended on cost. {name} costs {amount} more than {other}, {whom}.{proviso}"
    if (risk := decision.outlook.probability_of_loss or 0) > 1 - USUAL_CONFIDENCE + 1e-9:
        return (
            f"Choose {name} only if a {percent(risk, 2)} chance of a loss is acceptable. On average it saves {amount} "
            f"compared with {other}, {whom}.{proviso}"
        )
    return f"Choose {name}. It saves {amount} compared with {other}, {whom}.{proviso}"


def _context(decision: Decision) -> Iterator[str]:
    """What the alternative is, and what the one figure leaves unsaid."""
    result, proposal, alternative = decision.result, decision.proposal, decision.alternative
    plain = sum(not uses_phm(one) for one in result.project.strategies)
    if not decision.is_about_phm:
        lacking = "No strategy here monitors a part" if plain else "Every strategy here uses PHM"
        yield f"{lacking}, so this does not say whether PHM pays. {alternative.name} is the next cheapest."
    else:
        yield f"{alternative.name} is the {'cheapest' if plain > 1 else 'only'} strategy without PHM that was tried."
        if decision.saving.mean > 0 and FixedInterval in missing_rivals(result.project):
            yield "Replacement at fixed intervals, which needs no monitor, was left out."
    if result.baseline not in (proposal.id, alternative.id) and (saved := decision.scope.of(proposal).savings):
        amount, baseline = decision.money(abs(saved.mean)), result.strategies[result.baseline].name
        gap = f"saves {amount}" if saved.mean > 0 else f"costs {amount} more"
        doubt = ", which is within sampling error" * (not beyond_sampling_error(saved, result.samples))
        yield f"Against the baseline, {baseline}, {proposal.name} {gap}{doubt}."
    gain = Summary.of(difference(proposal.histories["availability"], alternative.histories["availability"]))
    if abs(gain.mean) >= _NOTABLE_AVAILABILITY and beyond_sampling_error(gain, result.samples):
        own, theirs = (percent(one.availability.mean) for one in (proposal, alternative))
        yield f"Availability is {'higher' if gain.mean > 0 else 'lower'} with {proposal.name}: {own} against {theirs}."


def _cash(case: Case, decision: Decision) -> Iterator[str]:
    """A saving in downtime frees no budget. Nothing is said if downtime is little of the saving."""
    saving, cash = decision.saving.mean, case.cash_saving
    if cash and decision.is_clear and 0 < _NOTABLE_SHARE * saving < saving - cash.mean:
        outcome = f"saves {decision.money(cash.mean)}" if cash.mean > 0 else f"costs {decision.money(-cash.mean)} more"
        if not beyond_sampling_error(cash, case.result.samples):
            outcome = "shows no saving beyond sampling error"
        yield (
            f"That saving counts {decision.money(saving - cash.mean)} for downtime avoided, which is seldom cash. "
            f"In cash alone, {decision.proposal.name} {outcome}."
        )


def lead_figures(decision: Decision, *, rests_on_downtime: bool = False) -> list[LeadFigure]:
    outlook, saving = decision.outlook, decision.saving
    is_sampled, extra = decision.result.samples > 1, decision.extra_investment
    span = f"{decision.money(saving.p05, 2)} to {decision.money(saving.p95, 2)} in 9 outcomes of 10" * is_sampled
    span *= decision.money(saving.p05, 2) != decision.money(saving.p95, 2)
    roi = LeadFigure("ROI", NOTHING, "the extra investment is not always above zero")
    roi = roi if extra > 0 else LeadFigure("ROI", NOTHING, "nothing extra is invested")
    if outlook.roi:
        floor = rounded(floored(held_with(outlook.draws("roi"), USUAL_CONFIDENCE), 2))
        remark = f"at least {floor}, with {percent(USUAL_CONFIDENCE)} confidence"
        roi = LeadFigure("Mean ROI", rounded(outlook.roi.mean), remark * is_sampled)
        if (of_means := fairer_roi(outlook)) is not None:
            roi = LeadFigure("ROI of the means", rounded(of_means), f"the mean ROI is {rounded(outlook.roi.mean)}")
    payback = LeadFigure("Payback", "Never" if saving.mean < 0 else NOTHING)
    if (years := outlook.payback_years) is not None:
        basis = "discounted, and counting downtime" if rests_on_downtime else "on mean discounted savings"
        payback = LeadFigure("Payback", payback_time(years).capitalize() if years else "At once", basis)
    loss = outlook.probability_of_loss
    among = counted(decision.result.samples, "history", "histories")
    chance = LeadFigure("Chance of a loss", percent(loss, 2) if loss else "None seen", f"from {among}")
    return [
        LeadFigure("Net present value", decision.money(saving.mean), span),
        LeadFigure("Extra investment", decision.money(extra), "over the whole life"),
        roi,
        payback,
        chance if is_sampled else LeadFigure(chance.caption, NOTHING),
    ]


def _savings_chart(decision: Decision) -> Chart:
    result, outlook, pair = decision.result, decision.outlook, (decision.alternative, decision.proposal)
    years, colour = result.calendar.point_years, strategy_colour(result.project, decision.proposal.id)
    mean = difference(*(one.estimates["cumulative_cost"].mean for one in pair)) * decision.scope.assets
    low, high = np.quantile(outlook.cumulative_savings_paths, [0.05, 0.95], axis=1)
    series: list[Series] = [
        Line("Mean", colour, years, mean),
        Band("5–95%", colour, years, low, high),
        Rule("", NEUTRAL, 0.0, upright=False),
    ]
    series += [Rule("Payback", "", outlook.payback_years)] if outlook.payback_years else []
    title = f"Savings of {pair[1].name} against {pair[0].name}, at present value"
    return Chart(title, run_charts.YEARS, quantity_of("savings", result.project, "So far"), series)


def _break_even(decision: Decision) -> Iterator[str]:
    saving, extra = decision.saving.mean, decision.extra_investment
    if extra <= 0 or not decision.is_clear:
        return
    share = percent(abs(saving) / extra, 2)
    if saving > 0:
        how_much = f", {share} more," * (saving < 3 * extra)
        yield f"A further {decision.money(saving)} of investment{how_much} would use up the saving."
    elif extra + saving > 1e-6 * extra:
        yield f"To break even, the extra investment must fall by {share}, to {decision.money(extra + saving)}."
    else:
        yield f"{decision.proposal.name} would save nothing even with no extra investment."


def _levers(case: Case, decision: Decision) -> Iterator[str]:
    """The changes that move the net present value towards the other answer, the strongest first."""
    now = decision.saving.mean
    found = case.swings.found if case.swings else []
    notable = [one for one in found if abs(one.saving - now) >= _NOTABLE_SWING * abs(now)]
    against = [one for one in (notable if now > 0 else notable[::-1]) if (one.saving < now) == (now > 0)]
    for swing in against[:_MOST_SWINGS]:
        verb = "fall" if now > 0 else "rise"
        amount = decision.roughly(swing.saving, swing.standard_error)
        outcome = f"{verb + 's' if swing.is_clear else 'may ' + verb} to about {amount}"
        is_reversed, is_near = swing.saving * now < 0, abs(swing.saving) < 2 * swing.standard_error
        if decision.is_clear and (is_reversed or is_near):
            outcome += f", and the answer is {'reversed' if swing.is_clear and not is_near else 'in doubt'}"
        yield f"If {swing.condition}, the net present value {outcome}."
    if case.swings and not against:
        yield f"No change that was tried moved the figure by {percent(_NOTABLE_SWING)} towards the other answer."


def _what_could_change(case: Case, decision: Decision) -> Iterator[str]:
    yield from _levers(case, decision)
    yield from _break_even(decision)
    is_said = any(one.code == "no_uncertainty" for one in case.cautions)
    if (ranking := case.ranking) and not ranking.uncertain_inputs and not is_said:
        yield "No input was given a range, so the chance of a loss counts only the luck of which units fail."
    elif ranking and ranking.drivers and (first := ranking.drivers[0]).share >= _NOTABLE_SHARE:
        yield f"Most worth finding out: {first.label}. It causes {percent(first.share, 2)} of the saving's variance."
    parts = part_savings(decision)
    if any(one.saving > 0 for one in parts) and (losers := [one for one in parts if one.saving < 0 and one.is_clear]):
        who = losers[0].name if len(losers) == 1 else f"{len(losers)} of the {len(parts)} parts"
        amount = decision.money(-sum(one.saving for one in losers))
        yield f"{who} would cost {amount} less under {decision.alternative.name}, so a mix may do better."
    if searches := [f"“{one.name}”" for one, _ in case.answers if one.kind in _SEARCHES]:
        yield f"The strategies are judged as they were entered. The study {searches[0]} looks for better ones."


def _cautions(case: Case) -> Iterator[str]:
    yield from case.caution_lines
    decision = case.decision
    if decision and decision.scope.is_pooled and case.result.samples > 1 and odds_are_too_sure(decision.outlook):
        yield TOO_FEW
    if deals_ages_at_random(Scope(case.project, case.per_asset)):
        yield AGES_AT_RANDOM


def _cost_alone(case: Case) -> Iterator[Block]:
    (strategy,), scope = case.result.strategies.values(), Scope(case.project, case.per_asset)
    cost, currency = scope.of(strategy).life_cycle_cost, case.project.economics.currency
    span = f"5–95%: {money(cost.p05, currency)} to {money(cost.p95, currency)}" * (case.result.samples > 1)
    availability = LeadFigure("Availability", percent(strategy.availability.mean))
    yield LeadFigures([LeadFigure("Life-cycle cost", money(cost.mean, currency), span), availability])
    yield Text(f"{strategy.name}, {scope.words}, at present value.", "note")
    yield SmallCharts([run_charts.cost_histories(case.result)])


def brief(case: Case) -> Iterator[Block]:
    yield Text(title_of(case), "title")
    yield Text(f"Business case. {_question(case)}")
    yield Text(recommendation(case), "answer")
    if decision := case.decision:
        yield from map(Text, cash := list(_cash(case, decision)))
        yield Text(" ".join(_context(decision)))
        yield LeadFigures(lead_figures(decision, rests_on_downtime=bool(cash)))
        roi = " The mean ROI averages each outcome's saving ÷ its extra investment; 0 is break-even."
        yield Text(
            f"{decision.proposal.name} against {decision.alternative.name}, {decision.scope.words}, at present value. "
            "The net present value is the mean saving after the investment is paid." + roi * bool(decision.outlook.roi),
            "note",
        )
        yield SmallCharts([_savings_chart(decision)])
        if case.result.samples > 1 and (points := list(_what_could_change(case, decision))):
            yield Text("What could change the answer", "subheading")
            yield from (Text(point, "point") for point in points)
            yield from [Text(_EACH_ALONE, "note")] * bool(case.swings and case.swings.found)
    else:
        yield from _cost_alone(case)
    yield Text("Cautions", "subheading")
    none = "The program's checks raised none. They cannot tell whether the inputs are true."
    yield from [Text(line, "point") for line in _cautions(case)] or [Text(none)]
    yield Signatures(["Prepared by", "Approved by", "Date"])
