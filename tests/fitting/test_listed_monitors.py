"""A parts list's monitors become one monitoring system, unless the project is written in policies."""

from phmstudio.fitting.parts import Setting
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.edits import new_project
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.editing.review_edits import placeholders
from phmstudio.present.parts import changes_table
from tests.fitting.part_imports import imported
from tests.in_policies import in_policies

SYSTEM = ("strategies", "phm", "monitors", "phm")
HEADINGS = "Name,MTBF,Qty,Warning time (h),Sensor cost,False alarms per 1000 h\n"
LIST = HEADINGS + "Pump,5000,2,200,10,0.1\nFan,900,1,200,20,\nBelt,700,1,30,5,0.3"


def test_common_figures_are_the_systems_and_a_second_import_changes_nothing():
    project = imported(LIST).project
    system = value_at(project, SYSTEM)
    assert (system.warning_hours, [one.warning_hours for one in system.parts.values()]) == (200, [None, None, 30])
    assert (system.per_asset, system.false_alarms_per_1000_hours) == ({"pump": 20, "fan": 20, "belt": 5}, 0.5)
    assert [place[4:] for place in placeholders(project) if place[:4] == SYSTEM] == [("false_alarm_cost",)]
    assert imported(LIST, project).project == project


def test_a_shorter_list_changes_only_its_own_parts():
    project = imported(LIST).project
    again = imported(HEADINGS + "Fan,900,1,150,25,9", project)
    assert [one.place[4:] for one in again.changes] == [("parts", "fan", "warning_hours"), ("per_asset", "fan")]
    assert [row[0] for row in changes_table(project, again).rows] == ["Fan", "Fan"]
    assert any("keeps its false alarms" in note for note in again.notes)


def test_nothing_is_made_up_beside_a_price_that_the_user_typed():
    typed = with_value(new_project(), (*SYSTEM, "development"), 3e6)
    system = value_at(imported("Name,MTBF\nPump,5000", typed, setting=Setting(monitor_all=True)).project, SYSTEM)
    assert (system.development, system.per_asset) == (3e6, {"pump": 1000})


def test_a_project_in_policies_gets_more_policies():
    for project in (in_policies(), with_fleet(in_policies(), True)):
        strategy = imported(LIST, project).project.strategies[1]
        assert not strategy.monitors and strategy.policies["belt"].investment.per_socket == 5
