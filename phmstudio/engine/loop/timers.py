"""The dates of coming events, in a binary heap."""

from __future__ import annotations

from enum import IntEnum

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.loop.clock import NEVER


class Event(IntEnum):
    """Of events that are due in the same instant, the one listed first goes first."""

    MILESTONE = 0
    DELIVERY = 1  # so a spare that arrives as it is needed is not waited for
    JOB = 2
    SHIFT = 3
    ASSET = 4
    SCHEDULE = 5
    CONTRACT = 6


@record
class Timer:
    event: Event
    owner: int  # the number of its delivery, job or asset
    rank: int  # of two like events that are due together, the lower goes first
    is_set: bool
    place: int  # in the heap

    def precedes(self, other: Timer) -> bool:
        return self.rank < other.rank if self.event == other.event else self.event < other.event


@record
class HeapEntry:
    due: float
    timer: Timer


@part
class Timers:
    def __init__(self, most: int) -> None:
        self._timers = allocate(Timer, most)
        self._heap = allocate(HeapEntry, most)
        self._issued = 0
        self._count = 0

    def issue(self, event: Event, owner: int) -> Timer:
        """A new timer, for a constructor."""
        timer = self._timers[self._issued]
        self._issued += 1
        timer.event = event
        timer.owner = timer.rank = owner
        return timer

    def clear(self) -> None:
        for place in range(self._count):
            self._heap[place].timer.is_set = False
        self._count = 0

    def next_time(self) -> float:
        return self._heap[0].due if self._count > 0 else NEVER

    def time_of(self, timer: Timer) -> float:
        return self._heap[timer.place].due

    def take_next(self) -> Timer:
        timer = self._heap[0].timer
        self.cancel(timer)
        return timer

    def set(self, timer: Timer, due: float) -> None:
        if not timer.is_set:
            timer.is_set = True
            timer.place = self._count
            self._count += 1
        self._sift(timer.place, timer, due)

    def cancel(self, timer: Timer) -> None:
        if timer.is_set:
            timer.is_set = False
            self._count -= 1
            if timer.place < self._count:
                last = self._heap[self._count]
                self._sift(timer.place, last.timer, last.due)

    def _comes_before(self, place: int, timer: Timer, due: float) -> bool:
        entry = self._heap[place]
        if abs(entry.due - due) <= INSTANT_HOURS:  # or else rounding would decide
            return entry.timer.precedes(timer)
        return entry.due < due

    def _put(self, place: int, timer: Timer, due: float) -> None:
        self._heap[place].timer = timer
        self._heap[place].due = due
        timer.place = place

    def _sift(self, place: int, timer: Timer, due: float) -> None:
        while place > 0 and not self._comes_before((place - 1) >> 1, timer, due):
            parent = (place - 1) >> 1
            self._put(place, self._heap[parent].timer, self._heap[parent].due)
            place = parent
        while 2 * place + 1 < self._count:
            child = 2 * place + 1
            if child + 1 < self._count and self._comes_before(
                child + 1, self._heap[child].timer, self._heap[child].due
            ):
                child += 1
            if not self._comes_before(child, timer, due):
                break
            self._put(place, self._heap[child].timer, self._heap[child].due)
            place = child
        self._put(place, timer, due)
