"""Money, hours and counts, for the whole fleet."""

import math
from collections import Counter

from tests.engine.fleet_reference.draws import one
from tests.engine.fleet_reference.events import INSTANT, YEAR
from tests.engine.fleet_reference.jobs import Stage

_COST_OF = {"unscheduled": "unscheduled_downtime", "scheduled": "scheduled_downtime"}


class Accounts:
    def __init__(self, fleet):
        self.fleet = fleet
        self.cost, self.downtime = Counter(), Counter()  # by component id and cause
        self.counts, self.hours = Counter(), Counter()
        self.charge_left_open = False  # whether the manual names no one job for some hour

    def pay(self, component, cause, amount, time):
        whole_years = self.fleet.project.economics.discounting == "whole_years"
        years = math.floor((time + INSTANT) / YEAR) if whole_years else time / YEAR
        rate = one(self.fleet.components[0].inputs.discount_rate)
        self.cost[component.id, _COST_OF.get(cause, cause)] += amount / (1 + rate) ** years

    def equip(self, socket):
        component, inputs = socket.component, socket.component.inputs
        self.pay(component, "first_units", one(inputs.unit_cost), 0)
        self.pay(component, "investment", one(inputs.non_recurring + inputs.per_socket + inputs.per_unit), 0)
        for year in range(1, math.floor((self.fleet.end + INSTANT) / YEAR) + 1):
            self.pay(component, "investment", one(inputs.annual), year * YEAR)

    def open_job(self, job):
        self.counts[job.cause] += 1
        self.pay(job.component, "repairs" if job.is_removal else job.cause, job.own_cost, job.opened_at)
        if job.cause == "scheduled":
            self.hours["life_lost"] += job.socket.unit.own_life - job.socket.unit.age

    def job_to_charge(self, asset):
        keeping_it_down = asset.jobs_keeping_it_down()
        in_work = [job for job in keeping_it_down if job.stage is Stage.IN_WORK]
        if keeping_it_down[0].stage is not Stage.AWAITING_CREW or not in_work:
            return keeping_it_down[0]
        if sum(job.stage is Stage.IN_WORK for job in asset.jobs) > 1:
            self.charge_left_open = True
        return in_work[0]

    def charge_downtime(self, asset, start, stop):
        job, hours = self.job_to_charge(asset), stop - start
        cause, full_rate_hours = job.cause if job.stage is Stage.IN_WORK else job.stage.value, hours
        if job.stage is Stage.AWAITING_SPARE:
            after, share = self.fleet.stores[job.component].grounding()
            full_rate_hours -= max(stop - max(start, job.asked_at + after), 0) * (1 - share)
        self.downtime[job.component.id, cause] += hours
        self.hours["critical_down"] += self.fleet.schedule.critical_hours(start, stop)
        self.pay(job.component, cause, full_rate_hours * job.rate, job.opened_at)

    def end_outage(self, asset):
        self.counts["outages" if self.fleet.now > asset.down_since + INSTANT else "outages_of_no_time"] += 1

    def close(self):
        self.counts["stock_outs"] += sum(len(store.waiting) for store in self.fleet.stores.values())
        for asset in self.fleet.assets:
            if asset.down_since is not None:
                self.end_outage(asset)
