"""A run reports its progress, can be cancelled, and stays within its memory on any number of threads."""

import threading
import tracemalloc
from functools import partial
from itertools import pairwise

import pytest

import phmstudio
from phmstudio.engine.running import memory
from phmstudio.studies.running import run_study
from tests.builders import (
    YEAR,
    dist,
    part,
    project,
)


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_rises_to_one_and_can_cancel(threads):
    shares = []
    phmstudio.simulate(project(), samples=40_000, threads=threads, progress=shares.append)
    assert shares[-1] == 1
    assert all(later >= earlier - 1e-9 for earlier, later in pairwise(shares))

    def cancel(share):
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        phmstudio.simulate(project(), samples=1_000_000, threads=threads, progress=cancel)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("phmstudio")]


def test_memory_does_not_grow_with_the_number_of_events():
    def peak(life_hours):
        tracemalloc.start()
        phmstudio.simulate(project(part(dist("exponential", life_hours)), hours=5 * YEAR), samples=500, threads=1)
        bytes_used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return bytes_used

    peak(1000)
    assert peak(20) < 1.5 * peak(1000)


def test_the_whole_result_is_the_same_on_any_number_of_threads():
    display = phmstudio.load("example:display-inventory")
    one, three = (phmstudio.simulate(display, samples=40_000, threads=threads).to_json() for threads in (1, 3))
    assert one == three
    assert one != phmstudio.simulate(display, samples=40_000, seed=2).to_json()


def test_a_run_that_would_not_fit_in_memory_is_refused_before_it_starts(monkeypatch):
    assert 1e8 < memory.free_bytes() < 1e15
    monkeypatch.setattr(memory, "free_bytes", lambda: 1e9)
    display = phmstudio.load("example:display", overrides={"simulation.samples": 5_000_000})
    for start in (partial(phmstudio.simulate, display), partial(run_study, display, display.studies[0])):
        with pytest.raises(phmstudio.ProjectError, match=r"simulation.samples: .* GB of memory, and 1 GB is free"):
            start(progress=pytest.fail)


def test_a_run_can_be_cancelled_inside_one_long_history():
    shares = []

    def cancel(share):
        shares.append(share)
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        phmstudio.simulate(
            project(part(dist("exponential", 10)), hours=100 * YEAR, operations={"assets": 100}, fleet={}),
            samples=1,
            threads=1,
            progress=cancel,
        )
    assert 0 < shares[-1] < 0.05
