"""Runs jobs on every core, hands back their results in order, and reports progress from the calling thread."""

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
    """For callers that neither watch nor cancel."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Job(Generic[T]):
    work: Callable[[Progress], T]
    share: float  # of the whole run
    done: float = 0.0


class _Abandoned(Exception):
    """Unwinds a worker whose run has been cancelled or has failed."""


@cache
def _keep_freed_memory() -> None:
    """Stops glibc handing each batch's arrays back to the system, only to fault them in again for the next.

    It keeps twice as much as the largest block ever freed (up to 32 MB), so this frees one, untouched.
    """
    np.empty(31 * 2**20, np.uint8)


def run_in_order(jobs: Iterable[Job[T]], threads: int, progress: Progress) -> Generator[T, None, None]:
    """Only a few jobs are ahead at any time, which bounds memory. Close the iterator to stop the workers."""
    _keep_freed_memory()
    finished = 0.0
    if threads == 1:
        for job in jobs:
            yield job.work(part_of(progress, finished, job.share))
            finished += job.share
        return

    stop = threading.Event()

    def start(job: Job[T]) -> tuple[Job[T], Future[T]]:
        def note(share: float) -> None:
            if stop.is_set():
                raise _Abandoned
            job.done = share

        return job, executor.submit(job.work, note)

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


def part_of(progress: Progress, start: float, share: float) -> Progress:
    """The progress of one stage, reported as part of the whole."""
    return lambda done: progress(min(start + share * done, 1.0))
