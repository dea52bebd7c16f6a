from itertools import product

import numpy as np
import pytest

import phmstudio
from phmstudio.model.questions.size_study import Size
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from phmstudio.studies.sizing.echelons import backorders_at, best_places
from phmstudio.studies.sizing.pipelines import expected_backorders, stocked_parts
from phmstudio.studies.sizing.staffing import shared_among_sites
from tests.in_policies import saved_in_policies
from tests.studies.helpers import assert_can_be_shown
from tests.studies.support_projects import bases

# Sherbrooke's five bases: the stock at the depot and at each base, and the backorders by METRIC and by VARI-METRIC.
TABLE = [
    (0, 0, 3.508768, 3.508768),
    (3, 0, 1.507167, 1.507167),
    (1, 1, 0.574329, 0.605843),
    (2, 1, 0.326939, 0.361048),
    (1, 2, 0.091369, 0.108300),
]


def plain(site, chances):
    return expected_backorders(chances)


def echelons_of(project):
    return stocked_parts(project, project.strategies[0])[0].echelons


@pytest.mark.parametrize(("depot", "base", "metric", "vari_metric"), TABLE)
def test_the_five_bases(depot, base, metric, vari_metric):
    echelons, places = echelons_of(bases([100] * 5, constant_life=True)), np.array([[depot, *[base] * 5]])
    assert backorders_at(places, echelons, plain, vari=False)[0] == pytest.approx(metric, abs=1e-6)
    assert backorders_at(places, echelons, plain)[0] == pytest.approx(vari_metric, abs=1e-6)


def test_the_places_match_trying_them_all():
    echelons = echelons_of(bases([30, 100, 250]))
    every = np.array([one for one in product(range(9), repeat=4) if sum(one) <= 8])
    backorders, best = backorders_at(every, echelons, plain), best_places(echelons, plain)[:9]
    assert best.sum(axis=1).tolist() == list(range(9))
    least = [backorders[every.sum(axis=1) == units].min() for units in range(9)]
    assert backorders_at(best, echelons, plain) == pytest.approx(least)


def test_a_budget_is_placed_and_applied():
    project = bases([100] * 5)
    found = run_study(project, Size(budget=7000), 1)
    assert_can_be_shown(found)
    data, applied = found.to_json(), found.applied_to(project)
    row, spares = data["components"]["unit"], applied.components[0].spares
    assert (row["initial"], list(row["at_sites"].values())) == (2, [1] * 5)
    assert (spares.initial, spares.at_sites, applied.fleet) == (2, row["at_sites"], project.fleet)
    exact = 1 - 0.361544 / 500
    assert data["availability"]["mean"] == pytest.approx(exact, abs=4 * data["availability"]["standard_error"])
    table = present(found).table
    assert [cell.text for cell in table.rows[0][1:9]] == ["7", "2", "1", "1", "1", "1", "1", "7"]


def test_a_busy_site_gets_more_crews_and_the_target_holds():
    project = bases([20, 300], work_hours=200, fleet={"crews": 1, "crew_cost_per_year": 500})
    found = run_study(project, Size(availability=0.992), 1)
    assert_can_be_shown(found)
    data, applied = found.to_json(), found.applied_to(project)
    quiet, busy = applied.fleet.crews_by_site
    assert quiet < busy and list(data["crews_by_site"].values()) == [quiet, busy] and data["crews"] == quiet + busy
    again = phmstudio.simulate(applied, seed=99).strategies["base"].availability
    assert data["meets_target"] and again.mean > 0.992 - 4 * again.standard_error


def test_crews_are_shared_by_the_root_of_the_work():
    assert shared_among_sites(14, [1.0, 9.0, 0.0]) == (2, 11, 1)


@pytest.mark.parametrize(("target", "strategy", "least"), [(0.95, "phm", 186_000), (0.98, "overhaul", 420_000)])
def test_parts_that_are_cannibalised_are_not_bought_far_beyond_the_target(target, strategy, least):
    """The least money is from simulating every combination of stocks nearby."""
    project = saved_in_policies("three-bases", 30).with_only(strategy)
    found = run_study(project, Size(name="Size", availability=target))
    assert found.meets_target(strategy) and found.sizings[strategy].chosen.money < 1.2 * least


def test_a_comparison_of_spares_is_called_rough_where_whole_units_overshoot():
    project = saved_in_policies("three-bases", 30)
    found = run_study(project, Size(name="Size", availability=0.968))
    assert found.sizings["phm"].chosen.seen.availability.mean > 0.971
    assert any("That is rough" in text and "PHM" in text for text in present(found).details)
