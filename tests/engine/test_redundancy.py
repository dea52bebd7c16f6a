"""Redundant and standby sockets keep their asset running, and planned work never stops it."""

import pytest
from pytest import approx

from tests.builders import (
    YEAR,
    assert_mean,
    dist,
    interval,
    part,
    run,
    run_fleet,
    sorties,
    work,
)


@pytest.mark.parametrize(("crews", "required"), [(1, 2), (2, 2), (3, 1), (1, 3)])
def test_k_of_n_matches_its_birth_and_death_chain(crews, required):
    weights = [1.0]
    for failed in range(3 - required + 1):  # nothing ages once the asset is down
        weights.append(weights[-1] * (3 - failed) / 100 / (min(failed + 1, crews) / 40))
    component = part(
        dist("exponential", 100), quantity=3, required=required, unscheduled={"replace_hours": dist("exponential", 40)}
    )
    found = run_fleet(component, hours=20 * YEAR, fleet={"crews": crews}, samples=20)
    assert_mean(found.availability, 1 - weights[-1] / sum(weights))


def test_work_on_a_redundant_socket_is_put_aside_for_each_flight():
    # Both fail at hour 26. One is back at 56; the other is worked from then to 72, and from 76 to 90.
    component = part(6, quantity=2, required=1, unscheduled=work(30))
    assert run_fleet(component, fleet=sorties(), hours=89).fleet["maintenance_hours_per_flying_hour"].mean == approx(
        59 / 10
    )


def test_work_on_a_redundant_socket_does_not_hold_up_an_inspection():
    component = part(dist("exponential", 200), quantity=3, required=1, unscheduled=work(10))
    plain, inspected = (
        run_fleet(component, fleet=sorties(), strategy={"inspection": {"cost": cost}}, samples=20) for cost in (0, 1)
    )
    assert inspected.fleet["crew_wait_hours"].mean == 0
    assert inspected.downtime_hours.mean == approx(plain.downtime_hours.mean)


def test_a_redundant_pair_is_overhauled_one_after_the_other():
    pair = part(1100, quantity=2, required=1, unscheduled=work(24, 5000))
    found = run(pair, hours=2000, fleet={"crews": 2}, policy=interval(1000))
    assert (found.scheduled_events.mean, found.downtime_hours.mean, found.life_cycle_cost.mean) == (2, 0, 400)
    assert found.fleet["life_lost_hours"].mean == approx((100 + 76) / 2)


def test_a_unit_can_fail_while_it_waits_for_its_twin():
    pair = part(1010, quantity=2, required=1, unscheduled=work(24, 5000))
    found = run(pair, hours=2000, fleet={"crews": 2}, policy=interval(1000))
    assert (found.scheduled_events.mean, found.unscheduled_events.mean) == (1, 1)
    assert found.downtime_hours.mean == approx(14)
