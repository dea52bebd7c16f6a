"""What can happen next, and which goes first."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

DAY, YEAR, INSTANT = 24.0, 8760.0, 1e-6


class Turn(IntEnum):
    """The order of events at the same instant."""

    STOCKTAKING = auto()
    MILESTONE = auto()
    DELIVERY = auto()
    JOB = auto()
    SHIFT = auto()
    ASSET = auto()
    SCHEDULE = auto()


@dataclass
class Event:
    time: float
    turn: tuple  # a Turn, and then whatever orders the events of that kind
    happen: Callable


def first_of(events):
    """The time of the first instant, and the event whose turn it is in that instant."""
    soonest = min(event.time for event in events)
    return soonest, min((event for event in events if event.time <= soonest + INSTANT), key=lambda event: event.turn)
