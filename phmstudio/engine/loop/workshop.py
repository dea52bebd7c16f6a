"""Units and jobs. A job waits out any delay, then for its spare, then for a crew, and then is worked."""

from math import log

from phmstudio.engine.loop.codes import (
    ALARM_GAP,
    ALARM_HOURS,
    AWAITING_CREW,
    AWAITING_SPARE,
    BOOKS,
    CREW_HOURS,
    DELAY_HOURS,
    DELAYED,
    FALSE_ALARM,
    GIVE_UP,
    HELD,
    IN_SERVICE,
    IN_WORK,
    INSTANT,
    JOB_AGE,
    JOB_CAUSE,
    JOB_DEMAND,
    JOB_GROUNDED,
    JOB_LANE,
    JOB_NUMBER,
    JOB_SHORT,
    JOB_START,
    JOB_WORK,
    JOBS,
    LIFE,
    LIFE_LOST,
    MONITOR_FAILURE,
    NEVER,
    NO_DEMAND,
    NOBODY,
    OWN_LIFE,
    PLANNED_AGE,
    READ_AHEAD,
    REPAIRED,
    SCHEDULED,
    SCHEDULED_WORK,
    STREAMS,
    UNIT_WIDTH,
    UNITS,
    UNSCHEDULED,
    UNSCHEDULED_WORK,
    Bits,
    Reals,
    Wholes,
    prefetch,
)
from phmstudio.engine.loop.dues import Dues


