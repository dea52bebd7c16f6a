"""Periodic inspections find defects within the P-F interval, and find hidden failures."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.one_history.journal import journal
from tests.builders import (
    YEAR,
    assert_mean,
    assert_unavailability,
    both_engines,
    dist,
    inspection,
    interval,
    part,
    project,
    run,
    work,
)
from tests.seeded_fleets import seeds, supported_fleet


def hidden_part(life, **more):
    return part(failure_modes=[{"name": "Unseen", "time_to_failure": life, "hidden": True}], **more)


@both_engines
@pytest.mark.parametrize(
    ("hours", "detection", "hourly_cost"), [(100, 0.8, 1.667146), (100, 1, 1.565049), (400, 1, 3.246137)]
)
def test_inspection_with_a_p_f_interval(fleet, hours, detection, hourly_cost):
    unit = part(
        dist("weibull", 2.5, 1000),
        unit_cost=0,
        unscheduled=work(0, event_cost=5000),
        scheduled=work(0, event_cost=1000),
    )
    policy = inspection(hours, p_f_hours=250, detection_probability=detection, inspection_cost=10)
    case = project(unit, hours=2e6, fleet=fleet, policy=policy).with_only("other")
    assert_mean(phmstudio.simulate(case, samples=12).strategies["other"].life_cycle_cost, 2e6 * hourly_cost)


@pytest.mark.parametrize(("years", "availability"), [(1, 0.924439), (2, 0.859571), (3, 0.803399)])
def test_life_vests_that_are_replaced_only_when_a_test_finds_them_failed(years, availability):
    found = run(hidden_part(dist("weibull", 2.55, 6.89)), hours=6000, fleet={}, policy=inspection(years), samples=100)
    assert_unavailability(found, 1 - availability)


@pytest.mark.parametrize(
    ("required", "of", "expected"), [(1, 1, 2.158373e-2), (1, 2, 6.188958e-4), (2, 3, 1.816816e-3)]
)
def test_proof_tests_of_a_redundant_set(required, of, expected):
    unit = hidden_part(dist("exponential", 2e5), quantity=of, required=required)
    assert_unavailability(run(unit, hours=1000 * YEAR, fleet={}, policy=inspection(YEAR), samples=1500), expected)


def test_a_hidden_failure_is_down_time_while_the_other_parts_wear_on():
    unseen = hidden_part(100, unscheduled=work(0, 2), id="alarm")
    found = run(unseen, part(300, id="pump"), hours=1000, fleet={})
    assert (found.downtime_hours.mean, found.unscheduled_events.mean) == (approx(900), 3)
    assert found.life_cycle_cost.mean == approx(500 + 1800)


def test_a_planned_removal_finds_a_hidden_failure():
    found = run(hidden_part(100), hours=1000, fleet={}, policy=interval(400))
    assert (found.unscheduled_events.mean, found.scheduled_events.mean) == (2, 0)
    assert found.downtime_hours.mean == approx(700)


@pytest.mark.parametrize(
    ("crews", "wear", "availability"),
    [
        (1, 0, 0.9909910),
        (1, 0.5, 0.9871245),
        (1, 1, 0.9836066),
        (2, 0, 0.9954751),
        (2, 0.5, 0.9935205),
        (2, 1, 0.9917355),
    ],
)
def test_a_standby_pair_matches_its_markov_chain(crews, wear, availability):
    pair = part(
        dist("exponential", 1000), quantity=2, required=1, standby_wear=wear, unscheduled=work(dist("exponential", 100))
    )
    assert_unavailability(run(pair, hours=4e6, fleet={"crews": crews}, samples=40), 1 - availability)


@pytest.mark.parametrize("seed", seeds(20))
def test_entries_of_a_supported_fleet_add_up_to_its_cost(seed):
    cost = phmstudio.simulate(project := supported_fleet(seed)).strategies["only"].histories["life_cycle_cost"]
    assert sum(entry.cost for entry in journal(project, "only", 1)) == approx(project.operations.assets * cost[1])


@pytest.mark.parametrize(
    ("fleet", "site", "message"),
    [
        ({"sites": [{"id": "a", "name": "A"}, {"id": "b", "name": "B"}]}, "a", "fleet.sites.b: has no assets"),
        ({"sites": [{"id": "a", "name": "A", "crews": 0}]}, "a", "fleet.sites.a.crews: must be at least 1"),
        ({"sites": [{"id": "a", "name": "A"}]}, None, "groups.g.site: must be chosen"),
        ({}, "a", "groups.g.site: the fleet has no sites"),
        ({"shift": {"start_hour": 8, "hours": 0}}, None, "fleet.shift.hours: must be at least"),
    ],
)
def test_impossible_sites_and_shifts_are_refused_by_field(fleet, site, message):
    with pytest.raises(phmstudio.ProjectError, match=message):
        run(operations={"groups": [{"id": "g", "name": "G", "assets": 1, "site": site}]}, fleet=fleet)
