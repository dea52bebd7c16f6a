"""This module writes the first page of the business case. A reader who sees nothing else must not be misled."""

from collections.abc import Iterator
from dataclasses import replace

from phmstudio.engine.results.decision import Decision, mean_costs_of, rank_by_cost
from phmstudio.engine.results.paired import beyond_sampling_error, margin_of_error
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import value_at
from phmstudio.model.editing.edits import NEW_NAME
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.rivals import missing_rivals
from phmstudio.present import run_charts
from phmstudio.present.bridge import bridge_chart, is_side_effect
from phmstudio.present.formats import listed, percent, rounded, with_noun
from phmstudio.present.headline import lead_figures
from phmstudio.present.maintenance import consequence_sentences, not_cash, other_losses
from phmstudio.present.metrics import mean_money
from phmstudio.present.verdict import (
    AGES_AT_RANDOM,
    TOO_FEW_HISTORIES,
    USUAL_CONFIDENCE,
    availability_differs,
    deals_ages_at_random,
    odds_are_too_sure,
    rival_role,
    what_the_saving_hides,
    why_not_about_phm,
)
from phmstudio.reports.blocks import Block, LeadFigures, Signatures, SmallCharts, Text
from phmstudio.reports.case import Case
from phmstudio.reports.savings import part_savings, savings_chart

_MOST_PARTS_NAMED, _MOST_SWINGS = 4, 3
_NOTABLE_SHARE, _NOTABLE_SWING = 0.1, 0.05
_EACH_ALONE = "Each “if” is tried alone, on every part, with no retuning of intervals or stocks."
_SEARCHES = ("optimize", "select")


def _subject(case: Case) -> str:
    """Name the parts that the decision is about."""
    project, decision = case.project, case.decision
    parts: list[Component] = list(project.components)
    if decision and decision.is_about_phm:
        strategy = value_at(project, ("strategies", decision.leader.id))
        parts = [one for one in parts if strategy.watches(one)] or parts
    if len(parts) <= _MOST_PARTS_NAMED:
        return listed([one.name for one in parts])
    baseline = case.result.strategies[case.result.baseline]
    dearest = max(parts, key=lambda one: baseline.components[one.id]["cost_by_cause"].mean[-1])
    return f"{dearest.name} and {len(parts) - 1:,} other parts"


def title_of(case: Case) -> str:
    """Return the project's name or, if the user gave it none, those of its parts."""
    return _subject(case) if case.project.name == NEW_NAME else case.project.name


def _question(case: Case) -> str:
    operations, decision = case.project.operations, case.decision
    where = f"{counted(operations.assets, 'asset')} over {with_noun(rounded(operations.life_years, 6), 'year')}"
    if decision is None:
        return f"What will it cost to support {_subject(case)}, for {where}?"
    if decision.is_about_phm:
        return f"Is prognostics and health management (PHM) of {_subject(case)} worth its cost, for {where}?"
    return f"Which strategy costs least for {_subject(case)}, for {where}?"


def recommendation(case: Case) -> str:
    """Say which strategy to choose, or why none can be recommended."""
    if (decision := case.decision) is None:
        return "No recommendation: the project has only one strategy, so nothing was compared."
    if case.result.samples == 1:
        return "No recommendation: one simulation shows nothing about chance or sampling error. Run more."
    name, other, saving = decision.leader.name, decision.rival.name, decision.saving
    amount, whom = mean_money(saving, case.project.economics.currency).removeprefix("−"), case.scope.words
    if not (saving.mean or saving.standard_error):
        opening = "PHM is not recommended" if decision.is_about_phm else "No recommendation"
        return f"{opening}: {name} and {other} cost the same in every simulation."
    if not decision.is_clear:
        margin = margin_of_error(saving.standard_error, case.result.samples)
        low, high = (case.money(saving.mean + side * margin, 2) for side in (-1, 1))
        return (
            f"No recommendation yet: the difference between {name} and {other} is within sampling error. "
            f"The mean saving of {name} lies between {low} and {high}, with 95% confidence. Run more simulations."
        )
    doubts = len(case.caution_lines) - sum(bool(one.accepted) for one in case.cautions)
    which = "cautions below are" if doubts > 1 else "caution below is"
    proviso = f" This is provisional until the {which} settled." if doubts else ""
    if saving.mean < 0:
        advice = "PHM is not recommended on cost" if decision.is_about_phm else f"Keep {other}"
        return f"{advice}. {name} costs {amount} more than {other}, {whom}.{proviso}"
    if is_side_effect(decision, case.bridge):
        return f"PHM is not recommended. {name} saves {amount} only as a side effect of its false alarms, {whom}."
    if (risk := decision.outlook.probability_of_loss or 0) > 1 - USUAL_CONFIDENCE + 1e-9:
        return (
            f"Choose {name} only if a {percent(risk, 2)} chance of a loss is acceptable. On average it saves {amount} "
            f"compared with {other}, {whom}.{proviso}"
        )
    return f"Choose {name}. It saves {amount} compared with {other}, {whom}.{proviso}"


