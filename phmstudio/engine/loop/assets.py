"""Which assets are up, and whose fault it is when one is down. Each hour down is charged to exactly one job."""

from math import floor

from phmstudio.engine.loop.codes import (
    AWAITING_CREW,
    AWAITING_SPARE,
    BOOKS,
    COUNTERS,
    CRITICAL_HOURS,
    DAY,
    GROUNDED_AFTER,
    IN_WORK,
    INSPECTION,
    LOWEST_AVAILABILITY,
    NOBODY,
    OPERATING,
    ORDERS,
    REQUIRED,
    SETTINGS,
    SOCKETS,
    STANDBY,
    STREAMS,
    TIMES_DOWN,
    Reals,
    Wholes,
)
from phmstudio.engine.loop.tape import Tape
from phmstudio.engine.loop.timers import Timers


class Assets:
    tape: Tape
    timers: Timers
    now: float
    end: float
    assets: int
    components: int  # the last stands in for the whole asset
    per_asset: int  # sockets
    settings: Reals
    component_of: Wholes  # by socket, like the tables below
    asset_of: Wholes
    lane_of: Wholes  # among its component's sockets in the fleet
    stage: Wholes
    cause: Wholes
    next_job: Wholes  # on the same asset, oldest first
    charged: Reals  # four for each socket: work, and the three waits

    job_demand: Reals  # when it asked for its spare
    grounded: Reals  # of its charged wait for a spare, the part at the grounded rate
    missing: Wholes  # sockets out of service, by asset and component
    first_job: Wholes  # by asset, like the tables below
    working_on: Wholes
    culprit: Wholes  # the job that the asset is down for
    state: Wholes
    is_new_outage: Wholes  # it is counted only once it has lasted
    since: Reals
    operated: Reals  # operating hours until `since`
    pending: Wholes  # the assets that have changed in this instant
    is_pending: Wholes
    pending_count: int

    window_hours: float  # of each day, in which an asset runs
    paces: Reals  # operating hours for each of those hours, by history
    pace: float
    counters: Reals
    period_hours: float
    periods: int
    period: int  # that of the last outage, which the next is likely to share
    down_by_period: Reals
    down_count: int
    down_hours: float  # of the whole fleet, until `down_since`
    down_since: float
    contract_hours: float  # 0 judges availability at all times, and less than 0 never
    traced_assets: int

    def setting(self, socket: int, field: int) -> float:
        return self.settings[self.component_of[socket] * SETTINGS + field]

    def count(self, counter: int, amount: float) -> None:
        self.counters[self.tape.history * COUNTERS + counter] += amount

    def stand_in(self, asset: int) -> int:
        """The socket that takes work on the asset as a whole."""
        return (asset + 1) * self.per_asset - 1

    def asset_draw(self, stream: int, asset: int, number: int) -> float:
        return self.tape.draw((self.components - 1) * STREAMS + stream, asset, number)

    def hours_in_window(self, time: float) -> float:
        if self.window_hours == DAY:
            return time
        days = floor(time / DAY)
        return days * self.window_hours + min(time - days * DAY, self.window_hours)

    def reset_assets(self) -> None:
        self.now = self.down_hours = self.down_since = 0.0
        self.down_count = self.pending_count = self.period = 0
        self.pace = self.paces[self.tape.history]
        self.counters[self.tape.history * COUNTERS + LOWEST_AVAILABILITY] = 1.0
        for asset in range(self.assets):
            self.first_job[asset] = self.working_on[asset] = self.culprit[asset] = self.state[asset] = NOBODY
            self.since[asset] = self.operated[asset] = 0.0
            self.is_pending[asset] = 0
        for at in range(self.assets * self.components):
            self.missing[at] = 0

    def touch(self, asset: int) -> None:
        """Brings an asset's accounts up to now. It must come before any change to the asset."""
        if not self.is_pending[asset]:
            self.is_pending[asset] = 1
            self.pending[self.pending_count] = asset
            self.pending_count += 1
        start = self.since[asset]
        if self.now == start:
            return
        self.since[asset] = self.now
        state = self.state[asset]
        if state == OPERATING:
            self.operated[asset] += (self.hours_in_window(self.now) - self.hours_in_window(start)) * self.pace
        elif state < STANDBY:
            self.charged[4 * self.culprit[asset] + max(state - INSPECTION, 0)] += self.now - start
            self.count_outage(start)
            self.count(TIMES_DOWN, self.is_new_outage[asset])
            self.is_new_outage[asset] = 0
            if state == AWAITING_SPARE:
                grounded_from = self.job_demand[self.culprit[asset]] + self.setting(self.culprit[asset], GROUNDED_AFTER)
                self.grounded[self.culprit[asset]] += max(self.now - max(start, grounded_from), 0.0)

    def count_outage(self, start: float) -> None:
        """Of one asset, from then until now."""
        self.count(CRITICAL_HOURS, self.hours_in_window(self.now) - self.hours_in_window(start))
        if start > self.period * self.period_hours and self.now <= (self.period + 1) * self.period_hours:
            self.down_by_period[self.tape.history * self.periods + self.period] += self.now - start
            return
        period = int(start / self.period_hours)
        self.period = min(period, self.periods - 1)
        while period < self.periods and start < self.now:
            until = min((period + 1) * self.period_hours, self.now)
            self.down_by_period[self.tape.history * self.periods + period] += until - start
            start = until
            period += 1

    def is_short(self, socket: int) -> bool:
        """Whether its component has too few working sockets on its asset."""
        missing = self.missing[self.asset_of[socket] * self.components + self.component_of[socket]]
        return self.setting(socket, SOCKETS) - missing < self.setting(socket, REQUIRED)

    def blocking_job(self, asset: int) -> int:
        """The oldest job that keeps the asset down or, while that awaits its turn, another such that is in work."""
        job = self.first_job[asset]
        while job != NOBODY and not self.is_short(job):
            job = self.next_job[job]
        if job != NOBODY and self.stage[job] == AWAITING_CREW:
            in_work = self.working_on[asset]
            return in_work if in_work != NOBODY and self.is_short(in_work) else job
        return job

    def judge_availability(self) -> None:
        self.down_hours += self.down_count * (self.now - self.down_since)
        self.down_since = self.now
        at = self.tape.history * COUNTERS + LOWEST_AVAILABILITY
        # The product nearly always shows that this is no new low, which spares a division.
        if self.now > 0 and self.down_hours * 1.000001 > (1 - self.counters[at]) * self.now * self.assets:
            self.counters[at] = min(self.counters[at], max(1 - self.down_hours / (self.now * self.assets), 0.0))

    def count_down(self, change: int) -> None:
        """One more asset is down, or one fewer."""
        if change < 0 and self.contract_hours == 0:
            self.judge_availability()
        self.down_hours += self.down_count * (self.now - self.down_since)
        self.down_since = self.now
        self.down_count += change

    def enter_state(self, asset: int, job: int, when_up: int) -> None:
        state = when_up
        if job != NOBODY:
            state = self.cause[job] if self.stage[job] == IN_WORK else self.stage[job]
        if (job == NOBODY) != (self.culprit[asset] == NOBODY):
            self.count_down(-1 if job == NOBODY else 1)
            self.is_new_outage[asset] = 1
        if asset < self.traced_assets and (state != self.state[asset] or job != self.culprit[asset]):
            component = NOBODY if job == NOBODY else self.component_of[job]
            self.tape.write_four((self.components - 1) * BOOKS + ORDERS, asset, self.now, state, component)
        self.culprit[asset] = job
        self.state[asset] = state
