"""These tests cover the break-even study."""

import math

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.questions.studies import (
    BreakEven,
    Range,
)
from phmstudio.present.studies.any_study import present
from phmstudio.studies import break_even
from phmstudio.studies.running import run_study
from tests.builders import YEAR, part, precursor, project
from tests.studies.helpers import ANNUAL, DEAR, FEW, load_project, three_ways


@pytest.mark.parametrize(("target", "annual"), [(0, 500), (3, 125)])
def test_break_even(target, annual):
    # PHM avoids one failure, worth 1,000, and is paid for in each of two years.
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    found = run_study(base, BreakEven(strategy="other", target_roi=target, vary=Range(path=ANNUAL, low=0, high=7000)))
    assert (found.crossings[0].value, found.crossings[0].is_most) == (approx(annual, rel=1e-5), True)
    assert value_at(found.applied_to(base), tuple(ANNUAL.split("."))) == approx(annual, rel=1e-5)


def test_a_range_with_no_break_even_says_so():
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    found = run_study(base, BreakEven(strategy="other", vary=Range(path=ANNUAL, low=600, high=700)))
    assert (found.applied_to(base), "loses money" in present(found).answer) == (None, True)


@pytest.mark.parametrize(("target", "annual"), [(0, 700), (0.05, (87_000 / 1.05 - 80_000) / 10)])
def test_break_even_is_of_the_means_when_the_investment_is_uncertain(target, annual):
    # 87 failures of 1,000 are avoided, for a mean of 80,000 and ten annual payments.
    vary = Range(path="strategies.phm.policies.p.investment.annual", low=0, high=5000)
    found = run_study(load_project("break-even"), BreakEven(strategy="phm", target_roi=target, vary=vary)).to_json()
    crossing = found["break_even"]
    assert crossing["standard_error"] == approx(120_000 / math.sqrt(12 * 20_000) / 10, rel=0.05)
    assert crossing["value"] == approx(annual, abs=4 * crossing["standard_error"])
    assert crossing["against_baseline"]["roi_of_means"] == approx(target, abs=1e-5)
    assert crossing["roi"]["mean"] > target + 0.1  # still the mean of each history's own ratio


def test_break_even_is_also_found_against_the_best_strategy_without_phm():
    found = run_study(three_ways(), BreakEven(strategy="other", vary=Range(path=ANNUAL, low=0, high=900)))
    result, shown = found.to_json(), present(found)
    rival = result["break_even_against_best_without_phm"]
    assert (result["break_even"]["value"], rival["value"]) == approx((500, 50), rel=1e-4)
    assert result["break_even"]["against_best_without_phm"]["savings"]["mean"] == approx(-900, rel=1e-4)
    assert shown.answer.startswith("Against Fixed (the best strategy without PHM),")
    assert "at most $50/year for each position" in shown.answer
    assert "$500" not in shown.summary and shown.details[1].startswith(
        "Against the baseline, Base, Other pays for itself as long as the annual investment is at most $500"
    )
    assert value_at(found.applied_to(three_ways()), tuple(ANNUAL.split("."))) == approx(50, rel=1e-4)


def test_a_crossing_at_which_the_baseline_is_the_rival_is_given_once():
    base = with_value(three_ways(), tuple(ANNUAL.split(".")), 0.0)
    base = with_value(base, ("components", "part", "scheduled", "event_cost"), 50.0)
    vary = Range(path="components.part.unscheduled.downtime_cost_per_hour", low=0, high=1000)
    shown = present(run_study(base, BreakEven(strategy="other", vary=vary)))
    assert shown.answer.startswith("Against Base, Other pays for itself")
    assert " ".join([shown.answer, *shown.details]).count("pays for itself") == 1


def test_a_strategy_without_phm_has_no_such_rival():
    vary = Range(path="strategies.fixed.policies.part.investment.annual", low=0, high=900)
    found = run_study(three_ways(), BreakEven(strategy="fixed", vary=vary))
    assert found.to_json()["break_even_against_best_without_phm"] is None
    assert "PHM" not in " ".join(present(found).details)


@pytest.mark.parametrize("present_distance", [470, 0])
def test_break_even_finds_a_narrow_peak(present_distance):
    path = "strategies.phm.policies.display.prognostic_distance_hours"
    base = phmstudio.load("example:display", overrides={"simulation.samples": 200, path: present_distance})
    found = run_study(base, BreakEven(strategy="phm", target_roi=2.9, vary=Range(path=path, low=0, high=20_000)))
    low, high = sorted(crossing.value for crossing in found.crossings)
    assert 0 < low < 470 < high < 1000


def test_the_display_needs_nineteen_aircraft_to_pay_for_its_development():
    overrides = {
        "strategies.phm.policies.display.investment.non_recurring": 0,
        "strategies.phm.programme_investment.non_recurring": 351_400,
    }
    study = BreakEven(strategy="phm", vary=Range(path="operations.assets", low=1, high=41))
    (crossing,) = run_study(phmstudio.load("example:display", overrides=overrides), study).crossings
    assert (crossing.value, crossing.is_most) == (19, False)


def test_a_break_even_price_is_read_off_its_line_in_a_few_runs(monkeypatch):
    project = phmstudio.load("example:retrofit", overrides={"simulation.samples": 2, "operations.life_years": 9})
    runs, judge = [], break_even.judge
    monkeypatch.setattr(break_even, "judge", lambda *given: runs.append(1) or judge(*given))
    found = run_study(project, project.studies[0])
    assert len(runs) <= len(found.points) + 6
    for crossing, rival in ((found.crossings[0], False), (found.rival_crossings[0], True)):
        # One step in the sixth digit is at most $10 of budget, which the overrun may multiply by 1.6.
        assert 0 <= crossing.point.against(rival).surplus.mean * project.operations.assets <= 16
