"""A project keeps its fits and its sources, and knows when an input no longer is what they gave."""

import math

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.cli.main import main
from phmstudio.fitting.keeping import MOST_POINTS
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import placeholders, with_review_updated
from phmstudio.model.editing.sources import is_current, sources_of, with_source

MODES = ("components", "display", "failure_modes")
LIFE, PRICE = (*MODES, "0", "time_to_failure"), ("components", "display", "unit_cost")


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder, ages = tmp_path_factory.mktemp("fit"), 100 * np.random.default_rng(1).weibull(2, 1000)
    (folder / "life.csv").write_text("\n".join(["Age", *map(str, ages)]))
    flags = ["--family", "weibull", "--hours-per-unit", "10", "--into", "example:display", "--out", folder / "a.phm"]
    assert main(list(map(str, ["fit", folder / "life.csv", *flags]))) == 0
    return phmstudio.load(folder / "a.phm"), 10 * np.sort(ages)


def test_a_fit_is_kept_in_hours_with_few_points_and_both_tails(fitted):
    project, ages = fitted
    kept, life = sources_of(project)[LIFE].fit, value_at(project, LIFE)
    assert 50 < len(kept.ages) <= MOST_POINTS
    assert (kept.ages[0], kept.ages[-1], kept.failed[0]) == approx((ages[0], ages[-1], 0.5 / 1000), rel=1e-6)
    by_hand = [life.scale * (-math.log1p(-share)) ** (1 / life.shape) for share in kept.line_failed]
    assert kept.lines["fit"] == approx(by_hand, rel=1e-3)
    assert kept.estimates["b10"][0] == approx(life.scale * (-math.log(0.9)) ** (1 / life.shape), rel=1e-5)


def test_an_edit_ends_a_fit_and_taking_it_back_restores_it(fitted):
    project, _ = fitted
    edited = with_review_updated(project, with_value(project, (*LIFE, "shape"), 3.0))
    assert not is_current(edited, sources_of(edited)[LIFE])
    restored = with_value(edited, LIFE, value_at(project, LIFE))
    assert is_current(restored, sources_of(restored)[LIFE])


def test_a_source_changes_no_hash_and_follows_its_input(fitted):
    project = with_source(fitted[0], [PRICE], "Quote 17")
    assert input_hash(project) == input_hash(fitted[0].without_review())
    two = with_review_updated(project, edits.add(project, MODES)[0])
    moved = with_review_updated(two, edits.move(two, (*MODES, "0"), 1))
    renamed = with_review_updated(moved, edits.change_key(moved, PRICE[:2], "screen"))
    assert {one.path: is_current(renamed, one) for one in renamed.review.sources} == {
        "components.screen.failure_modes.1.time_to_failure": True,
        "components.screen.unit_cost": True,
    }
    assert list(sources_of(with_review_updated(two, edits.remove(two, (*MODES, "0"))))) == [PRICE]


def test_fitting_every_part_keeps_each_fit_and_marks_the_new_costs_as_made_up(tmp_path):
    rows = [f"{name},{age}" for name in ("Pump", "Fan") for age in (310, 520, 640, 700, 810, 905)]
    (tmp_path / "life.csv").write_text("\n".join(["Part,Hours", *rows]))
    flags = ["--all-parts", "--family", "weibull", "--into", "example:display", "--out", tmp_path / "a.phm"]
    assert main(list(map(str, ["fit", tmp_path / "life.csv", *flags]))) == 0
    project = phmstudio.load(tmp_path / "a.phm")
    assert sorted(place[1] for place, one in sources_of(project).items() if one.fit) == ["fan", "pump"]
    assert ("components", "pump", "unit_cost") in placeholders(project)
