"""This case holds exact answers for inspection, hidden failures, repair, standby, shifts, a depot and cannibalising."""

from collections.abc import Iterator
from dataclasses import replace

from phmstudio.engine.results.statistics import Summary
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.validation.checks import CaseResult, Check, within_share
from phmstudio.validation.projects import Data, exponential, part_data, project_data, run, weibull

_INTRODUCTION = """\
W(shape, scale) is a Weibull. Work takes no time and money is not discounted, unless stated. The expected figures are
from renewal theory, Markov chains or queueing theory, and the long-run ones are set beside a long simulated life.

- **Inspection:** a W(2.5, 1,000 h) life with a P-F interval of 250 h. An inspection costs 10, a planned replacement
  1,000 and a failure 5,000.
- **Life vests** (ReliaSoft's example for BlockSim): a hidden W(2.55, 6.89 years) life. Only failed ones are replaced.
- **Proof tests:** 5 hidden failures in a million hours, tested every 8,760 h.
- **Repair:** a W(2, 1,000 h) life, always repaired in place, for 5,000 h.
- **Standby:** one of two, with an exponential life of 1,000 h and repair of 100 h.
- **Shift:** an exponential life of 1,000 h, a 2 h job, and a crew that works 8 h every day.
- **Five bases** (Sherbrooke's example): each has 23.2 demands a year and repairs 20% itself in 0.01 year. Shipping
  takes 0.01 year, and depot repair 0.02531 year. An asset that is down makes no demands, so each base has 400 assets.
- **Cannibalising:** four assets with two parts in series. Each part has an exponential life of 500 h, an exponential
  turnaround of 200 h and one spare."""
_BASES, _ASSETS_AT_EACH = "abcde", 400


def _scaled(summary: Summary, factor: float, offset: float = 0.0) -> Summary:
    return replace(summary, mean=offset + factor * summary.mean, standard_error=abs(factor) * summary.standard_error)


def _unavailability(data: Data, samples: int) -> Summary:
    return _scaled(run(data, samples).availability, -1, 1)


def _inspection(hours: float, **fields: float) -> Data:
    return {"kind": "inspection", "interval_hours": hours} | fields


def _inspections() -> Iterator[Check]:
    part, life = part_data(weibull(2.5, 1000), unscheduled={"event_cost": 5000}, scheduled={"event_cost": 1000}), 2e6
    for hours, chance, failing, cost in (
        (100, 0.8, 0.029976, 1.667146),
        (100, 1, 0.003157, 1.565049),
        (400, 1, 0.406714, 3.246137),
    ):
        policy = _inspection(hours, p_f_hours=250, detection_probability=chance, inspection_cost=10)
        found = run(project_data([part], life, policy, fleet={}), 40)
        case = f"Inspection every {hours} h, finding {chance:.0%}"
        yield within_share(f"{case}: cost an hour", cost, _scaled(found.life_cycle_cost, 1 / life), 0.01)
        yield within_share(f"{case}: share that fail", failing, 1 - found.failures_avoided, 0.012 / failing**0.5)


def _hidden_failures() -> Iterator[Check]:
    vest, hours = part_data(weibull(2.55, 6.89 * HOURS_PER_YEAR), hidden=True), 1000 * HOURS_PER_YEAR
    for years, availability in ((1, 0.924439), (2, 0.859571), (3, 0.803399)):
        found = run(project_data([vest], hours, _inspection(years * HOURS_PER_YEAR), fleet={}), 200).availability
        yield within_share(f"Life vests tested every {years * 12} months: availability", availability, found, 0.003)
    for required, of, expected, share in (
        (1, 1, 2.158373e-2, 0.03),
        (1, 2, 6.188958e-4, 0.15),
        (2, 3, 1.816816e-3, 0.1),
    ):
        part = part_data(exponential(2e5), hidden=True, quantity=of, required=required)
        found = _unavailability(project_data([part], hours, _inspection(HOURS_PER_YEAR), fleet={}), 600)
        yield within_share(f"Proof tests, {required} of {of}: unavailability", expected, found, share)


