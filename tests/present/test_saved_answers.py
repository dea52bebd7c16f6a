"""A study's answer, saved with its project and read back."""

import json
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import pytest

import phmstudio
from phmstudio.cli.main import main
from phmstudio.files.project_file import file_content, save
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.questions.answers import with_changes
from phmstudio.model.questions.studies import Optimize, Select, Size, Sweep
from phmstudio.present.saved_form import chart_data, table_data
from phmstudio.present.studies import saved
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.saved import current_answers, has_unreadable_answer, saved_answer
from phmstudio.present.studies.saving import with_answer
from tests.present.answers import answered

FOLDER = Path(__file__).parents[1] / "files" / "frozen"
FROZEN = [file for file in sorted(FOLDER.glob("*.phm")) if b'"answers"' in file.read_bytes()]
CASES = [
    ("display", "sweep"),
    ("display", "break_even"),
    ("display", "sensitivity"),
    ("display", Select),
    ("display-contract", "require"),
    ("display", Optimize),
    ("radar-allocation", "allocate"),
    ("pump-log", "price_algorithm"),
    ("three-bases", Size),
]


def keys_in(data, path=""):
    """With each kind of series apart, and without the inputs that Apply puts in."""
    if not isinstance(data, dict):
        return {key for item in data for key in keys_in(item, path)} if isinstance(data, list) else set()
    path = path.removesuffix(".per_asset")  # it has the keys of the content that holds it
    paths = {key: f"{path}{data.get('kind', '')}.{key}" for key in data}
    return set(paths.values()).union(*(keys_in(data[key], paths[key]) for key in data if key != "value"))


@cache
def frozen_keys():
    return keys_in([answer for file in FROZEN for answer in json.loads(file.read_bytes())["answers"].values()])


def alike(records, tolerance):
    return [[x if isinstance(x, str) else pytest.approx(x, rel=tolerance, nan_ok=True) for x in row] for row in records]


@pytest.mark.parametrize(("example", "kind"), CASES)
def test_every_kind_of_answer_reads_and_applies_as_it_did(example, kind, tmp_path):
    project, finding = answered(example, kind)
    save(project, tmp_path / "a.phm")
    again = phmstudio.load(tmp_path / "a.phm")
    assert again == project
    (kept,) = current_answers(again).values()
    then, now = present(finding, True), present(kept, True)
    assert (now.summary, now.figures, now.table.text()) == (then.summary, then.figures, then.table.text())
    then, now = present(finding), present(kept)
    assert (now.summary, now.details, now.table.text()) == (then.summary, list(then.details), then.table.text())
    assert now.table.records() == alike(then.table.records(), 1e-8)
    assert list(now.charts) == list(then.charts)
    for name, make in now.charts.items():
        assert make().records() == alike(then.charts[name]().records(), 1e-6)
    assert kept.applied_to(again) == (finding.applied_to(again) if then.apply_text else None)
    assert kept.input_sha256 == finding.input_sha256
    assert keys_in(list(project.answers.values())) - frozen_keys() == set(), "a new key needs a new frozen file"


