"""This module states the decision in a few large figures."""

from typing import NamedTuple

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.present.formats import NOTHING, money, percent, rounded, with_noun
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import TOO_FEW_HISTORIES, changes_nothing, odds_are_too_sure, rival_role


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


def headline(result: RunResult, per_asset: bool = False) -> Headline:
    """Return the large figures of the run's decision."""
    decision, scope = Decision.of(result, per_asset=per_asset), Scope(result.project, per_asset)
    leader, outlook, currency = decision.leader, decision.outlook, result.project.economics.currency
    if not decision.has_rival:
        figures = [
            ("Life cycle cost", money(outlook.life_cycle_cost.mean, currency)),
            ("Availability", percent(leader.availability.mean)),
        ]
        return Headline(figures, f"{leader.name}, the baseline; {scope.words}, at present value.", [])
    saving, roi = decision.saving.mean, ("ROI", rounded(outlook.roi.mean) if outlook.roi else NOTHING)
    if outlook.mean_roi_misleads:
        roi = ("ROI of the means", rounded(outlook.roi_of_means or 0))
    chance = percent(outlook.probability_of_loss, 2) if outlook.probability_of_loss else "none seen"
    figures = [
        ("Loses" if saving < 0 else "Saves", money(abs(saving), currency)),
        ("In cash", money(decision.cash_saving.mean, currency)),
        roi,
        ("Pays back", _payback(outlook.payback_years, saving)),
        ("Chance of a loss", chance if result.samples > 1 else NOTHING),
    ]
    doubts = []
    if result.samples > 1 and saving and not decision.is_clear:
        doubts.append(f"The {'loss' if saving < 0 else 'saving'} is within sampling error.")
    if result.samples > 1 and odds_are_too_sure(scope, outlook):
        doubts.append(TOO_FEW_HISTORIES)
    if not saving and changes_nothing(result, leader):
        doubts.append(f"{leader.name} adds nothing to today's maintenance yet.")
    return Headline(figures, f"{pair_words(decision)}; {scope.words}, at present value.", doubts)


def strip_figures(decision: Decision) -> list[LeadFigure]:
    """Return the figures at the top of the window: the headline's, with cash as a remark, and availability."""
    figures = [LeadFigure(*one) for one in headline(decision.result, decision.per_asset).figures]
    if not decision.has_rival:
        return figures
    saving, cash, *rest = figures
    own, theirs = (percent(one.availability.mean) for one in (decision.leader, decision.rival))
    amount, is_loss = cash.amount.removeprefix("−"), cash.amount.startswith("−")
    remark = f"{'loses' if is_loss else 'saves'} {amount} in cash"
    return [saving._replace(remark=remark), *rest, LeadFigure("Availability", own, f"from {theirs}")]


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
