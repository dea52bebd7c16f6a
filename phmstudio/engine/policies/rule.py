"""The engine asks these things of every policy."""

import math
from functools import reduce
from typing import Generic, TypeVar

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers, is_zero, pick
from phmstudio.engine.loop.entities import Planning
from phmstudio.engine.policies.monitors import MonitorInputs
from phmstudio.engine.policies.tasks import TaskInputs
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.lives import defect_ages, first_defect_age
from phmstudio.model.inputs.policies import FixedInterval, Monitor, PreventiveCycle, Unscheduled

P = TypeVar("P")
M = TypeVar("M", bound=Monitor)


class PolicyRule(Generic[P]):
    """A rule applies a policy to one component, for a batch of histories. By default, units run to failure."""

    planning = Planning.BY_AGE
    plans_removals = True
    watches_condition = False  # so it can know nothing before a defect shows
    prediction_horizon_hours = math.inf  # how long before a planned removal its date is known
    order_ahead_hours = 0.0
    fix_ahead_hours = 0.0
    false_alarms_per_1000_hours = 0.0  # after which the unit stays in
    false_removals_per_1000_hours = 0.0  # no fault found
    monitor_failures_per_1000_hours = 0.0
    inspection: TaskInputs | None = None  # the policy's own
    loop_columns: tuple[str, ...] = ()  # the further `UnitColumns` that its part in a fleet's loop needs
    checks_per_unit = 0.0  # roughly, how many alarms are looked into besides those that come at random
    false_alarm_hours: Distribution = Fixed(0.0)
    false_alarm_cost: Distribution = Fixed(0.0)

    def __init__(self, policy: P, inputs: Inputs) -> None:
        self.policy, self.inputs = policy, inputs
        self.waits_for_spare: bool = getattr(policy, "wait_for_spare", False)
        self.wait_for_visit_hours: float = getattr(policy, "wait_for_visit_hours", 0.0)
        self.listed_tasks = TaskInputs.listed(inputs) if inputs.plan.tasks else []
        self.monitors = [MonitorInputs(inputs, system) for system in inputs.plan.monitors]
        if isinstance(policy, Unscheduled | FixedInterval | PreventiveCycle | Monitor):
            self.false_alarms_per_1000_hours = policy.false_alarms_per_1000_hours
            self.false_alarm_hours = inputs.distribution(policy, "false_alarm_hours")
            self.false_alarm_cost = inputs.distribution(policy, "false_alarm_cost")

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        """Return the age at which each unit is to be removed, if it lasts that long. It is infinite for never."""
        return np.inf

    @property
    def tasks(self) -> list[TaskInputs]:
        """Return every task but the policy's own removal, in the order in which they are done."""
        return [*self.listed_tasks, self.inspection] if self.inspection else self.listed_tasks

    def expected_removal_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        """Return the age at which the policy, a task or a monitor would remove each unit, if all came on time."""
        age = self.planned_age(lanes, index, mode_lives)
        if self.listed_tasks:
            defect_age = first_defect_age(self.inputs, lanes, index, mode_lives)
            for task in self.listed_tasks:
                age = np.minimum(age, task.expected_removal_age(lanes, index, defect_age))
        for monitor in self.monitors:
            run_on = pick(monitor.system.run_on_hours, lanes.history)
            age = np.minimum(age, self.age_at_warning(monitor, lanes, index, mode_lives) + run_on)
        return age

    def age_at_warning(
        self, monitor: MonitorInputs, lanes: Lanes, index: Integers, mode_lives: list[Numbers]
    ) -> Numbers:
        """Return the age at which a monitoring system warns of each unit. It is infinite for never."""
        if (life := self.monitored_life(mode_lives)) is None:
            return np.inf
        return monitor.warning_age(lanes, index, life, self.earliest_warning_age(lanes, index, mode_lives))

    @property
    def removes_early(self) -> bool:
        """Return whether the policy, a task or a monitor may remove a unit before it fails."""
        return self.plans_removals or bool(self.listed_tasks or self.monitors)

    @property
    def is_limited_by_defects(self) -> bool:
        """Return whether some P-F interval limits how early the policy can know anything."""
        modes = self.inputs.plan.component.failure_modes
        return self.watches_condition and any(mode.monitored and mode.p_f_hours is not None for mode in modes)

    def earliest_warning_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        """Return the age from which the defect that ends each monitored life shows, or −∞ if it has no P-F interval."""
        modes = self.inputs.plan.component.failure_modes
        least = self.monitored_life(mode_lives)
        earliest: Numbers = np.inf
        for mode, life, age in zip(modes, mode_lives, defect_ages(self.inputs, lanes, index, mode_lives), strict=True):
            if mode.monitored:
                earliest = np.where(life == least, np.minimum(earliest, -np.inf if age is None else age), earliest)
        return earliest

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

    watches_condition = True

    def __init__(self, policy: M, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.order_ahead_hours, self.fix_ahead_hours = policy.order_ahead_hours, policy.fix_ahead_hours
        # A share of alarms that come at random is itself a stream of alarms at random.
        rate, pulling = policy.false_alarms_per_1000_hours, policy.false_alarm_removal_fraction
        self.false_alarms_per_1000_hours, self.false_removals_per_1000_hours = rate * (1 - pulling), rate * pulling
        self.monitor_failures_per_1000_hours = policy.monitor_failures_per_1000_hours
        self._detection = inputs.once(policy, "detection_probability")

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        """Return the age at which each unit would be warned of, if it is detected."""
        raise NotImplementedError

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        if (life := self.monitored_life(mode_lives)) is None:
            return np.inf
        age = np.maximum(self.warning_age(lanes, index, life), 0)
        if self.is_limited_by_defects:
            age = np.maximum(age, self.earliest_warning_age(lanes, index, mode_lives))
        return self.if_detected(lanes, index, age)

    def if_detected(self, lanes: Lanes, index: Integers, age: Numbers) -> Numbers:
        """Return these ages, made infinite for the units that the monitor misses."""
        if is_zero(self._detection - 1):
            return age
        chance = uniforms(lanes.keys, "detection", self.draw_indices(lanes, index))
        return np.where(chance < pick(self._detection, lanes.history), age, np.inf)
