import numpy as np
import pytest

import phmstudio
from tests.benchmarks.timing import best_seconds_in_turns


@pytest.mark.parametrize(("example", "samples"), [("display-inventory", 500_000), ("squadron", 24)])
def test_two_threads_are_half_as_fast_again_as_one(example, samples):
    project = phmstudio.load(f"example:{example}").with_only("phm")
    jobs = (lambda threads=threads: phmstudio.simulate(project, samples=samples, threads=threads) for threads in (1, 2))
    (one, alone), (two, together) = best_seconds_in_turns(*jobs, repeats=5)
    assert np.array_equal(*(result.strategies["phm"].histories["life_cycle_cost"] for result in (alone, together)))
    print(f"\nTwo threads, {example}: {two:.2f} s; one {one:.2f} s; {one / two:.2f}×")
    assert one / two >= 1.5
