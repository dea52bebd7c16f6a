import pytest

from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import label_at
from phmstudio.model.editing import edits
from phmstudio.model.inputs.policies import POLICIES
from tests.builders import dist, inventory, part, precursor, project
from tests.in_policies import in_policies

PART = ("components", "part")


@pytest.fixture
def linked():
    other = {
        "id": "other",
        "name": "Other",
        "policies": {"part": precursor(9)},
        "spares": {"part": inventory(1, 0, 1, 5)},
    }
    return project(
        part(dist("exponential", 5)),
        part(id="second"),
        strategies=[{"id": "base", "name": "Base"}, other],
        baseline="other",
    )


def test_a_duplicate_component_is_maintained_like_its_original(linked):
    changed, path = edits.duplicate(linked, PART)
    other = changed.strategies[1]
    assert [one.name for one in changed.components] == ["Part", "Part copy", "Second"]
    assert (other.policies[path[1]], other.spares[path[1]]) == (other.policies["part"], other.spares["part"])


def test_deleting_removes_every_reference(linked):
    assert find_faults(edits.remove(linked, PART)) == []
    assert edits.remove(linked, ("strategies", "other")).baseline_id == "base"


def test_changing_an_id_changes_every_reference(linked):
    changed = edits.change_key(edits.change_key(linked, PART, "pump"), ("strategies", "other"), "phm")
    assert (list(changed.strategies[1].policies), list(changed.strategies[1].spares), changed.baseline) == (
        ["pump"],
        ["pump"],
        "phm",
    )


@pytest.mark.parametrize("key", ["second", "", "a.b"])
def test_an_id_that_cannot_be_used_is_refused(linked, key):
    with pytest.raises(ValueError, match=r"in use|must not"):
        edits.change_key(linked, PART, key)


def test_reordering_strategies_keeps_the_baseline():
    moved = edits.move(project(policy=precursor(1)), ("strategies", "base"), 1)
    assert (moved.strategies[0].id, moved.baseline_id) == ("other", "base")


@pytest.mark.parametrize("kind", POLICIES)
def test_changing_the_kind_of_a_policy_keeps_its_investment(kind):
    old = in_policies().strategies[1].policies["component-1"]
    new = edits.convert_policy(kind, old, 1000)
    assert (type(new), new.investment) == (kind, old.investment)


def test_a_path_is_labelled_in_the_words_of_the_window(linked):
    assert (
        label_at(linked, (*PART, "failure_modes", "0", "time_to_failure", "mean"))
        == "Part › Wear › Time to failure › Mean"
    )
