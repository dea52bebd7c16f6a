"""This module says when each task is due on a unit, and carries it out.

`ahead` is always the coming flight, which some tasks must not be left to fall due in.
"""

import math
from typing import NamedTuple

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.events import DAY, INSTANT


class Flight(NamedTuple):
    hours: float = 0.0
    lands_in: float = 0.0  # hours on the calendar


NO_FLIGHT = Flight()


def next_multiple(elapsed, interval):
    return (math.floor((elapsed + INSTANT) / interval) + 1) * interval


class Card:
    """A unit has a card for each task, which says when it is next due. The policy's inspection has no id."""

    def __init__(self):
        self.task = self.interval = self.calendar_hours = None
        self.due_age = self.due_date = math.inf
        self.is_waiting, self.chance_of_missing = False, 1.0

    def after_failure_repair(self):
        """Return the card of the repaired unit, on which only the calendar runs on."""
        card = Card()
        card.calendar_hours, card.due_date = self.calendar_hours, self.due_date
        return card

    def follow(self, task, unit, now):
        """Take up the task's terms. An interval that has not changed stays as it stands."""
        self.task, inspects = task, task.kind == "inspect"
        if (interval := unit.interval_of(task)) != self.interval:
            self.interval = interval
            self.due_age = next_multiple(unit.age, interval) if inspects else interval
        if (hours := (task.interval_days or math.inf) * DAY) != self.calendar_hours:
            self.calendar_hours = hours
            self.due_date = unit.fitted_at + (next_multiple(now - unit.fitted_at, hours) if inspects else hours)

    def sign_off(self, task, unit, now):
        """Plan the next inspection, as one ends."""
        self.is_waiting = False
        if task.mandatory or max(self.interval, self.calendar_hours) < math.inf:
            self.due_age, self.due_date = unit.age + self.interval, now + self.calendar_hours
        else:
            self.due_age = next_multiple(unit.age, self.interval)
            self.due_date = unit.fitted_at + next_multiple(now - unit.fitted_at, self.calendar_hours)

    @property
    def has_known_age(self):
        interval = self.task.interval_hours  # an unknown one is in doubt only to the analyst
        return self.task.kind == "replace" and (
            isinstance(interval, int | float) or getattr(interval, "unknown", False)
        )

    def falls_in(self, flight, age, now):
        """Return whether it must be done before this flight. Being early cannot help an interval shorter than that."""
        by_age = self.due_age < age + flight.hours - INSTANT and self.interval >= flight.hours
        by_date = self.due_date < now + flight.lands_in - INSTANT and self.calendar_hours >= flight.lands_in
        return (by_age or by_date) if self.task.mandatory else by_age and self.has_known_age


def is_wanted(unit, card):
    """Return whether the task still has a use. A unit whose defect is known gets only mandatory inspections."""
    return card.task.kind == "replace" or card.task.mandatory or unit.found_by is None


def coming(unit):
    """Return the cards of the tasks that have yet to fall due."""
    return [card for card in unit.cards.values() if is_wanted(unit, card) and not card.is_waiting]


class Tasks:
    def __init__(self, fleet):
        self.fleet, self.workshop, self.backlog = fleet, fleet.workshop, fleet.backlog

    def is_due(self, unit, card, ahead):
        if card.is_waiting or card.task.id in unit.called_by_visits:
            return True
        now = self.fleet.now
        return (
            card.due_age <= unit.age + INSTANT or card.due_date <= now + INSTANT or card.falls_in(ahead, unit.age, now)
        )

    def attend(self, socket, ahead=NO_FLIGHT):
        self.remove_if_due(socket, ahead)
        self.inspect_if_due(socket, ahead)

    def remove_if_due(self, socket, ahead=NO_FLIGHT):
        """Make each call for the unit's removal, on its own terms, until one takes it out."""
        unit = socket.unit
        if socket.job is None and unit.warning_awaits_visit:
            unit.warning_awaits_visit = False
            self.backlog.remove_as_planned(socket)
        self.act_on_defect(socket)
        for card in unit.cards.values():
            if socket.job is None and card.task.kind == "replace" and self.is_due(unit, card, ahead):
                card.is_waiting = True
                self.backlog.call_for_removal(socket, card.task)
        self.fleet.monitoring.remove_if_warned(socket, ahead.hours)

    def act_on_defect(self, socket):
        if socket.job is None and socket.unit.found_by:
            self.backlog.call_for_removal(socket, socket.unit.found_by)

    def inspect_if_due(self, socket, ahead=NO_FLIGHT):
        unit = socket.unit
        for card in unit.cards.values():
            task = card.task
            if socket.job or task.kind != "inspect" or not (is_wanted(unit, card) and self.is_due(unit, card, ahead)):
                continue
            if task.visit and task.hours == 0:
                self.fleet.accounts.open_job(job := jobs.inspection(socket, task), self.fleet.now)
                self.end_check(job)
            else:
                card.is_waiting = True
                self.backlog.inspect(socket, task)

    def inspect_those_running_on(self, returned):
        """Try again any inspection that waited for this socket, on a unit whose deferred work left it no room."""
        for socket in returned.alike():
            if socket in self.backlog.running_on and socket.component.required < socket.component.quantity:
                self.inspect_if_due(socket)

    def end_check(self, job):
        """Act on what an inspection, or the look into a false alarm, has found."""
        socket, unit, task = job.socket, job.socket.unit, job.task
        card = unit.cards.get(task.id) if task else None  # the strategy may have dropped the task meanwhile
        if task:
            unit.called_by_visits.discard(task.id)
        if card:
            card.sign_off(task, unit, self.fleet.now)
        if unit.has_hidden_failure:
            if jobs.finds_hidden_failure(job):
                self.workshop.open(jobs.failure(socket))
        elif card and unit.found_by is None and unit.age >= unit.defect_age(card.task) - INSTANT:
            card.chance_of_missing *= 1 - card.task.detection_probability
            if unit.luck_of(card.task) > card.chance_of_missing:
                unit.found_by = task
        self.act_on_defect(socket)

    def hours_to_removal(self, socket):
        """Return the operating hours until the policy, a task or a warning is known to remove the unit."""
        unit = socket.unit
        hours = [unit.hours_to_removal(), 0 if unit.found_by and unit.found_by.id else math.inf]
        hours += [one.removal_age - unit.age for one in unit.watches if one.removal_age is not None]
        for card in (one for one in unit.cards.values() if one.task.kind == "replace"):
            if card.is_waiting:
                hours.append(0)
            if card.has_known_age:
                hours.append(card.due_age - unit.age)
            if card.task.interval_days:
                hours.append(self.fleet.schedule.expected_hours_until(card.due_date))
        return min(hours)
