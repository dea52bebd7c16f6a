"""This module says which monitoring systems each asset has and when, and what each will say about a unit."""

import math

from phmstudio.model.inputs.tasks import Task
from tests.engine.fleet_reference.draws import DrawOwner
from tests.engine.fleet_reference.events import INSTANT, YEAR


def turn_of(project, number, starts_year, rollout_years):
    return (starts_year + (number + 0.5) / project.operations.assets * rollout_years) * YEAR


def changes_reach(project, strategy, number):
    """Return when the strategy's changes reach an asset: as the last of its systems is due to be fitted."""
    rollouts = [0, *(one.rollout_years for one in strategy.monitors)]
    return max(turn_of(project, number, strategy.starts_year, years) for years in rollouts)


class System:
    """A system comes at `comes(asset number)` and goes at `goes(asset number)`, on an asset that is in service.

    With `hardware_of`, it is only a new setting of that system.
    """

    def __init__(self, project, history, offer, payer, comes, goes, support_from, hardware_of=None):
        self.project, self.history, self.offer, self.payer = project, history, offer, payer
        self.comes, self.goes, self.support_from, self.hardware_of = comes, goes, support_from, hardware_of
        self.owner = DrawOwner(project, f"monitors/{offer.id}", history)
        self.alarm_rate = self.owner.once(offer, "false_alarms_per_1000_hours")
        self.groups = [group for group in project.operations.all_groups() for _ in range(group.assets)]
        waits = {name: getattr(offer, name) for name in ("wait_for_spare", "wait_for_visit_hours")}
        self.terms = Task.model_construct(id=f"monitor {id(self)}", name=offer.name, kind="replace", **waits)

    def purpose(self, name):
        return f"monitor {self.offer.id} {name}"

    def stay_on(self, number):
        """Return from and until when an asset has the system, or None if it never does."""
        group, life = self.groups[number], self.project.operations.life_years
        start = max(self.comes(number), group.joins_year * YEAR or -math.inf)
        stop = min(self.goes(number), min(group.retires_year or life, life) * YEAR)
        return (start, stop) if start < stop - INSTANT else None

    def is_ever_used(self):
        return any(map(self.stay_on, range(len(self.groups))))

    def has_hardware(self, number):
        """Return whether an asset needs none, as it had the system before day 0, or with other settings."""
        return self.stay_on(number)[0] < 0 if self.hardware_of is None else bool(self.hardware_of.stay_on(number))

    def is_developed(self):
        """Return whether its development was paid for before day 0, or with its hardware."""
        if self.hardware_of:
            return self.hardware_of.is_ever_used()
        return self.comes(0) < 0 and any(not group.joins_year for group in self.groups)

    def figure(self, component, name):
        """Return the owner of a figure's draws, and the part or the offer that states it."""
        part = self.offer.parts[component.id]
        if getattr(part, name) is None:
            return self.owner, self.offer, name
        return DrawOwner(self.project, f"monitors/{self.offer.id}/parts/{component.id}", self.history), part, name


def systems_of(project, baseline, strategy, history):
    found, starts = [], strategy.starts_year * YEAR

    def add(*fields):
        found.append(System(project, history, *fields))

    def as_today(offer):
        is_old = project.operations.start == "in_service" and not offer.rollout_years
        return lambda number: -math.inf if is_old else turn_of(project, number, 0, offer.rollout_years)

    def never(number):
        return math.inf

    def hardware(offer):
        return offer and (offer.parts.keys(), offer.development, offer.per_asset, offer.rollout_years)

    def add_both(old, new):
        if old == new:
            add(new, strategy, as_today(new), never, 0)
        elif hardware(old) == hardware(new):
            add(old, baseline, as_today(old), lambda number: starts, 0)
            add(new, strategy, lambda number: max(as_today(new)(number), starts), never, starts, found[-1])
        else:
            if old:
                add(old, baseline, as_today(old), lambda number: changes_reach(project, strategy, number), 0)
            if new:
                year = strategy.starts_year
                add(new, strategy, lambda number: turn_of(project, number, year, new.rollout_years), never, starts)

    olds, news = ({one.id: one for one in each.monitors if one.parts} for each in (baseline, strategy))
    for key in sorted(olds | news):
        add_both(olds.get(key), news.get(key))
    return [one for one in found if one.payer is strategy or one.is_ever_used()]


class Watch:
    """This is one system's watch on one unit."""

    def __init__(self, system, unit):
        self.system, self.warning_age, component = system, math.inf, unit.socket.component
        self.removal_age = None  # until it has warned
        self.has_called = self.is_suspect = False
        self.open_alarms, draws = 0, unit.origin[0]
        owner, *field = system.figure(component, "detection_probability")
        if component.monitored_modes and draws.uniform(system.purpose("detection"), unit.life_draw) < owner.once(
            *field
        ):
            owner, *field = system.figure(component, "warning_hours")
            lead = draws.draw(owner.distribution(*field), system.purpose("warning"), unit.life_draw)
            self.warning_age = max(unit.monitored_life - lead, unit.first_sign_age(), 0)