def test_an_answer_is_stale_once_an_input_or_the_program_changes_but_not_for_a_new_title(monkeypatch):
    project, _ = answered()
    (study,) = project.studies
    retitled = with_value(project, ("studies", study.id, "name"), "Other").model_copy(update={"marking": "SECRET"})
    assert current_answers(retitled)[study.id].project.marking == "SECRET"
    for place, value in [(("operations", "assets"), 3), (("simulation", "seed"), 2)]:
        edited = with_value(project, place, value)
        stale = saved_answer(edited, study)
        assert (stale.why_stale, stale.project.simulation.seed) == ("the inputs have changed since", 1)
        assert current_answers(edited) == {} and stale.applied_to(edited) is None
        assert saved_answer(project, study).applied_to(edited) is None
    monkeypatch.setattr(saved, "VERSION", "9.0")
    assert "this is 9.0" in saved_answer(project, study).why_stale
    assert current_answers(project) == {} and saved_answer(project, study).applied_to(project) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace('"layout": 1', '"layout": 2, "mark": "KEPT"'),
        lambda text: text.replace('"answer": "', '"answer": "KEPT'),
        lambda text: text.replace('"whole": true', '"whole": NaN, "whole": ["KEPT", NaN, 1e999, "\\ud800"]'),
        lambda text: text.replace('"whole": true', '"whole": ' + "[" * 60 + '"KEPT"' + "]" * 60),
        lambda text: text.replace('"whole": true', '"whole": KEPT'),
        lambda text: text[: text.index('"whole"')] + '"KEPT',
        lambda text: text[: text.index('"answers"')] + '"answers": ["KEPT"]}',
    ],
)
def test_a_damaged_answer_never_stops_the_project_and_is_saved_again(damage, tmp_path):
    project, _ = answered()
    (file := tmp_path / "a.phm").write_text(damage(file_content(project).decode()), "utf-8")
    opened = phmstudio.load(file)
    assert opened.without_review() == project.without_review()
    assert has_unreadable_answer(opened, opened.studies[0]) and current_answers(opened) == {}
    save(opened, file)
    assert b"KEPT" in file.read_bytes() and phmstudio.load(file) == opened


def test_damage_is_not_blamed_on_the_answers_if_an_input_follows_them(tmp_path):
    text = file_content(answered()[0]).decode().replace('"whole": true', '"whole": ?')
    (file := tmp_path / "a.phm").write_text(text.removesuffix("\n}\n") + ',\n  "baseline": "phm"\n}', "utf-8")
    with pytest.raises(phmstudio.ProjectError, match="not valid JSON"):
        phmstudio.load(file)


def test_a_table_too_long_to_save_is_said_to_be_cut_and_is_not_reported(monkeypatch):
    monkeypatch.setattr("phmstudio.present.studies.saving._MOST_CELLS", 12)
    project, finding = answered()
    project = with_answer(project.without_review(), finding)
    assert isinstance(project.studies[0], Sweep) and current_answers(project) == {}
    assert saved_answer(project, project.studies[0]).shown.details[0].startswith("Only the first")


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
def test_the_frozen_answers_are_still_read_whole_and_match_their_inputs(file):
    project = phmstudio.load(file)
    for key, stored in project.answers.items():
        answer, content = saved_answer(project, value_at(project, ("studies", key))), stored["content"]
        assert not answer.inputs_changed and answer.shown.answer == content["answer"]
        assert table_data(answer.shown.table) == content["table"]
        assert [{"name": name} | chart_data(make()) for name, make in answer.shown.charts.items()] == content["charts"]
        assert not content["changes"] or with_changes(project, content["changes"]) != project


def test_an_answer_that_was_saved_in_one_scope_says_which():
    project = phmstudio.load(FOLDER / "version-2-answers.phm")
    study = next(one for one in project.studies if isinstance(one, Sweep))
    old = saved_answer(with_value(project, ("operations", "assets"), 9), study)
    assert "saved answer is for one asset" in present(old).summary
    assert "saved answer is for" not in present(old, per_asset=True).summary


def test_the_command_line_saves_an_answer_only_for_the_file_s_own_inputs(tmp_path, capsys):
    project, _ = answered()
    save(project.without_review(), file := tmp_path / "a.phm")
    words = ["study", str(file), project.studies[0].id, "--save", "--json"]
    assert main([*words, "--samples", "3"]) == main(["study", "example:display", *words[2:]]) == 2
    assert phmstudio.load(file).answers is None
    capsys.readouterr()
    assert main(words) == 0
    (kept,) = current_answers(phmstudio.load(file)).values()
    assert present(kept, per_asset=True).answer == json.loads(capsys.readouterr().out)["answer"]


def test_a_report_prints_a_current_answer_without_running_its_study(tmp_path, monkeypatch):
    project, finding = answered()
    save(project, tmp_path / "a.phm")
    monkeypatch.setattr("phmstudio.reports.case.run_study", None)
    assert main(["report", str(tmp_path / "a.phm"), "--out", str(tmp_path / "a.xlsx")]) == 0
    with ZipFile(tmp_path / "a.xlsx") as book:
        assert any(present(finding).answer.encode() in book.read(name) for name in book.namelist())
