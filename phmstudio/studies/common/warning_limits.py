"""This module keeps a search from giving a monitor more warning than the defect that it watches for can give."""

import math
from dataclasses import replace

from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.studies.common.variations import DecisionVariable


def _longest_at(project: Project, path: Place) -> float:
    if path[2:3] != ("policies",) or path[4:] not in (("prognostic_distance_hours",), ("safety_margin_hours",)):
        return math.inf
    if getattr(value_at(project, path[:4]), "tracks", "unit") != "unit":
        return math.inf  # a forecast for the population watches no unit
    modes = [mode for mode in value_at(project, ("components", path[3])).failure_modes if mode.monitored]
    means = (math.inf if mode.p_f_hours is None else mean_input(mode, "p_f_hours") for mode in modes)
    return float(f"{max(means, default=math.inf):.6g}")


def longest_warning_hours(project: Project, variable: Variable) -> float:
    """Return the mean P-F interval that limits this input, or infinity if it is no warning or has no such limit."""
    return min(_longest_at(project, path) for path in variable.paths(project))


def within_defect(project: Project, decision: DecisionVariable) -> DecisionVariable:
    """Return the decision with its range cut off at the P-F interval.

    Beyond it, a longer setting would only hide the monitor's error, and so make it perfect for nothing.
    """
    longest = longest_warning_hours(project, decision.variable)
    return replace(decision, low=min(decision.low, longest), high=min(decision.high, longest))
