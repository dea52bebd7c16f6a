"""This case holds exact answers for tasks, visits, the calendar, and the long-run state of a fleet in service."""

from collections.abc import Iterator

from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.results.result import StrategyResult
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.validation.checks import CaseResult, Check, within, within_share
from phmstudio.validation.projects import Data, exponential, part_data, project_data, run, weibull, with_monitor

_INTRODUCTION = """\
W(shape, scale) is a Weibull. Use is round the clock, work takes no time and money is not discounted, unless stated. The
expected figures are from integration, from queueing theory, or worked by hand.

- **Several tasks:** a W(3, 5,000 h) life. The limit is 4,000 h. The monitor warns of 80% of failures, 100 h ahead. The
  inspection is at every 300 h of age, and finds 70% of the defects, which show for 250 h. The monitor is
  tried both as a policy and as a monitoring system.
- **Replaced at a visit:** a W(2.5, 1,000 h) life, replaced every 20 days whatever its age. That costs 1, and a
  failure 5.
- **A route:** an exponential life of 2,000 h, whose defect shows for 300 h. A route every 30 days finds every defect.
- **Irregular removals:** a W(2, 1,000 h) life, with planned removals at an exponential age of mean 500 h.
- **A visit's work:** a 24 h visit every 100 days, at 100 an hour, replaces two parts. They take 10 h and 30 h, at
  1,000 an hour.
- **Waiting for a visit:** a life of 1,000 h, with a warning 400 h ahead, and a 24 h visit every 30 days.
- **Cold standby:** 50 assets in service run 4,000 h a year, on one of two units with a W(3, 10,000 h) life.
- **Minimal repair:** 40 assets in service run 1,000 h a year, with a W(3, 3,000 h) life. One failure in five takes
  a new unit.
- **A depot:** 40 assets in service run 2,000 h a year, with an exponential life of 2,000 h, 10 spares and a
  turnaround of 180 days.
- **Owned spares:** a pool of 8 at 100 each, with 5 owned; and then with 20 owned, whose surplus sells at half price."""
_LONG_HOURS = 2e6


def _task(kind: str, **fields: object) -> Data:
    return {"id": kind, "name": kind, "kind": kind} | fields


def _visit(**fields: object) -> list[Data]:
    return [{"id": "visit", "name": "Visit"} | fields]


def _with_defect(life: Data, hours: float, tasks: list[Data]) -> Data:
    return part_data(life, failure_modes=[{"name": "Wear", "time_to_failure": life, "p_f_hours": hours}], tasks=tasks)


def _stays(case: str, found: StrategyResult, failing: float, stay_hours: float) -> Iterator[Check]:
    units = found.unscheduled_events.mean + found.scheduled_events.mean
    yield within_share(f"{case}: share that fail", failing, 1 - found.failures_avoided, 0.012 / failing**0.5)
    yield within_share(f"{case}: mean stay, hours", stay_hours, _LONG_HOURS / units, 0.01)


def _several_tasks() -> Iterator[Check]:
    limit, look = _task("replace", interval_hours=4000), _task("inspect", interval_hours=300, detection_probability=0.7)
    monitor = {"kind": "precursor", "prognostic_distance_hours": 100, "detection_probability": 0.8}
    for case, tasks, policy, failing, stay_hours in (
        ("Monitor", [], monitor, 0.2, 4384.90),
        ("Limit", [limit], None, 0.400704, 3554.76),
        ("Limit and monitor", [limit], monitor, 0.080141, 3521.78),
        ("Limit and inspection", [limit, look], None, 0.167710, 3523.72),
        ("Limit, inspection and monitor", [limit, look], monitor, 0.033542, 3506.11),
    ):
        parts = [_with_defect(weibull(3, 5000), 250, tasks)]
        yield from _stays(case, run(project_data(parts, _LONG_HOURS, policy, {}), 200), failing, stay_hours)
        if policy:
            data = with_monitor(
                project_data(parts, _LONG_HOURS, None, {}), warning_hours=100, detection_probability=0.8
            )
            yield from _stays(f"{case}, as a system", run(data, 200), failing, stay_hours)


