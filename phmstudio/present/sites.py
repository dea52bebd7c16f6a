"""Each site's results under each strategy."""

from phmstudio.engine.results.result import Result
from phmstudio.engine.results.statistics import SITE_METRICS
from phmstudio.model.editing.site_edits import assets_at, sites_of
from phmstudio.model.project import Project
from phmstudio.present.colours import strategy_colour
from phmstudio.present.comparison import metric_figure
from phmstudio.present.metrics import quantity_of
from phmstudio.present.table import Cell, Figure, Table

SITES_TITLE = "Results by site"
BETWEEN_SHIFTS = "Waiting for crews includes the hours between shifts, which more crews do not shorten."


def sites_note(project: Project) -> str:
    note = "Means ± standard error. Hours are per asset at the site, over the support life, and the waits are part of "
    note += "the downtime. Costs are not split by site."
    return f"{note} {BETWEEN_SHIFTS}" if project.fleet and project.fleet.shift else note


def sites_table(result: Result) -> Table:
    """It has no rows if the project has no sites."""
    project = result.project
    quantities = {metric: quantity_of(metric, project) for metric in SITE_METRICS}
    rows: list[list[Cell]] = []
    colours = []
    for site in sites_of(project):
        assets = assets_at(project, site.id)
        for strategy in result.strategies.values():
            figures = [metric_figure(one, strategy.sites[site.id][metric]) for metric, one in quantities.items()]
            rows.append([strategy.name, site.name, Figure(f"{assets:,}", assets), *figures])
            colours.append(strategy_colour(project, strategy.id))
    return Table(["Strategy", "Site", "Assets", *(one.heading for one in quantities.values())], rows, colours)
