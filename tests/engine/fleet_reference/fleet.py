"""This module runs one history of one strategy."""

from collections import Counter

from tests.engine.fleet_reference.accounts import Accounts
from tests.engine.fleet_reference.backlog import Backlog
from tests.engine.fleet_reference.draws import warm_up_hours
from tests.engine.fleet_reference.equipment import Component, WholeAsset, baseline_of
from tests.engine.fleet_reference.events import INSTANT, YEAR, first_of
from tests.engine.fleet_reference.milestones import Milestones
from tests.engine.fleet_reference.monitoring import Monitoring
from tests.engine.fleet_reference.pacing import Pacing
from tests.engine.fleet_reference.schedules import Continuous, Window
from tests.engine.fleet_reference.sorties import Sorties
from tests.engine.fleet_reference.stores import own_store, warm_up_store
from tests.engine.fleet_reference.systems import systems_of
from tests.engine.fleet_reference.tasks import Tasks
from tests.engine.fleet_reference.visits import Visits
from tests.engine.fleet_reference.workshop import Workshop

_SCHEDULES = {"continuous": Continuous, "window": Window, "sorties": Sorties}


class Fleet:
    def __init__(self, project, strategy, history):
        self.project, self.strategy, self.warm_up_hours = project, strategy, warm_up_hours(project)
        self.now, self.end = 0.0 - self.warm_up_hours, project.operations.life_years * YEAR
        self.in_force = baseline_of(project) if strategy.starts_year or self.warm_up_hours else strategy
        self.systems = systems_of(project, baseline_of(project), strategy, history)
        in_order = sorted(project.components, key=lambda one: one.id)
        self.components = [Component(project, strategy, self.systems, one, history) for one in in_order]
        self.whole = WholeAsset(project, history)
        self.assets, self.shipments = [], Counter()  # those in service; by site
        self.accounts, self.workshop, self.pacing = Accounts(self), Workshop(self), Pacing(self)
        self.backlog = Backlog(self)
        self.monitoring = Monitoring(self)
        self.tasks = Tasks(self)
        self.visits, self.milestones = Visits(self), Milestones(self)
        self.stores = {one: (warm_up_store if self.warm_up_hours else own_store)(self, one) for one in self.components}
        self.schedule = _SCHEDULES[project.fleet.schedule.kind](self)

    def sockets(self):
        return [socket for asset in self.assets for socket in asset.sockets]

    def run(self):
        self.accounts.pay_for_programme()
        while events := [event for event in self.events() if event.time < self.end - INSTANT]:
            time, event = first_of(events)
            self.advance_to(time)
            event.happen()
            self.settle()
        self.advance_to(self.end)
        if isinstance(self.schedule, Sorties):
            self.schedule.give_up_untaken()
        self.accounts.close()
        return self

    def events(self):
        sources = (self.milestones, self.workshop, self.backlog, self.schedule, self.visits, self.pacing)
        return [event for source in (*sources, *self.stores.values()) for event in source.events()]

    def advance_to(self, time):
        if time <= self.now:
            return
        self.accounts.hours["crews"] += len(self.workshop.with_crews()) * self.workshop.shifts.working_hours(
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
            self.accounts.hours["critical"] += (in_period := self.schedule.critical_hours(self.now, time))
            self.pacing.count(in_period, hours)
        self.now = time

    def settle(self):
        """Do what follows from an event at once, before any other event of the same instant."""
        self.workshop.send_all_crews()
        self.workshop.end_outages()
        self.workshop.take_opportunities()
        self.schedule.move_assets()
        self.workshop.take_opportunities()  # the check before a flight can take an asset down too
        self.workshop.begin_outages()
