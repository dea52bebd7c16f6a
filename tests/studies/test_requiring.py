"""Design for availability, and the allocation of PHM coverage."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.running.measure import LOWEST, measure
from phmstudio.model.questions.studies import Allocate, Allotment, CriticalAvailability, InefficiencyParts, Require
from phmstudio.present.studies.any_study import present
from phmstudio.studies import direct_life
from phmstudio.studies.running import run_study
from tests.builders import YEAR, assert_mean, dist, interval, inventory, part, project
from tests.random_projects import projects

FEW, LIFE = {"samples": 3}, "components.part.failure_modes"
TEN_HOURS = {"replace_hours": 10}


def answer(base, **study):
    return run_study(base, Require(**{"solve": LIFE} | study)).strategies[base.strategies[-1].id]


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


def test_an_input_that_does_not_move_availability_is_refused():
    with pytest.raises(phmstudio.ProjectError, match="does not change availability"):
        answer(project(simulation=FEW), availability=0.9, solve="components.part.unit_cost")


def with_no_stated_ages(base):
    """A life that is tried may be shorter than a stated age, which is refused."""
    components = tuple(one.model_copy(update={"starting_age_hours": None}) for one in base.components)
    return base.model_copy(update={"components": components})


@settings(max_examples=settings().max_examples // 2)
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


@settings(max_examples=settings().max_examples // 2)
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
    found = measure(base.with_only("other"), np.arange(4), no_progress, contract_hours=0)[LOWEST][2]
    assert found == approx(np.prod(so_far, axis=0).min(initial=1) if so_far else 1, abs=1e-9)


PAIR = project(
    part(dist("exponential", 200), unscheduled={"replace_hours": 1}),
    part(dist("exponential", 400), id="b", quantity=2, unscheduled={"replace_hours": 1}),
)


def test_allocation_by_weights_to_a_critical_availability():
    # The rate must fall from 0.01 to 0.006 an hour: three quarters of that from the first, which has 0.005.
    weights = {"part": Allotment(weight=3, feasible_coverage=0.7)}
    found = run_study(
        PAIR,
        Allocate(
            goal=CriticalAvailability(critical_availability=0.994),
            method="weights",
            inefficiency=0.2,
            components=weights,
        ),
    )
    assert [share.coverage for share in found.shares] == approx([0.75, 0.25])
    assert [(share.new_mtbf_hours, share.flag) for share in found.shares] == [
        (approx(500), "above feasible"),
        (approx(500), ""),
    ]
    assert (found.coverage, found.meets_goal) == (approx(0.5), True)


def test_coverage_above_100_percent_is_flagged_and_cannot_be_applied():
    found = run_study(PAIR, Allocate(goal=CriticalAvailability(critical_availability=0.9999)))
    assert (found.shares[0].flag, found.applied_to(PAIR), found.meets_goal) == ("above 100%", None, False)


def test_an_allocation_simulated_gives_the_rate_that_it_promised():
    parts = InefficiencyParts(missed_failures=0.1, false_alarms=0.1, monitor_failures=0.05)
    found = run_study(PAIR, Allocate(parts=parts, warning_hours=0.01))
    simulated = phmstudio.simulate(found.applied_to(PAIR), samples=1500).strategies["allocated-phm"]
    critical = simulated.histories["unscheduled_events"] + simulated.histories["false_alarms"]
    hours_up = YEAR - simulated.downtime_hours.mean / 3
    assert_mean(phmstudio.Summary.of(critical), hours_up / found.new_mtbcf_hours)
