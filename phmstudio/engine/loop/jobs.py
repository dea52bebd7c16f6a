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
from phmstudio.engine.loop.entities import Asset, Deferred, InspectionTask, Job, Remedy, Socket, Stage
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.standby import Standby
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Event, Timers
from phmstudio.engine.loop.units import Units
from phmstudio.engine.loop.wear import WearQueue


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
        job.timer.rank = socket.number
        job.socket, job.cause, job.stage = socket, cause, Stage.HELD
        job.component = socket.component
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
            job.hours = unit.unscheduled_hours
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

    def _end_hidden_failure(self, socket: Socket) -> None:
        job = socket.hidden_failure
        if job is not None:
            socket.asset.first_hidden_failure = without(socket.asset.first_hidden_failure, job)
            socket.hidden_failure = None
            socket.block.hidden_failures -= 1
            self.file(job)

    def _open(self, job: Job) -> None:
        socket, asset = job.socket, job.socket.asset
        self._assets.touch(asset)
        self._end_hidden_failure(socket)
        socket.job, socket.unit.idle_age = job, job.age
        job.standby_took_over = self._standby.on_leaving_service(socket)
        self.deferrals.forget(socket)
        socket.block.redundancy_margin -= 1
        self._wear.set_due(socket, NEVER)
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

    def remove_as_planned(self, socket: Socket) -> None:
        """Begin a scheduled removal, or defer it if it must wait."""
        if not self.deferrals.defers(socket, Deferred.REMOVAL):
            self.remove_early(socket)

    def remove_good_unit(self, socket: Socket, age: float) -> None:
        """Remove a unit after a false alarm. No fault will be found, unless there is a hidden one."""
        if socket.unit.has_hidden_failure:
            self.remove(socket, False, age)
            return
        job = self._new(socket, Cause.FALSE_ALARMS, age)
        job.remedy, job.hours, job.draw_number = Remedy.REPLACE, socket.unit.false_removal_hours, socket.unit.number
        self._open(job)
        self._stores.promise(socket)
        self.ask_for_spare(job)

    def draw_check_hours(self, socket: Socket, stream: int) -> float:
        """Count one more false alarm or inspection at the socket, and return how long it takes."""
        socket.checks += 1
        return self._buffer.draw(stream, socket.lane, socket.checks - 1)

    def open_check(self, socket: Socket, inspection: InspectionTask | None, age: float, hours: float) -> None:
        """Open an inspection or, with none, a false alarm. Its hours must come from `draw_check_hours`."""
        job = self._new(socket, Cause.FALSE_ALARMS if inspection is None else Cause.INSPECTIONS, age)
        job.inspection, job.remedy, job.hours, job.draw_number = inspection, Remedy.NONE, hours, socket.checks - 1
        self._open(job)
        self._crews.call(job)

    def investigate_false_alarm(self, socket: Socket, age: float) -> None:
        self._units.plan_next_false_alarm(socket)
        self.open_check(socket, None, age, self.draw_check_hours(socket, socket.component.alarm_hours_stream))

    def inspect(self, socket: Socket, age: float) -> None:
        """Open the socket's inspection, if it has one."""
        inspection = socket.component.inspection
        if inspection is not None:
            self._units.plan_next_inspection(socket, age)
            self.open_check(socket, inspection, age, self.draw_check_hours(socket, inspection.hours_stream))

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
        store = self._stores.receive(delivery_number)
        job = self._stores.serve_next(store)
        while job is not None:
            self._assets.touch(job.socket.asset)
            job.met_stock_out = self._clock.now - job.asked_at > INSTANT_HOURS
            self._crews.call(job)
            job = self._stores.serve_next(store)

    def finish(self, job: Job) -> None:
        """Return the socket to service, with its next unit or with the same one."""
        socket = job.socket
        self._crews.dismiss(job)
        socket.job = None
        socket.block.redundancy_margin += 1
        socket.asset.first_job = without(socket.asset.first_job, job)
        self._standby.on_return(socket)
        if job.remedy == Remedy.NONE or job.remedy == Remedy.CANNIBALISE:
            self._units.limit_events(socket, socket.checks)
            socket.set_age(socket.unit.idle_age)  # it did not age meanwhile
            if job.remedy == Remedy.NONE:
                self._units.judge_check(job)
            if socket.unit.has_hidden_failure and not socket.unit.is_found_faulty:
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
        asset.first_job = None
        for socket in asset.sockets:
            self.deferrals.forget(socket)
            self._stores.drop_claim(socket)

    def file_unfinished(self, asset: Asset) -> None:
        """Write down the asset's open jobs and hidden failures as they stand."""
        while asset.first_hidden_failure is not None:
            self._end_hidden_failure(asset.first_hidden_failure.socket)
        job = asset.first_job
        while job is not None:
            self.file(job)
            job = job.next_on_asset
