"""This module runs one strategy of a fleet for a batch of histories."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, broadcast
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.assembly import (
    ROUND_THE_CLOCK,
    LoopEquipment,
    LoopPolicies,
    LoopSettings,
    LoopVisits,
    SortieInputs,
    build_loop,
)
from phmstudio.engine.fleet.entries import enter_initial_spares, enter_jobs, enter_lost_sorties, enter_orders
from phmstudio.engine.fleet.feeder import Channels, DrawFeeder, RecordReader, RecordSink, Stream
from phmstudio.engine.fleet.milestone_list import list_milestones
from phmstudio.engine.fleet.milestones import MilestoneKind
from phmstudio.engine.fleet.monitors import SystemSettings
from phmstudio.engine.fleet.schedules.sorties import SortieSettings
from phmstudio.engine.fleet.supply import most_deliveries, store_settings
from phmstudio.engine.fleet.versions import Versions, Workloads, plans_of, tasked_sorties
from phmstudio.engine.fleet.visit_inputs import ranks_in_cycle
from phmstudio.engine.loop.counters import Counter
from phmstudio.engine.loop.equipment import PositionSettings
from phmstudio.engine.loop.records import NO_UNIT_OUT, JobField, OrderField, SortieField, StateField
from phmstudio.engine.loop.stores import StoreSettings, Supply
from phmstudio.engine.policies.monitors import alarms_per_1000_hours, monitor_purpose
from phmstudio.engine.policies.preventive_cycle import PreventiveCycleRule
from phmstudio.engine.policies.remaining_life import RemainingLifeRule
from phmstudio.engine.policies.replay import ReplayRule
from phmstudio.engine.policies.workload import endless_fault
from phmstudio.engine.sampling.distributions import Fixed
from phmstudio.engine.sampling.draws import purpose_key
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.service import asset_sites
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.inputs.fleet import Site, Sorties, Window
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.spares import Repairable
from phmstudio.model.project import HOURS_PER_DAY, Project, Strategy

_MOST_STATES = 4_000_000
_HOURS_PER_MONTH, _FEWEST_REVIEWS = 730.0, 36


@dataclass(frozen=True)
class FleetOutcome:
    """Everything here is for the whole fleet, with a column for each history."""

    totals: dict[str, Totals]  # by component, and last for asset-level jobs
    counters: Floats
    down_hours_by_period: Floats


@dataclass
class _LoopCallbacks:
    """This answers the loop's calls, and keeps any exception until the loop has ended."""

    draws: DrawFeeder
    rows: RecordReader
    on_progress: Progress
    refuse: Callable[[int], None]
    failure: BaseException | None = None

    def _fails(self, action: Callable[..., None], *arguments: object) -> bool:
        try:
            action(*arguments)
        except BaseException as failure:
            self.failure = failure
        return self.failure is not None

    def refill(self, stream: int, lane: int, first_draw: int) -> bool:
        return self._fails(self.draws.fill, stream, range(lane, lane + 1), first_draw)

    def redraw(self, stream: int, lane: int, draw: int, age: float) -> bool:
        return self._fails(self.draws.redraw, stream, lane, draw, age)

    def take_rows(self, table: int, rows: int, has_rare_fields: bool) -> bool:
        return self._fails(self.rows.take, table, rows, has_rare_fields)

    def report(self, histories_done: float) -> bool:
        return self._fails(self.on_progress, histories_done)

    def give_up(self, component: int) -> bool:
        return self._fails(self.refuse, component)


