"""One history's list of events gives each kind of event the right words."""

import pytest

from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from tests.builders import (
    both_engines,
    dist,
    inspection,
    part,
    project,
    work,
)


def outages(project, strategy="other"):
    return [entry for entry in journal(project, strategy, 0) if entry.age_hours is not None]


def modes(*lives, hidden=()):
    return [
        {"name": name, "time_to_failure": life, "hidden": name in hidden}
        for name, life in zip("AB", lives, strict=True)
    ]


def test_a_hidden_failure_is_listed_when_it_happens_and_when_it_is_found():
    unit = part(failure_modes=modes(1000, 150, hidden="B"), unscheduled=work(5))
    found = outages(project(unit, hours=210, fleet={}, policy=inspection(100)))
    assert [(one.event, one.wait_hours, one.work_hours) for one in found] == [
        ("Inspection", 0, 0),
        ("Hidden failure (B)", pytest.approx(50), 0),
        ("Inspection", 0, 0),
        ("Hidden failure found: replaced", 0, pytest.approx(5)),
    ]


def test_a_missed_hidden_failure_is_not_a_second_one_and_does_not_name_a_later_failure():
    unit = part(failure_modes=modes(250, 150, hidden="B"))
    found = outages(project(unit, hours=300, fleet={}, policy=inspection(200, detection_probability=0)))
    expected = ["Hidden failure (B)", "Hidden failure missed", "Inspection", "Failure (A): replaced"]
    assert sorted(one.event for one in found) == sorted(expected)


@both_engines
def test_a_mode_is_not_guessed_for_a_unit_that_kept_its_age(fleet):
    """Only B can end a life beyond 100 hours, though a new unit's draws would often say A."""
    lives = modes(dist("discrete", [10, 5000], [0.5, 0.5]), dist("uniform", 100, 4000))
    unit = part(failure_modes=lives, unscheduled=work(0, replace_fraction=0, age_kept=0.5))
    found = outages(project(unit, hours=50_000, fleet=fleet, policy={"kind": "unscheduled"}))
    late = [one.event for one in found if one.age_hours > 100]
    assert len(late) > 10
    assert not any("(A)" in event for event in late)


def test_a_replacement_that_never_began_is_not_a_repair():
    case = project(part(100), hours=110, fleet={"administrative_delay_hours": 50}, policy={"kind": "unscheduled"})
    assert [one.event.partition(": ")[2] for one in outages(case)] == ["not yet replaced"]


def test_a_standby_that_takes_over_is_in_the_list_and_on_the_timeline():
    """The duty pump fails at 100 hours, and its standby at 200, as the first has still 20 hours of work to go."""
    pumps = part(100, quantity=2, required=1, standby_wear=0, unscheduled=work(120))
    case = project(pumps, hours=230, fleet={}, policy={"kind": "unscheduled"})
    assert [(one.event.partition(": ")[2], one.socket) for one in outages(case)] == [
        ("replaced; a standby took over", 1),
        ("replaced", 2),
    ]
    states = asset_states(case, "other", 0)
    assert states.start_hours[states.is_down] == pytest.approx([200])
    assert states.units_out.start_hours == pytest.approx([100, 220])
    assert states.units_out.end_hours == pytest.approx([200, 230])


@both_engines
@pytest.mark.parametrize(("kept_of", "words"), [("whole_life", "age"), ("last_run", "last run")])
def test_a_repair_says_how_much_age_it_keeps(fleet, kept_of, words):
    unit = part(100, unscheduled=work(0, replace_fraction=0, age_kept=0.25, age_kept_of=kept_of))
    (event,) = outages(project(unit, hours=110, fleet=fleet, policy={"kind": "unscheduled"}))
    assert event.event.endswith(f": repaired, keeping 25% of its {words}")
