"""Each hour that an asset is down is charged once, at the highest rate of the jobs that keep it down."""

import pytest
from pytest import approx

from tests.builders import (
    dist,
    interval,
    inventory,
    part,
    run,
    run_fleet,
    work,
)

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}


def test_an_hour_down_is_charged_once_however_many_jobs_overlap():
    found = run_fleet(part(quantity=3, unscheduled=WORK), hours=1500)
    assert (found.unscheduled_events.mean, found.downtime_hours.mean) == (3, approx(10))
    assert found.life_cycle_cost.mean == approx(600 + 20)


def test_a_crew_busy_on_a_redundant_socket_is_a_wait_at_the_blocking_jobs_rate():
    """In some histories one fan fails at 100 h, and the pump waits for the crew from 110 h to 150 h."""
    fan = part(
        dist("discrete", [100, 1e6], [0.5, 0.5]),
        id="fan",
        quantity=2,
        required=1,
        unit_cost=0,
        unscheduled={"replace_hours": 50},
    )
    pump = part(110, id="pump", unit_cost=0, unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 1000})
    found = run_fleet(fan, pump, hours=190, fleet={"crews": 1}, samples=40).histories
    one_fan = found["downtime_hours"] == 50
    assert one_fan.any()
    assert (set(found["life_cycle_cost"][one_fan]), set(found["crew_wait_hours"][one_fan])) == ({50_000}, {40})


def test_the_grounded_clock_runs_while_another_job_is_charged():
    """Both fail at 100 h. The first is charged hours 0 to 48 of the wait, and the second hours 48 to 96."""
    rules = {"grounded_after_hours": 24, "grounded_cost_fraction": 0.5}
    parts = (
        part(
            100,
            id=f"p{days}",
            unit_cost=0,
            unscheduled={"downtime_cost_per_hour": 10},
            spares=inventory(0, -1, 1, days, **rules),
        )
        for days in (2, 4)
    )
    assert run_fleet(*parts, hours=250, fleet={}).life_cycle_cost.mean == 24 * 10 + (24 + 48) * 5


@pytest.mark.parametrize("step", [1, -1])
def test_an_hour_down_is_charged_at_the_highest_rate(step):
    parts = [part(1e9, id=name, unscheduled=work(10, rate)) for name, rate in (("a_filter", 100), ("engine", 5000))]
    assert run(*parts[::step], fleet={}, policy=interval(1000)).life_cycle_cost.mean == approx(401_800)


def test_a_grounded_job_is_outbid_once_its_rate_has_fallen():
    stock = inventory(0, -1, 1, 5, grounded_after_hours=20, grounded_cost_fraction=0.1)
    engine = part(100, id="engine", unscheduled=work(0, 1000), spares=stock)
    radio = part(100, id="radio", unscheduled=work(50, 300))
    found = run(engine, radio, hours=221, fleet={})
    assert found.life_cycle_cost.mean == approx(400 + 20 * 1000 + 30 * 300 + 70 * 100)
