"""This module takes each asset round its cycles of visits, and attends to whatever goes by the calendar."""

import math
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.equipment import baseline_of
from tests.engine.fleet_reference.events import DAY, INSTANT, Event, Priority
from tests.engine.fleet_reference.tasks import NO_FLIGHT, coming

_VISIT_NUMBERS = 720_720  # an asset in service has made any number of visits up to this


class Cycle:
    """This is one asset's round of one visit. The round of a dropped visit goes on, though nothing is done."""

    def __init__(self, today, strategy):
        self.today, self.number, self.made, self.job = today, 1, 0, None
        self.due_hours = self.due_date = math.inf
        self.take_terms(strategy)

    def take_terms(self, strategy):
        change = strategy.visit_changes.get(self.today.id)
        self.visit = change.applied_to(self.today) if change else self.today
        self.is_dropped, self.gap = bool(change and change.dropped), (self.visit.every_days or math.inf) * DAY

    @property
    def stops_asset(self):
        return self.visit.hours != 0 and not self.is_dropped

    def change_to(self, strategy, operated, now):
        """Count a new interval from the last visit or, between hours and dates, keep the share that is still to go."""
        before, gap = self.visit, self.gap
        self.take_terms(strategy)
        hours = self.visit.every_hours
        if before.every_hours and hours:
            self.due_hours += hours - before.every_hours
        elif hours:
            self.due_hours, self.due_date = operated + (self.due_date - now) / gap * hours, math.inf
        elif before.every_hours:
            self.due_hours, self.due_date = math.inf, now + (self.due_hours - operated) / before.every_hours * self.gap
        else:
            self.due_date += self.gap - gap

    def step(self, visits):
        self.due_date, self.number = self.due_date + visits * self.gap, self.number + visits

    def skip_dates_until(self, time):
        while self.due_date <= time:
            self.step(1)

    def wait_for_stated_date(self):
        """Leave out any visits between day 0 and the date that is stated for the next."""
        while self.visit.next_in_days and -INSTANT < self.due_date < self.visit.next_in_days * DAY - INSTANT:
            self.step(1)

    def is_due(self, operated, now, ahead):
        if self.due_hours <= operated + INSTANT or self.due_date <= now + INSTANT:
            return True
        by_hours = self.due_hours < operated + ahead.hours - INSTANT and self.visit.every_hours >= ahead.hours
        by_date = self.due_date < now + ahead.lands_in - INSTANT and self.gap >= ahead.lands_in
        return self.visit.mandatory and (by_hours or by_date)

    def move_on(self, operated, now):
        """Plan the next visit. Any that were missed are not made up."""
        self.number += 1
        if hours := self.visit.every_hours:
            self.due_hours = operated + hours if self.visit.mandatory else self.due_hours + hours
            while self.due_hours <= operated + INSTANT:
                self.due_hours += hours
            return
        self.due_date += self.gap
        while self.due_date <= now + INSTANT:
            self.due_date += self.gap
        if now < 0:
            self.wait_for_stated_date()


