"""A periodic inspection can find a defect in the P-F interval before the failure that it leads to."""

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.loop.entities import POLICY_SLOT
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.policies.tasks import TaskInputs
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import PeriodicInspection
from phmstudio.model.inputs.tasks import Task


class InspectionRule(PolicyRule[PeriodicInspection]):
    """A unit's planned age is that of the inspection that will find its defect, if all are on time.

    Nobody knows it before then.
    """

    prediction_horizon_hours = 0.0
    loop_columns = ("policy_defect_age",)

    def __init__(self, policy: PeriodicInspection, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        task = Task.model_construct(
            id="",
            name="Inspection",
            kind="inspect",
            interval_hours=policy.interval_hours,
            detection_probability=policy.detection_probability,
            wait_for_spare=policy.wait_for_spare,
        )
        hours, cost = (inputs.distribution(policy, name) for name in ("inspection_hours", "inspection_cost"))
        self.inspection = self._task = TaskInputs(inputs, task, POLICY_SLOT, hours, cost)
        self._p_f_hours = inputs.distribution(policy, "p_f_hours")

    def _defect_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        return monitored_life - lanes.draw(self._p_f_hours, "P-F interval", self.draw_indices(lanes, index))

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        if (life := self.monitored_life(mode_lives)) is None:
            return np.inf
        age = self._task.expected_removal_age(lanes, index, self._defect_age(lanes, index, life))
        return np.where(age < life, age, np.inf)

    def draw_for_loop(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> dict[str, Numbers]:
        """Return each unit's defect age. In a fleet an inspection can be late, so the loop judges each one."""
        life = self.monitored_life(mode_lives)
        return {"policy_defect_age": np.inf if life is None else self._defect_age(lanes, index, life)}
