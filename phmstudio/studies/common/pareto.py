"""This module finds the choices that no other beats on both cost and benefit."""

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers


def pareto_front(costs: Floats, benefits: Floats) -> Integers:
    """Return the position of each point that gives more than all cheaper ones, cheapest first. The first wins a tie."""
    order = np.argsort(costs, kind="stable")
    ordered = benefits[order]
    kept = order[ordered > np.maximum.accumulate(np.append(-np.inf, ordered[:-1]))]
    return np.extract(np.append(np.diff(costs[kept]) > 0, True), kept)
