"""These tests cover the sensitivity study."""

from pytest import approx

from phmstudio.model.data.paths import with_value
from phmstudio.model.questions.studies import (
    Sensitivity,
)
from phmstudio.studies.running import run_study
from tests.builders import YEAR, dist, part, project
from tests.studies.helpers import DEAR, FEW, everything


def test_the_tornado_ranks_inputs_by_their_swing():
    base = project(part(1.5 * YEAR, unit_cost=dist("empirical", [100]), **DEAR), hours=2 * YEAR, simulation=FEW)
    found = run_study(base, Sensitivity(strategy="base", metric="life_cycle_cost", change=0.1))
    swings = {swing.variable.path[-1]: swing.means("life_cycle_cost") for swing in found.ranked("life_cycle_cost")}
    assert swings["downtime_cost_per_hour"] == approx([1100, 1300])
    assert swings["unit_cost"] == approx([1180, 1220])
    assert list(swings).index("downtime_cost_per_hour") < list(swings).index("unit_cost")
    assert "time_to_failure" not in swings


def test_sensitivity_to_every_component_scales_each_from_its_own_value():
    prices = {"a": 100, "b": 10_000, "c": dist("uniform", 999.999, 1000.001)}
    base = project(*(part(2 * YEAR, id=key, unit_cost=price) for key, price in prices.items()), simulation=FEW)
    study = Sensitivity(strategy="base", metric="life_cycle_cost", inputs=("components.*.unit_cost",))
    assert run_study(base, study).swings[0].means("life_cycle_cost") == approx([0.8 * 11_100, 1.2 * 11_100])


def test_sensitivity_scales_listed_ages_and_skips_dates_that_cannot_be():
    project = with_value(everything(), ("strategies", "phm", "starts_year"), 2.9)
    inputs = ("components.radio.starting_age_hours", "strategies.phm.starts_year")
    ages, start = run_study(project, Sensitivity(strategy="phm", metric="savings", inputs=inputs)).swings
    assert ages.values[1].each == (120, 360, 0, 0)
    assert [figures is None for figures in (*ages.figures, *start.figures)] == [False, False, False, True]
