"""A fleet with a daily operating window does its planned work in the slot between two periods."""

from pytest import approx

from tests.builders import interval, part, precursor, run_fleet

WINDOW = {"administrative_delay_hours": 1, "schedule": {"kind": "window", "operating_hours": 20}}


def test_only_downtime_in_the_operating_period_is_critical():
    # The failure comes 19 hours into the second day; the delay fills that hour and the work is in the slot.
    found = run_fleet(part(39, unscheduled={"replace_hours": 2}), hours=72, use=20 * 365, fleet=WINDOW)
    assert (found.availability.mean, found.fleet["critical_availability"].mean) == approx((1 - 3 / 72, 1 - 1 / 60))
    assert found.fleet["inherent_availability"].mean == approx(69 / 71)


def test_a_predicted_failure_is_fixed_in_the_next_slot():
    found = run_fleet(
        part(50, unscheduled={"replace_hours": 2}),
        hours=72,
        use=20 * 365,
        fleet=WINDOW,
        policy=precursor(0, fix_ahead_hours=20, prediction_horizon_hours=20),
    )
    assert (found.scheduled_events.mean, found.fleet["critical_availability"].mean) == (1, approx(1))
    assert found.fleet["life_lost_hours"].mean == approx(10)


def test_a_unit_is_not_replaced_twice_in_one_slot():
    fleet = {"schedule": {"kind": "window", "operating_hours": 20}}
    assert (
        run_fleet(part(), policy=interval(20, fix_ahead_hours=25), use=7300, fleet=fleet).scheduled_events.mean == 365
    )
