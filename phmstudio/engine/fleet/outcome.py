"""This module puts a fleet's outcome per asset, as the socket engine's is, and adds the fleet's own metrics."""

import math

import numpy as np

from phmstudio.engine.accounts.by_site import SiteTotal
from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.accounts.tally import Totals
from phmstudio.engine.common.arrays import Floats, Numbers, sum_rows
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.fleet.timeline import FleetOutcome
from phmstudio.engine.loop.counters import Counter
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.results.paired import difference
from phmstudio.engine.results.result import SHARED_COST
from phmstudio.engine.results.statistics import CONSEQUENCE, site_key, weight_key
from phmstudio.engine.sampling.plans import WHOLE_ASSET
from phmstudio.engine.sampling.service import service_hours, service_periods
from phmstudio.model.inputs.fleet import Fleet, Window
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.model.project import HOURS_PER_DAY, Project

_WAITS = (Cause.WAITING_FOR_SPARES, Cause.WAITING_FOR_CREWS, Cause.ADMINISTRATIVE_DELAY)
_NOT_WAITS = [cause for cause in Cause if cause not in _WAITS]
_NEXT_TO_NOTHING = 1e-12  # dividing by less could overflow


def per_asset(outcome: FleetOutcome, project: Project, calendar: Calendar) -> dict[str, Totals]:
    """Divide the totals by the assets, in place, except the stock. The whole asset's entry gets the availability."""
    assets = project.operations.assets
    for totals in outcome.totals.values():
        tables = (
            totals.cost,
            totals.downtime_hours,
            totals.events,
            totals.spares_bought,
            totals.cost_by_point,
            totals.consequences,
            totals.check_prices,
        )
        for table in (*tables, totals.events_by_period) if assets > 1 else ():
            table /= assets
        totals.availability[:] = 1
    whole, down = outcome.totals[WHOLE_ASSET], outcome.down_hours_by_period / assets
    in_service = service_hours(project.operations, calendar.point_hours)[:, None]
    whole.availability[:] = np.maximum(1 - sum_rows(down) / _hours_in_service(project), 0)
    if len(whole.availability_by_period):
        whole.availability_by_period[:] = np.maximum(1 - down / np.maximum(in_service, _NEXT_TO_NOTHING), 0)
    return outcome.totals


def _hours_in_service(project: Project, window_hours: float = HOURS_PER_DAY) -> float:
    """Return the hours that the mean asset is in service, within the operating period of each day."""

    def until(hours: float) -> float:
        return (
            hours
            if window_hours == HOURS_PER_DAY
            else hours // HOURS_PER_DAY * window_hours + min(hours % HOURS_PER_DAY, window_hours)
        )

    periods, assets = service_periods(project.operations), project.operations.assets
    hours = sum((until(one.retires_hours) - until(one.joins_hours)) * (one.group.assets / assets) for one in periods)
    return max(hours, _NEXT_TO_NOTHING)


def _shift_hours(fleet: Fleet, end_hours: float) -> float:
    if fleet.shift is None:
        return end_hours
    shifts = Shifts(fleet.shift.start_hour, fleet.shift.hours, fleet.shift.days_per_week)
    return max(shifts.working_hours(0.0, end_hours), _NEXT_TO_NOTHING)


def _ratio(above: Floats, below: Numbers, if_none: float) -> Floats:
    ratios = np.full(len(above), float(if_none))
    np.divide(above, below, out=ratios, where=np.greater(below, _NEXT_TO_NOTHING))
    return ratios


