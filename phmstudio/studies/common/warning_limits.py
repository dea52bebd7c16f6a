"""This module keeps a search from giving a monitor more warning than a defect gives, or trusting it too far."""

import math
from dataclasses import replace

from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import find, value_at
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import LifeConsumption, PeriodicInspection, Precursor, RemainingLife, tunable_field
from phmstudio.model.inputs.values import field_bounds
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
    # An inspection policy's P-F interval describes the same defect.
    policies = (one.policies.get(path[3]) for one in project.strategies)
    seen = (mean_input(one, "p_f_hours") for one in policies if isinstance(one, PeriodicInspection) and one.p_f_hours)
    return float(f"{min(max(means, default=math.inf), max(seen, default=math.inf)):.6g}")


def _never_varies(group: Node, name: str) -> bool:
    low, high = field_bounds(group, name)
    return low == high


def _is_exact_at(project: Project, path: Place) -> bool:
    owner = find(project, path[:-1])
    if isinstance(owner, MonitoringSystem) and path[-1] == "run_on_hours":
        sources = [owner if part.warning_hours is None else part for part in owner.parts.values()]
        modes = [mode for one in project.components if one.id in owner.parts for mode in one.failure_modes]
        return all(_never_varies(one, "warning_hours") for one in sources) and all(
            mode.p_f_hours is None or _never_varies(mode, "p_f_hours") for mode in modes if mode.monitored
        )
    if not isinstance(owner, Precursor | LifeConsumption | RemainingLife) or path[-1] != tunable_field(owner):
        return False
    if isinstance(owner, RemainingLife):
        return not owner.uncertainty_factor and owner.growth_factor_hours is None
    return getattr(owner, "tracks", "unit") == "unit" and _never_varies(owner, "error_hours")


def has_no_error(project: Project, variable: Variable) -> bool:
    """Return whether an input sets when to act on a forecast that has no error, or on a warning that never varies."""
    return all(_is_exact_at(project, path) for path in variable.paths(project))


def held_if_exact(project: Project, decision: DecisionVariable) -> DecisionVariable:
    """Return the decision fixed at its present value if it `has_no_error`, as the last moment would always be best."""
    now = decision.variable.value
    return replace(decision, low=now, high=now) if has_no_error(project, decision.variable) else decision


def longest_warning_hours(project: Project, variable: Variable) -> float:
    """Return the mean P-F interval that limits this input, or infinity if it is no warning or has no such limit."""
    return min(_longest_at(project, path) for path in variable.paths(project))


def within_defect(project: Project, decision: DecisionVariable) -> DecisionVariable:
    """Return the decision with its range cut off at the P-F interval.

    Beyond it, a longer setting would only hide the monitor's error, and so make it perfect for nothing.
    """
    longest = longest_warning_hours(project, decision.variable)
    return replace(decision, low=min(decision.low, longest), high=min(decision.high, longest))
