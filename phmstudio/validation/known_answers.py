"""This case holds answers from theory and from other programs."""

from collections.abc import Iterator
from typing import Any

from phmstudio.model.data.number_text import counted
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.questions.studies import Optimize, Range
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import SAMPLES, CaseResult, Check, holds, within, within_share
from phmstudio.validation.projects import Data, exponential, part_data, project_data, run, weibull

_INTRODUCTION = """\
The first two rows are a Weibull(3, 25,000 h) life, replaced at 15,000 h, with 2 h of exponential downtime, over
100,000 h; the expected counts are from RePyability 0.15. Age replacement is a Weibull(2.5, 1,000 h) life, with a
planned cost of 1 and a failure cost of 5, over a long life; the expected figures are from ReLife 3.0.
The two parts in series fail at 100 and 120 h, with 10 h repairs, over 300 h (ReliaWiki). The two machines have a mean
life of 1 and a mean repair of 0.5 (the machine-repair queue). The last two rows are renewal theory."""
_WEARING_LIFE = weibull(2.5, 1000)


def _age_replacement(hours: float, life: Data, interval: float, **fields: Any) -> Data:
    return project_data([part_data(life, **fields)], hours, {"kind": "fixed_interval", "interval_hours": interval})


def _priced_age_replacement(hours: float, life: Data, interval: float, planned_cost: float = 1) -> Data:
    scheduled, unscheduled = ({"replace_fraction": 0, "repair_cost": cost} for cost in (planned_cost, 5))
    return _age_replacement(hours, life, interval, scheduled=scheduled, unscheduled=unscheduled)


def _best_age(hours: float, life: Data, planned_cost: float = 1) -> Any:
    project = from_data(_priced_age_replacement(hours, life, 900, planned_cost) | {"simulation": {"samples": 1000}})
    span = Range(path="strategies.base.policies.part.interval_hours", low=200, high=3000)
    return run_study(project, Optimize(strategy="base", vary=(span,))).optima["base"]


def _fixed_age() -> Iterator[Check]:
    downtime = {"replace_hours": exponential(2)}
    counts = run(_age_replacement(100_000, weibull(3, 25_000), 15_000, unscheduled=downtime), SAMPLES)
    yield within("Failures", 1.3096, counts.unscheduled_events, 0.02)
    yield within("Planned replacements", 5.1561, counts.scheduled_events, 0.02)
    hours = 500_000
    cost = run(_priced_age_replacement(hours, _WEARING_LIFE, 493.05), 2000).life_cycle_cost
    yield within_share("Age replacement at 493.05 h: cost an hour", 0.00346204, cost.mean / hours, 0.005)
    best = _best_age(100_000, _WEARING_LIFE).tuned[0].value
    yield within_share("Age replacement: best age, hours", 493.05, best, 0.05)


def _small_fleets() -> Iterator[Check]:
    parts = [part_data(life, name=f"part-{life}", unscheduled={"replace_hours": 10}) for life in (100, 120)]
    series = run(project_data(parts, 300, fleet={}), 1)
    yield within("Two parts in series: outages", 4, series.unscheduled_events, 1e-9)
    yield within("Two parts in series: availability", 0.86667, series.availability, 5e-6)
    machine = part_data(exponential(1), unscheduled={"replace_hours": exponential(0.5)})
    for crews, availability in ((1, 0.6), (2, 2 / 3)):
        found = run(project_data([machine], 2000, fleet={"crews": crews}, assets=2), 50).availability
        yield within(f"Two machines, {counted(crews, 'crew')}: availability", availability, found, 0.006)


def _no_best_age() -> Iterator[Check]:
    for case, optimum in (
        ("Exponential life", _best_age(20_000, exponential(1000))),
        ("Planned work as dear as a failure", _best_age(20_000, _WEARING_LIFE, planned_cost=5)),
    ):
        found = "run to failure" if optimum.run_to_failure_is_best else f"{optimum.tuned[0].value:g} h"
        yield holds(f"{case}: best age", "run to failure", found, optimum.run_to_failure_is_best)


def known_answers() -> CaseResult:
    """Check age replacement and two small fleets."""
    return CaseResult("Known answers", _INTRODUCTION, [*_fixed_age(), *_small_fleets(), *_no_best_age()])
