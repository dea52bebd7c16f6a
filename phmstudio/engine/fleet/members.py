"""A fleet's components for one batch of histories: their settings, their draws, and what their records mean."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, FleetDetail, Ledger, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.engine.fleet.streams import Stream
from phmstudio.engine.loop import codes
from phmstudio.engine.policies.workload import Workload
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Plan, Work
from phmstudio.engine.sampling.lives import draw_alarm_charges, draw_charges, draw_lives, draw_work, mode_lives
from phmstudio.engine.sockets.shelves import lead_hours, placed_orders
from phmstudio.model.fields import LARGEST_NUMBER
from phmstudio.model.policies import Monitor, Precursor, PreventiveCycle, RemainingLife, Unscheduled
from phmstudio.model.project import HOURS_PER_DAY, Component, FailureMode, Maintenance, Strategy
from phmstudio.model.spares import AsNeeded, Inventory, Repairable

WHOLE_ASSET = "whole.asset"  # no component can have this id


def stand_in(strategy: Strategy) -> Plan:
    """A component that never fails, to carry the routine inspection, which is priced like a false alarm."""
    inspection = strategy.inspection
    component = Component.model_construct(
        id=WHOLE_ASSET,
        name="Whole asset",
        unit_cost=0.0,
        failure_modes=(FailureMode(name="Never", time_to_failure=LARGEST_NUMBER, monitored=False),),
        scheduled=Maintenance.model_construct(downtime_cost_per_hour=inspection.downtime_cost_per_hour),
    )
    policy = Precursor.model_construct(
        prognostic_distance_hours=0, false_alarm_hours=inspection.hours, false_alarm_cost=inspection.cost
    )
    return Plan(component, policy, AsNeeded())


@dataclass
class Member:
    inputs: Inputs
    workload: Workload
    assets: int

    def __post_init__(self) -> None:
        self.plan, self.sockets = self.inputs.plan, self.assets * self.inputs.plan.component.quantity
        self.keys = self.inputs.fleet_keys(self.assets, self.plan.component.quantity)
        histories = np.arange(self.inputs.size)
        self.pools = Lanes(histories, histories, self.keys[:: self.sockets].copy())  # a pool draws as the first socket

    def lanes(self, numbers: Integers) -> Lanes:
        """Of sockets, numbered through the batch. In the ledger, all of a history's sockets share its column."""
        history = numbers // self.sockets if self.sockets > 1 else numbers
        return Lanes(history, history, self.keys.take(numbers))

    def settings(self) -> Floats:
        component, policy, spares = self.plan.component, self.plan.policy, self.plan.spares
        row = np.zeros(codes.SETTINGS)
        row[codes.SOCKETS], row[codes.REQUIRED] = component.quantity, component.required or component.quantity
        row[codes.SUPPLY] = {Inventory: codes.INVENTORY, Repairable: codes.REPAIRABLE}.get(
            type(spares), codes.AS_NEEDED
        )
        row[codes.PLANNING] = {RemainingLife: codes.BY_READINGS, PreventiveCycle: codes.BY_CYCLE}.get(
            type(policy), codes.BY_AGE
        )
        row[codes.INITIAL], row[codes.REORDER_AT] = getattr(spares, "initial", 0), getattr(spares, "reorder_at", 0)
        row[codes.ORDER_QUANTITY], row[codes.CYCLE] = (
            getattr(spares, "order_quantity", 1),
            getattr(policy, "cycle_hours", 0),
        )
        row[codes.ORDER_AHEAD], row[codes.FIX_AHEAD] = (
            getattr(policy, "order_ahead_hours", 0),
            getattr(policy, "fix_ahead_hours", 0),
        )
        row[codes.JOB_HOURS], row[codes.UNIT_WIDTH] = self.workload.job_hours, self._unit_width
        if isinstance(policy, Monitor) and policy.false_alarms_per_1000_hours:
            row[codes.ALARM_GAP] = min(1000 / policy.false_alarms_per_1000_hours, 1e200)
        if isinstance(policy, RemainingLife):
            row[codes.SAFETY], row[codes.UNCERTAINTY] = policy.safety_factor_hours, policy.uncertainty_factor**0.5
            row[codes.GROWTH] = policy.growth_factor_hours or 0
            row[codes.ALARM_LIMIT] = codes.NEVER if policy.false_alarm_limit is None else policy.false_alarm_limit
        grounded_after = getattr(spares, "grounded_after_hours", None)
        row[codes.GROUNDED_AFTER] = codes.NEVER if grounded_after is None else grounded_after
        extras = row[[codes.ALARM_GAP, codes.ORDER_AHEAD, codes.FIX_AHEAD]].any()
        row[codes.PLAIN] = isinstance(spares, AsNeeded) and row[codes.REQUIRED] == component.quantity and not extras
        return row

    def stream_of(self, distribution: Distribution, purpose: str, expected: float) -> Stream:
        """One draw after another for each socket."""
        if isinstance(distribution, Fixed):
            return Stream(constant=distribution.number)
        return Stream(
            self.sockets, expected, lambda numbers, index: self.lanes(numbers).draw(distribution, purpose, index)
        )

    def streams(self) -> dict[int, Stream]:
        inputs, policy, workload = self.inputs, self.plan.policy, self.workload
        found = {codes.UNITS: Stream(self.sockets, workload.units + 1, self._units, self._unit_width)}
        if isinstance(self.plan.spares, Inventory) and isinstance(inputs.lead_time_days, Fixed):
            found[codes.SUPPLY_HOURS] = Stream(constant=inputs.lead_time_days.number * HOURS_PER_DAY)
        elif not isinstance(self.plan.spares, AsNeeded):
            found[codes.SUPPLY_HOURS] = Stream(1, workload.units * self.sockets, self._supply_hours)
        if isinstance(policy, Monitor | RemainingLife):
            # Inspections are hard to foresee, and running out only costs a refill.
            expected = 5 * workload.units if isinstance(policy, RemainingLife) else workload.false_alarms
            found[codes.ALARM_HOURS] = self.stream_of(inputs.false_alarm_hours, "false alarm hours", expected)
        if isinstance(policy, RemainingLife):
            found[codes.MONITOR_REPAIR_HOURS] = self.stream_of(
                inputs.monitor_repair_hours, "monitor repair", workload.units
            )
        return found

    @property
    def _unit_width(self) -> int:
        if isinstance(policy := self.plan.policy, Unscheduled):
            return codes.PLANNED_AGE
        return codes.OWN_LIFE + (isinstance(policy, Monitor) and policy.monitor_failures_per_1000_hours > 0)

    def _units(self, numbers: Integers, index: Integers) -> list[Numbers]:
        inputs, lanes = self.inputs, self.lanes(numbers)
        life, planned_age, monitor_first = draw_lives(inputs, lanes, index)

        def signed_hours(work: Work) -> Floats:
            replaced, hours = draw_work(lanes, index, np.broadcast_to(True, life.shape), work, work)
            return hours if work.replace_fraction == 1 else np.where(replaced, hours, -1 - hours)

        found: list[Numbers] = [
            life if monitor_first is None else np.where(monitor_first, -life, life),
            signed_hours(inputs.unscheduled),
        ]
        if self._unit_width > codes.PLANNED_AGE:
            # The loop may remove a unit before its planned age, so it needs the work for either kind of event.
            found += [
                planned_age,
                found[-1] if inputs.scheduled is inputs.unscheduled else signed_hours(inputs.scheduled),
            ]
        if self._unit_width > codes.OWN_LIFE:
            found.append(reduce(np.minimum, mode_lives(inputs, lanes, index)))
        return found

    def _condemned(self, spares: Repairable, lanes: Lanes, order: Integers) -> np.ndarray:
        return uniforms(lanes.keys, "condemn", order) < spares.condemn_fraction

    def _supply_hours(self, histories: Integers, order: Integers) -> Numbers:
        lanes, spares = self.pools.at(histories), self.plan.spares
        hours = lead_hours(self.inputs, lanes, order)
        if not isinstance(spares, Repairable):
            return hours
        turnaround = lanes.draw(self.inputs.turnaround_days, "turnaround", order) * HOURS_PER_DAY
        return np.where(self._condemned(spares, lanes, order), hours, turnaround)

    def enter_initial_spares(self, ledger: Ledger) -> None:
        if initial := getattr(self.plan.spares, "initial", 0):
            start = np.zeros(self.inputs.size)
            ledger.record_purchases(Purchases(self.pools, initial, start, start, start, opening=True))

    def enter_orders(self, ledger: Ledger, records: Floats) -> None:
        spares, (history, order, hours, opening) = self.plan.spares, records
        history, order = history.astype(np.int64), order.astype(np.int64)
        if isinstance(spares, Inventory):
            for at_start in (True, False):
                if len(some := np.flatnonzero(opening == at_start)):
                    ledger.record_purchases(
                        placed_orders(
                            self.inputs, spares, self.pools.at(history[some]), order[some], hours[some], at_start
                        )
                    )
        elif isinstance(spares, Repairable):
            condemned, back = (
                self._condemned(spares, self.pools.at(history), order),
                hours + self._supply_hours(history, order),
            )
            for bought in (True, False):
                lanes = self.pools.at(history[some := np.flatnonzero(condemned == bought)])
                cost = None if bought else lanes.draw(self.inputs.depot_cost, "depot", order[some])
                ledger.record_purchases(Purchases(lanes, 1, hours[some], back[some], hours[some], depot_cost=cost))

    def enter_jobs(self, ledger: Ledger, records: Floats) -> None:
        socket, number, cause = (
            records[field].astype(np.int64) for field in (codes.JOB_LANE, codes.JOB_NUMBER, codes.JOB_CAUSE)
        )
        lanes, demand = self.lanes(socket), records[codes.JOB_DEMAND]
        replaced, repaired = demand >= 0, demand == codes.REPAIRED
        rate, repair_cost = draw_charges(self.inputs, lanes, number, cause == Cause.SCHEDULED, repaired)
        own_cost: Numbers = 0.0
        if (alarm := cause >= Cause.FALSE_ALARMS).any():
            alarm_rate, alarm_cost = draw_alarm_charges(self.inputs, lanes, number)
            rate, own_cost = np.where(alarm, alarm_rate, rate), np.where(alarm, alarm_cost, 0.0)
        waited = len(records) == codes.JOB_FIELDS
        spare_wait, crew_wait, delay, grounded = records[codes.JOB_SPARE_WAIT :] if waited else (0.0, 0.0, 0.0, 0.0)
        short = waited and records[codes.JOB_SHORT] > 0
        detail = FleetDetail(socket - lanes.history * self.sockets, crew_wait, delay, grounded, demand, short)
        start, age, work = (records[field] for field in (codes.JOB_START, codes.JOB_AGE, codes.JOB_WORK))
        ledger.record_outages(
            Outages(lanes, number, cause, start, age, replaced, spare_wait, work, rate, repair_cost, own_cost, detail)
        )
        if isinstance(self.plan.spares, AsNeeded):
            if not replaced.all():
                lanes, demand = lanes.at(bought := np.flatnonzero(replaced)), demand.take(bought)
            ledger.record_purchases(Purchases(lanes, 1, demand, demand, demand))
