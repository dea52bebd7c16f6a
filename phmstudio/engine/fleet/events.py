"""This is the event loop itself, which every schedule shares."""

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, without_python
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.milestones import Milestones
from phmstudio.engine.fleet.monitors import Monitors
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.pacing import Pacing
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.visits import Visits
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Asset, Job, Stage
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.host import Host
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.engine.loop.wear import WearQueue


@part
class EventLoop:
    """Availability is judged after every `contract_hours`, unless that is 0."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        host: Host,
        counters: Counters,
        records: Records,
        equipment: Equipment,
        downtime: Downtime,
        assets: Assets,
        wear: WearQueue,
        stores: Stores,
        crews: Crews,
        jobs: Jobs,
        plans: Plans,
        schedule: Schedule,
        backlog: Backlog,
        opportunities: Opportunities,
        milestones: Milestones,
        visits: Visits,
        monitors: Monitors,
        pacing: Pacing,
        contract_hours: float,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._host = host
        self._counters = counters
        self._records = records
        self._equipment = equipment
        self._downtime = downtime
        self._assets = assets
        self._wear = wear
        self._stores = stores
        self._crews = crews
        self._jobs = jobs
        self._plans = plans
        self._schedule = schedule
        self._backlog = backlog
        self._opportunities = opportunities
        self._milestones = milestones
        self._visits = visits
        self._monitors = monitors
        self._pacing = pacing
        self._contract_hours = contract_hours
        self._contract_timer: Timer = timers.issue(Event.CONTRACT, 0)
        self._contract_periods = 0

    def run(self, histories: int) -> None:
        with without_python():
            for history in range(histories):
                if not self._host.stopped:
                    self._start(history)
                    self._run_to_end_of_life()
                    self._finish()
            self._records.hand_over_all()

    def _start(self, history: int) -> None:
        self._clock.start(history)
        self._timers.clear()
        self._equipment.start()
        self._downtime.start()
        self._assets.start()
        self._wear.start()
        self._stores.start()
        self._crews.start()
        self._schedule.start()
        self._jobs.deferrals.start()
        self._visits.start()
        self._monitors.start()
        self._pacing.start()
        self._milestones.start()
        self._contract_periods = 0
        if self._contract_hours > 0:
            self._begin_contract_period()
        self.settle()

    def _begin_contract_period(self) -> None:
        self._contract_periods += 1
        self._timers.set(self._contract_timer, self._contract_periods * self._contract_hours)

    def _run_to_end_of_life(self) -> None:
        while not self._host.stopped:
            timer = self._timers.take_next(self._clock.end_hours - INSTANT_HOURS)
            if timer is None:
                return
            self._handle(timer)
            self.settle()
            self._host.count_events(1)

    def _handle(self, timer: Timer) -> None:
        if timer.event == Event.ASSET:
            self._schedule.on_asset_timer(self._equipment.assets[timer.owner])
        elif timer.event == Event.JOB:
            self._on_job_timer(self._jobs.numbered(timer.owner))
        elif timer.event == Event.DELIVERY:
            self._jobs.on_delivery(timer.owner)
        elif timer.event == Event.DATE:
            self._on_date(self._equipment.assets[timer.owner])
        elif timer.event == Event.PACE:
            self._pacing.review()
            self._visits.on_change_of_pace()
        elif timer.event == Event.SCHEDULE:
            self._schedule.on_own_timer()
        elif timer.event == Event.MILESTONE:
            self._milestones.pass_those_due()
        elif timer.event == Event.CONTRACT:
            self._downtime.judge_availability()
            self._begin_contract_period()

    def _on_date(self, asset: Asset) -> None:
        if self._visits.on_waking(asset):
            self._assets.touch(asset)
            self._schedule.attend_to_dates(asset)

    def _on_job_timer(self, job: Job) -> None:
        socket, removes_unit = job.socket, job.removes_unit()
        self._assets.touch(socket.asset)
        if job.stage == Stage.DELAYED:
            self._jobs.ask_for_spare(job)
            return
        if job.cause == Cause.VISITS:
            self._jobs.finish_visit(job)
            self._schedule.attend_to_dates(socket.asset)
            return
        self._jobs.finish(job)
        if socket is not socket.asset.whole:
            if removes_unit:
                self._plans.on_install(socket)
            self._schedule.on_return(socket)

    def settle(self) -> None:
        """Do all that follows at once from an event: crews take jobs, and each asset that changed is reviewed."""
        self._backlog.dispatch_crews()
        while True:
            while self._assets.to_review is not None:
                asset = self._assets.to_review
                self._assets.to_review = asset.next_to_review
                if self._opportunities.take(asset):
                    self._crews.dispatch()
                self._schedule.review(asset)
                asset.awaits_review = False
            self._schedule.after_reviews()
            if self._assets.to_review is None:
                return

    def _finish(self) -> None:
        self._schedule.finish()
        self._clock.now = self._clock.end_hours
        for asset in self._equipment.assets:
            self._assets.touch(asset)
            self._counters.add(Counter.OPERATING_HOURS, asset.operated)
            self._jobs.file_unfinished(asset)
        self._pacing.catch_up()
        self._downtime.finish()
