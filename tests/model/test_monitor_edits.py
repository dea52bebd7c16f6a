"""Monitoring systems and the choice of comparison are checked, and follow edits."""

import pytest

from phmstudio.files.overrides import overridden
from phmstudio.model.checking.checks import find_cautions, find_faults
from phmstudio.model.data.paths import label_at, value_at
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.editing import edits
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.editing.review_edits import placeholders, with_placeholders, with_review_updated
from phmstudio.model.editing.sources import sources_of, with_source
from tests.builders import part, project

HUMS = ("strategies", "phm", "monitors", "hums")
PATH = ".".join(HUMS)


def offered(**changes):
    system = {"id": "hums", "name": "HUMS", "warning_hours": 50, "per_asset": {"pump": 7, "Wiring": 3}}
    system["parts"] = {"pump": {"warning_hours": 80}, "fan": {}}
    parts = [part(1000, id=key, name=key.title()) for key in ("pump", "fan")]
    strategies = [{"id": "today", "name": "Today"}, {"id": "phm", "name": "PHM", "monitors": [system]}]
    return overridden(to_data(project(*parts, strategies=strategies, fleet={})), changes)


def test_a_sound_offer_has_no_remarks_and_takes_paths():
    found = offered(**{f"{PATH}.warning_hours": "2 days", "leader": "phm", "against": "control"})
    assert find_faults(found) == find_cautions(found) == []
    assert value_at(found, HUMS).warning_hours == 48
    assert label_at(found, (*HUMS, "parts", "pump", "warning_hours")) == "PHM › HUMS › Parts covered › Pump › Warning"
    assert label_at(found, (*HUMS, "per_asset", "pump")) == "PHM › HUMS › Price for each asset › Pump"


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (f"{PATH}.parts.pmup", {}, 'did you mean "pump"'),
        (f"{PATH}.detection_probability", 80, "at most 1"),
        (f"{PATH}.parts.fan.detection_probability", -1, "at least 0"),
        (f"{PATH}.per_asset.Wiring", -1, "at least 0"),
        ("leader", "control", "no strategy has the id"),
        ("against", "contrl", 'did you mean "control"'),
        ("against", "phm", "must differ"),
    ],
)
def test_faults(path, value, words):
    (fault,) = find_faults(offered(**{"leader": "phm"} | {path: value}))
    assert fault.path == path and words in fault.message


@pytest.mark.parametrize(
    ("path", "value", "at", "words"),
    [
        (f"{PATH}.run_on_hours", 50, "run_on_hours", "fail first: Fan"),
        (f"{PATH}.parts", {}, "parts", "covers no part"),
        (f"{PATH}.parts", {"fan": {}}, "per_asset", "not covered: Pump"),
        (f"{PATH}.parts.fan.warning_hours", 9, "warning_hours", "not used"),
        (f"{PATH}.per_asset", {"pump": 7}, "parts", "for nothing, unlike others: Fan"),
        (f"{PATH}.wait_for_visit_hours", 9, "wait_for_visit_hours", "no visit"),
        (f"{PATH}.false_alarm_cost", 9, "false_alarm_cost", "no false alarms"),
        (f"{PATH}.rollout_years", 900, "rollout_years", "past the end"),
        ("components.fan.failure_modes.0.monitored", False, "parts.fan", "never warns"),
        ("components.pump.failure_modes.0.p_f_hours", 60, "warning_hours", "cut short"),
    ],
)
def test_inputs_that_do_nothing(path, value, at, words):
    found = offered(**{path: value})
    caution = find_cautions(found)[0]
    assert not find_faults(found) and caution.path == f"{PATH}.{at}" and words in caution.message


def test_a_system_outlasts_the_fleet_that_it_needs():
    alone = with_fleet(offered(), False)
    assert list(map(str, find_faults(alone))) == ["strategies.phm.monitors: needs a fleet"]
    assert with_fleet(alone, True) == offered()


def test_cover_prices_marks_and_sources_follow_a_part():
    own, price = (*HUMS, "parts", "pump", "warning_hours"), (*HUMS, "per_asset", "pump")
    before = with_source(with_placeholders(offered(), [price]), [own], "The quotation")
    renamed = with_review_updated(before, edits.change_key(before, ("components", "pump"), "p"))
    assert placeholders(renamed) == [(*HUMS, "per_asset", "p")]
    assert list(sources_of(renamed)) == [(*HUMS, "parts", "p", "warning_hours")]
    copied, _ = edits.duplicate(before, ("components", "pump"))
    assert value_at(copied, HUMS).warning_of("pump-copy") == 80
    assert (*HUMS, "per_asset", "pump-copy") in placeholders(copied)
    left = value_at(edits.remove(before, ("components", "pump")), HUMS)
    assert (list(left.parts), left.per_asset) == (["fan"], {"Wiring": 3})


def test_the_comparison_follows_its_strategies():
    before = offered(leader="phm", against="today")
    renamed = edits.change_key(edits.change_key(before, ("strategies", "phm"), "a"), ("strategies", "today"), "b")
    assert (renamed.leader, renamed.against) == ("a", "b")
    left = edits.remove(before, ("strategies", "phm"))
    assert (left.leader, left.against) == (None, "today")
