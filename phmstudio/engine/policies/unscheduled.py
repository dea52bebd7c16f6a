"""Units run to failure. The whole asset, which never fails, may have a routine inspection."""

import math

from phmstudio.engine.policies.rule import InspectionInputs, PolicyRule
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.model.fields import specs
from phmstudio.model.inputs.policies import Unscheduled


class UnscheduledRule(PolicyRule[Unscheduled]):
    plans_removals = False

    def __init__(self, policy: Unscheduled, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        if routine := inputs.plan.routine_inspection:
            # A purpose seeds its draws, so another name for these would change saved projects' results.
            hours, cost = (
                inputs.settled(getattr(routine, name), specs(type(routine))[name], f"false_alarm_{name}")
                for name in ("hours", "cost")
            )
            self.inspection = InspectionInputs(math.inf, 1.0, hours, cost)
