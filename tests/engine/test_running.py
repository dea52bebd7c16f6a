"""Limits, progress, cancelling and memory."""

import threading
import tracemalloc
from functools import partial
from itertools import pairwise

import pytest

import phmstudio
from phmstudio.engine.running import memory
from phmstudio.studies.running import run_study
from tests.builders import YEAR, dist, interval, part, precursor, project


@pytest.mark.parametrize(
    ("endless", "path"),
    [
        (project(policy=precursor(2000)), "strategies.other.policies.part.prognostic_distance_hours"),
        (project(policy=interval(1e-6)), "strategies.other.policies.part.interval_hours"),
        (
            project(policy=precursor(1, false_alarms_per_1000_hours=1e9)),
            "strategies.other.policies.part.false_alarms_per_1000_hours",
        ),
        (project(part(1e-9)), "components.part.failure_modes"),
    ],
)
def test_a_project_in_which_time_stands_still_is_refused(endless, path):
    with pytest.raises(phmstudio.ProjectError) as refusal:
        phmstudio.simulate(endless)
    assert [fault.path for fault in refusal.value.faults] == [path]


def test_a_single_history_in_which_time_stands_still_is_refused():
    life = dist("exponential", dist("discrete", [1e-9, 1000], [0.01, 0.99]))
    with pytest.raises(phmstudio.ProjectError, match="advances"):
        phmstudio.simulate(project(part(life)), samples=1000)


@pytest.mark.parametrize(
    "settings", [{"samples": 0}, {"samples": 10**9}, {"samples": 2.5}, {"seed": -1}, {"threads": 0}]
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(phmstudio.ProjectError, match=next(iter(settings))):
        phmstudio.simulate(project(), **settings)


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
