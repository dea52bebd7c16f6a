"""This module states the decision in a few large figures."""

from typing import NamedTuple

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.model.data.number_text import counted
from phmstudio.present.formats import NOTHING, floored, money, percent, rounded, with_noun
from phmstudio.present.maintenance import not_cash
from phmstudio.present.metrics import mean_money, mean_number
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import (
    TOO_FEW_HISTORIES,
    USUAL_CONFIDENCE,
    changes_nothing,
    odds_are_too_sure,
    rival_role,
    value_at_confidence,
)


class LeadFigure(NamedTuple):
    """A `LeadFigure` is shown large, with a small remark beside or under it."""

    caption: str
    amount: str
    remark: str = ""


class Headline(NamedTuple):
    """A `Headline` leads the results in the window, on the command line and in the workbook."""

    figures: list[tuple[str, str]]  # each a caption and an amount
    words: str  # whose they are, and against what
    doubts: list[str]

    def lines(self, said_elsewhere: list[str]) -> list[str]:
        """Return the headline as lines of text, without the doubts that are said elsewhere."""
        doubts = [doubt for doubt in self.doubts if doubt not in said_elsewhere]
        return ["   ".join(map(": ".join, self.figures)), self.words, *doubts]


def pair_words(decision: Decision) -> str:
    """Name the two strategies, and say why the rival was picked."""
    return f"{decision.leader.name} against {decision.rival.name}, {rival_role(decision)}"


def lead_figures(decision: Decision) -> dict[str, LeadFigure]:
    """Return the large figures by key, for every outlet to pick from. Only a verdict on PHM has an ROI or a payback."""
    outlook, project = decision.outlook, decision.result.project
    currency, samples = project.economics.currency, decision.result.samples
    total = decision.saving if decision.has_rival else outlook.life_cycle_cost
    low, high = money(total.p05, currency, 2), money(total.p95, currency, 2)
    span = f"{low} to {high} in 9 outcomes of 10" if samples > 1 and low != high else ""
    own, theirs = (percent(one.availability.mean) for one in (decision.leader, decision.rival))
    if not decision.has_rival:
        cost = LeadFigure("Life cycle cost", mean_money(total, currency), span)
        return {"cost": cost, "availability": LeadFigure("Availability", own)}
    figures = {
        "saving": LeadFigure(
            "Loses" if total.mean < 0 else "Saves", mean_money(total, currency).removeprefix("−"), span
        ),
        "cash": LeadFigure("In cash", mean_money(decision.cash_saving, currency), f"without {not_cash(project)}"),
        "investment": LeadFigure("Extra investment", money(decision.extra_investment, currency), "over the whole life"),
    }
    if decision.is_about_phm:
        basis = "" if outlook.payback_years is None else "on mean discounted savings"
        figures["roi"] = _roi(decision)
        figures["payback"] = LeadFigure("Pays back", _payback(outlook.payback_years, total.mean), basis)
    chance = percent(outlook.probability_of_loss, 2) if outlook.probability_of_loss else "none seen"
    among = f"from {counted(samples, 'simulation')}"
    figures["risk"] = LeadFigure("Chance of a loss", chance if samples > 1 else NOTHING, among)
    return figures | {"availability": LeadFigure("Availability", own, f"from {theirs}")}


def _roi(decision: Decision) -> LeadFigure:
    outlook = decision.outlook
    if outlook.roi is None:
        invests = decision.extra_investment > 0
        why = "the extra investment is not always above zero" if invests else "nothing extra is invested"
        return LeadFigure("ROI", NOTHING, why)
    mean = mean_number(outlook.roi)
    if outlook.mean_roi_misleads:
        return LeadFigure("ROI of the means", rounded(outlook.roi_of_means or 0, 2), f"the mean ROI is {mean}")
    floor = rounded(floored(value_at_confidence(outlook.draws("roi"), USUAL_CONFIDENCE), 2))
    remark = f"at least {floor}, with {percent(USUAL_CONFIDENCE)} confidence"
    return LeadFigure("ROI", mean, remark if decision.result.samples > 1 else "")


def _few(decision: Decision) -> dict[str, LeadFigure]:
    """Return the figures for one line. The investment is among them only in the place of an ROI."""
    figures = lead_figures(decision)
    return {key: one for key, one in figures.items() if key != "investment" or "roi" not in figures}


def headline(result: RunResult, per_asset: bool = False) -> Headline:
    """Return the large figures of the run's decision, as text."""
    decision, scope = Decision.of(result, per_asset=per_asset), Scope(result.project, per_asset)
    leader, figures = decision.leader, [(one.caption, one.amount) for one in _few(decision).values()]
    if not decision.has_rival:
        return Headline(figures, f"{leader.name}, the baseline; {scope.words}, at present value.", [])
    saving, doubts = decision.saving.mean, []
    if result.samples > 1 and saving and not decision.is_clear:
        doubts.append(f"The {'loss' if saving < 0 else 'saving'} is within sampling error.")
    if result.samples > 1 and odds_are_too_sure(scope, decision.outlook):
        doubts.append(TOO_FEW_HISTORIES)
    if not saving and changes_nothing(result, leader):
        doubts.append(f"{leader.name} adds nothing to today's maintenance yet.")
    return Headline(figures[:-1], f"{pair_words(decision)}; {scope.words}, at present value.", doubts)


def strip_figures(decision: Decision) -> list[LeadFigure]:
    """Return the figures at the top of the window, where the cash is a remark on the saving."""
    figures, remarks = _few(decision), {}
    if cash := figures.pop("cash", None):
        verb = "loses" if cash.amount.startswith("−") else "saves"
        remarks = {
            "saving": f"{verb} {cash.amount.removeprefix('−')} in cash",
            "availability": figures["availability"].remark,
        }
    return [one._replace(remark=remarks.get(key, "")) for key, one in figures.items()]


def _payback(years: float | None, saving: float) -> str:
    if years is None:
        return "never" if saving < 0 else NOTHING
    return f"in {payback_time(years)}" if years else "at once"


def payback_time(years: float) -> str:
    """Write a time in years or, if it is under one, in months."""
    months = round(years * 12)
    if months >= 12:
        return with_noun(rounded(years, 2), "year")
    return {0: "weeks", 1: "a month"}.get(months, f"{months} months")
