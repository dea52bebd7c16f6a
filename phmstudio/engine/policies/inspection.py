"""Periodic inspection: a defect can be found in the P-F interval before the failure that it leads to."""

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.loop.entities import Planning
from phmstudio.engine.policies.rule import Rule
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.policies import PeriodicInspection


class InspectionRule(Rule[PeriodicInspection]):
    """A unit's planned age is that of the inspection that will find its defect. Nobody knows it before then."""

    planning = Planning.BY_INSPECTION
    sight_hours = 0.0

    def __init__(self, policy: PeriodicInspection, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.inspection_interval_hours = policy.interval_hours
        self.finding_probability = policy.detection_probability
        self.false_alarm_hours = inputs.distribution(policy, "inspection_hours")
        self.false_alarm_cost = inputs.distribution(policy, "inspection_cost")
        self._p_f_hours = inputs.distribution(policy, "p_f_hours")

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        life, interval, chance = self.monitored_life(mode_lives), self.policy.interval_hours, self.finding_probability
        if life is None or chance == 0:
            return np.inf
        shows_from = life - lanes.draw(self._p_f_hours, "P-F interval", index)
        already_past = np.floor((lanes.age_when_fitted(index) + INSTANT_HOURS) / interval)
        finding = np.maximum(np.ceil((shows_from - INSTANT_HOURS) / interval), already_past + 1)
        if chance < 1:  # the number of misses before a finding is geometric
            finding = finding + np.floor(np.log(uniforms(lanes.keys, "detection", index)) / np.log1p(-chance))
        return np.where(finding * interval < life, finding * interval, np.inf)
