"""These tests cover design for availability."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY, measure
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.questions.studies import (
    Require,
)
from phmstudio.present.studies.any_study import present
from phmstudio.studies.requiring import direct_life
from phmstudio.studies.running import run_study
from tests.builders import YEAR, data, dist, interval, inventory, part, precursor, project
from tests.random_projects import projects
from tests.studies.helpers import FEW, LIFE, assert_can_be_shown, load_project
from tests.studies.support_projects import bases

LEAD_TIME = "components.p.spares.lead_time_days"
TEN_HOURS = {"replace_hours": 10}


def answer(base, **study):
    return run_study(base, Require(**{"solve": LIFE} | study)).strategies[base.strategies[-1].id]


def with_no_stated_ages(base):
    """A life that is tried may be shorter than a stated age, which is refused."""
    components = tuple(one.model_copy(update={"starting_age_hours": None}) for one in base.components)
    return base.model_copy(update={"components": components})


def test_a_yearly_contract_is_judged_within_each_year_only_if_it_says_so():
    # The one outage may take 5% of its year, which is 18.25 days; or 5% of the first 16 years. Replacing takes a day.
    study = Require(availability=0.95, contract_period_years=1, solve=LEAD_TIME)
    assert run_study(load_project("yearly-contract"), study).answer("rtf") == approx(291, abs=0.1)
    each = study.model_copy(update={"judged": "each_period"})
    assert run_study(load_project("yearly-contract"), each).answer("rtf") == 17.25
    fleet = run_study(load_project("yearly-contract", fleet={}, **{"operations.assets": 3}), each)
    assert fleet.answer("rtf") == 17.25
    assert "within each year, for the fleet of 3 as a whole" in present(fleet).answer


def test_an_answer_that_needs_an_outage_to_straddle_two_periods_is_not_passed_off_as_a_bound():
    # 800 hours down will do only if the turn of the year splits them, which lives of 8,322 to 8,398 hours bring about.
    base = project(part(unscheduled={"replace_hours": 800}), hours=1.9 * YEAR, simulation=FEW)
    study = Require(
        availability=0.945,
        contract_period_years=1,
        judged="each_period",
        solve="components.part.failure_modes",
        low=100,
        high=8360 * 4,
    )
    assert "does not" in present(run_study(base, study)).answer
    assert "does not" not in present(run_study(base, study.model_copy(update={"low": 9000}))).answer


def test_a_supplier_is_given_mean_lives_throughout():
    wearing = part(dist("weibull", 2, 1000), unscheduled={"replace_hours": 10}, scheduled={"replace_hours": 5})
    base = project(wearing, policy=precursor(9), simulation={"samples": 30})
    study = Require(availability=0.95, strategy="other", solve="components.part.failure_modes.0.time_to_failure.scale")
    found = run_study(base, study)
    shown, means = present(found), [found.answer(key) * math.gamma(1.5) for key in ("base", "other")]
    assert found.to_json()["mean_life_hours_with_confidence"] == approx(means[1])
    quoted = [cell.value for cell in shown.table.rows[0][1:]]
    assert all(mean <= one <= mean * 1.001 for mean, one in zip(means, quoted, strict=True))
    assert f"a mean life of at least {shown.table.rows[0][2].text} operating hours" in shown.answer
    assert "for one asset" in shown.answer
    assert any(f"Base needs at least {shown.table.rows[0][1].text} operating hours" in line for line in shown.details)
    assert shown.charts["Confidence"]().x.label == "Mean life"
    assert "ROI" not in shown.table.text()


def test_a_requirement_is_found_far_from_the_present_value():
    base = project(part(unscheduled={"replace_hours": 0.01}), simulation=FEW)
    found = run_study(base, Require(availability=0.95, solve="components.part.unscheduled.replace_hours"))
    assert found.answer("base") == approx(1000 * 0.05 / 0.95, rel=2e-4)


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        (10, 100, "cannot meet"),
        (300, 1000, "any constant time to failure from 300"),
        (100, 1000, "at least 190 operating hours"),
    ],
)
def test_the_end_of_a_range_is_not_passed_off_as_the_requirement(low, high, words):
    base = project(part(unscheduled=TEN_HOURS), simulation=FEW)
    answer = present(run_study(base, Require(availability=0.95, solve=LIFE, low=low, high=high))).answer
    assert words in answer
    assert (f"from {low} operating hours" in answer) == (low != 100)


@pytest.mark.parametrize("seed", range(4))
def test_more_crews_are_better_even_where_chance_hides_it(seed):
    # Waits for spares swamp those for a crew.
    component = part(dist("weibull", 3, 1000), unscheduled={"replace_hours": 1}, spares=inventory(2, 0, 2, 20))
    operations = {"life_years": 2, "operating_hours_per_year": 5000, "assets": 4}
    parts = [component | {"quantity": 2, "required": 1}, component | {"id": "second"}]
    base = project(*parts, operations=operations, fleet={"crews": 1}, simulation={"samples": 10, "seed": seed})
    found = run_study(base, Require(availability=0.6, solve="fleet.crews"))
    assert (found.answer("base"), found.data()["bound"]) == (1, "least")


@pytest.mark.parametrize("seed", range(6))
def test_the_quoted_value_holds_with_the_stated_confidence_where_availability_is_ragged(seed):
    work = {"replace_hours": dist("lognormal", 20, 10), "replace_fraction": 0.8, "repair_hours": 40}
    component = part(dist("weibull", 3, 1000), unscheduled=work, scheduled={"replace_hours": 2}, quantity=2)
    policy = {"kind": "life_consumption", "safety_margin_hours": 100, "tracks": "population"}
    base = project(component, policy=policy, hours=2 * YEAR, simulation={"samples": 40, "seed": seed})
    study = Require(
        strategy="other", availability=0.9, contract_period_years=1, solve=f"{LIFE}.0.time_to_failure.scale"
    )
    applied = run_study(base, study).applied_to(base).with_only("other")
    assert (measure(applied, np.arange(40), no_progress, contract_hours=YEAR)[LOWEST_AVAILABILITY] >= 0.9).sum() >= 36


def test_a_requirement_says_when_a_longer_life_would_fail():
    component = part(unscheduled=TEN_HOURS, scheduled={"replace_hours": 100})
    base = project(component, policy=interval(1000), simulation=FEW)
    shown = present(run_study(base, Require(strategy="other", availability=0.95, solve=LIFE)))
    assert any("past the fixed interval fails it in 100%" in remark for remark in shown.details)


def test_a_required_life_is_never_shorter_than_a_stated_age():
    plain = data(part(starting_age_hours=400, unscheduled={"replace_hours": 1}), simulation={"samples": 2})
    project = from_data(plain)
    found = run_study(project, Require(strategy="base", solve="components.part.failure_modes", availability=0.01))
    assert 400 < found.answer("base") < 401
    assert not find_faults(found.applied_to(project))


@pytest.mark.parametrize(
    ("path", "more_is_better"),
    [("fleet.sites.base-0.shipping_days", False), ("components.unit.spares.at_sites.base-0", True)],
)
def test_a_requirement_is_solved_for_a_sites_input(path, more_is_better):
    """With no stock, 0.70 of a site's 100 assets are down, and 0.19 of those wait for shipping."""
    project = with_value(bases([100]), ("simulation", "samples"), 8)
    study = Require(availability=0.995 if more_is_better else 0.97, solve=path, confidence=0.5, contract_period_years=5)
    found = run_study(project, study, 1)
    assert_can_be_shown(found)
    assert ("at least 1" if more_is_better else "at most") in present(found).answer


