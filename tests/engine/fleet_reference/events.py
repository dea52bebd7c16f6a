"""What can happen next, and which goes first."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

DAY, YEAR, INSTANT = 24.0, 8760.0, 1e-6


class Turn(IntEnum):
    """The order of events at the same instant."""

    DELIVERY = auto()
    STOCKTAKING = auto()
    JOB = auto()
    ASSET = auto()
    SCHEDULE = auto()


@dataclass
class Event:
    time: float
    turn: tuple  # a Turn, and then whatever orders the events of that kind
    happen: Callable


def of_first_instant(events):
    """In their order."""
    soonest = min(event.time for event in events)
    return sorted((event for event in events if event.time <= soonest + INSTANT), key=lambda event: event.turn)


class OtherWay:
    """Takes the last of any events whose order the manual leaves open, to find whether a history hangs on it."""

    def __init__(self, times_come_from_ages):
        self.times_come_from_ages, self.is_exact = times_come_from_ages, True

    def choose(self, tied):
        self.is_exact &= all((event.time * 64).is_integer() for event in tied)
        # Ages are summed in many steps, so times that are equal here may differ in the engine's last digit.
        may_differ = self.times_come_from_ages or len({event.time for event in tied}) > 1
        if may_differ and not self.is_exact:
            return tied[-1]
        return next((event for event in reversed(tied) if event.turn[0] is Turn.DELIVERY), tied[0])
