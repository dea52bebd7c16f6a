"""This module totals the fleet's downtime by period, and finds the lowest availability that a contract would see."""

from phmstudio.engine.common.compilable import FloatArray, part
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters


@part
class Downtime:
    """`by_period` starts at zero, and has a row for each history.

    Availability is counted from the start of life or, with `judges_each_period`, from the judgement before.
    """

    def __init__(
        self,
        clock: Clock,
        counters: Counters,
        period_hours: float,
        periods: int,
        by_period: FloatArray,
        judges_at_all_times: bool,
        judges_each_period: bool,
    ) -> None:
        self._clock = clock
        self._counters = counters
        self._assets = 0  # in service
        self._service_hours = 0.0  # of the whole fleet, until `_assets_since`
        self._assets_since = 0.0
        self._period_hours = period_hours
        self._periods = periods
        self._by_period = by_period
        self._judges_at_all_times = judges_at_all_times
        self._judges_each_period = judges_each_period
        self._period = 0  # that of the last outage, which the next is likely to share
        self._assets_down = 0
        self._hours = 0.0  # of the whole fleet, until `_since`
        self._since = 0.0
        self._lowest = 1.0

    def start(self) -> None:
        self._assets = self._assets_down = 0
        self.start_counting()

    def start_counting(self) -> None:
        """Forget whatever came before day 0."""
        self._period = 0
        self._service_hours = self._assets_since = 0.0
        self._hours = self._since = 0.0
        self._lowest = 1.0

    def finish(self) -> None:
        self.judge_availability()
        self._counters.add(Counter.LOWEST_AVAILABILITY, self._lowest)

    def add_outage(self, start: float) -> None:
        """Add one asset's downtime from `start` until now."""
        now, row = self._clock.now, self._clock.history * self._periods
        if start < 0:
            return
        self._counters.add(Counter.CRITICAL_HOURS, self._clock.window_hours_since(start))
        if start > self._period * self._period_hours and now <= (self._period + 1) * self._period_hours:
            self._by_period[row + self._period] += now - start
            return
        period = int(start / self._period_hours)
        self._period = min(period, self._periods - 1)
        while period < self._periods and start < now:
            until = min((period + 1) * self._period_hours, now)
            self._by_period[row + period] += until - start
            start = until
            period += 1

    def _catch_up(self) -> None:
        self._hours += self._assets_down * (self._clock.now - self._since)
        self._since = self._clock.now

    def judge_availability(self) -> None:
        """Measure the fleet's availability now, and keep it if it is the lowest so far."""
        self._catch_up()
        span = self._service_hours + (self._clock.now - self._assets_since) * self._assets
        # The product nearly always shows that this is no new low, which spares a division.
        if span > 0 and self._hours * 1.000001 > (1 - self._lowest) * span:
            self._lowest = min(self._lowest, max(1 - self._hours / span, 0.0))
        if self._judges_each_period:
            self._hours = self._service_hours = 0.0
            self._assets_since = self._clock.now

    def change_fleet(self, assets: int) -> None:
        """Add so many assets to those in service. A number below zero retires them."""
        self._service_hours += (self._clock.now - self._assets_since) * self._assets
        self._assets_since = self._clock.now
        self._assets += assets

    def asset_goes_down(self) -> None:
        self._catch_up()
        self._assets_down += 1

    def asset_comes_up(self) -> None:
        if self._judges_at_all_times:
            self.judge_availability()
        self._catch_up()
        self._assets_down -= 1
