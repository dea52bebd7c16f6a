import pytest

import phmstudio
from phmstudio.model.questions.selection import Select
from phmstudio.studies.running import run_study
from tests.benchmarks.timing import best_seconds, best_seconds_in_turns
from tests.studies.many_parts import many_parts


def test_choosing_among_forty_parts_of_a_fleet_costs_a_few_runs():
    project = many_parts(samples=200)
    (plain, _), (seconds, found) = best_seconds_in_turns(
        lambda: phmstudio.simulate(project), lambda: run_study(project, Select(budget=3e6)), repeats=1
    )
    print(f"\nSelect, 40 parts in a fleet: {seconds:.1f} s, or {seconds / plain:.1f} plain runs")
    assert found.savings.mean > 0
    assert seconds < min(12 * plain, 60)


@pytest.mark.parametrize("samples", [200, 5000])
def test_choosing_among_two_hundred_independent_parts_takes_under_a_minute(samples):
    project = many_parts(200, fleet=False, samples=samples)
    seconds, found = best_seconds(lambda: run_study(project, Select(budget=2e7)), 1)
    print(f"\nSelect, 200 independent parts, {samples:,} histories: {seconds:.1f} s")
    assert found.is_exact
    assert seconds < 60
