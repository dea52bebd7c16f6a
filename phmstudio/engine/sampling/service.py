"""When each group of assets is in service, and which of its units are bought new."""

from typing import Literal, NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.service import AssetGroup, ListedAges, StartingAge
from phmstudio.model.project import HOURS_PER_YEAR, Component, Operations


class Spell(NamedTuple):
    """One group's time in service, cut at the end of life."""

    group: AssetGroup
    first_asset: int
    joins_hours: float
    retires_hours: float


def spells_of(operations: Operations) -> list[Spell]:
    spells, first, life = [], 0, operations.life_years
    for group in operations.all_groups():
        retires = life if group.retires_year is None else min(group.retires_year, life)
        spells.append(Spell(group, first, group.joins_year * HOURS_PER_YEAR, retires * HOURS_PER_YEAR))
        first += group.assets
    return spells


def hours_within(edges: Floats, start: float, stop: float) -> Floats:
    """How much of the time from start to stop lies between each edge and the next."""
    return np.diff(np.clip(edges, start, max(start, stop)))


def service_hours(operations: Operations, edges: Floats) -> Floats:
    """Between each edge and the next, for each asset on average."""
    total = np.zeros(len(edges) - 1)
    for spell in spells_of(operations):
        total += hours_within(edges, spell.joins_hours, spell.retires_hours) * (spell.group.assets / operations.assets)
    return total


def age_source(
    operations: Operations, component: Component, group: AssetGroup
) -> StartingAge | Literal["long run"] | None:
    """What gives the ages of a group's units; None if they are new."""
    if component.id in group.starting_age_hours:
        return group.starting_age_hours[component.id]
    stated = component.starting_age_hours
    if group.joins_year > 0:
        return stated if isinstance(stated, ListedAges) else None
    return "long run" if stated is None and operations.start == "in_service" else stated


def units_bought(operations: Operations, component: Component, spell: Spell) -> int:
    """As a group joins. In a later group, a unit that is listed with no age is new."""
    source, sockets = age_source(operations, component, spell.group), spell.group.assets * component.quantity
    if isinstance(source, ListedAges) and spell.joins_hours > 0:
        first = spell.first_asset * component.quantity
        return source.each[first : first + sockets].count(0)
    return sockets if source is None else 0


def site_of(fleet: Fleet, group: AssetGroup) -> int:
    """Its position among the sites; 0 if there are none."""
    return next((at for at, site in enumerate(fleet.sites) if site.id == group.site), 0)
