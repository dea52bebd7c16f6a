"""Timers hold the dates of coming events, in heaps."""

from __future__ import annotations

from enum import IntEnum

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.loop.clock import NEVER, Clock


class Event(IntEnum):
    """Of events that are due in the same instant, the one listed first goes first."""

    MILESTONE = 0
    DELIVERY = 1  # so a spare that arrives as it is needed is not waited for
    JOB = 2
    SHIFT = 3
    ASSET = 4
    DATE = 5  # of a visit or a task
    SCHEDULE = 6
    CONTRACT = 7
    PACE = 8


@record
class Timer:
    event: Event
    owner: int  # the number of its delivery, job or asset
    rank: int  # of two like events that are due together, the lower goes first
    is_set: bool
    heap: Heap
    place: int  # in it

    def precedes(self, other: Timer) -> bool:
        return self.rank < other.rank if self.event == other.event else self.event < other.event


@record
class HeapEntry:
    due: float
    timer: Timer


@record
class Heap:
    """Each entry has four children, which halves the depth."""

    entries: list[HeapEntry]
    count: int

    def comes_before(self, place: int, timer: Timer, due: float) -> bool:
        entry = self.entries[place]
        if abs(entry.due - due) <= INSTANT_HOURS:  # or else rounding would decide
            return entry.timer.precedes(timer)
        return entry.due < due

    def put(self, place: int, timer: Timer, due: float) -> None:
        self.entries[place].timer = timer
        self.entries[place].due = due
        timer.place = place

    def earlier(self, first: int, second: int) -> int:
        other = self.entries[first]
        return second if self.comes_before(second, other.timer, other.due) else first

    def earliest_of_four(self, first: int) -> int:
        """Return the place of the earliest of four entries.

        Unless some tie, it uses arithmetic in place of branches, which the processor would guess wrong half the time.
        """
        one, two = self.entries[first].due, self.entries[first + 1].due
        three, four = self.entries[first + 2].due, self.entries[first + 3].due
        left, right = min(one, two), min(three, four)
        if min(abs(one - two), abs(three - four), abs(left - right)) > INSTANT_HOURS:
            on_left, on_right = int(two < one), 2 + int(four < three)
            return first + on_left + (on_right - on_left) * int(right < left)
        return self.earlier(self.earlier(first, first + 1), self.earlier(first + 2, first + 3))

    def earliest_child(self, place: int) -> int:
        first = 4 * place + 1
        if first + 3 < self.count:
            return self.earliest_of_four(first)
        best = first
        for child in range(first + 1, self.count):
            best = self.earlier(best, child)
        return best

    def sift(self, place: int, timer: Timer, due: float) -> None:
        """Put a timer in the heap, moving it up or down from this place to where it belongs."""
        while place > 0 and not self.comes_before((place - 1) >> 2, timer, due):
            parent = self.entries[(place - 1) >> 2]
            self.put(place, parent.timer, parent.due)
            place = (place - 1) >> 2
        while 4 * place + 1 < self.count:
            child = self.earliest_child(place)
            if not self.comes_before(child, timer, due):
                break
            self.put(place, self.entries[child].timer, self.entries[child].due)
            place = child
        self.put(place, timer, due)

    def remove_first(self) -> None:
        """Remove the earliest entry.

        The last entry nearly always belongs at the bottom, so the gap is moved there without comparing with it.
        """
        self.count -= 1
        place, last = 0, self.entries[self.count]
        while 4 * place + 4 < self.count:
            child = self.earliest_child(place)
            self.put(place, self.entries[child].timer, self.entries[child].due)
            place = child
        if self.count > 0:
            self.sift(place, last.timer, last.due)


@part
class Timers:
    """The assets' timers are many and far off, so they have a heap of their own, which the others need not climb."""

    def __init__(self, clock: Clock, assets: int, others: int) -> None:
        self._clock = clock
        self._timers = allocate(Timer, assets + others)
        self._heaps = allocate(Heap, 2)
        self._of_assets: Heap = self._heaps[0]
        self._of_others: Heap = self._heaps[1]
        self._of_assets.entries = allocate(HeapEntry, assets)
        self._of_others.entries = allocate(HeapEntry, others)
        self._issued = 0

    def issue(self, event: Event, owner: int) -> Timer:
        """Return a new timer, which its owner keeps for good."""
        timer = self._timers[self._issued]
        self._issued += 1
        timer.event = event
        timer.owner = timer.rank = owner
        timer.heap = self._of_assets if event == Event.ASSET else self._of_others
        return timer

    def clear(self) -> None:
        for heap in self._heaps:
            for entry in heap.entries[0 : heap.count]:
                entry.timer.is_set = False
            heap.count = 0

    def _next_heap(self) -> Heap:
        if self._of_assets.count == 0 or self._of_others.count == 0:
            return self._of_others if self._of_assets.count == 0 else self._of_assets
        other = self._of_others.entries[0]
        return self._of_assets if self._of_assets.comes_before(0, other.timer, other.due) else self._of_others

    def next_time(self) -> float:
        heap = self._next_heap()
        return heap.entries[0].due if heap.count > 0 else NEVER

    def next_asset(self) -> int:
        """Return the number of the asset whose timer is due first, or 0 if none is set."""
        return self._of_assets.entries[0].timer.owner if self._of_assets.count > 0 else 0

    def time_of(self, timer: Timer) -> float:
        return timer.heap.entries[timer.place].due

    def take_next(self, before: float) -> Timer | None:
        """Move the clock on to the next timer and return it, or return None if it is not due before then."""
        heap = self._next_heap()
        if heap.count == 0 or heap.entries[0].due >= before:
            return None
        timer = heap.entries[0].timer
        self._clock.now = max(self._clock.now, heap.entries[0].due)
        timer.is_set = False
        heap.remove_first()
        return timer

    def set(self, timer: Timer, due: float) -> None:
        if not timer.is_set:
            timer.is_set = True
            timer.place = timer.heap.count
            timer.heap.count += 1
        timer.heap.sift(timer.place, timer, due)

    def cancel(self, timer: Timer) -> None:
        if timer.is_set:
            heap, timer.is_set = timer.heap, False
            heap.count -= 1
            if timer.place < heap.count:
                last = heap.entries[heap.count]
                heap.sift(timer.place, last.timer, last.due)
