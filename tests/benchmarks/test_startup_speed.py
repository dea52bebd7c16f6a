import subprocess
import sys
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import best_seconds_in_turns


def python(*words):
    return partial(
        subprocess.run, [sys.executable, *words], cwd=Path(__file__).parents[2], capture_output=True, check=True
    )


def test_a_small_run_takes_little_longer_than_loading_its_libraries():
    (ours, _), (bare, _) = best_seconds_in_turns(
        python("-m", "phmstudio", "run", "example:display", "--samples", "20"),
        python("-c", "import numpy; from pydantic import BaseModel"),
        repeats=7,
    )
    print(f"\nStart to finish of a small run: {ours:.2f} s, {ours / bare:.2f}× loading NumPy and pydantic")
    assert ours < 2.75 * bare
