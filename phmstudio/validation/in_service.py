"""These cases are known answers for a fleet that is already in service, and for its money."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from phmstudio.engine.accounts.pricing import Pricing
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results import cash_flows
from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.validation.checks import CaseResult, Check, within, within_share
from phmstudio.validation.projects import Data, part_data, project_data, run, weibull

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
_WEARING_PART = part_data(weibull(3, 2000))
_FLEETS: dict[str, Data | None] = {"independent sockets": None, "a fleet": {}}


def run_from_ages(life: Data, ages: Sequence[float], hours: float, samples: int) -> StrategyResult:
    """Simulate a fleet that has one unit of each age, for so many more operating hours."""
    part = part_data(life, starting_age_hours={"each": list(ages)})
    return run(
        project_data([part], HOURS_PER_YEAR, fleet={}, operating_hours_per_year=hours, assets=len(ages)), samples
    )


def _listed_ages() -> list[Check]:
    ages, life = np.arange(10.0, 2001, 10), weibull(2, 4000) | {"location": 300}
    chances = -np.expm1((np.maximum(ages - 300, 0) / 4000) ** 2 - (ages / 4000) ** 2)
    of_each_count = np.ones(1)
    for chance in chances:
        of_each_count = np.convolve(of_each_count, [1 - chance, chance])
    failures = run_from_ages(life, ages.tolist(), 300, samples=3000).histories["unscheduled_events"] * len(ages)
    mean, at_most_nine = round(float(chances.sum()), 4), round(float(of_each_count[:10].sum()), 4)
    return [
        within("Listed ages: failures in 300 h", mean, float(failures.mean()), 0.18),
        within("Listed ages: chance of at most 9", at_most_nine, float(np.mean(failures < 9.5)), 0.025),
    ]


def _changing_fleet() -> list[Check]:
    groups = [
        {"id": "old", "name": "Old", "assets": 4, "retires_year": 3, "starting_age_hours": {"part": 1500}},
        {"id": "young", "name": "Young", "assets": 6, "starting_age_hours": {"part": 500}},
        {"id": "new", "name": "New", "assets": 5, "joins_year": 2},
    ]
    use: Data = {"operating_hours_per_year": 600, "usage_by_year": [1, 1, 1.5, 1.5, 0.5]}
    data = project_data([_WEARING_PART], 5 * HOURS_PER_YEAR, fleet={}, assets=15, groups=groups, **use)
    found = 15 * run(data, 10_000).estimates["unscheduled_events"].mean
    return [
        within(f"Changing fleet: failures in year {year + 1}", expected, float(found[year]), 0.08)
        for year, expected in enumerate(_FAILURES_BY_YEAR)
    ]


def _steady_state() -> Iterator[Check]:
    data = project_data([_WEARING_PART], HOURS_PER_YEAR, operating_hours_per_year=600, assets=20, start="in_service")
    expected = round(600 / (2000 * math.gamma(4 / 3)), 5)
    for name, fleet in _FLEETS.items():
        found = run(data | {"fleet": fleet}, 40_000 if fleet is None else 2000).unscheduled_events
        yield within(f"Started in service, as {name}: failures", expected, found, 0.01)


def in_service() -> CaseResult:
    """Check the failures of units with listed ages, of a changing fleet, and of one in its steady state."""
    return CaseResult("A fleet in service", _IN_SERVICE, [*_listed_ages(), *_changing_fleet(), *_steady_state()])


def _cash_flow_measures() -> list[Check]:
    years = np.arange(11.0)
    project = from_data(project_data([part_data(1000)], 10 * HOURS_PER_YEAR) | {"economics": {"discount_rate": 0.07}})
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


def _programme() -> Iterator[Check]:
    part = part_data(1000, unscheduled={"event_cost": 1000}, scheduled={"event_cost": 200})
    data = project_data([part], HOURS_PER_YEAR, operating_hours_per_year=8500, assets=10)
    policy = {"kind": "precursor", "prognostic_distance_hours": 10, "investment": {"per_socket": 500}}
    budget = {"programme_investment": {"non_recurring": 20_000, "annual": 5000}, "investment_factor": 1.5}
    data["strategies"].append({"id": "phm", "name": "PHM", "policies": {"part": policy}} | budget)
    for name, fleet in _FLEETS.items():
        found, case = run(data | {"fleet": fleet}, 2).programme, f"{name.capitalize()}: the programme's"
        yield within_share(f"{case} investment", 45_000, found.investment, 1e-4)
        yield within_share(f"{case} savings", 19_000, found.savings or math.nan, 1e-4)


def money() -> CaseResult:
    """Check the measures of a cash flow, and a programme's investment and savings."""
    return CaseResult("Money", _MONEY, [*_cash_flow_measures(), *_programme()])
