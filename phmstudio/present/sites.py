"""This module tabulates each site's results under each strategy."""

from phmstudio.engine.results.result import SITE_METRICS, RunResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.editing.site_edits import assets_at, sites_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.metrics import quantity_of
from phmstudio.present.strategy_table import mean_figure
from phmstudio.present.table import BLANK, Cell, Figure, Table

SITES_TITLE = "Results by site"
BETWEEN_SHIFTS = "Waiting for crews includes the hours between shifts, which more crews do not shorten."
_SHARED = "Shared"


def sites_note(project: Project, per_asset: bool = False) -> str:
    note = (
        f"Means over the support life, for {'the average asset' if per_asset else 'all the assets'} at each site. "
        "Costs are present values, and include downtime and the spares that the site uses. "
        f"{_SHARED} is the rest of the cost: buying and holding stocks, and programme investment. "
        "The waits are part of the downtime."
    )
    return f"{note} {BETWEEN_SHIFTS}" if project.fleet and project.fleet.shift else note


def sites_table(result: RunResult, per_asset: bool = False) -> Table:
    """Return a row for each site under each strategy, and one for the shared costs. With no sites it has no rows."""
    project = result.project
    quantities = {metric: quantity_of(metric, project) for metric in SITE_METRICS}

    def cell(metric: str, each: Summary, assets: int) -> Figure:
        scale = 1 if per_asset or quantities[metric].unit.is_share else assets
        return mean_figure(quantities[metric], each.mean * scale, each.standard_error * scale)

    rows: list[list[Cell]] = []
    colours = []
    for site in sites_of(project):
        for strategy in result.strategies.values():
            figures = [cell(one, strategy.sites[site.id][one], assets_at(project, site.id)) for one in SITE_METRICS]
            rows.append([strategy.name, site.name, *figures])
            colours.append(strategy_colour(project, strategy.id))
    for strategy in result.strategies.values():
        if strategy.shared_cost is not None:
            cost = cell("life_cycle_cost", strategy.shared_cost, project.operations.assets)
            rows.append([strategy.name, _SHARED, cost, *[BLANK] * (len(quantities) - 1)])
            colours.append(strategy_colour(project, strategy.id))
    return Table(["Strategy", "Site", *(quantity.heading for quantity in quantities.values())], rows, colours)
