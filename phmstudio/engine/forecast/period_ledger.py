"""This module adds up counts and money period by period, over all the sockets of each history."""

from enum import IntEnum

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.accounts.ledger import Cause, LostSorties, Outages, Purchases
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, add_at, broadcast
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes


class Flow(IntEnum):
    """A flow is a count or an amount of money that is totalled in each period."""

    FAILURES = 0
    PLANNED_REMOVALS = 1
    SPARES_DEMAND = 2
    CASH = 3
    DOWNTIME_COST = 4


def empty_table(ends: Floats, columns: int) -> Floats:
    """Return zeros by flow, row and column. The rows are the start, each period, and all that comes after those."""
    return np.zeros((len(Flow), len(ends) + 2, columns))


class PeriodLedger(Tally):
    """This ledger adds to `table`. `columns` gives each lane's column, and `ends` each period's last hour."""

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
        for row, amount in zip(rows, broadcast(amounts, (len(rows), self._width)), strict=True):
            self._table[Flow.CASH, row] += np.bincount(self._columns, amount, self._table.shape[2])

    def record_outages(self, outages: Outages) -> None:
        """Add each outage's count and costs to the period in which it starts, and its demand to that of its request."""
        if self._stocked:  # only the stock is wanted from the tally
            super().record_outages(outages)
        costs, lanes, cause = self._pricing.outages(outages), outages.lanes, outages.cause
        cash, rows = self._pricing.own_cost(outages) + costs.repairs + costs.events, self._row(outages.start_hours)
        failed = (cause == Cause.UNSCHEDULED.value) | (cause == Cause.MONITOR_FAILURES.value)
        amounts: dict[Flow, Numbers] = {
            Flow.FAILURES: failed * outages.count,
            Flow.PLANNED_REMOVALS: (cause == Cause.SCHEDULED.value) * outages.count,
            Flow.CASH: cash,
            Flow.DOWNTIME_COST: self._pricing.downtime(outages, costs) + costs.consequences,
        }
        self._add(rows, lanes, amounts)
        for some, ended, later in self._pricing.later_downtime(outages, costs, self._ends):
            self._add(ended + 1, lanes.at(some), {Flow.DOWNTIME_COST: -later})
            self._add(ended + 2, lanes.at(some), {Flow.DOWNTIME_COST: later})
        asked = self._row(outages.fleet.demand_hours) if outages.fleet else rows
        self._add(asked, lanes, {Flow.SPARES_DEMAND: outages.replaced.astype(np.float64)})

    def record_purchases(self, purchases: Purchases) -> None:
        """Add each purchase to the period in which it is paid for."""
        if self._stocked:
            super().record_purchases(purchases)
        rows = self._row(purchases.paid_hours)
        if purchases.opening:
            rows[purchases.paid_hours == 0] = 0
        parts, hardware = self._pricing.purchases(purchases)
        self._add(rows, purchases.lanes, {Flow.CASH: parts + hardware})

    def record_lost_sorties(self, sorties: LostSorties) -> None:
        """Add the cost of lost sorties to that of downtime, as it is not cash."""
        self._add(self._row(sorties.hours), sorties.lanes, {Flow.DOWNTIME_COST: self._pricing.lost_sorties(sorties)})

    def close(self) -> Totals:
        """Add the costs that fall on set dates and the cost of carrying stock, and close the tally."""
        calendar = self._calendar
        for due, amounts in self.dated_costs():
            # What is paid as a year ends belongs to that year, and not to the next.
            ends_period = due.hours >= calendar.point_hours[due.points]
            rows = self._row(due.hours - 2 * INSTANT_HOURS * ends_period)
            self._add_on_dates(np.where(due.hours > 0, rows, 0), amounts)
        totals = super().close()
        if self._stocked:
            rows = self._row(calendar.point_hours[calendar.year_starts])
            self._add_on_dates(rows, self._pricing.carrying(self._lanes, totals.on_hand))
        return totals
