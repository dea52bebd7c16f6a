"""A damage model forecasts the life, and the unit is removed a safety margin before that."""

from phmstudio.engine.common.arrays import Integers, Numbers, pick
from phmstudio.engine.policies.rule import MonitorRule
from phmstudio.engine.sampling.distributions import mean_of_least
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import LifeConsumption, prediction_horizon_hours


class LifeConsumptionRule(MonitorRule[LifeConsumption]):
    def __init__(self, policy: LifeConsumption, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.prediction_horizon_hours = prediction_horizon_hours(policy)
        self.watches_condition = policy.tracks == "unit"
        self._error_hours = inputs.distribution(policy, "error_hours")
        modes = inputs.plan.component.failure_modes
        seen = [life for life, mode in zip(inputs.lives, modes, strict=True) if mode.monitored]
        self._mean_life = mean_of_least(seen, inputs.size) if seen and policy.tracks == "population" else None

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        forecast = monitored_life if self._mean_life is None else pick(self._mean_life, lanes.history)
        error = lanes.draw(self._error_hours, "error", self.draw_indices(lanes, index))
        # Summed first: an error that equals the margin must give exactly the life, which is a failure.
        return forecast + (error - self.policy.safety_margin_hours)
