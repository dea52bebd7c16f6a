"""This module turns a count of runs into the share of the work that is done."""

import threading
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
_STEADY_SHARE = 0.9  # of a plan; from there the share slows down, as a search may need more runs than it planned


class RunCounter:
    """A `RunCounter` measures runs against a plan. Its share never falls, and stays below 1 however many are run."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._start, self._end = 0.0, 1.0  # the shares between which the plan is spread
        self._planned, self._done = 1.0, 0.0

    @property
    def share(self) -> float:
        with self._lock:
            done = self._done / self._planned
        if done > _STEADY_SHARE:
            rest = 1 - _STEADY_SHARE
            done = 1 - rest * rest / (done - _STEADY_SHARE + rest)
        return self._start + (self._end - self._start) * done

    def add(self, runs: float) -> None:
        """Count these runs as done. Any thread may call it."""
        with self._lock:
            self._done += runs

    def plan(self, runs: float) -> None:
        """Spread what is left of the present stage over this many more runs."""
        start = self.share
        with self._lock:
            self._start, self._planned, self._done = start, max(runs, 1), 0.0

    def stages(self, items: Sequence[T], later: float) -> Iterator[T]:
        """Yield each item with an equal stage of the work that is left, and keep `later` such stages for afterwards."""
        end = self._end
        for position, item in enumerate(items):
            self.plan(1)
            self._end = self._start + (end - self._start) / (len(items) - position + later)
            yield item
            self._start, self._done = self._end, 0.0
        self._end = end
