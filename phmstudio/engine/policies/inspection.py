"""A periodic inspection can find a defect in the P-F interval before the failure that it leads to."""

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.policies.rule import InspectionInputs, PolicyRule
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import PeriodicInspection


class InspectionRule(PolicyRule[PeriodicInspection]):
    """A unit's planned age is that of the inspection that will find its defect, if all are on time.

    Nobody knows it before then.
    """

    prediction_horizon_hours = 0.0
    loop_columns = ("defect_age", "misses")

    def __init__(self, policy: PeriodicInspection, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        hours, cost = (inputs.distribution(policy, name) for name in ("inspection_hours", "inspection_cost"))
        self.inspection = InspectionInputs(policy.interval_hours, policy.detection_probability, hours, cost)
        self._p_f_hours = inputs.distribution(policy, "p_f_hours")

    def _defect_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        return monitored_life - lanes.draw(self._p_f_hours, "P-F interval", self.draw_indices(lanes, index))

    def _misses(self, lanes: Lanes, index: Integers) -> Numbers:
        """Return how many inspections would overlook each defect before one finds it, which is geometric."""
        if self.policy.detection_probability == 1:
            return 0.0
        misses: Numbers = np.log(uniforms(lanes.keys, "detection", index)) / np.log1p(
            -self.policy.detection_probability
        )
        return np.floor(misses)

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        life, interval = self.monitored_life(mode_lives), self.policy.interval_hours
        if life is None or self.policy.detection_probability == 0:
            return np.inf
        already_past = np.floor((lanes.age_when_fitted(index) + INSTANT_HOURS) / interval)
        first_chance = np.ceil((self._defect_age(lanes, index, life) - INSTANT_HOURS) / interval)
        finding = np.maximum(first_chance, already_past + 1) + self._misses(lanes, index)
        return np.where(finding * interval < life, finding * interval, np.inf)

    def draw_for_loop(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> dict[str, Numbers]:
        """Return each unit's defect age and misses. In a fleet an inspection can be late, so the loop judges each."""
        life = self.monitored_life(mode_lives)
        if life is None or self.policy.detection_probability == 0:
            return {"defect_age": np.inf, "misses": 0.0}
        return {"defect_age": self._defect_age(lanes, index, life), "misses": self._misses(lanes, index)}
