"""This module draws how long one component's spares take to come, and describes its stores to the loop."""

from collections.abc import Callable
from functools import partial

import numpy as np

from phmstudio.engine.common.arrays import Flags, Integers, Numbers, choose, is_zero
from phmstudio.engine.fleet.feeder import Channels, Stream
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.stores import StoreSettings, Supply
from phmstudio.engine.sampling.distributions import Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import DepotVisit, Inputs, Lanes
from phmstudio.engine.sockets.shelves import lead_hours, most_open_orders
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, Spares, initial_units
from phmstudio.model.project import HOURS_PER_DAY


def most_deliveries(spares: Spares, sockets: int, has_sites: bool) -> int:
    """Return the most that can be on their way. Each socket can have one demand, and one unit at the depot.

    A socket that is cannibalised keeps any claim on a spare for itself, beside the demand that it takes over.
    """
    if isinstance(spares, AsNeeded):
        return 0
    central = 2 * sockets + (most_open_orders(spares) if isinstance(spares, Inventory) else spares.initial) + 1
    return central + (3 * sockets + 2 * initial_units(spares) if has_sites else 0)


def is_condemned(visit: DepotVisit, lanes: Lanes, order: Integers) -> Flags:
    return uniforms(lanes.keys, "condemn", order) < visit.condemn_fraction


def _hours_away(inputs: Inputs, visit: DepotVisit, lanes: Lanes, order: Integers) -> Numbers:
    """Return the hours from a unit's leaving for the depot until the store has it back, or has a new one."""
    turnaround = lanes.draw(visit.turnaround_days, "turnaround", order) * HOURS_PER_DAY
    if is_zero(visit.condemn_fraction):
        return turnaround
    return np.where(is_condemned(visit, lanes, order), lead_hours(inputs, lanes, order), turnaround)


def _local_hours(inputs: Inputs, spares: Repairable, lanes: Lanes, number: Integers) -> Numbers:
    """Return the hours to repair each unit at its site, or NEVER for one that goes to the depot."""
    hours = lanes.draw(inputs.local_turnaround_days, "local turnaround", number) * HOURS_PER_DAY
    return choose(uniforms(lanes.keys, "local repair", number) < spares.local_repair_fraction, hours, NEVER)


def store_settings(inputs: Inputs, pools: Lanes, orders: float, channels: Channels, order_table: int) -> StoreSettings:
    """Return the settings of a component's stores, and add the streams that they name, for about so many orders."""
    spares, fleet = inputs.plan.spares, inputs.project.fleet
    if isinstance(spares, AsNeeded):
        return StoreSettings(Supply.AS_NEEDED, order_table)

    def stream_of(hours: Callable[[Lanes, Integers], Numbers]) -> int:
        return channels.add_stream(Stream(1, orders, lambda lane, order: [hours(pools.at(lane), order)]))

    def stream_for(visit: DepotVisit) -> int:
        if isinstance(visit.turnaround_days, Fixed) and is_zero(visit.condemn_fraction):
            return channels.add_stream(Stream(constant=visit.turnaround_days.number * HOURS_PER_DAY))
        return stream_of(partial(_hours_away, inputs, visit))

    at_sites = [spares.at_sites.get(site.id, 0) for site in (fleet.sites if fleet else ())]
    if isinstance(spares, Repairable):
        usual = early = stream_for(inputs.depot_visit)
        if any(value is not None for _, value in spares.early):
            early = stream_for(inputs.early_depot_visit)
        if spares.local_repair_fraction:
            local = stream_of(partial(_local_hours, inputs, spares))
        else:
            local = channels.add_stream(Stream(constant=NEVER))
        return StoreSettings(
            Supply.REPAIRABLE, order_table, usual, early, spares.initial, at_sites=at_sites, local_hours_stream=local
        )
    if isinstance(lead_time := inputs.lead_time_days, Fixed):
        stream = channels.add_stream(Stream(constant=lead_time.number * HOURS_PER_DAY + spares.receipt_hours))
    else:
        stream = stream_of(partial(lead_hours, inputs))
    rules = (spares.initial, spares.reorder_at, spares.order_quantity)
    return StoreSettings(Supply.INVENTORY, order_table, stream, stream, *rules, at_sites)
