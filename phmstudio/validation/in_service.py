"""Known answers for a fleet that is already in service, and for its money."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from phmstudio.engine.accounts.pricing import Pricing
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results import cash_flows
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.running.run import simulate
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.validation.checks import Check, Section, within, within_share

_IN_SERVICE = """\
The inputs are made up, and work takes no time. The first two rows are 200 units aged 10, 20, … 2,000 h, each run 300 h
more, with a Weibull(2, 4,000 h) life that starts at 300 h. No new unit can fail so soon, so the expected figures follow
from each unit's chance of failing, given its age. The changing fleet has a Weibull(3, 2,000 h) life, and is used 600,
600, 900, 900 and 300 h in its five years. Four assets aged 1,500 h retire after the third year, six aged 500 h stay,
and five new ones join at the start of the third; the expected failures are from the renewal equation. In the last two
rows the same life runs to failure for 600 h, started in service, where failures are the hours run ÷ the mean life."""
_MONEY = """\
The first four rows put stated cash flows through the program's measures. At the ends of years 1 to 10, costs are
10, 20, 30, 30, 20, 10, 5, 5, 5 and 5, and benefits are 0, 0, 5, 10, 30, 40, 40, 40, 40 and 25, discounted at 7%. The
rest are worked by hand, undiscounted. Ten assets each meet 8 events in a year. A failure costs 1,000 and planned work
200. PHM foresees every failure, for a programme of 20,000 and 5,000 a year, and 500 a socket, all overrun by half."""
_FAILURES_BY_YEAR = (2.9406, 3.5287, 5.5872, 5.1330, 1.9915)
_WEARING = {"dist": "weibull", "shape": 3, "scale": 2000}


def _project(life: Any, operations: dict[str, Any], **component: Any) -> dict[str, Any]:
    modes = [{"name": "Wear", "time_to_failure": life}]
    return {
        "name": "In service",
        "operations": operations,
        "components": [{"id": "part", "name": "Part", "unit_cost": 0, "failure_modes": modes} | component],
        "strategies": [{"id": "base", "name": "Run to failure"}],
    }


def run_on(life: Any, ages: Sequence[float], hours: float, samples: int) -> StrategyResult:
    """A fleet with one unit of each age, every one of which runs so many hours more."""
    operations = {"life_years": 1, "operating_hours_per_year": hours, "assets": len(ages)}
    data = _project(life, operations, starting_age_hours={"each": list(ages)})
    data["fleet"] = {}
    return simulate(from_data(data), samples=samples).strategies["base"]


def _listed_ages() -> list[Check]:
    ages, life = np.arange(10.0, 2001, 10), {"dist": "weibull", "shape": 2, "scale": 4000, "location": 300}
    chances = -np.expm1((np.maximum(ages - 300, 0) / 4000) ** 2 - (ages / 4000) ** 2)
    of_each_count = np.ones(1)
    for chance in chances:
        of_each_count = np.convolve(of_each_count, [1 - chance, chance])
    failures = run_on(life, ages.tolist(), 300, samples=3000).histories["unscheduled_events"] * len(ages)
    return [
        within("Listed ages: failures in 300 h", round(float(chances.sum()), 4), float(failures.mean()), 0.18),
        within(
            "Listed ages: chance of at most 9",
            round(float(of_each_count[:10].sum()), 4),
            float(np.mean(failures < 9.5)),
            0.025,
        ),
    ]


def _changing_fleet() -> list[Check]:
    groups = [
        {"id": "old", "name": "Old", "assets": 4, "retires_year": 3, "starting_age_hours": {"part": 1500}},
        {"id": "young", "name": "Young", "assets": 6, "starting_age_hours": {"part": 500}},
        {"id": "new", "name": "New", "assets": 5, "joins_year": 2},
    ]
    operations = {"life_years": 5, "operating_hours_per_year": 600, "assets": 15}
    data = _project(_WEARING, operations | {"groups": groups, "usage_by_year": [1, 1, 1.5, 1.5, 0.5]})
    result = simulate(from_data(data | {"fleet": {}}), samples=10_000)
    found = 15 * result.strategies["base"].estimates["unscheduled_events"].mean
    return [
        within(f"Changing fleet: failures in year {year + 1}", expected, float(found[year]), 0.08)
        for year, expected in enumerate(_FAILURES_BY_YEAR)
    ]


def _steady() -> list[Check]:
    operations = {"life_years": 1, "operating_hours_per_year": 600, "assets": 20, "start": "in_service"}
    data, expected = _project(_WEARING, operations), round(600 / (2000 * math.gamma(4 / 3)), 5)
    runs = {"independent sockets": (data, 40_000), "a fleet": (data | {"fleet": {}}, 2000)}
    return [
        within(
            f"Started in service, as {name}: failures",
            expected,
            simulate(from_data(one), samples=samples).strategies["base"].unscheduled_events,
            0.01,
        )
        for name, (one, samples) in runs.items()
    ]


def in_service() -> Section:
    return Section("A fleet in service", _IN_SERVICE, [*_listed_ages(), *_changing_fleet(), *_steady()])


def _cash_flow_measures() -> list[Check]:
    years = np.arange(11.0)
    operations = {"life_years": 10, "operating_hours_per_year": 1000}
    project = from_data(_project(1000, operations) | {"economics": {"discount_rate": 0.07}})
    inputs = Inputs(project, Plan.of_whole_asset(project.strategies[0]), np.arange(1), Calendar(10))
    discount = Pricing(inputs).discount(np.zeros(len(years), np.int64), years * HOURS_PER_YEAR)
    costs = np.array([0, 10, 20, 30, 30, 20, 10, 5, 5, 5, 5]) * discount
    saved = np.cumsum(np.array([0, 0, 0, 5, 10, 30, 40, 40, 40, 40, 25]) * discount - costs)
    ratio = cash_flows.benefit_cost_ratio(float(saved[-1]), float(costs.sum()))
    return [
        within("Net present value", 36.011, float(saved[-1]), 1e-3),
        within("Benefit-cost ratio", 1.3385, ratio or math.nan, 1e-4),
        within("Internal rate of return", 0.17551, cash_flows.internal_rate(saved, years, 0.07) or math.nan, 1e-5),
        within("Discounted payback, years", 7.666, cash_flows.discounted_payback(saved, years) or math.nan, 1e-3),
    ]


def _programme() -> list[Check]:
    operations = {"life_years": 1, "operating_hours_per_year": 8500, "assets": 10}
    data = _project(1000, operations, unscheduled={"event_cost": 1000}, scheduled={"event_cost": 200})
    policy = {"kind": "precursor", "prognostic_distance_hours": 10, "investment": {"per_socket": 500}}
    budget = {"programme_investment": {"non_recurring": 20_000, "annual": 5000}, "investment_factor": 1.5}
    data["strategies"].append({"id": "phm", "name": "PHM", "policies": {"part": policy}} | budget)
    checks = []
    for name, more in {"Independent sockets": {}, "A fleet": {"fleet": dict[str, Any]()}}.items():
        found = simulate(from_data(data | more), samples=2).strategies["phm"].programme
        checks += [
            within_share(f"{name}: the programme's investment", 45_000, found.investment, 1e-4),
            within_share(f"{name}: the programme's savings", 19_000, found.savings or math.nan, 1e-4),
        ]
    return checks


def money() -> Section:
    return Section("Money", _MONEY, [*_cash_flow_measures(), *_programme()])
