"""This module takes a job through its delay, its wait for a spare, its wait for a crew, and its work."""

import math
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.cannibalising import cannibalise
from tests.engine.fleet_reference.events import INSTANT, Event, Priority
from tests.engine.fleet_reference.jobs import Stage
from tests.engine.fleet_reference.policies import inspection_finds_defect
from tests.engine.fleet_reference.readings import Monitor
from tests.engine.fleet_reference.shifts import Shifts


class Workshop:
    def __init__(self, fleet):
        self.fleet, self.rules = fleet, fleet.project.fleet
        self.shifts = Shifts(self.rules.shift)
        self.delay = fleet.whole.owner.distribution(self.rules, "administrative_delay_hours")
        self.crew_queue = []  # in the order of asking
        self.running_on = []  # the sockets whose units run on until a spare and a crew are ready
        self.gone_down = []  # the assets that have just done so, in that order

    def jobs(self):
        return [job for asset in self.fleet.assets for job in asset.jobs]

    def in_work(self):
        return [job for job in self.jobs() if job.stage is Stage.IN_WORK]

    def has_free_crew(self, asset):
        crews = next((site.crews for site in self.rules.sites if site.id == asset.group.site), None) or self.rules.crews
        return sum(job.asset.group.site == asset.group.site for job in self.in_work()) < (crews or math.inf)

    def events(self):
        if not all(map(self.suits_the_shift, self.running_on)):
            yield Event(self.shifts.next_start(self.fleet.now), (Priority.SHIFT,), lambda: None)
        for job in self.jobs():
            if job.stage in (Stage.DELAYED, Stage.IN_WORK):
                place = job.asset.sockets.index(job.socket) if job.socket else math.inf
                step = self.ask_for_spare if job.stage is Stage.DELAYED else self.finish
                yield Event(job.until, (Priority.JOB, job.asset.number, place), partial(step, job))

    def hold(self, job):
        """Take the socket out of service. Nothing more is done until the job is released."""
        job.opened_at = self.fleet.now
        job.asset.jobs.append(job)
        if job.socket:
            job.socket.job = job
            self.cancel_deferred(job.socket)
            job.socket.leave_service()
            job.asset.hidden_failures = [one for one in job.asset.hidden_failures if one.socket is not job.socket]
        self.fleet.accounts.open_job(job)
        if not job.asset.is_stopped and job.asset.is_down():
            job.asset.is_stopped = True
            self.gone_down.append(job.asset)

    def start_hidden_failure(self, socket):
        socket.unit.has_hidden_failure = True
        socket.asset.hidden_failures.append(job := jobs.hidden_failure(socket))
        job.opened_at = self.fleet.now

    def release(self, job):
        if job.is_failure and self.rules.administrative_delay_hours != 0:
            job.stage = Stage.DELAYED
            job.until = self.fleet.now + job.asset.draws.draw(self.delay, "delay", job.asset.delays)
            job.asset.delays += 1
        else:
            self.ask_for_spare(job)

    def open(self, job):
        self.hold(job)
        self.release(job)

    def do_or_defer(self, socket, name, work):
        """Begin planned work, unless it would stop a redundant asset or the policy waits until all is ready."""
        unit, waits = socket.unit, socket.component.setting("wait_for_spare") and name != "false alarm"
        if unit.is_leaving() or socket in self.running_on:
            return
        if not (waits or socket.is_needed()):
            work()
            return
        if not unit.deferred:
            unit.deferred_at = self.fleet.now
        unit.deferred = {name: work}
        if waits:
            self.running_on.append(socket)
            if self.will_need_spare(socket):
                self.fleet.stores[socket.component].order_ahead(socket)

    def will_need_spare(self, socket):
        if not socket.unit.is_leaving():
            return False
        return "false removal" in socket.unit.deferred or jobs.planned_removal(socket).needs_spare

    def suits_the_shift(self, socket):
        """Return whether deferred work is expected to end within this shift, or is too long for any."""
        component, now = socket.component, self.fleet.now
        is_inspection = "inspection" in socket.unit.deferred
        hours = component.mean_inspection_hours if is_inspection else component.mean_planned_work_hours
        if not self.rules.shift:
            return True
        fits = self.rules.schedule.kind == "sorties" or self.shifts.working_hours(now, now + hours) >= hours - INSTANT
        return self.shifts.is_working(now) and (fits or hours > self.rules.shift.hours + INSTANT)

    def cancel_deferred(self, socket):
        socket.unit.deferred = {}
        self.running_on = [one for one in self.running_on if one is not socket]

    def begin_deferred(self, socket):
        next(iter(socket.unit.deferred.values()))()

    def resume_deferred(self, returned):
        alike = [one for one in returned.asset.sockets if one.component is returned.component]
        waiting = [one for one in alike if one.unit.deferred and one not in self.running_on]
        if waiting and not waiting[0].is_needed():
            longest = min(one.unit.deferred_at for one in waiting)
            self.begin_deferred(next(one for one in waiting if one.unit.deferred_at <= longest + INSTANT))

    def send_all_crews(self):
        """Cannibalise, and then send crews: first to the jobs that await one, and then to units that are running on."""
        cannibalise(self.fleet)
        self.send_crews()
        for socket in list(self.running_on):
            store = self.fleet.stores[socket.component]
            has_spare = not self.will_need_spare(socket) or store.has_spare_for_early_work(socket.asset)
            is_free = self.fleet.schedule.is_free_for_work(socket.asset) and not socket.is_needed()
            if has_spare and is_free and self.has_free_crew(socket.asset) and self.suits_the_shift(socket):
                self.begin_deferred(socket)
                self.send_crews()

    def abandon(self, asset):
        self.crew_queue = [job for job in self.crew_queue if job.asset is not asset]
        for job in asset.jobs:
            if job.stage is Stage.AWAITING_SPARE:
                self.fleet.stores[job.component].cancel_demand(job)
                self.fleet.accounts.counts["stock_outs"] += 1
        for socket in asset.sockets:
            self.cancel_deferred(socket)
        if asset.unavailable_since is not None:
            self.fleet.accounts.end_outage(asset)

    def remove_good_unit(self, socket):
        self.do_or_defer(socket, "false removal", lambda: self.open(jobs.false_removal(socket)))

    def remove_as_planned(self, socket):
        self.do_or_defer(socket, "removal", lambda: self.open(jobs.removal_or_found_failure(socket)))

    def raise_false_alarm(self, socket):
        def begin():
            socket.unit.plan_next_false_alarm()
            self.open(jobs.false_alarm(socket))

        self.do_or_defer(socket, "false alarm", begin)

    def inspect(self, socket):
        def begin():
            socket.unit.plan_next_inspection()
            self.open(jobs.periodic_inspection(socket))

        self.do_or_defer(socket, "inspection", begin)

    def ask_for_spare(self, job):
        if not job.needs_spare:
            self.ask_for_crew(job)
            return
        job.stage, job.asked_at = Stage.AWAITING_SPARE, self.fleet.now
        self.fleet.accounts.counts["demands"] += 1
        self.fleet.stores[job.component].ask(job)

    def give_spare(self, job):
        self.fleet.accounts.counts["stock_outs"] += self.fleet.now > job.asked_at + INSTANT
        self.ask_for_crew(job)

    def ask_for_crew(self, job):
        job.stage = Stage.AWAITING_CREW
        self.crew_queue.append(job)

    def send_crews(self):
        for job in list(self.crew_queue):
            if self.has_free_crew(job.asset) and self.fleet.schedule.allows(job):
                self.crew_queue.remove(job)
                job.stage, job.until = Stage.IN_WORK, self.shifts.end_of_work(self.fleet.now, job.hours)

    def put_aside(self, job):
        job.hours = self.shifts.working_hours(self.fleet.now, job.until)
        self.ask_for_crew(job)

    def finish(self, job):
        asset, socket = job.asset, job.socket
        asset.jobs.remove(job)
        if socket:
            socket.return_to_service()
            if job.is_removal and not job.has_taken_unit:
                socket.fit_next_unit(job)
            else:
                self.act_on_findings(job)
            self.fleet.schedule.on_return(socket)

    def act_on_findings(self, job):
        socket, unit = job.socket, job.socket.unit
        if job.has_taken_unit and unit.monitor:
            unit.monitor = Monitor(unit)
        if unit.has_hidden_failure:
            chance = job.finding_probability
            is_found = not job.has_taken_unit and socket.draws.uniform("finding", job.check_number) < chance
            if is_found:
                self.open(jobs.failure(socket))
            else:
                self.start_hidden_failure(socket)
        elif (
            job.cause == "inspections"
            and socket.component.policy.kind == "inspection"
            and inspection_finds_defect(unit)
        ):
            self.remove_as_planned(socket)

    def end_outages(self):
        """End the outages of assets that are up again. Work that follows at once is part of the same outage."""
        for asset in self.fleet.assets:
            asset.is_stopped = asset.is_down()
            if asset.unavailable_since is not None and not asset.is_unavailable():
                self.fleet.accounts.end_outage(asset)
                asset.unavailable_since = None

    def begin_outages(self):
        for asset in self.fleet.assets:
            if asset.unavailable_since is None and asset.is_unavailable():
                asset.unavailable_since = self.fleet.now

    def can_work_early_on(self, socket):
        if socket.is_needed() or not self.shifts.is_working(self.fleet.now):
            return False
        needs_spare = jobs.planned_removal(socket).needs_spare
        return not needs_spare or self.fleet.stores[socket.component].has_spare_for_early_work(socket.asset)

    def take_opportunities(self):
        window = self.fleet.in_force.opportunistic_window_hours
        while self.gone_down:
            asset = self.gone_down.pop()
            if window and any(job.is_removal for job in asset.jobs_keeping_it_down()):
                for socket in asset.working_sockets():
                    if socket.unit.hours_to_removal() <= window + INSTANT and self.can_work_early_on(socket):
                        self.open(jobs.removal_or_found_failure(socket))
                self.send_crews()
