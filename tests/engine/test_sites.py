"""Sites that are resupplied from a depot have the backorders of Sherbrooke's example, and bear their own costs."""

import pytest
from pytest import approx

from tests.builders import (
    YEAR,
    assert_unavailability,
    dist,
    inventory,
    part,
    run,
    work,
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


def test_each_site_pays_for_its_own_assets_and_crews_and_the_unused_stock_is_shared():
    """In 2,500 hours each asset uses two seals from the inventory, and sends one pump to the depot."""
    stocks = {"at_sites": {"north": 1, "south": 2}}
    seal = part(1000, id="seal", unscheduled=work(0, event_cost=7), spares=inventory(10, -1, 1, 0) | stocks)
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": 5, "depot_cost": 40} | stocks
    groups = [{"id": site, "name": site, "assets": count, "site": site} for site, count in (("north", 1), ("south", 2))]
    sites = [{"id": "north", "name": "North"}, {"id": "south", "name": "South", "crews": 3}]
    found = run(
        seal,
        part(1500, id="pump", unit_cost=300, spares=pool),
        hours=2500,
        operations={"assets": 3, "groups": groups},
        fleet={"sites": sites, "crews": 1, "crew_cost_per_year": YEAR},
        strategy={"programme_investment": {"non_recurring": 900}},
    )
    each_asset, each_crew = (100 + 300) + 2 * (100 + 7) + 40, 2500
    north, south = (found.sites[site]["life_cycle_cost"].mean for site in ("north", "south"))
    assert (north, 2 * south) == approx((each_asset + each_crew, 2 * each_asset + 3 * each_crew))
    assert 3 * found.shared_cost.mean == approx((13 - 6) * 100 + 4 * 300 + 900)
    assert north + 2 * south + 3 * found.shared_cost.mean == approx(3 * found.life_cycle_cost.mean)
