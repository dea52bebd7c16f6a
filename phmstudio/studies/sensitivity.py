"""How far each input, lowered and raised alone, moves one strategy's results."""

import math
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.result import Figures, figures_data
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.data.paths import find
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.fields import Form, Limits, Node
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import DISTRIBUTIONS, JOINT_FACTORS
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Sensitivity
from phmstudio.model.questions.variables import Variable, list_variables, resolve
from phmstudio.studies.method import Method
from phmstudio.studies.starting import challenger, invests
from phmstudio.studies.study_runner import Finding, StudyRunner, mean_of


@dataclass(frozen=True)
class Swing:
    variable: Variable
    values: tuple[Any, Any]  # lowered, raised
    figures: tuple[Figures | None, Figures | None]  # None where the project cannot run

    def means(self, metric: str) -> list[float]:
        return [mean_of(figures.get(metric)) if figures else math.nan for figures in self.figures]


@dataclass(frozen=True)
class Sensitivities(Finding):
    study: Sensitivity
    present: Figures
    swings: list[Swing]

    def ranked(self, metric: str) -> list[Swing]:
        """The inputs that move a metric, widest swing first."""
        now = mean_of(self.present.get(metric))

        def width(swing: Swing) -> float:
            reached = [now, *(mean for mean in swing.means(metric) if math.isfinite(mean))]
            return max(reached) - min(reached)

        return sorted((swing for swing in self.swings if width(swing) > 1e-12 * abs(now)), key=width, reverse=True)

    def data(self) -> dict[str, Any]:
        moving = self.ranked(self.study.metric)
        inputs = [
            {"path": swing.variable.dotted, "label": swing.variable.label}
            | {
                side: figures and figures_data(figures)
                for side, figures in zip(("lowered", "raised"), swing.figures, strict=True)
            }
            for swing in [*moving, *(swing for swing in self.swings if not any(swing is other for other in moving))]
        ]
        return {"present": figures_data(self.present), "inputs": inputs}


def scaled(value: Any, factor: float, limits: Limits) -> Any:
    if isinstance(value, dict):
        return {name: scaled(item, factor, limits) for name, item in value.items()}
    if isinstance(value, tuple):
        return tuple(scaled(item, factor, limits) for item in value)
    if isinstance(value, Node):
        sizes = (name for name, _ in value if name not in ("dist", "shape", "probabilities", JOINT_FACTORS))
        return value.model_copy(update={name: scaled(getattr(value, name), factor, limits) for name in sizes})
    return min(value * factor, limits.high)


def _changed(variable: Variable, change: float) -> Any:
    limits = variable.spec.limits
    if not variable.is_count:
        return scaled(variable.value or 0.0, 1 + change, limits)
    step = math.copysign(max(round(abs((variable.value or 0) * change)), 1), change)
    return min(max((variable.value or 0) + step, limits.low), limits.high)


def _every_input(project: Project, strategy_id: str) -> list[Variable]:
    def stands_alone(variable: Variable) -> bool:
        """A distribution is scaled whole, so of its parameters only the shape is tried; line items go one by one."""
        parameter = isinstance(find(project, variable.path[:-1]), DISTRIBUTIONS)
        return (not parameter or variable.path[-1] == "shape") and not isinstance(variable.value, dict)

    return [
        variable
        for variable in list_variables(project)
        if variable.strategy in (None, strategy_id, project.baseline_id)
        and not variable.everywhere
        and variable.path[-1] not in ("quantity", "required", "start_hour")
        and (variable.value or (variable.is_count and variable.value == 0))
        and not (variable.is_crews and find(project, variable.path) is None)  # it follows the fleet's number
        and stands_alone(variable)
    ]


def sensitivity(runner: StudyRunner, study: Sensitivity, progress: Progress) -> Sensitivities:
    project = runner.project
    variables = [resolve(project, path, whole=True) for path in study.inputs] or _every_input(project, study.strategy)
    present = runner.figures(project, part_of(progress, 0, 0), [study.strategy])[study.strategy]
    if present.get(study.metric) is None:
        message = "ROI is undefined, as this strategy invests no more than the baseline; choose savings"
        raise refusal(message, ("studies", study.id, "metric"))
    if math.isnan(mean_of(present[study.metric])):
        raise refusal("is undefined, as no history has such an event", ("studies", study.id, "metric"))

    def figures_at(variable: Variable, change: float, report: Progress) -> Figures | None:
        changed = project
        for whole in variable.each(project):
            if whole.value is None and not whole.is_count:
                continue  # a blank is not zero, and has no size to scale
            changed = whole.set_to(changed, _changed(whole, change))
            # A parameter must still agree with the rest of its distribution.
            while isinstance(find(project, whole.path[:-1]), DISTRIBUTIONS):
                whole = resolve(project, ".".join(whole.path[:-1]), whole=True)
            is_one_value = whole.spec.form is not Form.ITEMISED and not isinstance(whole.value, ListedAges)
            if is_one_value and any(value_faults(find(changed, whole.path), whole.spec)):
                return None
        if any(service_faults(changed)):
            return None
        try:
            return runner.figures(changed, report, [study.strategy])[study.strategy]
        except ProjectError:
            return None

    def swing(variable: Variable, report: Progress) -> Swing:
        low, high = _changed(variable, -study.change), _changed(variable, study.change)
        found = (
            figures_at(variable, -study.change, part_of(report, 0, 0.5)),
            figures_at(variable, study.change, part_of(report, 0.5, 0.5)),
        )
        return Swing(variable, (low, high), found)

    return Sensitivities(project, study, present, runner.each(swing, variables, progress))


def _start(project: Project) -> Sensitivity:
    strategy = challenger(project)
    compared = invests(strategy) and strategy.id != project.baseline_id
    return Sensitivity(name=Sensitivity.title, strategy=strategy.id, metric="roi" if compared else "life_cycle_cost")


METHOD = Method(start=_start, run=sensitivity)
