"""These tests hold every study to the run's own decision, and to what an optimum must not hide."""

import json
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

import phmstudio
from phmstudio.cli.main import main
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import save
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import BreakEven, Optimize, Range, Sensitivity, Steps, Sweep
from phmstudio.model.rivals import uses_phm
from phmstudio.present.studies.any_study import present
from phmstudio.studies.common import runner
from phmstudio.studies.running import run_study
from tests.studies.helpers import ANNUAL, assert_can_be_shown, three_ways

DETECTION = "strategies.phm.policies.a.detection_probability"
DISTANCE = "strategies.phm.policies.a.prognostic_distance_hours"


def fault(name, samples, **overrides):
    path = Path(__file__).parents[1] / "faults" / "projects" / f"{name}.phm"
    return phmstudio.load(path, overrides={"simulation.samples": samples} | overrides)


@pytest.mark.parametrize(("against", "rival"), [(None, "control"), ("overhaul", "overhaul")])
def test_every_study_gives_the_saving_that_the_decision_gives(against, rival):
    project = fault("rival-run-to-failure-missed", 6, against=against)
    decision = Decision.of(simulate(project), per_asset=True)
    assert decision.rival.id == rival
    even = run_study(project, BreakEven(strategy="phm", vary=Range(path=DETECTION, low=0.7, high=0.9)))
    tornado = run_study(project, Sensitivity(strategy="phm", metric="savings", inputs=(DETECTION,)))
    swept = run_study(project, Sweep(metric="savings", vary=Steps(path=DETECTION, low=0, high=0.8, points=2)))
    for finding, judgement in ((even, even.points[0.8]), (tornado, tornado.judgement), (swept, swept.judgements[1])):
        assert judgement.rival.savings.mean == approx(decision.saving.mean)
        assert judgement.rival.cash_savings.mean == approx(decision.cash_saving.mean)
        assert decision.rival.name in present(finding).answer
        assert ("the rival that you chose" in present(finding).answer) == bool(against)
        assert_can_be_shown(finding)
    # The released keys are still against the baseline.
    on_baseline = decision.leader.savings.mean
    assert tornado.to_json()["present"]["savings"]["mean"] == approx(on_baseline)
    assert swept.to_json()["points"][1]["strategies"]["phm"]["savings"]["mean"] == approx(on_baseline)


def test_the_control_follows_each_variation_and_an_unchanged_one_runs_once(monkeypatch):
    project, runs, measure = fault("rival-run-to-failure-missed", 3), Counter(), runner.measure
    monkeypatch.setattr(
        runner, "measure", lambda one, *rest: runs.update([one.strategies[0].id]) or measure(one, *rest)
    )
    swept = run_study(project, Sweep(vary=Steps(path=DETECTION, low=0, high=1, points=5)), threads=2)
    assert (runs["control"], runs["overhaul"]) == (1, 1)
    blind = swept.judgements[0].rival
    assert blind.savings.mean == approx(-blind.extra_investment)
    late = with_value(project, ("strategies", "phm", "policies", "a", "detection_probability"), 0.0)
    swept = run_study(late, Sweep(vary=Steps(path="strategies.phm.starts_year", low=0, high=5, points=2)))
    assert [one.rival.savings.mean for one in swept.judgements] == approx([-blind.extra_investment] * 2)


def test_the_command_line_takes_a_rival(tmp_path, capsys):
    save(three_ways(), path := tmp_path / "three.phm")
    main(["break-even", str(path), "--vary", ANNUAL, "--range", "0", "900", "--against", "base", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["break_even_against_rival"]["value"] == approx(500, rel=1e-4)
    assert answer["break_even_against_best_without_phm"] is None
    assert answer["answer"].startswith("Against Base (the rival that you chose),")


def test_select_does_not_buy_a_monitor_for_the_overhaul_that_it_drops():
    found = run_study(fault("rival-run-to-failure-missed", 10), Select())
    assert not uses_phm(found.strategy) and found.savings.mean > 4e6


def test_select_counts_the_programme_in_the_price_at_which_a_monitor_gets_in():
    (row,) = run_study(fault("not-even-if-free", 1000), Select()).ranking
    assert row.entry_price == approx(1.21e6, rel=0.01)
    for factor, is_chosen in ((0.999, True), (1.001, False)):
        price = {"strategies.phm.programme_investment.non_recurring": factor * row.entry_price}
        assert run_study(fault("not-even-if-free", 1000, **price), Select()).changes_anything == is_chosen


def test_no_warning_is_tuned_past_the_defect_that_a_rival_inspects_for():
    project = fault("monitor-tuned-past-pf", 20)
    found = run_study(project, Optimize(strategy="phm"))
    assert found.optima["phm"].tuned[0].value <= 300
    saving = found.judgement.rival.savings
    assert 20 * saving.mean == approx(-980_000, abs=3 * 20 * saving.standard_error)
    assert "more for all 20 assets (all in cash) than insp" in present(found).answer
    tuned = run_study(fault("monitor-tuned-past-pf", 3), Select(tune=True))
    assert max(row.policy.prognostic_distance_hours for row in tuned.ranking if row.is_monitored) <= 300


def test_a_forecast_with_no_error_is_not_tuned():
    project = fault("horizon-harvest", 5)
    found = run_study(project, Optimize(strategy="phm"))
    assert value_at(found.applied_to(project), tuple(DISTANCE.split("."))) == 200
    assert present(found).answer.startswith("Caution: a forecast with no error")
    assert_can_be_shown(found)


def test_an_optimum_says_first_that_it_grounds_the_fleet():
    project = fault("optimise-grounds-the-fleet", 4)
    stock = Range(path="components.a.spares.initial", low=0, high=12)
    held = Range(path=DISTANCE, low=299, high=300)
    found = run_study(project, Optimize(strategy="phm", vary=(stock,)))
    assert found.fresh["phm"]["availability"].mean == approx(0.715, abs=0.015)
    swept = run_study(project, Sweep(vary=Steps(**dict(stock), points=2)))
    for finding in (found, swept, run_study(project, Size(availability=0.9))):
        assert "as it is now, this answer lowers availability from 99." in present(finding).answer.partition("%")[0]
    assert "lowers" not in present(run_study(project, Sweep(vary=Steps(**dict(held), points=2)))).answer
