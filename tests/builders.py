"""These helpers build small projects whose answers can be worked by hand."""

import pytest

import phmstudio
from phmstudio.model.data.plain_data import from_data

YEAR = 8760
both_engines = pytest.mark.parametrize("fleet", [None, {}], ids=["sockets", "fleet"])


def part(life=1000, id="part", **fields):
    """Return a component that costs 100 and has one failure mode."""
    modes = [{"name": "Wear", "time_to_failure": life}]
    return {"id": id, "name": id.capitalize(), "unit_cost": 100, "failure_modes": modes} | fields


def data(*components, hours=YEAR, use=YEAR, operations=None, policy=None, baseline_policy=None, strategy=None, **more):
    """Return the data of a project that lasts `hours`, and runs `use` hours a year.

    Its baseline is "base". A `policy` makes a second strategy, "other". Both policies are put on every component.
    The fields in `operations` are added to the operations, those in `strategy` to the last strategy, and the rest to
    the project.
    """
    components = list(components) or [part()]
    strategies = [{"id": "base", "name": "Base"}]
    if baseline_policy:
        strategies[0]["policies"] = {one["id"]: baseline_policy for one in components}
    if policy:
        strategies.append({"id": "other", "name": "Other", "policies": {one["id"]: policy for one in components}})
    strategies[-1] |= strategy or {}
    operations = {"life_years": hours / YEAR, "operating_hours_per_year": use} | (operations or {})
    return {"name": "Test", "operations": operations, "components": components, "strategies": strategies} | more


def project(*components, **more):
    """Return the project that `data` describes."""
    return from_data(data(*components, **more))


def run(*components, samples=2, **more):
    """Simulate the project that `data` describes, and return the result of its last strategy."""
    return list(phmstudio.simulate(project(*components, **more), samples=samples).strategies.values())[-1]


def run_fleet(*components, assets=1, **more):
    """Do as `run` does, for a fleet of so many assets."""
    return run(*components, **{"fleet": {}, "operations": {"assets": assets}} | more)


def dist(name, *numbers, **named):
    """Return a distribution, whose parameters may be given in their usual order."""
    order = {
        "weibull": ("shape", "scale", "location"),
        "triangular": ("min", "mode", "max"),
        "uniform": ("min", "max"),
        "discrete": ("values", "probabilities"),
        "empirical": ("values",),
    }.get(name, ("mean", "sd"))
    return {"dist": name} | dict(zip(order, numbers, strict=False)) | named


def inventory(initial, reorder_at, order_quantity, lead_time_days, **more):
    rules = {"initial": initial, "reorder_at": reorder_at, "order_quantity": order_quantity}
    return {"kind": "inventory", **rules, "lead_time_days": lead_time_days} | more


def precursor(distance, **more):
    return {"kind": "precursor", "prognostic_distance_hours": distance} | more


def interval(hours, **more):
    return {"kind": "fixed_interval", "interval_hours": hours} | more


def inspection(hours, **more):
    return {"kind": "inspection", "interval_hours": hours} | more


def remaining_life(**more):
    return {"kind": "remaining_life", "safety_factor_hours": 10, "inspection_hours": 1} | more


def work(hours, rate=0, **more):
    """Return maintenance that takes so many hours, with downtime at this cost an hour."""
    return {"replace_hours": hours, "downtime_cost_per_hour": rate} | more


def sorties(**fields):
    """Return a fleet that flies for four hours at each midnight, unless `fields` says otherwise."""
    return {"schedule": {"kind": "sorties", "tasking_hours": [0], "flight_hours": 4} | fields}


def assert_unavailability(found, expected):
    """Assert that a strategy is down this share of the time, as `assert_mean` would."""
    assert found.availability.standard_error < 0.03 * expected
    assert 1 - found.availability.mean == pytest.approx(expected, abs=4 * found.availability.standard_error)


def assert_mean(summary, expected):
    """Assert that a mean is within four standard errors, and that those are small enough to mean something."""
    assert summary.standard_error < 0.02 * abs(expected)
    assert summary.mean == pytest.approx(expected, abs=4 * summary.standard_error, rel=1e-9)
