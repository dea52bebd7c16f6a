"""This module enters the rows that the loop wrote for one component in that component's ledger."""

from dataclasses import replace
from typing import Any

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, FleetDetail, Ledger, LostSorties, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, is_zero
from phmstudio.engine.fleet.component_batch import ComponentBatch
from phmstudio.engine.fleet.supply import is_condemned
from phmstudio.engine.loop.entities import Remedy
from phmstudio.engine.loop.records import AWAY_ON_DAY_0, NO_ASSET, JobField, OrderField, SortieField
from phmstudio.engine.policies.removals import draw_check_charges, draw_false_removal_cost
from phmstudio.engine.sampling.distributions import Distribution
from phmstudio.engine.sampling.inputs import Lanes
from phmstudio.engine.sampling.lives import draw_charges
from phmstudio.engine.sampling.service import retirement_hours
from phmstudio.engine.sockets.shelves import placed_orders
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, initial_units


def enter_initial_spares(batch: ComponentBatch, ledger: Ledger) -> None:
    if units := initial_units(batch.plan.spares):
        start = np.zeros(batch.inputs.size)
        ledger.record_purchases(
            Purchases(batch.pools, units, start, start, start, opening=True, owned=batch.inputs.owned_spares)
        )


def enter_orders(batch: ComponentBatch, ledger: Ledger, rows: Floats) -> None:
    if (is_away := rows[OrderField.PLACED_AT] == AWAY_ON_DAY_0).any():
        pools = batch.pools.at(rows[OrderField.HISTORY, is_away].astype(np.int64))
        ledger.record_units_away(pools, np.maximum(rows[OrderField.ARRIVES_AT, is_away], 0))
        rows = rows[:, ~is_away]
    spares, hours = batch.plan.spares, rows[OrderField.PLACED_AT]
    history, order = (rows[field].astype(np.int64) for field in (OrderField.HISTORY, OrderField.NUMBER))
    if isinstance(spares, Inventory):
        for opening in (True, False):
            if len(some := np.flatnonzero(rows[OrderField.IS_OPENING] == opening)):
                lanes = batch.pools.at(history[some])
                ledger.record_purchases(placed_orders(batch.inputs, spares, lanes, order[some], hours[some], opening))
    elif isinstance(spares, Repairable):
        site = rows[OrderField.SITE].astype(np.int64) if batch.socket_sites is not None else None
        is_early, is_local = rows[OrderField.IS_EARLY] == 1, rows[OrderField.IS_LOCAL] == 1

        for is_of_kind, visit in ((~is_early, batch.inputs.depot_visit), (is_early, batch.inputs.early_depot_visit)):
            is_sent = is_of_kind & ~is_local
            condemned = (
                is_sent & is_condemned(visit, batch.pools.at(history), order) if visit.condemn_fraction else None
            )
            # A unit that is condemned is bought again, so it has no purpose under which to draw a repair's cost.
            for is_chosen, purpose in (
                (condemned, ""),
                (is_sent if condemned is None else is_sent & ~condemned, "depot"),
                (is_of_kind & is_local, "local cost"),
            ):
                if is_chosen is not None and len(some := np.flatnonzero(is_chosen)):
                    lanes, sent, back = batch.pools.at(history[some]), hours[some], rows[OrderField.ARRIVES_AT, some]
                    cost = lanes.draw(visit.cost, purpose, order[some]) if purpose else None
                    at_site = None if site is None else site[some]
                    is_here = purpose == "local cost"
                    ledger.record_purchases(
                        Purchases(lanes, 1, sent, back, sent, depot_cost=cost, is_local=is_here, site=at_site)
                    )


def _check_charges(
    batch: ComponentBatch, lanes: Lanes, number: Integers, cause: Integers, slot: Numbers
) -> tuple[Numbers, Numbers]:
    """Return the downtime rate and the own cost of each job, if it is a false alarm, an inspection or a visit."""
    rate, cost = draw_check_charges(batch.rule, batch.rule.inspection, lanes, number)
    if is_zero(slot):
        return rate, cost
    for task in batch.rule.listed_tasks:
        if task.inspects and (is_own := (slot == task.slot) & (cause == Cause.INSPECTIONS.value)).any():
            own_rate, own_cost = draw_check_charges(batch.rule, task, lanes, number)
            rate, cost = np.where(is_own, own_rate, rate), np.where(is_own, own_cost, cost)
    for its_slot, monitor in batch.monitors.items():
        if (is_own := (slot == its_slot) & (cause == Cause.FALSE_ALARMS.value)).any():
            own_rate, own_cost = draw_check_charges(batch.rule, monitor, lanes, number)
            rate, cost = np.where(is_own, own_rate, rate), np.where(is_own, own_cost, cost)
    for visit in batch.visits:
        if (is_own := (slot == visit.slot) & (cause == Cause.VISITS.value)).any():
            own_rate, own_cost = visit.draw_charges(lanes, number)
            rate, cost = np.where(is_own, own_rate, rate), np.where(is_own, own_cost, cost)
    return rate, cost


