"""This module checks a study against the project as it now is."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from phmstudio.model.checking.checks import group_faults, number_problem
from phmstudio.model.data.paths import value_at
from phmstudio.model.editing.study_references import references
from phmstudio.model.faults import Fault, Place, suggestion
from phmstudio.model.fields import Form
from phmstudio.model.metrics import AGAINST_BASELINE, METRIC_SPECS
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import ProjectView, Range, Require, Steps, Study
from phmstudio.model.questions.variables import Variable, resolve


def study_faults(project: Project, study: Study) -> list[Fault]:
    """Return a study's faults. Whether its fields agree is checked only once each is valid by itself."""
    place = ("studies", study.id)
    faults = [*group_faults(study, place), *_reference_faults(project, study)]
    return faults or list(_agreement_faults(project, study, place))


def _reference_faults(project: Project, study: Study) -> Iterator[Fault]:
    strategies = [strategy.id for strategy in project.strategies]
    for place, spec, text in references(study, ()):
        full = ("studies", study.id, *place)
        if spec.form is Form.STRATEGY and text not in strategies:
            yield Fault(full, f'there is no strategy "{text}"; {suggestion(text, strategies)}')
        elif spec.form is Form.METRIC and text not in METRIC_SPECS:
            yield Fault(full, f'there is no metric "{text}"; {suggestion(text, METRIC_SPECS)}')
        elif spec.form is Form.METRIC and not project.has(METRIC_SPECS[text].needs):
            yield Fault(full, f"{METRIC_SPECS[text].label} needs {METRIC_SPECS[text].needs.value}")
        elif spec.form in (Form.INPUT, Form.INPUTS):
            try:
                variable = resolve(project, text, whole=spec.form is Form.INPUTS, life=place == ("solve",))
            except ValueError as error:
                yield Fault(full, str(error))
            else:
                if reason := variable.why_fixed(project):
                    yield Fault(full, reason)
                elif isinstance(owner := value_at(study, place[:-1]), Range | Require):
                    yield from _range_faults(owner, variable, full[:-1])


def _range_faults(span: Range | Require, variable: Variable, place: Place) -> Iterator[Fault]:
    listed = span.values if isinstance(span, Steps) else ()
    numbers: dict[Place, Any] = {("values", str(at)): value for at, value in enumerate(listed)}
    for steps, number in (numbers or {("low",): span.low, ("high",): span.high}).items():
        if number is not None and (problem := number_problem(number, variable.spec)):
            yield Fault((*place, *steps), problem)
        elif number is not None and variable.is_count and number % 1:
            yield Fault((*place, *steps), "must be a whole number")
    if not listed and span.low is not None and span.high is not None and span.low >= span.high:
        shape = "empty" if span.low == span.high else "reversed"
        yield Fault((*place, "high"), f"the range is {shape}: it must end above its start, {span.low:,.12g}")


def _agreement_faults(project: Project, study: Study, place: Place) -> Iterator[Fault]:
    view = ProjectView(
        baseline_id=project.baseline_id,
        metrics_against_baseline=AGAINST_BASELINE,
        value_at=partial(value_at, project),
        owner_of=lambda dotted: resolve(project, dotted, whole=True, life=True).strategy,
    )
    return (Fault((*place, *fault.place), fault.message) for fault in study.faults(view))
