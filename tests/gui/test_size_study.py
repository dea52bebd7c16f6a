from phmstudio.model.questions.size_study import Size
from tests.gui.steps import run_in_view
from tests.studies.sizing_projects import forty_parts
from tests.studies.support_projects import bases


def test_a_buying_list_for_a_target_and_then_for_a_budget(user):
    user.window.document.open(forty_parts(samples=8), None)
    user.menu(f"Add study: {Size.title}")
    user.fill({"strategy": "Run to failure"})
    pane = run_in_view(user)
    assert pane.headline.text().startswith("For a target of 95%, Run to failure reaches")
    assert pane.tabs.tabText(1) == "Buying list"
    assert len(pane.table.table.rows) == 41
    user.fill({"availability": "", "budget": "900000"})
    pane = run_in_view(user)
    assert pane.headline.text().startswith("Within $900,000")
    stocks = [row[1].value for row in pane.table.table.rows[:-1]]
    user.click("Apply", within=pane)
    assert [one.spares.initial for one in user.project.components] == stocks
    assert user.project.strategies[1].spares


def test_without_a_fleet_it_says_what_to_do(display):
    display.menu(f"Add study: {Size.title}")
    assert "needs a fleet" in display.window.calculation.faults[0].message


def test_a_buying_list_by_place(user):
    user.window.document.open(bases([100] * 5), None)
    user.menu(f"Add study: {Size.title}")
    user.fill({"availability": "", "budget": "7000"})
    pane = run_in_view(user)
    assert [cell.value for cell in pane.table.table.rows[0][1:8]] == [7, 2, 1, 1, 1, 1, 1]
    user.click("Apply", within=pane)
    assert list(user.project.components[0].spares.at_sites.values()) == [1] * 5
