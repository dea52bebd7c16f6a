"""This module works out when the crews are on shift."""

from math import ceil, floor

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.model.project import HOURS_PER_DAY

_HOURS_PER_WEEK = 168.0


@part
class Shifts:
    """Shifts are counted from a week before the start of life, as one of them may run past midnight into it."""

    def __init__(self, start_hour: float, hours: float, days_per_week: int) -> None:
        self._origin: float = start_hour - _HOURS_PER_WEEK
        self._hours = hours
        self._days = days_per_week
        self.never_pause: bool = hours == HOURS_PER_DAY and days_per_week == 7

    def _worked_until(self, time: float) -> float:
        weeks: float = floor((time - self._origin) / _HOURS_PER_WEEK)
        in_week: float = time - self._origin - weeks * _HOURS_PER_WEEK
        days: float = min(floor(in_week / HOURS_PER_DAY), self._days)
        today: float = min(in_week - days * HOURS_PER_DAY, self._hours) if days < self._days else 0.0
        return (weeks * self._days + days) * self._hours + today

    def _start_of(self, shift: float) -> float:
        weeks: float = floor(shift / self._days)
        return self._origin + weeks * _HOURS_PER_WEEK + (shift - weeks * self._days) * HOURS_PER_DAY

    def working_hours(self, start: float, stop: float) -> float:
        """Return the hours on shift between two times."""
        return stop - start if self.never_pause else self._worked_until(stop) - self._worked_until(start)

    def next_working_time(self, time: float) -> float:
        if self.never_pause:
            return time
        return max(time, self._start_of(floor((self._worked_until(time) + INSTANT_HOURS) / self._hours)))

    def end_of_shift(self, time: float) -> float:
        """Return the end of the shift that is being worked at this time."""
        return self._start_of(floor((self._worked_until(time) + INSTANT_HOURS) / self._hours)) + self._hours

    def is_working(self, time: float) -> bool:
        return self.next_working_time(time) <= time + INSTANT_HOURS

    def has_time_for(self, time: float, hours: float) -> bool:
        """Return whether work begun at this time, in a shift, need not pause, or is too long for any shift."""
        return hours > self._hours + INSTANT_HOURS or self.end_of_work(time, hours) <= time + hours + INSTANT_HOURS

    def end_of_work(self, start: float, hours: float) -> float:
        """Return when work ends. Work that just fills a shift ends with it, and even instant work waits for one."""
        if self.never_pause:
            return start + hours
        worked: float = self._worked_until(start) + hours
        shift: float = ceil((worked - INSTANT_HOURS) / self._hours) - 1
        return max(self._start_of(shift) + worked - shift * self._hours, self.next_working_time(start))
