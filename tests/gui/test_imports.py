import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from pytest import approx

from tests import reference_data as reference
from tests.fitting.listed_parts import FOLDER
from tests.gui.steps import FLEET_ANSWERS, importing


@reference.needed
@pytest.mark.parametrize("name", reference.LIVES)
def test_published_life_data_from_the_start_page(user, name):
    def lognormal(dialog):
        assert dialog.plot.chart.series and dialog.table.table.rows
        found = dialog.outcome.found["fits"].named("lognormal").parameters
        assert (found["mu"], found["sigma"]) == approx(reference.LIVES[name][2:], rel=2e-5)

    warned = ["Use it anyway"] * (name in ("BearingCage", "HeatExchanger"))
    importing(user, reference.life(name), {"family": "Weibull", "hours_per_unit": "100"}, *warned, check=lognormal)
    user.click("Start from records", within=user.window.start)
    mode, (shape, scale) = user.project.components[0].failure_modes[0], reference.LIVES[name][:2]
    assert (mode.time_to_failure.shape, mode.time_to_failure.scale) == approx((shape, 100 * scale), rel=2e-5)
    assert name in user.box("source").toPlainText() and "Still made up" in user.footer


def test_a_fit_that_cannot_carry_its_uncertainty_is_still_used_and_says_so(display):
    def says_so(dialog):
        assert "uncertainty cannot be carried" in dialog.warning.text()

    display.go("Multifunction display")
    table = "Hours\tStatus\n500\tSuspended\n600\tSuspended\n700\tSuspended"
    importing(display, table, {"shape": "2"}, "Use it anyway", check=says_so)
    display.fill({"time_to_failure": "Fit from data…"})
    life = display.project.components[0].failure_modes[0].time_to_failure
    assert (life.shape, life.joint_factors) == (2, None)


def test_a_fit_from_the_value_editor_is_corrected_carried_and_undone(display):
    user, before = display, display.project
    user.go("Multifunction display")
    table = "Removals\nSerial\tA\tB\n1\t500\t1\n2\t600\t1\n3\t700\t1\n4\t800\t1\n5\t10\t0\nTotal\t2610\t4"
    entries = {"time_column": "A", "status_column": "B", "one_means": "A failure", "skip_rows": "8"}
    importing(user, table, entries | {"family": "Weibull", "hours_per_unit": "1"})
    user.fill({"time_to_failure": "Fit from data…"})
    life = user.project.components[0].failure_modes[0].time_to_failure
    assert (life.shape, set(life.joint_factors)) == (approx(6.684485), {"shape", "scale"})
    user.click("Drop uncertainty")
    assert user.project.components[0].failure_modes[0].time_to_failure.joint_factors is None
    user.press(Qt.Key.Key_Z)
    user.press(Qt.Key.Key_Z)
    assert user.project == before


def test_bad_data_is_explained_and_changes_nothing(display):
    user, before = display, display.project

    def refused(dialog):
        assert 'Row 3, column "hours": an age cannot be negative' in dialog.faults.text() and not dialog.ok.isEnabled()

    importing(user, "hours\n5\n-7", {}, check=refused, finish=False)
    user.menu("Life data…")
    assert user.project is before


@reference.needed
def test_a_published_parts_list_is_one_edit(user):
    importing(user, reference.PARTS, {"default_price": "$2k", "default_repair": "3"} | FLEET_ANSWERS)
    user.menu("Parts list…")
    assert [one.unit_cost for one in user.project.components] == [2000] * 81
    user.press(Qt.Key.Key_Z)
    assert len(user.project.components) == 1


def test_pasting_into_the_component_table_imports_a_list(display):
    user = display
    user.go("All parts")
    user.page.view.setFocus()
    QApplication.clipboard().setText("Name\tFailure rate\tPrice\tMTTR\nFan\t20\t5\t1")
    importing(user, None, {"rate_unit": "per million"})
    user.press(Qt.Key.Key_V)
    assert user.project.components[1].failure_modes[0].time_to_failure.mean == 50_000


def test_a_pasted_column_may_have_a_heading(display):
    display.go("Multifunction display")
    display.fill({"time_to_failure": "Empirical"})
    display.type_into(display.box("time_to_failure.values"), "Hours\n30,200\n21,500.5")
    assert display.project.components[0].failure_modes[0].time_to_failure.values == (30_200, 21_500.5)


@reference.needed
def test_a_published_log_becomes_a_priced_strategy(display):
    user = display

    def scores(dialog):
        assert "bias −16.45 and RMSE 43.88" in dialog.summary.text() and "only 20 runs" in dialog.warning.text()

    user.go("Precursor PHM")
    importing(user, reference.LOG, {"hours_per_unit": "100"}, check=scores)
    user.fill({"policies.display": "Replayed algorithm log"})
    assert "20 runs and 3,913 readings" in user.text()
    user.go("Price the algorithm")
    user.menu("Run")
    found = user.settle()
    assert "beside" in user.window.results.pane.remarks.toPlainText()
    user.click("Apply", within=user.window.results)
    assert user.project.strategies[2].policies["display"] == found.policies["display"]


def test_a_list_in_starts_asks_how_long_one_is(user):
    def asks(dialog):
        assert "how many hours the asset runs for each start" in dialog.faults.text()
        shown = [name for name, box in dialog.controls.items() if name.startswith("hours_per") and box.isVisible()]
        assert shown == ["hours_per_start"] and not dialog.controls["default_p_f"].isVisible()

    importing(user, FOLDER / "station.csv", {}, check=asks, finish=False)
    user.menu("Parts list…")
    importing(user, FOLDER / "station.csv", {"hours_per_start": "50", "other_columns": "Go on"} | FLEET_ANSWERS)
    user.menu("Parts list…")
    pump, starter = user.project.components[-2:]
    assert (pump.required, starter.failure_modes[0].time_to_failure.scale) == (2, 75_000)


def test_limits_and_inspections_are_previewed_and_imported(user):
    def previewed(dialog):
        assert (
            "3,000 operating hours" in dialog.table.table.text()
            and "with a mandatory life limit" in dialog.notes.text()
        )

    typed = {"operating_hours_per_year": "1200", "default_p_f": "4 months"}
    importing(user, FOLDER / "drivetrain.csv", FLEET_ANSWERS | typed, check=previewed)
    user.menu("Parts list…")
    gearbox = user.project.components[0]
    assert (len(gearbox.tasks), gearbox.failure_modes[0].p_f_hours, gearbox.owned_spares) == (2, 400, 4)