def _consequence_costs(batch: ComponentBatch, lanes: Lanes, number: Integers, consequence: Numbers) -> Numbers:
    cost: Numbers = 0.0
    for position, distribution in batch.inputs.consequence_costs.items():
        cost = np.where(consequence == position + 1, lanes.draw(distribution, "consequence cost", number), cost)
    return cost


def _from_day_0(outages: Outages, fleet: FleetDetail) -> Outages:
    """Return the outages without whatever happened before day 0. Only the later downtime of an older job counts."""
    is_new, has_asked_since = outages.start_hours >= 0, fleet.demand_hours >= 0
    costs: dict[str, Any] = {
        name: np.where(is_new, getattr(outages, name), 0.0)
        for name in ("repair_cost", "own_cost", "event_cost", "consequence_cost")
    }
    fleet = replace(
        fleet,
        demand_hours=np.maximum(fleet.demand_hours, 0),
        stock_out=fleet.stock_out & has_asked_since,
        consequence=np.where(is_new, fleet.consequence, 0.0),
    )
    start, replaced = np.maximum(outages.start_hours, 0), outages.replaced & has_asked_since
    return replace(outages, start_hours=start, replaced=replaced, fleet=fleet, count=is_new.astype(np.float64), **costs)


def enter_lost_sorties(whole: ComponentBatch, ledger: Ledger, cost: Distribution, rows: Floats) -> None:
    """Enter lost and aborted sorties. Those that are lost at one tasking share one draw of the cost."""
    history, asset, number = (
        rows[field].astype(np.int64) for field in (SortieField.HISTORY, SortieField.ASSET, SortieField.NUMBER)
    )
    for aborted in (False, True):
        if len(some := np.flatnonzero((asset != NO_ASSET) == aborted)):
            place = np.maximum(asset[some], 0)
            lanes = whole.lanes(history[some] * whole.sockets + place)
            each = lanes.draw(cost, "aborted sortie" if aborted else "lost sortie", number[some])
            hours, count = rows[SortieField.HOURS, some], rows[SortieField.COUNT, some]
            site = whole.socket_sites.take(place) if aborted and whole.socket_sites is not None else None
            ledger.record_lost_sorties(LostSorties(lanes, hours, count, each, place if aborted else None, site))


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

    def rare(field: JobField) -> Numbers:
        return rows[field] if field < len(rows) else 0.0

    own_cost: Numbers = 0.0
    if batch.has_false_removals:
        no_fault_found = (cause == Cause.FALSE_ALARMS.value) & ~is_check
        is_planned |= no_fault_found
        own_cost = draw_false_removal_cost(batch.rule, lanes, number, no_fault_found)
        for slot, monitor in batch.monitors.items():
            cost = lanes.draw(monitor.cost, monitor.purpose("no fault found cost"), number)
            own_cost = np.where(no_fault_found & (rare(JobField.TASK) == slot), cost, own_cost)
    rate, repair_cost, event_cost = draw_charges(batch.inputs, lanes, number, is_planned, repaired)
    if only_downtime is not None:
        event_cost = np.where(only_downtime, 0.0, event_cost)

    if is_check.any():
        check_rate, check_cost = _check_charges(batch, lanes, number, cause, rare(JobField.TASK))
        rate, own_cost = np.where(is_check, check_rate, rate), np.where(is_check, check_cost, own_cost)
        event_cost = event_cost if is_zero(event_cost) else np.where(is_check, 0.0, event_cost)

    place = socket - lanes.history * batch.sockets
    detail = FleetDetail(
        place=place,
        site=batch.socket_sites.take(place) if batch.socket_sites is not None else None,
        crew_wait_hours=rare(JobField.CREW_WAIT),
        delay_hours=rare(JobField.DELAY),
        grounded_hours=rare(JobField.GROUNDED),
        demand_hours=asked_at,
        stock_out=rare(JobField.STOCK_OUT) > 0,
        remedy=remedy,
        standby_took_over=rare(JobField.STANDBY_TOOK_OVER),
        task=rare(JobField.TASK),
        consequence=rare(JobField.CONSEQUENCE),
    )
    start, age, work = rows[JobField.OPENED_AT], rows[JobField.AGE], rows[JobField.WORK]
    wait = rare(JobField.SPARE_WAIT)
    costs = (rate, repair_cost, own_cost, event_cost)
    consequence_cost = _consequence_costs(batch, lanes, number, detail.consequence)
    outages = Outages(lanes, number, cause, start, age, replaced, wait, work, *costs, detail, consequence_cost)
    if min(start.min(), asked_at.min()) < 0:  # a donor can take over a request that is older than its job
        outages = _from_day_0(outages, detail)
    if len(given_up := np.flatnonzero((remedy == Remedy.UNMET.value) & detail.stock_out)):
        asset = place.take(given_up) // batch.plan.component.quantity
        retired_hours = retirement_hours(batch.inputs.project.operations).take(asset)
        ledger.record_demands_given_up(lanes.at(given_up), asked_at.take(given_up), retired_hours)
    ledger.record_outages(outages)
    if isinstance(batch.plan.spares, AsNeeded):
        if not outages.replaced.all():
            lanes, asked_at = lanes.at(bought := np.flatnonzero(outages.replaced)), asked_at.take(bought)
        ledger.record_purchases(Purchases(lanes, 1, asked_at, asked_at, asked_at))
