"""Runs one strategy of a fleet for a batch of histories."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, spread
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.assembly import ROUND_THE_CLOCK, Blueprint, Flying, LoopPolicies, build_loop
from phmstudio.engine.fleet.changes import dated_changes
from phmstudio.engine.fleet.entries import enter_initial_spares, enter_jobs, enter_orders
from phmstudio.engine.fleet.feeder import Channels, DrawFeeder, RowTaker, Stream, Table
from phmstudio.engine.fleet.members import Member, inspects
from phmstudio.engine.fleet.milestones import Change
from phmstudio.engine.fleet.schedules.sorties import SortieSettings
from phmstudio.engine.loop.counters import Counter
from phmstudio.engine.loop.records import NO_UNIT_OUT, JobField, OrderField, StateField
from phmstudio.engine.loop.site_hours import SiteTotal
from phmstudio.engine.loop.stores import StoreSettings
from phmstudio.engine.policies.preventive_cycle import PreventiveCycleRule
from phmstudio.engine.policies.remaining_life import RemainingLifeRule
from phmstudio.engine.policies.replay import ReplayRule
from phmstudio.engine.policies.workload import Workload, endless_fault, estimate
from phmstudio.engine.sampling.distributions import Fixed
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.service import site_of
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.inputs.fleet import Site, Sorties, Window
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy

_MOST_STATES = 4_000_000


@dataclass(frozen=True)
class FleetOutcome:
    """Everything is for the whole fleet, with a column for each history."""

    totals: dict[str, Totals]  # by component, and last for asset-level jobs
    counters: Floats
    down_hours_by_period: Floats
    hours_by_site: Floats  # by site, and then by SiteTotal


class Workloads(NamedTuple):
    own: Sequence[Workload]  # by component
    former: Mapping[str, Workload]  # under the baseline's policies, by component id, if the strategy starts late


def workloads_of(project: Project, strategy: Strategy, own: Sequence[Workload]) -> Workloads:
    calendar, late = Calendar(project.operations.life_years), project.components if strategy.starts_year else ()
    return Workloads(own, {one.id: estimate(project, Plan.of(one, project.incumbent), calendar) for one in late})


def tasked_sorties(project: Project) -> float:
    """Of each asset, over the whole life."""
    schedule = project.fleet and project.fleet.schedule
    daily = schedule.daily_sorties(project.operations.assets) if isinstance(schedule, Sorties) else 0
    return daily * 365 * project.operations.life_years


def _are_alike(first: Plan, second: Plan) -> bool:
    try:
        return first.policy == second.policy and first.component == second.component
    except ValueError:  # a study has put an array in a number's place
        return False


@dataclass
class _Helper:
    """Answers the loop's calls, and keeps any exception until the loop has ended."""

    draws: DrawFeeder
    rows: RowTaker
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
        self._members = [self._member(plans[at], histories, [*workloads.own, None][at]) for at in self._listed_at]
        self._positions = list(range(len(plans)))  # of each member
        self._ledgers = []
        for position, member in enumerate(self._members[: len(plans)]):
            handover = None
            if former := self._former_plan(member.plan):
                self._members.append(
                    self._member(
                        former,
                        histories,
                        workloads.former.get(former.component.id, [*workloads.own, None][self._listed_at[position]]),
                    )
                )
                self._positions.append(position)
                handover = Handover(self._members[-1].inputs, strategy.starts_year * HOURS_PER_YEAR)
            self._ledgers.append(ledger(member.inputs, member.pools, handover=handover))
        self._whole = self._members[len(plans) - 1]
        self.trace: list[Floats] = []  # an array for each `StateField`

    def _member(self, plan: Plan, histories: Integers, workload: Workload | None) -> Member:
        """The whole asset has no workload of its own."""
        workload = workload or Workload(0, tasked_sorties(self._project) * inspects(plan), 0, 0, 0)
        return Member(Inputs(self._project, plan, histories, self._calendar), workload, self._assets)

    def _former_plan(self, plan: Plan) -> Plan | None:
        """The baseline's policy with this strategy's spares, if that is what applies until a late start."""
        if not self._strategy.starts_year:
            return None
        incumbent = self._project.incumbent
        former = Plan.of_whole_asset(incumbent) if plan.is_whole_asset else Plan.of(plan.component, incumbent)
        return None if _are_alike(former, plan) else replace(former, spares=plan.spares)

    def _blueprint(self, channels: Channels) -> Blueprint:
        members, whole, schedule = self._members, self._whole, self._fleet.schedule
        components, stores = [], list[StoreSettings]()
        for member, position in zip(members, self._positions, strict=True):
            events, ledger = member.workload.events * member.sockets * self._size, self._ledgers[position]
            jobs = Table(len(JobField), 2 * events, partial(enter_jobs, member, ledger), JobField.STOCK_OUT)
            components.append(member.settings(channels, position, channels.add_table(jobs)))
            if position == len(stores):
                orders = Table(
                    len(OrderField), events * bool(member.most_deliveries), partial(enter_orders, member, ledger)
                )
                stores.append(member.store_settings(channels, channels.add_table(orders)))
        changes = dated_changes(self._project, self._strategy)
        states = Table(len(StateField), math.inf if self._traced_assets else 0, self._keep_trace)
        failures = sum(member.workload.units * member.plan.component.quantity for member in members)
        delay = whole.inputs.distribution(self._fleet, "administrative_delay_hours")
        window = schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY
        paces = HOURS_PER_DAY / window / spread(whole.inputs.calendar_hours_per_operating_hour, self._size)
        return Blueprint(
            calendar=self._calendar,
            sites=[
                site
                for group in self._project.operations.all_groups()
                for site in [site_of(self._fleet, group)] * group.assets
            ],
            components=components,
            units=[member.unit_columns(channels) for member in members],
            stores=stores,
            most_deliveries=sum(member.most_deliveries for member in members[: len(stores)]),
            keys=np.hstack([member.keys.reshape(self._size * self._assets, -1) for member in members[: len(stores)]]),
            restorations=[member.restoration for member in members[: len(stores)]],
            shipping_streams=[channels.add_stream(self._shipping(site, failures)) for site in self._fleet.sites],
            crews=self._fleet.crews_by_site,
            shift=self._fleet.shift or ROUND_THE_CLOCK,
            cannibalising_stream=self._cannibalising(channels, failures),
            has_hidden_failures=any(mode.hidden for one in self._project.components for mode in one.failure_modes),
            has_delay=bool(np.any(self._fleet.administrative_delay_hours != 0)),
            delay_stream=channels.add_stream(whole.stream_of(delay, "delay", failures)),
            widest_opportunity_hours=max(one.setting for one in changes if one.change is Change.OPPORTUNISTIC_WINDOW),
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

    def _flying(self, schedule: Sorties, channels: Channels) -> Flying:
        whole, sorties = self._whole, tasked_sorties(self._project)
        preparation, flight, turnaround = (
            channels.add_stream(whole.stream_of(whole.inputs.distribution(schedule, name), name, sorties))
            for name in ("preparation_hours", "flight_hours", "turnaround_hours")
        )
        checks = any(
            isinstance(one.rule, RemainingLifeRule) and one.rule.policy.checks_in_flight for one in self._members
        )
        settings = SortieSettings(
            schedule.assets_per_tasking or 0, schedule.launch_window_hours, preparation, flight, turnaround, checks
        )
        return Flying(settings, np.sort(np.array(schedule.tasking_hours, np.float64)))

    def _policies(self, channels: Channels) -> LoopPolicies:
        readings, cycles, logs = {}, {}, {}
        for number, member in enumerate(self._members):
            if isinstance(rule := member.rule, RemainingLifeRule):
                repairs = member.stream_of(rule.monitor_repair_hours, "monitor repair", member.workload.units)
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
            raise refusal(f"this history has more than {_MOST_STATES:,} changes of state, which is too many to draw")

    def _refuse(self, component: int) -> None:
        member = self._members[component]
        raise ProjectError([endless_fault(member.plan, self._strategy, member.workload)])

    def run(self, report: Progress) -> FleetOutcome:
        for member, ledger in zip(self._members, self._ledgers, strict=False):
            enter_initial_spares(member, ledger)
        blueprint = self._blueprint(channels := Channels())
        draws, rows = DrawFeeder(channels.streams, self._size), RowTaker(channels.tables)
        helper = _Helper(draws, rows, lambda histories: report(histories / self._size), self._refuse)
        counters, down = np.zeros((self._size, len(Counter))), np.zeros((self._size, self._calendar.periods))
        by_site = np.zeros((self._size, len(self._fleet.sites), len(SiteTotal)))
        build_loop(blueprint, helper, draws, rows, counters, down, by_site).run(self._size)
        if helper.failure:
            raise helper.failure
        totals = {}
        for number in np.argsort(self._listed_at):
            report(1.0)
            totals[self._members[number].plan.component.id] = self._ledgers[number].close()
        return FleetOutcome(totals, counters.T, down.T, np.moveaxis(by_site, 0, -1))
