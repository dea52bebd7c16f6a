"""This module lists the inputs that the optimiser may set for a strategy, with their ranges."""

from collections.abc import Collection

from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import input_error
from phmstudio.model.inputs.policies import tunable_field
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.maintenance import MaintenanceField
from phmstudio.model.questions.studies import Optimize, Range
from phmstudio.model.questions.variables import EVERY_COMPONENT, resolve
from phmstudio.studies.common.defaults import monitor_settings, task_settings
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.common.stocks import stock_field, stock_fields, stocked_component
from phmstudio.studies.common.variations import DecisionVariable
from phmstudio.studies.common.warning_limits import has_no_error, held_if_exact, longest_warning_hours, within_defect


def _for_own_spares(project: Project, span: Range, strategy_id: str) -> Range:
    """Point a range for a component's spares at the strategy's own copy of them, if it has one."""
    steps = span.path.split(".")
    if steps[0] != "components" or steps[2] != "spares":
        return span
    own = ".".join(("strategies", strategy_id, "spares", steps[1], *steps[3:]))
    meant = {path[1] for path in resolve(project, span.path).paths(project)}
    if not meant <= value_at(project, ("strategies", strategy_id, "spares")).keys():
        return span
    try:
        return span.model_copy(update={"path": resolve(project, own).dotted})
    except ValueError:
        raise input_error(
            "this strategy has spares of another kind", ("studies", project.studies[0].id, "vary")
        ) from None


def as_own_change(span: Range, strategy_id: str) -> Range:
    """Point a range for one of today's tasks or visits at the strategy's change to it, so that today stays as it is."""
    field = MaintenanceField.at(tuple(span.path.split(".")))
    if not field or field.strategy or not field.can_be_changed:
        return span
    return span.model_copy(update={"path": ".".join(field._replace(strategy=strategy_id).path)})


def _policy_settings(project: Project, strategy: Strategy) -> list[str]:
    """Return the path, within the strategy, of each policy's interval, distance or margin."""
    names = {key: name for key, policy in strategy.policies.items() if (name := tunable_field(policy))}
    distinct = {(type(strategy.policies[key]), getattr(strategy.policies[key], name)) for key, name in names.items()}
    variables = [resolve(project, f"strategies.{strategy.id}.policies.{key}.{name}") for key, name in names.items()]
    has_limits = any(mode.p_f_hours is not None for one in project.components for mode in one.failure_modes)
    has_limits |= len({(longest_warning_hours(project, one), has_no_error(project, one)) for one in variables}) > 1
    if project.fleet and len(names) > 1 and len(distinct) == 1 and not has_limits:
        # A fleet must be run whole for every trial, so a setting that its components share is tuned as one.
        # P-F intervals give each its own limit.
        return [f"policies.{EVERY_COMPONENT}.{next(iter(names.values()))}"]
    return [f"policies.{key}.{name}" for key, name in names.items()]


def decision_variables(project: Project, study: Optimize, strategy_id: str) -> list[DecisionVariable]:
    """Return the study's ranges that apply to a strategy, or else its settings; and its stocks if asked."""
    strategy: Strategy = value_at(project, ("strategies", strategy_id))
    ranges = [
        as_own_change(_for_own_spares(project, span, strategy_id), strategy_id)
        for span in study.vary
        if resolve(project, span.path).strategy in (None, strategy_id)
    ]
    has_ranges = bool(study.vary if study.strategy else ranges)
    automatic = (
        []
        if has_ranges
        else [*_policy_settings(project, strategy), *monitor_settings(strategy), *task_settings(project, strategy)]
    )
    if study.spares:
        for key, spares in strategy.spares.items():
            automatic += [".".join(("spares", key, *field)) for field in stock_fields(project, spares)]
    variables = [resolve(project, span.path) for span in ranges]
    given = {span.path for span in ranges} | {".".join(path) for one in variables for path in one.paths(project)}
    for path in (f"strategies.{strategy_id}.{tail}" for tail in automatic):
        if path not in given:
            ranges.append(suggested_range(project, resolve(project, path)))
    found = (DecisionVariable(resolve(project, one.path), one.low, one.high) for one in ranges if one.low < one.high)
    held = (one if one.variable.dotted in given else held_if_exact(project, one) for one in found)
    return [within_defect(project, one) for one in held]


def baseline_stock_variables(project: Project, study: Optimize, tuned: Collection[str]) -> list[DecisionVariable]:
    """Return the baseline's own stocks: all, if the study tunes spares, and otherwise those of the `tuned` components.

    Each range takes in both the usual one and any that the user gave for that stock.
    """
    given = {
        (stocked_component(path), stock_field(path)): span
        for span in study.vary
        for path in resolve(project, span.path).paths(project)
    }
    found, place = [], ("strategies", project.baseline_id, "spares")
    for component, spares in value_at(project, place).items():
        for field in stock_fields(project, spares) if study.spares or component in tuned else ():
            variable = resolve(project, ".".join((*place, component, *field)))
            usual = suggested_range(project, variable)
            stated = given.get((component, field), usual)
            found.append(DecisionVariable(variable, min(usual.low, stated.low), max(usual.high, stated.high)))
    return [one for one in found if one.low < one.high]
