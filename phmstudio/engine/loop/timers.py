"""Numbered timers in a binary heap. Of two that are due together, the lower number goes first."""

from phmstudio.engine.loop.codes import NEVER, NOBODY, Reals, Wholes


class Timers:
    due: Reals  # by place in the heap
    heap: Wholes
    place: Wholes  # by timer
    count: int

    def clear(self) -> None:
        for at in range(self.count):
            self.place[self.heap[at]] = NOBODY
        self.count = 0

    def next_due(self) -> float:
        return self.due[0] if self.count else NEVER

    def set(self, timer: int, due: float) -> None:
        at = self.place[timer]
        if at == NOBODY:
            at = self.count
            self.count += 1
        self._sift(at, timer, due)

    def cancel(self, timer: int) -> None:
        at = self.place[timer]
        if at != NOBODY:
            self.place[timer] = NOBODY
            self.count -= 1
            if at < self.count:
                self._sift(at, self.heap[self.count], self.due[self.count])

    def _before(self, at: int, timer: int, due: float) -> bool:
        return self.due[at] < due or (self.due[at] == due and self.heap[at] < timer)

    def _put(self, at: int, timer: int, due: float) -> None:
        self.heap[at] = timer
        self.due[at] = due
        self.place[timer] = at

    def _sift(self, at: int, timer: int, due: float) -> None:
        while at > 0 and not self._before((at - 1) >> 1, timer, due):
            parent = (at - 1) >> 1
            self._put(at, self.heap[parent], self.due[parent])
            at = parent
        while 2 * at + 1 < self.count:
            child = 2 * at + 1
            if child + 1 < self.count and self._before(child + 1, self.heap[child], self.due[child]):
                child += 1
            if not self._before(child, timer, due):
                break
            self._put(at, self.heap[child], self.due[child])
            at = child
        self._put(at, timer, due)
