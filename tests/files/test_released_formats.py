"""The promise that a saved project opens whole in every later release."""

import hashlib
import json
from pathlib import Path
from typing import Literal, get_args, get_origin

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phmstudio
from docs.scripts.write_reference import SCHEMA
from phmstudio.files import migrations
from phmstudio.files.examples import example_content, example_names
from phmstudio.files.project_file import file_content, load_draft, save
from phmstudio.files.schema import _groups, project_schema
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.fields import Node
from tests.files.frozen_files import FOLDER, FROZEN
from tests.random_projects import fleets, projects

VALIDATOR = jsonschema.Draft202012Validator(project_schema())


def within(saved, now):
    """Whether everything that was saved is still there. Later releases may add keys."""
    if isinstance(saved, dict):
        return isinstance(now, dict) and all(key in now and within(item, now[key]) for key, item in saved.items())
    if isinstance(saved, list):
        return len(saved) == len(now) and all(map(within, saved, now))
    return saved == now


def test_the_frozen_files_are_unchanged():
    sums = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}" for file in FROZEN]
    assert sums == (FOLDER / "SHA256SUMS").read_text().splitlines()


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
def test_a_frozen_file_opens_whole_and_runs(file):
    project, saved = phmstudio.load(file), json.loads(file.read_bytes())
    del saved["format"]
    version = saved.pop("version")
    assert within(migrations.migrated(saved, version), to_data(project))
    assert [fault for study in project.studies for fault in study_faults(project, study)] == []
    assert all(one.life_cycle_cost.mean > 0 for one in phmstudio.simulate(project).strategies.values())


def test_the_frozen_files_use_every_field_and_every_choice_of_every_kind():
    def used(value):
        if isinstance(value, Node):
            for name, item in value:
                if name in ("kind", "dist") or item != type(value).model_fields[name].default:
                    yield f"{type(value).__name__}.{name}"
                if isinstance(item, str):
                    yield f"{type(value).__name__}.{name}={item}"
                yield from used(item)
        elif isinstance(value, dict | tuple):
            for item in value.values() if isinstance(value, dict) else value:
                yield from used(item)

    groups = _groups(Node)
    fields = {
        f"{name}.{key}": field.annotation
        for name in ["Project", *project_schema()["$defs"]]
        for key, field in groups[name].model_fields.items()
    }
    every = {f"{key}={word}" for key, kind in fields.items() if get_origin(kind) is Literal for word in get_args(kind)}
    every |= fields.keys()
    assert every - {name for file in FROZEN for name in used(phmstudio.load(file))} == set()


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.name)
def test_a_file_of_any_version_is_saved_as_the_present_one_with_nothing_lost(file, tmp_path):
    save(project := phmstudio.load(file), tmp_path / "a.phm")
    old, new = (json.loads(one.read_bytes()) for one in (file, tmp_path / "a.phm"))
    assert (old.pop("version"), new.pop("version")) == (int(file.name.split("-")[1]), 3)
    assert within(old, new)
    assert phmstudio.load(tmp_path / "a.phm") == project


def test_an_older_file_goes_through_each_later_step_in_order(tmp_path, monkeypatch):
    steps = [lambda data, mark=mark: data | {"name": data["name"] + mark} for mark in "12"]
    monkeypatch.setattr(migrations, "STEPS", steps)
    old = phmstudio.load(FROZEN[0])
    assert old.name.endswith("12")
    assert migrations.migrated({"name": ""}, 2) == {"name": "2"}
    save(old, tmp_path / "a.phm")
    assert json.loads((tmp_path / "a.phm").read_bytes())["version"] == 3
    assert phmstudio.load(tmp_path / "a.phm").name == old.name


def test_the_published_schema_is_current_and_admits_every_shipped_file():
    assert json.loads(SCHEMA.read_bytes()) == json.loads(json.dumps(project_schema()))
    VALIDATOR.check_schema(project_schema())
    for content in [*map(example_content, example_names()), *map(Path.read_bytes, FROZEN)]:
        VALIDATOR.validate(json.loads(content))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"life_years"', '"life_year"'),
        ('"assets": 502', '"assets": 0'),
        ('"weibull"', '"weibul"'),
        ('"kind": "precursor",', ""),
    ],
)
def test_the_schema_refuses_a_wrong_file(old, new):
    assert not VALIDATOR.is_valid(json.loads(example_content("display").decode().replace(old, new)))


@given(st.one_of(projects(), fleets()), st.text(), st.floats(0, 1e15))
def test_any_project_survives_saving_and_loading(tmp_path_factory, project, notes, cost):
    first = project.components[0].model_copy(update={"unit_cost": cost})
    project = project.model_copy(
        update={"notes": notes + "\n  1,\n  2", "components": (first, *project.components[1:])}
    )
    (file := tmp_path_factory.getbasetemp() / "any.phm").write_bytes(file_content(project))
    assert load_draft(file) == project
