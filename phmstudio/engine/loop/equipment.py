"""This module lays out a fleet's assets and their sockets."""

from collections.abc import Sequence
from typing import NamedTuple

from phmstudio.engine.common.compilable import GivenKeys, allocate, part
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import (
    NO_SYSTEM,
    NO_VISIT,
    NOT_DRAWN,
    Asset,
    Block,
    FleetComponent,
    Planning,
    Socket,
    TaskRule,
)
from phmstudio.engine.loop.timers import Event, Timers


class TaskSettings(NamedTuple):
    """These are the fields of a `TaskRule`."""

    slot: int
    hours_stream: int
    rate_stream: int
    finding_purpose: int = 0
    inspects: bool = False
    is_mandatory: bool = False
    waits_for_spare: bool = False
    wait_for_visit_hours: float = 0.0
    interval_hours: float = NEVER
    is_irregular: bool = False
    calendar_hours: float = NEVER
    visit: int = NO_VISIT
    every: int = 1
    detection_probability: float = 1.0
    mean_hours: float = 0.0
    interval_column: int = NOT_DRAWN
    defect_column: int = NOT_DRAWN
    luck_column: int = NOT_DRAWN
    system: int = NO_SYSTEM
    warning_column: int = NOT_DRAWN


class ComponentSettings(NamedTuple):
    """These are the fields of a `FleetComponent`."""

    position: int
    quantity: int
    required: int
    planning: Planning
    task_settings: Sequence[TaskSettings]  # the first is the policy's own
    monitor_count: int  # of those, the last
    after_warm_up: int
    prediction_horizon_hours: float
    order_ahead_hours: float
    fix_ahead_hours: float
    mean_alarm_gap_hours: float
    standby_wear: float
    mean_job_hours: float
    grounded_after_hours: float
    grounded_share: float
    unscheduled_rate_stream: int
    scheduled_rate_stream: int
    job_table: int
    changes_policy: bool = False
    changes_tasks: bool = False


class PositionSettings(NamedTuple):
    """These hold for one of an asset's components, whichever of its versions is in use."""

    first_version: int  # the number of the `FleetComponent` with which a history starts
    task_slots: int  # 0 if no version has a task besides its policy's removal
    restated_assets: Sequence[int]


@part
class TaskRules:
    """This holds the rule of every task and visit, in the order in which they are given."""

    def __init__(self, tasks: Sequence[TaskSettings]) -> None:
        self.rules = allocate(TaskRule, len(tasks))
        for number in range(len(tasks)):
            rule, given = self.rules[number], tasks[number]
            rule.slot, rule.inspects, rule.is_mandatory = given.slot, given.inspects, given.is_mandatory
            rule.hours_stream, rule.rate_stream = given.hours_stream, given.rate_stream
            rule.waits_for_spare, rule.wait_for_visit_hours = given.waits_for_spare, given.wait_for_visit_hours
            rule.interval_hours, rule.is_irregular = given.interval_hours, given.is_irregular
            rule.calendar_hours, rule.visit, rule.every = given.calendar_hours, given.visit, given.every
            rule.detection_probability, rule.mean_hours = given.detection_probability, given.mean_hours
            rule.finding_purpose, rule.interval_column = given.finding_purpose, given.interval_column
            rule.defect_column, rule.luck_column = given.defect_column, given.luck_column
            rule.system, rule.warning_column = given.system, given.warning_column


