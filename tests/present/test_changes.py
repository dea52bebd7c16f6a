"""Two runs compared: the inputs that changed, and each figure's difference with its error."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

import phmstudio
from phmstudio.cli.main import main
from phmstudio.engine.results.changes import MeasuredFigure, change_in
from phmstudio.files.examples import example_names
from phmstudio.files.project_file import save
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from phmstudio.present.change_tables import change_table
from phmstudio.present.changed_inputs import changed_inputs
from phmstudio.present.changes import Comparison
from tests.builders import part, project

POLICY = "strategies.phm.policies.display"
DISTANCE = f"{POLICY}.prognostic_distance_hours"


def display(**overrides):
    return phmstudio.load("example:display", overrides={"simulation.samples": 200} | overrides)


def compared(**overrides):
    return Comparison(phmstudio.simulate(display()), phmstudio.simulate(display(**overrides)))


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (DISTANCE, 470.001, "Warning time: 470 operating hours → 470.001 operating hours"),
        (DISTANCE.replace("prognostic_distance_hours", "investment.annual"), 7, "→ 7 USD/year"),
        ("components.display.quantity", 2, "Quantity: 1 position → 2 positions"),
        ("components.display.unit_cost", {"dist": "uniform", "min": 1, "max": 2}, "Uniform (Minimum 1 USD; Maximum 2"),
        ("strategies.fixed.policies", {}, "→ Run to failure"),
        ("baseline", "fixed", "Baseline: Run to failure → Fixed interval"),
    ],
)
def test_a_changed_input_is_named_with_both_values(path, value, words):
    (found,) = changed_inputs(display(), display(**{path: value}))
    assert words in str(found) and found.to_json()["path"].startswith(path)


def test_titles_and_stated_defaults_are_not_changes_but_additions_and_order_are():
    same = display(name="New", marking="M", studies=[], baseline="unscheduled")
    assert changed_inputs(display(), with_value(same, ("baseline",), None)) == []
    first, second = project(part(id="a"), part(id="b")), project(part(id="c"), part(id="b"), part(id="a"))
    assert list(map(str, changed_inputs(first, second))) == ["Parts: put in another order", "C: part added"]
    assert str(changed_inputs(second, edits.remove(second, ("components", "c")))[0]) == "C: part removed"


def test_the_differences_between_the_examples_are_all_put_in_words():
    examples = [phmstudio.load(f"example:{name}") for name in example_names()]
    for before, after in pairwise(examples):
        found = changed_inputs(before, after)
        assert found and not [one for one in found if "_" in one.label or "=" in one.change]
        json.dumps([one.to_json() for one in found], allow_nan=False)


def test_the_error_of_a_difference_allows_for_just_the_histories_that_are_shared():
    """With identical terms of variance 1, the variance is 0 if all are shared, and 1/m − 1/n if the first m are."""
    terms = np.tile([1.0, -1.0], 2000)

    def error(few, same_seed):
        sides = MeasuredFigure(0, (terms[:few],)), MeasuredFigure(1, (terms,))
        return change_in(*sides, (few, 4000), same_seed=same_seed).standard_error

    assert error(4000, True) == 0
    assert error(1000, True) == pytest.approx(math.sqrt(1 / 1000 - 1 / 4000), rel=1e-3)
    assert error(1000, False) == pytest.approx(math.sqrt(1 / 1000 + 1 / 4000), rel=1e-3)


def test_each_standard_error_matches_the_scatter_of_its_difference_over_seeds():
    shared, found = {"operations.assets": 1, "operations.life_years": 12}, []
    sides = [
        phmstudio.load("example:display-scattered", overrides=shared | {DISTANCE: hours}).with_studies()
        for hours in (500, 250)
    ]
    for seed in range(30):
        comparison = Comparison(*(phmstudio.simulate(one, samples=500, seed=seed, threads=1) for one in sides))
        found.append(comparison.of_totals("phm") | comparison.of_performance("phm"))
    ratios = {
        metric: np.std([one[metric].difference for one in found], ddof=1)
        / np.mean([one[metric].standard_error for one in found])
        for metric, change in found[0].items()
        if change.standard_error > 0
    }
    assert ratios.keys() >= {"savings", "roi", "payback_years", "internal_rate_of_return", "failure_reduction"}
    assert ratios == pytest.approx(dict.fromkeys(ratios, 1), abs=0.4)  # three standard errors of such a ratio


def test_a_fleet_s_ratios_keep_the_values_and_errors_of_their_own_runs():
    squadron = phmstudio.load("example:squadron", overrides={"operations.life_years": 0.2, "simulation.samples": 6})
    runs = [phmstudio.simulate(squadron.with_only(key := squadron.baseline_id), seed=seed) for seed in (1, 2)]
    changes = Comparison(*runs).of_performance(key)
    for metric in ("mean_downtime_hours", "mission_reliability", "daily_flying_hours"):
        old, new = (run.strategies[key].fleet[metric] for run in runs)
        expected = (old.mean, new.mean, new.mean - old.mean, math.hypot(old.standard_error, new.standard_error))
        assert changes[metric][:4] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("path", "value", "words", "is_paired"),
    [
        ("simulation.seed", 2, "cannot be paired, as the seeds differ (1 and 2)", False),
        ("simulation.samples", 1, "Not all the simulations can be paired, as the runs have 200 and 1", False),
        ("operations.life_years", 25, "the support lives differ (20 and 25 years)", False),
        ("economics.currency", "EUR", "the currencies differ (USD and EUR)", False),
        ("operations.assets", 5, "had 502 assets, and now has 5", True),
        ("strategies.fixed.policies", {}, "are now for Precursor PHM against Run to failure", True),
    ],
)
def test_what_is_not_like_for_like_is_said(path, value, words, is_paired):
    comparison = compared(**{path: value})
    assert words in comparison.notes[0] and comparison.is_paired == is_paired
    assert math.isnan(change_table(comparison).rows[0][3].value) == (path == "economics.currency")


def test_the_command_compares_two_files_under_both_markings_and_blames_the_right_one(tmp_path, capsys):
    old, new = str(tmp_path / "old.phm"), str(tmp_path / "new.phm")
    save(display(marking="ALPHA"), old)
    save(display(marking="BRAVO", **{"strategies.phm.programme_investment.non_recurring": 1e6}), new)
    assert main(["compare", old, new]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == lines[-1] == "ALPHA | BRAVO"
    assert "1 input changed. The saving of Precursor PHM against Fixed interval falls by $1 million." in lines
    assert "Fixed interval: every figure is unchanged." in lines and "Precursor PHM" in lines
    assert main(["compare", old, new, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    savings = data["strategies"]["phm"]["programme"]["savings"]
    assert (savings["difference"], savings["standard_error"]) == pytest.approx((-1e6, 0), abs=1e-3)
    assert data["paired"] and data["inputs"][0]["after"] == 1e6
    assert main(["compare", old, new, "--set", "operations.assets=0"]) == main(["compare", old]) == 2
    assert f"{new}: operations.assets" in capsys.readouterr().err
