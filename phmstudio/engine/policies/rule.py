"""The engine asks these things of every policy."""

import math
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.loop.entities import Planning
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import FixedInterval, Monitor, PreventiveCycle, Unscheduled

P = TypeVar("P")
M = TypeVar("M", bound=Monitor)


class InspectionInputs(NamedTuple):
    """An inspection has these inputs in a batch of histories."""

    interval_hours: float  # of the unit's age; infinite for the whole asset's, which follows each flight
    detection_probability: float
    hours: Distribution
    cost: Distribution


class PolicyRule(Generic[P]):
    """A rule applies a policy to one component, for a batch of histories. By default, units run to failure."""

    planning = Planning.BY_AGE
    plans_removals = True
    prediction_horizon_hours = math.inf  # how long before a planned removal its date is known
    order_ahead_hours = 0.0
    fix_ahead_hours = 0.0
    false_alarms_per_1000_hours = 0.0  # after which the unit stays in
    false_removals_per_1000_hours = 0.0  # no fault found
    monitor_failures_per_1000_hours = 0.0
    inspection: InspectionInputs | None = None
    loop_columns: tuple[str, ...] = ()  # the further `UnitColumns` that its part in a fleet's loop needs
    checks_per_unit = 0.0  # roughly, how many alarms are looked into besides those that come at random
    false_alarm_hours: Distribution = Fixed(0.0)
    false_alarm_cost: Distribution = Fixed(0.0)

    def __init__(self, policy: P, inputs: Inputs) -> None:
        self.policy, self.inputs = policy, inputs
        self.waits_for_spare: bool = getattr(policy, "wait_for_spare", False)
        if isinstance(policy, Unscheduled | FixedInterval | PreventiveCycle | Monitor):
            self.false_alarms_per_1000_hours = policy.false_alarms_per_1000_hours
            self.false_alarm_hours = inputs.distribution(policy, "false_alarm_hours")
            self.false_alarm_cost = inputs.distribution(policy, "false_alarm_cost")

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        """Return the age at which each unit is to be removed, if it lasts that long. It is infinite for never."""
        return np.inf

    def draw_for_loop(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> dict[str, Numbers]:
        """Return the numbers named in `loop_columns`, for each unit."""
        return {}

    def draw_indices(self, lanes: Lanes, index: Integers) -> Integers:
        """Return the numbers by which units draw how early their defects show, and whether a monitor misses them.

        A unit in service shows the same to the baseline's kind of policy as it has so far. To others it is untried.
        """
        if lanes.starting_draw is None:
            return index
        so_far = self.inputs.project.incumbent.policy_for(self.inputs.plan.component)
        return lanes.drawn_as(index) if so_far.kind == self.inputs.plan.policy.kind else index

    def monitored_life(self, mode_lives: list[Numbers]) -> Numbers | None:
        """Return the least life of the monitored modes, or None if there are none."""
        modes = self.inputs.plan.component.failure_modes
        seen = [life for life, mode in zip(mode_lives, modes, strict=True) if mode.monitored]
        return reduce(np.minimum, seen) if seen else None


class MonitorRule(PolicyRule[M]):
    """A monitor warns once for each unit, or misses it."""

    def __init__(self, policy: M, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.order_ahead_hours, self.fix_ahead_hours = policy.order_ahead_hours, policy.fix_ahead_hours
        # A share of alarms that come at random is itself a stream of alarms at random.
        rate, pulling = policy.false_alarms_per_1000_hours, policy.false_alarm_removal_fraction
        self.false_alarms_per_1000_hours, self.false_removals_per_1000_hours = rate * (1 - pulling), rate * pulling
        self.monitor_failures_per_1000_hours = policy.monitor_failures_per_1000_hours

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        """Return the age at which each unit would be warned of, if it is detected."""
        raise NotImplementedError

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        if (life := self.monitored_life(mode_lives)) is None:
            return np.inf
        return self.if_detected(lanes, index, np.maximum(self.warning_age(lanes, index, life), 0))

    def if_detected(self, lanes: Lanes, index: Integers, age: Numbers) -> Numbers:
        """Return these ages, made infinite for the units that the monitor misses."""
        if self.policy.detection_probability == 1:
            return age
        chance = uniforms(lanes.keys, "detection", self.draw_indices(lanes, index))
        return np.where(chance < self.policy.detection_probability, age, np.inf)
