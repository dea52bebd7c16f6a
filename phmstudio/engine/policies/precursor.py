"""A fuse, canary or health monitor warns a prognostic distance before this very unit would fail."""

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.policies.rule import MonitorRule
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import Precursor, prediction_horizon_hours


class PrecursorRule(MonitorRule[Precursor]):
    def __init__(self, policy: Precursor, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.prediction_horizon_hours = prediction_horizon_hours(policy)
        self._error_hours = inputs.distribution(policy, "error_hours")

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        error = lanes.draw(self._error_hours, "error", self.draw_indices(lanes, index))
        # Summed first: an error that equals the distance must give exactly the life, which is a failure.
        return monitored_life + (error - self.policy.prognostic_distance_hours)