class FleetTimeline:
    """`contract_hours` is how often the lowest availability is judged, with 0 for "at all times".

    With `each_period`, each of those periods is judged on its own downtime alone.
    """

    def __init__(
        self,
        project: Project,
        strategy: Strategy,
        workloads: Workloads,
        histories: Integers,
        ledger: Callable[..., Tally] = Tally,
        contract_hours: float | None = None,
        traced_assets: int = 0,
        each_period: bool = False,
    ) -> None:
        assert project.fleet is not None
        self._project, self._fleet, self._strategy, self._size = project, project.fleet, strategy, len(histories)
        self._calendar, self._assets = Calendar(project.operations.life_years), project.operations.assets
        self._contract_hours, self._traced_assets = contract_hours, traced_assets
        self._each_period = each_period and bool(contract_hours)
        self._workloads, plans = workloads, plans_of(project, strategy)
        # The loop breaks ties by its own order of components, which must not be the order that they are listed in.
        self._listed_at = [*sorted(range(len(plans) - 1), key=lambda at: plans[at].component.id), len(plans) - 1]
        self._versions = [
            Versions(project, strategy, plans[at], workloads.own[at], workloads, histories) for at in self._listed_at
        ]
        self._ledgers = [ledger(one.own.inputs, one.own.pools, handover=one.handover) for one in self._versions]
        # Each batch's position among the components, in the order in which the loop numbers them.
        self._positions = {one.own: position for position, one in enumerate(self._versions)}
        self._positions |= {batch: position for position, one in enumerate(self._versions) for batch in one.earlier}
        self._batches = list(self._positions)
        self._whole = self._versions[-1].own
        self.trace: list[Floats] = []  # an array for each `StateField`

    def _stores(self, channels: Channels, position: int, events: float) -> tuple[StoreSettings, StoreSettings, int]:
        """Return a component's stores before day 0 and from then on, and the most deliveries that can be due at once.

        Only a pool is handed over from the warm-up. An inventory starts with its stated shelf.
        """
        batch, has_sites = self._versions[position].own, bool(self._fleet.sites)
        spares, orders = batch.plan.spares, batch.workload.units * batch.sockets
        deliveries, warm_up = most_deliveries(spares, batch.sockets, has_sites), self._workloads.warm_up_hours
        enter = partial(enter_orders, batch, self._ledgers[position])
        table = channels.add_table(RecordSink(len(OrderField), events if deliveries else 0, enter))
        own = store_settings(
            batch.inputs, batch.pools, orders * (1 + warm_up / self._calendar.end_hours), channels, table
        )
        if not warm_up or batch.plan.is_whole_asset:
            return own, own, deliveries
        before = self._project.incumbent.spares_for(batch.plan.component)
        if not (isinstance(before, Repairable) and isinstance(spares, Repairable)):
            return StoreSettings(Supply.AS_NEEDED, table), own, deliveries
        if before is spares:
            return own, own, deliveries
        inputs = Inputs(self._project, replace(batch.plan, spares=before), batch.inputs.histories, self._calendar)
        earlier = store_settings(inputs, batch.pools, orders * warm_up / self._calendar.end_hours, channels, table)
        return earlier, own, deliveries + most_deliveries(before, batch.sockets, has_sites)

    def _equipment(self, channels: Channels) -> LoopEquipment:
        numbers = {batch: number for number, batch in enumerate(self._batches)}
        components, stores = [], []
        for batch, position in self._positions.items():
            events, versions = batch.workload.events * batch.sockets * self._size, self._versions[position]
            enter = partial(enter_jobs, batch, self._ledgers[position])
            table = channels.add_table(RecordSink(len(JobField), 2 * events, enter, JobField.STOCK_OUT))
            after_warm_up = numbers[versions.former if batch is versions.warm_up else batch]
            settings = batch.settings(channels, position, table, after_warm_up, self._whole.plan.fittings)
            components.append(
                settings._replace(changes_policy=versions.changes_policy, changes_tasks=versions.changes_tasks)
            )
            if batch is versions.own:
                stores.append(self._stores(channels, position, events))
        positions = []
        for one in self._versions:
            has_tasks = one.own.plan.component.tasks or one.own.rule.tasks or one.former.rule.tasks or one.own.monitors
            slots = 1 + len(one.own.plan.component.tasks) + len(one.own.monitors) if has_tasks else 0
            positions.append(PositionSettings(numbers[one.warm_up], slots, one.restated_assets))
        own = [one.own for one in self._versions]
        return LoopEquipment(
            sites=asset_sites(self._project),
            positions=positions,
            components=components,
            units=[batch.unit_columns(channels) for batch in self._batches],
            restorations=[batch.restoration for batch in own],
            keys=np.hstack([batch.keys.reshape(self._size * self._assets, -1) for batch in own]),
            stores_before_day_0=[before for before, _, _ in stores],
            stores=[store for _, store, _ in stores],
            most_deliveries=sum(deliveries for _, _, deliveries in stores),
        )

    def _visits(self, channels: Channels) -> LoopVisits:
        operations, whole = self._project.operations, self._versions[-1]
        work = whole.own.visit_work(channels)
        return LoopVisits(
            settings=[visit.settings() for batch in (whole.own, whole.former) for visit in batch.visits],
            work=work + (work if whole.former is whole.own else whole.former.visit_work(channels)),
            ranks=ranks_in_cycle(operations) if operations.visits else np.zeros(1),
            assets_at_start=sum(group.assets for group in operations.all_groups() if not group.joins_year),
        )

    def _loop_settings(self, channels: Channels) -> LoopSettings:
        project, whole, schedule = self._project, self._whole, self._fleet.schedule
        equipment = self._equipment(channels)
        changes = list_milestones(project, self._strategy, whole.plan.fittings, self._workloads.warm_up_hours)
        states = RecordSink(len(StateField), math.inf if self._traced_assets else 0, self._keep_trace)
        failures = sum(one.own.workload.units * one.own.plan.component.quantity for one in self._versions)
        delay = whole.inputs.distribution(self._fleet, "administrative_delay_hours")
        window = schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY
        paces = HOURS_PER_DAY / window / broadcast(whole.inputs.calendar_hours_per_operating_hour, self._size)
        review_hours = min(_HOURS_PER_MONTH, self._calendar.end_hours / _FEWEST_REVIEWS)
        return LoopSettings(
            calendar=self._calendar,
            warm_up_hours=self._workloads.warm_up_hours,
            equipment=equipment,
            visits=self._visits(channels),
            lists_maintenance=project.lists_maintenance,
            systems=[self._system(channels, one.system) for one in whole.plan.fittings],
            systems_raise_alarms=any(
                np.any(alarms_per_1000_hours(whole.inputs, one.system)) for one in whole.plan.fittings
            ),
            shipping_streams=[channels.add_stream(self._shipping(site, failures)) for site in self._fleet.sites],
            crews=self._fleet.crews_by_site,
            shift=self._fleet.shift or ROUND_THE_CLOCK,
            cannibalising_stream=self._cannibalising(channels, failures),
            has_hidden_failures=any(mode.hidden for one in project.components for mode in one.failure_modes),
            has_delay=bool(np.any(self._fleet.administrative_delay_hours != 0)),
            delay_stream=channels.add_stream(whole.stream_of(delay, "delay", failures)),
            widest_opportunity_hours=max(
                one.setting for one in changes if one.change is MilestoneKind.OPPORTUNISTIC_WINDOW
            ),
            changes=changes,
            window_hours=window,
            has_slots=isinstance(schedule, Window),
            paces=np.ones(self._size) if isinstance(schedule, Sorties) else paces,
            pace_review_hours=review_hours if project.operations.use_is_achieved else 0.0,
            policies=self._policies(channels),
            flying=self._flying(schedule, channels) if isinstance(schedule, Sorties) else None,
            contract_hours=self._contract_hours,
            each_period=self._each_period,
            traced_assets=self._traced_assets,
            state_table=channels.add_table(states),
        )

    def _system(self, channels: Channels, system: MonitoringSystem) -> SystemSettings:
        rate = alarms_per_1000_hours(self._whole.inputs, system)
        run_on, alarms, removals = (
            channels.add_stream(Stream(constant=one))
            for one in (system.run_on_hours, rate, system.false_alarm_removal_fraction)
        )
        return SystemSettings(run_on, alarms, removals, purpose_key(monitor_purpose(system, "false alarm")))

    def _shipping(self, site: Site, failures: float) -> Stream:
        whole, purpose = self._whole, f"shipping {site.id}"
        days = whole.inputs.distribution(site, "shipping_days", f"{site.id} ")
        if isinstance(days, Fixed):
            return Stream(constant=days.number * HOURS_PER_DAY)
        expected = failures * sum(one.assets for one in self._project.operations.groups if one.site == site.id)
        return Stream(
            1, expected, lambda lane, index: [whole.pools.at(lane).draw(days, purpose, index) * HOURS_PER_DAY]
        )

    def _cannibalising(self, channels: Channels, failures: float) -> int | None:
        if self._fleet.cannibalise_hours is None:
            return None
        hours = self._whole.inputs.distribution(self._fleet, "cannibalise_hours")
        return channels.add_stream(self._whole.stream_of(hours, "cannibalise", failures))

    def _flying(self, schedule: Sorties, channels: Channels) -> SortieInputs:
        whole, sorties = self._whole, tasked_sorties(self._project)
        preparation, flight, turnaround = (
            channels.add_stream(whole.stream_of(whole.inputs.distribution(schedule, name), name, sorties))
            for name in ("preparation_hours", "flight_hours", "turnaround_hours")
        )
        checks = any(
            isinstance(one.rule, RemainingLifeRule) and one.rule.policy.checks_in_flight for one in self._batches
        )
        loss_table = -1
        if np.any(schedule.lost_sortie_cost != 0):
            cost = whole.inputs.distribution(schedule, "lost_sortie_cost")
            enter = partial(enter_lost_sorties, whole, self._ledgers[-1], cost)
            loss_table = channels.add_table(RecordSink(len(SortieField), sorties * self._size, enter))
        settings = SortieSettings(
            schedule.assets_per_tasking or 0,
            schedule.launch_window_hours,
            preparation,
            flight,
            turnaround,
            checks,
            self._workloads.running_share,
            loss_table,
        )
        return SortieInputs(settings, np.sort(np.array(schedule.tasking_hours, np.float64)))

    def _policies(self, channels: Channels) -> LoopPolicies:
        readings, cycles, logs = {}, {}, {}
        for number, batch in enumerate(self._batches):
            if isinstance(rule := batch.rule, RemainingLifeRule):
                repairs = batch.stream_of(rule.monitor_repair_hours, "monitor repair", batch.workload.units)
                readings[number] = rule.reading_settings(channels.add_stream(repairs))
            elif isinstance(rule, PreventiveCycleRule):
                cycles[number] = rule.policy
            elif isinstance(rule, ReplayRule):
                logs[number] = rule.streaks()
        return LoopPolicies(readings, cycles, logs)

    def _keep_trace(self, rows: Floats) -> None:
        self.trace.append(rows := rows.copy())
        for positions in (rows[StateField.COMPONENT], rows[StateField.UNIT_OUT]):
            named = positions != NO_UNIT_OUT
            positions[named] = np.take(self._listed_at, positions[named].astype(np.int64))
        if sum(part.shape[1] for part in self.trace) > _MOST_STATES:
            raise input_error(
                f"this simulation has more than {_MOST_STATES:,} changes of state, which is too many to draw"
            )

    def _refuse(self, component: int) -> None:
        batch = self._batches[component]
        raise ProjectError([endless_fault(batch.plan, self._strategy, batch.workload)])

    def run(self, report: Progress) -> FleetOutcome:
        for batch, ledger in zip(self._batches, self._ledgers, strict=False):
            enter_initial_spares(batch, ledger)
        settings = self._loop_settings(channels := Channels())
        draws, rows = DrawFeeder(channels.streams, self._size), RecordReader(channels.tables)
        callbacks = _LoopCallbacks(draws, rows, lambda histories: report(histories / self._size), self._refuse)
        counters, down = np.zeros((self._size, len(Counter))), np.zeros((self._size, self._calendar.periods))
        build_loop(settings, callbacks, draws, rows, counters, down).run(self._size)
        if callbacks.failure:
            raise callbacks.failure
        totals = {}
        for number in np.argsort(self._listed_at):
            report(1.0)
            totals[self._batches[number].plan.component.id] = self._ledgers[number].close()
        return FleetOutcome(totals, counters.T, down.T)
