"""A parts list fills in today's maintenance, and a revised list updates it."""

import pytest
from pytest import approx

from phmstudio import ProjectError
from phmstudio.fitting.parts import Setting
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.review_edits import placeholders
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.inputs.tasks import Task, TaskChange
from tests.fitting.listed_parts import mean_of
from tests.fitting.part_imports import DEFAULTS, imported

LIST = "Name,MTBF,Price,Lead time,Stock,Life limit,Inspection interval\nPump,9000,5,30,{},{},{}\nFan,500,5,30,1,,"
PUMP = ("components", "pump")


def asked(text, **said):
    with pytest.raises(ProjectError) as caught:
        imported(text, **said)
    return caught.value.faults[0].path


def intervals(project):
    return [(task.kind, task.interval_hours, task.interval_days) for task in project.components[0].tasks]


def p_f_hours(project):
    return [mode.p_f_hours for mode in project.components[0].failure_modes]


def made_up(project):
    return {place[-1] for place in placeholders(project) if place[:2] == PUMP}


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Life limit (years)", "5", ("replace", None, 1825)),
        ("Life limit (calendar months)", "24", ("replace", None, 730)),
        ("Life limit (operating days)", "100", ("replace", 2400, None)),
        ("Life limit", "5 years", ("replace", None, 1825)),
        ("Life limit", "3000 flight hours", ("replace", 3000, None)),
        ("Life limit,Limit unit", "5,years", ("replace", None, 1825)),
        ("Life limit,Life unit", "5,years", ("replace", None, 1825)),
        ("Life limit (h),Life limit (years)", "3000,5", ("replace", 3000, 1825)),
        ("Life limit (h),Life limit (landings)", "3000,1000", ("replace", 2000, None)),
        ("Inspection interval", "4 months", ("inspect", None, approx(365 / 3))),
        ("Inspect every,Unit", "2,weeks", ("inspect", None, 14)),
        ("Inspection interval (cycles)", "100", ("inspect", 50, None)),
    ],
)
def test_an_interval_goes_by_the_clock_of_its_unit(headings, cells, expected):
    setting = Setting(hours_per={"landings": 2, "cycles": 0.5})
    project = imported(f"Name,MTBF (h),Price,{headings}\nPump,9000,5,{cells}", setting=setting).project
    assert intervals(project) == [expected] and project.fleet


def test_a_duty_cycle_stretches_neither_the_calendar_nor_a_count():
    text = "Name,MTBF,Duty,Life limit,Inspection interval\nPump,900 starts,50%,1000 h,1 year"
    project = imported(text, columns={"duty": "C"}, setting=Setting(hours_per={"starts": 10})).project
    assert intervals(project) == [("replace", 2000, None), ("inspect", None, 365)]
    assert mean_of(project.components[0].failure_modes[0]) == 9000


@pytest.mark.parametrize(
    ("headings", "cells", "question"),
    [
        ("MTBF (cycles)", "900", "hours_per_cycle"),
        ("MTBF,Life unit", "900,landings", "hours_per_landing"),
        ("MTBF,Life unit", "900,flights", ""),
        ("MTBF,Life unit,Life limit", "900,starts,500", "units_of"),
        ("MTBF,Inspection (h)", "900,300", "inspection_column"),
        ("MTBF,Inspection interval", "900,Annual", "other_columns"),
        ("MTBF,Life limit", "900,3000 h / 5 years", ""),
        ("MTBF,Life limit,TBO", "900,800,400", "second_limit_column"),
        ("MTBF,PM interval (h)", "900,600", "limit_column"),
        ("MTBF,Shelf life limit (months)", "900,6", "limit_column"),
        ("MTBF,SOH", "900,85", "stock_column"),
        ("MTBF,Required", "900,4", "required_column"),
        ("MTBF,Capacity share", "900,60%", "other_columns"),
    ],
)
def test_what_could_be_misread_stops_the_import(headings, cells, question):
    assert asked(f"Name,Price,{headings}\nPump,5,{cells}") == question


def test_a_guessed_p_f_interval_is_marked_and_cuts_no_warning():
    text = "Name,MTBF,Inspection interval,Warning\nPump,9000,300,{}"
    assert p_f_hours(imported(text.format(100)).project) == [600]
    project = imported(text.format(800)).project
    assert p_f_hours(project) == [800] and made_up(project) == {"p_f_hours", "detection_probability"}
    found = imported(text.format(800), project, DEFAULTS | {"p_f": 500})
    assert p_f_hours(found.project) == [500] and "p_f_hours" not in made_up(found.project)
    assert any("warning is cut" in note and "Pump" in note for note in found.notes)


