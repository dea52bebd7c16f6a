"""This module builds a fleet's event loop from its parts, using the compiled ones where they exist."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.common.arrays import Floats, Keys
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.compiled import fastest, slow_notice
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.cannibalising import Cannibalising
from phmstudio.engine.fleet.events import EventLoop
from phmstudio.engine.fleet.feeder import DrawFeeder, RecordReader
from phmstudio.engine.fleet.milestones import Milestones, MilestoneSettings
from phmstudio.engine.fleet.monitors import Monitors, SystemSettings
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.pacing import Pacing
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.fleet.schedules.running import RunningSchedule
from phmstudio.engine.fleet.schedules.short_cut import ShortCut
from phmstudio.engine.fleet.schedules.sorties import SortieSchedule, SortieSettings
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.fleet.visits import Visits, VisitSettings
from phmstudio.engine.fleet.warm_up import WarmUp
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.equipment import ComponentSettings, Equipment, PositionSettings, TaskRules, TaskSettings
from phmstudio.engine.loop.host import Callbacks, Host
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.standby import Standby
from phmstudio.engine.loop.stores import Stores, StoreSettings
from phmstudio.engine.loop.task_states import TaskStates
from phmstudio.engine.loop.timers import Event, Timers
from phmstudio.engine.loop.units import Restoration, UnitColumns, Units
from phmstudio.engine.loop.wear import WearQueue
from phmstudio.engine.policies.preventive_cycle import Cycles
from phmstudio.engine.policies.remaining_life import Readings, ReadingSettings
from phmstudio.engine.policies.replay import LogReplays, Streaks
from phmstudio.engine.sampling.draws import purpose_key
from phmstudio.model.inputs.fleet import Shift
from phmstudio.model.inputs.policies import PreventiveCycle
from phmstudio.model.project import HOURS_PER_DAY

ROUND_THE_CLOCK = Shift.model_construct(start_hour=0.0, hours=HOURS_PER_DAY)


@dataclass(frozen=True)
class SortieInputs:
    """Only the sorties schedule needs these inputs."""

    settings: SortieSettings
    tasking_hours: Floats


@dataclass(frozen=True)
class LoopPolicies:
    """These policies decide as a history unfolds. Each is listed by its component's number."""

    readings: Mapping[int, ReadingSettings]
    cycles: Mapping[int, PreventiveCycle]
    logs: Mapping[int, list[Streaks]]


@dataclass(frozen=True)
class LoopEquipment:
    """`components` and `units` list every version of every component. The other lists are by position on the asset."""

    sites: Sequence[int]  # of each asset
    positions: Sequence[PositionSettings]
    components: Sequence[ComponentSettings]
    units: Sequence[UnitColumns]
    restorations: Sequence[Restoration]
    keys: Keys
    stores_before_day_0: Sequence[StoreSettings]
    stores: Sequence[StoreSettings]
    most_deliveries: int


@dataclass(frozen=True)
class LoopVisits:
    """See `Visits`."""

    settings: Sequence[VisitSettings]
    work: Sequence[TaskSettings]
    ranks: Floats
    assets_at_start: int


@dataclass(frozen=True)
class LoopSettings:
    """These describe one strategy of a fleet, for a batch of histories, in the loop's terms."""

    calendar: Calendar
    warm_up_hours: float
    equipment: LoopEquipment
    visits: LoopVisits
    lists_maintenance: bool
    systems: Sequence[SystemSettings]
    systems_raise_alarms: bool
    shipping_streams: Sequence[int]  # by site; none if the fleet has no sites
    crews: Sequence[int | None]  # by site
    shift: Shift
    cannibalising_stream: int | None
    has_hidden_failures: bool
    has_delay: bool
    delay_stream: int
    widest_opportunity_hours: float
    changes: Sequence[MilestoneSettings]
    window_hours: float
    has_slots: bool
    paces: Floats
    pace_review_hours: float  # 0 unless use is achieved
    policies: LoopPolicies
    flying: SortieInputs | None
    contract_hours: float | None
    each_period: bool
    traced_assets: int
    state_table: int


def _flat(array: Floats | Keys) -> Any:
    """Return a flat view of an array. Interpreted, it gives plain numbers far sooner than the array does."""
    return array.ravel().data


def _events_between_reports(sockets_per_asset: int) -> int:
    return (500 if slow_notice() else 100_000) * 20 // max(sockets_per_asset, 20) + 1


