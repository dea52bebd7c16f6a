"""Where the loop is: which history, and what time."""

from math import floor

from phmstudio.engine.common.compilable import GivenFloats, part
from phmstudio.model.project import HOURS_PER_DAY

NEVER = 1e300  # finite, so that differences of times stay numbers


@part
class Clock:
    """Assets run for `window_hours` of each day. `paces` is, by history, the operating hours in each of those hours."""

    def __init__(self, end_hours: float, window_hours: float, paces: GivenFloats) -> None:
        self.end_hours = end_hours
        self.window_hours = window_hours
        self._paces = paces
        self.history = 0  # its position in the batch
        self.now = 0.0
        self.pace = 1.0

    def start(self, history: int) -> None:
        self.history = history
        self.now = 0.0
        self.pace = self._paces[history]

    def hours_in_window(self, time: float) -> float:
        """From the start of life until then."""
        if self.window_hours == HOURS_PER_DAY:
            return time
        days = floor(time / HOURS_PER_DAY)
        return days * self.window_hours + min(time - days * HOURS_PER_DAY, self.window_hours)

    def window_hours_since(self, start: float) -> float:
        return self.hours_in_window(self.now) - self.hours_in_window(start)
