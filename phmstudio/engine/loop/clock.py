"""The clock says which history the loop is in, and what time it is."""

from phmstudio.engine.common.compilable import GivenFloats, part
from phmstudio.model.project import HOURS_PER_DAY

NEVER = 1e300  # finite, so that differences of times stay numbers


@part
class Clock:
    """Assets run for `window_hours` of each day. `paces` is, by history, the operating hours in each of those hours."""

    def __init__(self, end_hours: float, window_hours: float, paces: GivenFloats) -> None:
        self.end_hours = end_hours
        self.window_hours = window_hours
        self._windows_per_hour: float = 1 / window_hours
        self._paces = paces
        self.history = 0  # its position in the batch
        self.now = 0.0
        self.pace = 1.0
        # The last two answers of `hours_in_window`, which is asked again and again about the ends of one span.
        self._last_time = 0.0
        self._last_hours = 0.0
        self._earlier_time = 0.0
        self._earlier_hours = 0.0

    def start(self, history: int) -> None:
        self.history = history
        self.now = 0.0
        self.set_usage(1.0)

    def set_usage(self, factor: float) -> None:
        """Multiply the usual pace by `factor`. Every asset must first be brought up to now."""
        self.pace = self._paces[self.history] * factor

    def hours_in_window(self, time: float) -> float:
        """Return the hours of operating window from the start of life until this time."""
        if self.window_hours == HOURS_PER_DAY:
            return time
        if time == self._last_time:
            return self._last_hours
        if time == self._earlier_time:
            return self._earlier_hours
        days = float(int(time * (1 / HOURS_PER_DAY)))  # quicker than floor, and no time is below zero
        self._earlier_time, self._earlier_hours = self._last_time, self._last_hours
        self._last_time = time
        self._last_hours = days * self.window_hours + min(time - days * HOURS_PER_DAY, self.window_hours)
        return self._last_hours

    def window_hours_since(self, start: float) -> float:
        before = self.hours_in_window(start)
        return self.hours_in_window(self.now) - before

    def time_after(self, operating_hours: float) -> float:
        """Return the time at which an asset will have run so many more hours, at the present pace.

        With no use at all, it must be asked only about what is already due.
        """
        hours = self.hours_in_window(self.now)
        hours += max(operating_hours, 0.0) / self.pace if self.pace > 0 else 0.0
        if self.window_hours < HOURS_PER_DAY and hours < self.end_hours:
            slots_passed = float(int(hours * self._windows_per_hour - 1e-9))  # the end of a window is before its slot
            hours += slots_passed * (HOURS_PER_DAY - self.window_hours)
        return max(hours, self.now)
