"""What the notes of the made-up examples say is what their runs show."""

import pytest

import phmstudio
from phmstudio.engine.results.decision import Decision
from phmstudio.studies.common.bridge import bridge_of

pytestmark = pytest.mark.usefixtures("compiled_engine")


def run(name, samples, **overrides):
    return phmstudio.simulate(phmstudio.load(f"example:{name}", overrides=overrides), samples=samples)


def test_the_retrofit_probably_pays_but_not_in_cash():
    result = run("retrofit", 60)
    decision = result.to_json()["decision"]
    assert decision["rival"] == "fixed" and not result.cautions
    assert decision["cash_savings"]["mean"] < 0 < decision["savings"]["mean"]
    assert 0.05 < decision["probability_of_loss"] < 0.4


def test_the_retrofit_loses_at_the_low_end_of_its_detection():
    poor = {"strategies.phm.monitors.onboard.detection_probability": 0.6}
    assert Decision.of(run("retrofit", 30, **poor)).saving.mean < 0


def test_the_route_is_about_as_good_as_sensors_on_the_pumps():
    decision = Decision.of(run("standby-pumps", 40))
    assert decision.rival.id == "inspection"
    assert abs(decision.saving.mean) < 0.05 * decision.rival.programme.life_cycle_cost.mean
    assert decision.leader.unscheduled_events.mean > decision.rival.unscheduled_events.mean


def test_the_three_bases_gain_only_with_approval():
    result = run("three-bases", 20)
    assert bridge_of(result).saving_without_approval.mean < 0 < Decision.of(result).saving.mean
    assert [one.code for one in result.cautions] == ["needs_approval"]
