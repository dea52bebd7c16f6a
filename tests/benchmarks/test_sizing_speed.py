import phmstudio
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.running import run_study
from phmstudio.studies.sizing.marginal_analysis import Frontier
from phmstudio.studies.sizing.pipelines import analytic_curves, stocked_parts
from tests.benchmarks.timing import best_seconds, best_seconds_in_turns
from tests.studies.sizing_projects import forty_parts


def test_sizing_forty_parts_costs_a_few_plain_runs():
    project = forty_parts(samples=200)
    (plain, _), (seconds, found) = best_seconds_in_turns(
        lambda: phmstudio.simulate(project), lambda: run_study(project, Size(availability=0.95)), repeats=2
    )
    print(f"\nSizing 40 parts, two strategies: {seconds:.1f} s, or {seconds / plain:.1f} plain runs")
    assert all(map(found.meets_target, found.sizings))
    assert seconds < min(12 * plain, 60)


def test_the_analytic_curve_of_a_thousand_parts_takes_under_two_seconds():
    project = forty_parts(copies=25)

    def curve():
        frontier = Frontier(analytic_curves(stocked_parts(project, project.strategies[1]), 0.9))
        return frontier.cheapest_for(1.0)

    seconds, stocks = best_seconds(curve)
    print(f"\nAnalytic curve and best stocks for {len(stocks):,} parts: {seconds:.2f} s")
    assert len(stocks) == 1000
    assert seconds < 2
