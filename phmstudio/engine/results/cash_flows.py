"""This module measures an investment by its mean cash flows. Each measure is None where it is undefined."""

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.paired import ROUNDING

LEAST_INVESTMENT = 1e-12  # dividing by less could overflow
_LOG_GROWTHS = np.sinh(np.linspace(-2.3, 3.3, 400))  # ln(1 + rate), from −99% to 10⁸%, and densest near 0


def benefit_cost_ratio(savings: float, extra_investment: float) -> float | None:
    """Return the benefit ÷ the extra investment. Savings are net of it, so the benefit is the two together."""
    return (savings + extra_investment) / extra_investment if extra_investment > LEAST_INVESTMENT else None


def discounted_payback(cumulative_savings: Floats, point_years: Floats) -> float | None:
    """Return the year at which the savings so far last rise through zero, if they grow evenly within that period."""
    if cumulative_savings[-1] < 0 or not cumulative_savings.any():
        return None
    behind = np.flatnonzero(cumulative_savings < 0)
    if not len(behind):
        return 0.0
    crossing = slice(behind[-1], behind[-1] + 2)
    return float(np.interp(0, cumulative_savings[crossing], point_years[crossing]))


def internal_rate(cumulative_savings: Floats, point_years: Floats, discount_rate: float) -> float | None:
    """Return the discount rate above which the savings become a loss, counting each period's flow at its end.

    The savings are present values at `discount_rate`. There is no rate unless money goes out first, and none if
    several rates would do.
    """
    flows = np.diff(cumulative_savings, prepend=0)
    real = np.abs(flows) > ROUNDING * np.abs(cumulative_savings).max()
    flows, years = flows[real], point_years[real]
    if not len(flows) or flows[0] > 0:
        return None

    def pays(log_growths: Floats) -> Floats:
        exponents = -log_growths[:, None] * years
        worth: Floats = np.exp(exponents - exponents.max(axis=1, keepdims=True)) @ flows
        return np.sign(worth)

    grid = _LOG_GROWTHS
    for _ in range(6):  # each pass narrows the bracket about a hundredfold
        signs = pays(grid)
        falls = np.flatnonzero((signs[:-1] > 0) & (signs[1:] <= 0))
        if len(falls) != 1:
            break
        grid = np.linspace(grid[falls[0]], grid[falls[0] + 1], 100)
    if grid is _LOG_GROWTHS:
        return None
    growth = float(grid.mean())
    if growth > 1e-9 and cumulative_savings[-1] < 0:  # a rate above the discount rate would say that a loss pays
        return None
    return float((1 + discount_rate) * np.exp(growth) - 1)
