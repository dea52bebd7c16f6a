"""This module runs one history of one strategy."""

from tests.engine.fleet_reference.accounts import Accounts
from tests.engine.fleet_reference.equipment import Component, WholeAsset
from tests.engine.fleet_reference.events import INSTANT, YEAR, first_of
from tests.engine.fleet_reference.milestones import Milestones
from tests.engine.fleet_reference.schedules import Continuous, Window
from tests.engine.fleet_reference.sorties import Sorties
from tests.engine.fleet_reference.stores import STORES
from tests.engine.fleet_reference.workshop import Workshop

_SCHEDULES = {"continuous": Continuous, "window": Window, "sorties": Sorties}


class Fleet:
    def __init__(self, project, strategy, history):
        self.project, self.strategy = project, strategy
        self.now, self.end = 0.0, project.operations.life_years * YEAR
        self.components = [
            Component(project, strategy, one, history) for one in sorted(project.components, key=lambda one: one.id)
        ]
        self.whole = WholeAsset(project, history)
        self.assets, self.usage = [], 1  # those in service; the factor on the use
        self.milestones = Milestones(self)
        self.accounts, self.workshop = Accounts(self), Workshop(self)
        self.stores = {one: STORES[one.spares.kind](self, one) for one in self.components}
        self.schedule = _SCHEDULES[project.fleet.schedule.kind](self)

    def run(self):
        self.accounts.pay_for_programme()
        while events := [event for event in self.events() if event.time < self.end - INSTANT]:
            time, event = first_of(events)
            self.advance_to(time)
            event.happen()
            self.settle()
        self.advance_to(self.end)
        self.accounts.close()
        return self

    def events(self):
        return [
            event
            for source in (self.milestones, *self.stores.values(), self.workshop, self.schedule)
            for event in source.events()
        ]

    def advance_to(self, time):
        if time <= self.now:
            return
        self.accounts.hours["crews"] += len(self.workshop.in_work()) * self.workshop.shifts.working_hours(
            self.now, time
        )
        for asset in self.assets:
            if asset.is_unavailable():
                self.accounts.charge_downtime(asset, self.now, time)
                self.accounts.hours["down at", asset.group.site] += time - self.now
            elif asset.jobs or asset.hidden_failures:
                self.accounts.hours["up with a unit out"] += time - self.now
            asset.operate(hours := self.schedule.operating_hours(asset, self.now, time))
            self.accounts.hours["operated"] += hours
            self.accounts.hours["in_service"] += time - self.now
            self.accounts.hours["in service at", asset.group.site] += time - self.now
            self.accounts.hours["critical"] += self.schedule.critical_hours(self.now, time)
        self.now = time

    def settle(self):
        """Do what follows from an event at once, before any other event of the same instant."""
        self.workshop.send_all_crews()
        self.workshop.end_outages()
        self.workshop.take_opportunities()
        self.schedule.move_assets()
        self.workshop.take_opportunities()  # the check before a flight can take an asset down too
        self.workshop.begin_outages()
