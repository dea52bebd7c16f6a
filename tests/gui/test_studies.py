import time
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from phmstudio import load
from phmstudio.gui.running.calculation import ResultStatus
from phmstudio.model.editing import edits
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import (
    STUDIES,
    Allocate,
    BreakEven,
    Optimize,
    PriceAlgorithm,
    Require,
    Sensitivity,
    Steps,
    Sweep,
)
from tests.gui.steps import run_in_view
from tests.studies.sizing_projects import forty_parts


@pytest.mark.parametrize("kind", STUDIES)
def test_each_study_can_be_added_run_plotted_and_applied(display, kind):
    if kind is PriceAlgorithm:
        display.window.document.open(
            load("example:pump-log", overrides={"simulation.samples": 50, "studies": []}), None
        )
    if kind is Size:
        display.window.document.open(forty_parts(samples=4), None)
    display.window.answers.set_automatic(False)
    display.window.document.set(("simulation", "samples"), min(display.project.simulation.samples, 20))
    display.window.workspace.show_page(("studies",))
    display.click(kind.title)
    pane = run_in_view(display)
    assert pane.headline.text() and pane.figures
    assert pane.table.table.rows
    choice = pane.plots.choices["plot"]
    for position in {0, choice.count() - 1}:
        display.pick(choice, choice.itemText(position))
        assert pane.plots.view.legend.placed or pane.plots.view.chart.note
    assert display.window.workspace.inputs.horizontalScrollBar().maximum() == 0
    if kind is not Sensitivity:
        before = display.project
        display.click("Apply", within=pane)
        assert (display.project != before, display.window.document.faults) == (True, [])
        display.press(Qt.Key.Key_Z)
        assert display.project == before


def test_inputs_are_picked_by_label_and_make_a_heat_map(display):
    display.go("Cost against distance")
    display.fill({"vary.points": "3"})
    display.click("Second input")
    display.will_answer("unit cost")
    display.click("Choose…", 1)
    second = display.project.studies[0].second
    assert (second.path, second.low < 25_000 < second.high) == ("components.display.unit_cost", True)
    assert "USD" in display.text(display.field("second.low"))
    assert run_in_view(display).plots.view.chart.series[0].z.shape == (3, 7)


def test_the_rivals_that_were_not_compared_are_named_and_can_be_added(display):
    display.menu("Optimise every strategy")
    assert list(display.settle().optima) == ["fixed", "phm"]
    assert "Not compared, as no strategy has it: periodic inspection." in display.text(display.window.results.pane)
    display.menu("Add the usual rivals of PHM")
    assert not display.window.workspace.items.add_rivals.isEnabled()
    display.menu("Optimise every strategy")
    assert list(display.settle().optima) == ["fixed", "phm", "periodic-inspection"]
    assert "Not compared" not in display.text(display.window.results.pane)
    assert "The answer uses 5 values that the program made up" in display.text(display.window.results.pane)


def test_a_bad_range_stops_only_its_own_study(display):
    display.go("Cost against distance")
    display.fill({"vary.low": "5k"})
    assert "range is reversed" in display.window.calculation.faults[0].message
    assert display.window.calculation.result_status is ResultStatus.FAULTY
    display.go("Fleet")
    assert display.window.calculation.result_status is ResultStatus.CURRENT


def test_a_study_of_a_deleted_strategy_says_so_and_is_kept(display):
    studies = display.project.studies
    display.go("Precursor PHM")
    display.menu("Delete")
    display.go("Break-even annual cost")
    assert 'There is no strategy "phm"' in display.text()
    assert display.project.studies == studies


def test_a_long_study_shows_progress_on_other_pages_and_can_be_stopped_there(display, monkeypatch):
    def until_stopped(runner, study):
        while True:
            runner.check_cancelled()
            time.sleep(0.01)

    monkeypatch.setattr("phmstudio.studies.sweep.run", until_stopped)
    display.window.answers.set_automatic(False)
    display.go("Cost against distance")
    study, pane = display.window.calculation, display.window.results.pane
    assert pane.headline.text() == Sweep.__doc__
    display.click("Run this study")
    display.go("Fleet")
    assert "Cost against distance" in display.strip.status.text() and study.result_status is ResultStatus.RUNNING
    display.click("Stop", within=display.strip)
    display.settle()
    assert (study.result, study.result_status) == (None, ResultStatus.STALE)


def test_a_new_study_is_of_the_strip_s_leader_and_follows_its_scope_and_rival(display):
    display.window.document.set(("leader",), "fixed")
    display.window.answers.set_automatic(False)
    for kind in (Require, Optimize, BreakEven, Sensitivity):
        display.window.workspace.items.add_study(kind)
        assert display.project.studies[-1].strategy == "fixed"
    display.window.document.set(("leader",), None)
    display.go("Break-even annual cost")
    pane = run_in_view(display)
    assert pane.headline.text().startswith("Against Fixed interval")
    for_all = pane.figures
    display.pick(display.strip.scope, "One asset")
    assert "million" in list(for_all.values())[-1] and "million" not in list(pane.figures.values())[-1]
    display.window.document.set(("against",), display.project.baseline_id)
    assert run_in_view(display).headline.text().startswith(f"Against {display.project.incumbent.name}")


