"""The tally prices each record and keeps only running totals, so memory does not grow with the events."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce

import numpy as np

from phmstudio.engine.accounts.by_site import SiteAccounts
from phmstudio.engine.accounts.dated import DatedCost, Handover, dated_costs
from phmstudio.engine.accounts.ledger import CASH_COSTS, Cause, Cost, LostSorties, Outages, Purchases
from phmstudio.engine.accounts.pricing import Pricing
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, accumulate_rows, add_at, is_zero, sum_rows
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.spares import AsNeeded

_FAILURES = (Cause.UNSCHEDULED, Cause.MONITOR_FAILURES)
# For each cause: whether the series of events counts it, and in which half of its table.
_IN_SERIES = np.array([cause in (*_FAILURES, Cause.SCHEDULED) for cause in Cause], np.float64)
_HALF = np.array([cause is Cause.SCHEDULED for cause in Cause], np.int64)


@dataclass
class Totals:
    """Each table has a column for each lane, or for each history once sockets are combined."""

    cost: Floats
    downtime_hours: Floats
    events: Floats  # by cause; waiting for spares counts stock-outs
    spares_bought: Floats
    cost_by_point: Floats  # at the start, then in each period
    availability: Floats
    availability_by_period: Floats
    on_hand: Floats  # at each point; no rows without an inventory
    stock_outs_by_period: Floats  # likewise
    events_by_period: Floats  # the unscheduled events in each period, and then the scheduled
    by_site: Floats  # by `SiteTotal` and then by site, in total for the assets there
    consequences: Floats  # by failure mode; no rows if none has a consequence
    check_prices: Floats  # of false alarms, inspections and visits; `cost` has these together with their downtime

    @cached_property
    def total_cost(self) -> Floats:
        """Return each lane's whole cost. It is cached, so after this only `include` may change the tables."""
        return sum_rows(self.cost)

    @property
    def cash_cost(self) -> Floats:
        """Return each lane's cost without downtime, lost sorties and rare consequences."""
        return sum_rows(self.cost[CASH_COSTS]) + self.check_prices

    @cached_property
    def total_downtime_hours(self) -> Floats:
        return sum_rows(self.downtime_hours)

    def _sums(self) -> list[str]:
        return [name for name in ("total_cost", "total_downtime_hours") if name in vars(self)]

    def columns(self, part: slice) -> "Totals":
        """Return a view of some lanes."""
        return Totals(*(getattr(self, field.name)[..., part] for field in fields(self)))

    def without_stock(self) -> "Totals":
        """Return these totals without the stock and the consequences, whose rows differ between components."""
        names = ("on_hand", "stock_outs_by_period", "consequences")
        bare = replace(self, **{name: getattr(self, name)[:0] for name in names})
        vars(bare).update({name: getattr(self, name) for name in self._sums()})
        return bare

    def copy(self) -> "Totals":
        return Totals(*(getattr(self, field.name).copy() for field in fields(self)))

    def include(self, other: "Totals") -> None:
        """Add independent sockets to these: costs and counts add up, and availabilities multiply."""
        for name in self._sums():
            delattr(self, name)
        for field in fields(self):
            mine, theirs = getattr(self, field.name), getattr(other, field.name)
            if field.name.startswith("availability"):
                mine *= theirs
            elif len(mine):
                mine += theirs


