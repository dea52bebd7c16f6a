"""This module runs one job at a time off the window's thread, with progress, time left and Cancel."""

import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from phmstudio.engine.common.workers import Progress
from phmstudio.present.time_left import TimeLeft

_REPORT_SECONDS = 0.1
_SECONDS_BEFORE_JUDGING = 0.3


class Cancelled(Exception):
    """`Cancelled` unwinds a job that the user stopped, or that would take longer than it may."""


def reraise(error: Exception) -> None:
    """Raise a job's unexpected error again on the window's thread, from where it reaches the user."""
    raise error


class _Worker(QThread):
    progressed = Signal(float, float)

    def __init__(self, job: Callable[[Progress], Any], most_seconds: float | None, parent: QObject) -> None:
        super().__init__(parent)
        self._job, self._most_seconds = job, most_seconds
        self._started = self._reported = time.monotonic()
        self._time_left = TimeLeft()
        self.outcome: Any = None
        self.error: Exception | None = None
        self.seconds = 0.0

    def run(self) -> None:
        try:
            self.outcome = self._job(self._report)
        except Exception as error:
            self.error = error
        self.seconds = time.monotonic() - self._started

    def _report(self, share: float) -> None:
        now = time.monotonic()
        elapsed = now - self._started
        too_slow = self._most_seconds is not None and elapsed > max(self._most_seconds * share, _SECONDS_BEFORE_JUDGING)
        if self.isInterruptionRequested() or (too_slow and share < 0.9):
            raise Cancelled
        if now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            seconds = self._time_left.seconds(elapsed, share)
            self.progressed.emit(share, -1.0 if seconds is None else seconds)


class Runner(QObject):
    """A `Runner` runs a job on another thread, and signals only the outcome of the latest one."""

    progressed = Signal(float, float)  # the share done; seconds left, or less than 0 while that is unknown
    succeeded = Signal(object, float)  # the job's outcome; the seconds it took
    failed = Signal(object)
    ended = Signal()  # in any way, and after the signals above

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: _Worker | None = None

    @property
    def is_running(self) -> bool:
        return self._current is not None

    def start(self, job: Callable[[Progress], Any], most_seconds: float | None = None) -> None:
        """Start a job in place of any under way. Give it up if it is on course to pass `most_seconds`."""
        if self._current:
            self._current.requestInterruption()
        self._current = worker = _Worker(job, most_seconds, self)
        worker.progressed.connect(self._on_progress)
        worker.finished.connect(self._on_finish)
        worker.start()

    def cancel(self) -> None:
        if self._current:
            self._current.requestInterruption()
            self._current = None
            self.ended.emit()

    def shut_down(self) -> None:
        """Cancel the job and wait for every thread, since Qt aborts if one outlives its owner."""
        self.cancel()
        for worker in self.findChildren(_Worker):
            worker.wait()

    def _on_progress(self, share: float, seconds_left: float) -> None:
        if self.sender() is self._current:
            self.progressed.emit(share, seconds_left)

    def _on_finish(self) -> None:
        worker = self.sender()
        if not isinstance(worker, _Worker):
            return
        worker.wait()
        worker.deleteLater()
        outcome, worker.outcome = worker.outcome, None
        if worker is not self._current:
            return
        self._current = None
        if worker.error is None:
            self.succeeded.emit(outcome, worker.seconds)
        elif not isinstance(worker.error, Cancelled):
            self.failed.emit(worker.error)
        self.ended.emit()
