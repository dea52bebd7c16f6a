"""The last release's projects are timed beside that release's own build. This needs the repository's history."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

ROOT, RELEASE, TURNS = Path(__file__).parents[2], "d6076be", 9
# Each side stays alive and runs when asked, so that a slow spell of the machine falls on both. It keeps its last
# result, as the window does: otherwise the time depends on whether the C library happens to give that memory back.
_TIMER = """
import sys, time, phmstudio
project = phmstudio.edit(phmstudio.load(sys.argv[1]), {"operations.start": sys.argv[3]})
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


def _times(release, example, histories, *sides):
    """Return the least time of each side, which is the folder of a build and how the fleet starts."""
    project = release / "resources" / "examples" / f"{example}.phm"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        command = [sys.executable, "-c", _TIMER, str(project), str(histories)]
        timers = [stack.enter_context(subprocess.Popen([*command, start], cwd=at, **pipes)) for at, start in sides]
        return map(min, zip(*([_seconds(timer) for timer in timers] for _ in range(TURNS)), strict=True))


FLEETS = [("retrofit", 300), ("three-bases", 200), ("standby-pumps", 300), ("forty-parts", 200)]


@pytest.mark.parametrize(
    ("example", "histories"),
    [("display", 100_000), ("display-inventory", 50_000), ("radar", 2000), ("squadron", 4), *FLEETS],
)
def test_a_project_with_nothing_new_is_at_most_a_tenth_slower(release, example, histories):
    ours, theirs = _times(release, example, histories, (ROOT, "new"), (release, "new"))
    print(f"\n{example}, new: {ours:.3f} s; last release {theirs:.3f} s; {ours / theirs:.2f}×")
    assert ours / theirs <= 1.1


@pytest.mark.parametrize(("example", "histories"), FLEETS)
def test_a_start_in_service_adds_at_most_a_half_to_fifteen_years(release, example, histories):
    in_service, new = _times(release, example, histories, (ROOT, "in_service"), (ROOT, "new"))
    print(f"\n{example}, in service: {in_service:.3f} s; new {new:.3f} s; {in_service / new:.2f}×")
    assert in_service / new <= 1.5