def fleet_metrics(outcome: FleetOutcome, project: Project, calendar: Calendar) -> dict[str, Floats]:
    """Return the metrics that only a fleet has. The outcome must already be per asset."""
    assert project.fleet is not None
    assets, schedule, end = project.operations.assets, project.fleet.schedule, calendar.end_hours
    counted = outcome.counters / assets
    down, events = (
        sum_rows(np.array([getattr(one, name) for one in outcome.totals.values()]))
        for name in ("downtime_hours", "events")
    )
    up = np.maximum(_hours_in_service(project) - sum_rows(down), 0)
    window = schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY
    in_window = _hours_in_service(project, window)
    metrics = {
        "inherent_availability": _ratio(
            up, up + down[Cause.UNSCHEDULED] + down[Cause.MONITOR_FAILURES] + down[Cause.HIDDEN_FAILURES], 1
        ),
        "achieved_availability": _ratio(up, up + sum_rows(down[_NOT_WAITS]), 1),
        "critical_availability": 1 - counted[Counter.CRITICAL_HOURS] / in_window,
        "daily_flying_hours": outcome.counters[Counter.OPERATING_HOURS] * HOURS_PER_DAY / end,
        "sorties_flown": counted[Counter.FLOWN],
        "sorties_lost": counted[Counter.TASKED] - counted[Counter.FLOWN],
        "spares_wait_hours": down[Cause.WAITING_FOR_SPARES],
        "crew_wait_hours": down[Cause.WAITING_FOR_CREWS],
        "false_alarm_downtime_hours": down[Cause.FALSE_ALARMS],
        "use_achieved": _ratio(counted[Counter.OPERATING_HOURS], counted[Counter.PLANNED_HOURS], 1),
        "crew_use": outcome.counters[Counter.CREW_HOURS]
        / ((project.fleet.total_crews or 1) * _shift_hours(project.fleet, end)),
    }
    metrics = {metric: values for metric, values in metrics.items() if project.has(METRIC_SPECS[metric].needs)}
    # A history with no such event has no such ratio, and must not count as if it had.
    pooled = {
        "mission_reliability": (counted[Counter.FLOWN] - counted[Counter.ABORTED], counted[Counter.FLOWN]),
        "maintenance_hours_per_flying_hour": (counted[Counter.CREW_HOURS], counted[Counter.OPERATING_HOURS]),
        "mean_downtime_hours": (sum_rows(down), counted[Counter.TIMES_DOWN]),
        "life_lost_hours": (counted[Counter.LIFE_LOST], events[Cause.SCHEDULED]),
        "fill_rate": (
            np.maximum(difference(counted[Counter.DEMANDS], events[Cause.WAITING_FOR_SPARES]), 0),
            counted[Counter.DEMANDS],
        ),
    }
    for metric, (above, below) in pooled.items():
        if project.has(METRIC_SPECS[metric].needs):
            metrics |= {metric: _ratio(above, below, math.nan), weight_key(metric): below}
    return metrics | _consequences(outcome, project) | _site_metrics(outcome, project, project.fleet)


def _consequences(outcome: FleetOutcome, project: Project) -> dict[str, Floats]:
    """Return how many of each consequence one asset has, under the key that its name gives."""
    counts: dict[str, Floats] = {}
    for component in project.components:
        for mode, row in zip(component.failure_modes, outcome.totals[component.id].consequences, strict=False):
            if mode.consequence:
                key = CONSEQUENCE + mode.consequence.name
                counts[key] = counts[key] + row if key in counts else row
    return counts


def _site_metrics(outcome: FleetOutcome, project: Project, fleet: Fleet) -> dict[str, Floats]:
    """Return each site's metrics for one of its assets, and the cost of no site for one asset of the fleet."""
    if not fleet.sites:
        return {}
    by_site = sum_rows(np.array([totals.by_site for totals in outcome.totals.values()]))
    cost = sum_rows(np.array([totals.total_cost for totals in outcome.totals.values()]))
    metrics = {SHARED_COST: difference(cost, sum_rows(by_site[SiteTotal.LIFE_CYCLE_COST]) / project.operations.assets)}
    for at, site in enumerate(fleet.sites):
        there = [period for period in service_periods(project.operations) if period.group.site == site.id]
        hours = sum((period.retires_hours - period.joins_hours) * period.group.assets for period in there)
        metrics[site_key(site.id, "availability")] = np.maximum(1 - by_site[SiteTotal.DOWNTIME_HOURS, at] / hours, 0)
        assets = sum(period.group.assets for period in there)
        metrics |= {site_key(site.id, total.name.lower()): by_site[total, at] / assets for total in SiteTotal}
    return metrics
