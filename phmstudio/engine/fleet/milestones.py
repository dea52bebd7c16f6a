"""Milestones are changes on set dates: to the assets in service, their use, their strategy and their monitors."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.pacing import Pacing
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.fleet.visits import Visits
from phmstudio.engine.fleet.warm_up import WarmUp
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import NO_SYSTEM, POLICY_SLOT, Asset, Deferred, Phase, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.engine.loop.units import Units


class MilestoneKind(IntEnum):
    """The milestones of one instant are passed in this order."""

    END_WARM_UP = 0
    RETIRE = 1
    START_STRATEGY = 2
    OPPORTUNISTIC_WINDOW = 3
    USAGE = 4
    JOIN = 5
    GIVE_UP_MONITOR = 6
    FIT_MONITOR = 7
    BEGIN_DAY_0 = 8


class MilestoneSettings(NamedTuple):
    hours: float
    change: MilestoneKind
    first_asset: int = 0
    assets: int = 0
    setting: float = 0.0  # the new window or factor, or the number of the monitoring system


@record
class Milestone:
    hours: float
    change: MilestoneKind
    first_asset: int
    assets: int
    setting: float


@part
class Milestones:
    """`changes` are in order. Nothing is in service until it has joined."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        equipment: Equipment,
        downtime: Downtime,
        assets: Assets,
        units: Units,
        jobs: Jobs,
        plans: Plans,
        schedule: Schedule,
        opportunities: Opportunities,
        tasks: Tasks,
        visits: Visits,
        pacing: Pacing,
        warm_up: WarmUp,
        changes: Sequence[MilestoneSettings],
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._equipment = equipment
        self._downtime = downtime
        self._assets = assets
        self._units = units
        self._jobs = jobs
        self._plans = plans
        self._schedule = schedule
        self._opportunities = opportunities
        self._tasks = tasks
        self._visits = visits
        self._pacing = pacing
        self._warm_up = warm_up
        self._timer: Timer = timers.issue(Event.MILESTONE, 0)
        self._passed = 0
        self._milestones = allocate(Milestone, len(changes))
        for number in range(len(changes)):
            one = self._milestones[number]
            one.hours, one.change, one.first_asset, one.assets, one.setting = changes[number]

    def start(self) -> None:
        self._passed = 0
        self.pass_those_due()

    def pass_those_due(self) -> None:
        """Make the changes that are due now, and set the timer for the next."""
        for milestone in self._milestones[self._passed : len(self._milestones)]:
            if milestone.hours > self._clock.now + INSTANT_HOURS:
                self._timers.set(self._timer, milestone.hours)
                return
            self._passed += 1
            self._pass(milestone)

    def _pass(self, milestone: Milestone) -> None:
        if milestone.change == MilestoneKind.END_WARM_UP:
            self._warm_up.end()
        for asset in self._equipment.assets[milestone.first_asset : milestone.first_asset + milestone.assets]:
            self._assets.touch(asset)
            if milestone.change == MilestoneKind.JOIN:
                self._join(asset)
            elif milestone.change == MilestoneKind.RETIRE:
                self._retire(asset)
            elif milestone.change == MilestoneKind.START_STRATEGY:
                self._start_strategy(asset)
            elif milestone.change == MilestoneKind.GIVE_UP_MONITOR:
                self._tasks.monitors.give_up(asset, int(milestone.setting))
            elif milestone.change == MilestoneKind.FIT_MONITOR:
                self._tasks.monitors.fit(asset, int(milestone.setting), self._clock.now >= 0)
                self._schedule.attend_to_monitors(asset)
            elif milestone.change == MilestoneKind.END_WARM_UP:
                self._restate(asset)
            elif milestone.change == MilestoneKind.BEGIN_DAY_0 and asset.phase != Phase.ABSENT:
                self._schedule.on_day_0(asset)
        if milestone.change == MilestoneKind.USAGE:
            self._pacing.set_usage(milestone.setting)
            self._visits.on_change_of_pace()
        elif milestone.change == MilestoneKind.OPPORTUNISTIC_WINDOW:
            self._opportunities.window_hours = milestone.setting

    def _join(self, asset: Asset) -> None:
        self._downtime.change_fleet(1)
        self._pacing.change_fleet(1)
        asset.has_a_past = self._clock.now < 0
        self._visits.on_join(asset)
        self._units.install_first(asset.whole)
        for socket in asset.sockets:
            self._units.install_first(socket)
            self._plans.adopt(socket)
            self._plans.on_install(socket)
        self._schedule.on_join(asset)
        self._queue_all(asset)

    def _queue_all(self, asset: Asset) -> None:
        for socket in asset.sockets:
            if socket.job is None:
                self._schedule.queue(socket)
        if self._tasks.are_listed:
            self._tasks.look_over(asset)

    def _retire(self, asset: Asset) -> None:
        self._jobs.abandon(asset)
        self._assets.set_down(asset, False)
        self._downtime.change_fleet(-1)
        self._pacing.change_fleet(-1)
        self._visits.on_retire(asset)
        self._schedule.on_retire(asset)
        asset.phase = Phase.ABSENT

    def _restate(self, asset: Asset) -> None:
        """Put the units of stated ages in place of the warm-up's, on day 0."""
        for socket in asset.sockets:
            if socket.component.after_warm_up is socket.component:
                continue
            socket.component = socket.component.after_warm_up
            if asset.phase == Phase.ABSENT:
                continue
            if socket.block.is_restated or self._holds_a_stand_in(socket):
                self._jobs.end_hidden_failure(socket)
                self._jobs.deferrals.forget(socket)
                self._units.restate(socket)
                self._adopt(socket)
            else:
                self._units.change_stream(socket)
        if asset.phase != Phase.ABSENT:
            self._queue_all(asset)

    def _holds_a_stand_in(self, socket: Socket) -> bool:
        """Return whether the socket's unit was taken from an asset whose units are only for the warm-up."""
        first_asset = self._equipment.assets[socket.unit.drawn_in_lane // socket.component.quantity]
        return socket.holds_its_unit() and first_asset.sockets[socket.place].block.is_restated

    def _start_strategy(self, asset: Asset) -> None:
        self._equipment.take_up_own_policy(asset.whole)
        self._visits.start_strategy(asset, asset.phase != Phase.ABSENT)
        for socket in asset.sockets:
            if self._equipment.take_up_own_policy(socket) and asset.phase != Phase.ABSENT:
                self._plan_afresh(socket)
        if asset.phase != Phase.ABSENT:
            self._queue_all(asset)
            self._schedule.attend_to_monitors(asset)  # their work may have waited behind some that is now forgotten

    def _plan_afresh(self, socket: Socket) -> None:
        """Plan again whichever the strategy changes, of the unit's policy and its tasks. The other stands as it is."""
        component, unit = socket.component, socket.unit
        if (
            unit.deferred != Deferred.NOTHING
            and unit.deferred_task.system == NO_SYSTEM
            and (component.changes_policy if unit.deferred_task.slot == POLICY_SLOT else component.changes_tasks)
        ):
            self._jobs.deferrals.forget(socket)
        self._units.follow_change(socket)
        if component.changes_policy:
            if self._clock.now > 0:
                unit.forget_policy_finding()
            self._adopt(socket)
            if socket.job is None and not self._tasks.are_listed:
                self._jobs.act_on_finding(socket)

    def _adopt(self, socket: Socket) -> None:
        self._plans.adopt(socket)
        if socket.holds_its_unit():
            self._plans.on_install(socket)
