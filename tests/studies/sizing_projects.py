"""Fleets for the tests and the benchmark of sizing."""

import csv
import math
from pathlib import Path

from phmstudio.model.data.plain_data import from_data

FORTY_PARTS = Path(__file__).with_name("projects") / "forty-parts.csv"


def part(key, price, life, spares, hours=0, **more):
    return {
        "id": key,
        "name": key.title(),
        "unit_cost": price,
        "failure_modes": [{"name": "Wear", "time_to_failure": life}],
        "unscheduled": {"replace_hours": hours, "downtime_cost_per_hour": 500},
        "spares": spares,
    } | more


def pool(days, **more):
    return {"kind": "repairable", "initial": 0, "turnaround_days": days} | more


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def fleet_of(components, assets=10, years=10, hours=8760, samples=40, fleet=None, strategies=(), **operations):
    return from_data(
        {
            "name": "Fleet",
            "operations": {"life_years": years, "operating_hours_per_year": hours, "assets": assets} | operations,
            "components": components,
            "strategies": list(strategies) or [{"id": "base", "name": "Run to failure"}],
            "simulation": {"samples": samples},
            "fleet": fleet or {},
        }
    )


def forty_parts(samples=200, copies=1, fleet=None, **operations):
    """16 aircraft for 20 years, with Weibull lives and repairable pools. PHM is on the parts that wear out."""
    components, policies = [], {}
    with FORTY_PARTS.open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    for copy in range(copies):
        for number, name, *numbers in rows:
            quantity, mean, shape, price, hours, lead, repair, days, held = map(float, numbers)
            life = {"dist": "weibull", "shape": shape, "scale": mean / math.gamma(1 + 1 / shape)}
            spares = pool(days, initial=int(held), depot_cost=repair, lead_time_days=lead, condemn_fraction=0.05)
            spares["early"] = {"turnaround_days": days / 2, "depot_cost": repair / 2, "condemn_fraction": 0}
            key = f"{number.lower()}-{copy}"
            scheduled = {"replace_hours": hours / 2, "downtime_cost_per_hour": 100}
            components.append(part(key, price, life, spares, hours, name=name + f" {copy}" * bool(copy)))
            components[-1] |= {"quantity": int(quantity), "scheduled": scheduled}
            if shape >= 2:
                policies[key] = {"kind": "precursor", "prognostic_distance_hours": 100, "detection_probability": 0.9}
    strategies = [{"id": "base", "name": "Run to failure"}, {"id": "phm", "name": "PHM", "policies": policies}]
    return fleet_of(components, 16, 20, 600, samples, fleet, strategies, **operations)
