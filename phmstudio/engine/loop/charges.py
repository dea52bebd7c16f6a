"""Each hour that an asset is down is charged to the job with the highest rate, of those that keep it down."""

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.entities import Asset, Job, Stage
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.shifts import Shifts


@part
class Charges:
    """The states of the first `traced_assets` are written to the record table `state_table`."""

    def __init__(
        self,
        clock: Clock,
        buffer: Buffer,
        records: Records,
        shifts: Shifts,
        traced_assets: int,
        state_table: int,
    ) -> None:
        self._clock = clock
        self._buffer = buffer
        self._records = records
        self._shifts = shifts
        self._traced_assets = traced_assets
        self._state_table = state_table

    def trace(self, asset: Asset, since: float, job: Job | None, cause: Cause) -> None:
        """Write down the asset's state from this time, if it is traced. With no job, the asset is up."""
        if asset.number < self._traced_assets and since >= 0:
            self._records.write_state(self._state_table, asset, since, job, cause)

    def charge(self, asset: Asset, start: float) -> None:
        """Charge the asset's downtime from `start` until now. No job may have changed its stage meanwhile."""
        job = asset.first_job
        if start < 0:  # nothing before day 0 is charged
            return
        if not asset.is_down:
            self._charge_hidden_failures(asset, start)
            return
        if job is not None and job.next_on_asset is None:
            self._add(job, job.stage, start, self._clock.now)
            return
        if asset.open_visits > 0:
            self._charge_visit(asset, start)
            return
        while start < self._clock.now:
            stop = self._next_change_of_rate(asset, start)
            self._charge_dearest(asset, start, stop)
            start = stop

    def _charge_visit(self, asset: Asset, start: float) -> None:
        """Charge the visit with the highest rate, whatever work runs beside it. Of equal rates, the oldest pays."""
        dearest: Job | None = None
        highest, job = -1.0, asset.first_job
        while job is not None:
            if job.cause == Cause.VISITS:
                rate = self._rate(job, start)
                if rate > highest:
                    dearest, highest = job, rate
            job = job.next_on_asset
        if dearest is not None:
            self._add(dearest, Stage.IN_WORK, start, self._clock.now)

    def _charge_hidden_failures(self, asset: Asset, start: float) -> None:
        """Charge downtime that only hidden failures cause. Of equal rates, the oldest pays."""
        dearest: Job | None = None
        highest, job = 0.0, asset.first_hidden_failure
        while job is not None:
            if job.is_hidden_outage():
                rate = self._rate(job, start)
                if rate >= highest:
                    dearest, highest = job, rate
            job = job.next_on_asset
        if dearest is not None:
            dearest.charged_work += self._clock.now - start
            self.trace(asset, start, dearest, Cause.HIDDEN_FAILURES)

    def _next_change_of_rate(self, asset: Asset, after: float) -> float:
        time, job = self._clock.now, asset.first_job
        while job is not None:
            if job.stage == Stage.AWAITING_SPARE and job.grounded_from() > after:
                time = min(time, job.grounded_from())
            job = job.next_on_asset
        return time

    def _rate(self, job: Job, time: float) -> float:
        component = job.component
        stream = component.scheduled_rate_stream if job.removes_unit() else job.task.rate_stream
        if job.is_failure() or job.cause == Cause.HIDDEN_FAILURES or job.cause == Cause.CANNIBALISING:
            stream = component.unscheduled_rate_stream
        rate = self._buffer.draw(stream, job.socket.lane, job.draw_number)
        is_grounded = job.stage == Stage.AWAITING_SPARE and time >= job.grounded_from()
        return rate * component.grounded_share if is_grounded else rate

    def _charge_dearest(self, asset: Asset, start: float, stop: float) -> None:
        """Charge the job with the highest rate.

        Of equal rates the oldest job pays, unless it awaits a crew while another of them is in work.
        """
        dearest: Job | None = None
        highest, work_goes_on, job = 0.0, False, asset.first_job
        while job is not None:
            if job.is_blocking():
                rate, in_work = self._rate(job, start), job.stage == Stage.IN_WORK
                work_goes_on = work_goes_on or in_work
                if (
                    dearest is None
                    or rate > highest
                    or (rate == highest and in_work and dearest.stage == Stage.AWAITING_CREW)
                ):
                    dearest, highest = job, rate
            job = job.next_on_asset
        if dearest is not None:
            # Waiting its turn behind other work on the asset is not a want of crews.
            behind_work = work_goes_on and dearest.stage == Stage.AWAITING_CREW
            self._add(dearest, Stage.IN_WORK if behind_work else dearest.stage, start, stop)

    def _add(self, job: Job, stage: Stage, start: float, stop: float) -> None:
        cause = job.cause
        if stage == Stage.IN_WORK and not self._shifts.never_pause and job.needs_crew:
            self._add_work_in_shifts(job, start, stop)
            return
        if stage == Stage.IN_WORK:
            job.charged_work += stop - start
        elif stage == Stage.AWAITING_CREW:
            cause = Cause.WAITING_FOR_CREWS
            job.charged_crew_wait += stop - start
        elif stage == Stage.DELAYED:
            cause = Cause.ADMINISTRATIVE_DELAY
            job.charged_delay += stop - start
        else:
            cause = Cause.WAITING_FOR_SPARES
            job.charged_spare_wait += stop - start
            job.charged_grounded += max(stop - max(start, job.grounded_from()), 0.0)
        self.trace(job.socket.asset, start, job, cause)

    def _add_work_in_shifts(self, job: Job, start: float, stop: float) -> None:
        """Charge work that pauses between shifts. The pauses count as a wait for a crew."""
        worked, asset = self._shifts.working_hours(start, stop), job.socket.asset
        paused: float = max(stop - start - worked, 0.0)
        job.charged_work += worked
        job.charged_crew_wait += paused
        while start < stop - INSTANT_HOURS and asset.number < self._traced_assets:
            self.trace(asset, start, job, Cause.WAITING_FOR_CREWS)
            start = self._shifts.next_working_time(start)
            if start < stop:
                self.trace(asset, start, job, job.cause)
                start = self._shifts.end_of_shift(start)
