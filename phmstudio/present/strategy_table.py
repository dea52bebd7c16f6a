"""This module sets the strategies side by side in a table."""

import math
from collections.abc import Sequence

from phmstudio.engine.results.paired import ratio_of_means
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.number_text import counted
from phmstudio.model.metrics import metrics_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import NOTHING, Quantity, percent, rounded
from phmstudio.present.metrics import PRODUCT_NOTE, SPECS, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.version import VERSION

_TOTALS = ("life_cycle_cost", "investment", "savings", "roi", "probability_of_saving", "probability_of_loss")
_IN_CASH = ("cash_cost", "cash_savings")
_CONSEQUENCE_HINT = "How many of this rare consequence to expect over the support life."
_SOONEST_PAYBACK_YEARS = 0.1
_OF_CASH_FLOWS = ("benefit_cost_ratio", "internal_rate_of_return", "payback_years")


def headline_metrics(project: Project) -> list[str]:
    """Return the few metrics that the short table shows."""
    of_fleet = (metric for metric in ("daily_flying_hours", "critical_availability") if metric in metrics_of(project))
    return ["life_cycle_cost", "savings", "cash_savings", "roi", "availability", next(of_fleet, "failure_reduction")]


def _all_metrics(project: Project) -> list[str]:
    before = {"availability": _OF_CASH_FLOWS, "failures_avoided": ("failure_reduction",)}
    before["unscheduled_events"] = ("probability_of_loss",)
    before |= {"savings": ("cash_cost",), "roi": ("cash_savings",)}
    return [one for metric in metrics_of(project) if metric != "cash_cost" for one in (*before.get(metric, ()), metric)]


def mean_figure(quantity: Quantity, mean: float, standard_error: float) -> Figure:
    """Return a cell that shows a mean ± its standard error."""
    return Figure(quantity.with_error(mean, standard_error), mean * quantity.factor, standard_error * quantity.factor)


def metric_figure(quantity: Quantity, value: Summary | float | None) -> Figure:
    """Return a cell for any metric: with its error if it has one, and a dash if it is undefined."""
    if value is None:
        return Figure(NOTHING, math.nan)
    if isinstance(value, Summary):
        return mean_figure(quantity, value.mean, value.standard_error)
    return Figure(percent(value)[:-1] if quantity.unit.is_share else rounded(value), value * quantity.factor)


def _failure_reduction(result: RunResult, strategy: StrategyResult, quantity: Quantity) -> Figure:
    """Return the reduction with its error, since a small one may be only chance."""
    if (reduction := strategy.failure_reduction) is None:
        return metric_figure(quantity, None)
    own, before = (one.histories["unscheduled_events"] for one in (strategy, result.strategies[result.baseline]))
    return mean_figure(quantity, reduction, ratio_of_means(own, before).standard_error)


def _cell(result: RunResult, scope: Scope, strategy: StrategyResult, metric: str) -> Figure:
    quantity = quantity_of(metric, result.project)
    if metric == "failure_reduction":
        return _failure_reduction(result, strategy, quantity)
    is_total = metric in _TOTALS + _IN_CASH + _OF_CASH_FLOWS
    value = getattr(scope.of(strategy), metric) if is_total else strategy.figure(metric)
    if metric == "roi" and value and _shows_roi_of_means(result, scope):
        value = scope.of(strategy).roi_of_means
    if isinstance(value, Summary):
        return mean_figure(quantity, value.mean * scope.factor(metric), value.standard_error * scope.factor(metric))
    if value is None or not is_total:
        return metric_figure(quantity, value)
    # These have no known error, so they get the two digits that the lead figures give them.
    text = percent(value, 2)[:-1] if quantity.unit.is_share else rounded(value, 2)
    if metric == "payback_years" and 0 < value < _SOONEST_PAYBACK_YEARS:
        text = f"< {_SOONEST_PAYBACK_YEARS}"
    return Figure(text, value * quantity.factor)


def _shows_roi_of_means(result: RunResult, scope: Scope) -> bool:
    """Return whether the lead figures give the ROI of the means, as the table must then do too."""
    leader = result.strategies.get(result.project.leader or "")
    return leader is not None and scope.of(leader).mean_roi_misleads


def strategy_table(result: RunResult, metrics: Sequence[str] = (), per_asset: bool = False) -> Table:
    """Return a row for each strategy, with each metric's mean ± its standard error.

    With no `metrics` it has them all, and then the count of each rare consequence.
    """
    consequences = [] if metrics else list(result.strategies[result.baseline].programme.consequences)
    metrics, scope = metrics or _all_metrics(result.project), Scope(result.project, per_asset)
    labels = {"roi": "ROI of the means"} if _shows_roi_of_means(result, scope) else {}
    quantities = [quantity_of(metric, result.project, labels.get(metric, "")) for metric in metrics]
    columns = [[_cell(result, scope, one, metric) for one in result.strategies.values()] for metric in metrics]
    for name in consequences:
        quantities.append(count := Quantity(f"{name}, {scope.words}"))
        columns.append([metric_figure(count, scope.of(one).consequences[name]) for one in result.strategies.values()])
    rows: list[list[Cell]] = [
        [strategy.name, *figures] for strategy, *figures in zip(result.strategies.values(), *columns, strict=True)
    ]
    return Table(
        ["Strategy", *(quantity.heading for quantity in quantities)],
        rows,
        [strategy_colour(result.project, key) for key in result.strategies],
        ["", *(SPECS[metric].help for metric in metrics), *(_CONSEQUENCE_HINT for _ in consequences)],
    )


def table_note(result: RunResult, per_asset: bool = False, *, with_counts: bool = True) -> str:
    """Return the note under a `strategy_table`. `with_counts` says that it has more than the headline metrics."""
    note = (
        f"Means, with any standard error after ±. Money is {Scope(result.project, per_asset).words}, at present value."
    )
    if len(result.strategies) > 1:
        note = f"Savings and ROI are against {result.strategies[result.baseline].name}. {note}"
    if with_counts and result.project.operations.assets > 1:
        note += " Counts and hours are for the same."
    return f"{note} {PRODUCT_NOTE}" if result.availability_is_product else note


def provenance_line(project: Project, input_sha256: str, version: str = VERSION) -> str:
    """Return the line that says how to repeat a run."""
    histories = counted(project.simulation.samples, "simulation")
    return f"PHM Studio {version}; {histories}, seed {project.simulation.seed}; inputs SHA-256 {input_sha256}"
