"""The policy that tracks remaining useful life (Vandawaker, Jacques and Freels, sections 3.1, 3.2 and 4.2)."""

from math import cos, exp, log, sqrt

from phmstudio.engine.loop.codes import (
    ALARM_LIMIT,
    BY_READINGS,
    FALSE_ALARM,
    FIX_AHEAD,
    GROWTH,
    JOB_HOURS,
    MONITOR_REPAIR_HOURS,
    NEVER,
    ORDER_AHEAD,
    PLANNING,
    SAFETY,
    STREAMS,
    UNCERTAINTY,
    Bits,
    Reals,
    Wholes,
)
from phmstudio.engine.loop.events import Loop

# A normal draw is this far below its mean once in twenty billion.
UNREACHABLE_DEVIATIONS = 6.5


class Readings(Loop):
    """For this policy, `planned_age` is the life that the monitor can see."""

    reading: Reals  # by socket, like the tables below: the last prediction, or 0 if it was too far off to draw
    checks: Wholes
    log_life: Reals
    cleared_at: Reals  # the asset's operating hours when an inspection last found it sound
    monitor_since: Reals
    monitor_alarms: Wholes
    monitor_repairs: Wholes
    reading_purpose: Bits

    def start_tracking(self, socket: int) -> None:
        self.reading[socket] = 0.0
        self.checks[socket] = self.monitor_alarms[socket] = 0
        self.log_life[socket] = log(min(max(self.planned_age[socket], 1.0), NEVER))
        self.cleared_at[socket] = -1.0
        self.monitor_since[socket] = self.installed[socket]
        if self.unit[socket] == 0:
            self.monitor_repairs[socket] = 0

    def hours_to_plan(self, socket: int) -> float:
        if self.setting(socket, PLANNING) == BY_READINGS and self.reading[socket] > 0:
            return self.reading[socket]
        return self.planned_age[socket] - self.age(socket)

    def _predict(self, socket: int, truth: float, horizon: float) -> float:
        """Equations 1, 2, 5 and 6. A prediction that cannot come within the horizon is not drawn."""
        degradation = 0.0
        if self.setting(socket, GROWTH) > 0:
            timer = self.operated[self.asset_of[socket]] - self.monitor_since[socket]
            degradation = 10 + 10 * timer / self.setting(socket, GROWTH)
        previous = self.reading[socket]
        self.reading[socket] = 0.0
        self.checks[socket] += 1
        widest = degradation + self.log_life[socket] * self.setting(socket, UNCERTAINTY)
        # ln(truth ÷ horizon) is at least 2(truth − horizon) ÷ (truth + horizon), which needs no logarithm.
        if truth >= NEVER or 4 * truth * truth * (truth - horizon) > widest * (
            2 * UNREACHABLE_DEVIATIONS * truth + widest
        ) * (truth + horizon):
            return NEVER
        if widest == 0:
            self.reading[socket] = truth
            return truth
        deviation = degradation + log(max(previous if previous > 0 else truth, 1.0)) * self.setting(socket, UNCERTAINTY)
        variance = log(1 + (deviation / truth) * (deviation / truth))
        key: Bits = self.key_of(socket)
        number = (self.unit[socket] << 32) + 2 * self.checks[socket]
        radius = sqrt(-2 * variance * log(self.tape.uniform(key, self.reading_purpose, number)))
        angle = 6.283185307179586 * self.tape.uniform(key, self.reading_purpose, number + 1)
        self.reading[socket] = max(truth * exp(radius * cos(angle) - variance / 2), 1e-9)
        return self.reading[socket]

    def check(self, socket: int, sortie_hours: float, spare_hours: float) -> bool:
        """Takes a reading and acts on it, given the standby time to spare. Returns whether work began."""
        asset = self.asset_of[socket]
        if self.cleared_at[socket] == self.operated[asset]:
            return False
        needed = self.setting(socket, SAFETY) + sortie_hours
        horizon = max(
            needed, self.setting(socket, ORDER_AHEAD), self.setting(socket, FIX_AHEAD), self.opportunity_hours
        )
        truth = max(self.planned_age[socket] - self.age(socket), 1e-9)
        predicted = self._predict(socket, truth, horizon)
        if predicted > horizon:
            return False
        if predicted <= self.setting(socket, ORDER_AHEAD):
            self.claim(socket)
        convenient: bool = predicted <= self.setting(socket, FIX_AHEAD) and spare_hours >= self.setting(
            socket, JOB_HOURS
        )
        if predicted > needed and not (convenient and self.can_start_now(socket)):
            return False
        hours = self.alarm_hours(socket)
        if predicted >= truth - needed:
            self.hold_removal(socket, True, self.age(socket))
            self.job_hours[socket] += hours
            self.release(socket)
            return True
        self.cleared_at[socket] = self.operated[asset]
        self.monitor_alarms[socket] += 1
        if self.monitor_alarms[socket] > self.setting(socket, ALARM_LIMIT):
            hours += self._repair_monitors(socket)
        self.interrupt(socket, FALSE_ALARM, self.age(socket), hours)
        return True

    def _repair_monitors(self, socket: int) -> float:
        """Renews every monitor on the asset, and returns the hours that takes."""
        asset = self.asset_of[socket]
        for other in range(asset * self.per_asset, self.stand_in(asset)):
            self.monitor_since[other] = self.operated[asset]
            self.monitor_alarms[other] = 0
        self.monitor_repairs[socket] += 1
        stream = self.component_of[socket] * STREAMS + MONITOR_REPAIR_HOURS
        return self.tape.draw(stream, self.lane_of[socket], self.monitor_repairs[socket] - 1)