def _context(case: Case, decision: Decision) -> Iterator[str]:
    """Say what the rival is, and what the one figure leaves unsaid."""
    project, leader, rival = case.project, decision.leader, decision.rival
    yield f"{leader.name} is compared with {rival.name}, {rival_role(decision)}."
    if not decision.is_about_phm:
        yield why_not_about_phm(decision)
        yield from _runner_up(case, decision)
    elif decision.saving.mean > 0 and FixedInterval in missing_rivals(project):
        yield "Replacement at fixed intervals, which needs no monitor, was left out."
    yield from what_the_saving_hides(decision, case.bridge)
    yield from consequence_sentences(decision.result, case.scope, [rival.id, leader.id])
    if (
        decision.saving.mean > 0
        and leader.availability.mean > rival.availability.mean
        and availability_differs(leader, rival)
    ):
        own, theirs = percent(leader.availability.mean), percent(rival.availability.mean)
        yield f"Availability is higher with {leader.name}: {own} against {theirs}."


def _runner_up(case: Case, decision: Decision) -> Iterator[str]:
    """Name the next cheapest change from the baseline, if there is one, as it may do nearly as well as the leader."""
    ranked = rank_by_cost(case.project, mean_costs_of(case.run))
    if others := [key for key in ranked if key not in (decision.leader.id, decision.rival.id)]:
        second = replace(decision, rival=case.run.strategies[others[0]])
        doubt = "" if second.is_clear else ", which is within sampling error"
        yield (
            f"Of the other strategies, {decision.leader.name} is cheapest, and {second.rival.name} costs "
            f"{case.money(second.saving.mean)} more{doubt}."
        )


def _cash(case: Case, decision: Decision) -> Iterator[str]:
    """Say what is saved in cash if downtime is much of the saving, as a saving in downtime frees no budget."""
    saving, cash = decision.saving.mean, decision.cash_saving
    if decision.is_clear and 0 < _NOTABLE_SHARE * saving < saving - cash.mean:
        amount = mean_money(cash, case.project.economics.currency).removeprefix("−")
        outcome = f"saves {amount}" if cash.mean > 0 else f"costs {amount} more"
        if not beyond_sampling_error(cash, case.result.samples):
            outcome = "shows no saving beyond sampling error"
        yield (
            f"That saving counts {case.money(saving - cash.mean)} for {not_cash(case.project)} avoided, "
            f"which is seldom cash. In cash alone, {decision.leader.name} {outcome}."
        )


def _figures(decision: Decision, *, rests_on_downtime: bool) -> LeadFigures:
    """Return the lead figures, with the saving under the name that the rest of the report gives it."""
    figures, project = lead_figures(decision), decision.result.project
    value = mean_money(decision.saving, project.economics.currency)
    figures["saving"] = figures["saving"]._replace(caption="Net present value", amount=value)
    if rests_on_downtime and (payback := figures.get("payback")) and payback.remark:
        counted_too = "costs that are not cash" if other_losses(project) else "downtime"
        figures["payback"] = payback._replace(remark=f"discounted, and counting {counted_too}")
    return LeadFigures([one for key, one in figures.items() if key != "availability"])


def _break_even(case: Case, decision: Decision) -> Iterator[str]:
    saving, extra = decision.saving.mean, decision.extra_investment
    if extra <= 0 or not decision.is_clear:
        return
    share = percent(abs(saving) / extra, 2)
    if saving > 0:
        how_much = f", {share} more," if saving < 3 * extra else ""
        yield f"A further {case.money(saving)} of investment{how_much} would use up the saving."
    elif extra + saving > 1e-6 * extra:
        yield f"To break even, the extra investment must fall by {share}, to {case.money(extra + saving)}."
    else:
        yield f"{decision.leader.name} would save nothing even with no extra investment."


