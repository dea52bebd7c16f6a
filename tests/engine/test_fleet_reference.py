"""The fleet engine matches the fleet reference, history for history.

Each seed that is listed by number once found a fault that the first seeds do not.
"""

import pytest

from phmstudio.model.data.plain_data import from_data
from tests.builders import data, part
from tests.engine.reference_comparison import disagreements
from tests.seeded_fleets import (
    busy_fleet,
    fleet_in_service,
    fleet_short_of_spares,
    fleet_with_few_waits,
    seeds,
    supported_fleet,
)
from tests.seeded_maintenance import NAMED_SEEDS, USUAL_SEEDS, maintained_fleet
from tests.seeded_monitors import MONITORED_SEEDS, monitored_fleet


@pytest.mark.parametrize("seed", [*seeds(120), 1038])
def test_the_engine_agrees_with_the_reference(seed):
    assert disagreements(busy_fleet(seed)) == []


@pytest.mark.parametrize("seed", [*seeds(80), 103, 3125, 6360])
def test_it_agrees_on_a_fleet_in_service(seed):
    assert disagreements(fleet_in_service(seed)) == []


@pytest.mark.parametrize("seed", [*seeds(60), 1013, 1020, 1026, 1036, 2112, 3046, 20094])
def test_it_agrees_with_inspections_repairs_and_a_support_system(seed):
    assert disagreements(supported_fleet(seed)) == []


@pytest.mark.parametrize("seed", seeds(60))
def test_it_agrees_where_the_engine_takes_its_short_cut(seed):
    assert disagreements(fleet_with_few_waits(seed)) == []


@pytest.mark.parametrize("seed", seeds(60))
def test_it_agrees_on_a_fleet_that_is_short_of_spares(seed):
    assert disagreements(fleet_short_of_spares(seed)) == []


@pytest.mark.parametrize("seed", sorted({*seeds(USUAL_SEEDS), *NAMED_SEEDS}))
def test_it_agrees_with_tasks_and_visits_among_all_the_rest(seed):
    assert disagreements(maintained_fleet(seed)) == []


@pytest.mark.parametrize("seed", sorted({*seeds(10), *MONITORED_SEEDS}))
def test_it_agrees_with_monitoring_systems_among_all_the_rest(seed):
    assert disagreements(monitored_fleet(seed)) == []


def test_it_agrees_where_an_asset_retires_still_awaiting_a_spare_from_before_day_0():
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": 60}
    described = data(part(50, unit_cost=100, spares=pool), fleet={})
    groups = [{"id": "a", "name": "A", "assets": 2, "retires_year": 0.01}]
    described["operations"] |= {"life_years": 0.5, "assets": 2, "start": "in_service", "groups": groups}
    described |= {"economics": {"residual_fraction": 0.5}, "simulation": {"samples": 2}}
    assert disagreements(from_data(described)) == []


@pytest.mark.parametrize("start", ["new", "in_service"])
@pytest.mark.parametrize("retires_year", [0.05, 0.1, 0.2])
def test_a_spare_that_is_owed_gets_no_hardware_at_a_late_start_though_its_asset_retires(start, retires_year):
    pool = {"kind": "repairable", "initial": 0, "turnaround_days": 200}
    described = data(part(50, id="pump", unit_cost=100, spares=pool), fleet={})
    groups = [{"id": "a", "name": "A", "assets": 1, "retires_year": retires_year}]
    described["operations"] |= {"life_years": 1, "assets": 1, "start": start, "groups": groups}
    monitor = {"kind": "precursor", "prognostic_distance_hours": 5, "investment": {"per_unit": 1000}}
    late = {"id": "late", "name": "Late", "starts_year": 0.1, "policies": {"pump": monitor}}
    described |= {"strategies": [{"id": "base", "name": "Base"}, late], "simulation": {"samples": 2}}
    assert disagreements(from_data(described)) == []
