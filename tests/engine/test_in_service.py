"""A fleet in service, and its real costs, against closed forms and cases worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import phmstudio
from phmstudio.engine.one_history.journal import journal
from phmstudio.model.data.plain_data import from_data
from tests.builders import YEAR, assert_mean, data, dist, interval, inventory, part, precursor
from tests.seeded_fleets import fleet_in_service

BOTH = pytest.mark.parametrize("fleet", [None, {}], ids=["sockets", "fleet"])


def built(*components, operations=None, strategy=None, base=None, **more):
    described = data(*components, **more)
    described["operations"] |= operations or {}
    described["strategies"][-1] |= strategy or {}
    if base:
        described["strategies"][0]["policies"] = {one["id"]: base for one in described["components"]}
    return from_data(described)


def run(*components, samples=2, **more):
    return list(phmstudio.simulate(built(*components, **more), samples=samples).strategies.values())[-1]


def work(hours, rate=0, **more):
    return {"replace_hours": hours, "downtime_cost_per_hour": rate} | more


IN_SERVICE = {"start": "in_service"}


@BOTH
@pytest.mark.parametrize(
    ("life", "mean_life"),
    [
        (dist("weibull", 4, 6000), 6000 * math.gamma(1.25)),
        (dist("weibull", 0.6, 3000), 3000 * math.gamma(1 + 1 / 0.6)),
        (dist("lognormal", 4000, 3000), 4000),
        (dist("discrete", [1000, 9000], [0.5, 0.5]), 5000),
        (4000, 4000),
        (dist("weibull", 2, dist("discrete", [2000, 8000], [0.5, 0.5])), 3200 * math.gamma(1.5)),
    ],
)
def test_in_service_failures_are_the_hours_over_the_mean_life(fleet, life, mean_life):
    found = run(part(life), hours=1500, operations=IN_SERVICE, fleet=fleet, samples=30_000)
    assert_mean(found.unscheduled_events, 1500 / mean_life)


def test_the_ages_are_those_that_the_baselines_interval_leaves():
    mean_stay = integrate.quad(lambda age: math.exp(-((age / 3000) ** 3)), 0, 2000)[0]
    project = built(part(dist("weibull", 3, 3000)), hours=500, operations=IN_SERVICE, base=interval(2000))
    found = phmstudio.simulate(project, samples=40_000).strategies["base"]
    assert_mean(found.scheduled_events, 500 / mean_stay * math.exp(-((2 / 3) ** 3)))


def test_the_ages_are_those_that_the_baselines_monitor_leaves():
    # Units have left at 600 hours, so ages are even up to that; a life of 1,000 then ends within 700 for half of them.
    found = run(
        part(1000),
        hours=700,
        operations=IN_SERVICE,
        base=precursor(400),
        policy={"kind": "unscheduled"},
        samples=20_000,
    )
    assert_mean(found.unscheduled_events, 0.5)


@BOTH
def test_a_strategy_run_alone_starts_from_the_baselines_ages(fleet):
    project = built(
        part(dist("weibull", 3, 3000)), operations=IN_SERVICE, base=interval(900), policy=precursor(9), fleet=fleet
    )
    together, alone = (
        phmstudio.simulate(one, samples=50).strategies["other"] for one in (project, project.with_only("other"))
    )
    np.testing.assert_array_equal(together.histories["scheduled_events"], alone.histories["scheduled_events"])


@BOTH
def test_a_first_life_is_drawn_given_survival_to_its_age(fleet):
    modes = [{"name": name, "time_to_failure": dist("weibull", 5, scale)} for name, scale in (("A", 2000), ("B", 2500))]
    found = run(part(failure_modes=modes, starting_age_hours=1800), hours=100, fleet=fleet, samples=30_000)
    assert_mean(found.unscheduled_events, 1 - math.exp(-sum((1900 / s) ** 5 - (1800 / s) ** 5 for s in (2000, 2500))))


@BOTH
def test_a_unit_in_service_is_retrofitted_and_not_bought_and_one_overdue_goes_at_once(fleet):
    unit = part(1e6, quantity=2, starting_age_hours={"each": [900, 100]})
    project = built(unit, hours=300, fleet=fleet, policy=interval(500, investment={"per_unit": 7}))
    found = phmstudio.simulate(project, samples=2).strategies["other"]
    assert (found.scheduled_events.mean, found.life_cycle_cost.mean) == (1, approx(2 * 7 + 107))
    assert [(entry.years, entry.age_hours) for entry in journal(project, "other", 0) if entry.age_hours] == [(0, 900)]


def test_groups_and_use_by_year_give_the_known_failures():
    groups = [
        {"id": "old", "name": "Old", "assets": 4, "retires_year": 3, "starting_age_hours": {"part": 1500}},
        {"id": "young", "name": "Young", "assets": 6, "starting_age_hours": {"part": 500}},
        {"id": "new", "name": "New", "assets": 5, "joins_year": 2},
    ]
    operations = {"assets": 15, "groups": groups, "usage_by_year": [1, 1, 1.5, 1.5, 0.5]}
    found = run(
        part(dist("weibull", 3, 2000)), hours=5 * YEAR, use=600, operations=operations, fleet={}, samples=20_000
    )
    failures = found.estimates["unscheduled_events"]
    assert (np.abs(15 * failures.mean - [2.9406, 3.5287, 5.5872, 5.1330, 1.9915]) < 60 * failures.standard_error).all()


def test_availability_and_annual_costs_count_only_assets_in_service():
    groups = [
        {"id": "a", "name": "A", "assets": 1},
        {"id": "b", "name": "B", "assets": 1, "joins_year": 1, "retires_year": 1.5},
    ]
    policy = interval(1e9, investment={"annual": 1000, "per_socket": 30, "non_recurring": 5})
    found = run(
        part(657, unscheduled=work(219)),
        hours=2 * YEAR,
        operations={"assets": 2, "groups": groups},
        fleet={},
        policy=policy,
    )
    assert found.availability.mean == approx(0.75)
    assert found.estimates["availability"].mean.reshape(4, 6).mean(axis=1) == approx([0.75] * 4)
    assert 2 * found.investment.mean == approx(2500 + 70)


def test_a_late_start_keeps_the_baselines_policy_and_pays_for_hardware_then():
    policy = precursor(1, investment={"non_recurring": 500, "per_socket": 110, "per_unit": 11, "annual": 121})
    unit = part(3000, unit_cost=0, spares=inventory(20, -1, 1, 0))
    found = run(
        unit, hours=2 * YEAR, fleet={}, policy=policy, strategy={"starts_year": 1}, economics={"discount_rate": 0.1}
    )
    assert (found.unscheduled_events.mean, found.scheduled_events.mean) == (2, 3)
    assert found.investment.mean == approx(500 + 100 + 10 * (1 + 18) + 100)


@pytest.mark.parametrize(("life", "scheduled", "downtime"), [(2000, 1, 5), (1100, 0, 140 + 5)])
def test_a_unit_runs_on_until_its_spare_comes_and_may_fail(life, scheduled, downtime):
    unit = part(life, unscheduled=work(5), spares=inventory(0, -1, 1, 10))
    found = run(unit, hours=1500, fleet={}, policy=interval(1000, wait_for_spare=True))
    assert (found.scheduled_events.mean, found.downtime_hours.mean) == (scheduled, approx(downtime))
    assert found.spares_bought.mean == 1


def test_units_that_fall_due_together_on_one_asset_are_all_removed():
    parts = [part(1e6, id=name, unscheduled=work(24)) for name in "ab"]
    found = run(*parts, fleet={}, policy=interval(4000, wait_for_spare=True))
    assert (found.scheduled_events.mean, found.downtime_hours.mean) == (4, approx(48))


def test_a_unit_runs_on_until_a_crew_is_free():
    found = run(
        part(1e6, unscheduled=work(10)),
        hours=1500,
        operations={"assets": 3},
        fleet={"crews": 1},
        policy=interval(1000, wait_for_spare=True),
    )
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(10), 0)


@BOTH
def test_the_programme_is_paid_for_once_and_an_overrun_hits_everything_alike(fleet):
    budget = {
        "programme_investment": {"non_recurring": 9000, "annual": 500},
        "investment_factor": dist("discrete", [1, 2], [0.5, 0.5]),
    }
    parts = [part(1e9, id=name) for name in "ab"]
    found = run(
        *parts,
        hours=2 * YEAR,
        operations={"assets": 10},
        fleet=fleet,
        policy=precursor(1, investment={"per_socket": 50}),
        strategy=budget,
        samples=40,
    )
    assert set(found.histories["investment"].round(6)) == {1100, 2200}


@BOTH
def test_each_event_has_its_cost(fleet):
    unit = part(1000, unscheduled=work(0, event_cost=700), scheduled=work(0, event_cost=30))
    result = phmstudio.simulate(built(unit, hours=2500, fleet=fleet, policy=interval(800)), samples=2)
    assert [one.life_cycle_cost.mean for one in result.strategies.values()] == [100 + 2 * 800, 100 + 3 * 130]


@BOTH
def test_a_share_of_false_alarms_pull_a_good_unit(fleet):
    policy = precursor(1, false_alarms_per_1000_hours=4, false_alarm_removal_fraction=0.25, false_alarm_cost=3)
    found = run(part(1e9, scheduled=work(0, event_cost=20)), hours=5000, fleet=fleet, policy=policy, samples=4000)
    assert_mean(found.false_alarms, 20)
    assert_mean(found.spares_bought, 5)
    assert_mean(found.life_cycle_cost, 100 + 20 * 3 + 5 * 120)
    assert found.scheduled_events.mean == 0


def test_a_unit_caught_early_has_its_own_depot_visit():
    pool = {
        "kind": "repairable",
        "initial": 0,
        "turnaround_days": 10,
        "depot_cost": 900,
        "early": {"depot_cost": 40, "turnaround_days": 1},
    }
    result = phmstudio.simulate(built(part(spares=pool), hours=1500, fleet={}, policy=precursor(1)), samples=2)
    figures = [(one.life_cycle_cost.mean, one.downtime_hours.mean) for one in result.strategies.values()]
    assert figures == [(1000, approx(240)), (140, approx(24))]


def test_crews_are_paid_for_each_year():
    found = run(part(1e9), hours=1.5 * YEAR, operations={"assets": 4}, fleet={"crews": 2, "crew_cost_per_year": 1000})
    assert 4 * found.life_cycle_cost.mean == approx(400 + 3000)


@BOTH
def test_spares_on_hand_or_on_order_are_credited_at_the_end(fleet):
    economics = {"residual_fraction": 0.5, "discount_rate": 0}
    found = run(part(5000, spares=inventory(2, 1, 3, 900)), fleet=fleet, economics=economics)
    assert found.life_cycle_cost.mean == approx(100 + 200 + 300 - 0.5 * 100 * (1 + 3))


@pytest.mark.parametrize("seed", range(25))
def test_entries_and_periods_add_up_to_the_cost(seed):
    found = phmstudio.simulate(project := fleet_in_service(seed)).strategies["only"]
    cost = found.histories["life_cycle_cost"]
    assert sum(entry.cost for entry in journal(project, "only", 1)) == approx(project.operations.assets * cost[1])
    assert found.cumulative_cost_paths[-1] == approx(cost)


def group(**more):
    return {"groups": [{"id": "a", "name": "A", "assets": 1} | more]}


@pytest.mark.parametrize(
    ("unit", "changes", "message"),
    [
        ({}, {"operations": group(assets=3)}, "operations.groups: their assets add up to 3"),
        ({}, {"operations": group(joins_year=0.5, retires_year=0.25)}, "groups.a.retires_year: must be later"),
        ({}, {"operations": group(joins_year=1)}, "groups.a.joins_year: must be before"),
        ({}, {"operations": group(starting_age_hours={"prat": 5})}, "starting_age_hours.prat: no component"),
        (
            {},
            {"operations": group(starting_age_hours={"part": 1000})},
            "starting_age_hours.part: 1,000 hours is an age",
        ),
        ({}, {"operations": {"usage_by_year": [1, 1.1]}}, "usage_by_year.1: makes the use up to 9,636"),
        ({}, {"operations": group(), "fleet": None}, "operations.groups: needs a fleet"),
        ({}, {"fleet": {"crew_cost_per_year": 5}}, "crew_cost_per_year: needs a fleet with a set number"),
        ({}, {"strategy": {"starts_year": 0.5}}, "starts_year: must be 0 for the baseline"),
        ({"starting_age_hours": {"each": [1, 2]}}, {}, "each: must list an age for each of the 1 sockets"),
        ({"starting_age_hours": dist("exponential", 10)}, {}, "it can draw an age that no unit could reach"),
        ({"life": dist("weibull", 3, 1000), "starting_age_hours": 5000}, {}, "5,000 hours is an age that no unit"),
    ],
)
def test_what_cannot_be_is_refused_by_its_field(unit, changes, message):
    with pytest.raises(phmstudio.ProjectError, match=message):
        run(part(**unit), **{"fleet": {}} | changes)
