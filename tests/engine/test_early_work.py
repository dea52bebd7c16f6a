"""Units are replaced early at an opportunity or between flights, and spares are ordered ahead."""

import pytest
from pytest import approx

from phmstudio.model.checking.checks import find_cautions
from tests.builders import (
    YEAR,
    assert_mean,
    dist,
    interval,
    inventory,
    part,
    precursor,
    project,
    run_fleet,
    sorties,
    work,
)

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}


def test_units_that_are_nearly_due_are_replaced_while_the_asset_is_down():
    parts = part(unscheduled=WORK), part(5000, id="b", unscheduled=WORK)
    plain, sharp = (
        run_fleet(
            *parts, hours=1500, strategy={"policies": {"b": interval(1100)}, "opportunistic_window_hours": window}
        )
        for window in (99, 100)
    )
    assert (plain.downtime_hours.mean, sharp.downtime_hours.mean) == approx((20, 10))
    assert sharp.fleet["life_lost_hours"].mean == approx(4000)


def test_a_spare_that_is_ordered_ahead_is_not_waited_for():
    component = part(spares=inventory(0, -1, 1, 5))
    late, early = (
        run_fleet(component, hours=1500, policy=interval(900, order_ahead_hours=ahead)) for ahead in (20, 120)
    )
    assert (late.downtime_hours.mean, early.downtime_hours.mean, early.spares_bought.mean) == (
        approx(100),
        approx(0),
        1,
    )


@pytest.mark.parametrize(("scheduled", "unscheduled", "removals"), [(1, 30, 1460 // 52), (30, 1, 14)])
def test_standby_work_is_judged_by_the_scheduled_time(scheduled, unscheduled, removals):
    policy = {"kind": "remaining_life", "safety_factor_hours": 0, "fix_ahead_hours": 50}
    found = run_fleet(
        part(102, scheduled=work(scheduled), unscheduled=work(unscheduled)), policy=policy, fleet=sorties()
    )
    assert found.scheduled_events.mean == removals


@pytest.mark.parametrize("order", [1, -1])
def test_standby_work_leaves_time_for_the_work_that_must_be_done(order):
    parts = [part(1e6, id=key, unscheduled=work(12)) for key in "ab"][::order]
    policies = {"a": interval(100, fix_ahead_hours=40), "b": interval(60)}
    assert run_fleet(*parts, fleet=sorties(), strategy={"policies": policies}).fleet["sorties_lost"].mean == 0


def test_standby_work_leaves_time_for_the_routine_inspection():
    component, policy = part(1e6, unscheduled=work(18)), interval(100, fix_ahead_hours=40)
    found = run_fleet(component, policy=policy, fleet=sorties(), strategy={"inspection": {"hours": 3}})
    assert found.fleet["life_lost_hours"].mean == approx(1e6 - 100)


def test_a_unit_exactly_at_the_edge_of_the_opportunistic_window_is_taken():
    def downtime(window):
        parts = (part(1e6, id=key, unscheduled=work(3)) for key in "ab")
        strategy = {"policies": {"a": interval(500), "b": interval(600)}, "opportunistic_window_hours": window}
        return run_fleet(*parts, use=1000, hours=10 * YEAR, strategy=strategy).downtime_hours.mean

    assert downtime(100) == approx(downtime(100.001))


def test_opportunistic_work_leaves_the_spare_that_a_failed_unit_is_about_to_ask_for():
    component = part(dist("empirical", [100, 1000]), quantity=2, unscheduled=work(1), spares=inventory(1, -1, 1, 10))
    found = run_fleet(
        component,
        policy=interval(150),
        fleet={"administrative_delay_hours": 1},
        strategy={"opportunistic_window_hours": 60},
        hours=140,
        samples=20,
    )
    assert set(found.histories["downtime_hours"][found.histories["unscheduled_events"] == 1]) == {2}


def test_a_false_alarm_does_not_cancel_opportunistic_work():
    parts = part(1e6, id="a"), part(1e6, id="b", unscheduled=work(1)), part(1e6, id="c", unscheduled=work(1))
    alarming = precursor(1, false_alarms_per_1000_hours=300, false_alarm_hours=0.1)
    strategy = {"policies": {"a": alarming, "b": interval(100), "c": interval(130)}, "opportunistic_window_hours": 40}
    found = run_fleet(*parts, fleet=sorties(), strategy=strategy, samples=200)
    assert found.scheduled_events.mean == 2 * 14
    assert_mean(found.false_alarms, 0.3 * 1460)


def test_ordering_ahead_without_an_inventory_is_cautioned():
    (caution,) = find_cautions(project(part(), policy=interval(500, order_ahead_hours=100), fleet={}))
    assert caution.place[-1] == "order_ahead_hours"
