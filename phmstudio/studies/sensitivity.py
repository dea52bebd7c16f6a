"""This study finds how far each input, lowered and raised alone, moves one strategy's results."""

import math
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.results.decision import rival_candidates
from phmstudio.engine.results.result import Figures, figures_data
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.checking.task_checks import task_faults
from phmstudio.model.data.paths import find
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.fields import Form
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.metrics import AGAINST_BASELINE
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Sensitivity
from phmstudio.model.questions.variables import Variable, list_variables, resolve
from phmstudio.studies.common.comparison import against_rival
from phmstudio.studies.common.defaults import default_strategy, invests
from phmstudio.studies.common.finding import Finding, mean_of
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import scaled


@dataclass(frozen=True)
class InputSwing:
    """An `InputSwing` holds the results with one input lowered, and with it raised."""

    variable: Variable
    values: tuple[Any, Any]  # lowered, raised
    figures: tuple[Figures | None, Figures | None]  # None where the project cannot run

    def means(self, metric: str) -> list[float]:
        return [mean_of(figures.get(metric)) if figures else math.nan for figures in self.figures]


@dataclass(frozen=True)
class Sensitivities(Finding):
    """A `Sensitivities` holds a strategy's present figures, and the swing that each input gives them."""

    study: Sensitivity
    present: Figures
    swings: list[InputSwing]
    other_rival: str | None = None  # the best strategy without PHM, if the metric is against a baseline that is not it

    def ranked(self, metric: str) -> list[InputSwing]:
        """Return the inputs that move a metric, widest swing first."""
        now = mean_of(self.present.get(metric))

        def width(swing: InputSwing) -> float:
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


def _changed(variable: Variable, change: float) -> Any:
    """Return an input's value changed by this share. A count moves by at least 1."""
    limits = variable.spec.limits
    if not variable.is_count:
        return scaled(variable.value or 0.0, 1 + change, limits)
    step = math.copysign(max(round(abs((variable.value or 0) * change)), 1), change)
    return min(max((variable.value or 0) + step, limits.low), limits.high)


def _every_input(project: Project, strategy_id: str) -> list[Variable]:
    def stands_alone(variable: Variable) -> bool:
        # A distribution is scaled whole, so of its parameters only the shape is tried; line items go one by one.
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
        and (variable.value or variable.path[-1] != "owned_spares")
        and not (variable.maintenance and find(project, variable.path) is None)  # it follows today's value
        and not variable.why_mandatory(project)
        and stands_alone(variable)
    ]


def run(runner: VariationRunner, study: Sensitivity) -> Sensitivities:
    """Lower and raise each of the study's inputs, or every input if it names none."""
    project = runner.project
    variables = [resolve(project, path, whole=True) for path in study.inputs] or _every_input(project, study.strategy)
    pair = {study.strategy, project.baseline_id}
    rivals = rival_candidates(project, study.strategy) if study.metric in AGAINST_BASELINE else []
    compared = sorted(pair.union(rivals)) if set(rivals) - pair else []
    runner.plan((1 + 2 * len(variables)) * len(pair) + len(compared))
    rival = against_rival(project, runner.compared(project, compared), study.strategy) if compared else None
    other_rival = rival.against if rival and rival.against != project.baseline_id else None
    present = runner.figures(project, [study.strategy])[study.strategy]
    if present.get(study.metric) is None:
        message = "ROI is undefined, as this strategy invests no more than the baseline; choose savings"
        raise input_error(message, ("studies", study.id, "metric"))
    if math.isnan(mean_of(present[study.metric])):
        raise input_error("is undefined, as no history has such an event", ("studies", study.id, "metric"))

    def figures_at(variable: Variable, change: float) -> Figures | None:
        changed = project
        for whole in variable.each(project):
            if whole.value is None and not whole.is_count:
                continue  # a blank is not zero, and has no size to scale
            changed = whole.set_to(changed, _changed(whole, change))
            # A parameter must still agree with the rest of its distribution.
            while isinstance(find(changed, whole.path[:-1]), DISTRIBUTIONS):
                whole = resolve(project, ".".join(whole.path[:-1]), whole=True)
            is_one_value = whole.spec.form is not Form.ITEMISED and not isinstance(whole.value, ListedAges)
            if is_one_value and any(value_faults(find(changed, whole.path), whole.spec)):
                return None
        if any(service_faults(changed)) or any(task_faults(changed)):
            return None
        try:
            return runner.figures(changed, [study.strategy])[study.strategy]
        except ProjectError:
            return None

    def swing(variable: Variable) -> InputSwing:
        values = _changed(variable, -study.change), _changed(variable, study.change)
        return InputSwing(variable, values, (figures_at(variable, -study.change), figures_at(variable, study.change)))

    return Sensitivities(project, study, present, runner.each(swing, variables), other_rival)


def default_study(project: Project) -> Sensitivity:
    """Ask what moves the default strategy's ROI or, if it invests nothing, its cost."""
    strategy = default_strategy(project)
    has_roi = strategy.id != project.baseline_id and invests(strategy)
    return Sensitivity(name=Sensitivity.title, strategy=strategy.id, metric="roi" if has_roi else "life_cycle_cost")
