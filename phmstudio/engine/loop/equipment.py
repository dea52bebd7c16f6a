"""This module lays out a fleet's assets and their sockets."""

from collections.abc import Sequence
from typing import NamedTuple

from phmstudio.engine.common.compilable import GivenKeys, allocate, part
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.entities import Asset, Block, FleetComponent, InspectionTask, Planning, Socket
from phmstudio.engine.loop.timers import Event, Timers


class InspectionSettings(NamedTuple):
    """These are the fields of an `InspectionTask`."""

    interval_hours: float
    detection_probability: float
    mean_hours: float
    hours_stream: int


class ComponentSettings(NamedTuple):
    """These are the fields of a `FleetComponent`."""

    position: int
    quantity: int
    required: int
    planning: Planning
    waits_for_spare: bool
    inspection: InspectionSettings | None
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
    check_rate_stream: int
    alarm_hours_stream: int
    job_table: int


@part
class Equipment:
    """The first `positions` components make up an asset. The last of those has one socket, for the asset-level jobs.

    Any further ones are the same components under the policies that apply until a late start.

    `sites` holds each asset's site.
    `keys` holds each socket's key: by history, then by asset, then by the socket's place on the asset.
    """

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        sites: Sequence[int],
        positions: int,
        components: Sequence[ComponentSettings],
        keys: GivenKeys,
    ) -> None:
        self._clock = clock
        self._keys = keys
        self._positions = positions
        assets: int = len(sites)
        self.components = allocate(FleetComponent, len(components))
        self._inspections = allocate(InspectionTask, len(components))
        self.sockets_per_asset = 0
        for number in range(len(components)):
            component, settings = self.components[number], components[number]
            component.number, component.position = number, settings.position
            component.waits_for_spare = settings.waits_for_spare
            component.quantity = settings.quantity
            component.required = settings.required
            component.fleet_sockets = assets * settings.quantity
            component.planning = settings.planning
            component.order_ahead_hours = settings.order_ahead_hours
            component.fix_ahead_hours = settings.fix_ahead_hours
            component.mean_alarm_gap_hours = settings.mean_alarm_gap_hours
            component.mean_job_hours = settings.mean_job_hours
            component.grounded_after_hours = settings.grounded_after_hours
            component.alarm_hours_stream = settings.alarm_hours_stream
            component.prediction_horizon_hours = settings.prediction_horizon_hours
            component.grounded_share = settings.grounded_share
            component.unscheduled_rate_stream = settings.unscheduled_rate_stream
            component.scheduled_rate_stream = settings.scheduled_rate_stream
            component.check_rate_stream = settings.check_rate_stream
            component.standby_wear = settings.standby_wear
            component.job_table = settings.job_table
            if settings.inspection:
                task = component.inspection = self._inspections[number]
                task.interval_hours, task.detection_probability, task.mean_hours, task.hours_stream = (
                    settings.inspection
                )
            self.sockets_per_asset += component.quantity if number < positions else 0
        self.assets = allocate(Asset, assets)
        self.sockets = allocate(Socket, assets * self.sockets_per_asset)
        self._blocks = allocate(Block, assets * positions)
        for number in range(assets):
            asset = self.assets[number]
            asset.number, asset.site = number, sites[number]
            asset.timer = timers.issue(Event.ASSET, number)
            self._fit_sockets(asset)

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
            socket.key = self._keys[first_key + socket.number]
            socket.block.redundancy_margin = socket.component.quantity - socket.component.required
            socket.job = socket.hidden_failure = None
            socket.block.hidden_failures = 0
            socket.is_on_duty = socket.number - socket.block.sockets[0].number < socket.component.required
            socket.wear_rate = 1.0 if socket.is_on_duty else socket.component.standby_wear
            socket.checks = 0
            socket.spare_is_claimed = socket.is_postponed = False
        if len(self.components) > self._positions:
            self._take_up_former_policies()

    def _take_up_former_policies(self) -> None:
        for component in self.components[self._positions : len(self.components)]:
            for asset in self.assets:
                for socket in self._blocks[asset.number * self._positions + component.position].sockets:
                    socket.component = component

    def take_up_own_policy(self, socket: Socket) -> bool:
        """Put the socket under the strategy's own policy, and return whether that is a change."""
        own = self.components[socket.component.position]
        is_change: bool = socket.component is not own
        socket.component = own
        return is_change
