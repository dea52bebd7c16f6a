"""This is the timeline of independent sockets. All lanes advance together, a block of units at a time."""

import math
from collections.abc import Callable

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, Ledger, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, accumulate_rows, broadcast, pick
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.policies.removals import (
    AnyRule,
    Removals,
    draw_check_charges,
    draw_false_removal_cost,
    draw_removals,
    lanes_after,
)
from phmstudio.engine.policies.workload import Workload
from phmstudio.engine.sampling.draws import ALARM_BITS, CHECK_HOURS
from phmstudio.engine.sampling.inputs import Lanes
from phmstudio.engine.sampling.limits import EVENTS_BEFORE_JUDGING, MOST_EVENTS
from phmstudio.engine.sampling.lives import draw_charges
from phmstudio.engine.sockets.shelves import Shelves
from phmstudio.model.inputs.spares import Inventory

_LONGEST_BLOCK = 16


class EndlessHistory(Exception):
    """A history is on course to pass the limit on events, though the typical one is not."""


class SocketTimeline:
    """`report` is told the share of the work that is done, and may raise to cancel."""

    def __init__(
        self, rule: AnyRule, lanes: Lanes, workload: Workload, ledger: Ledger, report: Callable[[float], None]
    ) -> None:
        self._rule, inputs = rule, rule.inputs
        self._inputs, self._lanes, self._ledger, self._report = inputs, lanes, ledger, report
        self._calendar = inputs.calendar
        spares = inputs.plan.spares
        self._shelves = Shelves(inputs, spares, lanes, ledger) if isinstance(spares, Inventory) else None
        self._alarm_rate = rule.false_alarms_per_1000_hours
        # A socket's policy has false alarms or an inspection, and never both.
        self._interval = rule.policy.interval_hours if rule.inspection else 0.0
        self._check_hours = rule.inspection.hours if rule.inspection else rule.false_alarm_hours
        self._events = np.zeros(len(lanes), np.int64)
        self._checks_made = np.zeros(len(lanes), np.int64)
        self._done = 0.0
        # Block sizes fix the order in which a history's costs are added, so they must not depend on the batch.
        self._block = _block_size(workload.units + 1)
        self._check_block = _block_size(workload.checks / max(workload.units, 1) + 2)

    def run(self) -> None:
        lanes, first = self._lanes, 0
        clock = np.zeros(len(lanes))
        while len(lanes):
            self._report(self._done)
            units = self._advance(lanes, clock, np.arange(first, first + self._block)[:, None])
            first += self._block
            if self._inputs.keeps_age:
                lanes = lanes_after(self._rule, lanes, units, first - 1)
            running = np.flatnonzero(clock < self._calendar.last_start_hours)
            lanes, clock = lanes.at(running), clock.take(running)
            self._count(lanes, clock, self._block)
            self._done = 1 - (len(lanes) - float(clock.sum()) / self._calendar.end_hours) / len(self._lanes)

    def _count(self, lanes: Lanes, clock: Floats, events: int) -> None:
        """Count events, and stop a lane whose pace so far would take it well past the limit."""
        self._events[lanes.number] = counts = self._events.take(lanes.number) + events
        if counts.max(initial=0) >= EVENTS_BEFORE_JUDGING:
            allowed = np.minimum(
                EVENTS_BEFORE_JUDGING + 4 * MOST_EVENTS * clock / self._calendar.end_hours, MOST_EVENTS
            )
            if (counts > allowed).any():
                raise EndlessHistory

    def _advance(self, lanes: Lanes, clock: Floats, index: Integers) -> Removals:
        """Run a block of units through every lane, moving `clock` in place, and return their removals."""
        units = draw_removals(self._rule, lanes, index)
        ratio = pick(self._inputs.calendar_hours_per_operating_hour, lanes.history)
        starts = units.running_hours * ratio
        waits = np.zeros(starts.shape) if self._shelves else 0.0
        for row, start in enumerate(starts):
            if self._alarm_rate or self._rule.inspection:
                clock += self._run_checks(lanes, clock, units, row, int(index[row, 0]))
            start += clock
            np.add(start, units.work_hours[row], out=clock)
            if self._shelves and isinstance(waits, np.ndarray):
                needy = np.flatnonzero(units.replaced[row] & (start < self._calendar.last_start_hours))
                short, hours = self._shelves.take(lanes.number.take(needy), start.take(needy))
                waiting = np.flatnonzero(hours > INSTANT_HOURS)
                columns = needy.take(short.take(waiting))
                waits[row, columns] = hours = hours.take(waiting)
                clock[columns] += hours
        self._record(lanes, int(index[0, 0]), units, starts, waits)
        return units

    def _record(self, of_block: Lanes, first_unit: int, units: Removals, starts: Floats, waits: Numbers) -> None:
        events = np.flatnonzero(starts < self._calendar.last_start_hours)
        if not len(events):
            return
        row = events // len(of_block)
        lanes, unit = of_block.at(events - row * len(of_block)), row + first_unit
        start, scheduled, replaced = starts.take(events), units.scheduled.take(events), units.replaced.take(events)
        cause = scheduled.astype(np.int64)
        if units.monitor_failed is not None:
            cause[units.monitor_failed.take(events)] = Cause.MONITOR_FAILURES
        own_cost: Numbers = 0.0
        if units.no_fault_found is not None:
            cause[pulled := units.no_fault_found.take(events)] = Cause.FALSE_ALARMS
            own_cost = draw_false_removal_cost(self._rule, lanes, unit, pulled)

        left = self._calendar.end_hours - start
        wait: Numbers = 0.0
        if isinstance(waits, np.ndarray) and waits.any():
            wait = np.minimum(waits.take(events), left)
            left -= wait
        work = np.minimum(units.work_hours.take(events), left)

        rate, repairs, event_cost = draw_charges(self._inputs, lanes, unit, scheduled, ~replaced)
        age = units.age_hours.take(events)
        self._ledger.record_outages(
            Outages(lanes, unit, cause, start, age, replaced, wait, work, rate, repairs, own_cost, event_cost)
        )
        if self._shelves is None:
            bought = np.flatnonzero(replaced)
            when = start.take(bought)
            self._ledger.record_purchases(Purchases(lanes.at(bought), 1, when, when, when))

    def _run_checks(self, lanes: Lanes, installed_hours: Floats, units: Removals, row: int, unit: int) -> Floats:
        """Record the false alarms or inspections of one unit in each lane, and return the downtime they add."""
        fitted_at, running_hours = units.age_hours[row] - units.running_hours[row], units.running_hours[row]
        if self._interval:  # the one that finds the defect is made, and one at the very failure is not
            running_hours = running_hours + np.where(units.scheduled[row], INSTANT_HOURS, -INSTANT_HOURS)
        inputs, end = self._inputs, self._calendar.last_start_hours
        delay, age = np.zeros(len(lanes)), np.zeros(len(lanes))
        columns, first = np.flatnonzero(installed_hours < end), 0
        while len(columns):
            self._report(self._done)
            some = lanes.at(columns)
            index = np.arange(first, first + self._check_block)[:, None]
            numbers = np.arange(self._check_block)[:, None] + self._checks_made.take(some.number)
            if self._interval:
                already_past = np.floor((fitted_at.take(columns) + INSTANT_HOURS) / self._interval)
                ages = (already_past + index + 1) * self._interval - fitted_at.take(columns)
            else:
                ages = some.exponential_hours(self._alarm_rate, "false alarm", index + (unit << ALARM_BITS))
                ages[0] += age.take(columns)
                accumulate_rows(ages)
            is_made = ages < running_hours.take(columns)
            hours = is_made * broadcast(some.draw(self._check_hours, CHECK_HOURS, numbers), ages.shape)
            delays = accumulate_rows(np.vstack([delay.take(columns), hours]))
            ratio = pick(inputs.calendar_hours_per_operating_hour, some.history)
            starts = installed_hours.take(columns) + ages * ratio + delays[:-1]
            is_made &= starts < end
            since_new = ages + fitted_at.take(columns)
            self._record_checks(some, numbers, np.flatnonzero(is_made), starts, since_new, hours)
            self._checks_made[some.number] += is_made.sum(axis=0)

            age[columns], delay[columns] = ages[-1], delays[-1]
            more = np.flatnonzero(is_made[-1])
            self._count(some.at(more), starts[-1].take(more), self._check_block)
            columns, first = columns.take(more), first + self._check_block
        return delay

    def _record_checks(
        self, of_block: Lanes, index: Integers, checks: Integers, starts: Floats, ages: Floats, hours: Floats
    ) -> None:
        if not len(checks):
            return
        row = checks // len(of_block)
        lanes, numbers, start = of_block.at(checks - row * len(of_block)), index.take(checks), starts.take(checks)
        rate, cost = draw_check_charges(self._rule, self._rule.inspection, lanes, numbers)
        outages = Outages(
            lanes,
            numbers,
            np.full(len(checks), (Cause.INSPECTIONS if self._rule.inspection else Cause.FALSE_ALARMS).value),
            start,
            ages.take(checks),
            replaced=np.zeros(len(checks), np.bool_),
            wait_hours=0.0,
            work_hours=np.minimum(hours.take(checks), self._calendar.end_hours - start),
            downtime_cost_per_hour=rate,
            own_cost=cost,
        )
        self._ledger.record_outages(outages)


def _block_size(expected: float) -> int:
    """Return the size of equal blocks that just cover the expected count, since later draws are wasted."""
    return math.ceil(expected / math.ceil(expected / _LONGEST_BLOCK))
