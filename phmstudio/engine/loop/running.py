"""The continuous schedule, and the window schedule: a daily operating period and then a maintenance slot."""

from math import ceil, floor

from phmstudio.engine.loop.codes import (
    CREW_HOURS,
    DAY,
    DEMANDS,
    FALSE_ALARM,
    FIX_AHEAD,
    IN_SERVICE,
    INSTANT,
    NEVER,
    NOBODY,
    OPERATING,
    ORDER_AHEAD,
    PLAIN,
    REPAIRED,
    TIMES_DOWN,
    Wholes,
    prefetch,
)
from phmstudio.engine.loop.events import Loop

CACHED_SOCKETS = 3000


class RunningLoop(Loop):
    has_short_cut: bool  # there is no window, delay, opportunistic work or trace
    awaits_slot: Wholes  # by socket
    waiting_for_slot: Wholes  # how many, by asset

    def start_schedule(self) -> None:
        for asset in range(self.assets):
            self.waiting_for_slot[asset] = 0

    def on_install(self, socket: int) -> None:
        self.awaits_slot[socket] = 0

    def _order_age(self, socket: int) -> float:
        ahead = self.setting(socket, ORDER_AHEAD)
        return max(self.planned_age[socket] - ahead, 0.0) if ahead > 0 and not self.claimed[socket] else NEVER

    def _slot_age(self, socket: int) -> float:
        ahead = self.setting(socket, FIX_AHEAD)
        return max(self.planned_age[socket] - ahead, 0.0) if ahead > 0 and not self.awaits_slot[socket] else NEVER

    def _next_age(self, socket: int) -> float:
        leaves = min(self.life[socket], self.planned_age[socket])
        return min(leaves, self.alarm_age[socket], self._order_age(socket), self._slot_age(socket))

    def arm(self, socket: int) -> None:
        self.set_due(socket, self.installed[socket] + self._next_age(socket))

    def review(self, asset: int) -> None:
        job = self.blocking_job(asset)
        self.enter_state(asset, job, OPERATING)
        if job != NOBODY or self.next_due(asset) >= NEVER:
            self.timers.cancel(self.asset_timer(asset))
            return
        time = self.hours_in_window(self.now) + max(self.next_due(asset) - self.operated[asset], 0.0) / self.pace
        if self.window_hours < DAY and time < self.end:
            time += max(ceil(time / self.window_hours - 1e-9) - 1, 0) * (DAY - self.window_hours)
        self.timers.set(self.asset_timer(asset), max(time, self.now))
        if self.assets * self.per_asset > CACHED_SOCKETS:
            self._fetch_ahead(asset, self.earliest(asset))

    def _fetch_ahead(self, asset: int, socket: int) -> None:
        """A large fleet does not fit the cache, and fetching a socket's tables all at once beats waiting for each."""
        prefetch(self.component_of, socket)
        prefetch(self.asset_of, socket)
        prefetch(self.lane_of, socket)
        prefetch(self.stage, socket)
        prefetch(self.cause, socket)
        prefetch(self.next_job, socket)
        prefetch(self.next_in_line, socket)
        prefetch(self.claimed, socket)
        prefetch(self.unit, socket)
        prefetch(self.unit_cell, socket)
        prefetch(self.block_end, socket)
        prefetch(self.unit_alarms, socket)
        prefetch(self.installed, socket)
        prefetch(self.life, socket)
        prefetch(self.planned_age, socket)
        prefetch(self.alarm_age, socket)
        prefetch(self.job_start, socket)
        prefetch(self.job_age, socket)
        prefetch(self.job_hours, socket)
        prefetch(self.job_demand, socket)
        prefetch(self.job_short, socket)
        prefetch(self.grounded, socket)
        prefetch(self.awaits_slot, socket)
        prefetch(self.charged, 4 * socket)
        prefetch(self.missing, asset * self.components + self.component_of[socket - asset * self.per_asset])
        node = self.leaves + socket - asset * self.per_asset
        while node > 4:
            prefetch(self.due, 2 * self.leaves * asset + node)
            prefetch(self.whose, 2 * self.leaves * asset + node)
            node >>= 1

    def on_asset_timer(self, asset: int) -> None:
        self.touch(asset)
        self.operated[asset] = max(self.operated[asset], self.next_due(asset))
        reached = self.operated[asset] + INSTANT * self.pace
        while self.next_due(asset) <= reached:
            if not self._replace_at_once(asset, self.earliest(asset), reached):
                self._attend(self.first_due(asset, reached))
                continue
            # With the asset up again and nothing else due first, its next removal needs no timer either.
            time = self.now + max(self.next_due(asset) - self.operated[asset], 0.0) / self.pace
            if time >= min(self.timers.next_due(), self.end - INSTANT) or self.events >= self.events_between_reports:
                return
            self.now = self.since[asset] = time
            self.operated[asset] = max(self.operated[asset], self.next_due(asset))
            reached = self.operated[asset] + INSTANT * self.pace

    def _replace_at_once(self, asset: int, socket: int, reached: float) -> bool:
        """A short cut for a job that waits for nothing, and ends before anything else happens in the fleet."""
        if not (self.has_short_cut and self.setting(socket, PLAIN) and self.free_crews > 0):
            return False
        scheduled: bool = self.planned_age[socket] < self.life[socket]
        start = self.now
        finish = start + self.work_hours(socket, scheduled)
        if (
            self.first_job[asset] != NOBODY
            or self.others_due(socket) <= reached
            or finish >= min(self.timers.next_due(), self.end - INSTANT)
        ):
            return False
        self.describe_removal(socket, scheduled, min(self.life[socket], self.planned_age[socket]))
        if self.job_demand[socket] != REPAIRED:
            self.job_demand[socket] = start
            self.count(DEMANDS, 1.0)
        self.count(CREW_HOURS, self.job_hours[socket])
        self.count_down(1)
        self.count(TIMES_DOWN, finish > start)
        self.now = self.since[asset] = finish
        self.charged[4 * socket] = finish - start
        self.count_outage(start)
        self.count_down(-1)
        self.record(socket)
        self.install_next(socket)
        self.events += 2
        return True

    def _attend(self, socket: int) -> None:
        age = self._next_age(socket)
        if age == min(self.life[socket], self.planned_age[socket]):
            self.remove(socket, self.planned_age[socket] < self.life[socket], age)
        elif age == self.alarm_age[socket]:
            self.draw_alarm(socket)
            self.interrupt(socket, FALSE_ALARM, age, self.alarm_hours(socket))
        elif age == self._order_age(socket):
            self.claim(socket)
            self.arm(socket)
        else:
            self.awaits_slot[socket] = 1
            self.waiting_for_slot[self.asset_of[socket]] += 1
            self.arm(socket)
            slot = floor(self.now / DAY) * DAY + self.window_hours
            if self.timers.place[self.asset_timer(self.assets)] == NOBODY:
                self.timers.set(
                    self.asset_timer(self.assets), max(slot, self.now) if slot >= self.now - INSTANT else slot + DAY
                )

    def on_schedule_timer(self) -> None:
        for asset in range(self.assets):
            if self.waiting_for_slot[asset] == 0:
                continue
            self.touch(asset)
            self.waiting_for_slot[asset] = 0
            for socket in range(asset * self.per_asset, self.stand_in(asset)):
                # A unit that has not yet run was put in during this very slot.
                ready: bool = self.stage[socket] == IN_SERVICE and self.age(socket) > INSTANT
                if self.awaits_slot[socket] and ready and self.can_start_now(socket):
                    self.remove(socket, True, self.age(socket))
                elif self.awaits_slot[socket]:
                    self.waiting_for_slot[asset] += 1
            if self.waiting_for_slot[asset] > 0:
                self.timers.set(self.asset_timer(self.assets), (floor(self.now / DAY) + 1) * DAY + self.window_hours)
