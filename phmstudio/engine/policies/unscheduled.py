"""Units run to failure. The whole asset, which never fails, may have a routine inspection."""

from phmstudio.engine.loop.entities import POLICY_SLOT
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.policies.tasks import TaskInputs
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.model.fields import specs
from phmstudio.model.inputs.policies import Unscheduled
from phmstudio.model.inputs.tasks import Task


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
            task = Task.model_construct(id="", name="Routine inspection", kind="inspect")
            self.inspection = TaskInputs(inputs, task, POLICY_SLOT, hours, cost)
