"""Each policy, written once: at what age a unit leaves its socket, why, and what work follows."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, choose, pick, spread
from phmstudio.engine.common.special import ndtri
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Work
from phmstudio.model.policies import (
    FixedInterval,
    LifeConsumption,
    Monitor,
    Precursor,
    Prediction,
    PreventiveCycle,
    RemainingLife,
    Replay,
)


@dataclass(frozen=True)
class Units:
    """Successive units (rows) in each lane (columns). None of this depends on the date or on the spares."""

    age_hours: Floats  # operating hours at which it leaves
    scheduled: Flags
    monitor_failed: Flags | None
    replaced: Flags  # or else repaired in place
    work_hours: Floats


def mode_lives(inputs: Inputs, lanes: Lanes, index: Integers) -> list[Numbers]:
    return [lanes.draw(distribution, f"life {position}", index) for position, distribution in enumerate(inputs.lives)]


class SampledLives(NamedTuple):
    life_hours: Floats  # cut short if the monitor fails first
    planned_age_hours: Numbers
    monitor_fails_first: Flags | None


def draw_lives(inputs: Inputs, lanes: Lanes, index: Integers) -> SampledLives:
    """Of the units numbered by `index`, in every lane. One of the two is a column, and the other a row."""
    policy, by_mode = inputs.plan.policy, mode_lives(inputs, lanes, index)
    life = spread(reduce(np.minimum, by_mode), np.broadcast_shapes(index.shape, lanes.keys.shape))
    monitor_first = None
    if isinstance(policy, Monitor) and policy.monitor_failures_per_1000_hours > 0:
        monitor_life = lanes.exponential_hours(policy.monitor_failures_per_1000_hours, "monitor life", index)
        monitor_first, life = monitor_life < life, np.minimum(life, monitor_life)
    return SampledLives(life, _planned_removal_age(inputs, lanes, index, by_mode), monitor_first)


def draw_work(lanes: Lanes, index: Integers, scheduled: Flags, planned: Work, unplanned: Work) -> tuple[Flags, Floats]:
    """Whether each unit is replaced, and how long the work takes."""
    fraction = choose(scheduled, planned.replace_fraction, unplanned.replace_fraction)
    if {planned.replace_fraction, unplanned.replace_fraction} <= {0, 1}:
        replaced = spread(fraction, scheduled.shape) == 1
    else:
        replaced = uniforms(lanes.keys, "replace", index) < fraction
    work = lanes.draw_either(scheduled, planned.replace_hours, unplanned.replace_hours, "work", index)
    if not replaced.all():
        repair = lanes.draw_either(scheduled, planned.repair_hours, unplanned.repair_hours, "work", index)
        work = choose(replaced, work, repair)
    return replaced, spread(work, scheduled.shape)


def draw_charges(
    inputs: Inputs, lanes: Lanes, unit: Integers, scheduled: Flags, repaired: Flags
) -> tuple[Numbers, Numbers]:
    """The downtime rate and the repair cost of each removal."""
    planned, unplanned = inputs.scheduled, inputs.unscheduled
    rate = lanes.draw_either(scheduled, planned.downtime_cost_per_hour, unplanned.downtime_cost_per_hour, "rate", unit)
    if not repaired.any():
        return rate, 0.0
    return rate, repaired.astype(np.float64) * lanes.draw_either(
        scheduled, planned.repair_cost, unplanned.repair_cost, "repair", unit
    )


def draw_alarm_charges(inputs: Inputs, lanes: Lanes, number: Integers) -> tuple[Numbers, Numbers]:
    """The downtime rate and the own cost of each false alarm."""
    rate = lanes.draw(inputs.scheduled.downtime_cost_per_hour, "false alarm rate", number)
    return rate, lanes.draw(inputs.false_alarm_cost, "false alarm cost", number)


def draw_units(inputs: Inputs, lanes: Lanes, index: Integers) -> Units:
    """Units that leave exactly when their policy plans, as on a socket's own timeline."""
    life, removal, monitor_first = draw_lives(inputs, lanes, index)
    scheduled = removal < life
    replaced, work = draw_work(lanes, index, scheduled, inputs.scheduled, inputs.unscheduled)
    monitor_failed = None if monitor_first is None else monitor_first & ~scheduled
    return Units(np.minimum(removal, life), scheduled, monitor_failed, replaced, work)


def _planned_removal_age(inputs: Inputs, lanes: Lanes, index: Integers, by_mode: list[Numbers]) -> Numbers:
    policy, modes = inputs.plan.policy, inputs.plan.component.failure_modes
    if isinstance(policy, FixedInterval):
        return policy.interval_hours
    if isinstance(policy, PreventiveCycle):
        return policy.rated_life_hours or pick(inputs.mean_life, lanes.history)
    monitored = [life for life, mode in zip(by_mode, modes, strict=True) if mode.monitored]
    if not isinstance(policy, Precursor | LifeConsumption | Prediction | Replay | RemainingLife) or not monitored:
        return np.inf
    if isinstance(policy, LifeConsumption) and policy.tracks == "population":
        forecast = pick(inputs.mean_monitored_life, lanes.history)
    else:
        forecast = reduce(np.minimum, monitored)
    if isinstance(policy, RemainingLife):
        return forecast  # the truth, about which the fleet's loop draws a prediction at each check
    offset: Numbers
    if isinstance(policy, Prediction):
        deviations = ndtri(uniforms(lanes.keys, "error", index)) + ndtri(policy.missed_failure_probability)
        offset = deviations * policy.prediction_sd_hours
    elif isinstance(policy, Replay):
        # A lone monitored mode shares its luck with the run, so a life drawn from the log gets its own run back.
        seen = [position for position, mode in enumerate(modes) if mode.monitored]
        u = uniforms(lanes.keys, f"life {seen[0]}" if len(seen) == 1 else "run", index)
        offset = -inputs.alarms.warning_hours((u * inputs.alarms.runs).astype(np.int64), spread(forecast, u.shape))
    else:
        ahead = policy.prognostic_distance_hours if isinstance(policy, Precursor) else policy.safety_margin_hours
        # Summed first: an error that equals the distance must give exactly the life, which is a failure.
        offset = lanes.draw(inputs.error_hours, "error", index) - ahead
    age: Numbers = np.maximum(forecast + offset, 0)
    if policy.detection_probability < 1:
        age = np.where(uniforms(lanes.keys, "detection", index) < policy.detection_probability, age, np.inf)
    return age
