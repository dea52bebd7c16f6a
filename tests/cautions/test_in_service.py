"""These tests cover the cautions about a fleet in service and about a programme's money."""

import pytest

import phmstudio
from phmstudio.cautions.finding import before_running
from phmstudio.model.data.plain_data import from_data
from phmstudio.studies.common.estimates import ComponentEstimates
from tests.builders import data, dist, part, precursor
from tests.studies.helpers import POOL, WORK


def codes(plain):
    return {caution.code: caution.path for caution in before_running(from_data(plain))}


def test_event_costs_and_early_visits_make_planned_work_cheaper():
    def watched(**component):
        return data(part(**component), policy=precursor(20), fleet={})

    assert "planned_work_as_dear" in codes(watched(spares=POOL))
    assert "planned_work_as_dear" not in codes(watched(spares=POOL, **WORK))
    assert "planned_work_as_dear" not in codes(watched(spares=POOL | {"early": {"turnaround_days": 2}}))
    project = from_data(watched(spares=POOL | {"early": {"depot_cost": 1000}}, **WORK))
    rough = ComponentEstimates(project, project.components[0], project.strategies[1])
    assert (rough.event_cost(planned=True), rough.event_cost(planned=False)) == (1900, 9000)


def test_a_programme_is_a_stake_and_its_overrun_is_a_doubt():
    plain = data(part(**WORK), policy=precursor(20))
    plain["operations"]["assets"], phm = 10, plain["strategies"][1]
    phm["programme_investment"] = {"non_recurring": 9000}
    assert codes(plain) == {"no_uncertainty": "strategies.other.programme_investment.non_recurring"}
    phm["investment_factor"] = dist("uniform", 1, 2)
    assert not codes(plain)
    phm |= {"investment_factor": 1, "programme_investment": {"annual": dist("uniform", 1, 2)}}
    assert not codes(plain)


@pytest.mark.parametrize("hours", [0, 10])
def test_the_trial_of_one_asset_keeps_its_share_of_the_programme_and_its_ages(hours):
    work = {"unscheduled": {"replace_hours": hours + 0.01, "downtime_cost_per_hour": 100_000 if not hours else 1000}}
    life = 1000 if hours else dist("weibull", 3, 1000)
    ages = {"starting_age_hours": {"each": [100, 100, 100, 200, 200, 200] * 50}}
    plain = data(part(life, quantity=3, scheduled={}, **work, **ages), policy=precursor(20), simulation={"samples": 20})
    plain["operations"]["assets"] = 100
    plain["strategies"][1]["programme_investment"] = {"non_recurring": 1e6}
    found = [caution.code for caution in phmstudio.simulate(from_data(plain)).cautions]
    assert ("overlapping_downtime" in found) == bool(hours)
