"""This module draws each unit's lives, and the work and the charges of its removal."""

from functools import reduce

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, broadcast, choose
from phmstudio.engine.sampling.distributions import quantile_beyond
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Work


def mode_lives(inputs: Inputs, lanes: Lanes, index: Integers) -> list[Numbers]:
    """Return the age at which each failure mode would end each unit."""
    age = lanes.age_when_fitted(index)
    if not isinstance(age, np.ndarray):
        return [lanes.draw(life, f"life {position}", index) for position, life in enumerate(inputs.lives)]
    if index.ndim == 1 and len(index) > 1 and lanes.keys.ndim == 2:
        # This is a fleet's row of successive units, of which only the first has an age. The rest are quicker apart.
        parts = zip(mode_lives(inputs, lanes, index[:1]), mode_lives(inputs, lanes, index[1:]), strict=True)
        return [np.hstack([first, broadcast(rest, (len(lanes), len(index) - 1))]) for first, rest in parts]
    return lives_given_survival(inputs, lanes, lanes.drawn_as(index), age)


def lives_given_survival(inputs: Inputs, lanes: Lanes, index: Integers, age: Floats) -> list[Numbers]:
    """Return each mode's life, given survival to this age. A unit of age 0 has the life it would have had anyway."""
    return [
        quantile_beyond(life.at(lanes.history), age, uniforms(lanes.keys, f"life {position}", index))
        for position, life in enumerate(inputs.lives)
    ]


def defect_ages(inputs: Inputs, lanes: Lanes, index: Integers, lives: list[Numbers]) -> list[Numbers | None]:
    """Return the age from which each mode's defect shows, or None for a mode with no P-F interval."""
    return [
        None if hours is None else life - lanes.draw(hours, f"P-F interval {position}", lanes.drawn_as(index))
        for position, (life, hours) in enumerate(zip(lives, inputs.p_f_hours, strict=True))
    ]


def first_defect_age(inputs: Inputs, lanes: Lanes, index: Integers, lives: list[Numbers]) -> Numbers:
    """Return the age from which an inspection task can find some defect in each unit. It is infinite for never."""
    ages = [age for age in defect_ages(inputs, lanes, index, lives) if age is not None]
    first: Numbers = reduce(np.minimum, ages) if ages else np.inf
    return first


def draw_consequences(inputs: Inputs, lanes: Lanes, index: Integers, lives: list[Numbers]) -> Numbers:
    """Return for each unit the position, from 1, of the mode that would end it with its consequence, or else 0."""
    chance, least = uniforms(lanes.keys, "consequence", index), reduce(np.minimum, lives)
    found: Numbers = 0.0
    # Of modes that end together, the first listed is the cause.
    for position, mode in reversed(list(enumerate(inputs.plan.component.failure_modes))):
        occurs = chance < (mode.consequence.probability if mode.consequence else 0)
        found = np.where(lives[position] == least, np.where(occurs, position + 1.0, 0.0), found)
    return found


def age_after_repair(work: Work, fitted_at: Numbers, age: Floats) -> Floats:
    """Return Kijima's virtual age: model I if only the last run's wear is restored, and otherwise model II."""
    return fitted_at + work.age_kept * (age - fitted_at) if work.keeps_earlier_age else work.age_kept * age


def draw_work(lanes: Lanes, index: Integers, scheduled: Flags, planned: Work, unplanned: Work) -> tuple[Flags, Floats]:
    """Return whether each unit is replaced, and how long the work takes."""
    if planned.replace_fraction == unplanned.replace_fraction == 1:
        work = lanes.draw_either(scheduled, planned.replace_hours, unplanned.replace_hours, "work", index)
        return np.ones(scheduled.shape, np.bool_), broadcast(work, scheduled.shape)
    fraction = choose(scheduled, planned.replace_fraction, unplanned.replace_fraction)
    if {planned.replace_fraction, unplanned.replace_fraction} <= {0, 1}:
        replaced = broadcast(fraction, scheduled.shape) == 1
    else:
        replaced = uniforms(lanes.keys, "replace", index) < fraction
    work = lanes.draw_either(scheduled, planned.replace_hours, unplanned.replace_hours, "work", index)
    if not replaced.all():
        repair = lanes.draw_either(scheduled, planned.repair_hours, unplanned.repair_hours, "work", index)
        work = choose(replaced, work, repair)
    return replaced, broadcast(work, scheduled.shape)


def draw_charges(
    inputs: Inputs, lanes: Lanes, unit: Integers, scheduled: Flags, repaired: Flags
) -> tuple[Numbers, Numbers, Numbers]:
    """Return the downtime rate, the repair cost and the event cost of each removal."""
    planned, unplanned = inputs.scheduled, inputs.unscheduled
    rate = lanes.draw_either(scheduled, planned.downtime_cost_per_hour, unplanned.downtime_cost_per_hour, "rate", unit)
    event_cost = lanes.draw_either(scheduled, planned.event_cost, unplanned.event_cost, "event", unit)
    if not repaired.any():
        return rate, 0.0, event_cost
    repair_cost = lanes.draw_either(scheduled, planned.repair_cost, unplanned.repair_cost, "repair", unit)
    return rate, repaired.astype(np.float64) * repair_cost, event_cost
