"""This module runs work on threads, returns the results in order, and reports progress on the calling thread."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Generic, TypeAlias, TypeVar

import numpy as np

T = TypeVar("T")
Progress: TypeAlias = Callable[[float], None]  # is told the share done, from 0 to 1, and may raise to cancel
MOST_THREADS = 256
_REPORT_SECONDS = 0.05


def no_progress(share: float) -> None:
    """Ignore progress, for callers that neither watch nor cancel."""


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class WorkItem(Generic[T]):
    """A thread makes the call `work`, which is `share` of the whole run, and records in `done` how far it is."""

    work: Callable[[Progress], T]
    share: float
    done: float = 0.0


class _Abandoned(Exception):
    """This exception unwinds a worker whose run has been cancelled or has failed."""


@cache
def _keep_freed_memory() -> None:
    """Stop glibc handing each batch's arrays back to the system, only to fault them in again for the next.

    It keeps twice as much as the largest block ever freed (up to 32 MB), so this frees one, untouched.
    """
    np.empty(31 * 2**20, np.uint8)


def run_in_order(jobs: Iterable[WorkItem[T]], threads: int, progress: Progress) -> Generator[T, None, None]:
    """Yield each result in order. Only a few are ahead at once, which bounds memory. Close this to stop the threads."""
    _keep_freed_memory()
    finished = 0.0
    if threads == 1:
        for job in jobs:
            yield job.work(stage_progress(progress, finished, job.share))
            finished += job.share
        return

    stop = threading.Event()

    def start(job: WorkItem[T]) -> tuple[WorkItem[T], Future[T]]:
        def record_progress(share: float) -> None:
            if stop.is_set():
                raise _Abandoned
            job.done = share

        return job, executor.submit(job.work, record_progress)

    executor = ThreadPoolExecutor(threads, thread_name_prefix="phmstudio")
    waiting = iter(jobs)
    try:
        ahead = deque(map(start, islice(waiting, threads + 2)))
        while ahead:
            progress(min(finished + sum(job.share * job.done for job, _ in ahead), 1.0))
            if wait([ahead[0][1]], _REPORT_SECONDS).done:
                job, future = ahead.popleft()
                ahead.extend(map(start, islice(waiting, 1)))
                finished += job.share
                yield future.result()
    finally:
        stop.set()
        executor.shutdown(cancel_futures=True)


def stage_progress(progress: Progress, start: float, share: float) -> Progress:
    """Return a callback for one stage, which reports from `start` to `start + share` of the whole."""
    return lambda done: progress(min(start + share * done, 1.0))
