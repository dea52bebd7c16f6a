"""This module totals the fleet's money, hours and counts."""

import math
from collections import Counter
from functools import partial
from itertools import pairwise

from tests.engine.fleet_reference.draws import scalar
from tests.engine.fleet_reference.equipment import baseline_of
from tests.engine.fleet_reference.events import INSTANT, YEAR
from tests.engine.fleet_reference.jobs import Stage
from tests.engine.fleet_reference.systems import changes_reach

SHARED = None  # in place of a site's id; in a fleet with no sites, every cost is shared
_COST_OF = {"unscheduled": "unscheduled_downtime", "scheduled": "scheduled_downtime"}


class Accounts:
    def __init__(self, fleet):
        self.fleet, self.cash = fleet, 0.0
        self.cost, self.downtime = Counter(), Counter()  # by component id and cause
        self.cost_by_site, self.counts, self.hours = Counter(), Counter(), Counter()

    def present_value(self, amount, time):
        time = max(time, 0)  # a job that is open on day 0 is dated from then
        whole_years = self.fleet.project.economics.discounting == "whole_years"
        years = math.floor((time + INSTANT) / YEAR) if whole_years else time / YEAR
        return amount / (1 + scalar(self.fleet.components[0].inputs.discount_rate)) ** years

    def pay(self, site, component, cause, amount, time, is_cash=True):
        """Add a cost that belongs to the site with this id, or that is `SHARED`."""
        value = self.present_value(amount, time)
        self.cash += value if is_cash else 0
        self.cost[component.id, _COST_OF.get(cause, cause)] += value
        self.cost_by_site[site] += value

    def pay_yearly(self, site, component, cause, amount, start, stop):
        for year in range(math.ceil((self.fleet.end - INSTANT) / YEAR)):
            end = min((year + 1) * YEAR, self.fleet.end)
            self.pay(site, component, cause, amount * max(min(stop, end) - max(start, year * YEAR), 0) / YEAR, end)

    def move_to_site(self, site, value):
        """Move a present value from the shared cost to a site's. The fleet's cost does not change."""
        self.cost_by_site[SHARED] -= value
        self.cost_by_site[site] += value

    def investment_spans(self, is_changed, start):
        """Return each strategy whose investment is paid, with the hours from and until which it is in force."""
        fleet = self.fleet
        if is_changed and start:
            return [(baseline_of(fleet.project), 0, start), (fleet.strategy, start, fleet.end)]
        return [(fleet.strategy, 0, fleet.end)]

    def pay_for_socket(self, socket):
        component, group = socket.component, socket.asset.group
        joins, retires = group.joins_year * YEAR, math.inf if group.retires_year is None else group.retires_year * YEAR
        if socket.came_new:
            self.pay(group.site, component, "first_units", scalar(component.inputs.unit_cost), joins)
        reached = changes_reach(self.fleet.project, self.fleet.strategy, socket.asset.number)
        for strategy, start, stop in self.investment_spans(component.changes_policy, reached):
            start, stop, amount = max(start, joins), min(stop, retires), partial(component.investment, strategy)
            self.pay(group.site, component, "investment", amount("non_recurring"), 0)
            if start < stop:
                self.pay(group.site, component, "investment", amount("per_socket") + amount("per_unit"), start)
            self.pay_yearly(group.site, component, "investment", amount("annual"), start, stop)

    def pay_for_programme(self):
        fleet, whole, shared = self.fleet, self.fleet.whole, self.fleet.components[0].shared
        own, theirs = (
            (one.programme_investment, one.inspection) for one in (fleet.strategy, baseline_of(fleet.project))
        )
        for strategy, start, stop in self.investment_spans(own != theirs, fleet.strategy.starts_year * YEAR):
            factor, budget = shared.once(strategy, "investment_factor"), strategy.programme_investment
            self.pay(SHARED, whole, "investment", factor * whole.owner.once(budget, "non_recurring"), 0)
            self.pay_yearly(SHARED, whole, "investment", factor * whole.owner.once(budget, "annual"), start, stop)
        for system in fleet.systems:
            self.pay_for_system(system)
        rules = fleet.project.fleet
        for site, crews in [(one.id, one.crews or rules.crews) for one in rules.sites] or [(SHARED, rules.crews)]:
            self.pay_yearly(site, whole, "crews", (crews or 0) * shared.once(rules, "crew_cost_per_year"), 0, fleet.end)

    def pay_for_system(self, system):
        whole, factor = self.fleet.whole, self.fleet.components[0].shared.once(system.payer, "investment_factor")

        def price(name):
            return factor * system.owner.once(system.offer, name)

        if not system.is_developed():
            self.pay(SHARED, whole, "investment", price("development"), 0)
        last = max(map(system.goes, range(len(system.groups))))
        self.pay_yearly(SHARED, whole, "investment", price("annual"), system.support_from, last)
        for number, group in enumerate(system.groups):
            if stay := system.stay_on(number):
                if not system.has_hardware(number):
                    self.pay(group.site, whole, "investment", price("per_asset"), stay[0])
                self.pay_yearly(group.site, whole, "investment", price("annual_per_asset"), *stay)

    def share_of_year(self, year):
        return min(self.fleet.end / YEAR - year, 1)

    def count_stock_out(self, job):
        if job.asked_at >= 0:
            self.counts["stock_outs"] += 1

    def open_job(self, job, now):
        job.opened_at = now
        self.counts[job.cause] += 1
        self.counts["consequence", job.consequence] += 1
        self.pay(job.asset.group.site, job.component, "consequences", job.consequence_cost, now, is_cash=False)
        self.pay(job.asset.group.site, job.component, job.cause, job.own_cost, job.opened_at)
        self.pay(job.asset.group.site, job.component, "repairs", job.repair_cost, job.opened_at)
        self.pay(job.asset.group.site, job.component, "events", job.event_cost, job.opened_at)
        if job.cause == "scheduled":
            self.hours["life_lost"] += job.socket.unit.own_life - job.socket.unit.age

    def rate_at(self, job, time):
        after, share = self.fleet.stores[job.component].grounding() if job.stage is Stage.AWAITING_SPARE else (0, 1)
        return job.rate * share if share != 1 and time >= job.asked_at + after else job.rate

    def charge_downtime(self, asset, start, stop):
        waiting = [job for job in asset.jobs if job.stage is Stage.AWAITING_SPARE]
        groundings = (job.asked_at + self.fleet.stores[job.component].grounding()[0] for job in waiting)
        for first, last in pairwise(sorted({start, stop, *(time for time in groundings if start < time < stop)})):
            paying = asset.open_visits() or asset.jobs_keeping_it_down() or asset.hidden_outages()
            self.charge_at_one_rate(paying, first, last)
        self.hours["critical_down"] += self.fleet.schedule.critical_hours(start, stop)

    def charge_at_one_rate(self, jobs, start, stop):
        """Charge the hours to one of the jobs that keep an asset down: the oldest with the highest rate."""
        highest = max(self.rate_at(job, start) for job in jobs)
        dearest = [job for job in jobs if self.rate_at(job, start) == highest]
        job, stage = dearest[0], dearest[0].stage
        if stage is Stage.AWAITING_CREW and any(other.stage is Stage.IN_WORK for other in jobs):
            job, stage = next((other for other in dearest if other.stage is Stage.IN_WORK), job), Stage.IN_WORK
        cause = job.cause if stage is Stage.IN_WORK else stage.value
        pauses = stage is Stage.IN_WORK and cause != "hidden_failures" and job.needs_crew
        hours = self.fleet.workshop.shifts.working_hours(start, stop) if pauses else stop - start
        for name, share in ((cause, hours), ("waiting_for_crews", stop - start - hours)):
            self.downtime[job.component.id, name] += share
            self.hours[name, job.asset.group.site] += share
            self.pay(job.asset.group.site, job.component, name, share * highest, job.opened_at, is_cash=False)

    def end_outage(self, asset):
        """Count an outage that has taken some time, unless it began before day 0."""
        if -INSTANT <= asset.unavailable_since < self.fleet.now - INSTANT:
            self.counts["outages"] += 1

    def close(self):
        share = self.fleet.project.economics.residual_fraction
        for component, store in self.fleet.stores.items():
            price = scalar(component.inputs.unit_cost) + component.per_unit
            self.pay(SHARED, component, "residual_value", -share * price * store.owned(), self.fleet.end)
            for job in store.all_waiting():
                self.count_stock_out(job)
        for asset in self.fleet.assets:
            if asset.unavailable_since is not None:
                self.end_outage(asset)
