"""A ledger that adds up counts and money period by period, over all the sockets of each history."""

from enum import IntEnum

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.accounts.ledger import Cause, Outages, Purchases
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, add_at, spread
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes


class Flow(IntEnum):
    FAILURES = 0
    PLANNED_REMOVALS = 1
    SPARES_DEMAND = 2
    CASH = 3
    DOWNTIME_COST = 4


def empty_table(ends: Floats, columns: int) -> Floats:
    """By flow, row and column. Row 0 is what is paid at the start, and the last row is all that follows the ends."""
    return np.zeros((len(Flow), len(ends) + 2, columns))


class Diary(Tally):
    """Adds to `table`, in which `columns` places each lane. `ends` are the hours at which the periods end."""

    def __init__(
        self,
        table: Floats,
        ends: Floats,
        columns: Integers,
        inputs: Inputs,
        lanes: Lanes,
        handover: Handover | None = None,
    ) -> None:
        super().__init__(inputs, lanes, series=False, handover=handover)
        self._table, self._columns = table, columns
        # An order that is paid after the end of life counts in the last period, as it does in a run.
        self._ends = np.where(ends < self._calendar.last_start_hours, ends, np.inf)

    def _row(self, hours: Floats) -> Integers:
        return np.searchsorted(self._ends, hours + INSTANT_HOURS, side="right") + 1

    def _add(self, rows: Integers, lanes: Lanes, amounts: dict[Flow, Numbers]) -> None:
        cells = rows * self._table.shape[2] + self._columns.take(lanes.number)
        for flow, amount in amounts.items():
            add_at(self._table[flow], cells, amount)

    def _add_on_dates(self, rows: Integers, amounts: Floats) -> None:
        for row, amount in zip(rows, spread(amounts, (len(rows), self._width)), strict=True):
            self._table[Flow.CASH, row] += np.bincount(self._columns, amount, self._table.shape[2])

    def record_outages(self, outages: Outages) -> None:
        if self._stocked:  # only the stock is wanted from the tally
            super().record_outages(outages)
        costs, lanes, cause = self._pricing.outages(outages), outages.lanes, outages.cause
        # The price of a false alarm or an inspection is cash, though a run shows it with the hours that they take.
        own: Numbers = outages.own_cost * self._pricing.discount(lanes.history, outages.start_hours)
        cash, rows = own + costs.repairs + costs.events, self._row(outages.start_hours)
        failed = (cause == Cause.UNSCHEDULED.value) | (cause == Cause.MONITOR_FAILURES.value)
        amounts: dict[Flow, Numbers] = {
            Flow.FAILURES: failed.astype(np.float64),
            Flow.PLANNED_REMOVALS: (cause == Cause.SCHEDULED.value).astype(np.float64),
            Flow.CASH: cash,
            Flow.DOWNTIME_COST: costs.working - own + costs.waiting + costs.crew_waiting + costs.delay,
        }
        self._add(rows, lanes, amounts)
        asked = self._row(outages.fleet.demand_hours) if outages.fleet else rows
        self._add(asked, lanes, {Flow.SPARES_DEMAND: outages.replaced.astype(np.float64)})

    def record_purchases(self, purchases: Purchases) -> None:
        if self._stocked:
            super().record_purchases(purchases)
        rows = self._row(purchases.paid_hours)
        if purchases.opening:
            rows[purchases.paid_hours == 0] = 0
        parts, hardware = self._pricing.purchases(purchases)
        self._add(rows, purchases.lanes, {Flow.CASH: parts + hardware})

    def close(self) -> Totals:
        calendar = self._calendar
        for due, amounts in self.dated_costs():
            # What is paid as a year ends belongs to that year, and not to the next.
            closes = due.hours >= calendar.point_hours[due.points]
            self._add_on_dates(self._row(due.hours - 2 * INSTANT_HOURS * closes) * (due.hours > 0), amounts)
        totals = super().close()
        if self._stocked:
            rows = self._row(calendar.point_hours[calendar.year_starts])
            self._add_on_dates(rows, self._pricing.carrying(self._lanes, totals.on_hand))
        return totals
