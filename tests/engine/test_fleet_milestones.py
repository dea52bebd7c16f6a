"""Groups join and retire, use changes from year to year, and a strategy can start late."""

import numpy as np
from pytest import approx

from tests.builders import (
    YEAR,
    dist,
    interval,
    inventory,
    part,
    precursor,
    run,
    work,
)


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
