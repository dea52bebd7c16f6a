"""The loop writes its records in tables, each of which is handed over to be priced whenever it is full."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.compilable import FloatArray, allocate, part, record
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.entities import Asset, Job, Remedy, Stage
from phmstudio.engine.loop.host import Host

NO_UNIT_OUT = -1


class JobField(IntEnum):
    LANE = 0  # counted through the batch
    DRAW_NUMBER = 1
    CAUSE = 2
    REMEDY = 3
    OPENED_AT = 4
    AGE = 5
    ASKED_AT = 6
    WORK = 7
    # The rest are rare: they are written only once a job in the table has a use for one of them.
    STOCK_OUT = 8
    SPARE_WAIT = 9
    CREW_WAIT = 10
    DELAY = 11
    GROUNDED = 12
    STANDBY_TOOK_OVER = 13
    TASK = 14  # the slot of the task, or of the visit
    CONSEQUENCE = 15


class OrderField(IntEnum):
    HISTORY = 0
    NUMBER = 1
    PLACED_AT = 2
    IS_OPENING = 3
    IS_EARLY = 4  # the unit that goes to the depot had not failed
    IS_LOCAL = 5  # a site repairs it instead
    SITE = 6  # at which that unit was removed
    ARRIVES_AT = 7


AWAY_ON_DAY_0 = -1.0  # in place of the time at which an order was placed


class SortieField(IntEnum):
    HISTORY = 0
    ASSET = 1  # that aborted its sortie, or NO_ASSET for sorties that none took
    NUMBER = 2  # of that asset's sortie, or of the tasking
    HOURS = 3
    COUNT = 4


NO_ASSET = -1


class StateField(IntEnum):
    ASSET = 0
    SINCE = 1
    PHASE = 2
    IS_DOWN = 3
    CAUSE = 4  # this and the next mean something only if it is down
    COMPONENT = 5
    UNIT_OUT = 6  # while it is up, a component that has a unit out of service or a hidden failure


class TableLayout(NamedTuple):
    """A table is stored field after field."""

    start: int
    rows: int
    fields: int


@record
class RecordTable:
    start: int
    rows: int
    fields: int
    used: int
    has_rare_fields: bool


@part
class Records:
    def __init__(self, clock: Clock, host: Host, cells: FloatArray, layouts: Sequence[TableLayout]) -> None:
        self._clock = clock
        self._host = host
        self._cells = cells
        self._tables = allocate(RecordTable, len(layouts))
        for number in range(len(layouts)):
            table = self._tables[number]
            table.start, table.rows, table.fields = layouts[number]

    def _hand_over(self, number: int) -> None:
        table = self._tables[number]
        if table.used > 0:
            self._host.take_rows(number, table.used, table.has_rare_fields)
        table.used = 0
        table.has_rare_fields = False

    def hand_over_all(self) -> None:
        for number in range(len(self._tables)):
            self._hand_over(number)

    def _add_row(self, number: int) -> RecordTable:
        table = self._tables[number]
        if table.used == table.rows:
            self._hand_over(number)
        table.used += 1
        return table

    def _write(self, table: RecordTable, field: int, value: float) -> None:
        self._cells[table.start + field * table.rows + table.used - 1] = value

    def write_job(self, job: Job) -> None:
        """Write a job down, unless it ended before day 0."""
        component = job.component
        if self._clock.now < 0:
            return
        table = self._add_row(component.job_table)
        is_unmet = job.remedy == Remedy.REPLACE and not job.has_asked
        self._write(table, JobField.LANE, self._clock.history * component.fleet_sockets + job.socket.lane)
        self._write(table, JobField.DRAW_NUMBER, job.draw_number)
        self._write(table, JobField.CAUSE, job.cause)
        self._write(table, JobField.REMEDY, Remedy.UNMET if is_unmet else job.remedy)
        self._write(table, JobField.OPENED_AT, job.opened_at)
        self._write(table, JobField.AGE, job.age)
        self._write(table, JobField.ASKED_AT, job.asked_at)
        self._write(table, JobField.WORK, job.charged_work)
        stock_out = job.met_stock_out or job.stage == Stage.AWAITING_SPARE
        has_waited: bool = job.charged_spare_wait + job.charged_crew_wait + job.charged_delay > 0
        if stock_out or has_waited or job.standby_took_over or job.task.slot + job.consequence > 0:
            self._open_rare_fields(table, JobField.STOCK_OUT)
            self._write(table, JobField.STOCK_OUT, stock_out)
            self._write(table, JobField.SPARE_WAIT, job.charged_spare_wait)
            self._write(table, JobField.CREW_WAIT, job.charged_crew_wait)
            self._write(table, JobField.DELAY, job.charged_delay)
            self._write(table, JobField.GROUNDED, job.charged_grounded)
            self._write(table, JobField.STANDBY_TOOK_OVER, job.standby_took_over)
            self._write(table, JobField.TASK, job.task.slot)
            self._write(table, JobField.CONSEQUENCE, job.consequence)

    def _open_rare_fields(self, table: RecordTable, first_field: int) -> None:
        if not table.has_rare_fields:
            table.has_rare_fields = True
            for cell in range(first_field * table.rows, table.fields * table.rows):
                self._cells[table.start + cell] = 0.0

    def write_order(
        self, table_number: int, order: int, site: int, hours: float, is_opening: bool, is_early: bool, is_local: bool
    ) -> None:
        """Write down an order that takes so many hours, unless it is placed before day 0."""
        if self._clock.now < 0:
            return
        table = self._add_row(table_number)
        self._write(table, OrderField.ARRIVES_AT, self._clock.now + hours)
        self._write(table, OrderField.SITE, site)
        self._write(table, OrderField.HISTORY, self._clock.history)
        self._write(table, OrderField.NUMBER, order)
        self._write(table, OrderField.PLACED_AT, self._clock.now)
        self._write(table, OrderField.IS_OPENING, is_opening)
        self._write(table, OrderField.IS_EARLY, is_early)
        self._write(table, OrderField.IS_LOCAL, is_local)

    def write_unit_away(self, table_number: int, returns_at: float) -> None:
        """Write down a pool's unit that is away on day 0. The row's other fields mean nothing."""
        table = self._add_row(table_number)
        self._write(table, OrderField.HISTORY, self._clock.history)
        self._write(table, OrderField.PLACED_AT, AWAY_ON_DAY_0)
        self._write(table, OrderField.ARRIVES_AT, returns_at)

    def write_lost_sorties(self, table_number: int, asset: int, number: int, hours: float, count: int) -> None:
        """Write down sorties that were lost or aborted at this time, unless that is before day 0."""
        if hours < 0:
            return
        table = self._add_row(table_number)
        self._write(table, SortieField.HISTORY, self._clock.history)
        self._write(table, SortieField.ASSET, asset)
        self._write(table, SortieField.NUMBER, number)
        self._write(table, SortieField.HOURS, hours)
        self._write(table, SortieField.COUNT, count)

    def write_state(self, table_number: int, asset: Asset, since: float, job: Job | None, cause: Cause) -> None:
        """Write down an asset's state. With no job to be down for, the asset is up."""
        table = self._add_row(table_number)
        self._write(table, StateField.ASSET, asset.number)
        self._write(table, StateField.SINCE, since)
        self._write(table, StateField.PHASE, asset.phase)
        self._write(table, StateField.IS_DOWN, job is not None)
        self._write(table, StateField.CAUSE, cause)
        self._write(table, StateField.COMPONENT, 0 if job is None else job.component.position)
        self._write(table, StateField.UNIT_OUT, NO_UNIT_OUT)
        out: Job | None = asset.first_job
        if out is None:
            out = asset.first_hidden_failure
        if job is None and out is not None:
            self._write(table, StateField.UNIT_OUT, out.component.position)
