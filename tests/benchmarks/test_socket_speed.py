import numpy as np
import pytest

import phmstudio
from tests.benchmarks.simpy_socket import costs_and_availabilities
from tests.benchmarks.timing import best_seconds

OURS, THEIRS = 200_000, 10_000


def test_one_socket_runs_at_least_fifty_times_as_fast_as_simpy():
    whole = phmstudio.load("example:display-inventory")
    strategy = whole.strategies[-1]
    project = whole.model_copy(update={"strategies": (strategy,), "baseline": None})
    our_seconds, result = best_seconds(lambda: phmstudio.simulate(project, samples=OURS, threads=1))
    their_seconds, answers = best_seconds(lambda: costs_and_availabilities(project, strategy, THEIRS))

    ours = result.strategies[strategy.id]
    for summary, theirs in zip((ours.life_cycle_cost, ours.availability), answers, strict=True):
        error = np.hypot(summary.standard_error, np.std(theirs) / np.sqrt(THEIRS))
        assert summary.mean == pytest.approx(np.mean(theirs), abs=4 * error)
    our_us, their_us = our_seconds / OURS * 1e6, their_seconds / THEIRS * 1e6
    print(f"\nOne socket: {our_us:.2f} µs a history; SimPy {their_us:.0f} µs; {their_us / our_us:.0f}×")
    assert their_us / our_us >= 50
