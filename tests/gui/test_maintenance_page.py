import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import phmstudio
from tests.builders import part, project
from tests.gui.maintainer import Maintainer, describe_helicopters
from tests.gui.steps import faults, fields, follow_first_problem
from tests.maintenance import task, visit

NO_KEY = Qt.KeyboardModifier.NoModifier


@pytest.fixture
def page(user):
    """The page of a gearbox with a limit and an inspection, and a pump and a fan with no tasks."""
    tasks = [task("replace", interval_hours=800, mandatory=True), task("inspect", visit="annual")]
    gearbox = part(id="gearbox", tasks=tasks)
    gearbox["failure_modes"][0]["p_f_hours"] = 100
    operations = {"visits": [visit("annual", every_days=365, hours=24)]}
    strategies = [{"id": "base", "name": "Base"}, {"id": "new", "name": "New"}]
    user.window.files.open("example:display")
    user.window.answers.set_automatic(False)
    user.window.document.open(
        project(
            gearbox, part(id="pump"), part(id="fan"), use=600, fleet={}, operations=operations, strategies=strategies
        ),
        None,
    )
    return Maintainer(user)


def tasks_of(user, position):
    return user.project.components[position].tasks


def test_helicopters_keep_their_limits_under_a_monitor(user):
    page = describe_helicopters(user)
    phase, annual = user.project.operations.visits
    assert (phase.every_hours, phase.hours, phase.cost, annual.every_days) == (300, 240, 18_000, 365)
    limit = tasks_of(user, 1)[0]
    assert (limit.interval_hours, limit.interval_days, limit.mandatory) == (3200, 3650, True)
    assert page.cell("Hydraulic pump", "Inspect") == "every 2nd Annual inspection, finds 70%"
    assert page.cell("Main gearbox", "With HUMS") == "Monitored; tasks kept"
    assert page.cell("Hanger bearing", "With HUMS") == "Monitored; inspection dropped"
    assert faults(user) == []
    assert not user.window.document.placeholders
    assert phmstudio.simulate(user.project).strategies["hums"].availability.mean < 0.96


def test_a_station_is_described_from_a_new_project(user):
    user.click("Start by hand", within=user.window.start)
    user.window.answers.set_automatic(False)
    page = Maintainer(user)
    page.add_visit("Route", {"Every": "monthly", "Takes": "0"})
    page.add_visit("Shutdown", {"Every": "4 years", "Takes": "3 weeks"})
    user.click("All at once")
    user.fill({"next_in_days": "18 months"})
    page.fill("Part 1", {"Replace": "every other shutdown", "Inspect": "route", "Defect": "2 months"})
    assert "2 months was taken as 500 operating hours, at 3000 a year" in user.footer
    page.fill("Route", {"With PHM": "3 months"})
    route, shutdown = user.project.operations.visits
    assert (shutdown.together, shutdown.next_in_days, shutdown.hours) == (True, 547.5, 504)
    assert [(one.visit, one.every) for one in tasks_of(user, 0)] == [(shutdown.id, 2), (route.id, 1)]
    assert user.project.strategies[1].visit_changes[route.id].every_days == 91.25
    assert page.cell("Shutdown", "Every") == "4 years, all at once"
    user.go("PHM")
    assert "It changes or drops 1 visit of today's." in user.text()
    user.click("Open the offer…")
    user.fill({"wait_for_visit_hours": "1 year"})
    assert "1 year was taken as 3000 operating hours" in user.text()
    assert faults(user) == []


def test_unreadable_text_stays_in_its_cell_and_its_fault_leads_there(user, page):
    user.window.calculation.run()  # the summary, which lists the faults, is shown once there is a result
    user.settle()
    page.fill("Pump", {"Replace": "whenever"})
    page.fill("Fan", {"Replace": "5 years"})
    assert (page.cell("Pump", "Replace"), page.tone("Pump", "Replace")) == ("whenever", "fault")
    assert follow_first_problem(user).startswith("Fault in Pump › Tasks › Replace at")
    assert page.is_at("Pump", "Replace")
    assert "the visits are Annual" in page.help
    page.type("500")
    assert faults(user) == []


def test_a_fault_in_a_field_is_shown_at_its_cell_and_in_the_form(user, page):
    page.fill("Annual", {"Takes": "2 years"})
    assert page.tone("Annual", "Takes") == "fault"
    assert "Must be shorter than" in page.help
    user.menu("Undo change Takes")
    page.fill("Pump", {"Inspect": "100 h"})
    assert page.tone("Pump", "Inspect") == "caution"
    assert "Can find nothing" in user.text()


def test_retyping_a_limit_keeps_it_mandatory(user, page):
    page.fill("Gearbox", {"Replace": "900"})
    assert page.cell("Gearbox", "Replace") == "900 h, mandatory"
    assert "still mandatory" in page.help
    page.type("900, optional")
    assert page.cell("Gearbox", "Replace") == "900 h"


