from PySide6.QtCore import Qt, QThread
from PySide6.QtWidgets import QApplication

from phmstudio.gui.running.calculation import QUICK_SECONDS, ResultStatus
from phmstudio.model.data.plain_data import input_hash


def start_a_long_run(user):
    user.set_samples("10M")
    user.menu("Run")
    user.qtbot.waitUntil(lambda: "left" in user.strip.status.text(), timeout=30_000)


def test_a_quick_run_repeats_after_an_edit(display):
    display.go("Fleet")
    display.fill({"life_years": "1"})
    assert display.settle().strategies["fixed"].life_cycle_cost.mean == 25_000
    assert "Out of date" not in display.strip.status.text()


def test_a_slow_run_waits_to_be_asked_and_the_old_results_are_marked(display, monkeypatch):
    monkeypatch.setattr("phmstudio.gui.running.calculation.QUICK_SECONDS", QUICK_SECONDS)
    display.set_samples("10M")
    assert display.settle().samples == 300
    assert "Out of date" in display.strip.status.text()
    display.window.document.undo_stack.undo()
    assert "Out of date" not in display.strip.status.text()


def test_a_long_run_shows_time_left_survives_an_edit_and_can_be_cancelled(display):
    start_a_long_run(display)
    display.go("Fleet")
    display.fill({"assets": "3"})
    assert display.window.calculation.result_status is ResultStatus.RUNNING
    display.menu("Stop")
    assert display.settle().samples < 10_000_000
    assert (display.strip.run_button.text(), display.strip.progress.value()) == ("Run", -1)


def test_closing_in_the_middle_of_a_run_stops_it(display):
    start_a_long_run(display)
    display.will_answer("Discard")
    assert display.window.close()
    assert not any(thread.isRunning() for thread in display.window.findChildren(QThread))


def test_a_project_in_which_time_never_advances_is_a_fault_beside_its_field(display):
    display.go("Multifunction display")
    display.fill({"scheduled.replace_hours": "0", "scheduled.repair_hours": "0"})
    display.go("Precursor PHM")
    display.fill({"prognostic_distance_hours": "1M"})
    display.settle()
    assert "Time never advances" in display.text(display.field("prognostic_distance_hours"))
    display.fill({"prognostic_distance_hours": "400"})
    display.settle()
    assert display.window.calculation.result_status is ResultStatus.CURRENT


def test_results_sharpen_on_screen_and_a_cancelled_run_leaves_them_marked(display):
    start_a_long_run(display)
    calculation, errors = display.window.calculation, {}

    def sharpened_twice():
        errors[calculation.result.samples] = calculation.result.strategies["phm"].roi.standard_error
        return len(errors.keys() - {300}) > 1

    display.qtbot.waitUntil(sharpened_twice, timeout=60_000)
    assert list(errors.values()) == sorted(errors.values(), reverse=True)
    assert "so far" in display.strip.status.text()
    display.menu("Stop")
    assert "Out of date: from" in display.strip.status.text()


def test_running_until_a_standard_error_sets_the_samples(display):
    def steps(dialog):
        display.pick(dialog.choice, "ROI")
        display.type_into(dialog.number, "0")
        assert "more than 0" in display.text(dialog)
        display.type_into(dialog.number, "0.02")

    display.will_answer(steps)
    display.menu("Run until the standard error is below…")
    result = display.settle()
    assert 0.018 < result.strategies["phm"].roi.standard_error < 0.02
    assert (display.project.simulation.samples, display.window.calculation.result_status) == (
        result.samples,
        ResultStatus.CURRENT,
    )


def test_words_leave_results_current_and_old_results_export_with_the_present_marking(display):
    calculation = display.window.calculation
    display.window.answers.set_automatic(False)
    display.go("Project")
    display.fill({"notes": "Reviewed", "name": "Renamed"})
    assert calculation.is_current
    assert calculation.result.input_sha256 == input_hash(display.project.with_studies())
    display.window.document.set(("operations", "life_years"), 5.0)
    display.fill({"marking": "SECRET"})
    display.qtbot.keyClick(display.pane("All figures").table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    lines = QApplication.clipboard().text().splitlines()
    assert (lines[0], lines[-2][:11], lines[-1]) == ("SECRET", "Out of date", "SECRET")
