"""Lists the milestones of a fleet under one strategy."""

from phmstudio.engine.fleet.milestones import Change, DatedChange
from phmstudio.engine.sampling.service import spells_of
from phmstudio.model.project import HOURS_PER_YEAR, Project, Strategy


def dated_changes(project: Project, strategy: Strategy) -> list[DatedChange]:
    operations, starts = project.operations, strategy.starts_year * HOURS_PER_YEAR
    changes = [DatedChange(starts, Change.OPPORTUNISTIC_WINDOW, setting=strategy.opportunistic_window_hours)]
    if starts:
        changes.append(
            DatedChange(0.0, Change.OPPORTUNISTIC_WINDOW, setting=project.incumbent.opportunistic_window_hours)
        )
        changes.append(DatedChange(starts, Change.START_STRATEGY, 0, operations.assets))
    for year, factor in enumerate(operations.usage_by_year):
        changes.append(DatedChange(year * HOURS_PER_YEAR, Change.USAGE, 0, operations.assets, factor))
    for group, first, joins, retires in spells_of(operations):
        changes.append(DatedChange(joins, Change.JOIN, first, group.assets))
        changes.append(DatedChange(retires, Change.RETIRE, first, group.assets))
    return sorted(changes)
