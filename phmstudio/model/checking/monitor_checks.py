"""This module checks monitoring systems, and the user's choice of the two strategies that the verdict compares."""

from collections.abc import Iterator

from phmstudio.model.control import CONTROL
from phmstudio.model.faults import Fault, Place, first_few, suggestion
from phmstudio.model.fields import NOT_NEGATIVE
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem
from phmstudio.model.inputs.tasks import stops_asset
from phmstudio.model.inputs.values import field_bounds, value_bounds
from phmstudio.model.project import Project, Strategy

MOST_MONITORS = 100  # in one strategy


def monitor_faults(project: Project) -> Iterator[Fault]:
    """Yield the faults in the number of systems and in the comparison."""
    strategies = [one.id for one in project.strategies]
    for name, known in (("leader", strategies), ("against", [*strategies, CONTROL])):
        if (key := getattr(project, name)) is not None and key not in known:
            yield Fault((name,), f'no strategy has the id "{key}"; {suggestion(key, known)}')
    if project.leader is not None and project.leader == project.against:
        yield Fault(("against",), "must differ from the strategy that is judged")
    for strategy in project.strategies:
        if (count := len(strategy.monitors)) > MOST_MONITORS:
            yield Fault(("strategies", strategy.id, "monitors"), f"must hold at most {MOST_MONITORS}, not {count:,}")


def monitor_cautions(project: Project) -> Iterator[Fault]:
    """Yield the inputs of monitoring systems that are allowed, but do not do what they seem to."""
    for strategy in project.strategies:
        for system in strategy.monitors:
            place = ("strategies", strategy.id, "monitors", system.id)
            if parts := [one for one in project.components if one.id in system.parts]:
                yield from _warning_cautions(system, parts, place)
                yield from _idle_inputs(project, strategy, system, place)
            else:
                yield Fault((*place, "parts"), "the system covers no part, so it warns of nothing but is paid for")
            if names := [one.name for one in parts if strategy.policy_for(one).is_phm]:
                yield Fault((*place, "parts"), f"these are monitored twice, by a policy too: {first_few(names, 3)}")
            lines = {key for name in PRICES if isinstance(items := getattr(system, name), dict) for key in items}
            is_priced_by_part = (
                lines and lines <= {one.id for one in project.components} and not _has_whole_price(system)
            )
            if is_priced_by_part and (names := [one.name for one in parts if one.id not in lines]):
                yield Fault((*place, "parts"), f"these are covered for nothing, unlike others: {first_few(names, 3)}")
            for name in PRICES:
                if names := [one.name for one in priced_but_not_covered(project, system, name)]:
                    yield Fault((*place, name), f"includes parts that are not covered: {first_few(names, 3)}")


def _has_whole_price(system: MonitoringSystem) -> bool:
    return any(not isinstance(price := getattr(system, name), dict) and price != 0 for name in PRICES)


def priced_but_not_covered(project: Project, system: MonitoringSystem, price: str) -> list[Component]:
    """Return the parts that have a line item in one of a system's prices, though it does not cover them."""
    items = getattr(system, price)
    lines = items.keys() - system.parts.keys() if isinstance(items, dict) else set()
    return [one for one in project.components if one.id in lines]


def _longest_warning(system: MonitoringSystem, component: Component) -> float:
    """Return the earliest that a warning can come, which is never before a defect shows."""
    warning = value_bounds(system.warning_of(component.id), NOT_NEGATIVE)[1]
    return max(
        warning if mode.p_f_hours is None else min(warning, field_bounds(mode, "p_f_hours")[1])
        for mode in component.failure_modes
        if mode.monitored
    )


def _warning_cautions(system: MonitoringSystem, parts: list[Component], place: Place) -> Iterator[Fault]:
    cut, late = [], []
    for part in parts:
        if not any(mode.monitored for mode in part.failure_modes):
            yield Fault((*place, "parts", part.id), "no failure mode is monitored, so it never warns")
            continue
        longest = _longest_warning(system, part)
        if longest < value_bounds(system.warning_of(part.id), NOT_NEGATIVE)[0]:
            cut.append(part.name)
        if system.run_on_hours and system.run_on_hours >= longest:
            late.append(part.name)
    if cut:
        yield Fault((*place, "warning_hours"), f"is cut short, as the defect shows for less: {first_few(cut, 3)}")
    if late:
        yield Fault((*place, "run_on_hours"), f"uses up the warning, so these fail first: {first_few(late, 3)}")


def _idle_inputs(project: Project, strategy: Strategy, system: MonitoringSystem, place: Place) -> Iterator[Fault]:
    for name in ("detection_probability", "warning_hours"):
        if all(getattr(part, name) is not None for part in system.parts.values()):
            yield Fault((*place, name), "is not used, as every covered part has a figure of its own")
    if system.wait_for_visit_hours and not any(map(stops_asset, strategy.visits_for(project.operations))):
        yield Fault((*place, "wait_for_visit_hours"), "does nothing, as no visit stops the asset")
    if system.false_alarms_per_1000_hours == 0:
        for name in ("false_alarm_hours", "false_alarm_cost", "false_alarm_removal_fraction"):
            if getattr(system, name) != 0:
                yield Fault((*place, name), "does nothing, as there are no false alarms")
    if strategy.starts_year + system.rollout_years > project.operations.life_years > strategy.starts_year:
        yield Fault((*place, "rollout_years"), "goes on past the end of the support life")
