"""Small projects whose answers can be worked by hand."""

import pytest

import phmstudio
from phmstudio.model.data.plain_data import from_data

YEAR = 8760


def part(life=1000, id="part", **fields):
    modes = [{"name": "Wear", "time_to_failure": life}]
    return {"id": id, "name": id.capitalize(), "unit_cost": 100, "failure_modes": modes} | fields


def data(*components, hours=YEAR, use=YEAR, policy=None, **more):
    """Runs round the clock for `hours`. A policy makes a second strategy, "other", with it on every component."""
    components = list(components) or [part()]
    strategies = [{"id": "base", "name": "Base"}]
    if policy:
        strategies.append({"id": "other", "name": "Other", "policies": {one["id"]: policy for one in components}})
    operations = {"life_years": hours / YEAR, "operating_hours_per_year": use}
    return {"name": "Test", "operations": operations, "components": components, "strategies": strategies} | more


def project(*components, **more):
    return from_data(data(*components, **more))


def run(*components, samples=2, **more):
    """The result of the last strategy."""
    return list(phmstudio.simulate(project(*components, **more), samples=samples).strategies.values())[-1]


def dist(name, *numbers, **named):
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


def assert_mean(summary, expected):
    """Within four standard errors, which must themselves be small enough for that to mean something."""
    assert summary.standard_error < 0.02 * abs(expected)
    assert summary.mean == pytest.approx(expected, abs=4 * summary.standard_error, rel=1e-9)
