"""This module adds and removes sites, so that every group stays based at one and no stock is lost."""

from collections import Counter

from phmstudio.model.data.paths import find, with_value
from phmstudio.model.editing.edits import unused_id, unused_name
from phmstudio.model.editing.review_edits import with_placeholders_copied
from phmstudio.model.editing.study_references import ids_named_by_studies
from phmstudio.model.faults import Place
from phmstudio.model.inputs.fleet import Site
from phmstudio.model.inputs.service import AssetGroup
from phmstudio.model.inputs.spares import Repairable
from phmstudio.model.project import Project

GROUPS = ("operations", "groups")
SITES = ("fleet", "sites")


def sites_of(project: Project) -> tuple[Site, ...]:
    return project.fleet.sites if project.fleet else ()


def assets_at(project: Project, site_id: str) -> int:
    return sum(group.assets for group in project.operations.groups if group.site == site_id)


def site_names_by_asset(project: Project) -> list[str]:
    """Return the name of each asset's site, or an empty list if the project has no sites."""
    names = {site.id: site.name for site in sites_of(project)}
    groups = project.operations.groups if names else ()
    return [names[group.site or ""] for group in groups for _ in range(group.assets)]


def new_group_names(project: Project) -> dict[str, str]:
    """Return an unused `name` and `id` for a new group."""
    groups = project.operations.groups
    name = unused_name(f"Group {len(groups) + 1}", {group.name for group in groups})
    return {"name": name, "id": unused_id(name, {group.id for group in groups} | ids_named_by_studies(project))}


def with_new_site(project: Project) -> tuple[Project, Place]:
    """Add a site, and return the project and the site's path.

    The first takes every asset. A later one takes a group that its site can spare, or half of the largest.
    """
    sites = sites_of(project)
    name = unused_name(f"Site {len(sites) + 1}", {site.name for site in sites})
    new = Site(id=unused_id(name, {site.id for site in sites} | ids_named_by_studies(project)), name=name)
    project = with_value(project, SITES, (*sites, new))
    if not project.operations.groups:
        everything = AssetGroup.model_validate(new_group_names(project) | {"assets": project.operations.assets})
        project = with_value(project, GROUPS, (everything,))
    groups, known = project.operations.groups, {site.id for site in sites}
    sharing = Counter(group.site for group in groups)
    moved = [one for one in groups if one.site not in known] or [one for one in groups if sharing[one.site] > 1][-1:]
    for group in moved:
        project = with_value(project, (*GROUPS, group.id, "site"), new.id)
    return project if moved else _with_largest_group_split(project, new.id), (*SITES, new.id)


def _with_largest_group_split(project: Project, site_id: str) -> Project:
    """Move half of the largest group to a site. The halves stay adjacent, so every asset keeps its listed age."""
    groups = list(project.operations.groups)
    at, largest = max(enumerate(groups), key=lambda pair: pair[1].assets)
    if (half := largest.assets // 2) < 1:
        return project
    new = largest.model_copy(update={**new_group_names(project), "assets": half, "site": site_id})
    groups[at : at + 1] = largest.model_copy(update={"assets": largest.assets - half}), new
    return with_placeholders_copied(
        with_value(project, GROUPS, tuple(groups)), (*GROUPS, largest.id), [(*GROUPS, new.id)]
    )


def without_site(project: Project, site_id: str) -> Project:
    """Remove a site, and give its groups and stock to the first that is left. With none, the depot takes the stock."""
    others = tuple(site for site in sites_of(project) if site.id != site_id)
    receiver = others[0].id if others else None
    for group in project.operations.groups:
        if group.site == site_id or receiver is None:
            project = with_value(project, (*GROUPS, group.id, "site"), receiver)
    for place, spares in project.stocked_spares():
        kept = {key: units for key, units in spares.at_sites.items() if receiver and key != site_id}
        project = with_value(project, (*place, "at_sites"), kept)
        if units := sum(spares.at_sites.values()) - sum(kept.values()):
            shelf = (*place, "at_sites", receiver) if receiver else (*place, "initial")
            project = with_value(project, shelf, find(project, shelf, 0) + units)
        if receiver is None and isinstance(spares, Repairable):
            for name in ("local_repair_fraction", "local_turnaround_days"):
                project = with_value(project, (*place, name), 0.0)
    return with_value(project, SITES, others)
