"""This module changes a project's inputs for a study, and blames the study if a change cannot be run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import label_at
from phmstudio.model.faults import Place, ProjectError, input_error
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable


@dataclass(frozen=True)
class DecisionVariable:
    """A `DecisionVariable` is an input that a search may set to any value from `low` to `high`."""

    variable: Variable
    low: float
    high: float

    def clipped(self, value: float) -> float:
        return float(min(max(value, self.low), self.high))


def with_numbers(project: Project, variables: Iterable[Variable], numbers: Sequence[float]) -> Project:
    """Return the project with each input set to its number."""
    for variable, number in zip(variables, numbers, strict=True):
        project = variable.set_to(project, float(number))
    return project


def range_refusal(project: Project, number: float, error: ProjectError, place: Place) -> ProjectError:
    """Return an error that blames the study's range at `place` for a fault that one of its values brings about."""
    fault = error.faults[0]
    return input_error(f"at {number:,.6g}, {label_at(project, fault.place)}: {fault.message}", place)


def require_usable(project: Project, variable: Variable, numbers: Iterable[float], place: Place) -> None:
    """Raise a `range_refusal` if setting the input to any of these numbers gives the project a fault."""
    for number in numbers:
        if faults := find_faults(changed := variable.set_to(project, float(number))):
            raise range_refusal(changed, number, ProjectError(faults), place)


def require_unrelaxed(project: Project, variable: Variable, ends: Iterable[float], place: Place) -> None:
    """Raise ProjectError if a search between these ends could relax a mandatory task or visit."""
    if any(variable.relaxes(project, end) for end in ends):
        remedy = "give a range that only tightens it, or sweep it to see what the rule costs"
        raise input_error(
            f"{variable.label}: {variable.why_mandatory(project)}, and no study relaxes it; {remedy}", place
        )
