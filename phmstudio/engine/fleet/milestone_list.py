"""This module lists the milestones of a fleet under one strategy."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.fleet.milestones import MilestoneKind, MilestoneSettings
from phmstudio.engine.sampling.fittings import Fitting, change_hours
from phmstudio.engine.sampling.service import retirement_hours, service_periods
from phmstudio.model.project import HOURS_PER_YEAR, Project, Strategy


def _by_asset(hours: Floats, change: MilestoneKind, setting: float = 0.0) -> Iterator[MilestoneSettings]:
    """Yield a milestone for each run of assets that share a date. An infinite date is never."""
    first = 0
    for date, alike in groupby(hours.tolist()):
        count = len(list(alike))
        if date < np.inf:
            yield MilestoneSettings(date, change, first, count, setting)
        first += count


def list_milestones(
    project: Project, strategy: Strategy, fittings: Sequence[Fitting], warm_up_hours: float
) -> list[MilestoneSettings]:
    """Return the milestones in order. Whatever holds on day 0 holds in the warm-up too, under the baseline."""
    operations, starts, first = project.operations, strategy.starts_year * HOURS_PER_YEAR, 0.0 - warm_up_hours
    window, kind = MilestoneKind.OPPORTUNISTIC_WINDOW, MilestoneKind
    changes = [MilestoneSettings(starts, window, setting=strategy.opportunistic_window_hours)]
    if starts or warm_up_hours:
        changes.append(MilestoneSettings(first, window, setting=project.incumbent.opportunistic_window_hours))
    if (reached := change_hours(operations, strategy)).any() or warm_up_hours:
        changes += _by_asset(reached, kind.START_STRATEGY)
    for number, one in enumerate(fittings):
        fitted = np.maximum(one.fitted_hours, first)
        is_used = one.is_fitted & (fitted < one.until_hours)  # with no warm-up, one that ends on day 0 is not
        is_given_up = is_used & (one.until_hours < retirement_hours(operations))
        changes += _by_asset(np.where(is_used, fitted, np.inf), kind.FIT_MONITOR, number)
        changes += _by_asset(np.where(is_given_up, one.until_hours, np.inf), kind.GIVE_UP_MONITOR, number)
    if warm_up_hours:
        changes += [MilestoneSettings(0.0, one, 0, operations.assets) for one in (kind.END_WARM_UP, kind.BEGIN_DAY_0)]
    for year, factor in enumerate(operations.usage_by_year):
        changes.append(MilestoneSettings(year * HOURS_PER_YEAR or first, kind.USAGE, 0, operations.assets, factor))
    for group, first_asset, joins, retires in service_periods(operations):
        changes.append(MilestoneSettings(joins or first, kind.JOIN, first_asset, group.assets))
        changes.append(MilestoneSettings(retires, kind.RETIRE, first_asset, group.assets))
    return sorted(changes)