def build_loop(
    settings: LoopSettings,
    callbacks: Callbacks,
    draws: DrawFeeder,
    rows: RecordReader,
    totals: Floats,
    down_by_period: Floats,
) -> EventLoop:
    """Return a loop that adds to `totals` and `down_by_period`, which have a row for each history."""
    calendar, given, shift, flies = settings.calendar, settings.equipment, settings.shift, settings.flying is not None
    count = len(given.sites)
    per_asset = sum(component.quantity for component in given.components[: len(given.positions)])
    most_jobs = (
        count * (per_asset * (2 if settings.has_hidden_failures else 1) + len(settings.visits.settings) // 2) + 2
    )
    clock = fastest(Clock)(
        0.0 - settings.warm_up_hours, calendar.end_hours, settings.window_hours, _flat(settings.paces)
    )
    timers = fastest(Timers)(clock, count, given.most_deliveries + most_jobs + count + len(Event))
    host = fastest(Host)(clock, callbacks, _events_between_reports(per_asset))
    counters = fastest(Counters)(clock, _flat(totals), len(Counter))
    buffer = fastest(Buffer)(clock, host, _flat(draws.numbers), draws.layouts, len(totals))
    records = fastest(Records)(clock, host, _flat(rows.cells), rows.layouts)
    rules = fastest(TaskRules)([task for component in given.components for task in component.task_settings])
    equipment = fastest(Equipment)(
        clock, timers, given.sites, given.positions, given.components, rules, _flat(given.keys)
    )
    periods = (calendar.period_hours, calendar.periods, _flat(down_by_period))
    downtime = fastest(Downtime)(clock, counters, *periods, settings.contract_hours == 0, settings.each_period)
    shifts = fastest(Shifts)(shift.start_hour, shift.hours, shift.days_per_week)
    charges = fastest(Charges)(clock, buffer, records, shifts, settings.traced_assets, settings.state_table)
    assets = fastest(Assets)(clock, counters, equipment, downtime, charges)
    wear = fastest(WearQueue)(equipment)
    states = fastest(TaskStates)(clock, buffer, equipment, given.positions)
    units = fastest(Units)(
        clock, host, buffer, equipment, given.units, given.restorations, purpose_key("false alarm"), states
    )
    supplies = (given.stores, given.stores_before_day_0, settings.shipping_streams, given.most_deliveries)
    stores = fastest(Stores)(clock, timers, counters, buffer, records, *supplies)
    crew_counts = [crews or count * per_asset for crews in settings.crews]
    crews = fastest(Crews)(clock, timers, counters, assets, shifts, crew_counts, flies)
    workshop = (wear, units, states, stores, crews, fastest(Deferrals)(clock, stores), fastest(Standby)(wear))
    delay = (settings.has_delay, settings.delay_stream)
    jobs = fastest(Jobs)(clock, timers, counters, buffer, records, assets, *workshop, most_jobs, *delay)

    policies, widest = settings.policies, settings.widest_opportunity_hours
    readings = fastest(Readings)(buffer, equipment, stores, jobs, policies.readings, widest, purpose_key("reading"))
    cycles = fastest(Cycles)(equipment, jobs, policies.cycles, purpose_key("place in cycle"))
    plans = fastest(Plans)(readings, cycles, fastest(LogReplays)(equipment, policies.logs), settings.has_slots)
    taking = (settings.cannibalising_stream is not None, settings.cannibalising_stream or 0)
    cannibalising = fastest(Cannibalising)(buffer, equipment, assets, units, stores, crews, jobs, *taking)
    backlog = fastest(Backlog)(clock, timers, assets, stores, crews, jobs, plans, cannibalising, flies)
    monitors = fastest(Monitors)(host, buffer, equipment, units, stores, jobs, settings.systems)
    tasks = fastest(Tasks)(clock, timers, jobs, monitors, settings.lists_maintenance)
    opportunities = fastest(Opportunities)(jobs, plans, tasks)
    cycle = (settings.visits.settings, fastest(TaskRules)(settings.visits.work), _flat(settings.visits.ranks))
    visits = fastest(Visits)(
        clock, timers, equipment, jobs, tasks, backlog, opportunities, *cycle, settings.visits.assets_at_start
    )

    schedule: Schedule
    if flying := settings.flying:
        checks = fastest(GroundChecks)(equipment, stores, jobs, plans, tasks, visits)
        tasking = (_flat(flying.tasking_hours), flying.settings)
        schedule = fastest(SortieSchedule)(
            clock, timers, counters, buffer, equipment, assets, wear, crews, backlog, jobs, checks, records, *tasking
        )
    else:
        is_plain = shift == ROUND_THE_CLOCK and not (widest or settings.traced_assets or settings.lists_maintenance)
        short_cut = fastest(ShortCut)(
            clock,
            timers,
            host,
            counters,
            downtime,
            wear,
            units,
            stores,
            crews,
            jobs,
            is_plain and not settings.systems_raise_alarms,
        )
        schedule = fastest(RunningSchedule)(
            clock, timers, equipment, assets, wear, units, stores, jobs, plans, backlog, tasks, visits, short_cut
        )
    pacing = fastest(Pacing)(clock, timers, counters, equipment, assets, schedule, settings.pace_review_hours)
    warm_up = fastest(WarmUp)(counters, equipment, downtime, assets, stores, crews, jobs, pacing)
    planning = (plans, schedule, opportunities, tasks, visits, pacing, warm_up)
    milestones = fastest(Milestones)(
        clock, timers, equipment, downtime, assets, units, jobs, *planning, settings.changes
    )
    accounts = (counters, records, equipment, downtime, assets)
    work = (wear, stores, crews, jobs, plans, schedule, backlog, opportunities, milestones, visits, monitors, pacing)
    parts = (clock, timers, host, *accounts, *work)
    return fastest(EventLoop)(*parts, settings.contract_hours or 0.0)
