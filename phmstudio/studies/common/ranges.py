"""This module suggests a range for an input, and lists the values in a range."""

import math

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.sampling.preview import preview, typical, typical_life_hours
from phmstudio.model.checking.checks import find_faults, value_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Node, Unit, specs
from phmstudio.model.inputs.components import Component, FailureMode
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem
from phmstudio.model.inputs.policies import PeriodicInspection
from phmstudio.model.inputs.scaling import stated_mean
from phmstudio.model.inputs.spares import Repairable, initial_units
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.project import HOURS_PER_YEAR, Project
from phmstudio.model.questions.maintenance import INTERVALS, MaintenanceField
from phmstudio.model.questions.studies import Range, Steps
from phmstudio.model.questions.variables import Variable
from phmstudio.studies.common.stocks import stock_field

_HIGH_IF_ZERO = {
    Unit.SHARE: 1.0,
    Unit.SHARE_PER_YEAR: 0.15,
    Unit.PER_1000_HOURS: 2.0,
    Unit.HOURS: 24.0,
    Unit.DAYS: 365.0,
    Unit.TIMES: 1.0,
}


def _two_digits(number: float) -> float:
    return float(f"{number:.2g}")


def _longest_life_hours(component: Component) -> float:
    spec = specs(FailureMode)["time_to_failure"]
    lives = [mode.time_to_failure for mode in component.failure_modes]
    return min((preview(life, spec).p95 for life in lives if not any(value_faults(life, spec))), default=10_000.0)


def _typical(group: Node, name: str) -> float:
    return typical(getattr(group, name), specs(type(group))[name])


def _yearly_failures(project: Project, component: Component) -> float:
    """Return a rough number of failures a year in one socket."""
    return _typical(project.operations, "operating_hours_per_year") / max(typical_life_hours(component), 1)


def _units_in_the_pipeline(project: Project, variable: Variable) -> float:
    """Return how many units the sockets that share a stock use while they wait for one delivery."""
    component = value_at(project, ("components", variable.component or ""))
    spares = value_at(project, variable.path[: -len(stock_field(variable.path))])
    days = _typical(spares, "turnaround_days" if isinstance(spares, Repairable) else "lead_time_days")
    sockets = project.operations.assets * component.quantity if project.fleet else 1
    busiest = max(project.operations.usage_by_year, default=1.0)
    return float(sockets * busiest * _yearly_failures(project, component) * days / 365)


def _yearly_cost_of_failures(project: Project, component: Component) -> float:
    """Return a rough cost for one socket. No policy could save more, so no investment could be worth more."""
    work = component.unscheduled
    downtime = max(_typical(work, "replace_hours"), _typical(work, "repair_hours")) * _typical(
        work, "downtime_cost_per_hour"
    )
    return _yearly_failures(project, component) * (
        downtime + _typical(component, "unit_cost") + _typical(work, "repair_cost") + _typical(work, "event_cost")
    )


def _in_effect(project: Project, variable: Variable) -> float:
    """Return an input's value or, if it is blank, the value that the blank stands for."""
    path = variable.path
    if variable.value is None and path[-2] == "early":
        return _typical(value_at(project, path[:-2]), path[-1])
    if variable.value is None and path[-1] == "retires_year":
        return project.operations.life_years
    if variable.value is None and variable.is_quoted_performance:
        return stated_mean(value_at(project, (*path[:4], path[-1])))
    return variable.value or 0.0


def _most_worth_paying(project: Project, *, yearly: bool, for_one_asset: bool = False) -> float:
    """Return a rough cost of all the failures, which no investment could be worth more than."""
    cost = sum(_yearly_cost_of_failures(project, one) * one.quantity for one in project.components)
    return cost * (1 if for_one_asset else project.operations.assets) * (1 if yearly else project.operations.life_years)


def _range_for_a_monitor(project: Project, variable: Variable, now: float) -> tuple[float, float] | None:
    """Return a range for a monitoring system's figure or price, which is wide enough to hold its break-even."""
    path, name = variable.path, variable.monitor_field
    if not name or isinstance(value_at(project, path[:-1]), DISTRIBUTIONS):
        return None
    system: MonitoringSystem = value_at(project, path[:4])
    if name in PRICES:
        most = _most_worth_paying(project, yearly="annual" in name, for_one_asset="asset" in name)
        return 0.0, _two_digits(max(2 * now, most)) or 5000.0
    warnings = (system.warning_of(key) for key in system.parts)
    spec = specs(MonitoringSystem)["warning_hours"]
    highs = {
        "warning_hours": 4 * now,
        "false_alarms_per_1000_hours": 10 * now,
        "rollout_years": max(project.operations.life_years / 2, now),
    }
    if name == "run_on_hours":
        highs[name] = max([now, *(preview(one, spec).p95 for one in warnings if not any(value_faults(one, spec)))])
    return (0.0, max(_two_digits(highs[name]), now)) if highs.get(name) else None


def _range_for_a_fleet_in_service(project: Project, variable: Variable) -> tuple[float, float] | None:
    path, now, years = variable.path, _in_effect(project, variable), project.operations.life_years
    if path[-1] in ("starts_year", "joins_year"):
        return 0.0, max(_two_digits(years / 2), now)
    if path[-1] == "retires_year":
        joins = value_at(project, (*path[:-1], "joins_year"))
        return min(joins + min(1.0, (years - joins) / 2), now), years
    if "starting_age_hours" in path[-2:] and not now:
        component = value_at(project, ("components", variable.component or path[-1]))
        return 0.0, _two_digits(typical_life_hours(component))
    if path[2:3] == ("programme_investment",) and not isinstance(value_at(project, path[:-1]), DISTRIBUTIONS):
        most = _most_worth_paying(project, yearly=path[3] == "annual")
        return 0.0, _two_digits(max(2 * now, most)) or 5000.0
    if path[-1] == "investment_factor":
        return min(0.5, now), max(5.0, 2 * now)
    return None


