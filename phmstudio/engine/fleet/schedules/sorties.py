"""Assets are tasked, prepared, flown and turned round, and otherwise stand by. Units age only in flight."""

from __future__ import annotations

from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import GivenFloats, allocate, part, record
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.loop.assets import Assets, has_blocking_job
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.entities import Asset, Phase, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.records import NO_ASSET, Records
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.engine.loop.wear import WearQueue
from phmstudio.model.project import HOURS_PER_DAY


class SortieSettings(NamedTuple):
    sorties_per_tasking: int  # 0 for one from every asset in service
    launch_window_hours: float
    preparation_stream: int
    flight_stream: int
    turnaround_stream: int
    checks_in_flight: bool
    flying_share: float  # of the time, if every sortie is flown
    loss_table: int  # -1 if lost sorties cost nothing


@record
class FlightLog:
    asset: Asset
    landings: int
    lands_at: float
    checks_at: float  # NEVER if this flight has no check to come
    next_standing_by: FlightLog | None


@part
class SortieSchedule(Schedule):
    """`tasking_hours` are those of the day, in order."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        buffer: Buffer,
        equipment: Equipment,
        assets: Assets,
        wear: WearQueue,
        crews: Crews,
        backlog: Backlog,
        jobs: Jobs,
        checks: GroundChecks,
        records: Records,
        tasking_hours: GivenFloats,
        settings: SortieSettings,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._buffer = buffer
        self._assets = assets
        self._wear = wear
        self._crews = crews
        self._backlog = backlog
        self._jobs = jobs
        self._checks = checks
        self._records = records
        self._loss_table: int = settings.loss_table
        self._tasking_hours = tasking_hours
        self._sorties_per_tasking: int = settings.sorties_per_tasking
        self._launch_window_hours: float = settings.launch_window_hours
        self._preparation_stream: int = settings.preparation_stream
        self._flight_stream: int = settings.flight_stream
        self._turnaround_stream: int = settings.turnaround_stream
        self._checks_in_flight: bool = settings.checks_in_flight
        self._flying_share: float = settings.flying_share
        self._tasking_timer: Timer = timers.issue(Event.SCHEDULE, 0)
        self._assets_in_service = 0
        self._usage = 1.0
        self._sorties_owed = 0.0  # the fraction that the taskings so far have left over
        self._taskings = 0
        self._open_sorties = 0
        self._open_until = 0.0
        self._tasked_at = 0.0
        self._logs = allocate(FlightLog, len(equipment.assets))
        for asset in equipment.assets:
            self._logs[asset.number].asset = asset
        self._first_standing_by: FlightLog | None = None  # linked, from the asset that has stood longest
        self._last_standing_by: FlightLog = self._logs[0]

    def start(self) -> None:
        self._taskings = int(self._clock.now / HOURS_PER_DAY) * len(self._tasking_hours)
        self._open_sorties, self._assets_in_service, self._sorties_owed = 0, 0, 0.0
        self.set_usage(1.0)
        self._first_standing_by = None
        self._timers.set(self._tasking_timer, self._next_tasking())

    def on_join(self, asset: Asset) -> None:
        self._assets_in_service += 1
        self._logs[asset.number].landings = 0
        self._stand_by(asset)
        self._checks.remove_overdue(asset)

    def on_day_0(self, asset: Asset) -> None:
        if not asset.is_away():
            self._checks.remove_overdue(asset)

    def attend_to_dates(self, asset: Asset) -> None:
        if not asset.is_away():
            self._checks.attend_to_dates(asset, 0.0, 0.0)

    def attend_to_monitors(self, asset: Asset) -> None:
        if not asset.is_away():
            self._checks.attend_to_monitors(asset)

    def on_retire(self, asset: Asset) -> None:
        self._assets_in_service -= 1
        self._timers.cancel(asset.timer)
        if asset.phase == Phase.STANDBY:
            self._leave_standby(asset)

    def set_usage(self, factor: float) -> None:
        self._usage, self._clock.flying_share = factor, self._flying_share * factor

    def queue(self, socket: Socket) -> None:
        unit = socket.unit
        self._wear.add(socket, unit.life if unit.has_hidden_failure else min(unit.life, unit.hidden_life))

    def on_return(self, socket: Socket) -> None:
        self.queue(socket)
        self._backlog.after_return(socket)
        if socket.job is not None:
            return
        flight_hours, hours_ahead = 0.0, 0.0
        if socket.asset.is_away():  # the socket missed the check before this flight
            hours_ahead = self._logs[socket.asset.number].lands_at - self._clock.now
            flight_hours = self._of_next_sortie(self._flight_stream, socket.asset)
        self._checks.on_return(socket, min(flight_hours, hours_ahead), hours_ahead)

    def _next_tasking(self) -> float:
        daily = len(self._tasking_hours)
        return self._taskings // daily * HOURS_PER_DAY + self._tasking_hours[self._taskings % daily]

    def _of_next_sortie(self, stream: int, asset: Asset) -> float:
        """Return a draw for the asset's next sortie. A sortie is the next until it lands."""
        return self._buffer.draw(stream, asset.number, self._logs[asset.number].landings)

    def finish(self) -> None:
        self._give_up_open_sorties()

    def _give_up_open_sorties(self) -> None:
        if self._loss_table >= 0 and self._open_sorties > 0:
            tasking = self._taskings - 1
            self._records.write_lost_sorties(self._loss_table, NO_ASSET, tasking, self._tasked_at, self._open_sorties)

    def on_own_timer(self) -> None:
        self._give_up_open_sorties()
        self._tasked_at = self._clock.now
        usual = self._sorties_per_tasking if self._sorties_per_tasking > 0 else self._assets_in_service
        self._sorties_owed += usual * self._usage
        self._open_sorties = int(self._sorties_owed + 1e-9)
        self._sorties_owed -= self._open_sorties
        self._counters.add(Counter.TASKED, self._open_sorties)
        self._open_until = self._clock.now + self._launch_window_hours + INSTANT_HOURS
        self._taskings += 1
        self._timers.set(self._tasking_timer, self._next_tasking())

    def after_reviews(self) -> None:
        while self._open_sorties > 0 and self._first_standing_by is not None and self._clock.now <= self._open_until:
            asset = self._first_standing_by.asset
            self._first_standing_by = self._first_standing_by.next_standing_by
            self._assets.touch(asset)
            flight_hours = self._of_next_sortie(self._flight_stream, asset)
            preparation_hours = self._of_next_sortie(self._preparation_stream, asset)
            self._checks.before_flight(asset, flight_hours, preparation_hours)
            self._backlog.dispatch_crews()
            if has_blocking_job(asset):
                asset.phase = Phase.GROUNDED
            else:
                self._open_sorties -= 1
                self._counters.add(Counter.FLOWN, 1.0)
                self._logs[asset.number].lands_at = self._clock.now + preparation_hours + flight_hours
                self._begin(asset, Phase.PREPARING, preparation_hours)

    def _begin(self, asset: Asset, phase: Phase, hours: float) -> None:
        asset.phase = phase
        self._timers.set(asset.timer, self._clock.now + hours)

    def _stand_by(self, asset: Asset) -> None:
        asset.phase = Phase.STANDBY
        log = self._logs[asset.number]
        log.next_standing_by = None
        if self._first_standing_by is None:
            self._first_standing_by = log
        else:
            self._last_standing_by.next_standing_by = log
        self._last_standing_by = log

    def _leave_standby(self, asset: Asset) -> None:
        ahead: FlightLog | None = None
        log, other = self._logs[asset.number], self._first_standing_by
        while other is not None and other is not log:
            ahead, other = other, other.next_standing_by
        if ahead is None:
            self._first_standing_by = log.next_standing_by
            return
        ahead.next_standing_by = log.next_standing_by
        if self._last_standing_by is log:
            self._last_standing_by = ahead

    def review(self, asset: Asset) -> None:
        is_down, log = has_blocking_job(asset), self._logs[asset.number]
        if not is_down and asset.phase == Phase.LANDED:
            self._begin(
                asset, Phase.TURNING, self._buffer.draw(self._turnaround_stream, asset.number, log.landings - 1)
            )
        elif not is_down and asset.phase == Phase.GROUNDED:
            self._stand_by(asset)
        elif is_down and asset.phase == Phase.STANDBY:
            self._leave_standby(asset)
            asset.phase = Phase.GROUNDED
        elif asset.phase == Phase.OPERATING:
            failure = self._clock.now + max(self._wear.next_due(asset) - asset.operated, 0.0)
            self._timers.set(asset.timer, min(failure, log.lands_at, log.checks_at))
        self._assets.set_down(asset, is_down)

    def on_asset_timer(self, asset: Asset) -> None:
        self._assets.touch(asset)
        if asset.phase == Phase.TURNING:
            self._stand_by(asset)
        elif asset.phase == Phase.PREPARING:
            self._take_off(asset)
        else:
            self._fly_on(asset)

    def _take_off(self, asset: Asset) -> None:
        asset.phase = Phase.OPERATING
        if asset.job_in_work is not None:
            self._crews.put_aside(asset.job_in_work)  # it is on a redundant socket, so the flight does not wait
        log, hours = self._logs[asset.number], self._of_next_sortie(self._flight_stream, asset)
        log.lands_at = self._clock.now + hours
        log.checks_at = self._clock.now + hours / 2 if self._checks_in_flight else NEVER

    def _fly_on(self, asset: Asset) -> None:
        reached = asset.operated + INSTANT_HOURS
        while self._wear.next_due(asset) <= reached:
            socket = self._wear.first_due_by(asset, reached)
            if socket.due_age == socket.unit.life:
                self._jobs.hold_removal(socket, False, socket.unit.life)
            else:
                self._jobs.start_hidden_failure(socket)
                self.queue(socket)
        log = self._logs[asset.number]
        is_complete: bool = self._clock.now >= log.lands_at - INSTANT_HOURS
        must_land: bool = is_complete or has_blocking_job(asset)
        if not must_land and self._clock.now >= log.checks_at - INSTANT_HOURS:
            log.checks_at = NEVER
            must_land = self._checks.turns_back(asset, log.lands_at - self._clock.now)
        if must_land:
            self._counters.add(Counter.ABORTED, not is_complete)
            if self._loss_table >= 0 and not is_complete:
                self._records.write_lost_sorties(self._loss_table, asset.number, log.landings, self._clock.now, 1)
            self._land(asset)

    def _land(self, asset: Asset) -> None:
        asset.phase = Phase.LANDED
        turnaround_hours = self._of_next_sortie(self._turnaround_stream, asset)
        standby_hours = self._crews.shifts.working_hours(self._clock.now, self._next_tasking() - turnaround_hours)
        self._logs[asset.number].landings += 1
        self._checks.after_flight(asset, self._of_next_sortie(self._flight_stream, asset), standby_hours)
