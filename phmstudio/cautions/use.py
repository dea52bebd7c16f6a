"""This module warns if a strategy is cheap because it does less: fewer hours, fewer sorties or less time up."""

from typing import NamedTuple

import numpy as np

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.results.paired import mean_difference
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import find
from phmstudio.model.faults import Place
from phmstudio.model.fields import Needs
from phmstudio.model.inputs.components import Component
from phmstudio.model.project import Project
from phmstudio.present.formats import listed, money, percent, rounded
from phmstudio.present.lost_output import NOTABLE_AVAILABILITY

_LEAST_SHARE = 0.99
_MOST_NAMED = 3
_RATE, _SORTIE_COST = "downtime_cost_per_hour", ("fleet", "schedule", "lost_sortie_cost")
_CHECKS = [Cause.FALSE_ALARMS, Cause.INSPECTIONS]


class _Loss(NamedTuple):
    """One asset loses `quantity` of some `unit` of output, whose price belongs at `place`."""

    words: str
    quantity: float
    unit: str
    place: Place


def use_not_achieved(result: RunResult) -> Caution | None:
    """Warn of the strategies that miss the yearly hours by more than 1%, as hours that are not run cost nothing."""
    if not result.project.operations.use_is_achieved:
        return None
    shares = sorted((one.fleet["use_achieved"].mean, one.name) for one in result.strategies.values())
    if not (short := [f"{name} runs only {percent(share)}" for share, name in shares if share < _LEAST_SHARE]):
        return None
    return Caution(
        "use_not_achieved",
        ("operations", "operating_hours_per_year"),
        f"{listed(short[:_MOST_NAMED])} of the stated hours, as too few assets are up to run them; "
        "the hours that are missed wear nothing out, so costs are understated.",
        SuggestedFix("Go to the use"),
        voids_verdict=True,
    )


def _fewer_sorties(project: Project, cheaper: StrategyResult, dearer: StrategyResult) -> _Loss | None:
    if not project.has(Needs.SORTIES) or find(project, _SORTIE_COST):
        return None
    done = [one.histories["sorties_flown"] * one.histories["mission_reliability"] for one in (dearer, cheaper)]
    lost = mean_difference(*map(np.nan_to_num, done))
    if not lost.is_surely_positive or lost.mean < NOTABLE_AVAILABILITY * np.nanmean(done[0]):
        return None
    words = f"completes {rounded(lost.mean * project.operations.assets, 2)} fewer sorties"
    return _Loss(words, lost.mean, "a lost sortie", _SORTIE_COST)


def _free_hours(found: StrategyResult, part: Component) -> float:
    """Return one asset's hours down for a part that cost nothing."""
    hours = found.components[part.id]["downtime_hours_by_cause"].mean[: len(Cause)]
    failed, planned = (work.downtime_cost_per_hour for work in (part.unscheduled, part.scheduled or part.unscheduled))
    if not (failed or planned):
        return float(hours.sum())
    # The cost of a check includes its fee, so only for a wait does a cost of nothing show that its hours are free.
    is_free = found.components[part.id]["cost_by_cause"].mean[: len(Cause)] == 0
    is_free[_CHECKS] = not planned
    return float(hours[is_free].sum())


def _less_time_up(result: RunResult, cheaper: StrategyResult, dearer: StrategyResult) -> _Loss | None:
    lost = mean_difference(dearer.histories["availability"], cheaper.histories["availability"])
    if not lost.is_surely_positive or lost.mean < NOTABLE_AVAILABILITY:
        return None
    project, hours = result.project, lost.mean * result.calendar.end_hours
    free: dict[Place, float] = {}
    for part in project.components:
        work = "scheduled" if part.scheduled and part.unscheduled.downtime_cost_per_hour else "unscheduled"
        free["components", part.id, work, _RATE] = _free_hours(cheaper, part) - _free_hours(dearer, part)
    if visits := [one for one in project.operations.visits if one.hours and not one.downtime_cost_per_hour]:
        own, other = (one.estimates["downtime_hours_by_cause"].mean[Cause.VISITS] for one in (cheaper, dearer))
        free["operations", "visits", visits[0].id, _RATE] = float(own - other)
    if sum(free.values()) < hours / 2:
        return None
    words = f"has {rounded(100 * lost.mean, 2)} points less availability"
    return _Loss(words, hours, "an hour down", max(free, key=free.__getitem__))


def less_output(trials: CautionTrials) -> Caution | None:
    """Warn if the cheaper of the two completes fewer sorties or is down for longer, and is not charged for it."""
    project, decision = trials.project, trials.decision
    cheaper, dearer = (decision.leader, decision.rival) if trials.saving > 0 else (decision.rival, decision.leader)
    if not (loss := _fewer_sorties(project, cheaper, dearer) or _less_time_up(trials.result, cheaper, dearer)):
        return None
    # The loss is spread over the support life, so its price is discounted.
    growth = mean_input(project.economics, "discount_rate") + 1
    discount = float(np.mean(growth ** -np.linspace(0, project.operations.life_years, 101)))
    price = money(abs(trials.saving) / (loss.quantity * discount), project.economics.currency, 2)
    return Caution(
        "less_output",
        loss.place if find(project, loss.place) is not None else loss.place[:-1],
        f"{cheaper.name} is cheaper but {loss.words} than {dearer.name}, and that loss has no price; "
        f"if {loss.unit} costs over about {price}, {dearer.name} is the cheaper.",
        SuggestedFix("Enter a price"),
        voids_verdict=True,
    )
