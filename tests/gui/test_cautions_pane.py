"""Cautions under the verdict, and the marks on made-up values."""

import threading
from pathlib import Path

from PySide6.QtWidgets import QAbstractButton

import phmstudio
from phmstudio.cautions import finding
from phmstudio.files.project_file import save
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders
from phmstudio.present.formats import money
from tests.builders import part, precursor, project
from tests.cautions.monitored_projects import relaxing

OVERLAPPING = Path(__file__).parent.parent / "cautions" / "projects" / "overlapping-downtime.phm"


def checked(user):
    pane = user.window.answers.cautions
    user.go("Summary")
    user.settle()
    assert pane.is_current
    return pane


def marks(user, *start):
    return {place[len(start) :] for place in user.window.document.placeholders if place[: len(start)] == start}


def test_a_button_mends_a_caution_in_one_undo(user):
    user.window.files.open(str(OVERLAPPING))
    before, pane = user.project, checked(user)
    assert "each charged for the same hours" in user.text(pane)
    user.click("Simulate as a fleet", within=pane)
    assert user.project.fleet
    assert "each charged" not in user.text(checked(user))
    user.window.document.undo_stack.undo()
    assert user.project == before
    assert "each charged" in user.text(checked(user))


def test_the_answer_is_qualified_while_a_caution_that_reverses_it_is_open(user):
    user.window.files.open(str(OVERLAPPING))
    pane = checked(user)
    assert "first caution could reverse" in user.text()
    user.click("Accept…", within=pane)
    user.type_into(pane.reason, "Known")
    assert "first caution could reverse" not in user.text()


def test_an_old_caution_cannot_be_acted_on(user):
    user.window.files.open(str(OVERLAPPING))
    pane = checked(user)
    user.window.document.set(("operations", "life_years"), -1.0)
    assert pane.isVisible()
    assert not pane.isEnabled()


def test_a_slow_search_for_cautions_can_be_stopped_and_taken_up_again(user, monkeypatch):
    may_end, real = threading.Event(), finding.of_run

    def held_up(result, progress, review):
        while not may_end.wait(0.01):
            progress(0.0)
        return real(result, progress, review)

    monkeypatch.setattr(finding, "of_run", held_up)
    pane = user.window.answers.cautions
    user.window.files.open(str(OVERLAPPING))
    user.qtbot.waitUntil(lambda: user.text(pane) == "Looking for cautions…", timeout=60_000)
    user.click("Stop", within=pane)
    user.settle()
    assert user.text(pane) == "Not checked for cautions"
    may_end.set()
    user.click("Check", within=pane)
    assert "each charged for the same hours" in user.text(checked(user))


def test_accepting_saves_the_reason_and_runs_nothing(display, tmp_path):
    pane = checked(display)
    result, digest = display.window.calculation.result, input_hash(display.project)
    display.click("Accept…", within=pane)
    display.type_into(pane.reason, "  ")
    assert display.project.review is None
    display.type_into(pane.reason, "<b>Firm</b> fixed price.")
    assert display.settle() is result
    assert input_hash(display.project) == digest
    assert display.text(pane) == "1 accepted caution"
    save(display.project, tmp_path / "a.phm")
    assert phmstudio.simulate(phmstudio.load(tmp_path / "a.phm")).cautions[0].accepted == "<b>Firm</b> fixed price."
    display.click("Show", within=pane)
    assert "Reason: <b>Firm</b> fixed price." in display.text(pane)
    display.click("Reopen", within=pane)
    assert display.project.review is None


def test_cautions_are_listed_together_and_an_approval_is_recorded(user, tmp_path):
    save(relaxing(), tmp_path / "a.phm")
    user.window.files.open(str(tmp_path / "a.phm"))
    pane = checked(user)
    lines = user.text(pane).splitlines()
    assert len(pane.cautions) > 1 and lines[1::2] == [one.message for one in pane.cautions]
    assert lines[0].startswith("Could cost $") and user.text().count("which needs approval") == 1
    user.pick(user.strip.scope, "The average asset")
    each = money(pane.cautions[0].amount / user.project.operations.assets, "USD", 2)
    assert user.text(pane).startswith(f"Could cost {each} per asset")
    assert user.text(pane).splitlines()[1] == pane.cautions[0].in_scope(True).message
    user.click("Record the approval", within=pane)
    user.type_into(pane.reason, "Letter 12")
    assert [one.code for one in checked(user).cautions if one.accepted] == ["needs_approval"]


def test_a_caution_with_no_edit_goes_to_its_field(display):
    display.click("Give the investment a range", within=checked(display))
    assert display.page.path == ("strategies", "phm")
    assert display.field("investment.annual").isAncestorOf(display.window.focusWidget())
    assert not display.window.document.is_modified


def test_made_up_values_are_marked_until_changed_or_kept(user, tmp_path):
    user.window.files.new()
    assert "Fleet › Use" in user.text(checked(user))
    user.go("Fleet")
    assert user.field("operating_hours_per_year").is_made_up
    result = user.settle()
    user.click("Keep", within=user.field("operating_hours_per_year"))
    assert user.settle() is result
    assert "Fleet › Use" not in user.text(checked(user))
    user.go("Money")
    user.fill({"discount_rate": "7%"})
    assert not user.field("discount_rate").is_made_up
    user.window.document.undo_stack.undo()
    assert user.field("discount_rate").is_made_up
    save(user.project, tmp_path / "a.phm")
    assert phmstudio.load(tmp_path / "a.phm") == user.project


def test_marks_follow_adding_copying_renaming_and_deleting(user):
    user.window.files.new()
    user.menu("Add part")
    user.fill({"unit_cost": "5"})
    expected = marks(user, "components", "component-1") - {("unit_cost",)}
    assert marks(user, "components", "component-2") == expected != set()
    next(one for one in user.page.findChildren(QAbstractButton) if "For scripts" in one.text()).click()
    user.fill({"id": "valve"})
    user.menu("Duplicate")
    copy = user.project.components[-1].id
    assert copy != "valve" and marks(user, "components", "valve") == marks(user, "components", copy) == expected
    user.menu("Delete")
    assert not [key for key in user.project.review.placeholders if "component-2" in key or copy in key]


def test_a_new_policy_marks_its_guesses_but_not_the_users_numbers(user, tmp_path):
    policy = precursor(500, investment={"annual": 500})
    watched = project(part(id="component-1"), policy=policy, strategy={"id": "phm", "name": "PHM"})
    save(with_numbers_as_placeholders(watched, ("strategies", "phm")), tmp_path / "a.phm")
    user.window.files.open(str(tmp_path / "a.phm"))
    user.go("PHM")
    user.fill({"non_recurring": "7000"})
    user.fill({"policies.component-1": "Fixed interval"})
    # The monitor's made-up upkeep goes with it.
    assert marks(user, "strategies", "phm", "policies", "component-1") == {("interval_hours",)}
    assert user.project.strategies[1].policies["component-1"].investment.annual == 0
    assert user.project.strategies[1].programme_investment.non_recurring == 7000