def test_a_study_s_name_follows_its_subject_until_it_is_renamed(display):
    def title():
        return display.window.workspace.header.title.text()

    display.window.answers.set_automatic(False)
    display.window.workspace.items.add_study(Sweep)
    assert title() == "What if warning time changes?"
    display.will_answer("unit cost")
    display.click("Choose…")
    assert title() == display.box("name").text() == "What if unit cost changes?"
    display.fill({"name": "Prices"})
    assert title() == "Prices"
    display.fill({"name": ""})
    display.go("What if unit cost changes?")


def test_a_question_that_cannot_work_says_why(display):
    display.go("More studies…")
    assert "It needs a prediction log" in display.text()
    off = [one.accessibleName() for one in display.page.findChildren(QPushButton) if not one.isEnabled()]
    assert off == [Size.title, PriceAlgorithm.title]


def test_lists_and_allotments_of_a_study_can_be_edited(display):
    display.go("What moves ROI")
    display.will_answer("forecast error")
    display.click("Add an input…")
    assert display.project.studies[2].inputs == ("strategies.phm.policies.display.error_hours",)
    display.click("Remove")
    display.menu(f"Add study: {Allocate.title}")
    display.fill({"goal": "Critical availability", "method": "Likely coverage", "estimated_coverage": "40%"})
    display.click("Inefficiency by cause")
    display.fill({"false_alarms": "20%"})
    assert run_in_view(display).result.shares[0].remaining == pytest.approx(1 - 0.4 * 0.75)


def test_a_new_requirement_leads_with_the_mean_life_and_a_constant_life_is_not_passed_off_as_one(user):
    user.menu("New")
    user.set_samples(10)
    user.menu(f"Add study: {Require.title}")
    assert "a mean life of at least" in run_in_view(user).headline.text()
    study = user.project.studies[0]
    user.window.document.set(("studies", study.id, "solve"), study.solve.removesuffix(".0.time_to_failure.scale"))
    assert "not an MTBF" in run_in_view(user).provisos.text()
    user.click("Keep its scatter, and solve for the mean life")
    assert user.project.studies[0] == study


def test_a_period_is_judged_alone_unless_the_user_says_otherwise(user):
    user.window.document.open(load(Path(__file__).parents[1] / "studies/projects/yearly-contract.phm"), None)
    user.menu(f"Add study: {Require.title}")
    user.window.document.set(("studies", user.project.studies[0].id, "solve"), "components.p.spares.lead_time_days")
    user.fill({"availability": "95%"})
    before = user.project
    user.fill({"contract_period_years": "1"})
    assert "17.25 days meets 95% availability within each year" in run_in_view(user).headline.text()
    user.press(Qt.Key.Key_Z)
    assert user.project.with_answers({}) == before.with_answers({})
    user.fill({"contract_period_years": "1", "judged": "From the start of life"})
    user.fill({"contract_period_years": "2"})
    assert "from the start of life to the end of each 2-year period" in run_in_view(user).headline.text()


def test_no_remark_is_lost_when_there_are_many(user):
    floors = {"simulation.samples": 4, "studies": [{"kind": "optimize", "availability_floor": 1}]}
    policies = {"display": {"kind": "fixed_interval", "interval_hours": 900}}
    floors["strategies"] = [{"id": f"s{n}", "name": f"Plan {n}", "policies": policies} for n in range(7)]
    user.window.document.open(load("example:display", overrides=floors | {"baseline": "s0"}), None)
    user.go(Optimize.title)
    pane = run_in_view(user)
    assert all(f"Plan {n} meets the availability floor at no" in pane.remarks.toPlainText() for n in range(7))


def test_a_study_of_a_deleted_component_does_not_move_to_a_new_one():
    project, path = edits.add(edits.new_project(), ("components",))
    project = project.with_studies(Sweep(vary=Steps(path=".".join((*path, "unit_cost")), low=1, high=2)))
    assert edits.add(edits.remove(project, path), ("components",))[1] != path


def test_renaming_a_study_leaves_its_answer_current(display):
    display.go("Cost against distance")
    display.menu("Run")
    display.settle()
    display.window.answers.set_automatic(False)
    display.fill({"name": "Distances"})
    assert display.window.calculation.is_current


def test_a_card_asks_how_good_detection_must_be_and_the_picker_offers_the_systems_figure_first(user):
    user.window.answers.set_automatic(False)
    user.menu("New")
    user.window.document.set(("simulation", "samples"), 4)
    user.window.workspace.show_page(("studies",))
    user.click("How good must detection be?")
    pane = run_in_view(user)
    assert "detection is at least" in pane.headline.text()
    assert next(iter(pane.shown.charts)).startswith("Saving")
    user.will_answer("detection")
    user.click("Choose…")
    assert user.project.studies[0].vary.path.split(".")[4:] == ["detection_probability"]
