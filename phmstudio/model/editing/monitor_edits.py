"""This module adds and removes vendors' offers, and changes the parts that a monitoring system covers."""

from collections.abc import Collection

from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders
from phmstudio.model.faults import Place
from phmstudio.model.inputs.monitors import MonitoringSystem, WatchedPart
from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_phm


def offers_of(project: Project) -> list[Place]:
    """Return the path of every monitoring system."""
    return [("strategies", one.id, "monitors", system.id) for one in project.strategies for system in one.monitors]


def with_offer(project: Project, warning_hours: float) -> tuple[Project, Place]:
    """Add a strategy that is today's with a made-up monitoring system. Return the project and the system's path."""
    project, strategy = edits.with_strategy_as_today(project, "PHM")
    system = edits.made_up_system(value_at(project, strategy).name, project.components, warning_hours)
    project, path = edits.append_to(project, (*strategy, "monitors"), system)
    return with_numbers_as_placeholders(project, path), path


def without_offer(project: Project, path: Place) -> Project:
    """Remove a system. Its strategy goes too unless it is the baseline, or monitors something else."""
    project = edits.remove(project, path)
    strategy = value_at(project, path[:2])
    is_kept = strategy.id == project.baseline_id or strategy.monitors or uses_phm(strategy)
    return project if is_kept else edits.remove(project, path[:2])


def with_cover(project: Project, path: Place, part_ids: Collection[str], is_covered: bool) -> Project:
    """Return the project with these parts covered by a system, or not. Any prices of their own stay as they are."""
    parts, named = value_at(project, path).parts, set(part_ids)
    if is_covered:
        parts = parts | {key: WatchedPart.default() for key in part_ids if key not in parts}
    else:
        parts = {key: part for key, part in parts.items() if key not in named}
    return with_value(project, (*path, "parts"), parts)


def with_monitoring(project: Project, strategy_id: str, part_id: str, is_monitored: bool) -> Project:
    """Return the project with a part covered by a strategy's first system, unless one covers it already, or by none."""
    systems: tuple[MonitoringSystem, ...] = value_at(project, ("strategies", strategy_id, "monitors"))
    covering = [one for one in systems if part_id in one.parts]
    for system in covering or (systems[:1] if is_monitored else ()):
        project = with_cover(project, ("strategies", strategy_id, "monitors", system.id), [part_id], is_monitored)
    return project


def without_uncovered_prices(project: Project, path: Place) -> Project:
    """Return the project without a system's line items for parts that it does not cover."""
    system = value_at(project, path)
    uncovered = {one.id for one in project.components} - system.parts.keys()
    return with_value(project, path, system.without_prices_of(uncovered))
