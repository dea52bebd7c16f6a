"""This module edits the fleet as a whole: it turns it on or off, and adds groups."""

from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.site_edits import GROUPS as GROUPS
from phmstudio.model.editing.site_edits import new_group_names, sites_of, without_site
from phmstudio.model.faults import Place
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.service import AssetGroup
from phmstudio.model.project import Project


def wait_for_spare_places(project: Project) -> list[Place]:
    """Return the place of `wait_for_spare` in every policy that plans removals."""
    return [
        ("strategies", strategy.id, "policies", key, "wait_for_spare")
        for strategy in project.strategies
        for key, policy in strategy.policies.items()
        if hasattr(policy, "wait_for_spare")
    ]


def with_fleet(project: Project, is_on: bool) -> Project:
    """Return the project with its fleet turned on or off.

    Policies wait for their spares as they enter a fleet. Tasks, groups and the like outlast it, as the user typed them.
    """
    if is_on == (project.fleet is not None):
        return project
    for site in sites_of(project):
        project = without_site(project, site.id)
    for place in wait_for_spare_places(project):
        project = with_value(project, place, is_on)
    return with_value(project, ("fleet",), Fleet() if is_on else None)


def with_new_policies_waiting(before: Project, after: Project) -> Project:
    """Return `after` with the policies that an edit added waiting for their spares, if it has a fleet."""
    for place in set(wait_for_spare_places(after)) - set(wait_for_spare_places(before)) if after.fleet else ():
        after = with_value(after, place, True)
    return after


def with_new_group(project: Project) -> tuple[Project, Place]:
    """Add a group of the assets that have none, or else of half the largest. Return the project and its path."""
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
