import numpy as np
import pytest
from hypothesis import given

import phmstudio
from phmstudio.present import run_charts
from phmstudio.present.chart import focused_edges
from phmstudio.present.colours import LOSS
from phmstudio.present.formats import percent
from tests.builders import YEAR, inventory, part, precursor, project
from tests.random_projects import projects


@given(projects())
def test_every_chart_of_any_project_can_be_ranged_read_and_exported(project):
    result = phmstudio.simulate(project)
    charts = [run_charts.cost_histories(result), run_charts.returns(result, "other", 0.8)]
    charts += [
        run_charts.breakdown(result, measure, by)
        for measure in ("cost", "downtime_hours")
        for by in ("cause", "component")
    ]
    charts += [run_charts.availability(result, view) for view in ("time", "histogram")]
    charts += [run_charts.savings(result, view) for view in ("savings", "payback")]
    charts += [run_charts.spares(result, view, "c0") for view in ("spares_on_hand", "stock_outs")]
    for chart in (chart for chart in charts if chart.series):
        (left, right), (bottom, top) = chart.extent()
        assert left < right
        assert bottom < top
        assert chart.readout(left, top, 1, 1)
        assert len({len(record) for record in chart.records()}) == 1
    if result.strategies["other"].histories["savings"].any():
        assert charts[1].series[0].height.sum() == pytest.approx(1)
    else:
        assert "costs the same" in charts[1].note
    assert charts[7].series[0].height.sum() == pytest.approx(1)


def test_the_breakdown_of_many_components_still_adds_up():
    result = phmstudio.simulate(project(*(part(id=f"p{n}", unit_cost=n + 1) for n in range(15))), samples=2)
    chart = run_charts.breakdown(result, "cost", "component")
    assert (chart.categories[0], chart.categories[-1]) == ("P14", "5 others")
    assert chart.series[0].ends.sum() == pytest.approx(result.strategies["base"].life_cycle_cost.mean)


def test_payback_is_when_savings_stay_above_zero():
    # 250 is invested, and 100 is saved in each year from the second.
    component = part(1.01 * YEAR, unit_cost=0, unscheduled={"replace_fraction": 0, "repair_cost": 100}, scheduled={})
    result = phmstudio.simulate(
        project(component, hours=6 * YEAR, policy=precursor(1, investment={"per_socket": 250})), samples=2
    )
    assert "in 3.5 years" in run_charts.savings(result).note
    np.testing.assert_array_equal(run_charts.savings(result, "payback").series[0].y, [0, 0, 0, 0, 1, 1, 1])


def test_a_far_value_is_counted_but_does_not_squeeze_the_rest():
    values = np.append(np.linspace(0, 1, 999), -60)
    edges, (low, high), words = focused_edges([values])
    assert (edges[0], edges[-1]) == (-60, 1) and -1 < low < 0 and high == 1
    assert np.count_nonzero(edges > low) >= 50 and "0.1%" in words


@pytest.mark.parametrize(("example", "strategy", "shown"), [("display", "phm", True), ("squadron", "phm", False)])
def test_break_even_is_drawn_unless_it_would_squeeze_the_histogram(example, strategy, shown):
    result = phmstudio.simulate(phmstudio.load(f"example:{example}"), samples=4 + 200 * shown)
    chart = run_charts.returns(result, strategy, 0.8, per_asset=True)
    assert ("Break-even" in [series.name for series in chart.series]) == shown
    (left, right), _ = chart.extent()
    assert np.ptp(result.strategies[strategy].histories["roi"]) > (right - left) / 4


def test_a_residual_value_is_stacked_to_the_left_of_zero():
    stocked = part(9 * YEAR, spares=inventory(4, 0, 1, 10))
    result = phmstudio.simulate(project(stocked, economics={"residual_fraction": 0.5}), samples=2)
    credit = run_charts.stacked_breakdown(result, "cost", "base").series[-1]
    assert (credit.name, credit.start[0], credit.ends[0]) == ("Residual value of spares", 0, -200)


def test_no_bar_holds_both_gains_and_losses_and_the_losing_ones_are_marked():
    result = phmstudio.simulate(phmstudio.load("example:display"), samples=200)
    chart = run_charts.returns(result, "phm", 0.8, per_asset=True)
    bars, lost = chart.series[0], result.strategies["phm"].probability_of_loss
    assert 0 < lost < 1 and chart.captions[0].text == f"{percent(lost, 2)} lose"
    assert bars.height[np.array(bars.colours) == LOSS].sum() == pytest.approx(lost)


@pytest.mark.parametrize("example", ["display", "retrofit"])
def test_the_programme_spreads_as_its_life_cycle_cost_does(example):
    result = phmstudio.simulate(phmstudio.load(f"example:{example}"), samples=20)
    cost, band = (
        result.strategies[result.baseline].programme.life_cycle_cost,
        run_charts.cost_histories(result).series[1],
    )
    assert band.high[-1] - band.low[-1] == pytest.approx(cost.p95 - cost.p05, rel=0.2)
