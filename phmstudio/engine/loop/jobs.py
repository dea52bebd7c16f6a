"""A job waits out any delay, then for its spare, then for a crew, and then is worked."""

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, routine
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals
from phmstudio.engine.loop.entities import (
    NO_VISIT,
    POLICY_SLOT,
    Asset,
    Deferred,
    Job,
    Remedy,
    Socket,
    Stage,
    TaskRule,
    VisitState,
)
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.standby import Standby
from phmstudio.engine.loop.stores import Store, Stores
from phmstudio.engine.loop.task_states import TaskStates, judge_check
from phmstudio.engine.loop.timers import Event, Timers
from phmstudio.engine.loop.units import Units
from phmstudio.engine.loop.wear import WearQueue

_RANKS_FOR_EACH_SOCKET = 128  # so that each of the whole asset's visits has its own


@routine
def without(first: Job | None, done: Job) -> Job | None:
    """Take a job out of a chain of an asset's jobs, and return the first that is left."""
    if first is done:
        return done.next_on_asset
    job = first
    while job is not None:
        if job.next_on_asset is done:
            job.next_on_asset = done.next_on_asset
        job = job.next_on_asset
    return first


@part
class Jobs:
    """With `has_delay`, each asset's administrative delays come from the stream `delay_stream`."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        buffer: Buffer,
        records: Records,
        assets: Assets,
        wear: WearQueue,
        units: Units,
        task_states: TaskStates,
        stores: Stores,
        crews: Crews,
        deferrals: Deferrals,
        standby: Standby,
        most_jobs: int,
        has_delay: bool,
        delay_stream: int,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._buffer = buffer
        self._records = records
        self._assets = assets
        self._wear = wear
        self._units = units
        self._task_states = task_states
        self._stores = stores
        self._crews = crews
        self.deferrals = deferrals
        self._standby = standby
        self.has_delay = has_delay
        self._delay_stream = delay_stream
        self._jobs = allocate(Job, most_jobs)
        self._ever_used = 0
        self._unused: Job | None = None  # linked; using the latest again keeps jobs in the cache

    def numbered(self, number: int) -> Job:
        return self._jobs[number]

    def _new(self, socket: Socket, cause: Cause, age: float) -> Job:
        job = self._unused
        if job is None:
            job = self._jobs[self._ever_used]
            job.timer = self._timers.issue(Event.JOB, self._ever_used)
            self._ever_used += 1
        else:
            self._unused = job.next_in_queue
        job.timer.rank = socket.number * _RANKS_FOR_EACH_SOCKET
        job.socket, job.cause, job.stage = socket, cause, Stage.HELD
        job.component, job.task = socket.component, socket.component.policy
        job.needs_crew, job.consequence = True, 0
        job.opened_at, job.age = self._clock.now, age
        job.has_asked = job.met_stock_out = job.standby_took_over = False
        job.asked_at = job.charged_work = job.charged_delay = 0.0
        job.charged_spare_wait = job.charged_grounded = job.charged_crew_wait = 0.0
        return job

    def new_removal(self, socket: Socket, is_scheduled: bool, age: float) -> Job:
        """Return a job that takes the socket's unit out. The job is not yet open."""
        unit = socket.unit
        if is_scheduled and not unit.has_hidden_failure:
            job = self._new(socket, Cause.SCHEDULED, age)
            job.hours = unit.scheduled_hours
            job.remedy = Remedy.REPLACE if unit.replaced_if_scheduled else Remedy.REPAIR
            self._counters.add(Counter.LIFE_LOST, unit.own_life - age)
        else:
            is_monitors: bool = unit.monitor_fails and not unit.has_hidden_failure
            job = self._new(socket, Cause.MONITOR_FAILURES if is_monitors else Cause.UNSCHEDULED, age)
            job.hours, job.consequence = unit.unscheduled_hours, 0 if is_monitors else unit.consequence
            job.remedy = Remedy.REPLACE if unit.replaced_if_unscheduled else Remedy.REPAIR
        job.draw_number = unit.number
        return job

    def file(self, job: Job) -> None:
        """Write a job down. Its record may then be used for another."""
        self._records.write_job(job)
        job.next_in_queue = self._unused
        self._unused = job

    def start_hidden_failure(self, socket: Socket) -> None:
        """Start a hidden failure, or resume one that a check has missed. The socket stays in service."""
        job = self._new(socket, Cause.HIDDEN_FAILURES, socket.age())
        job.remedy, job.draw_number = Remedy.NONE, socket.unit.number
        socket.unit.has_hidden_failure, socket.hidden_failure = True, job
        socket.block.hidden_failures += 1
        job.next_on_asset, socket.asset.first_hidden_failure = socket.asset.first_hidden_failure, job

    def end_hidden_failure(self, socket: Socket) -> None:
        job = socket.hidden_failure
        if job is not None:
            socket.asset.first_hidden_failure = without(socket.asset.first_hidden_failure, job)
            socket.hidden_failure = None
            socket.block.hidden_failures -= 1
            self.file(job)

    def _open(self, job: Job) -> None:
        socket, asset = job.socket, job.socket.asset
        self._assets.touch(asset)
        self.end_hidden_failure(socket)
        socket.job, socket.unit.idle_age = job, job.age
        job.standby_took_over = self._standby.on_leaving_service(socket)
        if not (socket.is_postponed and job.task.inspects and socket.unit.is_leaving()):  # or it would lose its turn
            self.deferrals.forget(socket)
        self._wear.set_due(socket, NEVER)
        self._add_to_asset(job)

    def _add_to_asset(self, job: Job) -> None:
        asset = job.socket.asset
        job.socket.block.redundancy_margin -= 1
        job.next_on_asset = None
        last = asset.first_job
        if last is None:
            asset.first_job = job
            return
        while last.next_on_asset is not None:
            last = last.next_on_asset
        last.next_on_asset = job

    def hold_removal(self, socket: Socket, is_scheduled: bool, age: float) -> Job:
        """Take the socket out of service, and return its job. Nothing more happens until `release`."""
        job = self.new_removal(socket, is_scheduled, age)
        self._open(job)
        if job.remedy == Remedy.REPLACE:
            self._stores.promise(socket)
        return job

    def open_with_spare(self, job: Job) -> None:
        """Open a job that already has its spare."""
        self._open(job)
        self._crews.call(job)

    def remove(self, socket: Socket, is_scheduled: bool, age: float) -> None:
        self.release(self.hold_removal(socket, is_scheduled, age))

    def remove_early(self, socket: Socket) -> None:
        """Begin a scheduled removal now."""
        self.remove(socket, True, socket.age())

    def can_remove_early(self, socket: Socket) -> bool:
        """Return whether work that is only convenient can begin: it needs its spare, and a shift at work."""
        has_parts = self._stores.has_free_spare(socket) or not socket.unit.replaced_if_scheduled
        return has_parts and not socket.cannot_be_spared() and self._crews.shifts.is_working(self._clock.now)

    def remove_for(self, socket: Socket, task: TaskRule, age: float) -> None:
        """Begin the scheduled removal that a task has called for."""
        job = self.hold_removal(socket, True, age)
        job.task = task
        self.release(job)

    def call_for_removal(self, socket: Socket, task: TaskRule, age: float) -> None:
        """Begin a task's removal, unless it must wait for a visit, a spare, a crew or a redundant socket."""
        if self.deferrals.waits_for_visit(socket, task):
            socket.unit.awaits_visit = socket.unit.awaits_visit or task is socket.component.policy
        elif not self.deferrals.defers(socket, Deferred.REMOVAL, task):
            self.remove_for(socket, task, age)

    def remove_as_planned(self, socket: Socket) -> None:
        """Call for the policy's removal."""
        self.call_for_removal(socket, socket.component.policy, socket.age())

    def act_on_finding(self, socket: Socket) -> None:
        """Remove a unit whose hidden failure has been found, or call for the removal of one with a known defect."""
        unit = socket.unit
        if unit.failure_is_found:
            unit.failure_is_found = False
            self.remove(socket, False, socket.age())
        elif unit.found_by is not None:
            self.call_for_removal(socket, unit.found_by, socket.age())

    def remove_good_unit(self, socket: Socket, task: TaskRule, age: float) -> None:
        """Remove a unit after a false alarm. No fault will be found, unless there is a hidden one."""
        if socket.unit.has_hidden_failure:
            self.remove(socket, False, age)
            return
        job = self._new(socket, Cause.FALSE_ALARMS, age)
        job.remedy, job.hours, job.draw_number = Remedy.REPLACE, socket.unit.false_removal_hours, socket.unit.number
        job.task = task
        self._open(job)
        self._stores.promise(socket)
        self.ask_for_spare(job)

    def draw_check_hours(self, socket: Socket, task: TaskRule) -> float:
        """Count one more false alarm or inspection at the socket, and return how long it takes."""
        number = socket.checks_so_far(task)
        if task.slot == POLICY_SLOT:
            socket.checks += 1
        else:
            socket.unit.task_states[task.slot].checks += 1
        return self._buffer.draw(task.hours_stream, socket.lane, number)

    def _new_check(self, socket: Socket, task: TaskRule, age: float, hours: float) -> Job:
        job = self._new(socket, Cause.INSPECTIONS if task.inspects else Cause.FALSE_ALARMS, age)
        job.task, job.remedy, job.hours, job.draw_number = task, Remedy.NONE, hours, socket.checks_so_far(task) - 1
        return job

    def open_check(self, socket: Socket, task: TaskRule, age: float, hours: float) -> None:
        """Open an inspection, or the look into a false alarm. Its hours come from `draw_check_hours`."""
        job = self._new_check(socket, task, age, hours)
        self._open(job)
        if task.visit == NO_VISIT:
            self._crews.call(job)
        else:
            self._begin_without_crew(job)

    def _begin_without_crew(self, job: Job) -> None:
        job.needs_crew, job.stage = False, Stage.IN_WORK
        self._timers.set(job.timer, self._clock.now + job.hours)

    def investigate_false_alarm(self, socket: Socket, task: TaskRule, age: float) -> None:
        if task.slot == POLICY_SLOT:
            self._units.plan_next_false_alarm(socket)
            self.inspect(socket, socket.component.policy, age)
        else:
            socket.unit.task_states[task.slot].open_alarms -= 1
            self.inspect(socket, task, age)

    def inspect(self, socket: Socket, task: TaskRule, age: float) -> None:
        hours = self.draw_check_hours(socket, task)
        self.open_check(socket, task, age, hours)

    def inspect_in_service(self, socket: Socket, task: TaskRule, age: float) -> None:
        """Make an inspection that takes no time, without taking the socket out of service, and act on it."""
        self._task_states.on_inspection(socket, task, age)
        hours = self.draw_check_hours(socket, task)
        job = self._new_check(socket, task, age, hours)
        judge_check(job, age)
        self.file(job)
        self.act_on_finding(socket)

    def make_visit(self, asset: Asset, visit: VisitState) -> None:
        """Open a visit that stops the asset. A route is only written down."""
        job, work = self._new(asset.whole, Cause.VISITS, 0.0), visit.rule.work
        job.task, job.remedy, job.draw_number = work, Remedy.NONE, visit.made
        visit.made += 1
        if not visit.rule.stops_asset:
            self.file(job)
            return
        job.hours = self._buffer.draw(work.hours_stream, asset.number, job.draw_number)
        visit.job = job
        job.timer.rank += work.slot
        asset.open_visits += 1
        self._add_to_asset(job)
        self._begin_without_crew(job)

    def finish_visit(self, job: Job) -> None:
        asset = job.socket.asset
        asset.visits[job.task.slot - 1].job = None
        asset.open_visits -= 1
        job.socket.block.redundancy_margin += 1
        asset.first_job = without(asset.first_job, job)
        self.file(job)

    def open_for_taken_unit(self, donor: Socket, recipient: Job) -> Job:
        """Open and return the job of a socket whose unit is cannibalised. It awaits the other job's spare."""
        job = self._new(donor, Cause.CANNIBALISING, donor.age())
        job.remedy, job.hours, job.draw_number = Remedy.REPLACE, recipient.hours, donor.unit.number
        job.stage, job.has_asked, job.asked_at = Stage.AWAITING_SPARE, True, recipient.asked_at
        self._open(job)
        return job

    def next_delay(self, asset: Asset) -> float:
        """Return the hours of the asset's next administrative delay."""
        return self._buffer.draw(self._delay_stream, asset.number, asset.delays)

    def release(self, job: Job) -> None:
        """Let a held job go on, to its administrative delay or to its spare."""
        if self.has_delay and job.is_failure():
            asset = job.socket.asset
            job.stage = Stage.DELAYED
            hours = self.next_delay(asset)
            self._timers.set(job.timer, self._clock.now + hours)
            asset.delays += 1
        else:
            self.ask_for_spare(job)

    def ask_for_spare(self, job: Job) -> None:
        if job.remedy == Remedy.REPLACE:
            job.has_asked, job.asked_at = True, self._clock.now
            if not self._stores.ask(job):
                job.stage = Stage.AWAITING_SPARE
                return
        self._crews.call(job)

    def on_delivery(self, delivery_number: int) -> None:
        """Receive a delivery, and give its units to the jobs that await them."""
        self.serve_queue(self._stores.receive(delivery_number))

    def serve_queue(self, store: Store) -> None:
        job = self._stores.serve_next(store)
        while job is not None:
            self._assets.touch(job.socket.asset)
            job.met_stock_out = self._clock.now - job.asked_at > INSTANT_HOURS
            self._crews.call(job)
            job = self._stores.serve_next(store)

    def finish(self, job: Job) -> None:
        """Return the socket to service, with its next unit or with the same one."""
        socket = job.socket
        if job.needs_crew:
            self._crews.dismiss(job)
        socket.job = None
        socket.block.redundancy_margin += 1
        socket.asset.first_job = without(socket.asset.first_job, job)
        self._standby.on_return(socket)
        if job.remedy == Remedy.NONE or job.remedy == Remedy.CANNIBALISE:
            self._units.limit_events(socket, job.draw_number + 1)
            socket.set_age(socket.unit.idle_age)  # it did not age meanwhile
            if job.remedy == Remedy.NONE:
                judge_check(job, socket.unit.idle_age)
            if job.remedy == Remedy.NONE and job.task.inspects:
                self._task_states.on_inspection(socket, job.task, socket.unit.idle_age)
            if socket.unit.has_hidden_failure and not socket.unit.failure_is_found:
                self.start_hidden_failure(socket)
        else:
            self._units.install_next(job)
        self.file(job)

    def abandon(self, asset: Asset) -> None:
        """Drop all of an asset's work, as it retires."""
        job = asset.first_job
        while job is not None:
            self._crews.drop(job)
            self._timers.cancel(job.timer)
            if job.remedy == Remedy.REPLACE:
                self._stores.drop_demand(job)
            job = job.next_on_asset
        self.file_unfinished(asset)
        asset.first_job, asset.open_visits = None, 0
        for socket in asset.sockets:
            self.deferrals.forget(socket)
            self._stores.drop_claim(socket)

    def file_unfinished(self, asset: Asset) -> None:
        """Write down the asset's open jobs and hidden failures as they stand."""
        while asset.first_hidden_failure is not None:
            self.end_hidden_failure(asset.first_hidden_failure.socket)
        job = asset.first_job
        while job is not None:
            self.file(job)
            job = job.next_on_asset
