"""This module gives one history's random numbers, which are all that the reference shares with the engine."""

import math
from copy import copy
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.fleet import warm_up_length
from phmstudio.engine.fleet.component_batch import starting_state
from phmstudio.engine.policies.starting_ages import has_long_run, rule_so_far
from phmstudio.engine.sampling.distributions import distribution_of, mean_of_least, quantile_beyond
from phmstudio.engine.sampling.draws import history_keys, purpose_key, socket_keys, uniforms
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.fields import specs
from phmstudio.model.project import Simulation

warm_up_hours, running_share = warm_up_length.warm_up_hours, warm_up_length.running_share


def scalar(numbers):
    return float(np.ravel(numbers)[0])


def mean_of_least_life(distributions):
    return scalar(mean_of_least(distributions)) if distributions else math.inf


class Draws:
    """These are the draws of one socket, or of one asset. A draw is named by its purpose and its number."""

    def __init__(self, history_key, asset, socket):
        self.key = socket_keys(history_key, np.array([socket]), asset)

    def for_warm_up(self):
        """Return other draws, for units that give way on day 0."""
        other = copy(self)
        other.key = self.key ^ np.uint64(purpose_key("warm-up"))
        return other

    def uniform(self, purpose, number):
        return scalar(uniforms(self.key, purpose, number))

    def draw(self, distribution, purpose, number):
        return scalar(distribution.quantile(uniforms(self.key, purpose, number)))

    def life_beyond(self, age, distribution, purpose, number):
        return scalar(quantile_beyond(distribution, np.array([age]), uniforms(self.key, purpose, number)))

    def exponential_hours(self, per_1000_hours, purpose, number):
        return -math.log(self.uniform(purpose, number)) * 1000 / per_1000_hours if per_1000_hours else math.inf

    def normals(self, purpose, number):
        """Yield standard normals by Marsaglia's polar method, from the uniforms that start at this number."""
        while True:
            x, y = (2 * self.uniform(purpose, number + step) - 1 for step in (0, 1))
            number += 2
            if (square := x * x + y * y) < 1:
                factor = math.sqrt(-2 * math.log(square) / square)
                yield x * factor
                yield y * factor


class DrawOwner:
    """Draws belong to an owner, which is a component or the whole asset."""

    def __init__(self, project, owner_id, history):
        self.key = history_keys(project.simulation.seed, owner_id, np.array([history]))

    def distribution(self, group, field, name=None):
        """Return a field's distribution in this history. Its uncertain parameters are drawn under `name`."""
        return distribution_of(getattr(group, field), specs(type(group))[field], self.key, name or field)

    def value(self, value, spec, name):
        return distribution_of(value, spec, self.key, name)

    def once(self, group, field):
        """Return a value, or the sum of its line items, that is drawn once for the history."""
        value, spec = getattr(group, field), specs(type(group))[field]
        items = {f"{field}/{name}": item for name, item in value.items()} if isinstance(value, dict) else {field: value}
        return sum(
            scalar(self.value(item, spec, name).quantile(uniforms(self.key, name))) for name, item in items.items()
        )

    def draws(self, asset, socket=0):
        return Draws(self.key, asset, socket)


class Past(NamedTuple):
    """This is what a socket's first unit has been through."""

    age: float = 0.0
    life_draw: int = 0  # the number by which it draws its lives
    repaired_age: float = 0.0
    hours_since_fitted: float = 0.0  # on the calendar


def pasts_of(inputs, stand_in_assets=()):
    """Return the past of each socket's first unit, asset by asset, from the engine. Closed forms check them."""
    lanes, hours = starting_state(inputs, stand_in_assets)
    none = np.zeros(len(lanes))
    ages = none if lanes.starting_age is None else lanes.starting_age
    draws = none if lanes.starting_draw is None else lanes.starting_draw
    repaired = ages if lanes.repaired_age is None else lanes.repaired_age
    since = hours * scalar(inputs.calendar_hours_per_hour_run) if len(hours) else none
    return [Past(float(a), int(b), float(c), float(d)) for a, b, c, d in zip(ages, draws, repaired, since, strict=True)]


def settles_down(inputs):
    """Return whether a component has a long run under the baseline."""
    return has_long_run(rule_so_far(inputs))


def component_inputs(project, strategy, component, history):
    """Return the values that are drawn once for a history, such as prices, and the distributions of the rest."""
    return Inputs(project, Plan.of(component, strategy), np.array([history]), Calendar(project.operations.life_years))


def _fixed_sample(project, strategy, component):
    """Return the inputs, lanes and unit numbers of 32 units in each of 32 histories, whatever the project's seed."""
    unseeded = project.model_copy(update={"simulation": Simulation()})
    inputs = Inputs(unseeded, Plan.of(component, strategy), np.arange(32), Calendar(project.operations.life_years))
    return inputs, inputs.lanes(range(1)), np.arange(32)[:, None]


def mean_inspection_hours(project, strategy, component):
    if strategy.policy_for(component).kind not in ("inspection", "remaining_life"):
        return 0.0
    inputs, lanes, units = _fixed_sample(project, strategy, component)
    return float(np.mean(lanes.draw(inputs.distribution(inputs.plan.policy, "inspection_hours"), "pilot", units)))


def mean_task_hours(project, strategy, component, task):
    inputs, lanes, units = _fixed_sample(project, strategy, component)
    return float(np.mean(lanes.draw(inputs.distribution(task, "hours", f"task {task.id} "), "pilot", units)))


def mean_planned_work_hours(project, strategy, component):
    inputs, lanes, units = _fixed_sample(project, strategy, component)
    work = inputs.scheduled
    replaced = uniforms(lanes.keys, "replace", units) < work.replace_fraction
    hours = np.where(
        replaced, *(lanes.draw(distribution, "work", units) for distribution in (work.replace_hours, work.repair_hours))
    )
    if strategy.policy_for(component).kind == "remaining_life":
        hours = hours + mean_inspection_hours(project, strategy, component)
    return float(np.mean(hours))