class Workshop(Dues):
    unit: Wholes  # by socket, like the tables below: how many units came before this one
    unit_cell: Wholes  # where its draws are; the next unit's follow them, up to `block_end`
    block_end: Wholes
    installed: Reals  # the asset's operating hours when the unit's age was 0
    life: Reals
    planned_age: Reals
    alarm_age: Reals
    unit_alarms: Wholes
    alarms: Wholes
    job_start: Reals
    job_age: Reals
    job_hours: Reals
    job_short: Wholes

    crews: int
    free_crews: int
    first_ready: int
    last_ready: int
    has_delay: bool
    delays: Wholes  # by asset
    opportunity_hours: float
    alarm_purpose: Bits
    most_events: float

    def arm(self, socket: int) -> None:
        """Calls `set_due`. Each schedule has its own rule."""

    def on_install(self, socket: int) -> None:
        """For a schedule that keeps more about each unit."""

    def may_work_on(self, socket: int) -> bool:
        """Whether a schedule lets a job that has its spare take a crew."""
        return True

    def key_of(self, socket: int) -> Bits:
        component = self.component_of[socket]
        lanes = self.tape.stream_lanes[component * STREAMS + UNITS]
        return self.tape.keys[self.tape.key_start[component] + self.tape.history * lanes + self.lane_of[socket]]

    def age(self, socket: int) -> float:
        return self.operated[self.asset_of[socket]] - self.installed[socket]

    def reset_workshop(self) -> None:
        self.reset_dues()
        self.free_crews = self.crews
        self.first_ready = NOBODY
        for asset in range(self.assets):
            self.delays[asset] = 0
        for socket in range(self.assets * self.per_asset):
            self.stage[socket] = IN_SERVICE
            self.unit[socket] = self.alarms[socket] = self.claimed[socket] = 0
            self._install(socket)

    def _check_pace(self, socket: int, events: int) -> None:
        if events > 4096 and events > min(4096 + 4 * self.most_events * self.now / self.end, self.most_events):
            self.tape.ask(GIVE_UP, self.component_of[socket], 0.0)

    def _install(self, socket: int) -> None:
        stream = self.component_of[socket] * STREAMS + UNITS
        width = int(self.setting(socket, UNIT_WIDTH))
        cell = self.unit_cell[socket] + width
        if self.unit[socket] == 0 or cell == self.block_end[socket]:
            cell = self.tape.cell(stream, self.lane_of[socket], self.unit[socket], width)
            self.block_end[socket] = cell + self.tape.stream_block[stream] * width
        self.unit_cell[socket] = cell
        prefetch(self.tape.draws, cell + READ_AHEAD)
        self.life[socket] = abs(self.tape.draws[cell + LIFE])
        self.planned_age[socket] = self.tape.draws[cell + PLANNED_AGE] if width > PLANNED_AGE else 2 * NEVER
        self.installed[socket] = self.operated[self.asset_of[socket]]
        self.unit_alarms[socket] = 0
        self.alarm_age[socket] = 0.0
        self.draw_alarm(socket)
        self.on_install(socket)
        if self.component_of[socket] < self.components - 1:  # the stand-in never falls due
            self.arm(socket)

    def draw_alarm(self, socket: int) -> None:
        gap = self.setting(socket, ALARM_GAP)
        if gap == 0:
            self.alarm_age[socket] = NEVER
            return
        number = (self.unit[socket] << 24) + self.unit_alarms[socket]
        self.unit_alarms[socket] += 1
        self.alarm_age[socket] -= gap * log(self.tape.uniform(self.key_of(socket), self.alarm_purpose, number))

    def _describe_job(self, socket: int, cause: int, age: float) -> None:
        self.cause[socket] = cause
        self.job_start[socket] = self.now
        self.job_age[socket] = age
        self.job_short[socket] = 0
        self.grounded[socket] = 0.0
        for bucket in range(4):
            self.charged[4 * socket + bucket] = 0.0

    def work_hours(self, socket: int, scheduled: bool) -> float:
        work = self.tape.draws[self.unit_cell[socket] + (SCHEDULED_WORK if scheduled else UNSCHEDULED_WORK)]
        return work if work >= 0 else -1 - work

    def describe_removal(self, socket: int, scheduled: bool, age: float) -> None:
        cell = self.unit_cell[socket]
        cause = SCHEDULED if scheduled else MONITOR_FAILURE if self.tape.draws[cell + LIFE] < 0 else UNSCHEDULED
        self._describe_job(socket, cause, age)
        self.job_hours[socket] = self.work_hours(socket, scheduled)
        replaced: bool = self.tape.draws[cell + (SCHEDULED_WORK if scheduled else UNSCHEDULED_WORK)] >= 0
        self.job_demand[socket] = NO_DEMAND if replaced else REPAIRED
        if scheduled:
            life = self.tape.draws[cell + LIFE]
            self.count(LIFE_LOST, (life if life >= 0 else self.tape.draws[cell + OWN_LIFE]) - age)

    def _open_job(self, socket: int) -> None:
        asset = self.asset_of[socket]
        self.touch(asset)
        self.missing[asset * self.components + self.component_of[socket]] += 1
        self.stage[socket] = HELD
        self.set_due(socket, NEVER)
        self.next_job[socket] = NOBODY
        last = self.first_job[asset]
        if last == NOBODY:
            self.first_job[asset] = socket
            return
        while self.next_job[last] != NOBODY:
            last = self.next_job[last]
        self.next_job[last] = socket

    def hold_removal(self, socket: int, scheduled: bool, age: float) -> None:
        """Opens the job that ends a unit's stay. `release` starts it."""
        self._open_job(socket)
        self.describe_removal(socket, scheduled, age)
        self.promised[self.component_of[socket]] += self.job_demand[socket] != REPAIRED

    def remove(self, socket: int, scheduled: bool, age: float) -> None:
        self.hold_removal(socket, scheduled, age)
        self.release(socket)

    def alarm_hours(self, socket: int) -> float:
        """The length of the socket's next false alarm or inspection."""
        self.alarms[socket] += 1
        stream = self.component_of[socket] * STREAMS + ALARM_HOURS
        return self.tape.draw(stream, self.lane_of[socket], self.alarms[socket] - 1)

    def interrupt(self, socket: int, cause: int, age: float, hours: float) -> None:
        """A job after which the unit stays in."""
        self._open_job(socket)
        self._describe_job(socket, cause, age)
        self.job_hours[socket] = hours
        self.job_demand[socket] = NO_DEMAND
        self._await_crew(socket)

    def can_start_now(self, socket: int) -> bool:
        """Work that is only convenient is not begun without its spare."""
        return self.has_spare(socket) or self.tape.draws[self.unit_cell[socket] + SCHEDULED_WORK] < 0

    def release(self, socket: int) -> None:
        if self.has_delay and self.cause[socket] != SCHEDULED:
            asset = self.asset_of[socket]
            self.stage[socket] = DELAYED
            self.timers.set(
                self.deliveries + socket, self.now + self.asset_draw(DELAY_HOURS, asset, self.delays[asset])
            )
            self.delays[asset] += 1
        else:
            self._await_spare(socket)

    def _await_spare(self, socket: int) -> None:
        if self.job_demand[socket] != REPAIRED:
            self.job_demand[socket] = self.now
            self.promised[self.component_of[socket]] -= 1
            if not self.take_spare(socket):
                self.stage[socket] = AWAITING_SPARE
                return
        self._await_crew(socket)

    def _await_crew(self, socket: int) -> None:
        self.stage[socket] = AWAITING_CREW
        self.next_in_line[socket] = NOBODY
        if self.first_ready == NOBODY:
            self.first_ready = socket
        else:
            self.next_in_line[self.last_ready] = socket
        self.last_ready = socket

    def dispatch_crews(self) -> None:
        before = NOBODY
        socket = self.first_ready
        while socket != NOBODY and self.free_crews > 0:
            asset = self.asset_of[socket]
            if not self.may_work_on(socket):
                before = socket
            else:
                if before == NOBODY:
                    self.first_ready = self.next_in_line[socket]
                else:
                    self.next_in_line[before] = self.next_in_line[socket]
                if socket == self.last_ready:
                    self.last_ready = before
                self.touch(asset)
                self.free_crews -= 1
                self.working_on[asset] = socket
                self.stage[socket] = IN_WORK
                self.count(CREW_HOURS, min(self.job_hours[socket], self.end - self.now))
                self.timers.set(self.deliveries + socket, self.now + self.job_hours[socket])
            socket = self.next_in_line[socket]

    def put_aside(self, socket: int) -> None:
        """Stops a job that is in work. What is left of it joins the line for a crew."""
        timer = self.deliveries + socket
        self.job_hours[socket] = self.timers.due[self.timers.place[timer]] - self.now
        self.timers.cancel(timer)
        self.count(CREW_HOURS, -min(self.job_hours[socket], self.end - self.now))
        self.free_crews += 1
        self.working_on[self.asset_of[socket]] = NOBODY
        self._await_crew(socket)

    def on_delivery(self, timer: int) -> None:
        component = self.receive(timer)
        socket = self.serve(component)
        while socket != NOBODY:
            self.touch(self.asset_of[socket])
            self.job_short[socket] = self.now - self.job_demand[socket] > INSTANT
            self._await_crew(socket)
            socket = self.serve(component)

    def on_job_timer(self, socket: int) -> None:
        asset = self.asset_of[socket]
        self.touch(asset)
        if self.stage[socket] == DELAYED:
            self._await_spare(socket)
            return
        self.record(socket)
        self.free_crews += 1
        self.missing[asset * self.components + self.component_of[socket]] -= 1
        self.stage[socket] = IN_SERVICE
        self._unlink(asset, socket)
        if self.cause[socket] >= FALSE_ALARM:
            self._check_pace(socket, self.alarms[socket])
            self.installed[socket] = self.operated[asset] - self.job_age[socket]
            if self.cause[socket] == FALSE_ALARM:
                self.arm(socket)
        else:
            self.install_next(socket)

    def install_next(self, socket: int) -> None:
        self.unit[socket] += 1
        self._check_pace(socket, self.unit[socket])
        self._install(socket)

    def _unlink(self, asset: int, socket: int) -> None:
        if self.first_job[asset] == socket:
            self.first_job[asset] = self.next_job[socket]
        self.working_on[asset] = NOBODY
        job = self.first_job[asset]
        while job != NOBODY:
            if self.next_job[job] == socket:
                self.next_job[job] = self.next_job[socket]
            if self.stage[job] == IN_WORK:
                self.working_on[asset] = job
            job = self.next_job[job]

    def record(self, socket: int) -> None:
        component = self.component_of[socket]
        book = component * BOOKS + JOBS
        at, apart = self.tape.page(book), self.tape.book_pages[book]
        lanes = self.tape.stream_lanes[component * STREAMS + UNITS]
        number = self.unit[socket] if self.cause[socket] < FALSE_ALARM else self.alarms[socket] - 1
        self.tape.records[at + JOB_LANE * apart] = self.tape.history * lanes + self.lane_of[socket]
        self.tape.records[at + JOB_NUMBER * apart] = number
        self.tape.records[at + JOB_CAUSE * apart] = self.cause[socket]
        self.tape.records[at + JOB_START * apart] = self.job_start[socket]
        self.tape.records[at + JOB_AGE * apart] = self.job_age[socket]
        self.tape.records[at + JOB_DEMAND * apart] = self.job_demand[socket]
        self.tape.records[at + JOB_WORK * apart] = self.charged[4 * socket]
        short = 1 if self.stage[socket] == AWAITING_SPARE else self.job_short[socket]
        waited = self.charged[4 * socket + 1] + self.charged[4 * socket + 2] + self.charged[4 * socket + 3]
        if not self.tape.book_rare[book] and (short or waited > 0):
            self.tape.book_rare[book] = 1
            for cell in range(self.tape.book_start[book] + JOB_SHORT * apart, self.tape.book_start[book + 1]):
                self.tape.records[cell] = 0.0
        if short or waited > 0:
            self.tape.records[at + JOB_SHORT * apart] = short
            self.tape.records[at + JOB_GROUNDED * apart] = self.grounded[socket]
            for bucket in range(1, 4):
                self.tape.records[at + (JOB_SHORT + bucket) * apart] = self.charged[4 * socket + bucket]

    def hours_to_plan(self, socket: int) -> float:
        """Operating hours until the policy means to remove the unit."""
        return self.planned_age[socket] - self.age(socket)

    def take_opportunity(self, asset: int) -> bool:
        """As an asset goes down for a removal, also removes the units that are nearly due. Returns whether it did."""
        taken: bool = False
        if self.opportunity_hours == 0 or self.culprit[asset] != NOBODY:
            return taken
        job = self.first_job[asset]
        while job != NOBODY and not (self.cause[job] < FALSE_ALARM and self.is_short(job)):
            job = self.next_job[job]
        if job == NOBODY:
            return taken
        for socket in range(asset * self.per_asset, self.stand_in(asset)):
            near: bool = self.hours_to_plan(socket) <= self.opportunity_hours + INSTANT
            if self.stage[socket] == IN_SERVICE and near and self.can_start_now(socket):
                self.remove(socket, True, self.age(socket))
                taken = True
        return taken
