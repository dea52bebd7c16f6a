"""A unit can be taken from an asset that is down anyway, to return another to service."""

import pytest
from pytest import approx

from tests.builders import (
    assert_unavailability,
    dist,
    inventory,
    part,
    run,
)


@pytest.mark.parametrize(("hours", "availability"), [(None, 0.757375), (0, 0.773057)])
def test_cannibalising_matches_its_markov_chain(hours, availability):
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": dist("exponential", 200 / 24)}
    parts = [part(dist("exponential", 500), id=name, spares=pool) for name in "ab"]
    found = run(*parts, hours=1e6, operations={"assets": 4}, fleet={"cannibalise_hours": hours}, samples=20)
    assert_unavailability(found, 1 - availability)


def test_a_unit_that_is_taken_keeps_its_age():
    never = inventory(0, -1, 1, 1000)
    first = part(1000, id="a", spares=never, starting_age_hours={"each": [900, 500]})
    second = part(1000, id="b", spares=never, starting_age_hours={"each": [0, 800]})
    found = run(first, second, hours=2000, operations={"assets": 2}, fleet={"cannibalise_hours": 5})
    # The first asset is down from 100 hours. At 200 it takes the other's unit, which has 300 hours left.
    assert 2 * 2000 * found.availability.mean == approx(100 + 200 + 300)
