"""This module enters the rows that the loop wrote for one component in that component's ledger."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, FleetDetail, Ledger, Outages, Purchases
from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, is_zero
from phmstudio.engine.fleet.component_batch import ComponentBatch, is_condemned
from phmstudio.engine.loop.entities import Remedy
from phmstudio.engine.loop.records import JobField, OrderField
from phmstudio.engine.policies.removals import draw_check_charges, draw_false_removal_cost
from phmstudio.engine.sampling.inputs import DepotVisit, Lanes
from phmstudio.engine.sampling.lives import draw_charges
from phmstudio.engine.sockets.shelves import lead_hours, placed_orders
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, initial_units


def enter_initial_spares(batch: ComponentBatch, ledger: Ledger) -> None:
    if units := initial_units(batch.plan.spares):
        start = np.zeros(batch.inputs.size)
        ledger.record_purchases(Purchases(batch.pools, units, start, start, start, opening=True))


def enter_orders(batch: ComponentBatch, ledger: Ledger, rows: Floats) -> None:
    spares, hours = batch.plan.spares, rows[OrderField.PLACED_AT]
    history, order = (rows[field].astype(np.int64) for field in (OrderField.HISTORY, OrderField.NUMBER))
    if isinstance(spares, Inventory):
        for opening in (True, False):
            if len(some := np.flatnonzero(rows[OrderField.IS_OPENING] == opening)):
                lanes = batch.pools.at(history[some])
                ledger.record_purchases(placed_orders(batch.inputs, spares, lanes, order[some], hours[some], opening))
    elif isinstance(spares, Repairable):
        site = rows[OrderField.SITE].astype(np.int64) if batch.has_sites else None
        is_early, is_local = rows[OrderField.IS_EARLY] == 1, rows[OrderField.IS_LOCAL] == 1

        def enter(is_chosen: Flags, visit: DepotVisit, purchases_of: Callable[..., Purchases]) -> None:
            if len(some := np.flatnonzero(is_chosen)):
                purchases = purchases_of(batch, visit, batch.pools.at(history[some]), order[some], hours[some])
                ledger.record_purchases(purchases if site is None else replace(purchases, site=site[some]))

        for is_of_kind, visit in ((~is_early, batch.inputs.depot_visit), (is_early, batch.inputs.early_depot_visit)):
            is_sent = is_of_kind & ~is_local
            if not is_zero(visit.condemn_fraction):
                condemned = is_condemned(visit, batch.pools.at(history), order)
                enter(is_sent & condemned, visit, _replacements)
                is_sent &= ~condemned
            enter(is_sent, visit, _depot_repairs)
            enter(is_of_kind & is_local, visit, _local_repairs)


def _replacements(batch: ComponentBatch, visit: DepotVisit, pools: Lanes, order: Integers, hours: Floats) -> Purchases:
    return Purchases(pools, 1, hours, hours + lead_hours(batch.inputs, pools, order), hours)


def _depot_repairs(batch: ComponentBatch, visit: DepotVisit, pools: Lanes, order: Integers, hours: Floats) -> Purchases:
    back = hours + batch.hours_away(visit, pools, order)
    return Purchases(pools, 1, hours, back, hours, depot_cost=pools.draw(visit.cost, "depot", order))


def _local_repairs(batch: ComponentBatch, visit: DepotVisit, pools: Lanes, order: Integers, hours: Floats) -> Purchases:
    back, cost = hours + batch.local_hours(pools, order), pools.draw(visit.cost, "local cost", order)
    return Purchases(pools, 1, hours, back, hours, depot_cost=cost, is_local=True)


def enter_jobs(batch: ComponentBatch, ledger: Ledger, rows: Floats) -> None:
    socket, number, cause = (
        rows[field].astype(np.int64) for field in (JobField.LANE, JobField.DRAW_NUMBER, JobField.CAUSE)
    )
    lanes, asked_at, remedy = batch.lanes(socket), rows[JobField.ASKED_AT], rows[JobField.REMEDY]
    replaced, repaired = remedy == Remedy.REPLACE.value, remedy == Remedy.REPAIR.value
    is_planned, is_check = cause == Cause.SCHEDULED.value, remedy == Remedy.NONE.value
    only_downtime = (
        np.isin(cause, (Cause.HIDDEN_FAILURES, Cause.CANNIBALISING)) if batch.has_downtime_only_jobs else None
    )
    if only_downtime is not None:
        is_check &= ~only_downtime
    own_cost: Numbers = 0.0
    if batch.rule.false_removals_per_1000_hours:
        no_fault_found = (cause == Cause.FALSE_ALARMS.value) & ~is_check
        is_planned |= no_fault_found
        own_cost = draw_false_removal_cost(batch.rule, lanes, number, no_fault_found)
    rate, repair_cost, event_cost = draw_charges(batch.inputs, lanes, number, is_planned, repaired)
    if only_downtime is not None:
        event_cost = np.where(only_downtime, 0.0, event_cost)
    if is_check.any():
        cost = batch.rule.inspection.cost if batch.rule.inspection else batch.rule.false_alarm_cost
        check_rate, check_cost = draw_check_charges(batch.inputs, cost, lanes, number)
        rate, own_cost = np.where(is_check, check_rate, rate), np.where(is_check, check_cost, own_cost)
        event_cost = event_cost if is_zero(event_cost) else np.where(is_check, 0.0, event_cost)

    def rare(field: JobField) -> Numbers:
        return rows[field] if field < len(rows) else 0.0

    place = socket - lanes.history * batch.sockets
    detail = FleetDetail(
        place=place,
        site=batch.socket_sites.take(place) if batch.has_sites else None,
        crew_wait_hours=rare(JobField.CREW_WAIT),
        delay_hours=rare(JobField.DELAY),
        grounded_hours=rare(JobField.GROUNDED),
        demand_hours=asked_at,
        stock_out=rare(JobField.STOCK_OUT) > 0,
        remedy=remedy,
        standby_took_over=rare(JobField.STANDBY_TOOK_OVER),
    )
    start, age, work = rows[JobField.OPENED_AT], rows[JobField.AGE], rows[JobField.WORK]
    wait = rare(JobField.SPARE_WAIT)
    ledger.record_outages(
        Outages(lanes, number, cause, start, age, replaced, wait, work, rate, repair_cost, own_cost, event_cost, detail)
    )
    if isinstance(batch.plan.spares, AsNeeded):
        if not replaced.all():
            lanes, asked_at = lanes.at(bought := np.flatnonzero(replaced)), asked_at.take(bought)
        ledger.record_purchases(Purchases(lanes, 1, asked_at, asked_at, asked_at))
