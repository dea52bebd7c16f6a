"""This module shows a logged algorithm's worth, beside a perfect predictor's."""

from collections.abc import Callable
from functools import partial

import numpy as np

from phmstudio.engine.results.result import Figures
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.paths import value_at
from phmstudio.present.chart import Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import listed, percent, rounded
from phmstudio.present.headline import LeadFigure
from phmstudio.present.logs import THRESHOLD, metrics_summary, predictions_chart, warning_chart
from phmstudio.present.scope import Scope
from phmstudio.present.studies.common import (
    Presentation,
    in_cash,
    money_in,
    name_of,
    rival_words,
    scoped_cell,
    scoped_money,
    scoped_quantity,
)
from phmstudio.present.table import Cell, Table
from phmstudio.studies.common.finding import mean_of
from phmstudio.studies.price_algorithm import PricedAlgorithm, Valuation, runs_missed

_METRICS = ("life_cycle_cost", "investment", "savings", "roi", "availability", "failures_avoided")
_PERFECT = "Perfect predictor"


def _worth_text(scope: Scope, worth: Summary) -> str:
    return money_in(scope.project, scope.assets * worth.mean) if worth.mean > 0 else "nothing"


def _at_most(scope: Scope, worth: Summary) -> str:
    return f"at most {_worth_text(scope, worth)}" if worth.mean > 0 else "nothing"


def _savings_chart(found: PricedAlgorithm, scope: Scope, position: int) -> Chart:
    project, key = found.project, found.study.strategy
    rival, searched = found.logged.optimized.judgement.rival, found.logged.optimized.figures
    if rival.against in searched:
        rival_cost = mean_of(searched[rival.against]["life_cycle_cost"])
    else:  # the control, which the search did not run
        rival_cost = mean_of(searched[key]["life_cycle_cost"]) + rival.savings.mean
    series: list[Series] = []
    for name, colour, one in (
        (name_of(project, key), strategy_colour(project, key), found.logged),
        (_PERFECT, NEUTRAL, found.perfect),
    ):
        curve = one.optimized.optima[key].tuned[position].curve
        series.append(
            Line(
                name,
                colour,
                np.array(list(curve)),
                scope.assets * (rival_cost - np.array([trial.cost for trial in curve.values()])),
            )
        )
    series.append(ReferenceLine("Best threshold", "", list(found.policies.values())[position].threshold_hours))
    note = f"Against {rival.name}, after paying the investment as it stands."
    return Chart(
        "Savings against threshold", THRESHOLD, scoped_quantity(scope, "savings", "Mean savings"), series, note
    )


def _against_rival(valuation: Valuation) -> Figures:
    judgement = valuation.optimized.judgement
    return judgement.rival.figures if judgement.has_other_rival else valuation.figures


def _table(found: PricedAlgorithm, scope: Scope) -> Table:
    project, quantities = found.project, [scoped_quantity(scope, metric) for metric in _METRICS]
    worths = {
        scoped_quantity(scope, "savings", f"Most it is worth against {logged.name}"): (logged.savings, perfect.savings)
        for rival in (True, False)
        for logged, perfect in [(found.logged.worth.against(rival), found.perfect.worth.against(rival))]
    }
    predictors = ((name_of(project, found.study.strategy), found.logged), (_PERFECT, found.perfect))
    rows: list[list[Cell]] = [
        [
            name,
            *(scoped_cell(scope, "savings", pair[at]) for pair in worths.values()),
            *(
                scoped_cell(
                    scope,
                    metric,
                    _against_rival(one).get(metric),
                )
                for metric in _METRICS
            ),
        ]
        for at, (name, one) in enumerate(predictors)
    ]
    return Table(["Result", *(y.heading for y in (*worths, *quantities))], rows).transposed()


def _on_unseen_runs(found: PricedAlgorithm, scope: Scope) -> list[str]:
    if not (unseen := found.cross_validation):
        return []
    rival = unseen.worth.rival
    runs = sum(len(policy.log.runs) for policy in found.policies.values())
    return [
        f"On runs that the threshold was not tuned on ({unseen.folds}-fold cross-validation), it misses "
        f"{sum(unseen.missed.values()):,} of {runs:,} and is worth {_worth_text(scope, rival.savings)} "
        f"against {rival.name}. That is the better guide to new units."
    ]


