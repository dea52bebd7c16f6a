"""A fleet in service, entered through the window."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication, QComboBox

from phmstudio.gui.editors.fleet_sketch import FleetSketch
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import Empirical, Uniform
from tests.gui.steps import faults, fields, input_pages

CHANGES = "Assets that join or retire, and use by year"


@pytest.fixture
def new(user):
    user.start_in_policies()
    user.set_samples(5)
    user.go("Fleet")
    user.fill({"assets": "4", "life_years": "5"})
    return user


@pytest.fixture
def grouped(new):
    new.click(CHANGES)
    new.click("Turn the fleet on")
    new.click("Add group")
    new.click("Add group")
    new.pick(next(one for one in new._shown(QComboBox) if one.accessibleName() == "State an age for"), "Part 1")
    new.fill({"starting_age_hours.component-1": "900"})
    return new


def test_new_asks_how_the_fleet_starts(user):
    user.new_fleet_is = "Cancel"
    user.menu("New")
    assert not user.window.has_project
    for answer, start in (("Already in service", "in_service"), ("New", "new")):
        user.new_fleet_is = answer
        user.menu("New")
        assert user.project.operations.start == start


def test_a_project_that_uses_none_of_it_shows_none_of_it(display):
    shown = set()
    for page in input_pages(display):
        display.window.workspace.show_page(page)
        shown |= fields(display)
    assert {"non_recurring", "unit_cost", "start"} <= shown
    assert not shown & {"usage_by_year", "starting_age_hours", "residual_fraction", "starts_year"}
    assert not shown & {"investment_factor", "wait_for_spare", "false_alarm_removal_fraction"}


def test_a_new_strategy_leads_with_the_programme(new):
    new.go("PHM")
    assert new.field("non_recurring").path == ("strategies", "phm", "programme_investment", "non_recurring")
    assert "One position's share" not in new.text()
    assert new.field("non_recurring").path in new.window.document.placeholders
    new.fill({"non_recurring": "=240000/24"})
    assert new.project.strategies[1].programme_investment.non_recurring == 10_000


def test_groups_and_use_are_charted_as_they_are_typed(grouped):
    grouped.fill({"group-1.retires_year": "3", "group-2.joins_year": "1"})
    grouped.box("usage_by_year").setFocus()
    grouped.qtbot.keyClicks(grouped.box("usage_by_year"), "0.5")
    grouped.qtbot.waitUntil(lambda: grouped.project.operations.usage_by_year == (0.5,))
    assets, use = grouped.page.findChildren(FleetSketch)[-1].chart.steps
    assert (assets.years, assets.levels, use.levels) == ([0, 1, 3, 5], [2, 4, 2], [1500])
    assert faults(grouped) == []
    grouped.fill({"group-2.assets": "5"})
    assert "add up to 7" in grouped.text()
    grouped.click("Make the fleet 7 assets")
    grouped.menu("Run")
    assert grouped.settle() is not None


def test_a_groups_ages_follow_their_component(grouped):
    def ages():
        return grouped.project.operations.groups[0].starting_age_hours

    grouped.go("Part 1")
    grouped.fill({"component-1.id": "pump"})
    grouped.menu("Duplicate")
    assert ages() == {"pump": 900, "part-1-copy": 900}
    grouped.go("Part 1")
    grouped.menu("Delete")
    assert ages() == {"part-1-copy": 900} and faults(grouped) == []
    grouped.window.document.undo_stack.undo()
    place = ("operations", "groups", "group-1", "starting_age_hours", "pump")
    assert grouped.window.document.label(place) == "Fleet › Group 1 › Starting ages › Part 1"


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("operations.groups.group-2.retires_year", 0.0),
        ("operations.groups.group-2.starting_age_hours.component-1", 1e7),
        ("operations.usage_by_year", (1.0, 9.0)),
        ("components.component-1.starting_age_hours", ListedAges(each=(1,))),
        ("components.component-1.unscheduled.event_cost", -1.0),
        ("strategies.phm.starts_year", 9.0),
        ("strategies.phm.policies.component-1.false_alarm_removal_fraction", 2.0),
        ("fleet.crew_cost_per_year", 5.0),
    ],
)
def test_a_fault_leads_to_its_field(grouped, place, value):
    grouped.go("Project")
    grouped.window.document.set(tuple(place.split(".")), value)
    grouped.menu("Run")
    assert grouped.field(place).isAncestorOf(QApplication.focusWidget())
    assert "⚠" in grouped.text()
    assert not grouped.field(place).visibleRegion().isEmpty()


def test_turning_the_fleet_off_keeps_groups_until_they_are_cleared(grouped):
    assert grouped.project.strategies[1].policies["component-1"].wait_for_spare
    grouped.switch_fleet()
    assert faults(grouped) == ["operations.groups"]
    grouped.go("Fleet")
    grouped.click("Clear")
    assert faults(grouped) == []


def test_a_new_policy_waits_only_in_a_fleet_and_a_choice_outlasts_its_kind(new):
    def after(kind):
        new.fill({"policies.component-1": kind})
        return getattr(new.project.strategies[0].policy_for(new.project.components[0]), "wait_for_spare", None)

    new.go("Run to failure")
    assert after("Fixed interval") is False
    new.click("Waiting for the spare")
    new.click("Turn the fleet on")
    new.click("Keep running until the spare comes")
    assert after("Warning before failure") is False
    assert after("Run to failure") is None
    assert after("Fixed interval") is True


def test_a_late_baseline_says_what_to_mend(grouped):
    grouped.go("PHM")
    grouped.click("Cost overrun and late start")
    grouped.fill({"starts_year": "2"})
    grouped.go("Strategies")
    grouped.fill({"baseline": "PHM"})
    assert faults(grouped) == ["strategies.phm.starts_year"]
    grouped.click("Start it at once")
    assert faults(grouped) == []


def test_thousands_of_ages_are_pasted_and_mended(new):
    new.go("Part 1")
    new.click("Starting age")
    new.fill({"starting_age_hours": "Listed"})
    new.fill({"each": "Hours\n" + "\n".join(map(str, range(3000)))})
    assert "each of the 4 positions, not 3,000" in new.text()
    new.click("Make the fleet 3,000 assets")
    assert faults(new) == []
    new.fill({"quantity": "7"})
    new.click("Draw ages from this list instead")
    assert new.project.components[0].starting_age_hours == Empirical(values=tuple(range(3000)))
    new.fill({"starting_age_hours": "Number"})
    new.fill({"starting_age_hours": ""})
    assert new.project.components[0].starting_age_hours is None


def test_a_blank_early_visit_starts_from_the_usual_one(grouped):
    grouped.go("Spares and crews")
    grouped.fill({"spares": "Repairable pool"})
    grouped.click("Units caught early")
    grouped.fill({"early.turnaround_days": "Uniform"})
    days = grouped.project.components[0].spares.early.turnaround_days
    assert isinstance(days, Uniform) and days.min + days.max == pytest.approx(60)


@pytest.mark.parametrize(("locale", "text"), [("en_US", "18,500"), ("de_DE", "18.500")])
def test_the_locale_settles_its_own_thousands(new, locale, text):
    usual = QLocale()
    QLocale.setDefault(QLocale(locale))
    try:
        new.go("Part 1")
        new.fill({"unit_cost": text})
    finally:
        QLocale.setDefault(usual)
    assert new.project.components[0].unit_cost == 18_500


def test_a_fit_gives_the_starting_ages(new):
    def steps(dialog):
        QApplication.clipboard().setText("Hours\tStatus\n900\tF\n1500\tF\n2100\tF\n300\tS\n1800\tS\n700\tScheduled")
        dialog.paste()
        new.settle()
        new.click("Starting ages", within=dialog)
        new.settle()
        assert "empirical" in dialog.ages_note.text()
        new.click("Make the fleet 2 assets, to match", within=dialog)
        new.settle()
        dialog.ok.click()

    new.go("Part 1")
    new.will_answer(steps)
    new.click("Fit from data…")
    assert (new.project.operations.assets, new.project.components[0].starting_age_hours.each) == (2, (300, 1800))
    new.window.document.undo_stack.undo()
    assert (new.project.operations.assets, new.project.components[0].starting_age_hours) == (4, None)
