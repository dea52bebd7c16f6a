"""Answers from theory and from other programs."""

from typing import Any

from phmstudio.engine.run import simulate
from phmstudio.model.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR, Project
from phmstudio.validation.checks import SAMPLES, Section, within, within_share

_INTRODUCTION = """\
The first two rows are a Weibull(3, 25,000 h) life, replaced at 15,000 h, with 2 h of exponential downtime, over
100,000 h; the expected counts are from RePyability 0.15. Age replacement is a Weibull(2.5, 1,000 h) life, with a
planned cost of 1 and a failure cost of 5, over a long life; the expected figures are from ReLife 3.0."""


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


def known_answers() -> Section:
    downtime = {"replace_hours": {"dist": "exponential", "mean": 2}}
    project = age_replacement(100_000, {"dist": "weibull", "shape": 3, "scale": 25_000}, 15_000, unscheduled=downtime)
    counts = simulate(project, samples=SAMPLES).strategies["age"]
    hours = 500_000
    project = costed_age_replacement(hours, {"dist": "weibull", "shape": 2.5, "scale": 1000}, 493.05)
    cost = simulate(project, samples=2000).strategies["age"].life_cycle_cost
    checks = [
        within("Failures", 1.3096, counts.unscheduled_events, 0.02),
        within("Planned replacements", 5.1561, counts.scheduled_events, 0.02),
        within_share("Age replacement at 493.05 h: cost an hour", 0.00346204, cost.mean / hours, 0.005),
    ]
    return Section("Known answers", _INTRODUCTION, checks)
