"""These tests cover what a new study asks."""

import pytest

import phmstudio
from phmstudio.engine.results.decision import Decision
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import (
    STUDIES,
    BreakEven,
    Optimize,
    Sensitivity,
)
from phmstudio.studies.running import new_study, run_study
from tests.builders import interval, part, precursor, project
from tests.studies.helpers import DEAR, FEW, assert_can_be_shown, with_strategy


@pytest.mark.parametrize("kind", [kind for kind in STUDIES if kind.term != "Price an algorithm"])
@pytest.mark.parametrize("samples", [1, 20])
def test_a_new_study_runs_as_it_is(kind, samples):
    base = edits.new_project().model_copy(update={"simulation": project(simulation={"samples": samples}).simulation})
    if kind is Size:
        base = base.model_copy(update={"fleet": Fleet()})
    assert_can_be_shown(run_study(base, new_study(base, kind)))


@pytest.mark.parametrize("policy", [precursor, interval])
@pytest.mark.parametrize("cheapest", ["early", "late"])
def test_a_new_study_is_about_the_strategy_that_the_decision_judges(policy, cheapest):
    base = project(part(**DEAR), simulation=FEW)
    for key in ("early", "late"):
        investment = {"annual": 10 if key == cheapest else 500}
        base = with_strategy(base, key, {"part": policy(400) | {"investment": investment}})
    assert Decision.of(phmstudio.simulate(base)).leader.id == cheapest
    assert {new_study(base, kind).strategy for kind in (BreakEven, Optimize, Sensitivity)} == {cheapest}


def test_a_project_with_a_fault_still_gets_a_new_study():
    base = with_strategy(project(policy=precursor(9)), "second", {"part": precursor(20)})
    faulty = with_value(base, ("components", "part", "unit_cost"), -1.0)
    assert new_study(faulty, Optimize).strategy == "other"


def test_a_baseline_with_phm_is_not_set_against_itself():
    base = project(policy=precursor(9), baseline="other", simulation=FEW)
    assert_can_be_shown(run_study(base, new_study(base, BreakEven)))
