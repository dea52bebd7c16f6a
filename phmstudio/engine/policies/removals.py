"""Puts a policy and a unit's lives together: at what age the unit leaves its socket, why, and what work follows."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, spread
from phmstudio.engine.policies.fixed_interval import FixedIntervalRule
from phmstudio.engine.policies.life_consumption import LifeConsumptionRule
from phmstudio.engine.policies.precursor import PrecursorRule
from phmstudio.engine.policies.prediction import PredictionRule
from phmstudio.engine.policies.preventive_cycle import PreventiveCycleRule
from phmstudio.engine.policies.remaining_life import RemainingLifeRule
from phmstudio.engine.policies.replay import ReplayRule
from phmstudio.engine.policies.rule import Rule
from phmstudio.engine.policies.unscheduled import UnscheduledRule
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.lives import draw_work, mode_lives

AnyRule: TypeAlias = Rule[Any]
_RULES: dict[str, type[AnyRule]] = {
    "unscheduled": UnscheduledRule,
    "fixed_interval": FixedIntervalRule,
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
    life_hours: Floats  # cut short if the monitor fails first
    own_life_hours: Floats
    planned_age_hours: Numbers
    by_mode: list[Numbers]


def draw_lives(rule: AnyRule, lanes: Lanes, index: Integers) -> SampledLives:
    """Of the units numbered by `index`, in every lane. One of the two is a column, and the other a row."""
    by_mode = mode_lives(rule.inputs, lanes, index)
    life = own_life = spread(reduce(np.minimum, by_mode), np.broadcast_shapes(index.shape, lanes.keys.shape))
    if rule.monitor_failures_per_1000_hours:
        life = np.minimum(life, lanes.exponential_hours(rule.monitor_failures_per_1000_hours, "monitor life", index))
    return SampledLives(life, own_life, rule.planned_age(lanes, index, by_mode), by_mode)


@dataclass(frozen=True)
class Removals:
    """Successive units (rows) in each lane (columns). None of this depends on the date or on the spares."""

    age_hours: Floats  # operating hours at which it leaves
    scheduled: Flags
    monitor_failed: Flags | None
    replaced: Flags  # or else repaired in place
    work_hours: Floats


def draw_removals(rule: AnyRule, lanes: Lanes, index: Integers) -> Removals:
    """Of units that leave exactly when their policy plans, as on a socket's own timeline."""
    life, own_life, planned_age, _ = draw_lives(rule, lanes, index)
    scheduled = planned_age < life
    replaced, work = draw_work(lanes, index, scheduled, rule.inputs.scheduled, rule.inputs.unscheduled)
    monitor_failed = (life < own_life) & ~scheduled if rule.monitor_failures_per_1000_hours else None
    return Removals(np.minimum(planned_age, life), scheduled, monitor_failed, replaced, work)


def draw_alarm_charges(rule: AnyRule, lanes: Lanes, number: Integers) -> tuple[Numbers, Numbers]:
    """The downtime rate and the own cost of each false alarm."""
    rate = lanes.draw(rule.inputs.scheduled.downtime_cost_per_hour, "false alarm rate", number)
    return rate, lanes.draw(rule.false_alarm_cost, "false alarm cost", number)
