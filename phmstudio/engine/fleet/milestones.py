"""Milestones are changes on set dates: groups join and retire, use changes, and a strategy starts."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Asset, Phase, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.engine.loop.units import Units


class MilestoneKind(IntEnum):
    """The milestones of one instant are passed in this order."""

    RETIRE = 0
    START_STRATEGY = 1
    OPPORTUNISTIC_WINDOW = 2
    USAGE = 3
    JOIN = 4


class MilestoneSettings(NamedTuple):
    hours: float
    change: MilestoneKind
    first_asset: int = 0
    assets: int = 0
    setting: float = 0.0  # the new window or factor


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
        for asset in self._equipment.assets[milestone.first_asset : milestone.first_asset + milestone.assets]:
            self._assets.touch(asset)
            if milestone.change == MilestoneKind.JOIN:
                self._join(asset)
            elif milestone.change == MilestoneKind.RETIRE:
                self._retire(asset)
            elif milestone.change == MilestoneKind.START_STRATEGY:
                self._start_strategy(asset)
        if milestone.change == MilestoneKind.USAGE:
            self._schedule.set_usage(milestone.setting)
        elif milestone.change == MilestoneKind.OPPORTUNISTIC_WINDOW:
            self._opportunities.window_hours = milestone.setting

    def _join(self, asset: Asset) -> None:
        self._downtime.change_fleet(1)
        self._units.install_first(asset.whole)
        for socket in asset.sockets:
            self._units.install_first(socket)
            self._plans.adopt(socket)
            self._plans.on_install(socket)
        self._schedule.on_join(asset)
        for socket in asset.sockets:
            if socket.job is None:
                self._schedule.queue(socket)

    def _retire(self, asset: Asset) -> None:
        self._jobs.abandon(asset)
        self._assets.set_down(asset, False)
        self._downtime.change_fleet(-1)
        self._schedule.on_retire(asset)
        asset.phase = Phase.ABSENT

    def _start_strategy(self, asset: Asset) -> None:
        self._equipment.take_up_own_policy(asset.whole)
        for socket in asset.sockets:
            if self._equipment.take_up_own_policy(socket) and asset.phase != Phase.ABSENT:
                self._plan_afresh(socket)
        for socket in asset.sockets:
            if socket.job is None and asset.phase != Phase.ABSENT:
                self._schedule.queue(socket)

    def _plan_afresh(self, socket: Socket) -> None:
        self._jobs.deferrals.forget(socket)
        self._units.change_policy(socket)
        self._plans.adopt(socket)
        if socket.holds_its_unit():
            self._plans.on_install(socket)
