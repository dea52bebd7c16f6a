"""This module makes up projects of any size."""

import numpy as np

from tests.builders import YEAR, dist, inventory, part, precursor, project

WORK = {"replace_hours": dist("lognormal", 3, 1), "downtime_cost_per_hour": 1000}


def large_project(assets=500, components=200, years=30, samples=30, fleet=True):
    """Return a project with lives of 2,000 to 50,000 hours, and with stocks and crews in step with the fleet."""
    stock = inventory(assets // 10 + 1, assets // 10, assets // 50 + 1, 30)
    parts = [
        part(dist("weibull", 2, life), id=f"p{at}", unscheduled=WORK, spares=stock)
        for at, life in enumerate(np.geomspace(2000, 50_000, components).tolist())
    ]
    return project(
        *parts,
        hours=years * YEAR,
        use=3000,
        operations={"assets": assets},
        policy=precursor(200, error_hours=dist("triangular", -200, 0, 200)),
        simulation={"samples": samples},
        fleet={"crews": assets // 5 + 1} if fleet else None,
    )
