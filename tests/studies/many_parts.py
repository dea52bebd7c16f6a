"""Projects of many parts, with a monitor on offer for each."""

import csv
import math
from pathlib import Path

from phmstudio.model.data.plain_data import from_data

with (Path(__file__).parent / "projects" / "forty-parts.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.reader(file))[1:]


def _component(key, row, in_fleet):
    quantity, mtbf, shape, price, hours, lead, repair, turnaround, stock = map(float, row[2:])
    life = {"dist": "weibull", "shape": shape, "scale": mtbf / math.gamma(1 + 1 / shape)}
    component = {
        "id": key,
        "name": row[1],
        "quantity": int(quantity),
        "unit_cost": price,
        "failure_modes": [{"name": "Wear", "time_to_failure": life}],
        "unscheduled": {"replace_hours": hours + 12, "downtime_cost_per_hour": 100, "event_cost": price},
        "scheduled": {"replace_hours": hours / 2, "downtime_cost_per_hour": 100},
    }
    pool = {"kind": "repairable", "initial": int(stock) + 2, "turnaround_days": turnaround, "depot_cost": repair}
    return component | ({"spares": pool | {"lead_time_days": lead}} if in_fleet else {})


def parts_data(count=40, *, fleet=True, samples=20, first=0):
    """The forty parts, repeated with other prices for their monitors if more are wanted."""
    components = [_component(f"part-{at}", ROWS[at % len(ROWS)], fleet) for at in range(first, first + count)]
    policies = {
        one["id"]: {
            "kind": "precursor",
            "prognostic_distance_hours": 150,
            "error_hours": {"dist": "normal", "mean": 0, "sd": 60},
            "investment": {"per_socket": 4000 + 7919 * at % 21_000, "annual": 200},
        }
        for at, one in enumerate(components)
    }
    return {
        "name": "Helicopter",
        "operations": {"life_years": 20, "operating_hours_per_year": 600, "assets": 16, "start": "in_service"},
        "economics": {"discount_rate": 0.05},
        "components": components,
        "strategies": [
            {"id": "today", "name": "Run to failure"},
            {"id": "phm", "name": "PHM", "policies": policies, "programme_investment": {"non_recurring": 300_000}},
        ],
        "simulation": {"samples": samples},
    } | ({"fleet": {"crews": 2}} if fleet else {})


def many_parts(*arguments, **keywords):
    return from_data(parts_data(*arguments, **keywords))
