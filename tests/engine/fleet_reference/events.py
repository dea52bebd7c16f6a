"""This module says which of the coming events goes first."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

DAY, YEAR, INSTANT = 24.0, 8760.0, 1e-6


class Priority(IntEnum):
    """Events at the same instant happen in this order."""

    STOCKTAKING = auto()
    MILESTONE = auto()
    DELIVERY = auto()
    JOB = auto()
    SHIFT = auto()
    ASSET = auto()
    DATE = auto()
    SCHEDULE = auto()
    PACE = auto()


@dataclass
class Event:
    time: float
    priority: tuple  # a Priority, and then whatever orders the events of that kind
    happen: Callable


def first_of(events):
    """Return the time of the first instant, and the event that has priority in it."""
    soonest = min(event.time for event in events)
    return soonest, min(
        (event for event in events if event.time <= soonest + INSTANT), key=lambda event: event.priority
    )
