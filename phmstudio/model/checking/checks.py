"""This module checks that a project's numbers are within limits, and that its fields agree with each other."""

import math
import operator
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from phmstudio.model.checking.fleet_checks import fleet_cautions, fleet_faults
from phmstudio.model.checking.monitor_checks import monitor_cautions, monitor_faults
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.checking.site_checks import site_faults
from phmstudio.model.checking.task_checks import task_cautions, task_faults
from phmstudio.model.data.paths import children
from phmstudio.model.faults import Fault, Place, ProjectError, suggestion
from phmstudio.model.fields import LARGEST_NUMBER, Form, Node, Spec, field_names, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.logs import MOST_READINGS, PredictionLog
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import (
    DISTRIBUTIONS,
    JOINT_FACTORS,
    WIDEST_FACTOR,
    Discrete,
    Distribution,
    Triangular,
    Uniform,
    Value,
    is_unknown,
    joint_factors_of,
    parameter_specs,
    value_bounds,
)
from phmstudio.model.project import MOST_SAMPLES, Project

DEEPEST_DISTRIBUTION = 3
MOST_COMPONENTS = 10_000
MOST_STRATEGIES = 100
MOST_FAILURE_MODES = 100
MOST_STRATEGY_HISTORIES = 30_000_000
_UNKNOWN_LIFE = (
    "as one unknown value, it makes every unit fail at the same age; "
    "if you doubt the life, let it vary, and give its scale or its mean a range"
)


def find_faults(project: Project) -> list[Fault]:
    """Return everything that must be put right before the project can run. A study's faults stop only that study."""
    field_faults = list(group_faults(project.with_studies(), ()))
    return [
        *field_faults,
        *_size_faults(project),
        *_reference_faults(project),
        *monitor_faults(project),
        *fleet_faults(project),
        *site_faults(project),
        *([] if field_faults else service_faults(project)),
        *([] if field_faults else task_faults(project)),
    ]


def require_valid(project: Project) -> None:
    """Raise ProjectError if the project has any fault."""
    if faults := find_faults(project):
        raise ProjectError(faults)


def _ignored_work(component: Component) -> Iterator[Fault]:
    for key, work in (("unscheduled", component.unscheduled), ("scheduled", component.scheduled)):
        # Work with both times is described whole, so that the share replaced can be varied. Nothing there is misplaced.
        if work is None or (work.replace_hours and work.repair_hours):
            continue
        for name in work.idle_fields:
            if getattr(work, name) and name != "age_kept_of":
                message = f"is ignored, as {'every' if work.replace_fraction else 'no'} unit is replaced"
                advice = '; a cost of every event goes in "Cost per event"' if name == "repair_cost" else ""
                yield Fault(("components", component.id, key, name), message + advice)


def find_cautions(project: Project) -> list[Fault]:
    """Return the inputs that are allowed, but do not do what they seem to."""
    cautions = [*fleet_cautions(project), *task_cautions(project), *monitor_cautions(project)]
    for component in project.components:
        cautions += _ignored_work(component)
        if not project.fleet and component.required is not None and component.required < component.quantity:
            message = (
                "independent positions take no credit for redundancy, so any position down counts as the asset down"
            )
            cautions.append(Fault(("components", component.id, "required"), message))
        cautions += [
            Fault(("components", component.id, "failure_modes", str(at), "time_to_failure"), _UNKNOWN_LIFE)
            for at, mode in enumerate(component.failure_modes)
            if is_unknown(mode.time_to_failure)
        ]
        if not any(mode.monitored for mode in component.failure_modes):
            message = "no failure mode is monitored, so it never warns"
            cautions += [
                Fault(("strategies", strategy.id, "policies", component.id), message)
                for strategy in project.strategies
                if strategy.policy_for(component).is_phm
            ]
    return cautions + [
        Fault(("strategies", strategy.id, "policies", key, "log"), policy.log.caution())
        for strategy in project.strategies
        for key, policy in strategy.policies.items()
        if isinstance(policy, Replay) and policy.log.caution()
    ]


def _shown(number: float, spec: Spec) -> str:
    if isinstance(number, int) and abs(number) > LARGEST_NUMBER:
        return "one so large"
    return f"{number:,.12g} ({number * 100:,.12g}%)" if spec.unit.is_share and number else f"{number:,.12g}"


