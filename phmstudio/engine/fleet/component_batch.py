"""This module prepares one component of a fleet for a batch of histories: its sockets, and their draws."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers, broadcast, pick
from phmstudio.engine.fleet.feeder import Channels, Stream
from phmstudio.engine.fleet.visit_inputs import VisitInputs, visits_in_order
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import NO_VISIT, NOT_DRAWN, POLICY_SLOT
from phmstudio.engine.loop.equipment import ComponentSettings, TaskSettings
from phmstudio.engine.loop.units import Restoration, UnitColumns
from phmstudio.engine.policies.monitors import MonitorInputs
from phmstudio.engine.policies.removals import draw_lives, draw_removals, lanes_after, rule_for
from phmstudio.engine.policies.starting_ages import StartingState, starts_new, with_starting_ages
from phmstudio.engine.policies.tasks import TaskInputs
from phmstudio.engine.policies.workload import Workload
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import CHECK_HOURS, CHECK_RATE, purpose_key
from phmstudio.engine.sampling.fittings import Fitting
from phmstudio.engine.sampling.inputs import Inputs, Lanes, Work
from phmstudio.engine.sampling.lives import draw_consequences, draw_work, first_defect_age
from phmstudio.engine.sampling.service import asset_sites
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.project import HOURS_PER_DAY

_WARM_UP_KEY = np.uint64(purpose_key("warm-up"))


def starting_state(inputs: Inputs, restated_assets: Sequence[int] = ()) -> StartingState:
    """Return the lanes of all the component's sockets in a batch, numbered through it, with their first units' ages.

    With `restated_assets`, they are the warm-up's. The units of those assets then have draws of their own.
    """
    assets, quantity = inputs.project.operations.assets, inputs.plan.component.quantity
    keys = inputs.fleet_keys(assets, quantity)
    history = np.arange(len(keys)) // (assets * quantity)
    if starts_new(inputs):
        return StartingState(Lanes(history, history, keys), np.zeros(0))
    asset, socket = np.divmod(np.arange(len(keys)) % (assets * quantity), quantity)
    if restated_assets:
        keys = np.where(np.isin(asset, restated_assets), keys ^ _WARM_UP_KEY, keys)
    return with_starting_ages(inputs, Lanes(history, history, keys), asset, socket, in_warm_up=bool(restated_assets))


class ComponentBatch:
    """One version of a component is in use for the share `span` of the support life, which sizes its streams."""

    def __init__(self, inputs: Inputs, workload: Workload, start: StartingState, span: float) -> None:
        self.inputs, self.plan, self.rule, self.workload = inputs, inputs.plan, rule_for(inputs), workload
        self._start, self._span, project = start, span, inputs.project
        self.sockets = project.operations.assets * self.plan.component.quantity
        self.keys = start.lanes.keys
        has_sites = project.fleet and project.fleet.sites
        self.socket_sites = np.repeat(asset_sites(project), self.plan.component.quantity) if has_sites else None
        histories = np.arange(inputs.size)
        self.pools = Lanes(histories, histories, self.keys[:: self.sockets].copy())  # a pool draws as the first socket
        visits = visits_in_order(project.operations) if self.plan.is_whole_asset else []
        self.visits = [VisitInputs(inputs, visit, slot) for slot, visit in enumerate(visits, 1)]
        fittings = () if self.plan.is_whole_asset else self.plan.fittings
        first_slot = 1 + len(self.plan.component.tasks)
        self.monitors = {slot: MonitorInputs(inputs, one.system) for slot, one in enumerate(fittings, first_slot)}
        self.has_false_removals = bool(self.rule.false_removals_per_1000_hours) or any(
            np.any(one.removals_per_1000_hours) for one in self.monitors.values()
        )
        # Any unit may be removed early, by a task or under an earlier version, so it may need the scheduled work.
        was_inspected = project.incumbent.policy_for(self.plan.component).kind == "inspection"
        self._has_scheduled_work = (
            self.rule.plans_removals or bool(self.plan.component.tasks or fittings) or was_inspected
        )
        self._columns = self._column_names()

    def lanes(self, numbers: Integers) -> Lanes:
        """Return the lanes of sockets numbered through the batch. A history's sockets share a ledger column."""
        if self._start.lanes.starting_age is not None:
            return self._start.lanes.at(numbers)
        history = numbers // self.sockets if self.sockets > 1 else numbers  # which is quicker than looking it up
        return Lanes(history, history, self.keys.take(numbers))

    def stream_of(self, distribution: Distribution, purpose: str, expected: float) -> Stream:
        """Return a stream of successive draws for each socket. `expected` is their number in the support life."""
        if isinstance(distribution, Fixed):
            return Stream(constant=distribution.number)
        return Stream(
            self.sockets,
            expected * self._span,
            lambda lane, index: [self.lanes(lane).draw(distribution, purpose, index)],
        )

    def settings(
        self, channels: Channels, position: int, job_table: int, after_warm_up: int, fittings: Sequence[Fitting]
    ) -> ComponentSettings:
        """Return the component's settings for the loop, and add the streams that they name.

        `fittings` are the whole fleet's, in the order in which the loop numbers them.
        """
        component, rule, workload = self.plan.component, self.rule, self.workload
        grounded_after, grounded_share = NEVER, 1.0
        if isinstance(spares := self.plan.spares, Inventory) and spares.grounded_after_hours is not None:
            grounded_after, grounded_share = spares.grounded_after_hours, spares.grounded_cost_fraction

        def rates(work: Work, purpose: str, expected: float) -> int:
            return channels.add_stream(self.stream_of(work.downtime_cost_per_hour, purpose, expected))

        alarm_rate, alarms = (
            rule.false_alarms_per_1000_hours,
            workload.false_alarms + rule.checks_per_unit * workload.units,
        )
        policy = TaskSettings(
            slot=POLICY_SLOT,
            hours_stream=channels.add_stream(self.stream_of(rule.false_alarm_hours, CHECK_HOURS, alarms)),
            rate_stream=rates(self.inputs.scheduled, CHECK_RATE, alarms),
            finding_purpose=purpose_key("finding"),
            waits_for_spare=rule.waits_for_spare,
            wait_for_visit_hours=rule.wait_for_visit_hours,
        )
        tasks = [self._task_settings(channels, *one) for one in zip(rule.tasks, workload.task_hours, strict=True)]
        systems = [number for number, one in enumerate(fittings) if component.id in one.system.parts]
        tasks += [self._monitor_settings(channels, *one) for one in zip(self.monitors, systems, strict=True)]
        return ComponentSettings(
            position=position,
            quantity=component.quantity,
            required=component.required or component.quantity,
            planning=rule.planning,
            task_settings=[policy, *tasks],
            monitor_count=len(systems),
            after_warm_up=after_warm_up,
            prediction_horizon_hours=rule.prediction_horizon_hours,
            order_ahead_hours=rule.order_ahead_hours,
            fix_ahead_hours=rule.fix_ahead_hours,
            mean_alarm_gap_hours=min(1000 / alarm_rate, 1e200) if alarm_rate else 0.0,
            standby_wear=component.standby_wear,
            mean_job_hours=workload.job_hours,
            grounded_after_hours=grounded_after,
            grounded_share=grounded_share,
            unscheduled_rate_stream=rates(self.inputs.unscheduled, "rate", workload.units),
            scheduled_rate_stream=rates(
                self.inputs.scheduled, "rate", workload.units if self._has_scheduled_work else 0
            ),
            job_table=job_table,
        )

    def _column(self, name: str) -> int:
        return self._columns.index(name) if name in self._columns else NOT_DRAWN

    def _task_settings(self, channels: Channels, inputs: TaskInputs, mean_hours: float) -> TaskSettings:
        task, looks = inputs.task, self.workload.inspections if inputs.inspects else 0.0
        visits = [visit.id for visit in visits_in_order(self.inputs.project.operations)]
        rate = self.stream_of(self.inputs.scheduled.downtime_cost_per_hour, inputs.purpose("rate"), looks)
        return TaskSettings(
            slot=inputs.slot,
            hours_stream=channels.add_stream(self.stream_of(inputs.hours, inputs.purpose("hours"), looks)),
            rate_stream=channels.add_stream(rate),
            finding_purpose=purpose_key(inputs.purpose("finding")),
            inspects=inputs.inspects,
            is_mandatory=task.mandatory,
            waits_for_spare=task.wait_for_spare,
            wait_for_visit_hours=task.wait_for_visit_hours,
            interval_hours=task.interval_hours if isinstance(task.interval_hours, int | float) else NEVER,
            is_irregular=not isinstance(inputs.interval, Fixed),
            calendar_hours=task.interval_days * HOURS_PER_DAY if task.interval_days else NEVER,
            visit=NO_VISIT if task.visit is None else visits.index(task.visit),
            every=task.every,
            detection_probability=task.detection_probability,
            mean_hours=mean_hours,
            interval_column=self._column(f"interval {inputs.slot}"),
            defect_column=self._column("policy_defect_age" if inputs.slot == POLICY_SLOT else "defect_age"),
            luck_column=self._column(f"luck {inputs.slot}"),
        )

    def _monitor_settings(self, channels: Channels, slot: int, number: int) -> TaskSettings:
        monitor, inputs = self.monitors[slot], self.inputs
        hours_run = inputs.calendar.end_hours / np.mean(inputs.calendar_hours_per_hour_run)
        alarms = float(np.mean(monitor.alarms_per_1000_hours) * hours_run / 1000)
        rate = self.stream_of(inputs.scheduled.downtime_cost_per_hour, monitor.purpose("rate"), alarms)
        return TaskSettings(
            slot=slot,
            hours_stream=channels.add_stream(self.stream_of(monitor.hours, monitor.purpose("hours"), alarms)),
            rate_stream=channels.add_stream(rate),
            waits_for_spare=monitor.system.wait_for_spare,
            wait_for_visit_hours=monitor.system.wait_for_visit_hours,
            system=number,
            warning_column=self._column(f"warning {slot}"),
        )

    def visit_work(self, channels: Channels) -> list[TaskSettings]:
        """Return the work of each of the whole asset's visits, and add the streams that they name."""
        return [
            TaskSettings(
                visit.slot,
                channels.add_stream(self.stream_of(visit.hours, visit.purpose("hours"), self.workload.inspections)),
                channels.add_stream(self.stream_of(visit.rate, visit.purpose("rate"), self.workload.inspections)),
            )
            for visit in self.visits
        ]

    def _column_names(self) -> list[str]:
        """Return the numbers that the loop needs for each unit."""
        inputs, rule, modes = self.inputs, self.rule, self.plan.component.failure_modes
        needed = {
            "life": True,
            "unscheduled_hours": True,
            "planned_age": rule.plans_removals and not rule.inspection,  # the loop judges each inspection itself
            "scheduled_hours": self._has_scheduled_work and inputs.scheduled is not inputs.unscheduled,
            "starting_age": self._start.lanes.starting_age is not None or inputs.keeps_age,
            "hidden_life": any(mode.hidden for mode in modes),
            "until_monitor_fails": rule.monitor_failures_per_1000_hours > 0,
            "until_false_removal": rule.false_removals_per_1000_hours > 0,
            "false_removal_hours": self.has_false_removals,
            "replaced_if_unscheduled": inputs.unscheduled.replace_fraction < 1,
            "replaced_if_scheduled": self._has_scheduled_work and inputs.scheduled.replace_fraction < 1,
            "earliest_warning_age": rule.is_limited_by_defects,
            "consequence": bool(inputs.consequence_costs),
            "defect_age": any(inputs.p_f_hours) and any(task.inspects for task in rule.listed_tasks),
        }
        for task in rule.tasks:
            needed[f"interval {task.slot}"] = not isinstance(task.task.interval_hours, int | float | None)
            needed[f"luck {task.slot}"] = task.inspects and task.task.detection_probability < 1
        needed |= {f"warning {slot}": True for slot in self.monitors}
        return [name for name in needed if needed[name]] + list(rule.loop_columns)

    def unit_columns(self, channels: Channels) -> UnitColumns:
        """Add the streams from which units are drawn, and return where each number is in them."""
        names = self._columns

        def draw(lane: Integers, index: Integers) -> list[Numbers]:
            if not self.inputs.keeps_age:
                units = self._draw_units(self.lanes(lane), index)
                return [units[name] for name in names]
            expected = self._expected_lanes(lane[:, 0], index)
            rows = [self._draw_units(lanes, np.array([[lanes.first_unit]])) for lanes in expected]
            return [np.concatenate([broadcast(row[name], (1, len(lane))) for row in rows]).T for name in names]

        def redraw(lane: int, number: int, age: float) -> list[Numbers]:
            lanes = replace(self.lanes(np.array([lane])), starting_age=np.array([age]), first_unit=number)
            unit = self._draw_units(lanes, np.array([[number]]))
            return [unit[name] for name in names]

        # Kept ages make some sockets fail far more often than the mean, and their draws are slow to refill.
        units = self.workload.units * self._span * (2 if self.inputs.keeps_age else 1) + 1
        stream = channels.add_stream(Stream(self.sockets, units, draw, len(names), redraw=redraw))
        columns = {name: column for column, name in enumerate(names) if name in UnitColumns._fields}
        if len(self._start.hours_fitted) and (self.inputs.keeps_age or self.plan.component.tasks):
            columns["past_stream"] = channels.add_stream(Stream(self.sockets, 0, self._pasts, 2))
        return UnitColumns(stream, len(names), **columns)

    def _pasts(self, lane: Integers, index: Integers) -> list[Numbers]:
        """Return each first unit's calendar hours since it was fitted, and the age that its last repair left."""
        lanes = self.lanes(lane)
        hours = self._start.hours_fitted.take(lane) * pick(self.inputs.calendar_hours_per_hour_run, lanes.history)
        return [hours, lanes.age_when_fitted(index) if lanes.repaired_age is None else lanes.repaired_age]

    def _expected_lanes(self, lane: Integers, index: Integers) -> Iterator[Lanes]:
        """Yield lanes with the age at which each unit would start if all before it left as planned."""
        lanes = (
            self.lanes(lane)
            if index[0] == 0
            else replace(self.lanes(lane), starting_age=None, repaired_age=None, first_unit=int(index[0]))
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
        if self._has_scheduled_work and inputs.scheduled is not inputs.unscheduled:
            scheduled = work_of(inputs.scheduled)
        rare: dict[str, Numbers] = self.rule.draw_for_loop(lanes, index, lives.by_mode)
        if lives.until_monitor_fails is not None:
            rare["until_monitor_fails"] = lives.until_monitor_fails
        if lives.until_false_removal is not None:
            rare["until_false_removal"] = lives.until_false_removal
        if self.has_false_removals:
            rare["false_removal_hours"] = lanes.draw(inputs.scheduled.replace_hours, "work", index)
        for name, draw in (
            ("planned_age", self.rule.planned_age),
            ("earliest_warning_age", self.rule.earliest_warning_age),
            ("consequence", partial(draw_consequences, inputs)),
            ("defect_age", partial(first_defect_age, inputs)),
        ):
            if name in self._columns:
                rare[name] = draw(lanes, index, lives.by_mode)
        for task in self.rule.tasks:
            rare[f"interval {task.slot}"] = task.draw_interval(lanes, index)
            if f"luck {task.slot}" in self._columns:
                rare[f"luck {task.slot}"] = task.draw_luck(lanes, index)
        for slot, monitor in self.monitors.items():
            rare[f"warning {slot}"] = self.rule.age_at_warning(monitor, lanes, index, lives.by_mode)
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
            "starting_age": lanes.age_when_fitted(index),
            "replaced_if_unscheduled": unscheduled[0],
            "unscheduled_hours": unscheduled[1],
            "replaced_if_scheduled": scheduled[0],
            "scheduled_hours": scheduled[1],
        }
