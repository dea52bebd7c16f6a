"""The replay policy removes a unit when a prognostic algorithm's log would have raised its alarm."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.policies.replay import Alarms
from phmstudio.model.checking.checks import find_cautions, find_faults
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.questions.studies import PriceAlgorithm
from phmstudio.studies.running import run_study
from tests.builders import (
    assert_mean,
    both_engines,
    dist,
    part,
    project,
    run,
)


def log(*predictions, hours=100):
    runs = [{"name": "Run", "true": list(range(len(one)))[::-1], "predicted": one} for one in predictions]
    return {"hours_per_unit": hours, "runs": runs}


def replay(threshold, *predictions, **more):
    return {"kind": "replay", "threshold_hours": threshold, "log": log(*predictions)} | more


@given(
    st.lists(st.lists(st.integers(0, 6), min_size=1, max_size=8), min_size=1, max_size=4),
    st.integers(0, 6),
    st.integers(1, 3),
    st.integers(0, 900),
)
def test_the_alarm_is_the_first_streak_within_the_life(runs, threshold, in_a_row, life):
    def by_walking(predictions):
        streak = 0
        for left, prediction in zip(range(len(predictions) - 1, -1, -1), predictions, strict=True):
            streak = streak + 1 if prediction <= threshold and left * 100 <= life else 0
            if streak == in_a_row:
                return left * 100
        return 0

    alarms = Alarms(PredictionLog.model_validate(log(*runs)), threshold * 100, in_a_row)
    found = alarms.warning_hours(np.arange(len(runs)), np.full(len(runs), float(life)))
    assert found.tolist() == [by_walking(one) for one in sorted(runs, key=len)]


@both_engines
@pytest.mark.parametrize(("in_a_row", "scheduled", "failed"), [(1, 14, 0), (2, 11, 0), (4, 0, 10)])
def test_a_dip_removes_the_unit_unless_several_readings_are_needed(in_a_row, scheduled, failed, fleet):
    policy = replay(100, [9, 1, 9, 1, 1], readings_in_a_row=in_a_row)
    policy["log"]["runs"][0]["true"] = [4, 3, 2.5, 2, 1]
    found = run(part(1000), hours=10_001, policy=policy, fleet=fleet)
    assert (found.scheduled_events.mean, found.unscheduled_events.mean) == (scheduled, failed)


def test_each_run_is_drawn_equally_often():
    found = run(
        part(dist("exponential", 1e5)), hours=4e6, samples=2000, policy=replay(0, [0, 0], [5, 5], [5, 5], [5, 5])
    )
    assert found.failures_avoided == approx(0.25, abs=0.01)
    assert_mean(found.unscheduled_events, 30)


def test_a_life_from_the_log_gets_its_own_run_back():
    built = project(part(dist("empirical", [400, 200])), policy=replay(100, [9, 9, 9, 1, 0], [9, 9, 9]))
    ages = {(entry.event[:5], entry.age_hours) for entry in journal(built, "other", 0) if entry.age_hours}
    assert ages == {("Plann", 300), ("Failu", 200)}


def test_a_short_log_is_a_caution_and_a_broken_one_a_fault():
    assert "only 1 run: " in find_cautions(project(policy=replay(1, [2, 1])))[0].message
    broken = replay(1, [2, 1])
    broken["log"]["runs"][0]["true"] = [1, 1]
    assert [fault.path for fault in find_faults(project(policy=broken))] == [
        "strategies.other.policies.part.log.runs.0.true"
    ]


def test_the_worth_of_an_algorithm_by_hand():
    """Ten failures cost 1,100 each. The algorithm warns 500 h ahead or not at all; a perfect one 100 h ahead."""
    work = {
        "unscheduled": {"replace_fraction": 0, "repair_cost": 1100},
        "scheduled": {"replace_fraction": 0, "repair_cost": 100},
    }
    policy = replay(0, [9] * 5 + [2] + [9] * 5, investment={"non_recurring": 1000})
    built = project(part(1000, **work), hours=10_001, policy=policy, simulation={"samples": 2})
    found = run_study(built, PriceAlgorithm(strategy="other"))
    assert (found.logged.worth.rival.savings.mean, found.perfect.worth.rival.savings.mean) == approx(
        (11_000 - 2000, 11_000 - 1100)
    )
    assert (found.logged.figures["roi"].mean, found.perfect.figures["roi"].mean) == approx((8, 8.9))
    assert found.applied_to(built).strategies[1].policies["part"].threshold_hours >= 200
