"""One component of a fleet, for one batch of histories: its sockets, and the draws that the loop needs for them."""

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers
from phmstudio.engine.fleet.feeder import Channels, Stream
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.equipment import ComponentSettings
from phmstudio.engine.loop.stores import StoreSettings, Supply
from phmstudio.engine.loop.units import UnitColumns
from phmstudio.engine.policies.removals import draw_lives, rule_for
from phmstudio.engine.policies.workload import Workload
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Plan, Work
from phmstudio.engine.sampling.lives import draw_work
from phmstudio.engine.sockets.shelves import lead_hours, most_open_orders
from phmstudio.model.fields import LARGEST_NUMBER
from phmstudio.model.policies import Precursor
from phmstudio.model.project import HOURS_PER_DAY, Component, FailureMode, Maintenance, Strategy
from phmstudio.model.spares import AsNeeded, Inventory, Repairable

WHOLE_ASSET = "whole.asset"  # no component can have this id


def asset_level_plan(strategy: Strategy) -> Plan:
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


class Member:
    def __init__(self, inputs: Inputs, workload: Workload, assets: int) -> None:
        self.inputs, self.plan, self.rule, self.workload = inputs, inputs.plan, rule_for(inputs), workload
        self.sockets = assets * self.plan.component.quantity
        self.keys = inputs.fleet_keys(assets, self.plan.component.quantity)
        histories = np.arange(inputs.size)
        self.pools = Lanes(histories, histories, self.keys[:: self.sockets].copy())  # a pool draws as the first socket

    def lanes(self, numbers: Integers) -> Lanes:
        """Of sockets, numbered through the batch. In the ledger, all of a history's sockets share its column."""
        history = numbers // self.sockets if self.sockets > 1 else numbers
        return Lanes(history, history, self.keys.take(numbers))

    def stream_of(self, distribution: Distribution, purpose: str, expected: float) -> Stream:
        """One draw after another for each socket."""
        if isinstance(distribution, Fixed):
            return Stream(constant=distribution.number)
        return Stream(self.sockets, expected, lambda lane, index: [self.lanes(lane).draw(distribution, purpose, index)])

    def settings(self, channels: Channels, job_table: int) -> ComponentSettings:
        component, rule, workload = self.plan.component, self.rule, self.workload
        checks = workload.false_alarms + rule.checks_per_unit * workload.units
        grounded_after, grounded_share = NEVER, 1.0
        if isinstance(spares := self.plan.spares, Inventory) and spares.grounded_after_hours is not None:
            grounded_after, grounded_share = spares.grounded_after_hours, spares.grounded_cost_fraction

        def rates(work: Work, purpose: str, expected: float) -> int:
            return channels.add_stream(self.stream_of(work.downtime_cost_per_hour, purpose, expected))

        alarm_rate = rule.false_alarms_per_1000_hours
        return ComponentSettings(
            quantity=component.quantity,
            required=component.required or component.quantity,
            planning=rule.planning,
            sight_hours=rule.sight_hours,
            order_ahead_hours=rule.order_ahead_hours,
            fix_ahead_hours=rule.fix_ahead_hours,
            mean_alarm_gap_hours=min(1000 / alarm_rate, 1e200) if alarm_rate else 0.0,
            mean_job_hours=workload.job_hours,
            grounded_after_hours=grounded_after,
            grounded_share=grounded_share,
            unscheduled_rate_stream=rates(self.inputs.unscheduled, "rate", workload.units),
            scheduled_rate_stream=rates(self.inputs.scheduled, "rate", workload.units * rule.plans_removals),
            alarm_rate_stream=rates(self.inputs.scheduled, "false alarm rate", checks),
            alarm_hours_stream=channels.add_stream(self.stream_of(rule.false_alarm_hours, "false alarm hours", checks)),
            job_table=job_table,
        )

    def unit_columns(self, channels: Channels) -> UnitColumns:
        inputs, rule = self.inputs, self.rule
        # The loop may remove a unit before its planned age, so it needs the work for either kind of event.
        needed = {
            "life": True,
            "unscheduled_hours": True,
            "planned_age": rule.plans_removals,
            "scheduled_hours": rule.plans_removals and inputs.scheduled is not inputs.unscheduled,
            "own_life": rule.monitor_failures_per_1000_hours > 0,
            "replaced_if_unscheduled": inputs.unscheduled.replace_fraction < 1,
            "replaced_if_scheduled": rule.plans_removals and inputs.scheduled.replace_fraction < 1,
        }
        names = [name for name in needed if needed[name]] + list(rule.loop_columns)

        def draw(lane: Integers, index: Integers) -> list[Numbers]:
            units = self._draw_units(self.lanes(lane), index)
            return [units[name] for name in names]

        stream = channels.add_stream(Stream(self.sockets, self.workload.units + 1, draw, len(names)))
        return UnitColumns(stream, len(names), **{name: column for column, name in enumerate(names)})

    def _draw_units(self, lanes: Lanes, index: Integers) -> dict[str, Numbers]:
        inputs, (life, own_life, planned_age, by_mode) = self.inputs, draw_lives(self.rule, lanes, index)

        def work_of(work: Work) -> tuple[Numbers, Floats]:
            replaced, hours = draw_work(lanes, index, np.broadcast_to(True, life.shape), work, work)
            return 1.0 if work.replace_fraction == 1 else replaced.astype(np.float64), hours

        unscheduled = scheduled = work_of(inputs.unscheduled)
        if self.rule.plans_removals and inputs.scheduled is not inputs.unscheduled:
            scheduled = work_of(inputs.scheduled)
        return {
            "life": life,
            "own_life": own_life,
            "planned_age": planned_age,
            "replaced_if_unscheduled": unscheduled[0],
            "unscheduled_hours": unscheduled[1],
            "replaced_if_scheduled": scheduled[0],
            "scheduled_hours": scheduled[1],
        } | self.rule.draw_for_loop(lanes, index, by_mode)

    @property
    def most_deliveries(self) -> int:
        """Each socket can have a demand waiting or a spare claimed, and a unit at the depot."""
        spares = self.plan.spares
        if isinstance(spares, AsNeeded):
            return 0
        return self.sockets + (most_open_orders(spares) if isinstance(spares, Inventory) else spares.initial) + 1

    def store_settings(self, channels: Channels, order_table: int) -> StoreSettings:
        spares = self.plan.spares
        if isinstance(spares, AsNeeded):
            return StoreSettings(Supply.AS_NEEDED, order_table)
        stream = Stream(1, self.workload.units * self.sockets, lambda lane, order: [self.supply_hours(lane, order)])
        if isinstance(spares, Repairable):
            return StoreSettings(Supply.REPAIRABLE, order_table, channels.add_stream(stream), spares.initial)
        if isinstance(lead_time := self.inputs.lead_time_days, Fixed):
            stream = Stream(constant=lead_time.number * HOURS_PER_DAY)
        rules = (spares.initial, spares.reorder_at, spares.order_quantity)
        return StoreSettings(Supply.INVENTORY, order_table, channels.add_stream(stream), *rules)

    def condemned(self, spares: Repairable, histories: Integers, order: Integers) -> Flags:
        return uniforms(self.pools.at(histories).keys, "condemn", order) < spares.condemn_fraction

    def supply_hours(self, histories: Integers, order: Integers) -> Numbers:
        """From each order, or each unit's leaving for the depot, until the store has it."""
        lanes, spares = self.pools.at(histories), self.plan.spares
        hours = lead_hours(self.inputs, lanes, order)
        if not isinstance(spares, Repairable):
            return hours
        turnaround = lanes.draw(self.inputs.turnaround_days, "turnaround", order) * HOURS_PER_DAY
        return np.where(self.condemned(spares, histories, order), hours, turnaround)
