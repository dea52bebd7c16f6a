"""This module divides the support life into the periods in which results over time are counted."""

import math

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.model.project import HOURS_PER_YEAR

# Times this close are the same instant (3.6 ms). Without it, rounding would decide whether an event that is due
# exactly at a year's end, or at the end of life, falls before or after it.
INSTANT_HOURS = 1e-6
LONGEST_MONTHLY_LIFE_YEARS = 3


class Calendar:
    """A calendar has yearly periods, or monthly ones in a short life. Point 0 is the start; point p ends period p."""

    def __init__(self, life_years: float) -> None:
        self.end_hours = life_years * HOURS_PER_YEAR
        self.last_start_hours = self.end_hours - INSTANT_HOURS  # an event must start before this
        self.periods_per_year = 12 if life_years <= LONGEST_MONTHLY_LIFE_YEARS else 1
        self.period_hours = HOURS_PER_YEAR / self.periods_per_year
        self.periods = math.ceil(self.last_start_hours / self.period_hours)
        self.point_hours: Floats = np.minimum(np.arange(self.periods + 1) * self.period_hours, self.end_hours)
        self.point_years: Floats = self.point_hours / HOURS_PER_YEAR
        self.year_starts: Integers = np.arange(0, self.periods, self.periods_per_year)
        self.year_ends: Integers = np.minimum(self.year_starts + self.periods_per_year, self.periods)
        self.year_shares: Floats = np.ones(len(self.year_starts))  # of a whole year; only the last can be less
        if (last_hours := self.end_hours - self.point_hours[self.year_starts[-1]]) < HOURS_PER_YEAR - INSTANT_HOURS:
            self.year_shares[-1] = last_hours / HOURS_PER_YEAR

    @property
    def period_name(self) -> str:
        return "year" if self.periods_per_year == 1 else "month"

    def period_of(self, hours: Floats) -> Integers:
        """Return the period, counted from 1, in which each time lies. Times past the end of life go to the last."""
        periods = hours + INSTANT_HOURS
        periods *= 1 / self.period_hours
        periods += 1
        return np.minimum(periods, self.periods, out=periods).astype(np.int64)

    def first_point_from(self, hours: Floats) -> Integers:
        """Return the first point at or after each time, or one past the last point after the end of life."""
        points = np.ceil((hours - INSTANT_HOURS) * (1 / self.period_hours))
        return np.where(hours > self.end_hours + INSTANT_HOURS, self.periods + 1, points).astype(np.int64)
