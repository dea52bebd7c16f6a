"""This module says when each group of assets is in service, and which of its units are bought new."""

from typing import Literal, NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.service import AssetGroup, ListedAges, StartingAge
from phmstudio.model.project import HOURS_PER_YEAR, Operations, Project


class ServicePeriod(NamedTuple):
    """This is one group's time in service, cut at the end of life."""

    group: AssetGroup
    first_asset: int
    joins_hours: float
    retires_hours: float


def service_periods(operations: Operations) -> list[ServicePeriod]:
    periods, first, life = [], 0, operations.life_years
    for group in operations.all_groups():
        retires = life if group.retires_year is None else min(group.retires_year, life)
        periods.append(ServicePeriod(group, first, group.joins_year * HOURS_PER_YEAR, retires * HOURS_PER_YEAR))
        first += group.assets
    return periods


def joining_hours(operations: Operations) -> Floats:
    """Return when each asset joins."""
    periods = service_periods(operations)
    return np.repeat([float(one.joins_hours) for one in periods], [one.group.assets for one in periods])


def retirement_hours(operations: Operations) -> Floats:
    """Return when each asset retires, which is the end of life at the latest."""
    periods = service_periods(operations)
    return np.repeat([period.retires_hours for period in periods], [period.group.assets for period in periods])


def hours_within(edges: Floats, start: float, stop: float) -> Floats:
    """Return how much of the time from start to stop lies between each edge and the next."""
    return np.diff(np.clip(edges, start, max(start, stop)))


def service_hours(operations: Operations, edges: Floats) -> Floats:
    """Return the hours that the mean asset is in service between each edge and the next."""
    total = np.zeros(len(edges) - 1)
    for period in service_periods(operations):
        total += hours_within(edges, period.joins_hours, period.retires_hours) * (
            period.group.assets / operations.assets
        )
    return total


def age_source(
    operations: Operations, component: Component, group: AssetGroup
) -> StartingAge | Literal["long run"] | None:
    """Return what gives the ages of a group's units, or None if they are new."""
    if component.id in group.starting_age_hours:
        return group.starting_age_hours[component.id]
    stated = component.starting_age_hours
    if group.joins_year > 0:
        return stated if isinstance(stated, ListedAges) else None
    return "long run" if stated is None and operations.start == "in_service" else stated


def units_bought(operations: Operations, component: Component, period: ServicePeriod) -> int:
    """Return the units that are bought as a group joins. In a later group, a unit listed with no age is new."""
    source, sockets = age_source(operations, component, period.group), period.group.assets * component.quantity
    if isinstance(source, ListedAges) and period.joins_hours > 0:
        first = period.first_asset * component.quantity
        return source.each[first : first + sockets].count(0)
    return sockets if source is None else 0


def asset_sites(project: Project) -> list[int]:
    """Return each asset's site, by its position among the sites, or 0 if there are none."""
    positions = {site.id: at for at, site in enumerate(project.fleet.sites if project.fleet else ())}
    groups = project.operations.all_groups()
    return [positions.get(group.site or "", 0) for group in groups for _ in range(group.assets)]
