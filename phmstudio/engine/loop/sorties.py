"""The sorties schedule: tasking, preparation, flight, turnaround and standby. Units age only in flight."""

from math import floor

from phmstudio.engine.loop.codes import (
    ABORTED,
    AWAITING_CREW,
    BY_CYCLE,
    BY_READINGS,
    CYCLE,
    DAY,
    FALSE_ALARM,
    FIX_AHEAD,
    FLIGHT_HOURS,
    FLOWN,
    HELD,
    IN_SERVICE,
    INSPECTION,
    INSTANT,
    JOB_HOURS,
    NOBODY,
    OPERATING,
    ORDER_AHEAD,
    PLANNING,
    PREPARATION_HOURS,
    PREPARING,
    STANDBY,
    TASKED,
    TURNAROUND_HOURS,
    TURNING,
    Reals,
    Wholes,
)
from phmstudio.engine.loop.readings import Readings

LANDED = -2  # a phase: down after a flight, with the turnaround still to come
GROUNDED = -3  # a phase: down after a check before a flight


class SortieLoop(Readings):
    tasking_hours: Reals  # of the day, in order
    daily_taskings: int
    assets_per_tasking: int
    launch_window_hours: float
    inspects: bool

    taskings: int
    open_sorties: int
    open_until: float
    phase: Wholes  # by asset, like the tables below
    sorties: Wholes
    lands_at: Reals
    standby_line: Wholes  # a ring, in which the asset that has stood longest is first
    standby_first: int
    standby_count: int
    next_cycle: Reals  # by socket, like the table below
    wants_standby: Wholes  # set only during a landing

    def start_schedule(self) -> None:
        self.taskings = self.open_sorties = self.standby_first = 0
        self.standby_count = self.assets
        self.timers.set(self.asset_timer(self.assets), self._next_tasking())
        for asset in range(self.assets):
            self.phase[asset] = STANDBY
            self.sorties[asset] = 0
            self.standby_line[asset] = asset

    def on_install(self, socket: int) -> None:
        if self.setting(socket, PLANNING) == BY_READINGS:
            self.start_tracking(socket)
        elif self.unit[socket] == 0:
            self.next_cycle[socket] = self.setting(socket, CYCLE)

    def arm(self, socket: int) -> None:
        self.set_due(socket, self.installed[socket] + self.life[socket])
        if self.alarm_age[socket] <= self.age(socket):
            self._raise_alarm(socket)  # one more from the same flight

    def _raise_alarm(self, socket: int) -> None:
        self.draw_alarm(socket)
        self.interrupt(socket, FALSE_ALARM, self.age(socket), self.alarm_hours(socket))

    def _next_tasking(self) -> float:
        return self.taskings // self.daily_taskings * DAY + self.tasking_hours[self.taskings % self.daily_taskings]

    def on_schedule_timer(self) -> None:
        self.count(TASKED, self.assets_per_tasking)
        self.open_sorties = self.assets_per_tasking
        self.open_until = self.now + self.launch_window_hours + INSTANT
        self.taskings += 1
        self.timers.set(self.asset_timer(self.assets), self._next_tasking())

    def after_reviews(self) -> None:
        while self.open_sorties > 0 and self.standby_count > 0 and self.now <= self.open_until:
            asset = self.standby_line[self.standby_first]
            self.standby_first = (self.standby_first + 1) % self.assets
            self.standby_count -= 1
            self.touch(asset)
            sortie_hours = self.asset_draw(FLIGHT_HOURS, asset, self.sorties[asset])
            for socket in range(asset * self.per_asset, self.stand_in(asset)):
                if self.is_quiet(socket, self.operated[asset], sortie_hours):
                    continue
                if self.stage[socket] == IN_SERVICE and self.setting(socket, PLANNING) == BY_READINGS:
                    self.check(socket, sortie_hours)
            self.dispatch_crews()
            if self.blocking_job(asset) != NOBODY:
                self.phase[asset] = GROUNDED
            else:
                self.open_sorties -= 1
                self.count(FLOWN, 1.0)
                self._begin(asset, PREPARING, self.asset_draw(PREPARATION_HOURS, asset, self.sorties[asset]))

    def _begin(self, asset: int, phase: int, hours: float) -> None:
        self.phase[asset] = phase
        self.timers.set(self.asset_timer(asset), self.now + hours)

    def _stand_by(self, asset: int) -> None:
        self.phase[asset] = STANDBY
        self.standby_line[(self.standby_first + self.standby_count) % self.assets] = asset
        self.standby_count += 1

    def review(self, asset: int) -> None:
        job = self.blocking_job(asset)
        if job == NOBODY and self.phase[asset] == LANDED:
            self._begin(asset, TURNING, self.asset_draw(TURNAROUND_HOURS, asset, self.sorties[asset] - 1))
        elif job == NOBODY and self.phase[asset] == GROUNDED:
            self._stand_by(asset)
        elif self.phase[asset] == OPERATING:
            failure = self.now + max(self.next_due(asset) - self.operated[asset], 0.0)
            self.timers.set(self.asset_timer(asset), min(failure, self.lands_at[asset]))
        self.enter_state(asset, job, self.phase[asset])

    def on_asset_timer(self, asset: int) -> None:
        self.touch(asset)
        if self.phase[asset] == TURNING:
            self._stand_by(asset)
        elif self.phase[asset] == PREPARING:
            self.phase[asset] = OPERATING
            if self.working_on[asset] != NOBODY:
                self.put_aside(self.working_on[asset])  # it is on a redundant socket, so the flight does not wait
            self.lands_at[asset] = self.now + self.asset_draw(FLIGHT_HOURS, asset, self.sorties[asset])
        else:
            while self.next_due(asset) <= self.operated[asset] + INSTANT:
                socket = self.first_due(asset, self.operated[asset] + INSTANT)
                self.hold_removal(socket, False, self.life[socket])
            complete: bool = self.now >= self.lands_at[asset] - INSTANT
            if complete or self.blocking_job(asset) != NOBODY:
                self.count(ABORTED, 0.0 if complete else 1.0)
                self._land(asset)

    def may_work_on(self, socket: int) -> bool:
        """One job at a time, on the ground, and first those that keep the asset down."""
        asset = self.asset_of[socket]
        if self.working_on[asset] != NOBODY or self.phase[asset] == OPERATING:
            return False
        job = NOBODY if self.is_short(socket) else self.first_job[asset]
        while job != NOBODY and not (self.stage[job] == AWAITING_CREW and self.is_short(job)):
            job = self.next_job[job]
        return job == NOBODY

    def _land(self, asset: int) -> None:
        self.phase[asset] = LANDED
        spare_hours = self._next_tasking() - self.now - self.asset_draw(TURNAROUND_HOURS, asset, self.sorties[asset])
        self.sorties[asset] += 1
        sortie_hours = self.asset_draw(FLIGHT_HOURS, asset, self.sorties[asset])
        wanting = 0
        for socket in range(asset * self.per_asset, self.stand_in(asset)):
            if self.stage[socket] == HELD:
                self.release(socket)
            elif self.is_quiet(socket, self.operated[asset], sortie_hours):
                continue
            elif self.stage[socket] == IN_SERVICE and self._attend(socket, sortie_hours):
                self.wants_standby[socket] = 1
                wanting += 1
        if self.inspects:
            self.interrupt(self.stand_in(asset), INSPECTION, 0.0, self.alarm_hours(self.stand_in(asset)))
        if wanting > 0:
            self._use_standby(asset, wanting, sortie_hours, spare_hours)

    def _attend(self, socket: int, sortie_hours: float) -> bool:
        """Does what a unit's policy needs after a flight. Returns whether it would also like the standby time."""
        planning = self.setting(socket, PLANNING)
        if planning == BY_READINGS:
            return self.check(socket, sortie_hours)
        left = self.hours_to_plan(socket)
        if planning == BY_CYCLE:
            operated, cycle = self.operated[self.asset_of[socket]] + INSTANT, self.setting(socket, CYCLE)
            if operated >= self.next_cycle[socket]:
                self.next_cycle[socket] = (floor(operated / cycle) + 1) * cycle
                if left < cycle - INSTANT:
                    self.remove(socket, True, self.age(socket))
            return False
        if left <= self.setting(socket, ORDER_AHEAD) + INSTANT and self.setting(socket, ORDER_AHEAD) > 0:
            self.claim(socket)
        if left < sortie_hours - INSTANT:
            self.remove(socket, True, self.age(socket))
        elif left <= self.setting(socket, FIX_AHEAD) + INSTANT:
            return True
        elif self.alarm_age[socket] <= self.age(socket):
            self._raise_alarm(socket)
        return False

    def _use_standby(self, asset: int, wanting: int, sortie_hours: float, spare_hours: float) -> None:
        """In the time that the work in hand leaves, with the unit that is nearest its removal first."""
        job = self.first_job[asset]
        while job != NOBODY:
            spare_hours -= self.job_hours[job] if self.is_short(job) else 0.0
            job = self.next_job[job]
        for _ in range(wanting):
            first = NOBODY
            for socket in range(asset * self.per_asset, self.stand_in(asset)):
                if self.wants_standby[socket] and (
                    first == NOBODY or self.hours_to_plan(socket) < self.hours_to_plan(first)
                ):
                    first = socket
            self.wants_standby[first] = 0
            if spare_hours + INSTANT >= self.setting(first, JOB_HOURS) and self.can_start_now(first):
                spare_hours -= self.setting(first, JOB_HOURS)
                if self.setting(first, PLANNING) == BY_READINGS:
                    self.inspect(first, sortie_hours)
                else:
                    self.remove(first, True, self.age(first))
            elif self.alarm_age[first] <= self.age(first):
                self._raise_alarm(first)
