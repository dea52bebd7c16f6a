"""This module keeps each asset's cycle of visits, and does the work that comes with them."""

from collections.abc import Sequence
from math import floor
from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import GivenFloats, allocate, part
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import Asset, Deferred, Phase, Socket, VisitRule, VisitState
from phmstudio.engine.loop.equipment import Equipment, TaskRules
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.timers import Event, Timers

_VISIT_NUMBERS = 720_720  # every count up to 16 divides it, so each place in a cycle of visits is equally likely


class VisitSettings(NamedTuple):
    """These are the fields of a `VisitRule`."""

    every_hours: float
    calendar_hours: float
    is_dropped: bool
    is_mandatory: bool
    stops_asset: bool
    is_together: bool
    first_date: float
    purpose: int


@part
class Visits:
    """`settings` and `work` list the strategy's own visits, and then the baseline's, which apply until it starts.

    In service, `ranks` spreads the first `assets_at_start` of them through each cycle. It is by asset.
    """

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        equipment: Equipment,
        jobs: Jobs,
        tasks: Tasks,
        backlog: Backlog,
        opportunities: Opportunities,
        settings: Sequence[VisitSettings],
        work: TaskRules,
        ranks: GivenFloats,
        assets_at_start: int,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._equipment = equipment
        self._jobs = jobs
        self._tasks = tasks
        self._backlog = backlog
        self._opportunities = opportunities
        self._work = work  # which owns their memory
        self._ranks = ranks
        self._assets_at_start = assets_at_start
        self._count: int = len(settings) // 2
        self._visit_rules = allocate(VisitRule, len(settings))
        for number in range(len(settings)):
            rule, given = self._visit_rules[number], settings[number]
            rule.every_hours, rule.calendar_hours = given.every_hours, given.calendar_hours
            rule.is_dropped, rule.is_mandatory = given.is_dropped, given.is_mandatory
            rule.stops_asset, rule.is_together = given.stops_asset, given.is_together
            rule.first_date, rule.purpose = given.first_date, given.purpose
            rule.work = work.rules[number]
        self._visit_states = allocate(VisitState, self._count * len(equipment.assets))
        for asset in equipment.assets:
            asset.visits = self._visit_states[asset.number * self._count : (asset.number + 1) * self._count]
            asset.date_timer = timers.issue(Event.DATE, asset.number)

    def start(self) -> None:
        for asset in self._equipment.assets:
            for position in range(self._count):
                visit = asset.visits[position]
                visit.rule, visit.job, visit.made = self._visit_rules[self._count + position], None, 0
                visit.due_hours = visit.due_date = NEVER

    def on_join(self, asset: Asset) -> None:
        for visit in asset.visits:
            if visit.due_date == NEVER:  # or else it took the fleet's dates as the strategy started
                self._place_in_cycle(asset, visit)
            if visit.due_date < NEVER:
                self._skip_dates_until(visit, self._clock.now + INSTANT_HOURS)
        self._plan_next(asset)

    def _place_in_cycle(self, asset: Asset, visit: VisitState) -> None:
        """Set one of an asset's visits. A new asset has a whole interval to go, unless all stop on the same dates."""
        rule, now, key = visit.rule, self._clock.now, self._equipment.assets[0].whole.key
        share_to_go, visit.number = 1.0, 1
        origin = 0.0 if rule.is_together or now < 0 else now
        if self._clock.start_hours < 0 and (rule.is_together or now < 0):
            share_to_go = uniform(key, rule.purpose, 0)
            if not rule.is_together:
                share_to_go += self._ranks[asset.number] / self._assets_at_start
                share_to_go, key = share_to_go - floor(share_to_go), asset.whole.key
            visit.number = int(uniform(key, rule.purpose, 1) * _VISIT_NUMBERS)
        if rule.every_hours < NEVER:
            visit.due_hours = asset.operated + (share_to_go if now < 0 else 1.0) * rule.every_hours
        else:
            visit.due_date = rule.first_date if rule.first_date < NEVER else origin + share_to_go * rule.calendar_hours

    def _skip_dates_until(self, visit: VisitState, time: float) -> None:
        """Move to the first of the visit's dates after this time. Only in the warm-up can that be an earlier one."""
        cycles: float = floor((time - visit.due_date) / visit.rule.calendar_hours) + 1
        if self._clock.now >= 0:
            cycles = max(cycles, 0.0)
        visit.due_date += cycles * visit.rule.calendar_hours
        visit.number += int(cycles)
        self._keep_to_first_date(visit)

    def _keep_to_first_date(self, visit: VisitState) -> None:
        """Make the first visit from day 0 come on its stated date, even if that is a whole interval away or more."""
        rule = visit.rule
        if self._clock.now < 0 and rule.first_date < NEVER and visit.due_date > -INSTANT_HOURS:
            visit.number += int((rule.first_date - visit.due_date) / rule.calendar_hours + 0.5)
            visit.due_date = rule.first_date

    def on_retire(self, asset: Asset) -> None:
        self._timers.cancel(asset.date_timer)
        asset.visit_due_hours = NEVER

    def start_strategy(self, asset: Asset, is_in_service: bool) -> None:
        """Put the asset's visits under the strategy's own rules. A new interval counts from the last visit."""
        for position in range(self._count):
            visit, rule = asset.visits[position], self._visit_rules[position]
            former = visit.rule
            shares_dates: bool = rule.is_together and max(former.calendar_hours, rule.calendar_hours) < NEVER
            if shares_dates and not is_in_service:
                self._place_in_cycle(asset, visit)
                self._skip_dates_until(visit, self._clock.now - INSTANT_HOURS)
            visit.rule = rule
            if not (is_in_service or shares_dates):
                continue
            if former.every_hours < NEVER and rule.every_hours < NEVER:
                visit.due_hours += rule.every_hours - former.every_hours
            elif former.calendar_hours < NEVER and rule.calendar_hours < NEVER:
                visit.due_date += rule.calendar_hours - former.calendar_hours
            elif rule.every_hours < NEVER:
                share_to_go = (visit.due_date - self._clock.now) / former.calendar_hours
                visit.due_hours, visit.due_date = asset.operated + share_to_go * rule.every_hours, NEVER
            else:
                share_to_go = (visit.due_hours - asset.operated) / former.every_hours
                visit.due_hours, visit.due_date = NEVER, self._clock.now + share_to_go * rule.calendar_hours

    def on_change_of_pace(self) -> None:
        """Have the work that waits for a visit judged again, as a date is now more or fewer operating hours away."""
        for asset in self._equipment.assets:
            if self._count > 0 and asset.phase != Phase.ABSENT:
                self._tasks.look_over(asset)

    def _plan_next(self, asset: Asset) -> None:
        """Note when the next visit is due. One that falls due while its last is still open waits for that to end."""
        asset.visit_due_hours = NEVER
        for visit in asset.visits:
            if visit.job is None:
                asset.visit_due_hours = min(asset.visit_due_hours, visit.due_hours)
                self._tasks.wake_at(asset, visit.due_date)

    def on_waking(self, asset: Asset) -> bool:
        """Return whether the asset needs attention. If not, as when the unit has been replaced, set the next date."""
        is_due: bool = asset.must_be_looked_over
        asset.must_be_looked_over = False
        for visit in asset.visits:
            is_due = is_due or (visit.job is None and visit.due_date <= self._clock.now + INSTANT_HOURS)
        for socket in asset.sockets:
            is_due = is_due or (socket.job is None and self._tasks.has_date_due(socket))
        if not is_due:
            self._plan_next(asset)
            for socket in asset.sockets:
                if socket.job is None:
                    self._tasks.plan_next(socket)
        return is_due

    def _is_due(self, asset: Asset, visit: VisitState, flight_hours: float, hours_ahead: float) -> bool:
        hours_left, time_left, rule = visit.due_hours - asset.operated, visit.due_date - self._clock.now, visit.rule
        if min(hours_left, time_left) <= INSTANT_HOURS:
            return True
        if hours_left < flight_hours - INSTANT_HOURS:
            return rule.is_mandatory and rule.every_hours >= flight_hours
        return time_left < hours_ahead - INSTANT_HOURS and rule.is_mandatory and rule.calendar_hours >= hours_ahead

    def _move_on(self, asset: Asset, visit: VisitState) -> None:
        """Plan the next visit. Those that fell due meanwhile are not made up."""
        rule = visit.rule
        visit.number += 1
        if rule.calendar_hours < NEVER:
            missed: float = floor((self._clock.now - visit.due_date + INSTANT_HOURS) / rule.calendar_hours)
            visit.due_date += (max(missed, 0.0) + 1) * rule.calendar_hours
            self._keep_to_first_date(visit)
        elif rule.is_mandatory:
            visit.due_hours = asset.operated + rule.every_hours
        else:
            missed = floor((asset.operated - visit.due_hours + INSTANT_HOURS) / rule.every_hours)
            visit.due_hours += (max(missed, 0.0) + 1) * rule.every_hours

    def _request_tasks(self, asset: Asset, position: int) -> None:
        number = asset.visits[position].number
        for socket in asset.sockets:
            for task in socket.component.tasks:
                if task.visit == position and number % task.every == 0:
                    socket.unit.task_states[task.slot].is_requested = True

    def attend(self, asset: Asset, flight_hours: float, hours_ahead: float) -> None:
        """Begin the asset's visits that are due, and then the work that is due on each of its sockets.

        The asset must have been touched, and its sockets must be queued afterwards. See `fleet/tasks` for the hours.
        """
        open_before = asset.open_visits
        for position in range(self._count):
            visit = asset.visits[position]
            if visit.job is None and self._is_due(asset, visit, flight_hours, hours_ahead):
                if not visit.rule.is_dropped:
                    self._jobs.make_visit(asset, visit)
                    self._request_tasks(asset, position)
                self._move_on(asset, visit)
        self._plan_next(asset)
        for socket in asset.sockets:
            if socket.job is None:
                self._tasks.remove_if_due(socket, socket.age(), flight_hours, hours_ahead)
            if socket.job is None and asset.open_visits > open_before:
                self._use_stop(socket)
            self._tasks.inspect_if_due(socket, socket.age(), flight_hours, hours_ahead)

    def _use_stop(self, socket: Socket) -> None:
        """Do the work that waited to spare a redundant asset, or else any that can be brought forward."""
        if socket.unit.deferred != Deferred.NOTHING and not socket.is_postponed:
            self._backlog.take_up(socket)
        elif self._opportunities.is_near_at_visit(socket) and self._jobs.can_remove_early(socket):
            self._jobs.remove_early(socket)
