"""This module runs one strategy of a fleet for a batch of histories."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, broadcast
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.assembly import ROUND_THE_CLOCK, LoopPolicies, LoopSettings, SortieInputs, build_loop
from phmstudio.engine.fleet.component_batch import ComponentBatch
from phmstudio.engine.fleet.entries import enter_initial_spares, enter_jobs, enter_orders
from phmstudio.engine.fleet.feeder import Channels, DrawFeeder, RecordReader, RecordSink, Stream
from phmstudio.engine.fleet.milestone_list import list_milestones
from phmstudio.engine.fleet.milestones import MilestoneKind
from phmstudio.engine.fleet.schedules.sorties import SortieSettings
from phmstudio.engine.loop.counters import Counter
from phmstudio.engine.loop.records import NO_UNIT_OUT, JobField, OrderField, StateField
from phmstudio.engine.loop.stores import StoreSettings
from phmstudio.engine.policies.preventive_cycle import PreventiveCycleRule
from phmstudio.engine.policies.remaining_life import RemainingLifeRule
from phmstudio.engine.policies.replay import ReplayRule
from phmstudio.engine.policies.workload import Workload, endless_fault, estimate
from phmstudio.engine.sampling.distributions import Fixed
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.service import asset_sites
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.inputs.fleet import Site, Sorties, Window
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy

_MOST_STATES = 4_000_000


@dataclass(frozen=True)
class FleetOutcome:
    """Everything here is for the whole fleet, with a column for each history."""

    totals: dict[str, Totals]  # by component, and last for asset-level jobs
    counters: Floats
    down_hours_by_period: Floats


class Workloads(NamedTuple):
    own: Sequence[Workload]  # by component
    former: Mapping[str, Workload]  # under the baseline's policies, by component id, if the strategy starts late


def workloads_of(project: Project, strategy: Strategy, own: Sequence[Workload]) -> Workloads:
    calendar, late = Calendar(project.operations.life_years), project.components if strategy.starts_year else ()
    return Workloads(own, {one.id: estimate(project, Plan.of(one, project.incumbent), calendar) for one in late})


def tasked_sorties(project: Project) -> float:
    """Return the sorties that each asset is tasked with over the whole life."""
    schedule = project.fleet and project.fleet.schedule
    daily = schedule.daily_sorties(project.operations.assets) if isinstance(schedule, Sorties) else 0
    return daily * 365 * project.operations.life_years


def _are_alike(first: Plan, second: Plan) -> bool:
    try:
        return replace(first, spares=second.spares, investment_factor=second.investment_factor) == second
    except ValueError:  # a study has put an array in a number's place
        return False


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
        plans = [*(Plan.of(component, strategy) for component in project.components), Plan.of_whole_asset(strategy)]
        # The loop breaks ties by its own order of components, which must not be the order that they are listed in.
        self._listed_at = [*sorted(range(len(plans) - 1), key=lambda at: plans[at].component.id), len(plans) - 1]
        self._batches = [
            self._component_batch(plans[at], histories, [*workloads.own, None][at]) for at in self._listed_at
        ]
        self._positions = list(range(len(plans)))  # of each batch
        self._ledgers = []
        for position, batch in enumerate(self._batches[: len(plans)]):
            handover = None
            if former := self._former_plan(batch.plan):
                self._batches.append(
                    self._component_batch(
                        former,
                        histories,
                        workloads.former.get(former.component.id, [*workloads.own, None][self._listed_at[position]]),
                    )
                )
                self._positions.append(position)
                handover = Handover(self._batches[-1].inputs, strategy.starts_year * HOURS_PER_YEAR)
            self._ledgers.append(ledger(batch.inputs, batch.pools, handover=handover))
        self._whole = self._batches[len(plans) - 1]
        self.trace: list[Floats] = []  # an array for each `StateField`

    def _component_batch(self, plan: Plan, histories: Integers, workload: Workload | None) -> ComponentBatch:
        """Return a component's batch. The whole asset has no workload of its own."""
        workload = workload or Workload(0, 0, tasked_sorties(self._project) if plan.routine_inspection else 0, 0, 0, 0)
        return ComponentBatch(Inputs(self._project, plan, histories, self._calendar), workload, self._assets)

    def _former_plan(self, plan: Plan) -> Plan | None:
        """Return the baseline's policy with this strategy's spares, if it applies until a late start."""
        if not self._strategy.starts_year:
            return None
        incumbent = self._project.incumbent
        former = Plan.of_whole_asset(incumbent) if plan.is_whole_asset else Plan.of(plan.component, incumbent)
        return None if _are_alike(former, plan) else replace(former, spares=plan.spares)

    def _loop_settings(self, channels: Channels) -> LoopSettings:
        batches, whole, schedule = self._batches, self._whole, self._fleet.schedule
        components, stores = [], list[StoreSettings]()
        for batch, position in zip(batches, self._positions, strict=True):
            events, ledger = batch.workload.events * batch.sockets * self._size, self._ledgers[position]
            jobs = RecordSink(len(JobField), 2 * events, partial(enter_jobs, batch, ledger), JobField.STOCK_OUT)
            components.append(batch.settings(channels, position, channels.add_table(jobs)))
            if position == len(stores):
                orders = RecordSink(
                    len(OrderField), events if batch.most_deliveries else 0, partial(enter_orders, batch, ledger)
                )
                stores.append(batch.store_settings(channels, channels.add_table(orders)))
        changes = list_milestones(self._project, self._strategy)
        states = RecordSink(len(StateField), math.inf if self._traced_assets else 0, self._keep_trace)
        failures = sum(batch.workload.units * batch.plan.component.quantity for batch in batches)
        delay = whole.inputs.distribution(self._fleet, "administrative_delay_hours")
        window = schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY
        paces = HOURS_PER_DAY / window / broadcast(whole.inputs.calendar_hours_per_operating_hour, self._size)
        return LoopSettings(
            calendar=self._calendar,
            sites=asset_sites(self._project),
            components=components,
            units=[batch.unit_columns(channels) for batch in batches],
            stores=stores,
            most_deliveries=sum(batch.most_deliveries for batch in batches[: len(stores)]),
            keys=np.hstack([batch.keys.reshape(self._size * self._assets, -1) for batch in batches[: len(stores)]]),
            restorations=[batch.restoration for batch in batches[: len(stores)]],
            shipping_streams=[channels.add_stream(self._shipping(site, failures)) for site in self._fleet.sites],
            crews=self._fleet.crews_by_site,
            shift=self._fleet.shift or ROUND_THE_CLOCK,
            cannibalising_stream=self._cannibalising(channels, failures),
            has_hidden_failures=any(mode.hidden for one in self._project.components for mode in one.failure_modes),
            has_delay=bool(np.any(self._fleet.administrative_delay_hours != 0)),
            delay_stream=channels.add_stream(whole.stream_of(delay, "delay", failures)),
            widest_opportunity_hours=max(
                one.setting for one in changes if one.change is MilestoneKind.OPPORTUNISTIC_WINDOW
            ),
            changes=changes,
            window_hours=window,
            paces=np.ones(self._size) if isinstance(schedule, Sorties) else paces,
            policies=self._policies(channels),
            flying=self._flying(schedule, channels) if isinstance(schedule, Sorties) else None,
            contract_hours=self._contract_hours,
            each_period=self._each_period,
            traced_assets=self._traced_assets,
            state_table=channels.add_table(states),
        )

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
        settings = SortieSettings(
            schedule.assets_per_tasking or 0, schedule.launch_window_hours, preparation, flight, turnaround, checks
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
                f"this history has more than {_MOST_STATES:,} changes of state, which is too many to draw"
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
