"""Runs one strategy of a fleet for a batch of histories."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers, spread
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet import engines
from phmstudio.engine.fleet.members import Member, stand_in
from phmstudio.engine.fleet.streams import Book, Feeder, Stream
from phmstudio.engine.loop import codes
from phmstudio.engine.policies.workload import MOST_EVENTS, Workload, endless_fault
from phmstudio.engine.sampling.draws import purpose_key
from phmstudio.engine.sampling.inputs import Inputs, Plan
from phmstudio.engine.sockets.shelves import most_open_orders
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.fleet import Fleet, Sorties, Window
from phmstudio.model.project import HOURS_PER_DAY, Project, Strategy
from phmstudio.model.spares import AsNeeded, Inventory

NO_CONTRACT = -1.0
_MOST_STATES = 4_000_000
# The loop's tables of state, which it resets for each history: whole numbers, then reals, by what there is one for.
_TABLES = {
    "socket": (
        "stage cause next_job next_in_line claimed unit unit_cell block_end unit_alarms alarms job_short",
        "installed life planned_age alarm_age job_start job_age job_hours job_demand grounded",
    ),
    "asset": ("first_job working_on culprit state pending is_pending is_new_outage delays", "since operated"),
    "component": ("on_hand promised position orders first_waiting last_waiting", ""),
    "delivery": ("delivery_of idle_timers", ""),
}
_RUNNING_TABLES = {"socket": ("awaits_slot", ""), "asset": ("waiting_for_slot", "")}
_SORTIE_TABLES = {
    "socket": (
        "draws_used monitor_alarms monitor_repairs wants_standby",
        "reading log_reading spare_normal log_life quiet_until quiet_sortie_hours cleared_at monitor_since next_cycle",
    ),
    "asset": ("phase sorties standby_line", "lands_at"),
}


@dataclass(frozen=True)
class FleetOutcome:
    """Everything is for the whole fleet, with a column for each history."""

    totals: dict[str, Totals]  # by component, and last the stand-in for the whole asset
    counters: Floats
    down_hours_by_period: Floats


def tasked_sorties(project: Project) -> float:
    """Of each asset, over the whole life."""
    schedule = project.fleet and project.fleet.schedule
    daily = schedule.daily_sorties(project.operations.assets) if isinstance(schedule, Sorties) else 0
    return daily * 365 * project.operations.life_years


class FleetTimeline:
    """`contract_hours` is how often the lowest availability is judged, with 0 for "at all times"."""

    def __init__(
        self,
        project: Project,
        strategy: Strategy,
        workloads: Sequence[Workload],
        histories: Integers,
        ledger: Callable[..., Tally] = Tally,
        contract_hours: float = NO_CONTRACT,
        traced_assets: int = 0,
    ) -> None:
        assert project.fleet is not None
        self._project, self._fleet, self._strategy, self._size = project, project.fleet, strategy, len(histories)
        self._calendar, self._assets = Calendar(project.operations.life_years), project.operations.assets
        self._inspects = bool(np.any(strategy.inspection.hours != 0) or np.any(strategy.inspection.cost != 0))
        plans = [*(Plan.of(component, strategy) for component in project.components), stand_in(strategy)]
        workloads = [*workloads, Workload(0, tasked_sorties(project) * self._inspects, 0, 0)]
        self._members = [
            Member(Inputs(project, plan, histories, self._calendar), workload, self._assets)
            for plan, workload in zip(plans, workloads, strict=True)
        ]
        self._ledgers = [ledger(member.inputs, member.pools, sockets=member.sockets) for member in self._members]
        self.trace: list[Floats] = []  # rows of asset, hours, state and component
        self._failure: BaseException | None = None
        self._report: Progress

        classes = engines.classes
        self.loop = (classes.SortieLoop if isinstance(self._fleet.schedule, Sorties) else classes.RunningLoop)()
        self.loop.tape, self.loop.timers = classes.Tape(), classes.Timers()
        self._counters = np.zeros((self._size, codes.COUNTERS))
        self._down = np.zeros((self._size, self._calendar.periods))
        self._set(
            self.loop,
            contract_hours=contract_hours,
            traced_assets=traced_assets,
            counters=self._counters,
            down_by_period=self._down,
        )
        self._describe_fleet()
        self._describe_schedule(self._fleet)
        self._feeder = Feeder(self.loop.tape, self._streams(), self._books(), self._size)

    @staticmethod
    def _set(target: Any, **values: Any) -> None:
        for name, value in values.items():
            setattr(target, name, value.ravel().data if isinstance(value, np.ndarray) else value)

    def _most_deliveries(self, member: Member) -> int:
        """Each socket can have a demand waiting or a spare claimed, and a unit at the depot."""
        spares = member.plan.spares
        if isinstance(spares, AsNeeded):
            return 0
        return member.sockets + (most_open_orders(spares) if isinstance(spares, Inventory) else spares.initial) + 1

    def _describe_fleet(self) -> None:
        members, assets, loop, calendar = self._members, self._assets, self.loop, self._calendar
        quantities = np.array([member.plan.component.quantity for member in members])
        component = np.repeat(np.arange(len(members)), quantities)
        within = np.arange(len(component)) - (np.cumsum(quantities) - quantities)[component]
        sizes = {"socket": assets * len(component), "asset": assets, "component": len(members)}
        sizes["delivery"] = sum(map(self._most_deliveries, members))
        for tables in (_TABLES, _SORTIE_TABLES if isinstance(self._fleet.schedule, Sorties) else _RUNNING_TABLES):
            for kind, (wholes, reals) in tables.items():
                self._set(loop, **{name: np.zeros(sizes[kind], np.int64) for name in wholes.split()})
                self._set(loop, **{name: np.zeros(sizes[kind]) for name in reals.split()})
        self._set(
            loop,
            end=calendar.end_hours,
            period_hours=calendar.period_hours,
            periods=calendar.periods,
            assets=assets,
            components=len(members),
            per_asset=len(component),
            deliveries=sizes["delivery"],
            settings=np.array([member.settings() for member in members]),
            component_of=np.tile(component, assets),
            asset_of=np.repeat(np.arange(assets), len(component)),
            lane_of=np.arange(assets)[:, None] * quantities[component] + within,
            leaves=(leaves := 1 << (len(component) - 1).bit_length()),
            due=np.zeros(2 * leaves * assets),
            whose=np.zeros(2 * leaves * assets, np.int64),
            charged=np.zeros(4 * sizes["socket"]),
            missing=np.zeros(assets * len(members), np.int64),
            crews=self._fleet.crews or sizes["socket"],
            has_delay=bool(np.any(self._fleet.administrative_delay_hours != 0)),
            opportunity_hours=self._strategy.opportunistic_window_hours,
            alarm_purpose=purpose_key("false alarm"),
            most_events=MOST_EVENTS,
            events=0,
            events_between_reports=(500 if engines.slow_notice() else 100_000) * 20 // max(len(component), 20) + 1,
        )
        timers = sizes["delivery"] + sizes["socket"] + assets + 2
        self._set(
            loop.timers,
            due=np.zeros(timers),
            heap=np.zeros(timers, np.int64),
            place=np.full(timers, codes.NOBODY),
            count=0,
        )
        keys = [member.keys for member in members]
        self._set(
            loop.tape,
            helper=self._help,
            stopped=False,
            keys=np.concatenate(keys),
            key_start=np.cumsum([0, *map(len, keys)]),
        )

    def _describe_schedule(self, fleet: Fleet) -> None:
        schedule = fleet.schedule
        window = schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY
        paces = HOURS_PER_DAY / window / spread(self._members[0].inputs.calendar_hours_per_operating_hour, self._size)
        self._set(self.loop, window_hours=window)
        self._set(self.loop, paces=np.ones(self._size) if isinstance(schedule, Sorties) else paces)
        if isinstance(schedule, Sorties):
            self._set(
                self.loop,
                tasking_hours=np.sort(np.array(schedule.tasking_hours, np.float64)),
                daily_taskings=len(schedule.tasking_hours),
                assets_per_tasking=schedule.assets_per_tasking or self._assets,
                launch_window_hours=schedule.launch_window_hours,
                inspects=self._inspects,
                reading_purpose=purpose_key("reading"),
            )
        else:
            extras = (self.loop.has_delay, self.loop.opportunity_hours, self.loop.traced_assets)
            self.loop.has_short_cut = window == HOURS_PER_DAY and not any(extras)

    def _streams(self) -> list[Stream]:
        by_member, whole, schedule = (
            [member.streams() for member in self._members],
            self._members[-1],
            self._fleet.schedule,
        )
        failures = sum(member.workload.units * member.plan.component.quantity for member in self._members)
        delay = whole.inputs.distribution(self._fleet, "administrative_delay_hours")
        by_member[-1][codes.DELAY_HOURS] = whole.stream_of(delay, "delay", failures)
        if isinstance(schedule, Sorties):
            phases = {
                codes.PREPARATION_HOURS: "preparation_hours",
                codes.FLIGHT_HOURS: "flight_hours",
                codes.TURNAROUND_HOURS: "turnaround_hours",
            }
            for code, name in phases.items():
                by_member[-1][code] = whole.stream_of(
                    whole.inputs.distribution(schedule, name), name, tasked_sorties(self._project)
                )
        unused = Stream()
        return [streams.get(code, unused) for streams in by_member for code in range(codes.STREAMS)]

    def _books(self) -> list[Book]:
        books = []
        for member, ledger in zip(self._members, self._ledgers, strict=True):
            jobs = member.workload.events * member.sockets * self._size
            books.append(
                Book(codes.JOB_FIELDS, 2 * jobs, partial(member.enter_jobs, ledger), codes.JOB_FIELDS - codes.JOB_SHORT)
            )
            books.append(
                Book(
                    codes.ORDER_FIELDS, jobs * bool(self._most_deliveries(member)), partial(member.enter_orders, ledger)
                )
            )
        books[-1] = Book(codes.ORDER_FIELDS, math.inf if self.loop.traced_assets else 0, self._keep_trace)
        return books

    def _keep_trace(self, records: Floats) -> None:
        self.trace.append(records.copy())
        if sum(part.shape[1] for part in self.trace) > _MOST_STATES:
            raise refusal(f"this history has more than {_MOST_STATES:,} changes of state, which is too many to draw")

    def _help(self, request: int, about: int, number: float) -> bool:
        """Called by the loop, which cannot carry an exception. Returns whether the loop must stop."""
        try:
            if request == codes.REFILL:
                self._feeder.refill(about, int(number))
            elif request == codes.EMPTY_BOOK:
                self._feeder.empty(about)
            elif request == codes.REPORT:
                self._report((about + number) / self._size)
            else:
                member = self._members[about]
                raise ProjectError([endless_fault(member.plan, self._strategy, member.workload)])
        except BaseException as failure:
            self._failure = failure
        return self._failure is not None

    def run(self, report: Progress) -> FleetOutcome:
        self._report = report
        for member, ledger in zip(self._members, self._ledgers, strict=True):
            member.enter_initial_spares(ledger)
        try:
            self.loop.run(self._size)
        finally:
            # The loop and the feeder refer back to this object, and a cycle would keep their tables alive.
            self.loop.tape.helper = None
        if self._failure:
            raise self._failure
        totals = {}
        for number, (member, ledger) in enumerate(zip(self._members, self._ledgers, strict=True)):
            report(1.0)
            for book in range(codes.BOOKS):
                self._feeder.empty(number * codes.BOOKS + book)
            totals[member.plan.component.id] = ledger.close()
        del self._feeder
        return FleetOutcome(totals, self._counters.T, self._down.T)
