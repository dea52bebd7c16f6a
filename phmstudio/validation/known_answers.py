"""Answers from theory and from other programs."""

from typing import Any

from phmstudio.engine.run import simulate, with_settings
from phmstudio.model.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR, Project
from phmstudio.model.studies import Optimize, Range
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import SAMPLES, Section, holds, within, within_share

_INTRODUCTION = """\
The first two rows are a Weibull(3, 25,000 h) life, replaced at 15,000 h, with 2 h of exponential downtime, over
100,000 h; the expected counts are from RePyability 0.15. Age replacement is a Weibull(2.5, 1,000 h) life, with a
planned cost of 1 and a failure cost of 5, over a long life; the expected figures are from ReLife 3.0. The last two rows
are renewal theory."""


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
    for case, optimum in no_best.items():
        found = "run to failure" if optimum.run_to_failure_is_best else f"{optimum.tuned[0].value:g} h"
        checks.append(holds(f"{case}: best age", "run to failure", found, optimum.run_to_failure_is_best))
    return Section("Known answers", _INTRODUCTION, checks)
