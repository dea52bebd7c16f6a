"""The strategies side by side."""

import math
from collections.abc import Sequence

from phmstudio.engine.results.result import Result, StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.fields import Needs
from phmstudio.model.metrics import metrics_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import NOTHING, Quantity, counted, percent, rounded
from phmstudio.present.metrics import PRODUCT_NOTE, SPECS, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.version import VERSION

_TOTALS = ("life_cycle_cost", "investment", "savings", "roi", "probability_of_saving", "probability_of_loss")
_OF_CASH_FLOWS = ("benefit_cost_ratio", "internal_rate_of_return", "payback_years")


def headline_metrics(project: Project) -> list[str]:
    of_fleet: list[str] = [
        metric for metric in ("daily_flying_hours", "critical_availability") if metric in metrics_of(project)
    ]
    return ["life_cycle_cost", "savings", "roi", "availability", *(of_fleet or ["failure_reduction"])[:1]]


def _all_metrics(project: Project) -> list[str]:
    before = {"availability": _OF_CASH_FLOWS, "failures_avoided": ("failure_reduction",)}
    before["unscheduled_events"] = ("probability_of_loss",)
    return [one for metric in metrics_of(project) for one in (*before.get(metric, ()), metric)]


def mean_figure(quantity: Quantity, mean: float, standard_error: float) -> Figure:
    return Figure(quantity.with_error(mean, standard_error), mean * quantity.factor, standard_error * quantity.factor)


def metric_figure(quantity: Quantity, value: Summary | float | None) -> Figure:
    if value is None:
        return Figure(NOTHING, math.nan)
    if isinstance(value, Summary):
        return mean_figure(quantity, value.mean, value.standard_error)
    return Figure(percent(value)[:-1] if quantity.unit.is_share else rounded(value), value * quantity.factor)


def comparison(result: Result, metrics: Sequence[str] = (), per_asset: bool = False) -> Table:
    """A row for each strategy, with each metric's mean ± its standard error."""
    metrics, scope = metrics or _all_metrics(result.project), Scope(result.project, per_asset)
    quantities = [quantity_of(metric, result.project) for metric in metrics]

    def figure(strategy: StrategyResult, metric: str) -> Summary | float | None:
        return getattr(scope.of(strategy), metric) if metric in _TOTALS + _OF_CASH_FLOWS else strategy.figure(metric)

    rows: list[list[Cell]] = [
        [strategy.name, *(metric_figure(q, figure(strategy, m)) for m, q in zip(metrics, quantities, strict=True))]
        for strategy in result.strategies.values()
    ]
    return Table(
        ["Strategy", *(quantity.heading for quantity in quantities)],
        rows,
        [strategy_colour(result.project, key) for key in result.strategies],
        ["", *(SPECS[metric].help for metric in metrics)],
    )


def table_note(result: Result, per_asset: bool = False, *, with_counts: bool = True) -> str:
    """`with_counts` is whether the table has more than the headline metrics."""
    scope = Scope(result.project, per_asset)
    note = f"Means ± standard error. Money is {scope.words}, at present value."
    note += " Counts and hours are per asset." * (with_counts and result.project.operations.assets > 1)
    note += " Daily flying hours are the whole fleet's." * result.project.has(Needs.SORTIES)
    return f"{note} {PRODUCT_NOTE}" if result.availability_is_product else note


def provenance_line(project: Project, input_sha256: str) -> str:
    histories = counted(project.simulation.samples, "history", "histories")
    return f"PHM Studio {VERSION}; {histories}, seed {project.simulation.seed}; inputs SHA-256 {input_sha256}"
