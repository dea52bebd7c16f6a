"""The first release's projects are timed beside that release's own build. This needs the repository's history."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT, RELEASE, TURNS = Path(__file__).parents[2], "33242d8", 9
# Each side stays alive and runs when asked, so that a slow spell of the machine falls on both. It keeps its last
# result, as the window does: otherwise the time depends on whether the C library happens to give that memory back.
_TIMER = """
import sys, time, phmstudio
project = phmstudio.load(sys.argv[1])
for line in sys.stdin:
    start = time.process_time()
    kept = phmstudio.simulate(project, samples=int(sys.argv[2]), threads=1)
    print(time.process_time() - start, flush=True)
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("this copy has no history")
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)
    subprocess.run([sys.executable, "setup.py", "build_ext", "-i"], cwd=folder, capture_output=True, check=True)
    assert list(folder.glob("phmstudio/engine/loop/compiled.*"))
    return folder


def _seconds(timer):
    print(file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


@pytest.mark.parametrize(
    ("example", "histories"), [("display", 100_000), ("display-inventory", 50_000), ("radar", 2000), ("squadron", 4)]
)
def test_a_project_with_nothing_new_is_at_most_a_tenth_slower(release, example, histories):
    project = release / "phmstudio" / "resources" / "examples" / f"{example}.phm"
    command = [sys.executable, "-c", _TIMER, str(project), str(histories)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as now, subprocess.Popen(command, cwd=release, **pipes) as then:
        ours, theirs = map(min, zip(*((_seconds(now), _seconds(then)) for _ in range(TURNS)), strict=True))
    print(f"\n{example}: {ours:.3f} s; first release {theirs:.3f} s; {ours / theirs:.2f}×")
    assert ours / theirs <= 1.1
