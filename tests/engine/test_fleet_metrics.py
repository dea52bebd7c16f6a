"""A fleet's ratios count only the histories and the events that they are about."""

import math

import numpy as np
from pytest import approx

from tests.builders import (
    dist,
    inventory,
    part,
    precursor,
    run_fleet,
    sorties,
    work,
)


def test_a_history_with_no_such_event_does_not_dilute_a_ratio():
    rare = dist("weibull", 2, 15_000)
    found = run_fleet(part(rare, unscheduled=work(10)), policy=precursor(100), samples=300)
    assert found.fleet["life_lost_hours"].mean == approx(100)
    assert found.fleet["mean_downtime_hours"].mean == approx(10, rel=0.01)  # the end of life may cut one short
    assert np.isnan(found.histories["life_lost_hours"]).any()
    unstocked = run_fleet(part(rare, spares=inventory(0, -1, 1, 10)), samples=300)
    assert unstocked.fleet["fill_rate"].mean == 0
    assert math.isnan(unstocked.fleet["life_lost_hours"].mean)


def test_an_inspection_that_takes_no_time_is_no_outage():
    found = run_fleet(part(100, unscheduled=work(10)), fleet=sorties(), strategy={"inspection": {"cost": 5}})
    assert found.fleet["mean_downtime_hours"].mean == approx(10)


def test_life_thrown_away_is_the_units_own_whatever_its_monitor_would_have_done():
    found = run_fleet(part(1000), policy=precursor(500, monitor_failures_per_1000_hours=1), samples=20)
    assert found.fleet["life_lost_hours"].mean == approx(500)
