"""This module finds when the crews work, by walking through the days."""

import math
from itertools import count

from tests.engine.fleet_reference.events import DAY, INSTANT


class Shifts:
    def __init__(self, shift):
        self.shift = shift

    def from_time(self, time):
        """Yield the start and the stop of each working spell, from this time on."""
        if self.shift is None:
            yield time, math.inf
        for day in count(math.floor(time / DAY) - 1):
            start = day * DAY + self.shift.start_hour
            if day % 7 < self.shift.days_per_week and start + self.shift.hours > time + INSTANT:
                yield max(start, time), start + self.shift.hours

    def working_hours(self, first, last):
        hours = 0.0
        for start, stop in self.from_time(first):
            hours += max(min(stop, last) - start, 0)
            if stop >= last:
                break
        return hours if last >= first else last - first

    def next_working_time(self, time):
        return next(self.from_time(time))[0]

    def next_start(self, time):
        return next(start for start, _ in self.from_time(time) if start > time + INSTANT)

    def is_working(self, time):
        return self.next_working_time(time) <= time + INSTANT

    def end_of_work(self, time, hours):
        for start, stop in self.from_time(time):
            if hours <= stop - start + INSTANT:
                break
            hours -= stop - start
        return start + hours
