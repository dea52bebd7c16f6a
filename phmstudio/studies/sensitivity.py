"""This study finds how far each input, lowered and raised alone, moves one strategy's results."""

import math
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.results.result import Figures, figures_data
from phmstudio.model.checking.checks import value_faults
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.checking.task_checks import task_faults
from phmstudio.model.data.paths import find
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.fields import Form
from phmstudio.model.inputs.scaling import scaled
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.metrics import AGAINST_BASELINE
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Sensitivity
from phmstudio.model.questions.variables import Variable, list_variables, resolve
from phmstudio.studies.common.comparison import Judgement, contenders, judge
from phmstudio.studies.common.defaults import default_strategy, invests
from phmstudio.studies.common.finding import Finding, mean_of
from phmstudio.studies.common.runner import VariationRunner


@dataclass(frozen=True)
class InputSwing:
    """An `InputSwing` holds the results with one input lowered, and with it raised."""

    variable: Variable
    values: tuple[Any, Any]  # lowered, raised
    judgements: tuple[Judgement | None, Judgement | None]  # None where the project cannot run

    @property
    def figures(self) -> list[Figures | None]:
        return [_figures(one) if one else None for one in self.judgements]

    def means(self, metric: str) -> list[float]:
        return [mean_of(figures.get(metric)) if figures else math.nan for figures in self.figures]


def _figures(judgement: Judgement, *, rival: bool = True) -> Figures:
    """Return the strategy's figures, with its savings and ROI unless it would be compared with itself."""
    comparison = judgement.against(rival)
    if comparison.against != judgement.leader:
        return comparison.figures
    compared = {*AGAINST_BASELINE, "probability_of_loss"}
    return {metric: one for metric, one in comparison.figures.items() if metric not in compared}


def _data(judgement: Judgement) -> dict[str, Any]:
    return figures_data(_figures(judgement, rival=False)) | {"against_rival": judgement.data()["against_rival"]}


@dataclass(frozen=True)
class Sensitivities(Finding):
    """A `Sensitivities` holds a strategy's present figures against its rival, and the swing that each input gives."""

    study: Sensitivity
    judgement: Judgement
    swings: list[InputSwing]

    @property
    def present(self) -> Figures:
        return _figures(self.judgement)

    @property
    def metric(self) -> str:
        """Return the study's metric, or the savings if there is an ROI only against the baseline."""
        return "savings" if self.present.get(self.study.metric) is None else self.study.metric

    def ranked(self, metric: str) -> list[InputSwing]:
        """Return the inputs that move a metric, widest swing first."""
        now = mean_of(self.present.get(metric))

        def width(swing: InputSwing) -> float:
            reached = [now, *(mean for mean in swing.means(metric) if math.isfinite(mean))]
            return max(reached) - min(reached)

        return sorted((swing for swing in self.swings if width(swing) > 1e-12 * abs(now)), key=width, reverse=True)

    def data(self) -> dict[str, Any]:
        moving = self.ranked(self.metric)
        inputs = [
            {"path": swing.variable.dotted, "label": swing.variable.label}
            | {side: one and _data(one) for side, one in zip(("lowered", "raised"), swing.judgements, strict=True)}
            for swing in [*moving, *(swing for swing in self.swings if not any(swing is other for other in moving))]
        ]
        return {"present": _data(self.judgement), "inputs": inputs}


def _changed(variable: Variable, change: float) -> Any:
    """Return an input's value changed by this share. A count moves by at least 1."""
    limits = variable.spec.limits
    if not variable.is_count:
        return scaled(variable.value or 0.0, 1 + change, limits)
    step = math.copysign(max(round(abs((variable.value or 0) * change)), 1), change)
    return min(max((variable.value or 0) + step, limits.low), limits.high)


def _every_input(project: Project, judgement: Judgement) -> list[Variable]:
    def stands_alone(variable: Variable) -> bool:
        # A distribution is scaled whole, so of its parameters only the shape is tried; line items go one by one.
        parameter = isinstance(find(project, variable.path[:-1]), DISTRIBUTIONS)
        return (not parameter or variable.path[-1] == "shape") and not isinstance(variable.value, dict)

    return [
        variable
        for variable in list_variables(project)
        if variable.strategy in (None, judgement.leader, judgement.rival.against, project.baseline_id)
        and (variable.is_every_monitor or not variable.everywhere)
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
    variables = [resolve(project, path, whole=True) for path in study.inputs]
    runs = len(contenders(project, study.strategy)[1])
    runner.plan((1 + 2 * len(variables or list(list_variables(project)))) * runs)
    judgement = judge(runner, project, study.strategy)
    variables = variables or _every_input(project, judgement)
    runner.plan(2 * len(variables) * runs)
    present = _figures(judgement, rival=_figures(judgement).get(study.metric) is not None)
    if present.get(study.metric) is None:
        message = "ROI is undefined, as this strategy invests no more than the baseline; choose savings"
        raise input_error(message, ("studies", study.id, "metric"))
    if math.isnan(mean_of(present[study.metric])):
        raise input_error("is undefined, as no simulation has such an event", ("studies", study.id, "metric"))

    def judged_at(variable: Variable, change: float) -> Judgement | None:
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
            return judge(runner, changed, study.strategy)
        except ProjectError:
            return None

    def swing(variable: Variable) -> InputSwing:
        values = _changed(variable, -study.change), _changed(variable, study.change)
        return InputSwing(variable, values, (judged_at(variable, -study.change), judged_at(variable, study.change)))

    return Sensitivities(project, study, judgement, runner.each(swing, variables))


def default_study(project: Project) -> Sensitivity:
    """Ask what moves the default strategy's ROI or, if it invests nothing, its cost."""
    strategy = default_strategy(project)
    has_roi = strategy.id != project.baseline_id and invests(strategy)
    return Sensitivity(name=Sensitivity.term, strategy=strategy.id, metric="roi" if has_roi else "life_cycle_cost")