def number_problem(number: float, spec: Spec) -> str | None:
    """Return the message for a number that is outside its field's limits, or None."""
    limits = spec.limits
    if limits.admit(number):
        return None
    if number > limits.high:
        rule = f"at most {_shown(limits.high, spec)}"
    elif number <= limits.low:
        rule = f"{'more than' if limits.excludes_low else 'at least'} {_shown(limits.low, spec)}"
    else:
        rule = f"no larger than {LARGEST_NUMBER:g}"
    return f"must be {rule}, not {_shown(number, spec)}"


def group_faults(group: Any, place: Place) -> Iterator[Fault]:
    """Yield the faults in the fields of a group, or of a list or map of groups, at any depth."""
    if isinstance(group, tuple | dict):
        for step, item in children(group).items():
            yield from group_faults(item, (*place, step))
        return
    for name, spec in specs(type(group)).items():
        value = getattr(group, name)
        # Nearly every field is a valid number, and a large project has tens of thousands.
        if value is not None and not (type(value) in (float, int) and spec.limits.admit(value)):
            yield from _field_faults(value, spec, (*place, name))
    if isinstance(group, Component):
        yield from _component_faults(group, place)
    elif isinstance(group, PredictionLog):
        yield from _log_faults(group, place)


def _field_faults(value: Any, spec: Spec, place: Place) -> Iterator[Fault]:
    if spec.form is Form.GROUP or isinstance(value, ListedAges):
        yield from group_faults(value, place)
    elif spec.form is Form.NAME and not value.strip():
        yield Fault(place, "must not be empty")
    elif spec.form is Form.NUMBERS:
        yield from _listed_faults(value, spec, place)
    elif spec.form in (Form.BY_COMPONENT, Form.BY_SITE):
        for key, item in value.items():
            yield from value_faults(item, spec, (*place, key))
    elif isinstance(value, dict):
        yield from _line_item_faults(value, spec, place)
    elif spec.form in (Form.COUNT, Form.NUMBER, Form.VALUE, Form.ITEMISED):
        yield from value_faults(value, spec, place)


def _listed_faults(numbers: tuple[float, ...], spec: Spec, place: Place) -> Iterator[Fault]:
    if numbers and not (spec.limits.admit(min(numbers)) and spec.limits.admit(max(numbers))):
        for position, number in enumerate(numbers):
            yield from value_faults(number, spec, (*place, str(position)))


def _line_item_faults(items: dict[str, Value], spec: Spec, place: Place) -> Iterator[Fault]:
    # Otherwise {"mean": 100, "sd": 10} would quietly be two line items that add up to 110.
    if len(items) > 1 and any(set(items) <= set(field_names(family)) for family in DISTRIBUTIONS):
        yield Fault(place, 'looks like a distribution without its "dist"; if these are line items, rename one')
    for name, item in items.items():
        yield from value_faults(item, spec, (*place, name))


def value_faults(value: Value, spec: Spec, place: Place = (), depth: int = 1) -> Iterator[Fault]:
    """Yield the faults of a number, or of a distribution and its parameters."""
    if not isinstance(value, Node):
        if problem := number_problem(value, spec):
            yield Fault(place, problem)
        return
    if depth > DEEPEST_DISTRIBUTION:
        yield Fault(place, f"distributions may be nested at most {DEEPEST_DISTRIBUTION} deep")
        return
    faults: list[Fault] = []
    for name, parameter_spec in parameter_specs(type(value), spec).items():
        parameter = getattr(value, name)
        if not isinstance(parameter, tuple):
            faults += value_faults(parameter, parameter_spec, (*place, name), depth + 1)
        elif not parameter:
            faults.append(Fault((*place, name), "must hold at least one number"))
        else:
            faults += _listed_faults(parameter, parameter_spec, (*place, name))
    yield from faults or _agreement_faults(value, spec, place)
    if factors := joint_factors_of(value):
        yield from _factor_faults(factors, list(parameter_specs(type(value), spec)), (*place, JOINT_FACTORS))


def _factor_faults(factors: dict[str, tuple[float, ...]], parameters: list[str], place: Place) -> Iterator[Fault]:
    known = [name for name in parameters if name != "location"]
    for name, listed in factors.items():
        if name not in known:
            yield Fault((*place, name), f"is not a parameter that takes factors; {suggestion(name, known)}")
        elif not listed or not 1 / WIDEST_FACTOR <= min(listed) <= max(listed) <= WIDEST_FACTOR:
            yield Fault((*place, name), f"must hold factors from {1 / WIDEST_FACTOR:g} to {WIDEST_FACTOR:g}")
    if len(set(map(len, factors.values()))) > 1:
        yield Fault(place, "must hold lists of one length")


