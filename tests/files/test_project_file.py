import json
import os

import pytest
from hypothesis import given

import phmstudio
from phmstudio.files.examples import example_content, example_names
from phmstudio.files.project_file import LARGEST_FILE_BYTES, save
from phmstudio.model.data.plain_data import input_hash
from tests.builders import dist
from tests.random_projects import projects

TEXT = example_content("display").decode().replace("Wear-out", "Usure générale")
LIFE = "components.display.failure_modes.0.time_to_failure"


def loaded(tmp_path, content):
    file = tmp_path / "project.phm"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return phmstudio.load(file)


@given(projects())
def test_any_project_survives_saving_and_loading(tmp_path, project):
    save(project, tmp_path / "saved.phm")
    again = phmstudio.load(tmp_path / "saved.phm")
    assert (again, input_hash(again)) == (project, input_hash(project))


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_stored_as_the_program_saves_it(tmp_path, name):
    save(phmstudio.load(f"example:{name}"), tmp_path / "saved.phm")
    assert (tmp_path / "saved.phm").read_bytes() == example_content(name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_saved_again_by_an_editor_opens(tmp_path, encoding):
    assert loaded(tmp_path, TEXT.replace("\n", "\r\n").encode(encoding)) == loaded(tmp_path, TEXT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (TEXT[:900], r"line \d+, column \d+: .*cut short"),
        (TEXT.encode("cp1252"), r"line \d+: this is not UTF-8"),
        (TEXT.replace('"version": 3', '"version": 99'), "version: the file is version 99"),
        (TEXT.replace('"seed": 1', '"seed": 1, "seed": 2'), "simulation.seed: is given twice"),
        (TEXT.replace('"seed": 1', '"seed": 1,'), r"line \d+, column \d+: not valid JSON"),
        (TEXT.replace("life_years", "life_year"), '^operations.life_year: unknown key; did you mean "life_years"\\?$'),
        (TEXT.replace("6622", "NaN"), "operations.operating_hours_per_year: must be a finite number"),
        (TEXT.replace("6622", "9" * 5000), "operations.operating_hours_per_year"),
        (TEXT.replace("Usure", "\\ud800"), "valid Unicode"),
        ("[" * 100_000, "nested more than"),
        ("[1]", "not a PHM Studio project"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_an_unreadable_file_is_refused_with_its_place_and_cause(tmp_path, content, message):
    with pytest.raises(phmstudio.ProjectError, match=message):
        loaded(tmp_path, content)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.phm").open("wb") as file:
        file.truncate(LARGEST_FILE_BYTES + 1)
    with pytest.raises(phmstudio.ProjectError, match="at most 64 MB"):
        phmstudio.load(tmp_path / "huge.phm")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("operations.life_years", "20", "must be a number"),
        ("operations.life_years", True, "must be a number"),
        ("operations.operating_hours_per_year", 9000, "at most 8,760"),
        ("economics.discount_rate", 7, r"at most 1 \(100%\)"),
        ("components.display.quantity", 1.5, "whole number"),
        ("components.display.required", 2, "more than the quantity"),
        ("components.display.failure_modes", [], "from 1 to"),
        (LIFE, dist("weibul", shape=1, scale=2), 'did you mean "weibull"'),
        (LIFE, dist("triangular", 5, 4, 6), "below the minimum"),
        (LIFE, dist("uniform", dist("exponential", 5), 9), "can be drawn below"),
        (LIFE, dist("discrete", [1, 2], [0.5, 0.4]), "add up to 1"),
        (LIFE, dist("empirical", []), "at least one"),
        ("strategies.phm.policies.display.investment.annual", {"mean": 1, "sd": 2}, 'without its "dist"'),
        ("strategies.phm.policies.dispaly", {}, 'did you mean "display"'),
        ("baseline", "none", "no strategy has the id"),
    ],
)
def test_a_contradictory_input_is_refused_by_path(path, value, message):
    with pytest.raises(phmstudio.ProjectError, match=message) as refusal:
        phmstudio.load("example:display", overrides={path: value})
    assert refusal.value.faults[0].path.startswith(path)


def test_ids_must_differ(tmp_path):
    data = json.loads(TEXT)
    data["strategies"][1]["id"] = "phm"
    with pytest.raises(phmstudio.ProjectError, match="used twice"):
        loaded(tmp_path, json.dumps(data))


def test_a_save_that_fails_leaves_the_old_file_whole(tmp_path, monkeypatch):
    project = loaded(tmp_path, TEXT)

    def full_disk(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(project.model_copy(update={"name": "Changed"}), tmp_path / "project.phm")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [TEXT.encode()]
