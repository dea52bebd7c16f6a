"""This module turns a parameter of a time to failure into the mean life, which is what a specification names."""

from dataclasses import dataclass
from typing import Any

from phmstudio.engine.sampling.preview import preview
from phmstudio.model.data.paths import find, value_at
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable

_STEP_HOURS = 1000.0


@dataclass(frozen=True)
class MeanLife:
    """A `MeanLife` gives one failure mode's mean as a straight line in its Weibull scale or location, or its mean."""

    offset_hours: float = 0.0
    factor: float = 1.0

    def at(self, value: Any) -> Any:
        """Return the mean life in hours at this value of the parameter, or at an array of values."""
        return self.offset_hours + self.factor * value


def mean_life_of(project: Project, variable: Variable) -> MeanLife | None:
    """Return the mean life as a function of an input, or None unless that input sizes one failure mode's life."""
    path = variable.path
    if len(path) != 6 or path[2] != "failure_modes" or path[4] != "time_to_failure":
        return None
    if path[5] == "mean":
        return MeanLife()
    if path[5] not in ("scale", "location") or variable.everywhere:
        return None
    spec = specs(FailureMode)["time_to_failure"]
    first, second = (
        preview(value_at(variable.set_to(project, hours), path[:5]), spec).mean
        for hours in (_STEP_HOURS, 2 * _STEP_HOURS)
    )
    return MeanLife(2 * first - second, (second - first) / _STEP_HOURS)


def life_parameter_path(project: Project, component_id: str) -> str:
    """Return the path of the parameter that sizes a component's first failure mode, or "" if it has none."""
    life = ("components", component_id, "failure_modes", "0", "time_to_failure")
    paths = ((*life, name) for name in ("scale", "mean"))
    return next((".".join(path) for path in paths if isinstance(find(project, path), int | float)), "")
