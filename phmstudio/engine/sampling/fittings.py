"""This module says when each asset has each monitoring system, and when a strategy's changes reach it."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, differ
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.service import joining_hours, retirement_hours
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.values import Value
from phmstudio.model.project import HOURS_PER_YEAR, Operations, Project, Strategy


class Fitting(NamedTuple):
    """A fitting is one system's time on the fleet. Its arrays are by asset."""

    system: MonitoringSystem
    investment_factor: Value
    fitted_hours: Floats  # −∞ if that was before day 0
    until_hours: Floats  # when it is given up, the asset retires, or the life ends
    is_inherited: Flags  # the asset has its hardware already
    support_hours: tuple[float, float]  # from and until which the annual amount is paid

    @property
    def is_fitted(self) -> Flags:
        """Return which assets ever have it."""
        return self.fitted_hours < self.until_hours - INSTANT_HOURS


def _rollout_hours(operations: Operations, starts_year: float, rollout_years: float) -> Floats:
    return (starts_year + (np.arange(operations.assets) + 0.5) / operations.assets * rollout_years) * HOURS_PER_YEAR


def change_hours(operations: Operations, strategy: Strategy) -> Floats:
    """Return when the strategy's changes reach each asset, which is when the slowest of its rollouts does."""
    slowest = max((one.rollout_years for one in strategy.monitors), default=0.0)
    return _rollout_hours(operations, strategy.starts_year, slowest)


def is_already_fitted(operations: Operations, baselines: MonitoringSystem) -> bool:
    """Return whether one of the baseline's systems is on the fleet before day 0."""
    return operations.start == "in_service" and not baselines.rollout_years


def _is_same_hardware(first: MonitoringSystem, second: MonitoringSystem) -> bool:
    return not differ(*((set(one.parts), one.development, one.per_asset, one.rollout_years) for one in (first, second)))


def fittings_of(project: Project, strategy: Strategy) -> tuple[Fitting, ...]:
    """Return the systems that are ever on the fleet under a strategy: by id, and the baseline's before its own."""
    operations, baseline = project.operations, project.incumbent
    theirs, own = ({one.id: one for one in each.monitors if one.parts} for each in (baseline, strategy))
    if not (theirs or own):
        return ()
    starts, end = strategy.starts_year * HOURS_PER_YEAR, operations.life_years * HOURS_PER_YEAR
    joins, retires = joining_hours(operations), retirement_hours(operations)
    joins[joins == 0] = -np.inf

    def as_today(system: MonitoringSystem, payer: Strategy, until: Floats | float) -> Fitting:
        is_old = is_already_fitted(operations, system)
        fitted = joins if is_old else np.maximum(_rollout_hours(operations, 0.0, system.rollout_years), joins)
        support = (0.0, float(np.max(until)))
        return Fitting(system, payer.investment_factor, fitted, np.minimum(until, retires), fitted < 0, support)

    found = []
    for key in sorted(theirs | own):
        old, new = theirs.get(key), own.get(key)
        if old and new and (old is new or not differ(old, new)):
            found.append(as_today(new, strategy, end))
        elif old and new and (strategy.id == baseline.id or _is_same_hardware(old, new)):
            before, after = as_today(old, baseline, starts), as_today(new, strategy, end)
            fitted = np.maximum(after.fitted_hours, starts)
            found += [
                before,
                after._replace(fitted_hours=fitted, is_inherited=before.is_fitted, support_hours=(starts, end)),
            ]
        else:
            if old:
                found.append(as_today(old, baseline, change_hours(operations, strategy)))
            if new:
                fitted = np.maximum(_rollout_hours(operations, strategy.starts_year, new.rollout_years), joins)
                found.append(Fitting(new, strategy.investment_factor, fitted, retires, fitted < 0, (starts, end)))
    # The strategy pays for its own development and support even if every asset retires before its turn.
    return tuple(one for one in found if one.is_fitted.any() or one.system is own.get(one.system.id))
