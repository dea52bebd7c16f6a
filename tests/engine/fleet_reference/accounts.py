"""Money, hours and counts, for the whole fleet."""

import math
from collections import Counter
from itertools import pairwise

from tests.engine.fleet_reference.draws import one
from tests.engine.fleet_reference.events import INSTANT, YEAR
from tests.engine.fleet_reference.jobs import Stage

_COST_OF = {"unscheduled": "unscheduled_downtime", "scheduled": "scheduled_downtime"}


class Accounts:
    def __init__(self, fleet):
        self.fleet = fleet
        self.cost, self.downtime = Counter(), Counter()  # by component id and cause
        self.counts, self.hours = Counter(), Counter()

    def pay(self, component, cause, amount, time):
        whole_years = self.fleet.project.economics.discounting == "whole_years"
        years = math.floor((time + INSTANT) / YEAR) if whole_years else time / YEAR
        rate = one(self.fleet.components[0].inputs.discount_rate)
        self.cost[component.id, _COST_OF.get(cause, cause)] += amount / (1 + rate) ** years

    def equip(self, socket):
        component, inputs = socket.component, socket.component.inputs
        self.pay(component, "first_units", one(inputs.unit_cost), 0)
        self.pay(component, "investment", one(inputs.non_recurring + inputs.per_socket + inputs.per_unit), 0)
        for year in range(math.ceil((self.fleet.end - INSTANT) / YEAR)):
            share = self.share_of_year(year)
            self.pay(component, "investment", share * one(inputs.annual), (year + share) * YEAR)

    def share_of_year(self, year):
        return min(self.fleet.end / YEAR - year, 1)

    def open_job(self, job):
        self.counts[job.cause] += 1
        self.pay(job.component, "repairs" if job.is_removal else job.cause, job.own_cost, job.opened_at)
        if job.cause == "scheduled":
            self.hours["life_lost"] += job.socket.unit.own_life - job.socket.unit.age

    def rate_at(self, job, time):
        after, share = self.fleet.stores[job.component].grounding() if job.stage is Stage.AWAITING_SPARE else (0, 1)
        return job.rate * share if share != 1 and time >= job.asked_at + after else job.rate

    def charge_downtime(self, asset, start, stop):
        waiting = [job for job in asset.jobs if job.stage is Stage.AWAITING_SPARE]
        groundings = (job.asked_at + self.fleet.stores[job.component].grounding()[0] for job in waiting)
        for first, last in pairwise(sorted({start, stop, *(time for time in groundings if start < time < stop)})):
            self.charge_at_one_rate(asset.jobs_keeping_it_down(), first, last)
        self.hours["critical_down"] += self.fleet.schedule.critical_hours(start, stop)

    def charge_at_one_rate(self, jobs, start, stop):
        highest = max(self.rate_at(job, start) for job in jobs)
        dearest = [job for job in jobs if self.rate_at(job, start) == highest]
        job, stage = dearest[0], dearest[0].stage
        if stage is Stage.AWAITING_CREW and any(other.stage is Stage.IN_WORK for other in jobs):
            job, stage = next((other for other in dearest if other.stage is Stage.IN_WORK), job), Stage.IN_WORK
        cause = job.cause if stage is Stage.IN_WORK else stage.value
        self.downtime[job.component.id, cause] += stop - start
        self.pay(job.component, cause, (stop - start) * highest, job.opened_at)

    def end_outage(self, asset):
        self.counts["outages"] += self.fleet.now > asset.down_since + INSTANT

    def close(self):
        self.counts["stock_outs"] += sum(len(store.waiting) for store in self.fleet.stores.values())
        for asset in self.fleet.assets:
            if asset.down_since is not None:
                self.end_outage(asset)
