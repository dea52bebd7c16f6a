"""This module checks groups, starting ages, use by year and late starts. Each field must already be valid by itself."""

import math
from collections.abc import Iterator

from phmstudio.model.faults import Fault, Place, suggestion
from phmstudio.model.fields import NOT_NEGATIVE, POSITIVE, Node
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Sorties, Window
from phmstudio.model.inputs.service import ListedAges, StartingAge
from phmstudio.model.inputs.values import Exponential, Lognormal, Normal, Value, Weibull, field_bounds, value_bounds
from phmstudio.model.project import HOURS_PER_DAY, Project

MOST_GROUPS = 1000
_RAREST_SURVIVAL = 1e-12  # beyond it, a life given survival cannot be drawn in double precision
_DEVIATIONS = 7.03  # a normal's tail beyond so many standard deviations has that chance


def service_faults(project: Project) -> Iterator[Fault]:
    yield from _group_faults(project)
    yield from _usage_faults(project)
    for component in project.components:
        if (age := component.starting_age_hours) is not None:
            place = ("components", component.id, "starting_age_hours")
            sockets = project.operations.assets * component.quantity
            if isinstance(age, ListedAges) and len(age.each) != sockets:
                yield Fault(
                    (*place, "each"), f"must list an age for each of the {sockets:,} positions, not {len(age.each):,}"
                )
            else:
                yield from _age_faults(component, age, place)
    for strategy in project.strategies:
        place = ("strategies", strategy.id, "starts_year")
        if strategy.starts_year >= project.operations.life_years:
            yield Fault(place, f"must be before the support life ends, after {project.operations.life_years:g} years")
        elif strategy.starts_year and strategy.id == project.baseline_id and strategy is project.incumbent:
            yield Fault(place, "must be 0 for the baseline, as its policies are those that apply until another starts")


def _group_faults(project: Project) -> Iterator[Fault]:
    operations, components = project.operations, {one.id: one for one in project.components}
    if len(operations.groups) > MOST_GROUPS:
        yield Fault(("operations", "groups"), f"must hold at most {MOST_GROUPS:,}, not {len(operations.groups):,}")
        return
    if (total := sum(group.assets for group in operations.all_groups())) != operations.assets:
        yield Fault(
            ("operations", "groups"), f"their assets add up to {total:,}, but the fleet has {operations.assets:,}"
        )
    for group in operations.groups:
        place = ("operations", "groups", group.id)
        if group.joins_year >= operations.life_years:
            yield Fault(
                (*place, "joins_year"), f"must be before the support life ends, after {operations.life_years:g} years"
            )
        if group.retires_year is not None and group.retires_year <= group.joins_year + 1e-6:
            yield Fault(
                (*place, "retires_year"), f"must be later than the group joins, after {group.joins_year:g} years"
            )
        for key, age in group.starting_age_hours.items():
            if key in components:
                yield from _age_faults(components[key], age, (*place, "starting_age_hours", key))
            else:
                yield Fault((*place, "starting_age_hours", key), f"no part has this id; {suggestion(key, components)}")


def _usage_faults(project: Project) -> Iterator[Fault]:
    operations, schedule = project.operations, project.fleet and project.fleet.schedule
    if not schedule or isinstance(schedule, Sorties):
        return  # sorties that cannot be flown are lost, and counted so
    most = 365 * (schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY)
    use = field_bounds(operations, "operating_hours_per_year")[1]
    for year, factor in enumerate(operations.usage_by_year):
        if factor > 1 and factor * use > most * (1 + 1e-9):
            problem = (
                f"makes the use up to {factor * use:,.6g} hours, but an asset can run at most {most:,.6g} in a year"
            )
            yield Fault(("operations", "usage_by_year", str(year)), problem)
            return


def _age_faults(component: Component, age: StartingAge, place: Place) -> Iterator[Fault]:
    """Yield a fault for an age that no unit could reach.

    An age with no upper bound is judged by its mean or scale, unless the life has a bound that it could pass.
    """
    oldest = max(age.each, default=0.0) if isinstance(age, ListedAges) else value_bounds(age, NOT_NEGATIVE)[1]
    for mode in component.failure_modes:
        reach = _longest_life(mode.time_to_failure)
        is_bounded = math.isfinite(field_bounds(mode, "time_to_failure")[1])
        judged = oldest if math.isfinite(oldest) or is_bounded or isinstance(age, ListedAges) else _typical(age)
        if judged >= reach:
            stated = f"{judged:,.6g} hours is an age" if math.isfinite(judged) else "it can draw an age"
            yield Fault(
                place, f'{stated} that no unit could reach, as "{mode.name}" ends every life by {reach:,.6g} hours'
            )
            return


def _typical(age: Value) -> float:
    centre = getattr(age, "scale", getattr(age, "mean", 0.0))
    return _typical(centre) if isinstance(centre, Node) else float(centre)  # type: ignore[arg-type]


def _longest_life(life: Value) -> float:
    """Return the greatest age that a unit can reach. With uncertain parameters, it is the distribution's own bound."""
    match life:
        case _ if getattr(life, "joint_factors", None):
            pass
        case Weibull(shape=float() as shape, scale=float() as scale, location=float() as location):
            return float(location + scale * (-math.log(_RAREST_SURVIVAL)) ** (1 / shape))
        case Exponential(mean=float() as mean):
            return -mean * math.log(_RAREST_SURVIVAL)
        case Normal(mean=float() as mean, sd=float() as sd):
            return mean + _DEVIATIONS * sd
        case Lognormal(mean=float() as mean, sd=float() as sd):
            sigma = math.sqrt(2 * math.log(math.hypot(1, min(sd / mean, 1e100))))
            return mean * math.exp(_DEVIATIONS * sigma - sigma**2 / 2)
    return value_bounds(life, POSITIVE)[1]