def test_the_least_life_without_an_inventory_is_found_directly():
    found = answer(project(part(unscheduled=TEN_HOURS), use=YEAR / 2, simulation=FEW), availability=0.95)
    assert (found.required.mean, found.solution.direct.all()) == (approx(10 * 19 / 2), True)


def test_the_least_life_with_an_inventory_is_equation_5():
    # Every failure waits 2,400 h for its spare, so T ÷ (T + 2,400) must be 0.9.
    base = project(part(spares=inventory(0, -1, 1, 100)), simulation=FEW, hours=20 * YEAR)
    assert answer(base, availability=0.9).required.mean == approx(9 * 2400)


def test_a_contract_period_asks_less_than_all_times():
    base = project(part(unscheduled={"replace_hours": 876}), simulation=FEW)
    assert answer(base, availability=0.8).required.mean == approx(3504)
    # By the year's end two repairs are allowed, so three lives must fill the rest of it.
    assert answer(base, availability=0.8, contract_period_years=1).required.mean == approx(0.8 * YEAR / 3, rel=1e-3)


@pytest.mark.parametrize(
    ("solve", "expected"),
    [("unscheduled.replace_hours", 1000 / 9 - 24), ("spares.lead_time_days", (1000 / 9 - 10) / 24)],
)
def test_other_inputs_are_solved_from_their_own_side(solve, expected):
    base = project(part(unscheduled=TEN_HOURS, spares=inventory(0, -1, 1, 1)), simulation=FEW)
    found = answer(base, availability=0.9, solve=f"components.part.{solve}")
    assert (found.required.mean, found.solution.more_is_better) == (approx(expected, rel=2e-4), False)