def _worth_sentence(found: PricedAlgorithm, scope: Scope) -> str:
    whom, rival = rival_words([found.logged.worth]), found.logged.worth.rival
    worth = rival.savings
    name = name_of(found.project, found.study.strategy)
    if worth.mean <= 0:
        return f"Against {whom}, {name} is worth nothing: even if free, it would save nothing at any threshold tried."
    thresholds = listed([THRESHOLD.text(policy.threshold_hours, 3) for policy in found.policies.values()])
    return (
        f"Against {whom}, {name} is worth at most {scoped_money(scope, worth.mean)} "
        f"over the support life ({in_cash(scope, rival)}), at a threshold of {thresholds}."
    )


def present(found: PricedAlgorithm, scope: Scope) -> Presentation:
    project, logged, perfect = found.project, found.logged, found.perfect
    baseline, rival = name_of(project, project.baseline_id), logged.worth.rival
    sequel, details = [], []
    figures = [LeadFigure("Worth at most", _worth_text(scope, rival.savings), f"against {rival.name}")]
    if (unseen := found.cross_validation) and rival.savings.mean > 0:
        expected = _worth_text(scope, unseen.worth.rival.savings)
        sequel.append(f"On unseen runs, expect {expected}.")
        figures.append(LeadFigure("On unseen runs", expected, "the better guide"))
    if logged.worth.has_other_rival:
        sequel.append(
            f"Against the baseline, {baseline}, it is worth {_at_most(scope, logged.worth.baseline.savings)}."
        )
    elif logged.worth.is_against_best:
        details.append(f"{baseline} is also this project's best strategy without PHM.")
    most = perfect.worth.rival
    figures.append(LeadFigure("A perfect predictor", _worth_text(scope, most.savings), f"against {most.name}"))
    ideal = f"Against {most.name}, a perfect predictor would be worth {_worth_text(scope, most.savings)}"
    if min(rival.savings.mean, most.savings.mean) > 0:
        ideal += f"; this algorithm gives {percent(rival.savings.mean / most.savings.mean, 2)} of that"
    details.append(f"{ideal}.")
    paid = [one.optimized.judgement.rival for one in (logged, perfect)]
    if all(one.figures["roi"] for one in paid):
        ours, ideal = (rounded(mean_of(one.figures["roi"])) for one in paid)
        details.append(
            f"With the investment as it stands, mean ROI against {paid[0].name} is {ours}, "
            f"beside {ideal} for a perfect predictor."
        )
    elif mean_of(logged.figures["investment"]) > 0:
        details.append(f"ROI is undefined, as it invests no more than {paid[0].name}.")
    else:
        details.append("Enter the policy's investment to see its ROI.")
    if found.sets_others_aside:
        others = "Visits and other parts" if found.project.operations.visits else "Other parts"
        details.append(
            f"{others} are treated as in the baseline here, in every strategy, so only the algorithm counts."
        )
    charts: dict[str, Callable[[], Chart]] = {}
    metrics = []
    for position, (key, policy) in enumerate(found.policies.items()):
        whose = f"{value_at(project, ('components', key, 'name'))}: " if len(found.policies) > 1 else ""
        log, setting = policy.log, (policy.readings_in_a_row, policy.threshold_hours)
        metrics.append(whose + metrics_summary(log))
        missed = runs_missed(policy)
        details.append(
            f"{whose}A threshold of {THRESHOLD.text(policy.threshold_hours, 3)} misses {missed:,} of the log's "
            f"{len(log.runs):,} runs. It was chosen on those same runs, so new units may fare worse."
        )
        if log.caution():
            details[-1] += f" Caution: {log.caution()}."
        charts[f"{whose}Savings against threshold"] = partial(_savings_chart, found, scope, position)
        charts[f"{whose}Prediction against truth"] = partial(predictions_chart, log, policy.threshold_hours)
        charts[f"{whose}Warning time against threshold"] = partial(warning_chart, log, *setting)
    provisos = details[-len(found.policies) :] + _on_unseen_runs(found, scope)
    details += _on_unseen_runs(found, scope) + metrics
    return Presentation(
        _worth_sentence(found, scope),
        details,
        _table(found, scope),
        charts,
        "Use the best threshold",
        charts_in_report=3,
        provisos=provisos,
        figures=figures,
        sequel=sequel,
    )
