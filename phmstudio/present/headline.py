"""The answer in a few large figures: what PHM gains on the best that can be done without it."""

from typing import NamedTuple

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import Result, StrategyResult
from phmstudio.engine.results.statistics import beyond_sampling_error
from phmstudio.model.data.paths import value_at
from phmstudio.model.rivals import best_without_phm, uses_phm
from phmstudio.present.formats import NOTHING, money, percent, rounded
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import TOO_FEW, odds_are_too_sure


class Contest(NamedTuple):
    """A strategy, and the one that it is measured against. They are the same if there is no other to use."""

    strategy: StrategyResult
    rival: StrategyResult
    rival_is: str  # why it was picked

    @property
    def words(self) -> str:
        return f"{self.strategy.name} against {self.rival.name}, {self.rival_is}"

    def outlook(self, scope: Scope) -> Outlook:
        return scope.of(self.strategy).against(scope.of(self.rival))


class Headline(NamedTuple):
    figures: list[tuple[str, str]]  # each a caption and an amount
    words: str  # whose they are, and against what
    doubts: list[str]


def contest_of(result: Result, strategy_id: str | None = None) -> Contest:
    """With no strategy named, that of the cheapest with PHM or, failing one, of the cheapest besides the baseline."""
    project, costs = result.project, {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}
    best = best_without_phm(project, costs)
    with_phm = [one.id for one in project.strategies if uses_phm(one)]
    if strategy_id is None:
        entrants = (with_phm if best else []) or [key for key in costs if key != result.baseline] or [result.baseline]
        strategy_id = min(entrants, key=costs.__getitem__)
    strategy = result.strategies[strategy_id]
    if best is None or strategy_id not in with_phm:
        why = "the baseline" if best else "the baseline, which also uses PHM"
        return Contest(strategy, result.strategies[result.baseline], why)
    rank = "best" if len(costs) - len(with_phm) > 1 else "only"
    return Contest(strategy, result.strategies[best.id], f"the {rank} strategy here without PHM")


def fairer_roi(outlook: Outlook) -> float | None:
    """Mean savings ÷ mean extra investment, if the mean ROI would mislead.

    The outcomes that invest little lift the mean of the ratios, which could then show a return beside a loss.
    """
    if not outlook.roi or outlook.benefit_cost_ratio is None:
        return None
    mean, of_means = outlook.roi.mean, outlook.benefit_cost_ratio - 1
    return of_means if abs(mean - of_means) > max(abs(of_means) / 10, 0.01) or mean * of_means < 0 else None


def headline(result: Result, strategy_id: str | None = None, per_asset: bool = False) -> Headline:
    contest, scope = contest_of(result, strategy_id), Scope(result.project, per_asset)
    outlook, currency = contest.outlook(scope), result.project.economics.currency
    if (savings := outlook.savings) is None:
        figures = [
            ("Life cycle cost", money(outlook.life_cycle_cost.mean, currency)),
            ("Availability", percent(contest.strategy.availability.mean)),
        ]
        return Headline(figures, f"{contest.strategy.name}, the baseline; {scope.words}, at present value.", [])
    loss, roi = outlook.probability_of_loss, ("ROI", rounded(outlook.roi.mean) if outlook.roi else NOTHING)
    figures = [
        ("Loses" if savings.mean < 0 else "Saves", money(abs(savings.mean), currency)),
        roi if (of_means := fairer_roi(outlook)) is None else ("ROI of the means", rounded(of_means)),
        ("Pays back", _payback(outlook.payback_years, savings.mean)),
        ("Chance of a loss", NOTHING if result.samples == 1 else percent(loss, 2) if loss else "none seen"),
    ]
    doubts = []
    if result.samples > 1 and savings.mean and not beyond_sampling_error(savings, result.samples):
        doubts.append(f"The {'loss' if savings.mean < 0 else 'saving'} is within sampling error.")
    if result.samples > 1 and scope.is_pooled and odds_are_too_sure(outlook):
        doubts.append(TOO_FEW)
    if not savings.mean and not value_at(result.project, ("strategies", contest.strategy.id, "policies")):
        doubts.append(f"{contest.strategy.name} has no policy yet; choose one on its page.")
    return Headline(figures, f"{contest.words}; {scope.words}, at present value.", doubts)


def _payback(years: float | None, savings: float) -> str:
    if years is None:
        return "never" if savings < 0 else NOTHING
    return f"in {payback_time(years)}" if years else "at once"


def payback_time(years: float) -> str:
    if years < 11.5 / 12:
        return f"{months} months" if (months := round(years * 12)) > 1 else "a month" if months else "weeks"
    return f"{rounded(years, 2)} year{'s' * (rounded(years, 2) != '1')}"
