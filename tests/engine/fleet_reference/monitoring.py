"""This module fits monitoring systems, and acts on their warnings and their false alarms."""

import math
from collections import Counter
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.events import INSTANT


class Monitoring:
    def __init__(self, fleet):
        self.fleet, self.backlog, self.workshop = fleet, fleet.backlog, fleet.workshop
        self.alarms_so_far = Counter()  # by asset and system

    def fit(self, system, number):
        asset = next(one for one in self.fleet.assets if one.number == number)
        asset.next_alarms[system] = asset.operated + self.gap(asset, system)
        for socket in asset.sockets if self.fleet.now >= 0 else ():
            socket.unit.warn_from_now_on(system)
        self.attend_to_all(asset)

    def give_up(self, system, number):
        for asset in (one for one in self.fleet.assets if one.number == number):
            del asset.next_alarms[system]

    def coming_ages(self, socket):
        """Yield the ages of the warnings that are to come, and of the removals that they have yet to call for."""
        for watch in socket.unit.watches:
            if watch.removal_age is None and watch.system in socket.asset.next_alarms:
                yield watch.warning_age
            elif watch.removal_age is not None and not watch.has_called:
                yield watch.removal_age

    def take_warnings(self, socket):
        unit = socket.unit
        for watch in (one for one in unit.watches if one.system in socket.asset.next_alarms):
            if watch.removal_age is None and watch.warning_age <= unit.age + INSTANT:
                age = watch.warning_age + watch.system.offer.run_on_hours
                watch.removal_age = unit.own_life if abs(age - unit.own_life) <= INSTANT else age
                self.order_spare_if_warned(socket)

    def order_spare_if_warned(self, socket):
        is_warned = socket.job is None and any(one.removal_age is not None for one in socket.unit.watches)
        if is_warned and jobs.planned_removal(socket).needs_spare:
            self.fleet.stores[socket.component].order_ahead(socket)

    def remove_if_warned(self, socket, flight_hours=0.0):
        age = socket.unit.age
        for watch in (one for one in socket.unit.watches if one.removal_age is not None):
            is_due = watch.removal_age <= age + INSTANT or watch.removal_age < age + flight_hours - INSTANT
            if socket.job is None and (is_due or watch.has_called):
                watch.has_called = True
                self.backlog.call_for_removal(socket, watch.system.terms)

    def gap(self, asset, system):
        number = 3 * self.alarms_so_far[asset, system]
        return asset.draws.exponential_hours(system.alarm_rate, system.purpose("false alarm"), number)

    def hours_to_alarm(self, asset):
        return min(asset.next_alarms.values(), default=math.inf) - asset.operated

    def raise_false_alarms(self, asset):
        for system in self.fleet.systems:
            while asset.next_alarms.get(system, math.inf) <= asset.operated + INSTANT:
                first = 3 * self.alarms_so_far[asset, system]
                where, outcome = (asset.draws.uniform(system.purpose("false alarm"), first + at) for at in (1, 2))
                units = [one.unit for one in asset.working_sockets() if not one.unit.is_leaving()]
                if watches := [one for unit in units for one in unit.watches if one.system is system]:
                    watch = watches[int(where * len(watches))]
                    if outcome < system.offer.false_alarm_removal_fraction:
                        watch.is_suspect = True
                    else:
                        watch.open_alarms += 1
                self.alarms_so_far[asset, system] += 1
                asset.next_alarms[system] += self.gap(asset, system)

    def answer_false_alarms(self, socket):
        unit = socket.unit
        for watch in unit.watches:
            if socket.job is None and watch.is_suspect:
                begin = partial(self.remove_good_unit, socket, watch.system)
                self.backlog.do_or_defer(socket, "false removal", watch.system.terms, begin)
        for watch in unit.watches:
            if (
                socket.job is None
                and watch.open_alarms
                and not (unit.is_leaving() or socket in self.backlog.running_on)
            ):
                self.backlog.do_or_defer(socket, "false alarm", watch.system.terms, partial(self.check, socket, watch))

    def remove_good_unit(self, socket, system):
        self.workshop.open(jobs.false_removal(socket, system))

    def check(self, socket, watch):
        watch.open_alarms -= 1
        self.workshop.open(jobs.system_false_alarm(socket, watch.system))

    def attend(self, socket):
        if socket.job is None:
            self.take_warnings(socket)
            self.remove_if_warned(socket)
            self.answer_false_alarms(socket)

    def attend_to_all(self, asset):
        for socket in () if self.fleet.schedule.is_away(asset) else asset.sockets:
            self.attend(socket)
