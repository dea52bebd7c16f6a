"""The clock says which history the loop is in, and what time it is."""

from phmstudio.engine.common.compilable import GivenFloats, part, routine
from phmstudio.model.project import HOURS_PER_DAY

NEVER = 1e300  # finite, so that differences of times stay numbers


@routine
def round_down(number: float) -> float:
    """Return the floor of a number, sooner than the C library does."""
    whole: float = float(int(number))
    return whole - 1 if whole > number else whole


@part
class Clock:
    """Assets run for `window_hours` of each day. `paces` is, by history, the operating hours in each of those hours.

    Day 0 is at time 0. A warm-up starts a whole number of weeks before that, at `start_hours`.
    """

    def __init__(self, start_hours: float, end_hours: float, window_hours: float, paces: GivenFloats) -> None:
        self.start_hours = start_hours
        self.end_hours = end_hours
        self.window_hours = window_hours
        self._windows_per_hour: float = 1 / window_hours
        self._paces = paces
        self.history = 0  # its position in the batch
        self.now = 0.0
        self.pace = 1.0
        self.flying_share = 1.0  # of the time, on average; only sorties make it less than 1
        # The last two answers of `hours_in_window`, which is asked again and again about the ends of one span.
        self._last_time = 0.0
        self._last_hours = 0.0
        self._earlier_time = 0.0
        self._earlier_hours = 0.0

    def start(self, history: int) -> None:
        self.history = history
        self.now = self.start_hours
        self.set_usage(1.0)

    def share_done(self) -> float:
        return (self.now - self.start_hours) / (self.end_hours - self.start_hours)

    def usual_pace(self) -> float:
        return self._paces[self.history]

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
        days = round_down(time * (1 / HOURS_PER_DAY))
        self._earlier_time, self._earlier_hours = self._last_time, self._last_hours
        self._last_time = time
        self._last_hours = days * self.window_hours + min(time - days * HOURS_PER_DAY, self.window_hours)
        return self._last_hours

    def window_hours_since(self, start: float) -> float:
        before = self.hours_in_window(start)
        return self.hours_in_window(self.now) - before

    def operating_hours_until(self, time: float) -> float:
        """Return the hours that an asset is expected to run from now until then, if nothing stops it."""
        return -self.window_hours_since(time) * self.pace * self.flying_share

    def time_after(self, operating_hours: float) -> float:
        """Return the time at which an asset will have run so many more hours, at the present pace.

        With no use at all, it must be asked only about what is already due.
        """
        hours = self.hours_in_window(self.now)
        hours += max(operating_hours, 0.0) / self.pace if self.pace > 0 else 0.0
        if self.window_hours < HOURS_PER_DAY and hours < self.end_hours:
            slots_passed = round_down(hours * self._windows_per_hour - 1e-9)  # the end of a window is before its slot
            hours += slots_passed * (HOURS_PER_DAY - self.window_hours)
        return max(hours, self.now)