def _adverse_swings(case: Case, decision: Decision) -> Iterator[str]:
    """Describe the changes that move the net present value towards the other answer, the strongest first."""
    if not case.swings:
        return
    now = decision.saving.mean
    notable = [one for one in case.swings.found if abs(one.saving - now) >= _NOTABLE_SWING * abs(now)]
    against = [one for one in (notable if now > 0 else notable[::-1]) if (one.saving < now) == (now > 0)]
    for swing in against[:_MOST_SWINGS]:
        verb = "fall" if now > 0 else "rise"
        amount = case.rough_money(swing.saving, swing.standard_error)
        outcome = f"{verb + 's' if swing.is_clear else 'may ' + verb} to about {amount}"
        is_reversed = swing.saving * now < 0
        is_near = abs(swing.saving) < margin_of_error(swing.standard_error, case.swings.histories)
        if decision.is_clear and (is_reversed or is_near):
            outcome += f", and the answer is {'reversed' if swing.is_clear and not is_near else 'in doubt'}"
        yield f"If {swing.condition}, the net present value {outcome}."
    if not against:
        yield f"No change that was tried moved the figure by {percent(_NOTABLE_SWING)} towards the other answer."


def _what_could_change(case: Case, decision: Decision) -> Iterator[str]:
    yield from _adverse_swings(case, decision)
    yield from _break_even(case, decision)
    is_said = any(one.code == "no_uncertainty" for one in case.cautions)
    if (ranking := case.ranking) and not ranking.uncertain_inputs and not is_said:
        yield "No input was given a range, so the chance of a loss counts only the luck of which units fail."
    elif ranking and ranking.drivers and (first := ranking.drivers[0]).share >= _NOTABLE_SHARE:
        yield f"Most worth finding out: {first.label}. It causes {percent(first.share, 2)} of the saving's variance."
    parts = part_savings(decision)
    if any(one.saving > 0 for one in parts) and (losers := [one for one in parts if one.saving < 0 and one.is_clear]):
        who = losers[0].name if len(losers) == 1 else f"{len(losers)} of the {len(parts)} parts"
        amount = case.money(-sum(one.saving for one in losers))
        yield f"{who} would cost {amount} less under {decision.rival.name}, so a mix may do better."
    if searches := [f"“{case.name_of(one)}”" for one, _ in case.answers if one.kind in _SEARCHES]:
        yield f"The strategies are judged as they were entered. The study {searches[0]} looks for better ones."


def _cautions(case: Case) -> Iterator[str]:
    yield from case.caution_lines
    decision = case.decision
    if decision and case.result.samples > 1 and odds_are_too_sure(case.scope, decision.outlook):
        yield TOO_FEW_HISTORIES
    if deals_ages_at_random(case.scope):
        yield AGES_AT_RANDOM


def _cost_alone(case: Case) -> Iterator[Block]:
    (strategy,), scope = case.result.strategies.values(), case.scope
    yield LeadFigures([*lead_figures(Decision.of(case.run, per_asset=case.per_asset)).values()])
    yield Text(f"{strategy.name}, {scope.words}, at present value.", "note")
    yield SmallCharts([run_charts.cost_histories(case.result, per_asset=case.per_asset)])


def brief(case: Case) -> Iterator[Block]:
    """Yield the blocks of the first page."""
    yield Text(title_of(case), "title")
    yield Text(f"Business case. {_question(case)}")
    yield Text(recommendation(case), "answer")
    if decision := case.decision:
        yield from map(Text, cash := list(_cash(case, decision)))
        yield Text(" ".join(_context(case, decision)))
        yield _figures(decision, rests_on_downtime=bool(cash))
        note = f"{decision.leader.name} against {decision.rival.name}, {case.scope.words}, at present value. "
        note += "The net present value is the mean saving after the investment is paid."
        if decision.is_about_phm and decision.outlook.roi:
            note += " The mean ROI averages each outcome's saving ÷ its extra investment; 0 is break-even."
        yield Text(note, "note")
        yield SmallCharts([bridge_chart(decision, case.bridge) if decision.is_about_phm else savings_chart(decision)])
        if case.result.samples > 1 and (points := list(_what_could_change(case, decision))):
            yield Text("What could change the answer", "subheading")
            yield from (Text(point, "point") for point in points)
            if case.swings and case.swings.found:
                yield Text(_EACH_ALONE, "note")
    else:
        yield from _cost_alone(case)
    yield Text("Cautions", "subheading")
    none = "The program's checks raised none. They cannot tell whether the inputs are true."
    yield from [Text(line, "point") for line in _cautions(case)] or [Text(none)]
    yield Signatures(["Prepared by", "Approved by", "Date"])