def _log_faults(log: PredictionLog, place: Place) -> Iterator[Fault]:
    if not log.runs or log.readings > MOST_READINGS:
        yield Fault(place, f"must hold at least one run, and at most {MOST_READINGS:,} readings")
    for position, run in enumerate(log.runs):
        if not run.true or len(run.true) != len(run.predicted):
            yield Fault((*place, "runs", str(position)), "must hold one prediction for each true remaining life")
        elif not all(map(operator.gt, run.true, run.true[1:])):
            yield Fault((*place, "runs", str(position), "true"), "must fall at each reading")


def _agreement_faults(value: Distribution, spec: Spec, place: Place) -> Iterator[Fault]:
    if isinstance(value, Discrete):
        if len(value.values) != len(value.probabilities):
            counts = f"{len(value.values)} values but {len(value.probabilities)} probabilities"
            yield Fault((*place, "probabilities"), f"must be one for each value; there are {counts}")
        elif abs((total := math.fsum(value.probabilities)) - 1) > 1.000001e-6:
            yield Fault((*place, "probabilities"), f"must add up to 1 (100%), not {total:.9g} ({total * 100:.9g}%)")
    elif isinstance(value, Triangular | Uniform):
        for (low, low_spec), (high, high_spec) in pairwise(parameter_specs(type(value), spec).items()):
            lower, upper = getattr(value, low), getattr(value, high)
            if value_bounds(lower, low_spec.limits)[1] <= value_bounds(upper, high_spec.limits)[0]:
                continue
            names = {"min": "the minimum", "mode": "the most likely value", "max": "the maximum"}
            if isinstance(lower, Node) or isinstance(upper, Node):
                problem = f"can be drawn below {names[low]}; give the two bounded ranges that do not overlap"
            else:
                problem = f"{_shown(upper, spec)} is below {names[low]}, {_shown(lower, spec)}"
            yield Fault((*place, high), problem)


def _component_faults(component: Component, place: Place) -> Iterator[Fault]:
    if component.required is not None and component.required > component.quantity:
        yield Fault((*place, "required"), f"must not be more than the quantity, {component.quantity}")
    if not 1 <= len(component.failure_modes) <= MOST_FAILURE_MODES:
        yield Fault((*place, "failure_modes"), f"must hold from 1 to {MOST_FAILURE_MODES} failure modes")


def most_samples(project: Project) -> int:
    """Return the most histories that fit in memory with this project's strategies."""
    return min(MOST_STRATEGY_HISTORIES // len(project.strategies), MOST_SAMPLES)


def _size_faults(project: Project) -> Iterator[Fault]:
    for key, most in (("components", MOST_COMPONENTS), ("strategies", MOST_STRATEGIES)):
        if len(getattr(project, key)) > most:
            yield Fault((key,), f"must hold at most {most:,}, not {len(getattr(project, key)):,}")
    if (most := most_samples(project)) < project.simulation.samples <= MOST_SAMPLES:
        problem = f"must be at most {most:,} with {len(project.strategies)} strategies, to fit in memory"
        yield Fault(("simulation", "samples"), problem)


def _reference_faults(project: Project) -> Iterator[Fault]:
    strategies = [strategy.id for strategy in project.strategies]
    if project.baseline_id not in strategies:
        hint = suggestion(project.baseline_id, strategies)
        yield Fault(("baseline",), f'no strategy has the id "{project.baseline_id}"; {hint}')
    components = dict.fromkeys(component.id for component in project.components)
    hints_left = 20  # each hint searches every id, which would take minutes for thousands of bad references
    for strategy in project.strategies:
        maps: dict[Place, Any] = {("policies",): strategy.policies, ("spares",): strategy.spares}
        maps |= {("monitors", one.id, "parts"): one.parts for one in strategy.monitors}
        for steps, entries in maps.items():
            for name in entries:
                if name not in components:
                    hint = f"; {suggestion(name, components)}" if hints_left > 0 else ""
                    hints_left -= 1
                    yield Fault(("strategies", strategy.id, *steps, name), f"no part has this id{hint}")
