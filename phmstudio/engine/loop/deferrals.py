"""Deferred work is planned work that waits while its unit runs on, and may fail."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import NO_VISIT, Block, Deferred, Socket, TaskRule
from phmstudio.engine.loop.stores import Stores


@routine
def next_deferred(block: Block) -> Socket | None:
    """Return the socket that has waited longest for its block to spare it, if the block now can."""
    first: Socket | None = None
    if block.redundancy_margin > 0:
        for socket in block.sockets:
            is_waiting = socket.unit.deferred != Deferred.NOTHING and not socket.is_postponed
            if is_waiting and (first is None or socket.unit.deferred_at < first.unit.deferred_at - INSTANT_HOURS):
                first = socket
    return first


@routine
def will_need_spare(socket: Socket) -> bool:
    """Return whether the socket's deferred work will take a spare."""
    work = socket.unit.deferred
    return work == Deferred.FALSE_REMOVAL or (socket.unit.replaced_if_scheduled and socket.unit.is_leaving())


@routine
def mean_hours_of_deferred(socket: Socket) -> float:
    unit = socket.unit
    return unit.deferred_task.mean_hours if unit.deferred == Deferred.INSPECTION else socket.component.mean_job_hours


@part
class Deferrals:
    def __init__(self, clock: Clock, stores: Stores) -> None:
        self._clock = clock
        self._stores = stores
        self.first_postponed: Socket | None = None  # those that wait for a spare and a crew are linked, oldest first
        self._last_postponed: Socket | None = None

    def start(self) -> None:
        self.first_postponed = self._last_postponed = None

    def defers(self, socket: Socket, work: Deferred, task: TaskRule) -> bool:
        """Defer a task's work if it must wait, and return whether it must.

        A unit holds one piece of deferred work. A removal displaces a check, and one that waits for no spare displaces
        one that does. Whatever is displaced, or finds no room, stays due.
        """
        unit = socket.unit
        is_check: bool = work == Deferred.FALSE_ALARM or work == Deferred.INSPECTION
        if task.is_mandatory and (is_check or not task.inspects):
            return False
        postpones: bool = task.waits_for_spare and not (is_check and task.visit != NO_VISIT)
        if work == Deferred.FALSE_ALARM:
            if unit.is_leaving() or socket.is_postponed:
                return True
            postpones = False
        if not (postpones or socket.cannot_be_spared()):
            return False
        if unit.deferred == Deferred.NOTHING:
            unit.deferred_at = self._clock.now
        elif is_check or (unit.is_leaving() and (postpones or not socket.is_postponed)):
            return True
        self.forget(socket)
        unit.deferred, unit.deferred_task = work, task
        if postpones:
            self._postpone(socket)
        return True

    def waits_for_visit(self, socket: Socket, task: TaskRule) -> bool:
        """Return whether a task's removal waits for a visit that will soon stop the asset. If so, claim its spare."""
        asset = socket.asset
        if task.wait_for_visit_hours == 0 or asset.open_visits > 0 or (task.is_mandatory and not task.inspects):
            return False
        hours = NEVER
        for visit in asset.visits:
            if visit.rule.stops_asset and not visit.rule.is_dropped:
                if visit.due_date < NEVER:
                    hours = min(hours, self._clock.operating_hours_until(visit.due_date))
                else:
                    hours = min(hours, visit.due_hours - asset.operated)
        if hours > task.wait_for_visit_hours + INSTANT_HOURS:
            return False
        if socket.unit.replaced_if_scheduled:
            self._stores.claim(socket)
        return True

    def _postpone(self, socket: Socket) -> None:
        socket.is_postponed, socket.next_postponed = True, None
        if self._last_postponed is None:
            self.first_postponed = socket
        else:
            self._last_postponed.next_postponed = socket
        self._last_postponed = socket
        if will_need_spare(socket):
            self._stores.claim(socket)

    def forget(self, socket: Socket) -> None:
        """Drop any work that is deferred at the socket."""
        socket.unit.deferred = Deferred.NOTHING
        if not socket.is_postponed:
            return
        socket.is_postponed = False
        ahead: Socket | None = None
        other = self.first_postponed
        while other is not None and other is not socket:
            ahead, other = other, other.next_postponed
        if ahead is None:
            self.first_postponed = socket.next_postponed
        else:
            ahead.next_postponed = socket.next_postponed
        if self._last_postponed is socket:
            self._last_postponed = ahead
