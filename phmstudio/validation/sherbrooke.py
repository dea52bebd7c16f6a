"""This case sizes two repairable items at one site, by formula and by the whole study."""

import numpy as np

from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR, Project
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.running import run_study
from phmstudio.studies.sizing.marginal_analysis import Frontier
from phmstudio.studies.sizing.pipelines import convex_curve, expected_backorders, poisson_chances
from phmstudio.validation.checks import CaseResult, holds, within, within_share
from phmstudio.validation.projects import exponential, part_data, project_data

_INTRODUCTION = """\
The textbook case of marginal analysis. One item has 10 demands a year, takes 0.1 year to repair, and costs 5,000. The
other has 50, takes 0.08 year, and costs 1,000. The expected figures are sums of the Poisson distribution. The study
runs them as a fleet of 200 assets, in which the few that are down lower the demand a little."""
ITEMS = {"first": (10, 0.1, 5000), "second": (50, 0.08, 1000)}  # demands a year, years to repair, price
ANSWERS = {6000: ((0, 6), 1.195435), 11_000: ((1, 6), 0.563314), 12_000: ((1, 7), 0.45264), 17_000: ((2, 7), 0.188399)}
_ASSETS = 200


def two_items() -> Project:
    """Return the textbook case as a fleet with no stock yet."""
    parts = [
        part_data(
            exponential(_ASSETS * HOURS_PER_YEAR / rate),
            name=key,
            unit_cost=price,
            spares={"kind": "repairable", "initial": 0, "turnaround_days": 365 * years},
        )
        for key, (rate, years, price) in ITEMS.items()
    ]
    data = project_data(parts, 20 * HOURS_PER_YEAR, fleet={}, assets=_ASSETS)
    return from_data(data | {"simulation": {"samples": 100}})


def sherbrooke() -> CaseResult:
    """Check the best stocks, and their backorders, for each budget."""
    curves = [
        convex_curve(price, expected_backorders(poisson_chances(np.array([rate * years]), np.ones(1))))
        for rate, years, price in ITEMS.values()
    ]
    frontier, checks = Frontier(curves), []
    for budget, (stocks, backorders) in ANSWERS.items():
        case, best = f"For {budget:,}", frontier.best_within(budget)
        rows = run_study(two_items(), Size(budget=budget)).rows("base")
        for way, units in (("by formula", tuple(best.tolist())), ("by the study", tuple(row.units for row in rows))):
            checks.append(holds(f"{case}: stocks {way}", str(stocks), str(units), units == stocks))
        checks.append(within(f"{case}: backorders by formula", backorders, frontier.backorders_with(best), 1e-6))
        waiting = sum(row.assets_waiting for row in rows)
        checks.append(within_share(f"{case}: backorders simulated", backorders, waiting, 0.05))
    return CaseResult("Sizing spares (Sherbrooke)", _INTRODUCTION, checks)
