"""These tests check the words for tasks, visits and rare consequences."""

import phmstudio
from phmstudio.present.maintenance import changes_table, maintenance_tables, today_table
from phmstudio.present.strategy_table import strategy_table
from phmstudio.present.verdict import verdict
from tests.builders import project
from tests.studies.maintained_projects import helicopters, plant


def test_todays_tasks_and_visits_are_listed_in_words():
    assert [row[2] for row in today_table(plant()).rows] == [
        "A route, every 30 days.",
        "All assets stop at once for 240 hours, every 730 days.",
        "Inspect at every Route, with a 70% chance of finding a defect.",
        "Replace at every Shutdown.",
        "Inspect at every Shutdown, with a 100% chance of finding a defect. Mandatory.",
    ]
    assert not maintenance_tables(project())


def test_changes_are_listed_and_those_that_relax_a_rule_are_marked():
    base = plant(
        task_changes={"seal": {"renew": {"every": 2}}},
        visit_changes={"route": {"dropped": True}, "stop": {"every_days": 1460, "cost": 250_000}},
    )
    assert {row[2]: row[3] for row in changes_table(base).rows} == {
        "Route": "Dropped.",
        "Shutdown": "Every 1,460 days, not every 730 days; visit cost $250,000, not $200,000. "
        "This relaxes what is mandatory today.",
        "Check": "Dropped.",
        "Renewal": "At one Shutdown in 2, not at every Shutdown.",
    }


def test_rare_consequences_are_counted_by_name_for_each_strategy():
    result = phmstudio.simulate(helicopters(samples=50))
    table, counts = strategy_table(result), [one.programme.consequences for one in result.strategies.values()]
    assert table.headings[-1] == "Loss of aircraft, for all 8 assets"
    assert [row[-1].value for row in table.rows] == [one["Loss of aircraft"].mean for one in counts]
    assert verdict(result)[-1].startswith("Loss of aircraft, expected over the support life for all 8 assets: 0.")
