"""Large runs stay within their memory, and their time grows in proportion to their size."""

import subprocess
import sys
from pathlib import Path

import pytest

import phmstudio
from tests.benchmarks.large_projects import large_project
from tests.benchmarks.timing import best_seconds_in_turns

MEASURING_SCRIPT = """
import re, time, phmstudio
from tests.benchmarks.large_projects import large_project
start = time.perf_counter()
phmstudio.simulate({})
print(time.perf_counter() - start, re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
@pytest.mark.parametrize(
    ("job", "arguments", "most_megabytes"),
    [
        ("A million histories of three strategies", "phmstudio.load('example:display-inventory'), samples=10**6", 600),
        ("The large project", "large_project()", 2000),
    ],
)
def test_a_large_run_stays_within_its_memory(job, arguments, most_megabytes):
    printed = subprocess.check_output(
        [sys.executable, "-c", MEASURING_SCRIPT.format(arguments)], cwd=Path(__file__).parents[2]
    )
    seconds, kibibytes = map(float, printed.split())
    print(f"\n{job}: {seconds:.1f} s, {kibibytes * 1024 / 1e6:.0f} MB")
    assert kibibytes * 1024 / 1e6 < most_megabytes


@pytest.mark.parametrize(
    ("fleet", "size"),
    [
        (False, "samples"),
        (False, "components"),
        (False, "years"),
        *((True, size) for size in ("samples", "components", "assets", "years")),
    ],
)
def test_ten_times_the_size_takes_at_most_twelve_times_as_long(fleet, size):
    sizes = {"assets": 20 if fleet else 1, "components": 10, "years": 10, "samples": 60 if fleet else 5000}
    projects = (large_project(**sizes | {size: sizes[size] * times}, fleet=fleet) for times in (1, 10))
    (small, _), (big, _) = best_seconds_in_turns(
        *(lambda one=one: phmstudio.simulate(one, threads=1) for one in projects)
    )
    print(
        f"\nTen times the {size}, {'fleet' if fleet else 'sockets'}: {small:.2f} s to {big:.2f} s; {big / small:.1f}×"
    )
    assert big / small <= 12