def _calendar() -> Iterator[Check]:
    costs = {"unscheduled": {"event_cost": 5}, "scheduled": {"event_cost": 1}}
    part = part_data(weibull(2.5, 1000), tasks=[_task("replace", visit="visit")]) | costs
    found = run(project_data([part], _LONG_HOURS, fleet={}, visits=_visit(every_days=20)), 200)
    between = found.unscheduled_events.mean / found.scheduled_events.mean
    yield within_share("Replaced at a visit: failures between visits", 0.149781, between, 0.012)
    yield within_share("Replaced at a visit: cost an hour", 0.00364355, found.life_cycle_cost.mean / _LONG_HOURS, 0.006)
    part = _with_defect(exponential(2000), 300, [_task("inspect", visit="visit")])
    found = run(project_data([part], _LONG_HOURS, fleet={}, visits=_visit(every_days=30)), 200)
    yield within_share("A route: share that fail", 0.623724, 1 - found.failures_avoided, 0.008)
    rate = found.unscheduled_events.mean * 1000 / _LONG_HOURS
    yield within_share("A route: failures in 1,000 h", 0.320686, rate, 0.012)
    part = part_data(weibull(2, 1000), tasks=[_task("replace", interval_hours=exponential(500))])
    yield from _stays("Irregular removals", run(project_data([part], _LONG_HOURS, fleet={}), 50), 0.242128, 378.936)


def _visits() -> Iterator[Check]:
    parts = [
        part_data(1e9, name=name, tasks=[_task("replace", visit="visit")])
        | {"scheduled": {"replace_hours": hours, "downtime_cost_per_hour": 1000}}
        for name, hours in (("quick", 10), ("slow", 30))
    ]
    visits = _visit(every_days=100, hours=24, downtime_cost_per_hour=100)
    found = run(project_data(parts, HOURS_PER_YEAR, fleet={}, visits=visits), 2)
    yield within("A visit's work: hours down in a year", 90, found.downtime_hours, 1e-6)
    yield within("A visit's work: cost in a year", 25_200, found.life_cycle_cost, 1e-6)
    for wait, age in ((200, 720), (100, 600)):
        policy = {"kind": "precursor", "prognostic_distance_hours": 400, "wait_for_visit_hours": wait}
        data = project_data([part_data(1000)], 1000, policy, {}, visits=_visit(every_days=30, hours=24))
        first = next(entry for entry in journal(from_data(data), "base", 0) if entry.event.startswith("Planned"))
        yield within(f"Waiting up to {wait} h for a visit: age at removal", age, first.age_hours or 0, 1e-6)
        data["strategies"][0]["policies"] = {}
        entries = journal(from_data(with_monitor(data, warning_hours=400, wait_for_visit_hours=wait)), "monitored", 0)
        first = next(entry for entry in entries if entry.event.startswith("After a warning"))
        yield within(f"Waiting up to {wait} h, as a system: age at removal", age, first.age_hours or 0, 1e-6)


def _first_year(part: Data, assets: int, use: float, samples: int) -> StrategyResult:
    in_service = {"assets": assets, "operating_hours_per_year": use, "start": "in_service"}
    return run(project_data([part], HOURS_PER_YEAR, None, {}, **in_service), samples)


def _long_run() -> Iterator[Check]:
    found = _first_year(part_data(weibull(3, 10_000), quantity=2, required=1, standby_wear=0), 50, 4000, 2000)
    yield within_share("Cold standby: failures in the first year", 22.397, 50 * found.unscheduled_events.mean, 0.015)
    found = _first_year(
        part_data(weibull(3, 3000), unscheduled={"replace_fraction": 0.2, "age_kept": 1}), 40, 1000, 4000
    )
    yield within_share("Minimal repair: failures in the first year", 43.659, 40 * found.unscheduled_events.mean, 0.015)
    pool = {"kind": "repairable", "initial": 10, "turnaround_days": 180}
    found = _first_year(part_data(exponential(2000), spares=pool), 40, 2000, 4000)
    yield within("A depot: availability in the first year", 0.83674, found.availability, 0.003)


def _owned_spares() -> Iterator[Check]:
    pool = {"kind": "repairable", "initial": 8, "turnaround_days": 30}
    for owned, cost in ((5, 300), (20, -600)):
        part = part_data(1e9, unit_cost=100, spares=pool, owned_spares=owned, starting_age_hours=1)
        found = run(project_data([part], 100, fleet={}) | {"economics": {"surplus_fraction": 0.5}}, 2)
        yield within(f"Owned spares, {owned} of them: paid at the start", cost, found.life_cycle_cost, 1e-6)


def maintenance_today() -> CaseResult:
    """Check tasks, visits, owned spares and the first year of a fleet in service against exact answers."""
    checks = [*_several_tasks(), *_calendar(), *_visits(), *_long_run(), *_owned_spares()]
    return CaseResult("Tasks, visits and the long run", _INTRODUCTION, checks)
