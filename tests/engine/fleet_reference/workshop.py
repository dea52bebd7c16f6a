"""This module takes a job through its delay, its wait for a spare, its wait for a crew, and its work."""

import math
from functools import partial

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.cannibalising import cannibalise
from tests.engine.fleet_reference.events import INSTANT, Event, Priority
from tests.engine.fleet_reference.jobs import Stage
from tests.engine.fleet_reference.readings import Monitor
from tests.engine.fleet_reference.shifts import Shifts


class Workshop:
    def __init__(self, fleet):
        self.fleet, self.rules = fleet, fleet.project.fleet
        self.shifts = Shifts(self.rules.shift)
        self.delay = fleet.whole.owner.distribution(self.rules, "administrative_delay_hours")
        self.crew_queue = []  # in the order of asking
        self.gone_down = []  # the assets that have just done so, in that order

    def jobs(self):
        return [job for asset in self.fleet.assets for job in asset.jobs]

    def with_crews(self):
        return [job for job in self.jobs() if job.has_crew]

    def has_free_crew(self, asset):
        crews = next((site.crews for site in self.rules.sites if site.id == asset.group.site), None) or self.rules.crews
        return sum(job.asset.group.site == asset.group.site for job in self.with_crews()) < (crews or math.inf)

    def events(self):
        for job in self.jobs():
            if job.stage in (Stage.DELAYED, Stage.IN_WORK):
                place = job.asset.sockets.index(job.socket) if job.socket else math.inf
                turn = job.asset.cycles.index(job.cycle) if job.cycle else -1
                step = self.ask_for_spare if job.stage is Stage.DELAYED else self.finish
                yield Event(job.until, (Priority.JOB, job.asset.number, place, turn), partial(step, job))

    def hold(self, job):
        """Take the socket out of service. Nothing more is done until the job is released."""
        job.asset.jobs.append(job)
        if job.socket:
            job.socket.job = job
            self.fleet.backlog.on_leaving_service(job)
            job.socket.leave_service()
            self.end_hidden_failure(job.socket)
        self.fleet.accounts.open_job(job, self.fleet.now)
        if not job.asset.is_stopped and job.asset.is_down():
            job.asset.is_stopped = True
            self.gone_down.append(job.asset)

    def start_hidden_failure(self, socket):
        socket.unit.has_hidden_failure = True
        socket.asset.hidden_failures.append(job := jobs.hidden_failure(socket))
        job.opened_at = self.fleet.now

    def end_hidden_failure(self, socket):
        socket.asset.hidden_failures = [one for one in socket.asset.hidden_failures if one.socket is not socket]

    def release(self, job):
        if not job.needs_crew:
            job.stage, job.until = Stage.IN_WORK, self.fleet.now + job.hours
        elif job.is_failure and self.rules.administrative_delay_hours != 0:
            job.stage = Stage.DELAYED
            job.until = self.fleet.now + job.asset.draws.draw(self.delay, "delay", job.asset.delays)
            job.asset.delays += 1
        else:
            self.ask_for_spare(job)

    def open(self, job):
        self.hold(job)
        self.release(job)

    def send_all_crews(self):
        """Cannibalise, and then send crews: first to the jobs that await one, and then to units that are running on."""
        cannibalise(self.fleet)
        self.send_crews()
        self.fleet.backlog.begin_those_ready()

    def abandon(self, asset):
        self.crew_queue = [job for job in self.crew_queue if job.asset is not asset]
        for job in asset.jobs:
            if job.stage is Stage.AWAITING_SPARE:
                self.fleet.stores[job.component].cancel_demand(job)
                self.fleet.accounts.count_stock_out(job)
        for socket in asset.sockets:
            self.fleet.backlog.cancel(socket)
        if asset.unavailable_since is not None:
            self.fleet.accounts.end_outage(asset)

    def ask_for_spare(self, job):
        if not job.needs_spare:
            self.ask_for_crew(job)
            return
        job.stage, job.asked_at = Stage.AWAITING_SPARE, self.fleet.now
        self.fleet.accounts.counts["demands"] += 1
        self.fleet.stores[job.component].ask(job)

    def give_spare(self, job):
        if self.fleet.now > job.asked_at + INSTANT:
            self.fleet.accounts.count_stock_out(job)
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
        fleet, socket = self.fleet, job.socket
        job.asset.jobs.remove(job)
        if job.cycle:
            fleet.visits.end(job)
        if not socket:
            return
        socket.return_to_service()
        if job.is_removal and not job.has_taken_unit:
            socket.fit_next_unit(job, fleet.now)
        elif socket.unit.has_hidden_failure:
            self.start_hidden_failure(socket)
        if job.has_taken_unit:
            socket.unit.monitor = socket.unit.monitor and Monitor(socket.unit)
            fleet.tasks.act_on_defect(socket)
        elif not job.is_removal:
            fleet.tasks.end_check(job)
        fleet.backlog.resume(socket)
        fleet.schedule.on_return(socket)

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
                    if self.fleet.tasks.hours_to_removal(socket) <= window + INSTANT and self.can_work_early_on(socket):
                        self.open(jobs.removal_or_found_failure(socket))
                self.send_crews()
