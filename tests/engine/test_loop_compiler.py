"""Compiling must keep the meaning of the code, or refuse it."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from loop_compiler import Refused, write

MARKS = """\
from __future__ import annotations
from phmstudio.engine.common.compilable import FloatArray, allocate, part, record, routine, without_python
"""
FIRST = """
LIMIT = 3

@routine
def first_limit() -> int:
    return LIMIT
"""
SECOND = """
from sample.first import first_limit

LIMIT = 8

@record
class Link:
    hours: float
    next: Link | None

    def total(self) -> float:
        return self.hours + (0.0 if self.next is None else self.next.total())

@part
class Sums:
    def __init__(self, hour: int) -> None:
        self._hour = hour
        self._links = allocate(Link, 4)

    def run(self, out: FloatArray) -> None:
        with without_python():
            out[0] = (self._hour - LIMIT) % 24
            out[1] = (self._hour - LIMIT) // 24
            out[2] = (self._hour - 8.5) % 24
            out[3] = (self._hour - 8.5) // 24
            out[4] = self._hour / LIMIT
            out[5] = first_limit() + LIMIT
            out[6] = self._hour << 40
            for link in self._links[1:9]:
                link.hours = 1.5
                link.next = self._links[0].next
                self._links[0].next = link
            out[7] = self._links[0].total()
            out[8] = 1.0 // 0.1
            out[9] = out[10] = -6.0
            out[9] //= 24
            out[10] %= 24
            half = self._hour + 1
            half /= 2
            out[11] = half
            out[12] = len(self._links[self._hour - 5 : self._hour - 3])
"""
RUN_BOTH_WAYS = """
import array, json, sys
sys.path.insert(0, ".")
import compiled, sample.second
answers = [array.array("d", [0] * 13) for _ in range(2)]
for module, out in zip((sample.second, compiled), answers):
    module.Sums(2).run(out)
print(json.dumps(list(map(list, answers))))
"""


def translated(folder, **modules):
    """Write the modules as a package, and return the path of their Cython translation."""
    (folder / "sample").mkdir()
    for name, text in modules.items():
        (folder / "sample" / f"{name}.py").write_text(MARKS + text)
    return write(folder, "sample", folder)


@pytest.mark.usefixtures("compiled_engine")
def test_remainders_constants_functions_and_records_mean_the_same_compiled(tmp_path):
    source = translated(tmp_path, first=FIRST, second=SECOND)
    build = [sys.executable, "-m", "Cython.Build.Cythonize", "-iq", source.name]
    built = subprocess.run(build, cwd=tmp_path, capture_output=True, env=os.environ | {"CFLAGS": "-O0 -g0"})
    if re.search(rb"Visual C\+\+ .* is required", built.stderr):
        pytest.skip("Microsoft's compiler is missing, as under Wine, where the engine is cross-compiled")
    assert built.returncode == 0, built.stderr
    source.unlink()
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    answers = json.loads(subprocess.check_output([sys.executable, "-c", RUN_BOTH_WAYS], cwd=tmp_path, env=environment))
    assert answers == [[18, -1, 17.5, -1, 0.25, 11, 2**41, 4.5, 9, -1, 18, 1.5, 2]] * 2


def routine(body, parameters="x: float"):
    return f"@routine\ndef f({parameters}) -> float:\n    {body}\n"


COUNTING = routine("x[0] += 1; return x[0]", "x: FloatArray").replace("def f", "def count")
TALLY = """
@record
class R:
    n: int
    other: int

    def read(self) -> int:
        return self.n

    def bump(self) -> int:
        self.n += 1
        return self.n
"""


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("def helper(x): ...\n" + routine("return helper(x)"), "helper is not"),
        ("A = 1\nA = 2\n" + routine("return A"), "A is not"),
        ("from math import tan as log\n" + routine("return log(x)"), "log is not"),
        (routine("return round(x)"), "round is not"),
        (routine("return x ** 2"), "another type"),
        (routine("return x[-1]", "x: FloatArray"), "from the end"),
        (routine("assert x; return x"), "Assert has no"),
        (routine("return x", "x: float = 1"), "no defaults"),
        (COUNTING + routine("return count(x) - count(x)", "x: FloatArray"), "either order"),
        (COUNTING + routine("return min(x[0], count(x))", "x: FloatArray"), "either order"),
        (TALLY + routine("return min(r.read(), r.bump())", "r: R"), "either order"),
        (TALLY + routine("x[r.n] = r.bump()", "r: R, x: FloatArray"), "either order"),
        (TALLY + routine("r.n += r.bump()", "r: R"), "either order"),
        (TALLY + routine("x[r.bump()] /= 2", "r: R, x: FloatArray"), "either order"),
        (routine("mixed = key + 1; return mixed > x", "key: Bits, x: int"), "no sign"),
        (routine("return x % key", "key: Bits, x: int"), "no sign"),
        (routine("return 0x1FFFFFFFFFFFFFFFF"), "64 bits"),
        ("LAST = -1\n" + routine("return x[LAST]", "x: FloatArray"), "from the end"),
        ("A = 1\ndef change():\n    global A\n    A = 2\n" + routine("return A"), "A is not"),
        ("@record\nclass R:\n    x: int\n    def __init__(self) -> None:\n        self.x = 3\n", "never call"),
        ("@record\nclass R:\n    x: int = 3\n", "no default"),
        (routine("return x") * 2, "also defined"),
    ],
)
def test_what_would_change_is_refused_with_its_place(tmp_path, text, reason):
    with pytest.raises(Refused, match=rf"only.py:\d+: .*{reason}"):
        translated(tmp_path, only=text)


def test_a_change_may_stand_beside_a_field_that_it_leaves_alone(tmp_path):
    assert translated(tmp_path, only=TALLY + routine("r.n = r.other + r.bump()", "r: R")).is_file()
