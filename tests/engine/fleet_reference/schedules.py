"""On the continuous and the window schedule, an asset runs whenever it is up and the hour allows."""

import math
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.draws import scalar
from tests.engine.fleet_reference.events import DAY, INSTANT, Event, Priority
from tests.engine.fleet_reference.tasks import coming


class Schedule:
    """A schedule has these methods, its `events`, and the `operating_hours` of an asset between two times."""

    def __init__(self, fleet):
        self.fleet, self.workshop, self.rules = fleet, fleet.workshop, fleet.project.fleet.schedule
        self.backlog, self.tasks, self.visits = fleet.backlog, fleet.tasks, fleet.visits
        self.monitoring = fleet.monitoring

    def is_away(self, asset):
        """Return whether the asset is flying, or being prepared to."""
        return False

    def remove_overdue(self, asset):
        """Remove the units that would otherwise start to run when past their planned removal."""

    def allows(self, job):
        """Return whether a job that has its spare may take a crew."""
        return True

    def is_free_for_work(self, asset):
        """Return whether a unit that has run on may now be taken out."""
        return True

    def on_join(self, asset):
        """Take in an asset whose units have just been installed."""

    def on_retire(self, asset):
        """Let go of an asset whose jobs have just been given up."""

    def on_return(self, socket):
        """Go on with a socket whose job has just ended."""

    def move_assets(self):
        """Move assets to their next phase. This is called after each event, once the crews are sent."""

    def critical_hours(self, start, stop):
        return stop - start


class Continuous(Schedule):
    def __init__(self, fleet):
        super().__init__(fleet)
        self.base_usage_rate = 1 / scalar(fleet.components[0].inputs.calendar_hours_per_operating_hour)

    @property
    def usage_rate(self):
        return self.fleet.pacing.rate

    def operating_hours(self, asset, start, stop):
        return 0 if asset.is_down() else self.critical_hours(start, stop) * self.usage_rate

    def expected_hours_until(self, date):
        """Return the hours that an asset would run by then, if nothing stopped it."""
        return self.critical_hours(self.fleet.now, date) * self.usage_rate

    def on_return(self, socket):
        for card in socket.unit.cards.values():
            card.is_waiting = False
        if self.fleet.project.lists_maintenance and socket.job is None:
            self.attend_to_tasks(socket)
        self.monitoring.attend(socket)
        if self.fleet.project.lists_maintenance:
            self.tasks.inspect_those_running_on(socket)

    def attend_to_tasks(self, socket):
        self.monitoring.take_warnings(socket)
        self.tasks.attend(socket)

    def time_after(self, operating_hours):
        return self.fleet.now + operating_hours / self.usage_rate

    def events(self):
        for asset in self.fleet.assets:
            if not asset.is_down():
                hours = min(socket.hours_until(self.next_step(socket)[0]) for socket in asset.working_sockets())
                hours = min(hours, self.visits.hours_to_next(asset), self.monitoring.hours_to_alarm(asset))
                time = self.fleet.now if hours <= INSTANT else self.time_after(hours) if self.usage_rate else math.inf
                yield Event(time, (Priority.ASSET, asset.number), partial(self.attend, asset))

    def next_step(self, socket):
        """Return the age at which the unit next needs something, and that step. Of two at one age, the first wins."""
        unit, ahead = socket.unit, socket.component.setting("order_ahead_hours")
        steps = [(unit.life, lambda: self.workshop.open(jobs.failure(socket)))]
        if not unit.has_hidden_failure:
            steps.append((unit.hidden_life, lambda: self.workshop.start_hidden_failure(socket)))
        if not self.backlog.has_overtaken_policy(socket):
            if not unit.warning_awaits_visit:
                steps.append((unit.planned_age, lambda: self.backlog.remove_as_planned(socket)))
            steps.append((unit.false_removal_age, lambda: self.backlog.remove_good_unit(socket)))
        if ages := [*(card.due_age for card in coming(unit)), *self.monitoring.coming_ages(socket)]:
            due = min(ages)
            due = max([due, *(age for age, _ in steps if age <= due + INSTANT)])  # rounding must not put it first
            steps.append((due, lambda: self.attend_to_tasks(socket)))
        if not unit.deferred:
            steps.append((unit.false_alarm_age, lambda: self.backlog.raise_false_alarm(socket)))
        if ahead and not socket.ordered_ahead:
            store = self.fleet.stores[socket.component]
            steps.append((unit.age_at_lead(ahead), lambda: store.order_ahead(socket)))
        return min(steps, key=lambda step: step[0])

    def attend(self, asset):
        """Attend to every unit that is due, even once the first has taken the asset down."""
        for socket in asset.sockets:
            while socket.job is None:
                age, step = self.next_step(socket)
                if age > socket.unit.age + INSTANT:
                    break
                step()
        if self.visits.hours_to_next(asset) <= INSTANT:
            self.visits.attend(asset)
        if self.monitoring.hours_to_alarm(asset) <= INSTANT:
            self.monitoring.raise_false_alarms(asset)
            self.monitoring.attend_to_all(asset)


class Window(Continuous):
    def __init__(self, fleet):
        super().__init__(fleet)
        self.period, self.slots = self.rules.operating_hours, round(fleet.now / DAY)
        self.base_usage_rate = DAY / self.period / scalar(fleet.components[0].inputs.calendar_hours_per_operating_hour)

    def critical_hours(self, start, stop):
        """Return the hours that lie in the operating periods."""
        days = range(math.floor(start / DAY), math.ceil(stop / DAY))
        return sum(max(min(stop, day * DAY + self.period) - max(start, day * DAY), 0) for day in days)

    def time_after(self, operating_hours):
        """Return when so many operating hours have passed. What is due just as a period ends happens then."""
        time, hours = self.fleet.now, operating_hours / self.usage_rate
        while time < self.fleet.end:
            midnight = math.floor(time / DAY) * DAY
            left_today = max(midnight + self.period - time, 0)
            if hours <= left_today + INSTANT:
                return time + hours
            time, hours = midnight + DAY, hours - left_today
        return math.inf

    def events(self):
        yield from super().events()
        yield Event(self.slots * DAY + self.period, (Priority.SCHEDULE,), self.open_slot)

    def open_slot(self):
        self.slots += 1
        for asset in self.fleet.assets:
            for socket in asset.working_sockets():
                unit, ahead = socket.unit, socket.component.setting("fix_ahead_hours")
                near = ahead and unit.hours_to_removal() <= ahead + INSTANT
                if near and unit.age > unit.fitted_age + INSTANT and self.workshop.can_work_early_on(socket):
                    self.workshop.open(jobs.removal_or_found_failure(socket))
