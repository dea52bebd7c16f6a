"""Made-up projects of any size."""

import numpy as np

from phmstudio.model.data.plain_data import from_data
from tests.builders import data, dist, inventory, part, precursor

WORK = {"replace_hours": dist("lognormal", 3, 1), "downtime_cost_per_hour": 1000}


def large(assets=500, components=200, years=30, samples=30, fleet=True):
    """Lives from 2,000 to 50,000 hours, used 3,000 hours a year, with stocks and crews in step with the fleet."""
    stock = inventory(assets // 10 + 1, assets // 10, assets // 50 + 1, 30)
    parts = [
        part(dist("weibull", 2, life), id=f"p{at}", unscheduled=WORK, spares=stock)
        for at, life in enumerate(np.geomspace(2000, 50_000, components).tolist())
    ]
    built = data(
        *parts, hours=years * 8760, use=3000, policy=precursor(200, error_hours=dist("triangular", -200, 0, 200))
    )
    built["operations"]["assets"] = assets
    return from_data(
        built | {"simulation": {"samples": samples}, "fleet": {"crews": assets // 5 + 1} if fleet else None}
    )