class Visits:
    def __init__(self, fleet):
        self.fleet, self.workshop, self.tasks = fleet, fleet.workshop, fleet.tasks
        operations = fleet.project.operations
        self.listed = sorted(operations.visits, key=lambda visit: visit.id)
        self.shared_dates = {}  # by asset number and visit, the cycle that one falls in with if it joins later
        self.to_look_over = set()  # assets
        places, first = [], 0
        for group in operations.all_groups():
            if not group.joins_year:
                places += [((at + 0.5) / group.assets, first + at) for at in range(group.assets)]
            first += group.assets
        self.spread = {number: turn / len(places) for turn, (_, number) in enumerate(sorted(places))}

    def first_cycle(self, today, in_force, asset=None):
        """Return an asset's cycle as it joins. A visit that all make at once needs no asset."""
        fleet, cycle, purpose = self.fleet, Cycle(today, in_force), f"visit {today.id} place in cycle"
        visit, now, share_to_go, common = cycle.visit, fleet.now, 1.0, fleet.whole.owner.draws(0)
        if fleet.warm_up_hours and visit.together:
            share_to_go, cycle.number = common.uniform(purpose, 0), int(common.uniform(purpose, 1) * _VISIT_NUMBERS)
        elif now < 0:
            share_to_go = (common.uniform(purpose, 0) + self.spread[asset.number]) % 1
            cycle.number = int(asset.draws.uniform(purpose, 1) * _VISIT_NUMBERS)
        if visit.every_hours:
            cycle.due_hours = visit.every_hours * (share_to_go if now < 0 else 1)
        elif visit.next_in_days:
            cycle.due_date = visit.next_in_days * DAY
        else:
            cycle.due_date = (0 if visit.together else max(now, 0)) + share_to_go * cycle.gap
        if visit.every_days and now < 0:
            cycle.step(-math.ceil((cycle.due_date - now) / cycle.gap))
        return cycle

    def on_join(self, asset):
        for today in self.listed:
            asset.cycles.append(cycle := self.first_cycle(today, asset.in_force, asset))
            if shared := self.shared_dates.get((asset.number, today.id)):
                cycle.due_date, cycle.number = shared.due_date, shared.number
            cycle.skip_dates_until(self.fleet.now + INSTANT)
            if self.fleet.now < 0:
                cycle.wait_for_stated_date()
        self.to_look_over.add(asset)

    def start_strategy(self, number, asset):
        """Change an asset's cycles to the strategy's terms. If it has yet to join, note the dates that all share."""
        fleet = self.fleet
        for today in (one for one in self.listed if one.together):
            if (cycle := self.first_cycle(today, baseline_of(fleet.project))).visit.every_days:
                cycle.skip_dates_until(fleet.now - INSTANT)
                cycle.change_to(fleet.strategy, 0, fleet.now)
                self.shared_dates[number, today.id] = cycle if cycle.visit.every_days else None
        for cycle in asset.cycles if asset else ():
            cycle.change_to(fleet.strategy, asset.operated, fleet.now)

    def look_over_all(self):
        self.to_look_over.update(self.fleet.assets)

    def events(self):
        for asset in self.fleet.assets if self.fleet.project.lists_maintenance else ():
            if asset in self.to_look_over or not self.fleet.schedule.is_away(asset):
                dates = [cycle.due_date for cycle in asset.cycles if cycle.job is None]
                dates += [card.due_date for socket in asset.working_sockets() for card in coming(socket.unit)]
                time = self.fleet.now if asset in self.to_look_over else min(dates, default=math.inf)
                yield Event(max(time, self.fleet.now), (Priority.DATE, asset.number), partial(self.on_date, asset))

    def on_date(self, asset):
        self.to_look_over.discard(asset)
        if not self.fleet.schedule.is_away(asset):
            self.attend(asset)

    def hours_to_next(self, asset):
        """Return the operating hours until the asset's next visit that goes by them."""
        return min((one.due_hours - asset.operated for one in asset.cycles if one.job is None), default=math.inf)

    def is_worth_waiting_for(self, asset, most_hours):
        """Return whether a visit will stop the asset within so many operating hours, and none has stopped it now."""
        hours = (
            self.fleet.schedule.expected_hours_until(one.due_date)
            if one.visit.every_days
            else one.due_hours - asset.operated
            for one in asset.cycles
            if one.stops_asset
        )
        return bool(most_hours) and not asset.open_visits() and min(hours, default=math.inf) <= most_hours + INSTANT

    def attend(self, asset, ahead=NO_FLIGHT):
        """Begin the visits that are due, and then the work on each socket."""
        is_stopping = False
        for cycle in asset.cycles:
            if cycle.job is None and cycle.is_due(asset.operated, self.fleet.now, ahead):
                is_stopping |= cycle.stops_asset
                if not cycle.is_dropped:
                    self.begin(asset, cycle)
                cycle.move_on(asset.operated, self.fleet.now)
        for socket in asset.sockets:
            self.tasks.remove_if_due(socket, ahead)
            if is_stopping and socket.job is None:
                self.use_stop(socket)
            self.tasks.inspect_if_due(socket, ahead)

    def begin(self, asset, cycle):
        job = jobs.visit(asset, self.fleet.whole, cycle)
        cycle.made += 1
        if cycle.stops_asset:
            cycle.job = job
            self.workshop.open(job)
        else:
            self.fleet.accounts.open_job(job, self.fleet.now)
        for socket in asset.sockets:
            for task in socket.component.tasks:
                if task.visit == cycle.visit.id and cycle.number % task.every == 0:
                    socket.unit.called_by_visits.add(task.id)

    def end(self, job):
        job.cycle.job = None
        self.attend(job.asset)

    def use_stop(self, socket):
        """Do the work that waited to spare a redundant asset, or else fix ahead, or take the opportunity."""
        lead, window = socket.component.setting("fix_ahead_hours"), self.fleet.in_force.opportunistic_window_hours
        is_near = lead and socket.unit.hours_to_removal() <= lead + INSTANT
        is_near = is_near or (window and self.tasks.hours_to_removal(socket) <= window + INSTANT)
        if self.fleet.backlog.waits_to_be_spared(socket):
            socket.unit.deferred.begin()
        elif is_near and self.workshop.can_work_early_on(socket):
            self.workshop.open(jobs.removal_or_found_failure(socket))
