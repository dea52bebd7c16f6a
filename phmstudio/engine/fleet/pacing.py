"""This module sets how hard the assets are run: by the year's factor, and to achieve the yearly hours."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR

MOST_SPEED_UP = 5.0
_MEMORY = 0.85  # the weight that each review leaves to those before it


@part
class Pacing:
    """After every `review_hours`, unless that is 0, the pace is set so that the fleet achieves its planned hours.

    As in life, the assets that are up run more to cover for those that are down, and arrears are made up over a year.
    """

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        equipment: Equipment,
        assets: Assets,
        schedule: Schedule,
        review_hours: float,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._equipment = equipment
        self._assets = assets
        self._schedule = schedule
        self._review_hours = review_hours
        self._timer: Timer = timers.issue(Event.PACE, 0)
        self._usage = 1.0
        self._speed_up = 1.0
        self._in_service = 0
        self._since = 0.0
        self._planned = 0.0  # the fleet's operating hours until `_since`, by the plan
        self._operated = 0.0  # and in fact, at the last review
        self._recently_offered = 0.0  # the hours that the pace would have given with no downtime
        self._recently_run = 0.0

    def start(self) -> None:
        self._usage = self._speed_up = 1.0
        self._in_service, self._since = 0, self._clock.now
        self._planned = self._operated = self._recently_offered = self._recently_run = 0.0
        if self._review_hours > 0:
            self._timers.set(self._timer, self._clock.now + self._review_hours)

    def catch_up(self) -> None:
        """Add the hours that were planned and offered until now."""
        hours = self._clock.window_hours_since(self._since) * self._in_service
        planned = hours * self._clock.usual_pace() * self._usage
        self._planned += planned
        self._counters.add(Counter.PLANNED_HOURS, planned)
        self._recently_offered += hours * self._clock.pace
        self._since = self._clock.now

    def change_fleet(self, assets: int) -> None:
        self.catch_up()
        self._in_service += assets

    def set_usage(self, factor: float) -> None:
        """Multiply the planned use by `factor`. Every asset must first be brought up to now."""
        self.catch_up()
        self._usage = factor
        self._set_pace()

    def _set_pace(self) -> None:
        planned_pace = self._clock.usual_pace() * self._usage
        if (
            self._speed_up > 1 and planned_pace * self._speed_up > 1
        ):  # an asset cannot run for more hours than there are
            self._schedule.set_usage(self._usage * max(1 / planned_pace, 1.0))
        else:
            self._schedule.set_usage(self._usage * self._speed_up)

    def _fleet_hours(self) -> float:
        hours = 0.0
        for asset in self._equipment.assets:
            self._assets.touch(asset)
            hours += asset.operated
        return hours

    def forget_arrears(self) -> None:
        self.catch_up()
        self._planned = self._fleet_hours()

    def review(self) -> None:
        self.catch_up()
        operated = self._fleet_hours()
        self._recently_run += operated - self._operated
        self._operated = operated
        horizon = max(min(HOURS_PER_YEAR, self._clock.end_hours - self._clock.now), self._review_hours)
        to_come = (
            horizon
            * self._clock.window_hours
            / HOURS_PER_DAY
            * self._clock.usual_pace()
            * self._usage
            * self._in_service
        )
        if to_come > 0 and self._recently_offered > 0:
            share_up = max(self._recently_run / self._recently_offered, 1 / MOST_SPEED_UP)
            wanted = (1 + (self._planned - operated) / to_come) / share_up
            self._speed_up = min(max(wanted, 1 / MOST_SPEED_UP), MOST_SPEED_UP)
            self._set_pace()
        self._recently_run *= _MEMORY
        self._recently_offered *= _MEMORY
        self._timers.set(self._timer, self._clock.now + self._review_hours)
