"""These tests cover the sweep."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.questions.studies import (
    Steps,
    Sweep,
)
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.present.studies.any_study import present
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.running import run_study
from tests.builders import dist, interval, part, precursor, project
from tests.studies.helpers import ANNUAL, DEAR, FEW, INTERVAL, everything, in_service, mean_cost, swept, three_ways


def test_each_point_of_a_sweep_is_what_a_run_gives():
    path = "components.b.failure_modes.0.time_to_failure.width"
    parts = part(dist("weibull", 2, 900), **DEAR), part(dist("triangular", 600, 700, 1000), id="b", **DEAR)
    base = project(*parts, policy=precursor(50, investment={"annual": 9}), simulation={"samples": 50})
    found = run_study(base, Sweep(vary=Steps(path=path, low=400, high=800, points=2)))
    wider = project(
        parts[0],
        parts[1] | part(dist("triangular", 500, 700, 1300), id="b"),
        policy=precursor(50, investment={"annual": 9}),
    )
    for point, same in zip(found.points, (base, wider), strict=True):
        for key, strategy in phmstudio.simulate(same, samples=50).strategies.items():
            for metric, figure in point[key].items():
                expected = getattr(strategy, metric)
                assert getattr(figure, "mean", figure) == approx(getattr(expected, "mean", expected)), metric


def test_a_sweep_of_two_inputs_finds_and_applies_its_best_point():
    base = project(policy=interval(500), hours=3400, simulation=FEW)
    second = Steps(path="components.part.unit_cost", low=0, high=0, values=(7, 1))
    found = run_study(base, Sweep(vary=Steps(path=INTERVAL, low=400, high=800, points=2), second=second))
    assert found.means("other", "life_cycle_cost") == approx([9, 63, 5, 35])
    assert found.applied_to(base).components[0].unit_cost == 1


def test_a_sweep_names_the_lines_that_lie_below_its_best_point():
    def answer(low):
        return present(run_study(three_ways(), Sweep(vary=Steps(path=ANNUAL, low=low, high=900, points=3)))).summary

    assert "the life cycle cost is lower still with Fixed ($300) and Base ($1,200)." in answer(600)
    assert "at $0/year: $200 an asset. There, Other costs $100 an asset less" in answer(0)


@pytest.mark.parametrize(
    "path",
    [
        "operations.groups.new.joins_year",
        "operations.groups.new.retires_year",
        "operations.groups.old.starting_age_hours.pump.max",
        "operations.usage_by_year.1",
        "economics.residual_fraction",
        "components.fan.starting_age_hours",
        "components.pump.scheduled.event_cost",
        "components.pump.spares.early.depot_cost",
        "strategies.phm.programme_investment.annual",
        "strategies.phm.investment_factor.max",
        "strategies.phm.starts_year",
        "fleet.crew_cost_per_year",
    ],
)
def test_a_sweep_of_each_new_input_agrees_with_a_run(path):
    project = everything()
    variable = resolve(project, path)
    assert variable.label in [one.label for one in list_variables(project)]
    span = suggested_range(project, variable)
    low, high = swept(project, path, span.low, span.high).means("phm", "life_cycle_cost")
    assert low != high == pytest.approx(mean_cost(variable.set_to(project, span.high), "phm"))


@pytest.mark.parametrize("more", [{}, {"fleet": {}}])
def test_the_baseline_reaches_other_strategies_through_the_ages(more):
    project, path = from_data(in_service(**more)), "strategies.base.policies.part.interval_hours"
    found = swept(project, path, 300, 2000)
    young, old = found.means("other", "life_cycle_cost")
    assert old > young == pytest.approx(mean_cost(resolve(project, path).set_to(project, 300), "other"))
    assert any("always been set so" in remark for remark in present(found).details)