def _repairs() -> Iterator[Check]:
    for case, kept, of, failures in (
        ("as new", 0, "whole_life", 5.2785),
        ("half the age kept, Kijima II", 0.5, "whole_life", 8.127),
        ("half the age kept, Kijima I", 0.5, "last_run", 14.190),
        ("all the age kept", 1, "whole_life", 25),
    ):
        part = part_data(weibull(2, 1000), unscheduled={"replace_fraction": 0, "age_kept": kept, "age_kept_of": of})
        found = run(project_data([part], 5000), 20_000).unscheduled_events
        yield within_share(f"Repair, {case}: failures", failures, found, 0.01)


def _standby_and_shifts() -> Iterator[Check]:
    repair = {"replace_hours": exponential(100)}
    for crews, availabilities in ((1, (0.9909910, 0.9871245, 0.9836066)), (2, (0.9954751, 0.9935205, 0.9917355))):
        for wear, availability in zip((0, 0.5, 1), availabilities, strict=True):
            pair = part_data(exponential(1000), quantity=2, required=1, standby_wear=wear, unscheduled=repair)
            found = _unavailability(project_data([pair], 4e6, fleet={"crews": crews}), 30)
            case = f"Standby wear {wear:.0%}, {'one crew' if crews == 1 else 'two crews'}: unavailability"
            yield within_share(case, round(1 - availability, 7), found, 0.06)
    part = part_data(exponential(1000), unscheduled={"replace_hours": 2})
    shifts = run(project_data([part], 4e6, fleet={"shift": {"start_hour": 8, "hours": 8}}), 30)
    yield within_share("One shift a day: mean downtime, h", 8.6826, shifts.fleet["mean_downtime_hours"], 0.01)


def five_bases(at_depot: int, at_each: int, years: float) -> Data:
    """Return Sherbrooke's example as the data of a project, with these stocks."""
    pool = {
        "kind": "repairable",
        "initial": at_depot,
        "turnaround_days": 0.02531 * 365,
        "at_sites": dict.fromkeys(_BASES, at_each),
        "local_repair_fraction": 0.2,
        "local_turnaround_days": 3.65,
    }
    return project_data(
        [part_data(exponential(HOURS_PER_YEAR * _ASSETS_AT_EACH / 23.2), spares=pool)],
        years * HOURS_PER_YEAR,
        fleet={"sites": [{"id": base, "name": base, "shipping_days": 3.65} for base in _BASES]},
        assets=len(_BASES) * _ASSETS_AT_EACH,
        groups=[{"id": base, "name": base, "assets": _ASSETS_AT_EACH, "site": base} for base in _BASES],
    )


def _supply() -> Iterator[Check]:
    for depot, each, backorders in (
        (0, 0, 3.508768),
        (3, 0, 1.507167),
        (1, 1, 0.607830),
        (2, 1, 0.361544),
        (1, 2, 0.107386),
    ):
        found = _scaled(_unavailability(five_bases(depot, each, 100), 10), len(_BASES) * _ASSETS_AT_EACH)
        yield within_share(f"Five bases, {depot} at the depot and {each} at each: backorders", backorders, found, 0.06)
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": exponential(200 / 24)}
    parts = [part_data(exponential(500), name=name, spares=pool) for name in "ab"]
    for case, hours, availability in (("No cannibalising", None, 0.757375), ("Instant cannibalising", 0, 0.773057)):
        found = run(project_data(parts, 1e6, fleet={"cannibalise_hours": hours}, assets=4), 12).availability
        yield within_share(f"{case}: availability", availability, found, 0.005)


def support() -> CaseResult:
    """Check each rule of inspection, repair and supply against its exact answer."""
    checks = [*_inspections(), *_hidden_failures(), *_repairs(), *_standby_and_shifts(), *_supply()]
    return CaseResult("Inspection, repair and support", _INTRODUCTION, checks)
