"""Edits to the fleet as a whole: turning it on or off, and its groups."""

from phmstudio.model.edits import fresh_id, unused
from phmstudio.model.faults import Path
from phmstudio.model.fleet import Fleet
from phmstudio.model.paths import with_value
from phmstudio.model.project import Project
from phmstudio.model.service import AssetGroup
from phmstudio.model.study_references import steps_named

GROUPS = ("operations", "groups")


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
    if assets < 1 and groups:
        largest = max(range(len(groups)), key=lambda at: groups[at].assets)
        assets = groups[largest].assets // 2
        groups[largest] = groups[largest].model_copy(update={"assets": groups[largest].assets - assets})
    name = unused(f"Group {len(groups) + 1}", {group.name for group in groups})
    identifier = fresh_id(name, {group.id for group in groups} | steps_named(project))
    new = AssetGroup(id=identifier, name=name, assets=max(assets, 1))
    return with_value(project, GROUPS, (*groups, new)), (*GROUPS, identifier)