class Tally:
    """A tally is a ledger of totals. In a fleet, a lane is a whole history, with all the component's sockets.

    Without `series`, the tables over time have no rows, which nearly halves the work.
    """

    def __init__(self, inputs: Inputs, lanes: Lanes, series: bool = True, handover: Handover | None = None) -> None:
        self._inputs, self._series, self._handover = inputs, series, handover
        self._calendar, self._lanes, self._width = inputs.calendar, lanes, len(lanes)
        self._pricing = Pricing(inputs, handover)
        self._by_site = SiteAccounts(inputs, lanes, self._pricing, handover)
        self._owned_at_handover = np.zeros(len(lanes) if handover else 0)
        self._stocked = not isinstance(inputs.plan.spares, AsNeeded)
        points = self._calendar.periods + 1
        self._cost = np.zeros((len(Cost), len(lanes)))
        self._downtime = np.zeros((len(Cause), len(lanes)))
        self._events = np.zeros((len(Cause), len(lanes)))
        self._consequences = np.zeros((len(inputs.lives) if inputs.consequence_costs else 0, len(lanes)))
        self._bought, self._check_prices = np.zeros(len(lanes)), np.zeros(len(lanes))
        self._cost_by_point = np.zeros((points if series else 0, len(lanes)))
        self._downtime_by_point = np.zeros((points if series else 0, len(lanes)))
        # The extra row takes deliveries that come after the end of life.
        self._stock_change = np.zeros((points + 1 if self._stocked else 0, len(lanes)))
        self._stock_outs = np.zeros((points if self._stocked and series else 0, len(lanes)))
        self._events_by_period = np.zeros((2 * self._calendar.periods if series else 0, len(lanes)))

    def record_outages(self, outages: Outages) -> None:
        lane, costs = outages.lanes.number, self._pricing.outages(outages)
        self._by_site.record_outages(outages, costs)
        paid, by_cause = [cost for cost in costs if not is_zero(cost)], outages.cause * self._width + lane
        add_at(self._events, by_cause, outages.count)
        add_at(self._downtime, by_cause, outages.work_hours)
        add_at(self._cost, by_cause, costs.working)
        add_at(self._cost[Cost.REPAIRS], lane, costs.repairs)
        add_at(self._cost[Cost.EVENTS], lane, costs.events)
        add_at(self._check_prices, lane, self._pricing.own_cost(outages))
        hours, fleet = outages.work_hours, outages.fleet
        if fleet and len(self._consequences) and len(some := np.flatnonzero(fleet.consequence)):
            mode = np.take(fleet.consequence, some).astype(np.int64) - 1
            add_at(self._consequences, mode * self._width + lane.take(some), 1.0)
            add_at(self._cost[Cost.CONSEQUENCES], lane, costs.consequences)
        waits = [(Cause.WAITING_FOR_SPARES, outages.wait_hours, costs.waiting)]
        if fleet:
            waits.append((Cause.WAITING_FOR_CREWS, fleet.crew_wait_hours, costs.crew_waiting))
            waits.append((Cause.ADMINISTRATIVE_DELAY, fleet.delay_hours, costs.delay))
        for cause, wait, cost in waits:
            add_at(self._downtime[cause], lane, wait)
            add_at(self._cost[cause], lane, cost)
        if fleet and self._stocked:
            self._take_from_stock(outages, self._calendar.period_of(fleet.demand_hours) * self._width + lane)
        if not self._series and (fleet or not self._stocked):
            return
        period = self._calendar.period_of(outages.start_hours)
        by_period = period * self._width + lane
        if self._stocked and not fleet:
            self._take_from_stock(outages, by_period)
        if self._series:
            cells = ((_HALF * self._calendar.periods - 1) * self._width).take(outages.cause)
            cells += by_period
            only_removals = outages.cause.max(initial=0) <= Cause.SCHEDULED
            add_at(
                self._events_by_period,
                cells,
                outages.count if only_removals else outages.count * _IN_SERIES.take(outages.cause),
            )
        if self._series and paid:
            add_at(self._cost_by_point, by_period, reduce(np.add, paid))
            for some, ended, later in self._pricing.later_downtime(outages, costs, self._calendar.point_hours[1:]):
                add_at(self._cost_by_point, (ended + 1) * self._width + lane[some], -later)
                add_at(self._cost_by_point, (ended + 2) * self._width + lane[some], later)
        if self._series and not fleet:  # a fleet's loop keeps its own account of when assets are down
            down = hours if is_zero(outages.wait_hours) else hours + outages.wait_hours
            self._share_among_periods(by_period, period, outages.start_hours, down)

    def _take_from_stock(self, outages: Outages, demanded: Integers) -> None:
        waited = np.flatnonzero(outages.fleet.stock_out if outages.fleet else np.greater(outages.wait_hours, 0))
        add_at(self._events[Cause.WAITING_FOR_SPARES], outages.lanes.number.take(waited), 1.0)
        add_at(self._stock_outs, demanded.take(waited), 1.0)
        add_at(self._stock_change, demanded, -outages.replaced.astype(np.float64))
        if outages.fleet:
            self._count_owned(outages.lanes, outages.fleet.demand_hours, -outages.replaced.astype(np.float64))

    def _count_owned(self, lanes: Lanes, hours: Floats, change: Numbers) -> None:
        if self._handover:
            add_at(
                self._owned_at_handover,
                lanes.number,
                np.where(hours < self._handover.hours - INSTANT_HOURS, change, 0.0),
            )

    def _share_among_periods(self, cells: Integers, period: Integers, start: Floats, hours: Floats) -> None:
        room = period * self._calendar.period_hours - start
        while True:
            add_at(self._downtime_by_point, cells, np.minimum(hours, room))
            longer = np.flatnonzero((hours > room) & (period < self._calendar.periods))
            if not len(longer):
                return
            cells, period = cells.take(longer) + self._width, period.take(longer) + 1
            hours, room = hours.take(longer) - room.take(longer), np.full(len(longer), self._calendar.period_hours)

    def record_purchases(self, purchases: Purchases) -> None:
        lane, calendar = purchases.lanes.number, self._calendar
        parts, investment = costs = self._pricing.purchases(purchases)
        self._by_site.record_purchases(purchases, costs)
        bought = purchases.depot_cost is None
        add_at(self._bought, lane, max(purchases.units - purchases.owned, 0.0) if bought else 0.0)
        add_at(self._cost[Cost.SPARES if bought else Cost.DEPOT_REPAIRS], lane, parts)
        add_at(self._cost[Cost.INVESTMENT], lane, investment)
        if self._series:
            point = calendar.period_of(purchases.paid_hours)
            if purchases.opening:
                point[purchases.paid_hours == 0] = 0
            add_at(self._cost_by_point, point * self._width + lane, parts + investment)
        if self._stocked:
            counted = calendar.first_point_from(purchases.delivered_hours)
            if not purchases.opening:
                # Stock is counted before the demands of the same instant, and so before any order that they cause.
                counted = np.maximum(counted, calendar.period_of(purchases.placed_hours))
            add_at(self._stock_change, counted * self._width + lane, float(purchases.units))
            self._count_owned(purchases.lanes, purchases.placed_hours, float(purchases.units))

    def record_lost_sorties(self, sorties: LostSorties) -> None:
        lane, costs = sorties.lanes.number, self._pricing.lost_sorties(sorties)
        self._by_site.record_lost_sorties(sorties, costs)
        add_at(self._cost[Cost.LOST_SORTIES], lane, costs)
        if self._series:
            add_at(self._cost_by_point, self._calendar.period_of(sorties.hours) * self._width + lane, costs)

    def record_units_away(self, lanes: Lanes, return_hours: Floats) -> None:
        """Take off the shelf the units of a pool that are away on day 0, until each returns."""
        add_at(self._stock_change, lanes.number, -1.0)
        back = self._calendar.first_point_from(return_hours)
        add_at(self._stock_change, back * self._width + lanes.number, 1.0)

    def record_demands_given_up(self, lanes: Lanes, asked_hours: Floats, retired_hours: Floats) -> None:
        """Record the spares that were owed to assets until they retired without them."""
        owed_on_day_0 = (asked_hours < 0).astype(np.float64)  # these were taken off the opening stock
        add_at(self._stock_change, lanes.number, owed_on_day_0)
        self._count_owned(lanes, asked_hours, owed_on_day_0 - 1.0)
        # An asset retires before a strategy that starts at the same instant.
        self._count_owned(lanes, retired_hours - 2 * INSTANT_HOURS, 1.0)

    def dated_costs(self) -> Iterator[tuple[DatedCost, Floats]]:
        """Yield each dated cost with its present values, a row for each date. Ask at the end, and before `close`."""
        for due in dated_costs(self._inputs, self._handover):
            yield due, self._pricing.dated(self._lanes, due)
        if not self._stocked:
            return
        calendar, once = self._calendar, np.ones(1)
        if self._handover:
            hours, owned = np.array([self._handover.hours]), np.maximum(self._owned_at_handover, 0)
            due = DatedCost(Cost.INVESTMENT, "Hardware for the spares", 1.0, once, hours, calendar.period_of(hours))
            yield due, self._pricing.retrofit(self._lanes, owned, self._handover.hours)[None, :]
        if self._inputs.project.economics.residual_fraction:
            end, left = np.array([calendar.periods]), np.maximum(sum_rows(self._stock_change), 0)
            due = DatedCost(Cost.RESIDUAL_VALUE, "Residual value of spares", 1.0, once, calendar.point_hours[end], end)
            yield due, self._pricing.residual_value(self._lanes, left)[None, :]

    def close(self) -> Totals:
        """Add the dated costs, and return the totals. Call this once, at the end."""
        calendar, cost, by_point = self._calendar, self._cost, self._cost_by_point
        dated: dict[Cost, Numbers] = {}
        for due, values in self.dated_costs():
            dated[due.cost] = dated.get(due.cost, 0.0) + sum_rows(values)
            for point, row in zip(due.points, values, strict=True) if self._series else ():
                by_point[point] += row  # in place, where a list of rows would be copied out and back
        for kind, total in dated.items():
            cost[kind] += total
        carrying: Numbers = 0.0
        on_hand = accumulate_rows(self._stock_change[:-1])
        if self._stocked:
            np.maximum(on_hand, 0, out=on_hand)  # below zero is a waiting demand
            carrying = self._pricing.carrying(self._lanes, on_hand)
            cost[Cost.CARRYING] = sum_rows(carrying)

        by_period = self._downtime_by_point[1:]
        if self._series:
            by_point[1 :: calendar.periods_per_year] += carrying
            by_period *= -1 / np.diff(calendar.point_hours)[:, None]
            by_period += 1
            np.maximum(by_period, 0, out=by_period)
        availability = np.maximum(1 - sum_rows(self._downtime) / calendar.end_hours, 0)
        return Totals(
            cost,
            self._downtime,
            self._events,
            self._bought,
            by_point,
            availability,
            by_period,
            on_hand,
            self._stock_outs[1:],
            self._events_by_period,
            self._by_site.close(),
            self._consequences,
            self._check_prices,
        )