def _shortest_inspection_interval(component: Component, policy: PeriodicInspection, life: float) -> float:
    """Go below the best interval: part of the P-F interval or, if hidden, about √(2 × test cost × life ÷ rate)."""
    shortest = max(min(_typical(policy, "p_f_hours") / 8 or life / 100, life / 50), life / 500)
    rate = _typical(component.unscheduled, "downtime_cost_per_hour")
    if not (rate and any(mode.hidden for mode in component.failure_modes)):
        return shortest
    planned_rate = _typical(component.scheduled or component.unscheduled, "downtime_cost_per_hour")
    test = _typical(policy, "inspection_cost") + _typical(policy, "inspection_hours") * planned_rate
    return min(shortest, max(math.sqrt(2 * test * life / rate) / 4, life / 10_000)) if test else shortest


def _range_of_an_interval(project: Project, field: MaintenanceField, now: float) -> tuple[float, float]:
    """Return a range for a task's or a visit's interval, which reaches far enough to show what doing less costs."""
    if field.name == "every":
        return 1.0, max(4 * now, 8.0)
    if now:
        return _two_digits(now / 4), _two_digits(now * 4)
    years = project.operations.life_years
    whole_life = years * (365 if "days" in field.name else _typical(project.operations, "operating_hours_per_year"))
    return _two_digits(whole_life / 50), _two_digits(whole_life / 2)


def _usual_range(project: Project, variable: Variable) -> tuple[float, float]:
    path, now, limits = variable.path, _in_effect(project, variable), variable.spec.limits
    if span := _range_for_a_monitor(project, variable, now) or _range_for_a_fleet_in_service(project, variable):
        return span
    if (field := variable.maintenance) and path[-1] in INTERVALS:
        return _range_of_an_interval(project, field, now)
    if path[-1] == "owned_spares":
        stock = initial_units(value_at(project, (*path[:-1], "spares")))
        return 0.0, max(2 * stock, 2 * now, 4)
    if path[-2:] == ("consequence", "probability") and now:
        return 0.0, _two_digits(4 * now)
    if path[-1] == "p_f_hours" and variable.strategy is None:
        life = typical_life_hours(value_at(project, path[:2]))
        return 0.0, _two_digits(4 * now or life / 2)
    if path[-1] in ("interval_hours", "prognostic_distance_hours", "safety_margin_hours"):
        component = value_at(project, ("components", path[3]))
        life = min(typical_life_hours(component), project.operations.life_years * HOURS_PER_YEAR)
        if isinstance(policy := value_at(project, path[:-1]), PeriodicInspection):
            return min(_two_digits(_shortest_inspection_interval(component, policy, life)), now), max(
                _two_digits(life), now
            )
        if path[-1] == "interval_hours":
            return min(_two_digits(life / 10), now), max(_two_digits(1.5 * _longest_life_hours(component)), now)
        return 0.0, max(_two_digits(min(life / 2, 4 * now) if now else life / 10), now)
    if path[-1] == "p_f_hours":
        return 0.0, max(
            _two_digits(typical_life_hours(value_at(project, ("components", path[3]))) / 2), _two_digits(2 * now)
        )
    if path[-1] == "start_hour":
        return 0.0, max(23.0, now)
    if path[-1] in ("shipping_days", "local_turnaround_days") and not now:
        return 0.0, 30.0
    if path[-1] == "threshold_hours":
        return 0.0, max(_two_digits(value_at(project, (*path[:-1], "log")).typical_length_hours / 2), now)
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
        return 0.0, max(_two_digits(4 * now), 20.0)
    if "investment" in path:
        yearly = _yearly_cost_of_failures(project, value_at(project, ("components", path[3])))
        return 0.0, _two_digits(
            max(10 * now, yearly * (1 if "annual" in path else project.operations.life_years))
        ) or 5000.0
    if variable.spec.unit is Unit.SHARE:
        return 0.0, 1.0
    if now == 0:
        return 0.0, _HIGH_IF_ZERO.get(variable.spec.unit, 1000.0)
    return min(_two_digits(now / 2), _two_digits(now * 2)), max(_two_digits(now / 2), _two_digits(now * 2))


def suggested_range(project: Project, variable: Variable) -> Range:
    """Return a range around an input's present value, drawn in until both ends can be run."""
    limits, known = variable.spec.limits, len(find_faults(project))
    now = max(_in_effect(project, variable), limits.low)
    ends = []
    for end in _usual_range(project, variable):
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
    """Return evenly spaced values, without the float noise of steps such as 0.1. A count gets whole numbers."""
    values = np.array([float(f"{value:.12g}") for value in np.linspace(low, high, points)])
    return np.unique(np.round(values) if variable.is_count else values)


def values_of(steps: Steps, variable: Variable) -> Floats:
    """Return the values that are listed, or else the even steps, in rising order."""
    return np.unique(steps.values) if steps.values else evenly(variable, steps.low, steps.high, steps.points)
