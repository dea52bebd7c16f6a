"""Sensible ranges to start from, and the values in a range."""

import math

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.sampling.preview import preview, typical, typical_life_hours
from phmstudio.model.checking.checks import find_faults, value_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Node, Unit, specs
from phmstudio.model.inputs.policies import PeriodicInspection
from phmstudio.model.inputs.spares import Repairable
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.project import HOURS_PER_YEAR, Component, FailureMode, Project
from phmstudio.model.questions.studies import Range, Steps
from phmstudio.model.questions.variables import Variable
from phmstudio.studies.stocks import stock_field

_FROM_NOTHING = {
    Unit.SHARE: 1.0,
    Unit.SHARE_PER_YEAR: 0.15,
    Unit.PER_1000_HOURS: 2.0,
    Unit.HOURS: 24.0,
    Unit.DAYS: 365.0,
    Unit.TIMES: 1.0,
}


def _round(number: float) -> float:
    return float(f"{number:.2g}")


def _longest_life_hours(component: Component) -> float:
    spec = specs(FailureMode)["time_to_failure"]
    lives = [mode.time_to_failure for mode in component.failure_modes]
    return min((preview(life, spec).p95 for life in lives if not any(value_faults(life, spec))), default=10_000.0)


def _mean(group: Node, name: str) -> float:
    return typical(getattr(group, name), specs(type(group))[name])


def _yearly_failures(project: Project, component: Component) -> float:
    """Roughly, in one socket."""
    return _mean(project.operations, "operating_hours_per_year") / max(typical_life_hours(component), 1)


def _units_in_the_pipeline(project: Project, variable: Variable) -> float:
    """What the sockets that share a stock use while they wait for one delivery."""
    component = value_at(project, ("components", variable.component or ""))
    spares = value_at(project, variable.path[: -len(stock_field(variable.path))])
    days = _mean(spares, "turnaround_days" if isinstance(spares, Repairable) else "lead_time_days")
    sockets = project.operations.assets * component.quantity if project.fleet else 1
    busiest = max(project.operations.usage_by_year, default=1.0)
    return float(sockets * busiest * _yearly_failures(project, component) * days / 365)


def _yearly_cost_of_failures(project: Project, component: Component) -> float:
    """Roughly, of one socket: more than any policy could save, so more than any investment could be worth."""
    work = component.unscheduled
    downtime = max(_mean(work, "replace_hours"), _mean(work, "repair_hours")) * _mean(work, "downtime_cost_per_hour")
    return _yearly_failures(project, component) * (
        downtime + _mean(component, "unit_cost") + _mean(work, "repair_cost") + _mean(work, "event_cost")
    )


def _in_effect(project: Project, variable: Variable) -> float:
    """Its value or, if it is blank, what that stands for."""
    path = variable.path
    if variable.value is None and path[-2] == "early":
        return _mean(value_at(project, path[:-2]), path[-1])
    if variable.value is None and path[-1] == "retires_year":
        return project.operations.life_years
    return variable.value or 0.0


def _of_a_fleet_in_service(project: Project, variable: Variable) -> tuple[float, float] | None:
    path, now, years = variable.path, _in_effect(project, variable), project.operations.life_years
    if path[-1] in ("starts_year", "joins_year"):
        return 0.0, max(_round(years / 2), now)
    if path[-1] == "retires_year":
        joins = value_at(project, (*path[:-1], "joins_year"))
        return min(joins + min(1.0, (years - joins) / 2), now), years
    if "starting_age_hours" in path[-2:] and not now:
        component = value_at(project, ("components", variable.component or path[-1]))
        return 0.0, _round(typical_life_hours(component))
    if path[2:3] == ("programme_investment",) and not isinstance(value_at(project, path[:-1]), DISTRIBUTIONS):
        yearly = sum(_yearly_cost_of_failures(project, one) * one.quantity for one in project.components)
        most = yearly * project.operations.assets * (1 if path[3] == "annual" else years)
        return 0.0, _round(max(2 * now, most)) or 5000.0
    if path[-1] == "investment_factor":
        return min(0.5, now), max(5.0, 2 * now)
    return None


