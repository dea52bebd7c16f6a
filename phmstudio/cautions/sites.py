"""This module finds the cautions about sites. They need no run."""

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.model.editing.site_edits import GROUPS, SITES, sites_of
from phmstudio.model.project import Project

_LONG = 0.2  # of the support life


def _years_in_use(project: Project, site_id: str) -> float:
    life, years, reached = project.operations.life_years, 0.0, 0.0
    groups = (one for one in project.operations.groups if one.site == site_id)
    for group in sorted(groups, key=lambda one: one.joins_year):
        ends = min(life if group.retires_year is None else group.retires_year, life)
        years, reached = years + max(ends - max(group.joins_year, reached), 0), max(reached, ends)
    return years


def site_without_assets(project: Project) -> Caution | None:
    """Warn of a site that keeps its crews and stock through a long time with no assets."""
    life = project.operations.life_years
    for site in sites_of(project):
        if (idle := life - _years_in_use(project, site.id)) > _LONG * life:
            group = next(one for one in project.operations.groups if one.site == site.id)
            return Caution(
                "site_without_assets",
                (*GROUPS, group.id, "joins_year" if group.joins_year else "retires_year"),
                f"{site.name} has no assets for {idle:.3g} of the {life:.3g} years, but keeps its crews and its stock "
                "throughout, so its costs and any waits at other sites are overstated.",
                SuggestedFix("Go to its assets"),
            )
    return None


def sites_named_alike(project: Project) -> Caution | None:
    names = [site.name.strip() for site in sites_of(project)]
    for at, site in enumerate(sites_of(project)):
        if names[at] in names[:at]:
            message = f"Two sites are named {site.name}, so their results and stocks cannot be told apart."
            return Caution("sites_named_alike", (*SITES, site.id, "name"), message, SuggestedFix("Enter another name"))
    return None
