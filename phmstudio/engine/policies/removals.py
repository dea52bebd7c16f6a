"""This module combines a policy with a unit's lives: at what age the unit leaves, why, and what work follows."""

from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, broadcast, is_zero, pick
from phmstudio.engine.policies.fixed_interval import FixedIntervalRule
from phmstudio.engine.policies.inspection import InspectionRule
from phmstudio.engine.policies.life_consumption import LifeConsumptionRule
from phmstudio.engine.policies.monitors import MonitorInputs
from phmstudio.engine.policies.precursor import PrecursorRule
from phmstudio.engine.policies.prediction import PredictionRule
from phmstudio.engine.policies.preventive_cycle import PreventiveCycleRule
from phmstudio.engine.policies.remaining_life import RemainingLifeRule
from phmstudio.engine.policies.replay import ReplayRule
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.policies.tasks import TaskInputs
from phmstudio.engine.policies.unscheduled import UnscheduledRule
from phmstudio.engine.sampling.draws import CHECK_COST, CHECK_RATE
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.lives import age_after_repair, draw_work, mode_lives

AnyRule: TypeAlias = PolicyRule[Any]
_RULES: dict[str, type[AnyRule]] = {
    "unscheduled": UnscheduledRule,
    "fixed_interval": FixedIntervalRule,
    "inspection": InspectionRule,
    "precursor": PrecursorRule,
    "life_consumption": LifeConsumptionRule,
    "prediction": PredictionRule,
    "replay": ReplayRule,
    "remaining_life": RemainingLifeRule,
    "preventive_cycle": PreventiveCycleRule,
}


def rule_for(inputs: Inputs) -> AnyRule:
    return _RULES[inputs.plan.policy.kind](inputs.plan.policy, inputs)


class SampledLives(NamedTuple):
    """The last two fields are operating hours from the unit's fitting, and None if there is no such risk."""

    own_life_hours: Floats
    by_mode: list[Numbers]
    until_monitor_fails: Floats | None
    until_false_removal: Floats | None


def draw_lives(rule: AnyRule, lanes: Lanes, index: Integers) -> SampledLives:
    """Return the lives of the units numbered by `index` in every lane. One is a column, and the other a row."""

    def until(per_1000_hours: float, purpose: str) -> Floats | None:
        return lanes.exponential_hours(per_1000_hours, purpose, index) if per_1000_hours else None

    by_mode = mode_lives(rule.inputs, lanes, index)
    return SampledLives(
        broadcast(reduce(np.minimum, by_mode), np.broadcast_shapes(index.shape, lanes.keys.shape)),
        by_mode,
        until(rule.monitor_failures_per_1000_hours, "monitor life"),
        until(rule.false_removals_per_1000_hours, "no fault found"),
    )


@dataclass(frozen=True)
class Removals:
    """These are successive units (rows) in each lane (columns). None of this depends on the date or on the spares."""

    age_hours: Floats  # operating hours at which it leaves
    running_hours: Floats  # from its fitting until then
    scheduled: Flags  # it takes the scheduled work, as one with no fault found does too
    monitor_failed: Flags | None
    no_fault_found: Flags | None
    replaced: Flags  # or else repaired in place
    work_hours: Floats


def draw_removals(rule: AnyRule, lanes: Lanes, index: Integers) -> Removals:
    """Return the removals of units that leave exactly when their policy plans. `index` is a column."""
    if not rule.inputs.keeps_age:
        return _draw_independent_removals(rule, lanes, index)
    rows = []
    for number in index:
        rows.append(_draw_independent_removals(rule, lanes, number[None, :]))
        lanes = lanes_after(rule, lanes, rows[-1], int(number[0]))
    by_field = ([getattr(row, field.name) for row in rows] for field in fields(Removals))
    stacked: list[Any] = [None if parts[0] is None else np.concatenate(parts) for parts in by_field]
    return Removals(*stacked)


def lanes_after(rule: AnyRule, lanes: Lanes, units: Removals, number: int) -> Lanes:
    """Return the lanes with the ages that are kept after the last of these units, which has this number."""
    age, fitted_at, inputs = units.age_hours[-1], units.age_hours[-1] - units.running_hours[-1], rule.inputs
    if lanes.repaired_age is not None and number == 0:
        fitted_at = lanes.repaired_age
    kept = age_after_repair(inputs.unscheduled, fitted_at, age)
    if inputs.scheduled is not inputs.unscheduled:
        kept = np.where(units.scheduled[-1], age_after_repair(inputs.scheduled, fitted_at, age), kept)
    return replace(
        lanes, starting_age=np.where(units.replaced[-1], 0.0, kept), first_unit=number + 1, repaired_age=None
    )


def _draw_independent_removals(rule: AnyRule, lanes: Lanes, index: Integers) -> Removals:
    lives, fitted_at, inputs = draw_lives(rule, lanes, index), lanes.age_when_fitted(index), rule.inputs
    life, planned_age = lives.own_life_hours, rule.expected_removal_age(lanes, index, lives.by_mode)
    if lives.until_monitor_fails is not None:
        life = np.minimum(life, fitted_at + lives.until_monitor_fails)
    if not is_zero(fitted_at):
        planned_age = np.maximum(planned_age, fitted_at)
    scheduled, age, pulled = planned_age < life, np.minimum(planned_age, life), None
    until_pulled = lives.until_false_removal
    for monitor in (one for one in rule.monitors if np.any(one.removals_per_1000_hours)):
        # A fleet's loop draws these for the asset, so this gives only their pace.
        rate = np.maximum(pick(monitor.removals_per_1000_hours, lanes.history), 1e-100)
        hours = lanes.exponential_hours(1.0, monitor.purpose("no fault found"), index) / rate
        until_pulled = hours if until_pulled is None else np.minimum(until_pulled, hours)
    if until_pulled is not None:
        pulled = fitted_at + until_pulled < age
        scheduled, age = scheduled | pulled, np.minimum(fitted_at + until_pulled, age)
    replaced, work = draw_work(lanes, index, scheduled, inputs.scheduled, inputs.unscheduled)
    if pulled is not None:
        replaced, work = (
            replaced | pulled,
            np.where(pulled, lanes.draw(inputs.scheduled.replace_hours, "work", index), work),
        )
    monitor_failed = None if lives.until_monitor_fails is None else (life < lives.own_life_hours) & ~scheduled
    running = age if is_zero(fitted_at) else age - fitted_at
    return Removals(age, running, scheduled, monitor_failed, pulled, replaced, work)


def draw_false_removal_cost(rule: AnyRule, lanes: Lanes, unit: Integers, no_fault_found: Flags) -> Numbers:
    """Return what each removal with no fault found costs as a false alarm, besides the scheduled work."""
    return np.where(no_fault_found, lanes.draw(rule.false_alarm_cost, "no fault found cost", unit), 0.0)


def draw_check_charges(
    rule: AnyRule, task: TaskInputs | MonitorInputs | None, lanes: Lanes, number: Integers
) -> tuple[Numbers, Numbers]:
    """Return the downtime rate and the own cost of each check for a task or a system or, with none, the policy."""
    rate = lanes.draw(
        rule.inputs.scheduled.downtime_cost_per_hour, task.purpose("rate") if task else CHECK_RATE, number
    )
    if task is None:
        return rate, lanes.draw(rule.false_alarm_cost, CHECK_COST, number)
    return rate, lanes.draw(task.cost, task.purpose("cost"), number)
