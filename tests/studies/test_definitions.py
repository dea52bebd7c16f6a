"""Saved studies: they follow what they name, and outlive it."""

import json

import pytest
from hypothesis import given, settings

import phmstudio
from phmstudio.files.examples import example_names
from phmstudio.files.project_file import save
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.editing import edits
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import STUDIES, Require
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import new_study, run_study
from phmstudio.studies.starting import range_of
from tests.builders import part, precursor, project
from tests.random_projects import projects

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


@settings(max_examples=settings().max_examples // 2)
@given(projects(most_components=1))
def test_every_listed_input_resolves_to_itself_and_gets_a_range(base):
    for variable in list_variables(base):
        found = resolve(base, variable.dotted, whole=True)
        assert (found.path, found.label, found.value) == (variable.path, variable.label, variable.value)
        if variable.is_number:
            span = range_of(base, variable.dotted)
            assert span.low <= span.high


def assert_can_be_shown(finding):
    json.dumps(finding.to_json(), allow_nan=False)
    shown = present(finding)
    assert shown.answer.endswith(".")
    assert {len(row) for row in shown.table.rows} <= {len(shown.table.headings)}
    for chart in (make() for make in shown.charts.values()):
        assert chart.note or chart.series
        if chart.series:
            assert chart.readout(*(low for low, _ in chart.extent()), 1, 1)
            assert len(chart.records()) > 1


@pytest.mark.parametrize("kind", [kind for kind in STUDIES if kind.title != "Price an algorithm"])
@pytest.mark.parametrize("samples", [1, 20])
def test_a_new_study_runs_as_it_is(kind, samples):
    base = edits.new_project().model_copy(update={"simulation": project(simulation={"samples": samples}).simulation})
    if kind is Size:
        base = base.model_copy(update={"fleet": Fleet()})
    assert_can_be_shown(run_study(base, new_study(base, kind)))


@pytest.mark.parametrize("name", example_names())
def test_the_studies_of_the_examples_are_sound(name):
    example = phmstudio.load(f"example:{name}", overrides={"simulation.samples": 2})
    for study in example.studies:
        assert study_faults(example, study) == []
        if isinstance(study, Require) or name == "unit-500":
            assert_can_be_shown(run_study(example, study))
