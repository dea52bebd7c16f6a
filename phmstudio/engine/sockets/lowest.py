"""This module finds the lowest availability that a history reaches, from the start of life or within any period."""

import numpy as np

from phmstudio.engine.accounts.ledger import Outages
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes


class SocketOutages:
    """These are the outages of one socket in a batch of histories, in order of history and then of time."""

    def __init__(self, history: Integers, start: Floats, hours: Floats, end_hours: float) -> None:
        self._span = 2 * end_hours
        order = np.argsort(keys := history * self._span + start)
        self._keys, self.history = keys.take(order), history.take(order)
        self._start, self._hours = start.take(order), hours.take(order)
        before = np.cumsum(self._hours) - self._hours
        first = np.flatnonzero(np.diff(self.history, prepend=-1))
        self._before = before - np.repeat(before.take(first), np.diff(first, append=len(before)))

    @property
    def ends(self) -> Floats:
        return self._start + self._hours

    def until(self, history: Integers, hours: Floats) -> Floats:
        """Return the hours down from the start of life until each time."""
        if not len(self._keys):
            return np.zeros(len(hours))
        at = np.searchsorted(self._keys, history * self._span + hours, side="right") - 1
        down = self._before.take(at) + np.minimum(hours - self._start.take(at), self._hours.take(at))
        return np.where((at >= 0) & (self.history.take(at) == history), down, 0.0)


class OutageTally(Tally):
    """This tally also adds each of its sockets' outages to a list."""

    def __init__(self, sockets: list[SocketOutages], inputs: Inputs, lanes: Lanes) -> None:
        super().__init__(inputs, lanes, series=False)
        self._downtimes, self._size = sockets, inputs.size
        self._records = [(np.zeros(0, np.int64), np.zeros(0), np.zeros(0))]

    def record_outages(self, outages: Outages) -> None:
        super().record_outages(outages)
        hours = outages.work_hours + outages.wait_hours
        some = np.flatnonzero(hours > 0)
        self._records.append((outages.lanes.number.take(some), outages.start_hours.take(some), hours.take(some)))

    def close(self) -> Totals:
        lane, start, hours = map(np.concatenate, zip(*self._records, strict=True))
        for first in range(0, self._width, self._size):
            mine = np.flatnonzero((lane >= first) & (lane < first + self._size))
            self._downtimes.append(
                SocketOutages(lane[mine] - first, start[mine], hours[mine], self._calendar.end_hours)
            )
        return super().close()


def lowest_availability(
    sockets: list[SocketOutages], size: int, end_hours: float, period_hours: float, each_period: bool = False
) -> Floats:
    """Return each history's lowest availability at the end of any period or, if that is 0, at any time.

    The product over the sockets can only be least as an outage ends.
    """
    starts = None
    if period_hours:
        ends = np.append(np.arange(period_hours, end_hours - INSTANT_HOURS, period_hours), end_hours)
        history, hours = np.repeat(np.arange(size), len(ends)), np.tile(ends, size)
        if each_period:
            starts = np.tile(np.append(0.0, ends[:-1]), size)
    else:
        history = np.concatenate([socket.history for socket in sockets])
        hours = np.concatenate([socket.ends for socket in sockets])
    availability = np.ones(len(hours))
    for socket in sockets:
        down = socket.until(history, hours)
        availability *= 1 - (
            down / hours if starts is None else (down - socket.until(history, starts)) / (hours - starts)
        )
    lowest = np.ones(size)
    np.minimum.at(lowest, history, np.maximum(availability, 0))
    return lowest
