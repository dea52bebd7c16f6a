"""This module knows the units in which a time can be typed. A year is 365 days, and a month a twelfth of that."""

import re
from fractions import Fraction
from typing import NamedTuple

from phmstudio.model.fields import Unit


class TimeUnit(NamedTuple):
    """A `TimeUnit` is one unit of time. Hours and minutes can be run; the longer ones only pass on the calendar."""

    name: str
    hours: Fraction
    spellings: str

    @property
    def is_calendar(self) -> bool:
        return self.hours > 1


MINUTE = TimeUnit("minute", Fraction(1, 60), "minutes?|mins?")
HOUR = TimeUnit("hour", Fraction(1), "hours?|hrs?|h")
OPERATING_HOUR = TimeUnit("hour", Fraction(1), r"(?:operating|op\.?|flight|flying|running) ?(?:hours?|hrs?|h)|fh")
DAY = TimeUnit("day", Fraction(24), "days?|d")
WEEK = TimeUnit("week", Fraction(168), "weeks?|wks?|w")
MONTH = TimeUnit("month", Fraction(730), "months?|mths?|mos?")
YEAR = TimeUnit("year", Fraction(8760), "years?|yrs?|y")
_ENDINGS = {
    unit: re.compile(rf"(?:(?<![a-z])|(?<=[0-9]k))(?:{unit.spellings})\.?$", re.IGNORECASE)
    for unit in (OPERATING_HOUR, MINUTE, HOUR, DAY, WEEK, MONTH, YEAR)
}
TIME_FIELDS = {
    Unit.HOURS: HOUR,
    Unit.HOURS_PER_DAY: HOUR,
    Unit.OPERATING_HOURS: OPERATING_HOUR,
    Unit.DAYS: DAY,
    Unit.YEARS: YEAR,
}


def split_duration(text: str) -> tuple[str, TimeUnit | None]:
    """Return what comes before a unit of time, and that unit. Text that ends in none comes back whole, with None."""
    text = text.strip()
    for unit, ending in _ENDINGS.items():
        if match := ending.search(text):
            return text[: match.start()].strip(), unit
    return text, None


def goes_by_use(typed: TimeUnit | None, field: Unit) -> bool:
    """Return whether a typed unit is on the calendar while its field is in operating hours."""
    return typed is not None and typed.is_calendar and field is Unit.OPERATING_HOURS


def conversion_factor(typed: TimeUnit, field: Unit, yearly_hours: float | None) -> Fraction:
    """Return how many of a field's units one typed unit is. Raise ValueError, with the cause, if that is not known."""
    own = TIME_FIELDS[field]
    if typed is OPERATING_HOUR and own.is_calendar:
        raise ValueError(f"goes by the calendar, so it cannot be in operating hours; give it in {field}")
    if not goes_by_use(typed, field):
        return typed.hours / own.hours
    if yearly_hours is None:
        raise ValueError(
            f"is in operating hours, and {typed.name}s cannot be converted, as the yearly use is not one known number"
        )
    return typed.hours / YEAR.hours * Fraction(repr(yearly_hours))
