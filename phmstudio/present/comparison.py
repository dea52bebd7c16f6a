"""The strategies side by side."""

import math
from collections.abc import Sequence

from phmstudio.engine.results.result import Result
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.fields import Needs
from phmstudio.model.metrics import METRIC_SPECS, metrics_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import NOTHING, Quantity, counted, percent
from phmstudio.present.metrics import PRODUCT_NOTE, quantity_of
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.version import VERSION


def headline_metrics(project: Project) -> list[str]:
    last = next(
        metric
        for metric in ("daily_flying_hours", "critical_availability", "failures_avoided")
        if metric in metrics_of(project)
    )
    return ["life_cycle_cost", "savings", "roi", "availability", last]


def mean_figure(quantity: Quantity, mean: float, standard_error: float) -> Figure:
    return Figure(quantity.with_error(mean, standard_error), mean * quantity.factor, standard_error * quantity.factor)


def metric_figure(quantity: Quantity, value: Summary | float | None) -> Figure:
    if value is None:
        return Figure(NOTHING, math.nan)
    if isinstance(value, Summary):
        return mean_figure(quantity, value.mean, value.standard_error)
    return Figure(percent(value)[:-1], value * 100)


def comparison(result: Result, metrics: Sequence[str] = ()) -> Table:
    """A row for each strategy, with each metric's mean ± its standard error."""
    metrics = metrics or metrics_of(result.project)
    quantities = [quantity_of(metric, result.project) for metric in metrics]
    rows: list[list[Cell]] = [
        [strategy.name, *(metric_figure(q, strategy.figure(m)) for m, q in zip(metrics, quantities, strict=True))]
        for strategy in result.strategies.values()
    ]
    return Table(
        ["Strategy", *(quantity.heading for quantity in quantities)],
        rows,
        [strategy_colour(result.project, key) for key in result.strategies],
        ["", *(METRIC_SPECS[metric].help for metric in metrics)],
    )


def table_note(result: Result) -> str:
    note = "Means per asset ± standard error, at present value."
    note += " Daily flying hours are the whole fleet's." * result.project.has(Needs.SORTIES)
    return f"{note} {PRODUCT_NOTE}" if result.availability_is_product else note


def provenance_line(project: Project, input_sha256: str) -> str:
    histories = counted(project.simulation.samples, "history", "histories")
    return f"PHM Studio {VERSION}; {histories}, seed {project.simulation.seed}; inputs SHA-256 {input_sha256}"
