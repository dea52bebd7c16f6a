"""The public functions, held against the commands that do the same."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import phmstudio
from phmstudio.cli.main import _parser, main
from phmstudio.model.editing.sources import is_current, sources_of
from phmstudio.present.studies.saved import current_answers
from phmstudio.scripting.fits import KEYWORDS

FAILED, SUSPENDED = [310, 440, 520, 590, 680, 740], [630]


@pytest.fixture
def project():
    return phmstudio.load("example:display", overrides={"simulation.samples": 10})


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_study_gives_what_its_command_prints_and_its_answer_is_saved(project, tmp_path, capsys):
    key = next(one.id for one in project.studies if one.kind == "sensitivity")
    answer = phmstudio.run_study(project, key)
    phmstudio.save(answer.project, file := tmp_path / "a.phm")
    assert answer.to_json() == printed(capsys, "study", file, key)
    assert list(current_answers(phmstudio.load(file))) == [key]
    with pytest.raises(phmstudio.ProjectError, match="nothing to apply"):
        answer.applied()


def test_new_studies_are_added_beside_each_other_and_can_be_applied(project):
    project = phmstudio.edit(project, {"strategies.phm.policies.display.prognostic_distance_hours": 15_000})
    first = phmstudio.run_study(project, study := {"kind": "optimize", "strategy": "fixed"})
    second = phmstudio.run_study(first.project, study | {"strategy": "phm"})
    assert len(current_answers(second.project)) == 2 and len(second.project.studies) == len(project.studies) + 2
    before, after = (phmstudio.simulate(one).strategies["phm"].life_cycle_cost for one in (project, second.applied()))
    assert after.mean < before.mean
    again = phmstudio.run_study(project, study | {"id": project.studies[0].id}).project.studies
    assert again[0].kind == "optimize" and again[1:] == project.studies[1:]


def test_an_edit_takes_numpy_numbers_and_parts_of_a_project(project):
    changes = {"operations.assets": np.int64(3), "strategies.fixed.policies": project.strategies[2].policies}
    edited = phmstudio.edit(project, changes)
    assert (edited.operations.assets, project.operations.assets) == (3, 502)
    assert edited.strategies[1].policies == project.strategies[2].policies


def test_numbers_and_a_table_give_the_fit_and_the_project_that_the_command_does(project, tmp_path, capsys):
    rows = [f"{age},{status}" for ages, status in ((FAILED, "F"), (SUSPENDED, "S")) for age in ages]
    (table := tmp_path / "lives.csv").write_text("\n".join(["Cycles,Status", *rows]))
    life = phmstudio.fit_table(table, family="weibull")
    assert life.to_json()["fits"] == printed(capsys, "fit", table)["fits"]
    assert phmstudio.fit(np.array(FAILED), SUSPENDED, family="weibull").parameters == pytest.approx(life.parameters)
    with pytest.raises(phmstudio.ProjectError, match="hours_per_unit"):
        life.applied_to(project)
    flags = ["--family", "weibull", "--hours-per-unit", 2.5, "--into", "example:display", "--out", tmp_path / "a.phm"]
    printed(capsys, "fit", table, *flags)
    ours, theirs = life.applied_to(project, hours_per_unit=2.5), phmstudio.load(tmp_path / "a.phm")
    lives = [dict(one.components[0].failure_modes[0].time_to_failure) for one in (ours, theirs)]
    assert all(lives[0][key] == pytest.approx(lives[1][key], rel=1e-5) for key in ("shape", "scale"))
    ((source,), (expected,)) = (sources_of(one).values() for one in (ours, theirs))
    assert is_current(ours, source) and source.fit.ages == pytest.approx(expected.fit.ages)


def test_every_flag_of_the_fit_command_is_a_keyword_or_is_known_to_do_something_else():
    flags = {action.dest for action in _parser()[0]._subparsers._group_actions[0].choices["fit"]._actions}
    others = "help json file into out all_parts show_ages starting_ages match_assets"
    arguments = "family shape confidence component failure_mode hours_per_unit uncertainty"
    assert flags - {*others.split(), *arguments.split()} == set(KEYWORDS)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda one: phmstudio.edit(one, {"operations.assets": 0}), "operations.assets: must be"),
        (lambda one: phmstudio.edit(one, {"operations.asets": 2}), "unknown key"),
        (lambda one: phmstudio.save(one, "example:display"), "an example cannot be changed"),
        (lambda one: phmstudio.run_study(one, "nothing"), 'no study "nothing"'),
        (lambda one: phmstudio.run_study(one, {"kind": "sweap"}), '"sweap" is unknown'),
        (lambda one: phmstudio.run_study(one, {"kind": "optimize", "strategy": "x"}), "strategy: "),
        (lambda one: phmstudio.fit([1, float("nan")]), "failures.1: must be an age above 0"),
        (lambda one: phmstudio.fit([1], ["2"]), "suspensions.0: must be an age"),
        (lambda one: phmstudio.fit([]), "no unit was observed"),
        (lambda one: phmstudio.fit(FAILED, family="gamma"), 'family: "gamma" is unknown'),
        (lambda one: phmstudio.fit(FAILED, confidence=95), "confidence: "),
        (lambda one: phmstudio.fit(FAILED).applied_to(one, "pump"), "component: say which one"),
        (lambda one: phmstudio.fit_table("a.csv", shet="x"), "shet: unknown keyword"),
        (lambda one: phmstudio.fit_table("a.csv", hidden_rows="no"), '"no" is unknown'),
    ],
)
def test_bad_input_is_refused_with_its_place(project, call, words):
    with pytest.raises(phmstudio.ProjectError, match=words):
        call(project)


def test_only_a_project_is_ever_saved_over_a_file(project, tmp_path):
    phmstudio.save(project, file := tmp_path / "a.phm")
    with pytest.raises(TypeError):
        phmstudio.save({"name": "x"}, file)
    assert phmstudio.load(file) == project


def test_importing_the_package_loads_none_of_what_only_some_scripts_need():
    code = "import sys, phmstudio; assert not {'scipy', 'PySide6', 'phmstudio.scripting'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1], check=True)
