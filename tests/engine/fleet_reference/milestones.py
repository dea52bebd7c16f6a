"""This module ends the warm-up, and makes groups join and retire, use change, a strategy start, and monitors come."""

from functools import partial

from tests.engine.fleet_reference.accounts import SHARED, Accounts
from tests.engine.fleet_reference.equipment import Asset, baseline_of
from tests.engine.fleet_reference.events import INSTANT, YEAR, Event, Priority
from tests.engine.fleet_reference.stores import hand_over
from tests.engine.fleet_reference.systems import changes_reach


class Milestones:
    def __init__(self, fleet):
        self.fleet, operations, first = fleet, fleet.project.operations, fleet.now
        self.groups = operations.all_groups()
        ahead = [(0, self.end_warm_up)] if fleet.warm_up_hours else []
        ahead += [(one.retires_year * YEAR, partial(self.retire, one)) for one in self.groups if one.retires_year]
        if fleet.strategy.starts_year or fleet.warm_up_hours:
            ahead.append((fleet.strategy.starts_year * YEAR, self.start_strategy))
        dates = [changes_reach(fleet.project, fleet.strategy, number) for number in range(operations.assets)]
        self.unreached = [number for number, date in enumerate(dates) if date > first]
        ahead += [(dates[number], partial(self.reach, number)) for number in self.unreached]
        for year, factor in enumerate(operations.usage_by_year):
            ahead.append((year * YEAR or first, partial(fleet.pacing.set_usage, factor)))
        ahead += [(one.joins_year * YEAR or first, partial(self.join, one)) for one in self.groups]
        stays = [(one, number, one.stay_on(number)) for one in fleet.systems for number in range(operations.assets)]
        stays = [(one, number, max(stay[0], first), stay[1]) for one, number, stay in stays if stay and stay[1] > first]
        ahead += [(stop, partial(fleet.monitoring.give_up, one, number)) for one, number, _, stop in stays]
        fittings = [(start, number, one) for one, number, start, _ in stays]
        fittings.sort(key=lambda fitting: fitting[:2])
        ahead += [(start, partial(fleet.monitoring.fit, one, number)) for start, number, one in fittings]
        ahead += [(0, self.remove_overdue)] if fleet.warm_up_hours else []
        self.ahead = sorted(ahead, key=lambda milestone: milestone[0])

    def events(self):
        return [Event(time, (Priority.MILESTONE,), self.pass_those_due) for time, _ in self.ahead[:1]]

    def pass_those_due(self):
        while self.ahead and self.ahead[0][0] <= self.fleet.now + INSTANT:
            self.ahead.pop(0)[1]()

    def join(self, group):
        fleet, first = self.fleet, sum(one.assets for one in self.groups[: self.groups.index(group)])
        for number in range(first, first + group.assets):
            in_force, components = fleet.strategy, fleet.components
            if number in self.unreached:
                in_force, components = baseline_of(fleet.project), [one.former for one in components]
            fleet.assets.append(asset := Asset(number, group, components, in_force, fleet.whole, fleet.now))
            fleet.assets.sort(key=lambda one: one.number)
            for socket in asset.sockets:
                fleet.accounts.pay_for_socket(socket)
            fleet.visits.on_join(asset)
            fleet.schedule.on_join(asset)

    def retire(self, group):
        fleet = self.fleet
        for asset in [one for one in fleet.assets if one.group is group]:
            fleet.workshop.abandon(asset)
            fleet.assets.remove(asset)
            fleet.schedule.on_retire(asset)

    def end_warm_up(self):
        """Open new books, put the strategy's spares on the shelves, and give units the ages that were stated."""
        fleet = self.fleet
        fleet.now, fleet.accounts, fleet.pacing.arrears = 0.0, Accounts(fleet), 0.0
        fleet.accounts.pay_for_programme()
        for component in fleet.components:
            fleet.stores[component] = hand_over(fleet.stores[component])
        for socket in fleet.sockets():
            fleet.accounts.pay_for_socket(socket)
            fleet.monitoring.order_spare_if_warned(socket)
            fleet.backlog.claim_spare(socket)
        for socket in fleet.sockets():
            if socket.stands_in or (socket.holds_its_unit() and socket.unit.stands_in):
                fleet.workshop.end_hidden_failure(socket)
                fleet.backlog.cancel(socket)
                socket.restate()
        fleet.visits.look_over_all()

    def remove_overdue(self):
        for asset in self.fleet.assets:
            self.fleet.schedule.remove_overdue(asset)

    def start_strategy(self):
        """Make the changes that are for the whole fleet: the opportunistic window, and the hardware of the spares."""
        fleet = self.fleet
        fleet.in_force = fleet.strategy
        for component in (one for one in fleet.components if one.starts_late):
            component.per_unit = component.investment(fleet.strategy, "per_unit")
            hardware = component.per_unit * fleet.stores[component].owned()
            fleet.accounts.pay(SHARED, component, "investment", hardware, fleet.now)

    def reach(self, number):
        """Bring the strategy's changes to an asset, whether or not it is in service."""
        fleet = self.fleet
        asset = next((one for one in fleet.assets if one.number == number), None)
        self.unreached.remove(number)
        fleet.visits.start_strategy(number, asset)
        if asset is None:
            return
        asset.in_force = fleet.strategy
        for socket in asset.sockets:
            socket.component = next(one for one in fleet.components if one == socket.component)
        for socket in asset.sockets:
            self.plan_afresh(socket)
        fleet.visits.to_look_over.add(asset)
        fleet.monitoring.attend_to_all(asset)

    def plan_afresh(self, socket):
        """Plan again whichever the strategy changes, of a unit's policy and its tasks."""
        fleet, component, unit = self.fleet, socket.component, socket.unit
        if unit.deferred and component.changes(unit.deferred.terms):
            fleet.backlog.cancel(socket)
        if component.changes_policy:
            socket.adopt_policy()
        if not socket.holds_its_unit():
            return
        if component.changes_policy and fleet.now > 0:
            unit.forget_policy_finding()
        unit.follow_change(fleet.now)
        if component.changes_policy and not fleet.project.lists_maintenance:
            fleet.tasks.act_on_defect(socket)
