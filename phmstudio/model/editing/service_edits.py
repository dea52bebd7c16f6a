"""Edits to the fleet as a whole: turning it on or off, and its groups."""

from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.site_edits import GROUPS as GROUPS
from phmstudio.model.editing.site_edits import new_group_names, sites_of, without_site
from phmstudio.model.faults import Path
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.service import AssetGroup
from phmstudio.model.project import Project


def waiting_places(project: Project) -> list[Path]:
    """`wait_for_spare` of every policy that plans removals."""
    return [
        ("strategies", strategy.id, "policies", key, "wait_for_spare")
        for strategy in project.strategies
        for key, policy in strategy.policies.items()
        if hasattr(policy, "wait_for_spare")
    ]


def with_fleet(project: Project, is_on: bool) -> Project:
    """Policies wait for their spares as they enter a fleet. Groups and the like outlast it, as they are typed work."""
    if is_on == (project.fleet is not None):
        return project
    for site in sites_of(project):
        project = without_site(project, site.id)
    for place in waiting_places(project):
        project = with_value(project, place, is_on)
    return with_value(project, ("fleet",), Fleet() if is_on else None)


def with_new_policies_waiting(before: Project, after: Project) -> Project:
    """In a fleet, the policies that an edit added wait for their spares."""
    for place in set(waiting_places(after)) - set(waiting_places(before)) if after.fleet else ():
        after = with_value(after, place, True)
    return after


def with_new_group(project: Project) -> tuple[Project, Path]:
    """It takes the assets that no group has or, with none left, half of the largest group, so that they add up."""
    groups = list(project.operations.groups)
    assets = project.operations.assets - sum(group.assets for group in groups)
    sites = [site.id for site in sites_of(project)]
    site = next((one for one in sites if all(group.site != one for group in groups)), None)
    if assets < 1 and groups:
        largest = max(range(len(groups)), key=lambda at: groups[at].assets)
        assets, site = groups[largest].assets // 2, site or groups[largest].site
        groups[largest] = groups[largest].model_copy(update={"assets": groups[largest].assets - assets})
    fields = {"assets": max(assets, 1), "site": site or next(iter(sites), None)}
    new = AssetGroup.model_validate(new_group_names(project) | fields)
    return with_value(project, GROUPS, (*groups, new)), (*GROUPS, new.id)
