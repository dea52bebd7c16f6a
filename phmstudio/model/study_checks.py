"""Judges a study against the project as it now is."""

from collections.abc import Iterator
from typing import Any

from phmstudio.model.checks import group_faults, number_problem
from phmstudio.model.faults import Fault, Path, suggestion
from phmstudio.model.fields import Form
from phmstudio.model.metrics import AGAINST_BASELINE, METRIC_SPECS
from phmstudio.model.paths import value_at
from phmstudio.model.policies import Replay
from phmstudio.model.project import Project
from phmstudio.model.studies import (
    Allocate,
    BreakEven,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Sensitivity,
    Steps,
    Study,
    Sweep,
)
from phmstudio.model.study_references import references
from phmstudio.model.variables import Variable, resolve

MOST_POINTS = 10_000


def study_faults(project: Project, study: Study) -> list[Fault]:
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
                if isinstance(owner := value_at(study, place[:-1]), Range | Require):
                    yield from _range_faults(owner, variable, full[:-1])


def _range_faults(span: Range | Require, variable: Variable, place: Path) -> Iterator[Fault]:
    listed = span.values if isinstance(span, Steps) else ()
    numbers: dict[Path, Any] = {("values", str(at)): value for at, value in enumerate(listed)}
    for steps, number in (numbers or {("low",): span.low, ("high",): span.high}).items():
        if number is not None and (problem := number_problem(number, variable.spec)):
            yield Fault((*place, *steps), problem)
        elif number is not None and variable.is_count and number % 1:
            yield Fault((*place, *steps), "must be a whole number")
    if not listed and span.low is not None and span.high is not None and span.low >= span.high:
        shape = "empty" if span.low == span.high else "reversed"
        yield Fault((*place, "high"), f"the range is {shape}: it must end above its start, {span.low:,.12g}")


def _agreement_faults(project: Project, study: Study, place: Path) -> Iterator[Fault]:
    compared = isinstance(study, BreakEven | PriceAlgorithm) or (
        isinstance(study, Sensitivity) and study.metric in AGAINST_BASELINE
    )
    if compared and getattr(study, "strategy", None) == project.baseline_id:
        yield Fault((*place, "strategy"), "is the baseline, which has no savings or ROI; choose another")
    if isinstance(study, PriceAlgorithm):
        policies = value_at(project, ("strategies", study.strategy, "policies")).values()
        if not any(isinstance(policy, Replay) for policy in policies):
            yield Fault((*place, "strategy"), "replays no log; import one with File > Import > Prediction log")
    if isinstance(study, Sweep) and study.second:
        if study.second.path == study.vary.path:
            yield Fault((*place, "second", "path"), "must differ from the first input")
        first, second = (len(steps.values) or steps.points for steps in (study.vary, study.second))
        if first * second > MOST_POINTS:
            yield Fault((*place, "second", "points"), f"{first} × {second} is more than {MOST_POINTS:,} points")
    if isinstance(study, Require) and study.across and f"{study.across.path}.".startswith(f"{study.solve}."):
        yield Fault((*place, "across", "path"), "must differ from the input that is solved for")
    if isinstance(study, Optimize):
        yield from _optimize_faults(project, study, place)
    if isinstance(study, Require | BreakEven) and study.strategy:
        key, dotted = (("solve",), study.solve) if isinstance(study, Require) else (("vary", "path"), study.vary.path)
        owners = (None, study.strategy, *[project.baseline_id] * isinstance(study, BreakEven))
        if resolve(project, dotted, life=True).strategy not in owners:
            yield Fault((*place, *key), "belongs to another strategy, so it changes nothing in this one")
    if isinstance(study, Allocate):
        known = {component.id for component in project.components}
        for name in sorted(study.components.keys() - known):
            yield Fault((*place, "components", name), f'there is no component "{name}"')


def _optimize_faults(project: Project, study: Optimize, place: Path) -> Iterator[Fault]:
    for position, span in enumerate(study.vary):
        owner, at = resolve(project, span.path).strategy, (*place, "vary", str(position), "path")
        if study.strategy and owner not in (None, study.strategy):
            yield Fault(at, "belongs to another strategy, so it changes nothing in this one")
        elif not study.strategy and owner is None:
            yield Fault(at, "is shared by all strategies, so choose the one strategy to tune it for")
        elif span.path in [earlier.path for earlier in study.vary[:position]]:
            yield Fault(at, "is listed twice")
