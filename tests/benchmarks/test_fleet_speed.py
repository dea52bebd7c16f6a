import pytest

import phmstudio
from tests.benchmarks.simpy_squadron import squadron_figures
from tests.benchmarks.timing import best_seconds

HISTORIES = 20


def test_the_squadron_runs_at_least_forty_times_as_fast_as_simpy():
    project = phmstudio.load("example:squadron").with_only("phm")
    our_seconds, result = best_seconds(lambda: phmstudio.simulate(project, samples=HISTORIES, threads=1))
    their_seconds, theirs = best_seconds(lambda: squadron_figures(project, project.strategies[0]))
    ours = result.strategies["phm"]
    assert 1 - ours.availability.mean == pytest.approx(1 - theirs["availability"], rel=0.05)
    assert ours.fleet["daily_flying_hours"].mean == pytest.approx(theirs["daily_flying_hours"], rel=0.005)
    assert ours.false_alarms.mean == pytest.approx(theirs["false_alarms"], rel=0.05)
    ratio = their_seconds / (our_seconds / HISTORIES)
    print(f"\nSquadron: {our_seconds / HISTORIES * 1000:.0f} ms a history; SimPy {their_seconds:.2f} s; {ratio:.0f}×")
    assert ratio >= 40
