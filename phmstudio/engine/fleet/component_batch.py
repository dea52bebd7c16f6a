"""This module prepares one component of a fleet for a batch of histories: its sockets, and their draws."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, broadcast, choose, is_zero
from phmstudio.engine.fleet.feeder import Channels, Stream
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.equipment import ComponentSettings, InspectionSettings
from phmstudio.engine.loop.stores import StoreSettings, Supply
from phmstudio.engine.loop.units import Restoration, UnitColumns
from phmstudio.engine.policies.removals import draw_lives, draw_removals, lanes_after, rule_for
from phmstudio.engine.policies.starting_ages import starts_new, with_starting_ages
from phmstudio.engine.policies.workload import Workload
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import CHECK_HOURS, CHECK_RATE, uniforms
from phmstudio.engine.sampling.inputs import DepotVisit, Inputs, Lanes, Work
from phmstudio.engine.sampling.lives import draw_work
from phmstudio.engine.sampling.service import asset_sites
from phmstudio.engine.sockets.shelves import lead_hours, most_open_orders
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, initial_units
from phmstudio.model.project import HOURS_PER_DAY


class ComponentBatch:
    def __init__(self, inputs: Inputs, workload: Workload, assets: int) -> None:
        self.inputs, self.plan, self.rule, self.workload = inputs, inputs.plan, rule_for(inputs), workload
        self.sockets = assets * self.plan.component.quantity
        self.keys = inputs.fleet_keys(assets, self.plan.component.quantity)
        self._sites = inputs.project.fleet.sites if inputs.project.fleet else ()
        self.has_sites = bool(self._sites)
        self.socket_sites = np.repeat(asset_sites(inputs.project), self.plan.component.quantity)
        self._starting_ages: Floats | None = None
        self._starting_draws: Integers | None = None
        if not starts_new(inputs):
            numbers = np.arange(len(self.keys))
            asset, socket = np.divmod(numbers % self.sockets, self.plan.component.quantity)
            aged = with_starting_ages(inputs, self.lanes(numbers), asset, socket)
            self._starting_ages, self._starting_draws = aged.starting_age, aged.starting_draw
        histories = np.arange(inputs.size)
        self.pools = Lanes(histories, histories, self.keys[:: self.sockets].copy())  # a pool draws as the first socket

    def lanes(self, numbers: Integers) -> Lanes:
        """Return the lanes of sockets numbered through the batch. A history's sockets share a ledger column."""
        history = numbers // self.sockets if self.sockets > 1 else numbers
        ages = None if self._starting_ages is None else self._starting_ages.take(numbers)
        draws = None if self._starting_draws is None else self._starting_draws.take(numbers)
        return Lanes(history, history, self.keys.take(numbers), ages, starting_draw=draws)

    def stream_of(self, distribution: Distribution, purpose: str, expected: float) -> Stream:
        """Return a stream of successive draws for each socket."""
        if isinstance(distribution, Fixed):
            return Stream(constant=distribution.number)
        return Stream(self.sockets, expected, lambda lane, index: [self.lanes(lane).draw(distribution, purpose, index)])

    def settings(self, channels: Channels, position: int, job_table: int) -> ComponentSettings:
        """Return the component's settings for the loop, and add the streams that they name."""
        component, rule, workload = self.plan.component, self.rule, self.workload
        alarms = workload.false_alarms + rule.checks_per_unit * workload.units
        grounded_after, grounded_share = NEVER, 1.0
        if isinstance(spares := self.plan.spares, Inventory) and spares.grounded_after_hours is not None:
            grounded_after, grounded_share = spares.grounded_after_hours, spares.grounded_cost_fraction

        def rates(work: Work, purpose: str, expected: float) -> int:
            return channels.add_stream(self.stream_of(work.downtime_cost_per_hour, purpose, expected))

        alarm_rate, inspection = rule.false_alarms_per_1000_hours, None
        if task := rule.inspection:
            hours = channels.add_stream(self.stream_of(task.hours, CHECK_HOURS, workload.inspections))
            interval = min(task.interval_hours, NEVER)
            inspection = InspectionSettings(interval, task.detection_probability, workload.inspection_hours, hours)
        return ComponentSettings(
            position=position,
            waits_for_spare=rule.waits_for_spare,
            inspection=inspection,
            quantity=component.quantity,
            required=component.required or component.quantity,
            planning=rule.planning,
            prediction_horizon_hours=rule.prediction_horizon_hours,
            order_ahead_hours=rule.order_ahead_hours,
            fix_ahead_hours=rule.fix_ahead_hours,
            mean_alarm_gap_hours=min(1000 / alarm_rate, 1e200) if alarm_rate else 0.0,
            standby_wear=component.standby_wear,
            mean_job_hours=workload.job_hours,
            grounded_after_hours=grounded_after,
            grounded_share=grounded_share,
            unscheduled_rate_stream=rates(self.inputs.unscheduled, "rate", workload.units),
            scheduled_rate_stream=rates(self.inputs.scheduled, "rate", workload.units if rule.plans_removals else 0),
            check_rate_stream=rates(self.inputs.scheduled, CHECK_RATE, alarms + workload.inspections),
            alarm_hours_stream=channels.add_stream(self.stream_of(rule.false_alarm_hours, CHECK_HOURS, alarms)),
            job_table=job_table,
        )

    def unit_columns(self, channels: Channels) -> UnitColumns:
        """Add the stream from which units are drawn, and return where each number is in it."""
        inputs, rule = self.inputs, self.rule
        # The loop may remove a unit before its planned age, so it needs the work for either kind of event.
        needed = {
            "life": True,
            "unscheduled_hours": True,
            "planned_age": rule.plans_removals and not rule.inspection,  # the loop judges each inspection itself
            "scheduled_hours": rule.plans_removals and inputs.scheduled is not inputs.unscheduled,
            "starting_age": self._starting_ages is not None or inputs.keeps_age,
            "hidden_life": any(mode.hidden for mode in self.plan.component.failure_modes),
            "until_monitor_fails": rule.monitor_failures_per_1000_hours > 0,
            "until_false_removal": rule.false_removals_per_1000_hours > 0,
            "false_removal_hours": rule.false_removals_per_1000_hours > 0,
            "replaced_if_unscheduled": inputs.unscheduled.replace_fraction < 1,
            "replaced_if_scheduled": rule.plans_removals and inputs.scheduled.replace_fraction < 1,
        }
        names = [name for name in needed if needed[name]] + list(rule.loop_columns)

        def draw(lane: Integers, index: Integers) -> list[Numbers]:
            if not inputs.keeps_age:
                units = self._draw_units(self.lanes(lane), index)
                return [units[name] for name in names]
            rows = [
                self._draw_units(lanes, np.array([[lanes.first_unit]]))
                for lanes in self._expected_lanes(lane[:, 0], index)
            ]
            return [np.concatenate([broadcast(row[name], (1, len(lane))) for row in rows]).T for name in names]

        def redraw(lane: int, number: int, age: float) -> list[Numbers]:
            lanes = replace(self.lanes(np.array([lane])), starting_age=np.array([age]), first_unit=number)
            unit = self._draw_units(lanes, np.array([[number]]))
            return [unit[name] for name in names]

        stream = channels.add_stream(Stream(self.sockets, self.workload.units + 1, draw, len(names), redraw=redraw))
        return UnitColumns(stream, len(names), **{name: column for column, name in enumerate(names)})

    def _expected_lanes(self, lane: Integers, index: Integers) -> Iterator[Lanes]:
        """Yield lanes with the age at which each unit would start if all before it left as planned."""
        lanes = (
            self.lanes(lane)
            if index[0] == 0
            else replace(self.lanes(lane), starting_age=None, first_unit=int(index[0]))
        )
        for number in index.tolist():
            yield lanes
            lanes = lanes_after(self.rule, lanes, draw_removals(self.rule, lanes, np.array([[number]])), number)

    @property
    def has_downtime_only_jobs(self) -> bool:
        """Return whether a job can be a hidden failure, or the refitting of a cannibalised unit."""
        fleet = self.inputs.project.fleet
        return any(mode.hidden for mode in self.plan.component.failure_modes) or bool(
            fleet and fleet.cannibalise_hours is not None
        )

    @property
    def restoration(self) -> Restoration:
        after_failure, planned = self.inputs.unscheduled, self.inputs.scheduled
        return Restoration(
            after_failure.age_kept, after_failure.keeps_earlier_age, planned.age_kept, planned.keeps_earlier_age
        )

    def _draw_units(self, lanes: Lanes, index: Integers) -> dict[str, Numbers]:
        inputs, lives = self.inputs, draw_lives(self.rule, lanes, index)

        def work_of(work: Work) -> tuple[Numbers, Numbers]:
            if work.replace_fraction == 1:
                return 1.0, lanes.draw(work.replace_hours, "work", index)
            replaced, hours = draw_work(lanes, index, np.broadcast_to(True, lives.own_life_hours.shape), work, work)
            return replaced.astype(np.float64), hours

        unscheduled = scheduled = work_of(inputs.unscheduled)
        if self.rule.plans_removals and inputs.scheduled is not inputs.unscheduled:
            scheduled = work_of(inputs.scheduled)
        rare: dict[str, Numbers] = self.rule.draw_for_loop(lanes, index, lives.by_mode)
        if lives.until_monitor_fails is not None:
            rare["until_monitor_fails"] = lives.until_monitor_fails
        if lives.until_false_removal is not None:
            rare["until_false_removal"] = lives.until_false_removal
            rare["false_removal_hours"] = lanes.draw(inputs.scheduled.replace_hours, "work", index)
        life: Numbers = lives.own_life_hours
        if any(hidden := [mode.hidden for mode in self.plan.component.failure_modes]):
            life = rare["hidden_life"] = NEVER
            for is_hidden, of_mode in zip(hidden, lives.by_mode, strict=True):
                if is_hidden:
                    rare["hidden_life"] = np.minimum(rare["hidden_life"], of_mode)
                else:
                    life = np.minimum(life, of_mode)
        return rare | {
            "life": life,
            "planned_age": lives.planned_age_hours,
            "starting_age": lanes.age_when_fitted(index),
            "replaced_if_unscheduled": unscheduled[0],
            "unscheduled_hours": unscheduled[1],
            "replaced_if_scheduled": scheduled[0],
            "scheduled_hours": scheduled[1],
        }

    @property
    def most_deliveries(self) -> int:
        """Return the most that can be on their way. Each socket can have one demand, and one unit at the depot."""
        spares = self.plan.spares
        if isinstance(spares, AsNeeded):
            return 0
        central = self.sockets + (most_open_orders(spares) if isinstance(spares, Inventory) else spares.initial) + 1
        return central + (2 * (self.sockets + initial_units(spares)) if self._sites else 0)

    def store_settings(self, channels: Channels, order_table: int) -> StoreSettings:
        """Return the settings of the component's stores, and add the streams that they name."""
        spares = self.plan.spares
        if isinstance(spares, AsNeeded):
            return StoreSettings(Supply.AS_NEEDED, order_table)

        def stream_of(hours: Callable[[Lanes, Integers], Numbers]) -> int:
            expected = self.workload.units * self.sockets
            return channels.add_stream(Stream(1, expected, lambda lane, order: [hours(self.pools.at(lane), order)]))

        def stream_for(visit: DepotVisit) -> int:
            if isinstance(visit.turnaround_days, Fixed) and is_zero(visit.condemn_fraction):
                return channels.add_stream(Stream(constant=visit.turnaround_days.number * HOURS_PER_DAY))
            return stream_of(partial(self.hours_away, visit))

        at_sites = [spares.at_sites.get(site.id, 0) for site in self._sites]
        if isinstance(spares, Repairable):
            usual = early = stream_for(self.inputs.depot_visit)
            if any(value is not None for _, value in spares.early):
                early = stream_for(self.inputs.early_depot_visit)
            local = (
                stream_of(self.local_hours)
                if spares.local_repair_fraction
                else channels.add_stream(Stream(constant=NEVER))
            )
            return StoreSettings(
                Supply.REPAIRABLE,
                order_table,
                usual,
                early,
                spares.initial,
                at_sites=at_sites,
                local_hours_stream=local,
            )
        if isinstance(lead_time := self.inputs.lead_time_days, Fixed):
            stream = channels.add_stream(Stream(constant=lead_time.number * HOURS_PER_DAY + spares.receipt_hours))
        else:
            stream = stream_of(partial(lead_hours, self.inputs))
        rules = (spares.initial, spares.reorder_at, spares.order_quantity)
        return StoreSettings(Supply.INVENTORY, order_table, stream, stream, *rules, at_sites)

    def local_hours(self, lanes: Lanes, number: Integers) -> Numbers:
        """Return the hours to repair each unit at its site, or NEVER for one that goes to the depot."""
        spares = self.plan.spares
        assert isinstance(spares, Repairable)
        hours = lanes.draw(self.inputs.local_turnaround_days, "local turnaround", number) * HOURS_PER_DAY
        return choose(uniforms(lanes.keys, "local repair", number) < spares.local_repair_fraction, hours, NEVER)

    def hours_away(self, visit: DepotVisit, lanes: Lanes, order: Integers) -> Numbers:
        """Return the hours from a unit's leaving for the depot until the store has it back, or has a new one."""
        turnaround = lanes.draw(visit.turnaround_days, "turnaround", order) * HOURS_PER_DAY
        if is_zero(visit.condemn_fraction):
            return turnaround
        return np.where(is_condemned(visit, lanes, order), lead_hours(self.inputs, lanes, order), turnaround)


def is_condemned(visit: DepotVisit, lanes: Lanes, order: Integers) -> Flags:
    return uniforms(lanes.keys, "condemn", order) < visit.condemn_fraction
