"""These tests check that a saved study follows what it names, and outlives it."""

import pytest

import phmstudio
from phmstudio.files.examples import example_names
from phmstudio.files.project_file import save
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.editing import edits
from phmstudio.model.questions.studies import (
    Require,
)
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.running import run_study
from tests.builders import part, precursor, project
from tests.studies.helpers import assert_can_be_shown

MODES = [{"name": "First", "time_to_failure": 900}, {"name": "Second", "time_to_failure": 800}]
VARY = {"path": "components.part.failure_modes.1.time_to_failure", "low": 1, "high": 2}
SAVED = project(
    part(failure_modes=MODES),
    part(id="b"),
    policy=precursor(5),
    studies=[
        {
            "id": "a",
            "kind": "sweep",
            "vary": VARY,
            "second": VARY | {"path": "strategies.other.policies.part.error_hours"},
        },
        {"id": "b", "kind": "allocate", "components": {"part": {"weight": 2}}},
        {"id": "c", "kind": "sensitivity", "strategy": "other", "inputs": ["components.part.unit_cost"]},
    ],
)


def test_studies_follow_renamed_and_moved_inputs():
    changed = edits.move(SAVED, ("components", "part", "failure_modes", "1"), -1)
    changed = edits.change_key(
        edits.change_key(changed, ("components", "part"), "pump"), ("strategies", "other"), "phm"
    )
    assert [fault for study in changed.studies for fault in study_faults(changed, study)] == []
    assert resolve(changed, changed.studies[0].vary.path).value == 800


@pytest.mark.parametrize("gone", [("components", "part"), ("components", "part", "failure_modes", "1")])
def test_a_study_of_something_deleted_is_kept_and_stops_only_itself(tmp_path, gone):
    save(edits.remove(SAVED, gone), tmp_path / "kept.phm")
    again = phmstudio.load(tmp_path / "kept.phm")
    assert phmstudio.simulate(again, samples=1).strategies
    with pytest.raises(phmstudio.ProjectError, match=r"studies\.a\.vary\.path: .* leads nowhere"):
        run_study(again, again.studies[0])


@pytest.mark.parametrize("name", example_names())
def test_the_studies_of_the_examples_are_sound(name):
    example = phmstudio.load(f"example:{name}", overrides={"simulation.samples": 2})
    for study in example.studies:
        assert study_faults(example, study) == []
        if isinstance(study, Require) or name == "unit-500":
            assert_can_be_shown(run_study(example, study))
