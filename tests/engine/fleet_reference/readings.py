"""This module is the monitor of the remaining useful life policy."""

import math

from tests.engine.fleet_reference.events import INSTANT

_UNREACHABLE_DEVIATIONS = 6.5


class Monitor:
    def __init__(self, unit):
        self.unit, self.asset, self.policy = unit, unit.socket.asset, unit.socket.component.policy
        self.normals = unit.socket.own_draws.normals("reading", unit.socket.units << 32)
        self.prediction = None  # the last one, if it was drawn
        self.cleared_at = None  # the asset's operating hours when an alarm last proved false
        self.renew()

    def renew(self):
        self.renewed_at, self.false_alarms = self.asset.operated, 0

    def truth(self):
        return max(self.unit.monitored_life - self.unit.age, 1e-9)

    def hours_left(self):
        return self.truth() if self.prediction is None else self.prediction

    def deviation(self, previous):
        growth, hours = self.policy.growth_factor_hours, self.asset.operated - self.renewed_at
        degradation = 10 + 10 * hours / growth if growth else 0
        return math.sqrt(self.policy.uncertainty_factor) * math.log(max(previous, 1)) + degradation

    def could_reach(self, horizon):
        """Return whether a reading could be this low. Skipping one renumbers the rest, so the bound is the engine's."""
        truth = self.truth()
        if truth == math.inf:
            return False
        scatter = self.deviation(self.unit.monitored_life) / truth
        return 2 * (truth - horizon) / (truth + horizon) <= _UNREACHABLE_DEVIATIONS * scatter + scatter**2 / 2

    def predict(self, horizon):
        """Return a new reading, or infinity if none is drawn because it could not come within the horizon."""
        if not self.could_reach(horizon + INSTANT):
            self.prediction = None
            return math.inf
        truth, deviation = self.truth(), self.deviation(self.hours_left())
        variance = math.log(1 + (deviation / truth) ** 2)
        normal = next(self.normals) if deviation else 0
        self.prediction = truth * math.exp(math.sqrt(variance) * normal - variance / 2)
        return self.prediction
