"""Enters the rows that the loop wrote for one component in that component's ledger."""

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, FleetDetail, Ledger, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Numbers
from phmstudio.engine.fleet.members import Member
from phmstudio.engine.loop.entities import Remedy
from phmstudio.engine.loop.records import JobField, OrderField
from phmstudio.engine.policies.removals import draw_alarm_charges
from phmstudio.engine.sampling.lives import draw_charges
from phmstudio.engine.sockets.shelves import placed_orders
from phmstudio.model.spares import AsNeeded, Inventory, Repairable


def enter_initial_spares(member: Member, ledger: Ledger) -> None:
    spares = member.plan.spares
    if not isinstance(spares, AsNeeded) and spares.initial:
        start = np.zeros(member.inputs.size)
        ledger.record_purchases(Purchases(member.pools, spares.initial, start, start, start, opening=True))


def enter_orders(member: Member, ledger: Ledger, rows: Floats) -> None:
    spares, hours = member.plan.spares, rows[OrderField.PLACED_AT]
    history, order = (rows[field].astype(np.int64) for field in (OrderField.HISTORY, OrderField.NUMBER))
    if isinstance(spares, Inventory):
        for opening in (True, False):
            if len(some := np.flatnonzero(rows[OrderField.IS_OPENING] == opening)):
                lanes = member.pools.at(history[some])
                ledger.record_purchases(placed_orders(member.inputs, spares, lanes, order[some], hours[some], opening))
    elif isinstance(spares, Repairable):
        condemned, back = member.condemned(spares, history, order), hours + member.supply_hours(history, order)
        for bought in (True, False):
            some = np.flatnonzero(condemned == bought)
            lanes = member.pools.at(history[some])
            cost = None if bought else lanes.draw(member.inputs.depot_cost, "depot", order[some])
            ledger.record_purchases(Purchases(lanes, 1, hours[some], back[some], hours[some], depot_cost=cost))


def enter_jobs(member: Member, ledger: Ledger, rows: Floats) -> None:
    socket, number, cause = (
        rows[field].astype(np.int64) for field in (JobField.LANE, JobField.DRAW_NUMBER, JobField.CAUSE)
    )
    lanes, asked_at, remedy = member.lanes(socket), rows[JobField.ASKED_AT], rows[JobField.REMEDY]
    replaced, repaired = remedy == Remedy.REPLACE.value, remedy == Remedy.REPAIR.value
    rate, repair_cost = draw_charges(member.inputs, lanes, number, cause == Cause.SCHEDULED.value, repaired)
    own_cost: Numbers = 0.0
    if (is_check := (cause == Cause.FALSE_ALARMS.value) | (cause == Cause.INSPECTIONS.value)).any():
        check_rate, check_cost = draw_alarm_charges(member.rule, lanes, number)
        rate, own_cost = np.where(is_check, check_rate, rate), np.where(is_check, check_cost, 0.0)

    def rare(field: JobField) -> Numbers:
        return rows[field] if field < len(rows) else 0.0

    detail = FleetDetail(
        place=socket - lanes.history * member.sockets,
        crew_wait_hours=rare(JobField.CREW_WAIT),
        delay_hours=rare(JobField.DELAY),
        grounded_hours=rare(JobField.GROUNDED),
        demand_hours=asked_at,
        stock_out=rare(JobField.STOCK_OUT) > 0,
    )
    start, age, work = rows[JobField.OPENED_AT], rows[JobField.AGE], rows[JobField.WORK]
    wait = rare(JobField.SPARE_WAIT)
    ledger.record_outages(
        Outages(lanes, number, cause, start, age, replaced, wait, work, rate, repair_cost, own_cost, detail)
    )
    if isinstance(member.plan.spares, AsNeeded):
        if not replaced.all():
            lanes, asked_at = lanes.at(bought := np.flatnonzero(replaced)), asked_at.take(bought)
        ledger.record_purchases(Purchases(lanes, 1, asked_at, asked_at, asked_at))
