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
from phmstudio.engine.fleet.opportunities import Opportunities
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.schedules.ground_checks import GroundChecks
from phmstudio.engine.fleet.schedules.running import RunningSchedule
from phmstudio.engine.fleet.schedules.short_cut import ShortCut
from phmstudio.engine.fleet.schedules.sorties import SortieSchedule, SortieSettings
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.equipment import ComponentSettings, Equipment
from phmstudio.engine.loop.host import Callbacks, Host
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.standby import Standby
from phmstudio.engine.loop.stores import Stores, StoreSettings
from phmstudio.engine.loop.timers import Event, Timers
from phmstudio.engine.loop.units import Restoration, UnitColumns, Units
from phmstudio.engine.loop.wear import WearQueue
from phmstudio.engine.policies.preventive_cycle import Cycles
from phmstudio.engine.policies.remaining_life import Readings, ReadingSettings
from phmstudio.engine.policies.replay import Playbacks, Streaks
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
class LoopSettings:
    """These describe one strategy of a fleet, for a batch of histories, in the loop's terms. Lists are by component.

    Policies that apply only until a late start add further components, which share the stores of the first ones.
    """

    calendar: Calendar
    sites: Sequence[int]  # of each asset
    components: Sequence[ComponentSettings]
    units: Sequence[UnitColumns]
    stores: Sequence[StoreSettings]
    most_deliveries: int
    keys: Keys
    restorations: Sequence[Restoration]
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
    paces: Floats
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
    calendar, per_asset = (
        settings.calendar,
        sum(component.quantity for component in settings.components[: len(settings.stores)]),
    )
    sockets = len(settings.sites) * per_asset
    most_jobs = (2 * sockets if settings.has_hidden_failures else sockets) + 1
    clock = fastest(Clock)(calendar.end_hours, settings.window_hours, _flat(settings.paces))
    timers = fastest(Timers)(clock, len(settings.sites), settings.most_deliveries + most_jobs + len(Event))
    host = fastest(Host)(clock, callbacks, _events_between_reports(per_asset))
    counters = fastest(Counters)(clock, _flat(totals), len(Counter))
    buffer = fastest(Buffer)(clock, host, _flat(draws.numbers), draws.layouts, len(totals))
    records = fastest(Records)(clock, host, _flat(rows.cells), rows.layouts)
    equipment = fastest(Equipment)(
        clock, timers, settings.sites, len(settings.stores), settings.components, _flat(settings.keys)
    )
    periods = (calendar.period_hours, calendar.periods, _flat(down_by_period))
    downtime = fastest(Downtime)(clock, counters, *periods, settings.contract_hours == 0, settings.each_period)
    shifts = fastest(Shifts)(settings.shift.start_hour, settings.shift.hours, settings.shift.days_per_week)
    charges = fastest(Charges)(clock, buffer, records, shifts, settings.traced_assets, settings.state_table)
    assets = fastest(Assets)(clock, counters, equipment, downtime, charges)
    wear = fastest(WearQueue)(equipment)
    units = fastest(Units)(
        clock,
        host,
        buffer,
        equipment,
        settings.units,
        settings.restorations,
        purpose_key("false alarm"),
        purpose_key("finding"),
    )
    stores = fastest(Stores)(
        clock, timers, counters, buffer, records, settings.stores, settings.shipping_streams, settings.most_deliveries
    )
    crews = fastest(Crews)(
        clock,
        timers,
        counters,
        assets,
        shifts,
        [count or sockets for count in settings.crews],
        settings.flying is not None,
    )
    workshop = (wear, units, stores, crews)
    delay = (settings.has_delay, settings.delay_stream)
    jobs = fastest(Jobs)(
        clock,
        timers,
        counters,
        buffer,
        records,
        assets,
        *workshop,
        fastest(Deferrals)(clock, stores),
        fastest(Standby)(wear),
        most_jobs,
        *delay,
    )
    plans = fastest(Plans)(
        fastest(Readings)(
            buffer,
            equipment,
            stores,
            jobs,
            settings.policies.readings,
            settings.widest_opportunity_hours,
            purpose_key("reading"),
        ),
        fastest(Cycles)(equipment, jobs, settings.policies.cycles),
        fastest(Playbacks)(equipment, settings.policies.logs),
    )

    taking = (settings.cannibalising_stream is not None, settings.cannibalising_stream or 0)
    cannibalising = fastest(Cannibalising)(buffer, equipment, assets, stores, crews, jobs, *taking)
    backlog = fastest(Backlog)(
        clock, timers, assets, stores, crews, jobs, plans, cannibalising, settings.flying is not None
    )
    schedule: Schedule
    if flying := settings.flying:
        checks = fastest(GroundChecks)(equipment, stores, jobs, plans)
        tasking = (_flat(flying.tasking_hours), flying.settings)
        schedule = fastest(SortieSchedule)(
            clock, timers, counters, buffer, equipment, assets, wear, crews, backlog, jobs, checks, *tasking
        )
    else:
        plain = not (settings.widest_opportunity_hours or settings.traced_assets or settings.shift != ROUND_THE_CLOCK)
        short_cut = fastest(ShortCut)(clock, timers, host, counters, downtime, *workshop, jobs, plain)
        schedule = fastest(RunningSchedule)(
            clock, timers, equipment, assets, wear, units, stores, jobs, plans, backlog, short_cut
        )
    opportunities = fastest(Opportunities)(jobs, plans)
    milestones = fastest(Milestones)(
        clock, timers, equipment, downtime, assets, units, jobs, plans, schedule, opportunities, settings.changes
    )
    accounts = (counters, records, equipment, downtime, assets)
    return fastest(EventLoop)(
        clock,
        timers,
        host,
        *accounts,
        wear,
        stores,
        crews,
        jobs,
        plans,
        schedule,
        backlog,
        opportunities,
        milestones,
        settings.contract_hours or 0.0,
    )
