"""This module makes groups join and retire, the use change, and a strategy start."""

from functools import partial

from tests.engine.fleet_reference.accounts import SHARED
from tests.engine.fleet_reference.equipment import Asset, baseline_of
from tests.engine.fleet_reference.events import INSTANT, YEAR, Event, Priority


class Milestones:
    def __init__(self, fleet):
        self.fleet, operations = fleet, fleet.project.operations
        self.groups = operations.all_groups()
        retiring = [
            (one.retires_year, partial(self.retire, one)) for one in self.groups if one.retires_year is not None
        ]
        starting = [(fleet.strategy.starts_year, self.start_strategy)] if fleet.strategy.starts_year else []
        usage = [
            (year, partial(setattr, fleet, "usage", factor)) for year, factor in enumerate(operations.usage_by_year)
        ]
        joining = [(one.joins_year, partial(self.join, one)) for one in self.groups]
        self.ahead = sorted([*retiring, *starting, *usage, *joining], key=lambda milestone: milestone[0])
        fleet.in_force = baseline_of(fleet.project) if starting else fleet.strategy

    def events(self):
        return [Event(year * YEAR, (Priority.MILESTONE,), self.pass_those_due) for year, _ in self.ahead[:1]]

    def pass_those_due(self):
        while self.ahead and self.ahead[0][0] * YEAR <= self.fleet.now + INSTANT:
            self.ahead.pop(0)[1]()

    def join(self, group):
        fleet, first = self.fleet, sum(one.assets for one in self.groups[: self.groups.index(group)])
        for number in range(first, first + group.assets):
            fleet.assets.append(asset := Asset(number, group, fleet.components, fleet.whole))
            fleet.assets.sort(key=lambda one: one.number)
            for socket in asset.sockets:
                fleet.accounts.pay_for_socket(socket)
            fleet.schedule.on_join(asset)

    def retire(self, group):
        fleet = self.fleet
        for asset in [one for one in fleet.assets if one.group is group]:
            fleet.workshop.abandon(asset)
            fleet.assets.remove(asset)
            fleet.schedule.on_retire(asset)

    def start_strategy(self):
        fleet = self.fleet
        fleet.in_force = fleet.strategy
        for component in (one for one in fleet.components if one.starts_late):
            component.follow(fleet.strategy)
            hardware = component.per_unit * fleet.stores[component].owned()
            fleet.accounts.pay(SHARED, component, "investment", hardware, fleet.now)
            for socket in (one for asset in fleet.assets for one in asset.sockets if one.component is component):
                fleet.workshop.cancel_deferred(socket)
                socket.change_policy()