def _shortest_inspection_interval(component: Component, policy: PeriodicInspection, life: float) -> float:
    """The best is a fraction of the P-F interval or, for a hidden failure, near √(2 × a test's cost × life ÷ rate)."""
    shortest = max(min(_mean(policy, "p_f_hours") / 8 or life / 100, life / 50), life / 500)
    rate = _mean(component.unscheduled, "downtime_cost_per_hour")
    if not (rate and any(mode.hidden for mode in component.failure_modes)):
        return shortest
    planned_rate = _mean(component.scheduled or component.unscheduled, "downtime_cost_per_hour")
    test = _mean(policy, "inspection_cost") + _mean(policy, "inspection_hours") * planned_rate
    return min(shortest, max(math.sqrt(2 * test * life / rate) / 4, life / 10_000)) if test else shortest


def _wanted(project: Project, variable: Variable) -> tuple[float, float]:
    path, now, limits = variable.path, _in_effect(project, variable), variable.spec.limits
    if span := _of_a_fleet_in_service(project, variable):
        return span
    if path[-1] in ("interval_hours", "prognostic_distance_hours", "safety_margin_hours"):
        component = value_at(project, ("components", path[3]))
        life = min(typical_life_hours(component), project.operations.life_years * HOURS_PER_YEAR)
        if isinstance(policy := value_at(project, path[:-1]), PeriodicInspection):
            return min(_round(_shortest_inspection_interval(component, policy, life)), now), max(_round(life), now)
        if path[-1] == "interval_hours":
            return min(_round(life / 10), now), max(_round(1.5 * _longest_life_hours(component)), now)
        return 0.0, max(_round(min(life / 2, 4 * now) if now else life / 10), now)
    if path[-1] == "p_f_hours":
        return 0.0, max(_round(typical_life_hours(value_at(project, ("components", path[3]))) / 2), _round(2 * now))
    if path[-1] == "start_hour":
        return 0.0, max(23.0, now)
    if path[-1] in ("shipping_days", "local_turnaround_days") and not now:
        return 0.0, 30.0
    if path[-1] == "threshold_hours":
        return 0.0, max(_round(value_at(project, (*path[:-1], "log")).typical_length_hours / 2), now)
    if stock_field(path)[:1] == ("at_sites",):
        share = sum(one.assets for one in project.operations.groups if one.site == path[-1]) / project.operations.assets
        return 0.0, max(2 * now + 2, math.ceil(3 * share * _units_in_the_pipeline(project, variable) + 2))
    if stock_field(path) in (("initial",), ("reorder_at",)):
        return limits.low, max(2 * now + 2, math.ceil(3 * _units_in_the_pipeline(project, variable) + 4))
    if variable.is_count:
        return limits.low, max(2 * now + 2, 4 if variable.value is not None else 10)
    if path[-1] == "missed_failure_probability":
        return min(0.001, now), max(0.5, now)
    if path[-1] == "safety_factor_hours":
        return 0.0, max(_round(4 * now), 20.0)
    if "investment" in path:
        yearly = _yearly_cost_of_failures(project, value_at(project, ("components", path[3])))
        return 0.0, _round(max(10 * now, yearly * (1 if "annual" in path else project.operations.life_years))) or 5000.0
    if variable.spec.unit is Unit.SHARE:
        return 0.0, 1.0
    if now == 0:
        return 0.0, _FROM_NOTHING.get(variable.spec.unit, 1000.0)
    return min(_round(now / 2), _round(now * 2)), max(_round(now / 2), _round(now * 2))


def suggested_range(project: Project, variable: Variable) -> Range:
    """Around the present value, and drawn in until both ends can be run."""
    limits, now, known = (
        variable.spec.limits,
        max(_in_effect(project, variable), variable.spec.limits.low),
        len(find_faults(project)),
    )
    ends = []
    for end in _wanted(project, variable):
        end = min(max(end, limits.low), limits.high)
        for _ in range(8):
            if len(find_faults(variable.set_to(project, end))) <= known:
                break
            end = float(round((end + now) / 2)) if variable.is_count else float(f"{(end + now) / 2:.4g}")
        else:
            end = now
        ends.append(float(end))
    return Range(path=variable.dotted, low=ends[0], high=ends[1])


def evenly(variable: Variable, low: float, high: float, points: int) -> Floats:
    """Without the float noise of steps such as 0.1; for a count, only whole numbers."""
    values = np.array([float(f"{value:.12g}") for value in np.linspace(low, high, points)])
    return np.unique(np.round(values) if variable.is_count else values)


def values_of(steps: Steps, variable: Variable) -> Floats:
    return np.unique(steps.values) if steps.values else evenly(variable, steps.low, steps.high, steps.points)