@part
class Equipment:
    """The first components, one for each position, make up an asset. The last of those is the whole asset's socket.

    Any further ones are earlier versions of the same components, for the warm-up or until a late start.

    `sites` holds each asset's site, and `tasks` the components' tasks, one component after another.
    `keys` holds each socket's key: by history, then by asset, then by the socket's place on the asset.
    """

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        sites: Sequence[int],
        positions: Sequence[PositionSettings],
        components: Sequence[ComponentSettings],
        tasks: TaskRules,
        keys: GivenKeys,
    ) -> None:
        self._clock = clock
        self._keys = keys
        self._tasks = tasks  # which owns their memory
        self._positions: int = len(positions)
        assets: int = len(sites)
        self.components = allocate(FleetComponent, len(components))
        self.sockets_per_asset = 0
        first_task: int = 0
        for number in range(len(components)):
            component, settings = self.components[number], components[number]
            component.number, component.position = number, settings.position
            component.quantity, component.required = settings.quantity, settings.required
            component.fleet_sockets = assets * settings.quantity
            component.planning = settings.planning
            component.policy = tasks.rules[first_task]
            first_monitor: int = first_task + len(settings.task_settings) - settings.monitor_count
            component.tasks = tasks.rules[first_task + 1 : first_monitor]
            first_task += len(settings.task_settings)
            component.monitors = tasks.rules[first_monitor:first_task]
            component.after_warm_up = self.components[settings.after_warm_up]
            component.changes_policy, component.changes_tasks = settings.changes_policy, settings.changes_tasks
            component.prediction_horizon_hours = settings.prediction_horizon_hours
            component.order_ahead_hours = settings.order_ahead_hours
            component.fix_ahead_hours = settings.fix_ahead_hours
            component.mean_alarm_gap_hours = settings.mean_alarm_gap_hours
            component.standby_wear = settings.standby_wear
            component.mean_job_hours = settings.mean_job_hours
            component.grounded_after_hours = settings.grounded_after_hours
            component.grounded_share = settings.grounded_share
            component.unscheduled_rate_stream = settings.unscheduled_rate_stream
            component.scheduled_rate_stream = settings.scheduled_rate_stream
            component.job_table = settings.job_table
            self.sockets_per_asset += component.quantity if number < self._positions else 0
        self.assets = allocate(Asset, assets)
        self.sockets = allocate(Socket, assets * self.sockets_per_asset)
        self._blocks = allocate(Block, assets * self._positions)
        for number in range(assets):
            asset = self.assets[number]
            asset.number, asset.site = number, sites[number]
            asset.timer = timers.issue(Event.ASSET, number)
            self._fit_sockets(asset)
        for position in range(self._positions):
            for number in range(assets):
                block = self._blocks[number * self._positions + position]
                block.first_version = self.components[positions[position].first_version]
            for number in positions[position].restated_assets:
                self._blocks[number * self._positions + position].is_restated = True

    def _fit_sockets(self, asset: Asset) -> None:
        first = asset.number * self.sockets_per_asset
        number = first
        for component in self.components[0 : self._positions]:
            block = self._blocks[asset.number * self._positions + component.number]
            block.sockets = self.sockets[number : number + component.quantity]
            block.is_redundant = component.required < component.quantity
            for within in range(component.quantity):
                socket = self.sockets[number]
                socket.number, socket.place = number, number - first
                socket.lane = asset.number * component.quantity + within
                socket.component, socket.asset = component, asset
                socket.block = block
                number += 1
        asset.sockets = self.sockets[first : number - 1]
        asset.whole = self.sockets[number - 1]

    def start(self) -> None:
        first_key = self._clock.history * len(self.sockets)
        for socket in self.sockets:
            socket.component = socket.block.first_version
            socket.key = self._keys[first_key + socket.number]
            socket.block.redundancy_margin = socket.component.quantity - socket.component.required
            socket.job = socket.hidden_failure = None
            socket.block.hidden_failures = 0
            socket.is_on_duty = socket.number - socket.block.sockets[0].number < socket.component.required
            socket.wear_rate = 1.0 if socket.is_on_duty else socket.component.standby_wear
            socket.checks = 0
            socket.spare_is_claimed = socket.is_postponed = False

    def take_up_own_policy(self, socket: Socket) -> bool:
        """Put the socket under the strategy's own policy, and return whether that is a change."""
        own = self.components[socket.component.position]
        is_change: bool = socket.component is not own
        socket.component = own
        return is_change
