"""The host is the loop's one way out to Python and NumPy."""

from typing import Protocol

from phmstudio.engine.common.compilable import part, with_python
from phmstudio.engine.loop.clock import Clock


class Callbacks(Protocol):
    """Compiled code cannot carry an exception, so each call returns whether the loop must stop."""

    def refill(self, stream: int, lane: int, first_draw: int) -> bool: ...

    def redraw(self, stream: int, lane: int, draw: int, age: float) -> bool: ...

    def take_rows(self, table: int, rows: int, has_rare_fields: bool) -> bool: ...

    def report(self, histories_done: float) -> bool: ...

    def give_up(self, component: int) -> bool: ...


@part
class Host:
    def __init__(self, clock: Clock, callbacks: Callbacks, events_between_reports: int) -> None:
        self._clock = clock
        self._callbacks = callbacks
        self._events_between_reports = events_between_reports
        self._events = 0  # since the last report
        self.stopped = False  # the callbacks has failed, or the run has been cancelled

    def refill(self, stream: int, lane: int, first_draw: int) -> None:
        with with_python():
            self.stopped = self.stopped or self._callbacks.refill(stream, lane, first_draw)

    def take_rows(self, table: int, rows: int, has_rare_fields: bool) -> None:
        with with_python():
            self.stopped = self.stopped or self._callbacks.take_rows(table, rows, has_rare_fields)

    def redraw(self, stream: int, lane: int, draw: int, age: float) -> None:
        with with_python():
            self.stopped = self.stopped or self._callbacks.redraw(stream, lane, draw, age)

    def give_up(self, component: int) -> None:
        """Abandon the run, because this component would have too many events."""
        with with_python():
            self.stopped = self.stopped or self._callbacks.give_up(component)

    def count_events(self, events: int) -> None:
        """Count events, and report progress after every so many."""
        self._events += events
        if self._events >= self._events_between_reports:
            self._events = 0
            with with_python():
                histories_done = self._clock.history + self._clock.share_done()
                self.stopped = self.stopped or self._callbacks.report(histories_done)
