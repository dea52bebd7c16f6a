"""A fixed interval removes each unit at a set age."""

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import FixedInterval


class FixedIntervalRule(PolicyRule[FixedInterval]):
    def __init__(self, policy: FixedInterval, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.order_ahead_hours, self.fix_ahead_hours = policy.order_ahead_hours, policy.fix_ahead_hours

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        return self.policy.interval_hours
