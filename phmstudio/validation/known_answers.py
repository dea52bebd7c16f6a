"""Answers from theory and from other programs."""

from typing import Any

from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.running.run import simulate, with_settings
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.project import HOURS_PER_YEAR, Project
from phmstudio.model.questions.studies import Optimize, Range
from phmstudio.present.formats import counted
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import SAMPLES, Check, Section, holds, within, within_share

_INTRODUCTION = """\
The first two rows are a Weibull(3, 25,000 h) life, replaced at 15,000 h, with 2 h of exponential downtime, over
100,000 h; the expected counts are from RePyability 0.15. Age replacement is a Weibull(2.5, 1,000 h) life, with a
planned cost of 1 and a failure cost of 5, over a long life; the expected figures are from ReLife 3.0.
The two parts in series fail at 100 and 120 h, with 10 h repairs, over 300 h (ReliaWiki). The two machines have a mean
life of 1 and a mean repair of 0.5 (the machine-repair queue). The last two rows are renewal theory."""


def age_replacement(hours: float, life: Any, interval: float, **component: Any) -> Project:
    """One part that runs round the clock, and is replaced at a fixed age."""
    return from_data(
        {
            "name": "Age replacement",
            "operations": {"life_years": hours / HOURS_PER_YEAR, "operating_hours_per_year": HOURS_PER_YEAR},
            "components": [
                {
                    "id": "part",
                    "name": "Part",
                    "unit_cost": 0,
                    "failure_modes": [{"name": "Wear", "time_to_failure": life}],
                }
                | component
            ],
            "strategies": [
                {
                    "id": "age",
                    "name": "Age",
                    "policies": {"part": {"kind": "fixed_interval", "interval_hours": interval}},
                }
            ],
        }
    )


def costed_age_replacement(hours: float, life: Any, interval: float, planned_cost: float = 1) -> Project:
    scheduled, unscheduled = ({"replace_fraction": 0, "repair_cost": cost} for cost in (planned_cost, 5))
    return age_replacement(hours, life, interval, scheduled=scheduled, unscheduled=unscheduled)


def _best_age(project: Project) -> Any:
    span = Range(path="strategies.age.policies.part.interval_hours", low=200, high=3000)
    return run_study(with_settings(project, 1000, None), Optimize(strategy="age", vary=(span,))).optima["age"]


def _small_fleet(
    hours: float, lives: list[Any], repair_hours: Any, assets: int, crews: int | None, samples: int
) -> StrategyResult:
    project = age_replacement(hours, lives[0], 1e15, unscheduled={"replace_hours": repair_hours})
    data = to_data(project) | {"fleet": {"crews": crews}}
    data["operations"]["assets"] = assets
    for number, life in enumerate(lives[1:]):
        data["components"].append(
            data["components"][0]
            | {"id": f"more-{number}", "failure_modes": [{"name": "Wear", "time_to_failure": life}]}
        )
    return simulate(from_data(data), samples=samples).strategies["age"]


def _fleet_checks() -> list[Check]:
    series = _small_fleet(300, [100, 120], 10, assets=1, crews=None, samples=1)
    checks = [
        within("Two parts in series: outages", 4, series.unscheduled_events, 1e-9),
        within("Two parts in series: availability", 0.86667, series.availability, 5e-6),
    ]
    life, repair = ({"dist": "exponential", "mean": mean} for mean in (1, 0.5))
    for crews, availability in ((1, 0.6), (2, 2 / 3)):
        found = _small_fleet(2000, [life], repair, assets=2, crews=crews, samples=50).availability
        checks.append(within(f"Two machines, {counted(crews, 'crew')}: availability", availability, found, 0.006))
    return checks


def known_answers() -> Section:
    downtime = {"replace_hours": {"dist": "exponential", "mean": 2}}
    project = age_replacement(100_000, {"dist": "weibull", "shape": 3, "scale": 25_000}, 15_000, unscheduled=downtime)
    counts = simulate(project, samples=SAMPLES).strategies["age"]
    hours = 500_000
    project = costed_age_replacement(hours, {"dist": "weibull", "shape": 2.5, "scale": 1000}, 493.05)
    cost = simulate(project, samples=2000).strategies["age"].life_cycle_cost
    wearing, random = {"dist": "weibull", "shape": 2.5, "scale": 1000}, {"dist": "exponential", "mean": 1000}
    best = _best_age(costed_age_replacement(100_000, wearing, 900))
    no_best = {
        "Exponential life": _best_age(costed_age_replacement(20_000, random, 900)),
        "Planned work as dear as a failure": _best_age(costed_age_replacement(20_000, wearing, 900, planned_cost=5)),
    }
    checks = [
        within("Failures", 1.3096, counts.unscheduled_events, 0.02),
        within("Planned replacements", 5.1561, counts.scheduled_events, 0.02),
        within_share("Age replacement at 493.05 h: cost an hour", 0.00346204, cost.mean / hours, 0.005),
        within_share("Age replacement: best age, hours", 493.05, best.tuned[0].value, 0.05),
    ]
    checks += _fleet_checks()
    for case, optimum in no_best.items():
        found = "run to failure" if optimum.run_to_failure_is_best else f"{optimum.tuned[0].value:g} h"
        checks.append(holds(f"{case}: best age", "run to failure", found, optimum.run_to_failure_is_best))
    return Section("Known answers", _INTRODUCTION, checks)
