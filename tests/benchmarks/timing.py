"""Timing for the benchmarks."""

import time


def best_seconds(job, repeats=3):
    """The shortest of several runs, which is the one least disturbed by the machine, and the job's answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times), answer
