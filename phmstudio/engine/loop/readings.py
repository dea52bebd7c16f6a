"""The policy that tracks remaining useful life (Vandawaker, Jacques and Freels, sections 3.1, 3.2 and 4.2)."""

from math import exp, log, sqrt

from phmstudio.engine.loop.codes import (
    ALARM_LIMIT,
    BY_READINGS,
    FALSE_ALARM,
    FIX_AHEAD,
    GROWTH,
    INSTANT,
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
LONGEST_LIFE = 1e30  # its cube must not overflow


class Readings(Loop):
    """For this policy, `planned_age` is the life that the monitor can see."""

    reading: Reals  # by socket, like the tables below: the last prediction; 0 if undrawn, and NEVER if far off
    log_reading: Reals
    draws_used: Wholes
    spare_normal: Reals
    log_life: Reals
    quiet_until: Reals  # the asset's operating hours before which no prediction need be drawn,
    quiet_sortie_hours: Reals  # unless the sortie is longer than this
    cleared_at: Reals  # the asset's operating hours when an inspection last found it sound
    monitor_since: Reals
    monitor_alarms: Wholes
    monitor_repairs: Wholes
    reading_purpose: Bits

    def start_tracking(self, socket: int) -> None:
        self.reading[socket] = self.quiet_until[socket] = 0.0
        self.spare_normal[socket] = NEVER
        self.draws_used[socket] = self.monitor_alarms[socket] = 0
        self.log_life[socket] = log(min(max(self.planned_age[socket], 1.0), NEVER))
        self.cleared_at[socket] = -1.0
        self.monitor_since[socket] = self.installed[socket]
        if self.unit[socket] == 0:
            self.monitor_repairs[socket] = 0

    def hours_to_plan(self, socket: int) -> float:
        if self.setting(socket, PLANNING) == BY_READINGS and self.reading[socket] > 0:
            return self.reading[socket]
        return self.planned_age[socket] - self.age(socket)

    def _degradation(self, socket: int, hours_ahead: float) -> float:
        """Equations 5 and 6."""
        if self.setting(socket, GROWTH) == 0:
            return 0.0
        timer = self.operated[self.asset_of[socket]] + hours_ahead - self.monitor_since[socket]
        return 10 + 10 * timer / self.setting(socket, GROWTH)

    def _out_of_reach(self, socket: int, truth: float, hours_ahead: float, horizon: float) -> bool:
        """Whether a prediction made so much later cannot come within the horizon."""
        widest = self._degradation(socket, hours_ahead) + self.log_life[socket] * self.setting(socket, UNCERTAINTY)
        left = truth - hours_ahead
        # ln(left ÷ horizon) is at least 2(left − horizon) ÷ (left + horizon), which needs no logarithm.
        gap = 4 * left * left * (left - horizon)
        return gap > widest * (2 * UNREACHABLE_DEVIATIONS * left + widest) * (left + horizon)

    def _stay_quiet(self, socket: int, truth: float, horizon: float) -> None:
        hours, step = 0.0, (truth - horizon) / 2
        for _ in range(7):
            if self._out_of_reach(socket, truth, hours + step, horizon):
                hours += step
            step /= 2
        self.reading[socket] = 0.0
        self.quiet_until[socket] = self.operated[self.asset_of[socket]] + hours
        self.quiet_sortie_hours[socket] = horizon - self.setting(socket, SAFETY)

    def _normal(self, socket: int) -> float:
        """Marsaglia's polar method, which makes two at a time."""
        normal = self.spare_normal[socket]
        if normal != NEVER:
            self.spare_normal[socket] = NEVER
            return normal
        key: Bits = self.key_of(socket)
        x, y, square = 0.0, 0.0, 1.0
        while square >= 1:
            number = (self.unit[socket] << 32) + self.draws_used[socket]
            self.draws_used[socket] += 2
            x = 2 * self.tape.uniform(key, self.reading_purpose, number) - 1
            y = 2 * self.tape.uniform(key, self.reading_purpose, number + 1) - 1
            square = x * x + y * y
        factor = sqrt(-2 * log(square) / square)
        self.spare_normal[socket] = y * factor
        return x * factor

    def _predict(self, socket: int, truth: float, horizon: float) -> float:
        """Equations 1 and 2. A prediction beyond the horizon may be given as NEVER."""
        if truth >= NEVER or self._out_of_reach(socket, truth, 0.0, horizon):
            self._stay_quiet(socket, min(truth, LONGEST_LIFE), horizon)
            return NEVER
        log_truth = log(truth)
        log_previous = self.log_reading[socket] if self.reading[socket] > 0 else log_truth
        deviation = self._degradation(socket, 0.0) + max(log_previous, 0.0) * self.setting(socket, UNCERTAINTY)
        log_ratio = 0.0
        if deviation > 0:
            variance = log(1 + (deviation / truth) * (deviation / truth))
            log_ratio = sqrt(variance) * self._normal(socket) - variance / 2
        self.log_reading[socket] = log_truth + log_ratio
        if truth > horizon and log_ratio * (truth + horizon) > 2 * (horizon - truth):
            self.reading[socket] = NEVER
        else:
            self.reading[socket] = max(truth * exp(log_ratio), 1e-9)
        return self.reading[socket]

    def is_quiet(self, socket: int, operated: float, sortie_hours: float) -> bool:
        """Whether `check` would do nothing. This is the cheap test that most units pass on most days."""
        return operated < self.quiet_until[socket] and sortie_hours <= self.quiet_sortie_hours[socket]

    def check(self, socket: int, sortie_hours: float) -> bool:
        """Takes a reading, and does what cannot wait. Returns whether the unit should be inspected if there is time."""
        asset = self.asset_of[socket]
        if self.cleared_at[socket] == self.operated[asset]:
            return False
        needed = self.setting(socket, SAFETY) + sortie_hours
        horizon = max(
            needed, self.setting(socket, ORDER_AHEAD), self.setting(socket, FIX_AHEAD), self.opportunity_hours
        )
        truth = max(self.planned_age[socket] - self.age(socket), 1e-9)
        predicted = self._predict(socket, truth, horizon)
        predicted -= INSTANT  # a perfect reading that is exactly at a limit has reached it
        if predicted > horizon:
            return False
        if predicted <= self.setting(socket, ORDER_AHEAD):
            self.claim(socket)
        if predicted > needed:
            return predicted <= self.setting(socket, FIX_AHEAD)
        self.inspect(socket, sortie_hours)
        return False

    def inspect(self, socket: int, sortie_hours: float) -> None:
        """After a reading that raised an alarm."""
        truth = max(self.planned_age[socket] - self.age(socket), 1e-9)
        hours = self.alarm_hours(socket)
        if self.reading[socket] >= truth - (self.setting(socket, SAFETY) + sortie_hours):
            self.hold_removal(socket, True, self.age(socket))
            self.job_hours[socket] += hours
            self.release(socket)
            return
        self.cleared_at[socket] = self.operated[self.asset_of[socket]]
        self.monitor_alarms[socket] += 1
        if self.monitor_alarms[socket] > self.setting(socket, ALARM_LIMIT):
            hours += self._repair_monitors(socket)
        self.interrupt(socket, FALSE_ALARM, self.age(socket), hours)

    def _repair_monitors(self, socket: int) -> float:
        """Renews every monitor on the asset, and returns the hours that takes."""
        asset = self.asset_of[socket]
        for other in range(asset * self.per_asset, self.stand_in(asset)):
            self.monitor_since[other] = self.operated[asset]
            self.monitor_alarms[other] = 0
        self.monitor_repairs[socket] += 1
        stream = self.component_of[socket] * STREAMS + MONITOR_REPAIR_HOURS
        return self.tape.draw(stream, self.lane_of[socket], self.monitor_repairs[socket] - 1)
