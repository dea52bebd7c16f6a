"""This module tabulates each site's results under each strategy."""

from phmstudio.engine.results.result import SITE_METRICS, RunResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.editing.site_edits import assets_at, sites_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.formats import money
from phmstudio.present.metrics import quantity_of
from phmstudio.present.strategy_table import metric_figure
from phmstudio.present.table import BLANK, Cell, Figure, Table

SITES_TITLE = "Results by site"
BETWEEN_SHIFTS = "Waiting for crews includes the hours between shifts, which more crews do not shorten."
_SHARED = "Shared"


def sites_note(project: Project) -> str:
    note = (
        "Means ± standard error, over the support life. The total cost is for all the assets at the site, and the "
        "other figures are for one. Costs are present values, and include downtime and the spares that the site uses. "
        f"{_SHARED} is the rest of the programme's cost: buying and holding stocks, and programme investment. "
        "The waits are part of the downtime."
    )
    return f"{note} {BETWEEN_SHIFTS}" if project.fleet and project.fleet.shift else note


def sites_table(result: RunResult) -> Table:
    """Return a row for each site under each strategy, and one for the shared costs. With no sites it has no rows."""
    project = result.project
    quantities = {
        metric: quantity_of(metric, project, "Cost per asset" if metric == "life_cycle_cost" else "")
        for metric in SITE_METRICS
    }

    def total(per_asset: Summary, assets: int) -> Figure:
        mean = per_asset.mean * assets
        return Figure(money(mean, project.economics.currency), mean, per_asset.standard_error * assets)

    rows: list[list[Cell]] = []
    colours = []
    for site in sites_of(project):
        assets = assets_at(project, site.id)
        for strategy in result.strategies.values():
            own = strategy.sites[site.id]
            figures = [metric_figure(quantity, own[metric]) for metric, quantity in quantities.items()]
            rows.append([strategy.name, site.name, total(own["life_cycle_cost"], assets), *figures])
            colours.append(strategy_colour(project, strategy.id))
    for strategy in result.strategies.values():
        if strategy.shared_cost is not None:
            cost = total(strategy.shared_cost, project.operations.assets)
            rows.append([strategy.name, _SHARED, cost, *[BLANK] * len(quantities)])
            colours.append(strategy_colour(project, strategy.id))
    headings = ["Strategy", "Site", "Total cost", *(quantity.heading for quantity in quantities.values())]
    return Table(headings, rows, colours)
