"""This module tunes many parts' settings in the same runs. One at a time, forty parts would take thousands of runs."""

from collections.abc import Sequence

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.common.component_costs import component_costs
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import DecisionVariable, with_numbers

# Each round multiplies every part's best value so far, by one series of factors and then by another.
_ROUNDS = (((0.5, 0.25, 0.125), (2.0, 4.0, 8.0)), ((0.7,), (1.4,)), ((0.85,), (1.2,)), ((0.92,), (1.09,)))
_CLEARLY_WORSE = 1.05  # times a part's least cost; it then leaves the series, as very short intervals are slow to run
RUNS_TO_TUNE = 1 + sum(len(factors) for both in _ROUNDS for factors in both)  # at most


def multiplied(decision: DecisionVariable, value: float, factor: float) -> float:
    """Return `value` times `factor`, to three digits and in range. A value of 0 moves from a tenth of the range."""
    if factor == 1:
        return value
    moved = float(f"{(value or decision.high / 10) * factor:.3g}")
    return decision.clipped(round(moved) if decision.variable.is_count else moved)


def tune_parts(
    runner: VariationRunner, project: Project, strategy_id: str, decisions: Sequence[DecisionVariable]
) -> list[float]:
    """Return the best value found for some settings of a strategy. Each must belong to a different component.

    Starting from the values in the project, each run moves them all, and each part keeps whichever costs it least.
    """
    variables, ids = [one.variable for one in decisions], [one.id for one in project.components]
    positions = [ids.index(variable.component or "") for variable in variables]
    best = np.array([one.clipped(resolve(project, one.variable.dotted).value or 0.0) for one in decisions], np.float64)

    def costs_with(values: Floats) -> Floats:
        """Return each part's cost, which is infinite if its value cannot be run."""
        faults = find_faults(with_numbers(project, variables, values.tolist()))
        refused = np.array([any(fault.place[3:4] == (one.component,) for fault in faults) for one in variables])
        changed = with_numbers(project, variables, np.where(refused, best, values).tolist())
        try:
            costs = component_costs(runner, changed, value_at(changed, ("strategies", strategy_id))).cost
        except ProjectError:
            return np.full(len(values), np.inf)  # time stands still at one of these values
        return np.where(refused, np.inf, costs[positions])

    least = costs_with(best)
    for both_series in _ROUNDS:
        centres = list(zip(decisions, best.tolist(), strict=True))
        for factors in both_series:
            moving = np.ones(len(best), np.bool_)
            for factor in factors:
                values = np.where(moving, [multiplied(decision, value, factor) for decision, value in centres], best)
                costs = costs_with(values)
                best, least = np.where(costs < least, values, best), np.minimum(costs, least)
                moving &= (costs <= least * _CLEARLY_WORSE) | np.isinf(costs)
                if not moving.any():
                    break
    return [float(value) for value in best]
