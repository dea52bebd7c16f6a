"""These tests cover the builder of the strategies that PHM must beat."""

import pytest

from phmstudio.gui.parts.rivals import with_rivals
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, Unscheduled
from phmstudio.model.questions.selection import Select
from phmstudio.model.rivals import uses_phm
from phmstudio.studies.common.rivals import best_interval_hours, rival_strategy
from phmstudio.studies.selecting.candidates import candidates_of
from tests.builders import dist, part, precursor, project
from tests.in_policies import saved_in_policies
from tests.studies.support_projects import running

FIVE_TO_ONE = {"unit_cost": 0, "unscheduled": {"event_cost": 5000}, "scheduled": {"event_cost": 1000}}


def rival_policy(built, kind=FixedInterval):
    return rival_strategy(built, kind, built.components, built.incumbent).policy_for(built.components[0])


def test_an_interval_starts_at_the_best_age_for_replacement():
    # The textbook optimum for this life and these costs is 493 hours.
    built = project(part(dist("weibull", 2.5, 1000), **FIVE_TO_ONE))
    assert rival_policy(built).interval_hours == pytest.approx(493, rel=0.12)


def test_an_interval_stays_below_a_life_with_no_scatter():
    assert 900 <= rival_policy(project(part(999, **FIVE_TO_ONE))).interval_hours < 999


def test_random_failures_have_no_best_interval_but_still_get_a_rival():
    built = project(part(dist("exponential", 1000), **FIVE_TO_ONE))
    assert best_interval_hours(built, built.components[0], built.incumbent) is None
    assert 0 < rival_policy(built).interval_hours < 1000


def test_a_made_up_interval_keeps_the_baselines_false_alarms():
    built = running()
    rival = rival_strategy(built, FixedInterval, built.components, built.incumbent)
    assert rival.policies["pump"].false_alarms_per_1000_hours == 1


@pytest.mark.parametrize("kind", [FixedInterval, PeriodicInspection])
@pytest.mark.parametrize("waits", [False, True])
def test_a_rival_waits_for_its_spare_if_the_monitor_does(kind, waits):
    built = project(policy=precursor(20, wait_for_spare=waits), fleet={})
    assert rival_policy(built, kind).wait_for_spare == waits


def test_a_rival_made_from_a_strategy_with_phm_drops_its_programme():
    built = saved_in_policies("retrofit", 2)
    monitored = next(filter(uses_phm, built.strategies))
    rival = rival_strategy(built, Unscheduled, built.components, monitored)
    assert any(amount for _, amount in monitored.programme_investment)
    assert not uses_phm(rival) and not any(amount for _, amount in rival.programme_investment)


def test_the_window_and_select_start_from_the_same_interval():
    built = project(part(dist("weibull", 2.5, 1000), **FIVE_TO_ONE), policy=precursor(20))
    added = next(one for one in with_rivals(built).strategies if one.name == "Fixed interval")
    assert candidates_of(built, Select(fixed_interval_rival=True))[-1].strategy.policies == added.policies