def test_one_entry_goes_to_every_selected_part_and_is_undone_at_once(user, page):
    before = user.project
    page.select("Pump", "Replace")
    page.select("Fan", "Replace", Qt.KeyboardModifier.ShiftModifier)
    page.type("700 h or 5 years")
    assert [tasks_of(user, at)[0].interval_days for at in (1, 2)] == [1825, 1825]
    user.menu("Undo change Replace at")
    assert user.project == before


def test_cells_are_copied_pasted_and_cleared(user, page):
    page.select("Gearbox", "Replace")
    user.press(Qt.Key.Key_C)
    page.select("Fan", "Replace")
    user.press(Qt.Key.Key_V)
    assert page.cell("Fan", "Replace") == "800 h, mandatory"
    user.press(Qt.Key.Key_Delete, NO_KEY)
    assert tasks_of(user, 2) == () and "Removed Replacement from Fan." in page.help
    QApplication.clipboard().setText("1 year\n2 years")
    user.press(Qt.Key.Key_V)
    assert "Not pasted: 1 cell" in page.help


def test_a_part_has_several_tasks_of_a_kind(user, page):
    page.select("Gearbox", "Part")
    page.add_task("Inspection")
    assert page.tone("Gearbox", "Inspect") == "caution"
    user.fill({"name": "Oil sample", "interval_hours": "Weibull", "cost": "40"})
    assert page.cell("Gearbox", "Inspect") == "Annual, finds 100%; Weibull distribution, finds 100%"
    sample = tasks_of(user, 0)[2]
    page.fill("Gearbox", {"Inspect": "Weibull distribution, finds 100%"})
    assert tasks_of(user, 0)[1:] == (sample,)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("inspect every 2nd annual, finds 50%", "Inspection: every 2nd Annual, finds 50%"),
        ("replace at 1000 h; no inspection", "Replacement: 1000 h; inspection dropped"),
        ("all dropped", "Replacement dropped; inspection dropped"),
    ],
)
def test_a_strategys_changes_are_typed_and_taken_back(user, page, typed, shown):
    before = user.project
    page.fill("Gearbox", {"With New": typed})
    assert page.cell("Gearbox", "With New") == shown
    changed = user.project
    page.type(user.page.tasks.currentIndex().data(Qt.ItemDataRole.EditRole))
    assert user.project == changed
    page.type("no change")
    assert user.project == before


def test_a_strategys_changes_are_made_in_the_form(user, page):
    before = user.project
    page.select("Gearbox", "With New")
    user.fill({"picked": "Inspect", "cost": "25", "mandatory": "Yes"})
    assert page.cell("Gearbox", "With New") == "Inspection: mandatory, inspection cost changed"
    user.fill({"cost": "", "mandatory": "As today"})
    assert user.project == before
    page.select("Annual", "With New")
    user.click("Dropped")
    assert page.cell("Annual", "With New") == "Dropped, with 1 task"
    assert page.cell("Gearbox", "With New") == "Inspection dropped with its visit"
    user.pick(user.page.strategy, "Base")
    assert page.cell("Annual", "With Base") == "No change"


def test_removing_a_visit_keeps_its_tasks_and_says_so(user, page):
    page.select("Annual", "Visit")
    user.fill({"id": "yearly"})
    assert tasks_of(user, 0)[1].visit == "yearly"
    user.click("Remove")
    assert page.cell("Gearbox", "Inspect") == "1 year, finds 100%"
    assert "1 task" in page.help
    user.menu("Undo remove Annual")
    assert page.is_at("Annual", "Visit")


def test_tasks_outlast_the_fleet_until_they_are_removed(user, page):
    user.switch_fleet()
    user.window.workspace.run()
    assert page.cell("Gearbox", "Replace") == "800 h, mandatory"
    user.click("Remove all tasks and visits")
    assert faults(user) == []


def test_a_change_to_a_task_that_is_not_there_can_be_removed(user, page):
    changes = {"gearbox": {"gone": {"dropped": True}}}
    user.window.document.open(project(part(id="gearbox"), fleet={}, strategy={"task_changes": changes}), None)
    user.window.workspace.run()
    user.click('Remove "gone"')
    assert faults(user) == []


def test_the_other_new_fields_are_folded_away_until_they_are_wanted(user, page):
    user.go("Pump")
    assert not fields(user) & {"p_f_hours", "consequence"}
    user.click("Rare consequence")
    user.click("Rare consequence")
    user.fill({"probability": "2%"})
    user.go("Spares and crews")
    user.click("Spares already owned")
    user.fill({"owned_spares": "3", "surplus_fraction": "40%"})
    user.go("Fleet")
    user.click("Make up lost hours")
    gearbox, pump, _ = user.project.components
    assert (gearbox.owned_spares, pump.failure_modes[0].consequence.probability) == (3, 0.02)
    assert (user.project.economics.surplus_fraction, user.project.operations.use_is_achieved) == (0.4, True)


def test_years_are_refused_as_operating_hours_where_the_use_is_uncertain(user, page):
    user.go("Fleet")
    user.fill({"operating_hours_per_year": "Triangular"})
    user.go("Pump")
    user.fill({"time_to_failure": "5 years"})
    assert "the yearly use is not one known number" in user.text()
