"""The failure is predicted with a normal error, set early enough that only a chosen share come too late."""

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.common.special import normal_quantile
from phmstudio.engine.policies.rule import MonitorRule
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import Prediction, prediction_horizon_hours


class PredictionRule(MonitorRule[Prediction]):
    def __init__(self, policy: Prediction, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.prediction_horizon_hours = prediction_horizon_hours(policy)

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        chance = uniforms(lanes.keys, "error", self.draw_indices(lanes, index))
        deviations = normal_quantile(chance) + normal_quantile(self.policy.missed_failure_probability)
        age: Numbers = monitored_life + deviations * self.policy.prediction_sd_hours
        return age
