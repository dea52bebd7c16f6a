"""These helpers time the benchmarks."""

import time


def best_seconds(job, repeats=3):
    """Return the shortest of several runs, which is the least disturbed by the machine, and the job's answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times), answer


def best_seconds_in_turns(*jobs, repeats=3):
    """Return `best_seconds` of each job. They take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[best_seconds(job, 1) for job in jobs] for _ in range(repeats)]
    return [min(timings, key=lambda timing: timing[0]) for timings in zip(*rounds, strict=True)]