def test_a_listed_p_f_interval_belongs_to_its_mode():
    text = "Item,Failure mode,FPMH,Inspection interval,P-F interval\nPump,Leak,60,300,{}\nPump,Jam,30,,"
    project = imported(text.format("200 h"), setting=Setting(monitor_all=True)).project
    assert p_f_hours(project) == [200, None] and "p_f_hours" not in made_up(project)
    assert project.strategies[1].monitors[0].warning_of("pump") == 200
    setting = Setting({"operating_hours_per_year": 600})
    assert p_f_hours(imported(text.format("3 months"), setting=setting).project) == [150, None]


def test_with_no_inspection_a_p_f_interval_is_still_a_warning():
    project = imported("Name,MTBF,P-F interval\nPump,9000,400").project
    assert project.strategies[1].monitors[0].warning_of("pump") == 400 and p_f_hours(project) == [None]


def test_what_an_inspection_takes_and_finds_is_read():
    text = "Name,MTBF,Inspection interval,Inspection time (min),Inspection cost,Inspection POD\nPump,9000,300,30,80,70%"
    project = imported(text, defaults=DEFAULTS | {"p_f": 400}).project
    (task,) = project.components[0].tasks
    assert (task.hours, task.cost, task.detection_probability, made_up(project)) == (0.5, 80, 0.7, set())


def test_the_same_list_again_changes_nothing():
    project = imported(LIST.format(4, "5 years", 300), setting=Setting(monitor_all=True)).project
    assert imported(LIST.format(4, "5 years", 300), project).project == project


def test_a_revised_list_keeps_the_user_s_tasks_and_edits():
    project = imported(LIST.format(4, 3000, 300)).project
    own = Task(id="inspection", name="Borescope", kind="inspect", interval_days=90)
    for place, value in {
        ("tasks",): (*project.components[0].tasks, own),
        ("tasks", "listed-limit", "interval_days"): 3650,
        ("tasks", "listed-inspection", "detection_probability"): 0.6,
        ("failure_modes", "0", "p_f_hours"): 250,
        ("spares", "initial"): 9,
    }.items():
        project = with_value(project, (*PUMP, *place), value)
    project = imported(LIST.format(6, 3500, "2 weeks"), project).project
    pump = project.components[0]
    assert intervals(project) == [("replace", 3500, 3650), ("inspect", None, 14), ("inspect", None, 90)]
    assert (pump.tasks[1].detection_probability, p_f_hours(project)) == (0.6, [250])
    assert (pump.owned_spares, pump.spares.initial) == (6, 9)


def test_a_task_goes_when_its_cell_is_emptied_but_not_when_its_column_is_absent():
    project = imported(LIST.format(4, 3000, 300), setting=Setting(monitor_all=True)).project
    change = {"pump": {"listed-inspection": TaskChange(dropped=True)}}
    project = with_value(project, ("strategies", "phm", "task_changes"), change)
    assert imported("Name,Price\nPump,5\nFan,5", project).project == project
    project = imported(LIST.format(6, 3000, "") + "200", project).project
    assert (intervals(project), p_f_hours(project), made_up(project)) == ([("replace", 3000, None)], [None], set())
    assert not project.strategies[1].task_changes
    assert (project.components[0].owned_spares, project.components[0].spares.initial) == (6, 6)


def test_a_task_that_was_typed_already_is_not_done_twice():
    project = imported(LIST.format(4, "", "")).project
    project = with_value(project, (*PUMP, "tasks"), (Task(id="look", name="Look", kind="inspect", interval_hours=300),))
    assert intervals(imported(LIST.format(4, "", 300), project).project) == [("inspect", 300, None)]


@pytest.mark.parametrize(("name", "kept"), [("Life limits", {"fan"}), ("My plan", {"fan", "pump"})])
def test_a_limit_that_was_imported_as_a_policy_becomes_a_task(name, kept):
    project = imported(LIST.format(4, "", "")).project
    policies = {
        "pump": FixedInterval(interval_hours=3000, wait_for_spare=True),
        "fan": FixedInterval(interval_hours=99),
    }
    baseline = project.strategies[0].model_copy(update={"name": name, "policies": policies})
    project = imported(LIST.format(4, 3500, ""), with_value(project, ("strategies",), (baseline,))).project
    assert intervals(project) == [("replace", 3500, None)] and set(project.strategies[0].policies) == kept


def test_redundancy_within_one_of_several_assemblies_is_not_pooled():
    text = "Level,Name,MTBF,Qty,Required\n1,Skid,,2,\n2,Pump,900,3,2"
    (pump,) = imported(text, answers={"quantities_per": "assembly"}).project.components
    assert (pump.required, pump.quantity) == (5, 6)
