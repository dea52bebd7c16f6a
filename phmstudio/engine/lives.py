"""Each policy, written once: at what age a unit leaves its socket, why, and what work follows."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from phmstudio.engine.arrays import Flags, Floats, Integers, Numbers, choose, pick, spread
from phmstudio.engine.draws import uniforms
from phmstudio.engine.inputs import Inputs, Lanes
from phmstudio.model.policies import FixedInterval, LifeConsumption, Monitor, Precursor


@dataclass(frozen=True)
class Units:
    """Successive units (rows) in each lane (columns). None of this depends on the date or on the spares."""

    age_hours: Floats  # operating hours at which it leaves
    scheduled: Flags
    monitor_failed: Flags | None
    replaced: Flags  # or else repaired in place
    work_hours: Floats


def mode_lives(inputs: Inputs, lanes: Lanes, index: Integers) -> list[Numbers]:
    return [lanes.draw(law, f"life {position}", index) for position, law in enumerate(inputs.lives)]


def draw_units(inputs: Inputs, lanes: Lanes, index: Integers) -> Units:
    """The units numbered by `index`, a column, in every lane."""
    shape = (len(index), len(lanes))
    policy = inputs.plan.policy
    by_mode = mode_lives(inputs, lanes, index)
    life = spread(reduce(np.minimum, by_mode), shape)
    monitor_failed = None
    if isinstance(policy, Monitor) and policy.monitor_failures_per_1000_hours > 0:
        monitor_life = lanes.exponential_hours(policy.monitor_failures_per_1000_hours, "monitor life", index)
        monitor_failed = monitor_life < life
        life = np.minimum(life, monitor_life)

    removal = _planned_removal_age(inputs, lanes, index, by_mode)
    scheduled = removal < life
    if monitor_failed is not None:
        monitor_failed &= ~scheduled

    planned, unplanned = inputs.scheduled, inputs.unscheduled
    fraction = choose(scheduled, planned.replace_fraction, unplanned.replace_fraction)
    if {planned.replace_fraction, unplanned.replace_fraction} <= {0, 1}:
        replaced = spread(fraction, shape) == 1
    else:
        replaced = uniforms(lanes.keys, "replace", index) < fraction
    work = lanes.draw_either(scheduled, planned.replace_hours, unplanned.replace_hours, "work", index)
    if not replaced.all():
        repair = lanes.draw_either(scheduled, planned.repair_hours, unplanned.repair_hours, "work", index)
        work = choose(replaced, work, repair)
    return Units(np.minimum(removal, life), scheduled, monitor_failed, replaced, spread(work, shape))


def _planned_removal_age(inputs: Inputs, lanes: Lanes, index: Integers, by_mode: list[Numbers]) -> Numbers:
    policy, modes = inputs.plan.policy, inputs.plan.component.failure_modes
    if isinstance(policy, FixedInterval):
        return policy.interval_hours
    monitored = [life for life, mode in zip(by_mode, modes, strict=True) if mode.monitored]
    if not isinstance(policy, Precursor | LifeConsumption) or not monitored:
        return np.inf
    if isinstance(policy, LifeConsumption) and policy.tracks == "population":
        forecast = pick(inputs.mean_monitored_life, lanes.history)
    else:
        forecast = reduce(np.minimum, monitored)
    ahead = policy.prognostic_distance_hours if isinstance(policy, Precursor) else policy.safety_margin_hours
    # The offset is summed first: an error that equals the distance must give exactly the life, which is a failure.
    age: Numbers = np.maximum(forecast + (lanes.draw(inputs.error_hours, "error", index) - ahead), 0)
    if policy.detection_probability < 1:
        age = np.where(uniforms(lanes.keys, "detection", index) < policy.detection_probability, age, np.inf)
    return age
