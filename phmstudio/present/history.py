"""This module shows one history, event by event, as a table and as a chart."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from phmstudio.engine.one_history.journal import Entry
from phmstudio.engine.results.result import RunResult
from phmstudio.model.editing.site_edits import site_names_by_asset
from phmstudio.present.chart import Chart, Line
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import fixed, rounded_keeping_units
from phmstudio.present.metrics import quantity_of
from phmstudio.present.run_charts import YEARS
from phmstudio.present.table import BLANK, Cell, Figure, Table


def history_name(result: RunResult, strategy_id: str, history: int) -> str:
    return f"{result.strategies[strategy_id].name}, simulation {history + 1:,}"


def _whom(result: RunResult) -> str:
    """Say what one simulation is of. It cannot be for fewer assets or for more, whatever the scope."""
    assets = result.project.operations.assets
    return f"all {assets:,} assets" if result.project.fleet and assets > 1 else "one asset"


def _where(entry: Entry, sites: Sequence[str]) -> str:
    socket = f", position {entry.socket}" if entry.socket and (entry.socket > 1 or not entry.asset) else ""
    site = f", {sites[entry.asset - 1]}" if sites and entry.asset else ""
    return (f"Asset {entry.asset}{site}: " if entry.asset else "") + entry.component + socket


def _grouped_by_visit(entries: Sequence[Entry], parts: Collection[str]) -> list[Entry]:
    """Return the entries with those of one instant by asset, so that a visit is followed by the work done at it."""

    def order(entry: Entry) -> tuple[float, float, bool]:
        shared = math.inf if entry.years else 0  # orders follow the work, but the opening costs come first
        return round(entry.years, 10), entry.asset or shared, entry.asset is not None and entry.component in parts

    return sorted(entries, key=order)


def history_table(result: RunResult, entries: Sequence[Entry]) -> Table:
    """Tabulate the events of a history, with the cost so far."""

    def hours(value: float | None) -> Figure:
        return BLANK if value is None else Figure(rounded_keeping_units(value), value)

    several, currency = result.availability_is_product or result.project.fleet, result.project.economics.currency
    rows: list[list[Cell]] = []
    total, sites = 0.0, site_names_by_asset(result.project)
    parts = {component.name for component in result.project.components}
    for entry in _grouped_by_visit(entries, parts) if result.project.operations.visits else entries:
        age = entry.age_hours if entry.component in parts else None  # only a unit has an age
        total += entry.cost
        rows.append(
            [
                Figure(fixed(entry.years, 3), entry.years),
                *([_where(entry, sites)] if several else []),
                entry.event,
                *map(hours, (age, entry.wait_hours, entry.work_hours)),
                Figure(fixed(entry.cost, 2), entry.cost),
                Figure(fixed(total, 2), total),
            ]
        )
    headings = ["Event", "Age (operating h)", "Wait (h)", "Work (h)", f"Cost ({currency})", f"So far ({currency})"]
    return Table(["Year", *(["Where"] if several else []), *headings], rows)


def history_chart(result: RunResult, strategy_id: str, history: int, entries: Sequence[Entry]) -> Chart:
    """Chart the cost so far of a history, with a step at each event."""
    years = np.array([entry.years for entry in entries])
    totals = np.cumsum([0.0, *(entry.cost for entry in entries)])
    end = max(result.project.operations.life_years, years[-1])
    name, colour = history_name(result, strategy_id, history), strategy_colour(result.project, strategy_id)
    y = quantity_of("life_cycle_cost", result.project, f"Cost so far of {_whom(result)}")
    return Chart(name, YEARS, y, [Line(name, colour, np.append(years.repeat(2), end), totals.repeat(2)[1:])])


def history_total(result: RunResult, strategy_id: str, history: int, entries: Sequence[Entry]) -> str:
    """State the sum of the entries beside the run's own figure. The two were found separately."""
    listed = fixed(sum(entry.cost for entry in entries), 2)
    assets = result.project.operations.assets if result.project.fleet else 1
    cost = fixed(assets * result.strategies[strategy_id].histories["life_cycle_cost"][history], 2)
    currency, whom = result.project.economics.currency, _whom(result)
    text = f"These {len(entries):,} entries add up to {listed} {currency}; the run found {cost} for {whom}."
    if result.project.fleet:
        text += " Wait and work count only the hours that an event kept its asset down."
    return text
