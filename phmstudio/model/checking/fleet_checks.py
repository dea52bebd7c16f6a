"""This module checks a fleet's schedule, and finds whatever needs a fleet that the project lacks."""

from collections.abc import Iterator
from itertools import pairwise

from phmstudio.model.faults import Fault, Place
from phmstudio.model.fields import Needs, Node, specs
from phmstudio.model.inputs.fleet import Schedule, Shift, Sorties, Window
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.inputs.values import field_bounds
from phmstudio.model.project import HOURS_PER_DAY, Project

MOST_FLEET_SOCKETS = 2_000_000
_SCHEDULE = ("fleet", "schedule")
_USE = ("operations", "operating_hours_per_year")


def fleet_faults(project: Project) -> Iterator[Fault]:
    yield from _unmet_needs(project, project.operations, ("operations",))
    for component in project.components:
        yield from _unmet_needs(project, component, ("components", component.id))
        for position, mode in enumerate(component.failure_modes):
            yield from _unmet_needs(project, mode, ("components", component.id, "failure_modes", str(position)))
        yield from _unmet_needs(project, component.spares, ("components", component.id, "spares"))
    for strategy in project.strategies:
        place = ("strategies", strategy.id)
        yield from _unmet_needs(project, strategy, place)
        for key in ("policies", "spares"):
            for name, group in getattr(strategy, key).items():
                yield from _unmet_needs(project, group, (*place, key, name))
    if project.fleet is None:
        return
    yield from _unmet_needs(project, project.fleet, ("fleet",))
    if (sockets := project.operations.assets * sum(one.quantity for one in project.components)) > MOST_FLEET_SOCKETS:
        yield Fault(
            ("operations", "assets"),
            f"a fleet may have at most {MOST_FLEET_SOCKETS:,} positions in all, not {sockets:,}",
        )
    schedule = project.fleet.schedule
    if isinstance(schedule, Sorties):
        yield from _sortie_faults(schedule, project.operations.assets)
    elif isinstance(schedule, Window) and schedule.operating_hours > 0:
        most = 365 * schedule.operating_hours
        if field_bounds(project.operations, "operating_hours_per_year")[1] > most * (1 + 1e-9):
            yield Fault(_USE, f"must not pass {most:,.6g}, which is all of the operating periods in a year")


def _unmet_needs(project: Project, group: Node, place: Place) -> Iterator[Fault]:
    if not project.has(group.needs):
        yield Fault(place, f"{group.title} needs {group.needs.value}")
        return
    for name, spec in specs(type(group)).items():
        if (
            spec.needs is not Needs.NOTHING
            and not project.has(spec.needs)
            and getattr(group, name) != type(group).model_fields[name].default
        ):
            yield Fault((*place, name), f"needs {spec.needs.value}")


def _sortie_faults(schedule: Sorties, assets: int) -> Iterator[Fault]:
    times = sorted(schedule.tasking_hours)
    if not times or len(set(times)) < len(times):
        yield Fault((*_SCHEDULE, "tasking_hours"), "must hold at least one hour of the day, and none twice")
        return
    if (schedule.assets_per_tasking or 0) > assets:
        yield Fault((*_SCHEDULE, "assets_per_tasking"), f"must not be more than the {assets:,} assets in the fleet")
    gap = min(later - earlier for earlier, later in pairwise([*times, times[0] + HOURS_PER_DAY]))
    if schedule.launch_window_hours >= gap:
        yield Fault((*_SCHEDULE, "launch_window_hours"), f"must be shorter than the {gap:g} hours between taskings")
    phases = ("preparation_hours", "flight_hours", "turnaround_hours")
    least = sum(field_bounds(schedule, name)[0] for name in phases)
    if assets > 0 and (daily := least * schedule.daily_sorties(assets)) > HOURS_PER_DAY * (1 + 1e-9):
        yield Fault(
            (*_SCHEDULE, "flight_hours"), f"the schedule is impossible: it asks {daily:,.4g} hours a day of each asset"
        )


def _always_flying(schedule: Sorties, shift: Shift, assets: int) -> bool:
    """Return whether every asset is tasked for a flight that surely covers the whole shift."""
    least, most = field_bounds(schedule, "preparation_hours")
    lands = least + field_bounds(schedule, "flight_hours")[0]
    starts = ((shift.start_hour - hour) % HOURS_PER_DAY for hour in schedule.tasking_hours)
    covered = any(most <= start and start + shift.hours <= lands for start in starts)
    return covered and (schedule.assets_per_tasking or assets) >= assets


def _shift_cautions(project: Project, schedule: Schedule, shift: Shift) -> Iterator[Fault]:
    if isinstance(schedule, Sorties) and _always_flying(schedule, shift, project.operations.assets):
        problem = "every asset that is up flies for the whole shift, so work that does not ground it is never done"
        yield Fault(("fleet", "shift", "hours"), problem)
    if isinstance(schedule, Window) and (schedule.operating_hours - shift.start_hour) % HOURS_PER_DAY >= shift.hours:
        for strategy in project.strategies:
            for key, policy in strategy.policies.items():
                if getattr(policy, "fix_ahead_hours", 0):
                    place = ("strategies", strategy.id, "policies", key, "fix_ahead_hours")
                    yield Fault(place, "does nothing, as no crew is on shift when the slot opens")


def fleet_cautions(project: Project) -> Iterator[Fault]:
    """Yield the inputs that do nothing in this fleet."""
    if not project.fleet:
        return
    for strategy in project.strategies:
        for component in project.components:
            orders_ahead = getattr(strategy.policy_for(component), "order_ahead_hours", 0)
            if orders_ahead and not isinstance(strategy.spares_for(component), Inventory):
                place = ("strategies", strategy.id, "policies", component.id, "order_ahead_hours")
                yield Fault(place, "does nothing, as only an inventory can be ordered ahead")
    schedule, assets = project.fleet.schedule, project.operations.assets
    if project.fleet.shift:
        yield from _shift_cautions(project, schedule, project.fleet.shift)
    if isinstance(schedule, Sorties) and isinstance(schedule.flight_hours, int | float) and assets > 0:
        tasked = 365 * schedule.flight_hours * schedule.daily_sorties(assets)
        use = project.operations.operating_hours_per_year
        if not isinstance(use, int | float) or abs(use - tasked) > 0.01 * tasked:
            yield Fault(_USE, f"is not used on the sorties schedule, which tasks {tasked:,.0f} hours a year")
