"""Enters the rows that the loop wrote for one component in that component's ledger."""

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, FleetDetail, Ledger, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, is_zero
from phmstudio.engine.fleet.members import Member, is_condemned
from phmstudio.engine.loop.entities import Remedy
from phmstudio.engine.loop.records import JobField, OrderField
from phmstudio.engine.policies.removals import draw_alarm_charges, draw_false_removal_cost
from phmstudio.engine.sampling.inputs import DepotVisit, Lanes
from phmstudio.engine.sampling.lives import draw_charges
from phmstudio.engine.sockets.shelves import placed_orders
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, initial_units


def enter_initial_spares(member: Member, ledger: Ledger) -> None:
    if units := initial_units(member.plan.spares):
        start = np.zeros(member.inputs.size)
        ledger.record_purchases(Purchases(member.pools, units, start, start, start, opening=True))


def enter_orders(member: Member, ledger: Ledger, rows: Floats) -> None:
    spares, hours = member.plan.spares, rows[OrderField.PLACED_AT]
    history, order = (rows[field].astype(np.int64) for field in (OrderField.HISTORY, OrderField.NUMBER))
    if isinstance(spares, Inventory):
        for opening in (True, False):
            if len(some := np.flatnonzero(rows[OrderField.IS_OPENING] == opening)):
                lanes = member.pools.at(history[some])
                ledger.record_purchases(placed_orders(member.inputs, spares, lanes, order[some], hours[some], opening))
    elif isinstance(spares, Repairable):
        is_early, is_local = rows[OrderField.IS_EARLY] == 1, rows[OrderField.IS_LOCAL] == 1
        for of_kind, visit in ((~is_early, member.inputs.depot_visit), (is_early, member.inputs.early_depot_visit)):
            if len(some := np.flatnonzero(of_kind & ~is_local)):
                lanes = member.pools.at(history.take(some))
                _enter_visits(member, ledger, visit, lanes, order.take(some), hours.take(some))
            if len(some := np.flatnonzero(of_kind & is_local)):
                lanes, number, sent = member.pools.at(history.take(some)), order.take(some), hours.take(some)
                back = sent + member.local_hours(spares, lanes, number)
                cost = lanes.draw(visit.cost, "local cost", number)
                ledger.record_purchases(Purchases(lanes, 1, sent, back, sent, depot_cost=cost, is_local=True))


def _enter_visits(
    member: Member, ledger: Ledger, visit: DepotVisit, pools: Lanes, order: Integers, hours: Floats
) -> None:
    back = hours + member.hours_away(visit, pools, order)
    if is_zero(visit.condemn_fraction):
        cost = pools.draw(visit.cost, "depot", order)
        ledger.record_purchases(Purchases(pools, 1, hours, back, hours, depot_cost=cost))
        return
    condemned = is_condemned(visit, pools, order)
    for bought in (True, False):
        lanes = pools.at(some := np.flatnonzero(condemned == bought))
        repair = None if bought else lanes.draw(visit.cost, "depot", order[some])
        ledger.record_purchases(Purchases(lanes, 1, hours[some], back[some], hours[some], depot_cost=repair))


def enter_jobs(member: Member, ledger: Ledger, rows: Floats) -> None:
    socket, number, cause = (
        rows[field].astype(np.int64) for field in (JobField.LANE, JobField.DRAW_NUMBER, JobField.CAUSE)
    )
    lanes, asked_at, remedy = member.lanes(socket), rows[JobField.ASKED_AT], rows[JobField.REMEDY]
    replaced, repaired = remedy == Remedy.REPLACE.value, remedy == Remedy.REPAIR.value
    is_planned, is_check = cause == Cause.SCHEDULED.value, remedy == Remedy.NONE.value
    only_downtime = (
        np.isin(cause, (Cause.HIDDEN_FAILURES, Cause.CANNIBALISING)) if member.has_unusual_downtime else None
    )
    if only_downtime is not None:
        is_check &= ~only_downtime
    own_cost: Numbers = 0.0
    if member.rule.false_removals_per_1000_hours:
        no_fault_found = (cause == Cause.FALSE_ALARMS.value) & ~is_check
        is_planned |= no_fault_found
        own_cost = draw_false_removal_cost(member.rule, lanes, number, no_fault_found)
    rate, repair_cost, event_cost = draw_charges(member.inputs, lanes, number, is_planned, repaired)
    if only_downtime is not None:
        event_cost = np.where(only_downtime, 0.0, event_cost)
    if is_check.any():
        check_rate, check_cost = draw_alarm_charges(member.rule, lanes, number)
        rate, own_cost = np.where(is_check, check_rate, rate), np.where(is_check, check_cost, own_cost)
        event_cost = event_cost if is_zero(event_cost) else np.where(is_check, 0.0, event_cost)

    def rare(field: JobField) -> Numbers:
        return rows[field] if field < len(rows) else 0.0

    detail = FleetDetail(
        place=socket - lanes.history * member.sockets,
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
    if isinstance(member.plan.spares, AsNeeded):
        if not replaced.all():
            lanes, asked_at = lanes.at(bought := np.flatnonzero(replaced)), asked_at.take(bought)
        ledger.record_purchases(Purchases(lanes, 1, asked_at, asked_at, asked_at))
