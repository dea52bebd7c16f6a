"""A fleet's assets share crews and spares as queueing theory and cases worked by hand say."""

import pytest
from pytest import approx

from tests.builders import YEAR, assert_mean, both_engines, dist, inventory, part, run, run_fleet

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}


@pytest.mark.parametrize("assets", [1, 2, 3, 4])
def test_assets_queue_for_one_crew(assets):
    found = run_fleet(part(unscheduled=WORK), hours=1500, assets=assets, fleet={"crews": 1})
    assert found.fleet["crew_wait_hours"].mean == approx(10 * (assets - 1) / 2)
    assert found.fleet["crew_use"].mean == approx(10 * assets / 1500)
    assert found.fleet["achieved_availability"].mean > found.availability.mean or assets == 1


def test_a_wait_that_reaches_the_end_of_life_ends_there():
    found = run_fleet(part(unscheduled=WORK, spares=inventory(1, -1, 1, 365)), hours=1500, assets=2)
    assert (found.fleet["spares_wait_hours"].mean, found.fleet["fill_rate"].mean) == (approx(250), 0.5)
    assert found.life_cycle_cost.mean == approx((400 + 2 * 510) / 2)


@pytest.mark.parametrize("kind", ["repairable", "inventory"])
def test_a_shared_pool_matches_its_birth_and_death_chain(kind):
    # Three assets and two spares; the state is the number of units away.
    weights = [1.0]
    for away in range(5):
        weights.append(weights[-1] * min(3, 5 - away) / 200 / ((away + 1) / 240))
    expected = sum(weight * min(3, 5 - away) / 3 for away, weight in enumerate(weights)) / sum(weights)
    time = dist("exponential", 10)
    spares = {"kind": kind, "initial": 2, "turnaround_days": time} if kind == "repairable" else inventory(2, 1, 1, time)
    assert_mean(
        run_fleet(part(dist("exponential", 200), spares=spares), hours=40 * YEAR, assets=3, samples=20).availability,
        expected,
    )


def test_a_removed_unit_is_repaired_at_the_depot_or_condemned():
    spares = {"kind": "repairable", "initial": 1, "turnaround_days": 5, "depot_cost": 7, "condemn_fraction": 0.25}
    found = run_fleet(part(spares=spares), hours=8500, samples=2000)
    assert_mean(found.spares_bought, 1 + 8 * 0.25)
    assert_mean(found.life_cycle_cost, 200 + 8 * (0.25 * 100 + 0.75 * 7))


@both_engines
def test_a_delivery_is_booked_in_before_it_is_used(fleet):
    found = run(part(spares=inventory(0, -1, 1, 2, receipt_hours=5)), hours=1500, fleet=fleet)
    assert found.downtime_hours.mean == approx(53)
