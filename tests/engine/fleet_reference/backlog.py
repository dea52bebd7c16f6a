"""This module holds planned work while its unit runs on: for a visit, a redundant socket, or a spare and a crew."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.events import INSTANT, Event, Priority

_CHECKS = ("false alarm", "inspection")


class Deferred(NamedTuple):
    name: str
    terms: Any  # a task; the policy's own has no id
    begin: Callable

    @property
    def removes_unit(self):
        return self.name not in _CHECKS


class Backlog:
    def __init__(self, fleet):
        self.fleet, self.workshop, self.shifts = fleet, fleet.workshop, fleet.workshop.shifts
        self.running_on = []  # the sockets whose units run on until a spare and a crew are ready

    def events(self):
        if not all(map(self.suits_the_shift, self.running_on)):
            yield Event(self.shifts.next_start(self.fleet.now), (Priority.SHIFT,), lambda: None)

    def remove_as_planned(self, socket):
        self.call_for_removal(socket, socket.component.terms)

    def call_for_removal(self, socket, terms):
        is_limit = terms.mandatory and terms.kind == "replace"
        if is_limit or not self.fleet.visits.is_worth_waiting_for(socket.asset, terms.wait_for_visit_hours):
            self.do_or_defer(
                socket, "removal", terms, lambda: self.workshop.open(jobs.removal_or_found_failure(socket))
            )
            return
        if not terms.id:
            socket.unit.warning_awaits_visit = True
        if jobs.planned_removal(socket).needs_spare:
            self.fleet.stores[socket.component].order_ahead(socket)

    def remove_good_unit(self, socket):
        terms = socket.component.terms
        self.do_or_defer(socket, "false removal", terms, lambda: self.workshop.open(jobs.false_removal(socket)))

    def raise_false_alarm(self, socket):
        def begin():
            socket.unit.plan_next_false_alarm()
            self.workshop.open(jobs.false_alarm(socket))

        if not (socket.unit.is_leaving() or socket in self.running_on):
            self.do_or_defer(socket, "false alarm", socket.component.terms, begin)

    def inspect(self, socket, task):
        self.do_or_defer(socket, "inspection", task, lambda: self.workshop.open(jobs.inspection(socket, task)))

    def do_or_defer(self, socket, name, terms, begin):
        """Begin planned work, unless it would stop a redundant asset or its terms are to wait until all is ready."""
        work, unit = Deferred(name, terms, begin), socket.unit
        is_required = terms.mandatory and (name == "inspection" or terms.kind == "replace")
        has_own_staff = name == "inspection" and terms.visit
        runs_on = terms.wait_for_spare and name != "false alarm" and not has_own_staff
        if is_required or not (runs_on or socket.is_needed()):
            begin()
        elif self.has_room_for(socket, work, runs_on):
            if not unit.deferred:
                unit.deferred_at = self.fleet.now
            self.cancel(socket)
            unit.deferred = work
            if runs_on:
                self.running_on.append(socket)
                self.claim_spare(socket)

    def has_room_for(self, socket, work, runs_on):
        """A unit holds one piece of deferred work: a removal before a check, and first one that waits for no spare."""
        if not socket.unit.deferred:
            return True
        if not socket.unit.is_leaving():
            return work.removes_unit
        return work.removes_unit and socket in self.running_on and not runs_on

    def has_overtaken_policy(self, socket):
        """Return whether the unit already awaits a removal that its policy could not bring any sooner."""
        return socket.unit.is_leaving() and (socket.component.terms.wait_for_spare or socket not in self.running_on)

    def will_need_spare(self, socket):
        if not socket.unit.is_leaving():
            return False
        return socket.unit.deferred.name == "false removal" or jobs.planned_removal(socket).needs_spare

    def claim_spare(self, socket):
        if socket in self.running_on and self.will_need_spare(socket):
            self.fleet.stores[socket.component].order_ahead(socket)

    def suits_the_shift(self, socket):
        """Return whether deferred work is expected to end within this shift, or is too long for any."""
        rules, component, now, work = self.fleet.project.fleet, socket.component, self.fleet.now, socket.unit.deferred
        if not rules.shift:
            return True
        hours = component.mean_hours(work.terms if work.name == "inspection" else None)
        fits = rules.schedule.kind == "sorties" or self.shifts.working_hours(now, now + hours) >= hours - INSTANT
        return self.shifts.is_working(now) and (fits or hours > rules.shift.hours + INSTANT)

    def cancel(self, socket):
        socket.unit.deferred = None
        self.running_on = [one for one in self.running_on if one is not socket]

    def on_leaving_service(self, job):
        """Drop the socket's deferred work. A removal that awaits its spare keeps its turn through an inspection."""
        socket = job.socket
        if not (job.cause == "inspections" and socket.unit.is_leaving() and socket in self.running_on):
            self.cancel(socket)

    def waits_to_be_spared(self, socket):
        return bool(socket.unit.deferred) and socket not in self.running_on

    def resume(self, returned):
        """Begin the work that has waited longest for this socket's return."""
        waiting = [one for one in returned.alike() if self.waits_to_be_spared(one)]
        if waiting and not waiting[0].is_needed():
            longest = min(one.unit.deferred_at for one in waiting)
            next(one for one in waiting if one.unit.deferred_at <= longest + INSTANT).unit.deferred.begin()

    def begin_those_ready(self):
        for socket in [one for one in self.running_on if one.job is None]:
            store = self.fleet.stores[socket.component]
            has_spare = not self.will_need_spare(socket) or store.has_spare_for_early_work(socket.asset)
            is_free = self.fleet.schedule.is_free_for_work(socket.asset) and not socket.is_needed()
            if has_spare and is_free and self.workshop.has_free_crew(socket.asset) and self.suits_the_shift(socket):
                socket.unit.deferred.begin()
                self.workshop.send_crews()
