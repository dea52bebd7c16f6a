"""This module sets how hard the assets are run: by the year's factor, and to achieve the yearly hours."""

from tests.engine.fleet_reference.events import DAY, YEAR, Event, Priority

_MOST, _MEMORY = 5.0, 0.85


class Pacing:
    def __init__(self, fleet):
        self.fleet, self.usage, self.speed_up = fleet, 1, 1.0
        self.month = min(YEAR / 12, fleet.end / 36)  # a short life has shorter ones
        self.next_review = fleet.now + self.month
        self.arrears = self.lately_run = self.lately_offered = 0.0

    @property
    def planned_rate(self):
        """Return the operating hours that are planned for each hour of the operating period."""
        return self.fleet.schedule.base_usage_rate * self.usage

    @property
    def rate(self):
        return min(self.planned_rate * self.speed_up, max(self.planned_rate, 1))

    def set_usage(self, factor):
        self.usage = factor
        self.look_over_waiting_work()

    def look_over_waiting_work(self):
        if self.fleet.project.operations.visits:
            self.fleet.visits.look_over_all()

    def count(self, hours_in_period, hours_run):
        """Add one asset's hours."""
        if self.fleet.project.operations.use_is_achieved:
            self.fleet.accounts.hours["planned"] += hours_in_period * self.planned_rate
            self.arrears += hours_in_period * self.planned_rate - hours_run
            self.lately_offered += hours_in_period * self.rate
            self.lately_run += hours_run

    def events(self):
        if self.fleet.project.operations.use_is_achieved:
            yield Event(self.next_review, (Priority.PACE,), self.review)

    def review(self):
        fleet = self.fleet
        horizon = max(min(YEAR, fleet.end - fleet.now), self.month)
        to_come = horizon * fleet.schedule.critical_hours(0, DAY) / DAY * self.planned_rate * len(fleet.assets)
        if to_come and self.lately_offered:
            share_up = max(self.lately_run / self.lately_offered, 1 / _MOST)
            self.speed_up = min(max((1 + self.arrears / to_come) / share_up, 1 / _MOST), _MOST)
        self.lately_run, self.lately_offered = _MEMORY * self.lately_run, _MEMORY * self.lately_offered
        self.next_review += self.month
        self.look_over_waiting_work()
