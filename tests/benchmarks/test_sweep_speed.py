import phmstudio
from phmstudio.studies.running import run_study
from tests.benchmarks.timing import best_seconds


def test_a_sweep_of_forty_points_takes_about_a_second():
    project = phmstudio.load("example:display")
    seconds, found = best_seconds(lambda: run_study(project, project.studies[0]))
    print(f"\nSweep of {len(found.points)} points: {seconds:.2f} s")
    assert len(found.points) == 40
    assert seconds < 1.5
