"""This module lists the milestones of a fleet under one strategy."""

from phmstudio.engine.fleet.milestones import MilestoneKind, MilestoneSettings
from phmstudio.engine.sampling.service import service_periods
from phmstudio.model.project import HOURS_PER_YEAR, Project, Strategy


def list_milestones(project: Project, strategy: Strategy) -> list[MilestoneSettings]:
    operations, starts = project.operations, strategy.starts_year * HOURS_PER_YEAR
    changes = [
        MilestoneSettings(starts, MilestoneKind.OPPORTUNISTIC_WINDOW, setting=strategy.opportunistic_window_hours)
    ]
    if starts:
        changes.append(
            MilestoneSettings(
                0.0, MilestoneKind.OPPORTUNISTIC_WINDOW, setting=project.incumbent.opportunistic_window_hours
            )
        )
        changes.append(MilestoneSettings(starts, MilestoneKind.START_STRATEGY, 0, operations.assets))
    for year, factor in enumerate(operations.usage_by_year):
        changes.append(MilestoneSettings(year * HOURS_PER_YEAR, MilestoneKind.USAGE, 0, operations.assets, factor))
    for group, first, joins, retires in service_periods(operations):
        changes.append(MilestoneSettings(joins, MilestoneKind.JOIN, first, group.assets))
        changes.append(MilestoneSettings(retires, MilestoneKind.RETIRE, first, group.assets))
    return sorted(changes)
