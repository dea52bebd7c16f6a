"""Sites that are resupplied from a depot have the backorders of Sherbrooke's example."""

import pytest

from tests.builders import (
    YEAR,
    assert_unavailability,
    dist,
    part,
    run,
)


@pytest.mark.parametrize(
    ("depot", "each", "backorders"),
    [(0, 0, 3.508768), (3, 0, 1.507167), (1, 1, 0.607830), (2, 1, 0.361544), (1, 2, 0.107386)],
)
def test_sherbrookes_five_bases(depot, each, backorders):
    """Down assets make no demands here, so there are many, with long lives."""
    bases, assets = "abcde", 400
    pool = {
        "kind": "repairable",
        "initial": depot,
        "turnaround_days": 0.02531 * 365,
        "at_sites": dict.fromkeys(bases, each),
    }
    pool |= {"local_repair_fraction": 0.2, "local_turnaround_days": 3.65}
    operations = {
        "assets": 5 * assets,
        "groups": [{"id": one, "name": one, "assets": assets, "site": one} for one in bases],
    }
    fleet = {"sites": [{"id": one, "name": one, "shipping_days": 3.65} for one in bases]}
    unit = part(dist("exponential", YEAR * assets / 23.2), spares=pool)
    assert_unavailability(
        run(unit, hours=60 * YEAR, operations=operations, fleet=fleet, samples=10), backorders / (5 * assets)
    )
