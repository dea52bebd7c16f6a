"""Investment, events, crews, depot visits and residual value are each paid once, and at the right time."""

import pytest
from pytest import approx

import phmstudio
from tests.builders import YEAR, both_engines, dist, interval, inventory, part, precursor, project, run, work


@both_engines
@pytest.mark.parametrize(("years", "paid"), [(1.9, 1.9), (0.25, 0.25), (4.5, 4.5), (2, 2)])
def test_a_last_part_year_pays_its_share(fleet, years, paid):
    unit = part(1e9, spares=inventory(10, -1, 1, 0, carrying_rate=0.2))
    found = run(unit, hours=years * YEAR, fleet=fleet, policy=precursor(1, investment={"annual": 100_000}))
    assert found.investment.mean == approx(100_000 * paid)
    assert found.life_cycle_cost.mean == approx(1100 + (100_000 + 200) * paid)
    assert found.estimates["cost"].mean.sum() == approx(found.life_cycle_cost.mean)


def test_the_share_of_a_part_year_is_paid_at_the_end_of_life():
    policy, economics = precursor(1, investment={"annual": 1000}), {"discount_rate": 0.1}
    found = run(part(1e9), hours=1.5 * YEAR, policy=policy, economics=economics)
    assert found.investment.mean == approx(1000 / 1.1 + 500 / 1.1**1.5)


@both_engines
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


@both_engines
def test_each_event_has_its_cost(fleet):
    unit = part(1000, unscheduled=work(0, event_cost=700), scheduled=work(0, event_cost=30))
    result = phmstudio.simulate(project(unit, hours=2500, fleet=fleet, policy=interval(800)), samples=2)
    assert [one.life_cycle_cost.mean for one in result.strategies.values()] == [100 + 2 * 800, 100 + 3 * 130]


def test_a_unit_caught_early_has_its_own_depot_visit():
    pool = {
        "kind": "repairable",
        "initial": 0,
        "turnaround_days": 10,
        "depot_cost": 900,
        "early": {"depot_cost": 40, "turnaround_days": 1},
    }
    result = phmstudio.simulate(project(part(spares=pool), hours=1500, fleet={}, policy=precursor(1)), samples=2)
    figures = [(one.life_cycle_cost.mean, one.downtime_hours.mean) for one in result.strategies.values()]
    assert figures == [(1000, approx(240)), (140, approx(24))]


def test_crews_are_paid_for_each_year():
    found = run(part(1e9), hours=1.5 * YEAR, operations={"assets": 4}, fleet={"crews": 2, "crew_cost_per_year": 1000})
    assert 4 * found.life_cycle_cost.mean == approx(400 + 3000)


@both_engines
def test_spares_on_hand_or_on_order_are_credited_at_the_end(fleet):
    economics = {"residual_fraction": 0.5, "discount_rate": 0}
    found = run(part(5000, spares=inventory(2, 1, 3, 900)), fleet=fleet, economics=economics)
    assert found.life_cycle_cost.mean == approx(100 + 200 + 300 - 0.5 * 100 * (1 + 3))
