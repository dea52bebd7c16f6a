import math

import pytest

from phmstudio import simulate
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.edits import new_project
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.present.headline import headline
from phmstudio.present.part_results import part_results, prices_parts
from tests.in_policies import in_policies


def test_a_part_worked_by_hand():
    """Ten assets run 2,500 hours with a life of 1,000: two failures each, or two planned removals at 900."""
    project, part = in_policies(), ("components", "component-1")
    monitor = Precursor(prognostic_distance_hours=100, investment=Investment(per_socket=1000))
    for place, value in {
        ("operations", "life_years"): 1.0,
        ("operations", "operating_hours_per_year"): 2500.0,
        ("operations", "assets"): 10,
        ("economics", "discount_rate"): 0.0,
        ("simulation", "samples"): 4,
        (*part, "failure_modes", "0", "time_to_failure"): 1000.0,
        ("strategies", "phm", "policies", part[1]): monitor,
    }.items():
        project = with_value(project, place, value)
    result = simulate(project)
    base, phm = (
        {name: one.value for name, one in part_results(result, key)[part[1]].items()} for key in ("unscheduled", "phm")
    )
    assert [base[key] for key in ("cost", "downtime", "failures")] == pytest.approx([460_000, 80, 20])
    assert math.isnan(base["savings"]) and math.isnan(base["roi"])
    assert phm == pytest.approx({"cost": 330_000, "downtime": 40, "failures": 0, "savings": 130_000, "roi": 13})
    assert headline(result)[0][0] == ("Saves", "$125,000")  # less the programme's development


def test_a_parts_own_price_in_an_offer_gives_its_roi():
    project = with_value(new_project(), ("simulation", "samples"), 4)
    key, strategy = project.components[0].id, project.strategies[-1]
    assert not prices_parts(strategy)
    place = ("strategies", strategy.id, "monitors", strategy.monitors[0].id, "development")
    project = with_value(project, place, {key: 40_000.0, "Shared": 5_000.0})
    figures = part_results(simulate(project), strategy.id)[key]
    assert prices_parts(project.strategies[-1])
    assert figures["roi"].value == pytest.approx((figures["savings"].value - 40_000) / 40_000)