def test_the_least_initial_spares():
    base = project(part(spares=inventory(0, -1, 1, 365)), hours=5500, simulation=FEW)
    assert answer(base, availability=0.99, solve="components.part.spares.initial").required.mean == 5


def test_an_impossible_requirement_is_reported_with_the_best_that_can_be_had():
    base = project(part(unscheduled={"replace_hours": 250}, spares=inventory(0, -1, 1, 9)), simulation=FEW)
    found = run_study(base, Require(availability=0.9, solve="components.part.spares.lead_time_days"))
    assert (found.to_json()["required"], found.strategies["base"].best_possible.mean) == (None, approx(0.8))
    assert "cannot meet" in present(found).answer


def test_a_life_below_the_interval_is_found_when_every_longer_life_fails():
    base = project(part(unscheduled=TEN_HOURS, scheduled={"replace_hours": 500}), policy=interval(1000), simulation=FEW)
    assert answer(base, availability=0.9, contract_period_years=1).required.mean < 1000


def test_the_search_does_not_chase_a_life_down_to_its_safety_margin():
    policy = {"kind": "life_consumption", "safety_margin_hours": 80, "error_hours": 0}
    base = project(part(unscheduled=TEN_HOURS, scheduled={"replace_hours": 0}), policy=policy, simulation=FEW)
    study = Require(strategy="other", availability=0.9, solve="components.part.failure_modes", low=50)
    solution = run_study(base, study).strategies["other"].solution
    assert ((solution.values > 80.1) & (solution.values < 80.9)).all()
    assert solution.worse_fails.all()


def test_an_input_that_does_not_move_availability_is_refused():
    with pytest.raises(phmstudio.ProjectError, match="does not change availability"):
        answer(project(simulation=FEW), availability=0.9, solve="components.part.unit_cost")


@settings(max_examples=min(settings().max_examples // 2, 30))
@given(projects().map(with_no_stated_ages), st.sampled_from([None, 0.5]))
def test_the_answer_meets_the_requirement_and_one_percent_less_does_not(base, period):
    study = Require(
        availability=dist("uniform", 0.6, 0.95),
        solve="components.c0.failure_modes",
        contract_period_years=period,
        low=50,
    )
    found = run_study(base, study)
    for key, requirement in found.strategies.items():
        solution = requirement.solution
        assert found.meeting(key) == solution.possible.sum()
        assert (solution.worse_fails == (solution.possible & ~solution.at_limit)).all()
    present(found)


@settings(max_examples=min(settings().max_examples // 2, 30))
@given(projects(most_components=1, most_sockets=1).map(with_no_stated_ages))
def test_the_direct_method_and_the_search_agree(base):
    base = base.model_copy(update={"operations": base.operations.model_copy(update={"start": "new"})})
    study = Require(availability=0.9, solve="components.c0.failure_modes", low=50)
    direct = run_study(base, study).strategies["base"].solution
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(direct_life, "applies", lambda _: False)
        assert run_study(base, study).strategies["base"].solution.values == approx(direct.values, rel=2e-4)


@given(projects())
def test_the_lowest_availability_is_what_the_listed_outages_give(base):
    outages = {}
    for entry in journal(base, "other", 2):
        if entry.work_hours is not None:
            outages.setdefault((entry.component, entry.socket), []).append(
                (entry.years * YEAR, entry.wait_hours + entry.work_hours)
            )
    times = np.array([start + hours for socket in outages.values() for start, hours in socket if hours])
    so_far = [
        1 - sum(np.clip(times - start, 0, hours) for start, hours in socket) / times for socket in outages.values()
    ]
    found = measure(base.with_only("other"), np.arange(4), no_progress, contract_hours=0)[LOWEST_AVAILABILITY][2]
    assert found == approx(np.prod(so_far, axis=0).min(initial=1) if so_far else 1, abs=1e-9)
