"""This module lists the milestones of a fleet under one strategy."""

from phmstudio.engine.fleet.milestones import MilestoneKind, MilestoneSettings
from phmstudio.engine.sampling.service import service_periods
from phmstudio.model.project import HOURS_PER_YEAR, Project, Strategy


def list_milestones(project: Project, strategy: Strategy, warm_up_hours: float) -> list[MilestoneSettings]:
    """Return the milestones in order. Whatever holds on day 0 holds in the warm-up too, under the baseline."""
    operations, starts, first = project.operations, strategy.starts_year * HOURS_PER_YEAR, 0.0 - warm_up_hours
    window, kind = MilestoneKind.OPPORTUNISTIC_WINDOW, MilestoneKind
    changes = [MilestoneSettings(starts, window, setting=strategy.opportunistic_window_hours)]
    if starts or warm_up_hours:
        changes.append(MilestoneSettings(first, window, setting=project.incumbent.opportunistic_window_hours))
        changes.append(MilestoneSettings(starts, kind.START_STRATEGY, 0, operations.assets))
    if warm_up_hours:
        changes += [MilestoneSettings(0.0, one, 0, operations.assets) for one in (kind.END_WARM_UP, kind.BEGIN_DAY_0)]
    for year, factor in enumerate(operations.usage_by_year):
        changes.append(MilestoneSettings(year * HOURS_PER_YEAR or first, kind.USAGE, 0, operations.assets, factor))
    for group, first_asset, joins, retires in service_periods(operations):
        changes.append(MilestoneSettings(joins or first, kind.JOIN, first_asset, group.assets))
        changes.append(MilestoneSettings(retires, kind.RETIRE, first_asset, group.assets))
    return sorted(changes)
