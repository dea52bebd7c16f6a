"""Forecasts match closed forms, published cases, a fleet, and the run's own totals."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import phmstudio
from phmstudio.engine.forecast import programme
from phmstudio.engine.forecast.periods import MEASURES, forecast
from phmstudio.engine.one_history.journal import journal
from phmstudio.model.data.paths import with_value
from tests import reference_data
from tests.builders import (
    YEAR,
    both_engines,
    dist,
    inventory,
    part,
    precursor,
    project,
)

HISTORIES = {"samples": 2000}
IN_SERVICE = Path(__file__).parents[1] / "files" / "frozen" / "version-2-in-service.phm"


def assert_means(spread, expected):
    assert (np.abs(spread.mean - expected) <= 4 * spread.standard_error + 1e-9).all()
    assert (spread.standard_error < 0.03 * np.array(expected)).all()


@both_engines
def test_a_budget_worked_by_hand_is_undiscounted_and_leaves_downtime_out(fleet):
    """Failures come at 5,000, 10,010 and 15,020 hours. Each costs a spare, 30 for the event, and 70 in downtime."""
    work = {"replace_hours": 10, "downtime_cost_per_hour": 7, "event_cost": 30}
    case = project(
        part(5000, unscheduled=work),
        fleet=fleet,
        simulation={"samples": 3},
        hours=2 * YEAR,
        operations={"assets": 3},
        economics={"discount_rate": 0.2},
        strategies=[{"id": "base", "name": "Base", "programme_investment": {"non_recurring": 1000, "annual": 50}}],
    )
    yearly, monthly = (forecast(case, "base", period).programme for period in ("year", "month"))
    assert yearly.paid_at_start == pytest.approx(1300)
    assert yearly.periods["budget"].mean == pytest.approx([1300 + 390 + 50, 780 + 50])
    assert yearly.periods["budget_with_downtime"].mean == pytest.approx([1740 + 210, 830 + 420])
    budget = {at + 1: amount for at, amount in enumerate(monthly.periods["budget"].mean) if amount}
    assert budget == pytest.approx({1: 1300, 7: 390, 12: 50, 14: 390, 21: 390, 24: 50})
    assert monthly.first_year["budget"].mean == pytest.approx([1740])
    assert list(yearly.periods["spares_demand"].mean) == [3, 6]


@both_engines
def test_a_few_failures_among_many_assets_are_poisson(fleet):
    case = project(part(dist("exponential", 100 * YEAR)), fleet=fleet, operations={"assets": 330}, simulation=HISTORIES)
    failures = forecast(case, "base").programme.first_year["failures"]
    assert_means(failures, [3.3])
    assert [failures.p05[0], failures.p95[0]] == list(stats.poisson.ppf([0.05, 0.95], 3.3))


@both_engines
def test_listed_ages_that_settle_who_fails_leave_no_spread(fleet):
    old_and_new = part(2 * YEAR, starting_age_hours={"each": [1.5 * YEAR, 0] * 10})
    failures = forecast(
        project(old_and_new, fleet=fleet, simulation={"samples": 50}, operations={"assets": 20}), "base"
    ).programme
    assert [one[0] for one in failures.first_year["failures"]] == [10, 0, 10, 10]


def test_a_sample_of_the_assets_keeps_the_uncertain_inputs_and_averages_out_chance(monkeypatch):
    monkeypatch.setattr(programme, "MOST_EFFORT", 200_000)
    price = dist("uniform", 50, 150)
    case = project(
        part(dist("exponential", YEAR), unit_cost=price), simulation={"samples": 400}, operations={"assets": 10_000}
    )
    found = forecast(case, "base")
    assert found.size.assets < 200
    failures, budget = (found.programme.first_year[key] for key in ("failures", "budget"))
    assert failures.p95 - failures.p05 == pytest.approx(2 * 1.645 * 100, rel=0.2)
    assert (budget.p05[0], budget.p95[0]) == pytest.approx((55 * 20_000, 145 * 20_000), rel=0.1)


def test_groups_with_use_by_year():
    groups = [
        {"id": "old", "name": "Old", "assets": 4, "retires_year": 3, "starting_age_hours": {"part": 1500}},
        {"id": "mid", "name": "Mid", "assets": 6, "starting_age_hours": {"part": 500}},
        {"id": "new", "name": "New", "assets": 5, "joins_year": 2},
    ]
    operations = {"assets": 15, "groups": groups, "usage_by_year": [1, 1, 1.5, 1.5, 0.5]}
    case = project(
        part(dist("weibull", 3, 2000)), fleet={}, hours=5 * YEAR, use=600, operations=operations, simulation=HISTORIES
    )
    assert_means(forecast(case, "base").programme.periods["failures"], [2.9406, 3.5287, 5.5872, 5.1330, 1.9915])


@reference_data.needed
@both_engines
def test_bearing_cages(fleet):
    with reference_data.life("BearingCage").open() as file:
        rows = [row for row in csv.DictReader(file) if row["Censoring Indicator"] == "Censored"]
    ages = [float(row["Hours"]) for row in rows for _ in range(int(row["Count"]))]
    cage = part(dist("weibull", *reference_data.LIVES["BearingCage"][:2]), starting_age_hours={"each": ages})
    case = project(cage, fleet=fleet, use=300, operations={"assets": 1697}, simulation=HISTORIES)
    failures = forecast(case, "base").programme.first_year["failures"]
    assert_means(failures, [5.058])
    assert (failures.p05[0], failures.p95[0]) == (2, 9)


def stocked_project(assets):
    work = {"replace_hours": 9, "downtime_cost_per_hour": 7, "event_cost": dist("uniform", 5, 50)}
    spares = inventory(1, 0, 2, 40, carrying_rate=0.2, payment_delay_days=90)
    pump = part(dist("weibull", 2, 3000), quantity=2, unscheduled=work, spares=spares)
    policy = precursor(300, false_alarms_per_1000_hours=1, false_alarm_cost=11, investment={"annual": 9, "per_unit": 4})
    money = {"residual_fraction": 0.5}
    return project(
        pump,
        simulation={"samples": 20},
        hours=2.5 * YEAR,
        policy=policy,
        economics=money,
        operations={"assets": assets},
    )


@pytest.mark.parametrize("period", ["year", "month"])
@pytest.mark.parametrize(
    "project", [lambda: stocked_project(1), lambda: phmstudio.load(IN_SERVICE)], ids=["sockets", "fleet"]
)
def test_the_periods_add_up_to_a_run_without_discounting(project, period):
    project = with_value(with_value(project(), ("economics", "discount_rate"), 0.0), ("simulation", "samples"), 20)
    for key, run in phmstudio.simulate(project).strategies.items():
        found, assets = forecast(project, key, period), project.operations.assets
        totals = {measure: spread.mean.sum() / assets for measure, spread in found.programme.periods.items()}
        assert totals["budget_with_downtime"] == pytest.approx(run.life_cycle_cost.mean)
        assert totals["failures"] == pytest.approx(run.unscheduled_events.mean)
        assert totals["planned_removals"] == pytest.approx(run.scheduled_events.mean)
        if period == "month":
            by_month = run.estimates["cost"].mean * assets
            expected = [by_month[0] + by_month[1], *by_month[2:]]
            assert found.programme.periods["budget_with_downtime"].mean == pytest.approx(expected)
        for measure in MEASURES:
            parts = sum(one.periods[measure].mean for one in found.components.values())
            assert parts == pytest.approx(found.programme.periods[measure].mean)


def test_threads_change_nothing():
    assert (
        forecast(stocked_project(1200), "other", threads=1).to_json()
        == forecast(stocked_project(1200), "other", threads=3).to_json()
    )


def test_a_listed_history_adds_up_with_groups_a_late_start_and_a_residual_value():
    project = with_value(phmstudio.load(IN_SERVICE), ("simulation", "samples"), 3)
    for key, run in phmstudio.simulate(project).strategies.items():
        entries = journal(project, key, 2)
        assert sum(one.cost for one in entries) == pytest.approx(4 * run.histories["life_cycle_cost"][2])
        assert {one.event for one in entries if one.cost < 0} == {"Residual value of spares"}
