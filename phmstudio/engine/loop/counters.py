"""The loop keeps these totals for each history."""

from enum import IntEnum

from phmstudio.engine.common.compilable import FloatArray, part
from phmstudio.engine.loop.clock import Clock


class Counter(IntEnum):
    OPERATING_HOURS = 0
    CRITICAL_HOURS = 1  # down, within the operating window
    CREW_HOURS = 2
    TIMES_DOWN = 3
    DEMANDS = 4
    LIFE_LOST = 5
    TASKED = 6
    FLOWN = 7
    ABORTED = 8
    LOWEST_AVAILABILITY = 9
    PLANNED_HOURS = 10  # the operating hours that are to be achieved


@part
class Counters:
    """`totals` starts at zero, and has a row of `width` counters for each history."""

    def __init__(self, clock: Clock, totals: FloatArray, width: int) -> None:
        self._clock = clock
        self._totals = totals
        self._width = width

    def clear(self) -> None:
        for counter in range(self._width):
            self._totals[self._clock.history * self._width + counter] = 0.0

    def add(self, counter: Counter, amount: float) -> None:
        self._totals[self._clock.history * self._width + counter] += amount
