import threading

import openpyxl
from PySide6.QtCore import QPoint, Qt
from pytest import approx

from tests import reference_data as reference
from tests.gui.steps import importing

REMOVALS = """Serial\tTSN hours\tReason for removal
A1\t1100\tLeak
A2\t2400\tTime expired
A3\t900\tLeak
A4\t3000\tCannibalised
A5\t1700\tSeized
A6\t3000\tTime expired
A7\t500\tNo fault found"""
DATES = """Serial,Install date,Removal date,Status
10231,2021-01-10,2022-03-01,Failed
10488,2021-02-01,2023-01-15,Failed
10902,2021-06-01,2022-02-11,Failed
11350,2021-07-01,,In service
10777,2021-08-01,,In service"""


def test_reasons_are_ticked_from_a_list(display):
    user = display

    def tick(dialog):
        view = dialog.reasons.view
        assert view.isVisible() and not dialog.ok.isEnabled()
        rows = {view.item(at, 0).text(): at for at in range(view.rowCount())}
        assert view.item(rows["Leak"], 1).text() == "2"
        for reason in ("Leak", "Seized"):
            box = view.visualItemRect(view.item(rows[reason], 2))
            user.qtbot.mouseClick(
                view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(box.left() + 10, box.center().y())
            )
            user.settle()
            assert view.isVisible()
        user.pick(dialog.controls["family"], "Weibull")
        user.settle()

    importing(user, REMOVALS, {}, check=tick)
    user.menu("Life data…")
    life = user.project.components[0].failure_modes[0].time_to_failure
    assert (life.shape, life.scale) == approx((1.5069, 3379.6), rel=5e-5)


def test_dates_give_ages_and_starting_ages(display):
    def shown(dialog):
        assert [(row[0], row[1].value) for row in dialog.ages.table.rows][::3] == [("2", 415), ("5", 729)]
        assert "B10 life" in dialog.lives.text()

    entries = {"as_of": "30 June 2023", "family": "Weibull", "hours_per_unit": "10", "starting_ages": True}
    importing(display, DATES, entries, check=shown)
    display.menu("Life data…")
    component = display.project.components[0]
    life = component.failure_modes[0].time_to_failure
    assert (life.shape, life.scale) == approx((2.2397, 7541.8), rel=5e-5)
    assert component.starting_age_hours.values == (7290, 6980)


@reference.needed
def test_published_work_orders_become_components(user):
    entries = {"records_from": "2015-01-01", "as_of": "2016-01-01", "part": "Each in turn"}
    importing(user, reference.RECORDS, entries | {"family": "Weibull", "hours_per_unit": "24"})
    user.click("Start from records", within=user.window.start)
    scales = {one.name: one.failure_modes[0].time_to_failure.scale / 24 for one in user.project.components}
    assert scales == approx({name: known[3] for name, known in reference.REPLACED.items()}, rel=5e-5)


def test_repeated_rows_and_makes_are_asked_about(display):
    rows = ["A1,500,F,Acme", "A1,500,F,Acme", "A2,600,F,Acme", "A3,700,F,Acme", "A4,800,F,Acme", "B1,90,F,Bolt"]

    def answer(dialog):
        for name, words, said in (
            ("repeated_rows", "row 3 may be entered twice", "Leave them out"),
            ("kinds", '"Make"', "Fit each"),
            ("part", "2 kinds of part", "Acme"),
        ):
            assert words in dialog.faults.text() and dialog.controls[name].isVisible() and not dialog.ok.isEnabled()
            display.pick(dialog.controls[name], said)
            display.settle()

    importing(display, "\n".join(["Serial,Hours,Status,Make", *rows]), {}, check=answer)
    display.menu("Life data…")
    life = display.project.components[0].failure_modes[0].time_to_failure
    assert (life.shape, life.scale) == approx((6.684485, 697.455), rel=1e-5)


def test_a_long_fit_shows_its_progress_and_can_be_stopped(display, monkeypatch):
    user, before, unwound = display, display.project, threading.Event()

    def endless(data, shape, confidence, progress):
        try:
            while not unwound.wait(0.01):
                progress(0.4)
        finally:
            unwound.set()

    def stop(dialog):
        with monkeypatch.context() as patch:
            patch.setattr("phmstudio.gui.imports.life.fit_all", endless)
            user.type_into(dialog.controls["shape"], "2")
            user.qtbot.waitUntil(lambda: dialog.progress.isVisible() and dialog.progress.value() == 40, timeout=60_000)
            user.click("Stop", within=dialog)
            assert unwound.wait(60)
        assert "Stopped" in dialog.notes.text() and not dialog.ok.isEnabled() and not dialog.progress.isVisible()
        user.type_into(dialog.controls["shape"], "3")
        user.settle()
        assert dialog.ok.isEnabled() and dialog.outcome.found["fit"].parameters["shape"] == approx(3)

    importing(user, "Hours\n500\n600\n700\n800", {}, check=stop, finish=False)
    user.menu("Life data…")
    assert user.project is before


def test_the_question_of_a_used_unit_can_be_answered(display):
    text = "Install date,Removal date,Age at install (days)\n2020-01-01,2020-01-11,5\n2020-01-01,2020-01-21,50"

    def answer(dialog):
        assert "when it was fitted" in dialog.faults.text() and dialog.controls["entry_column"].isVisible()
        display.pick(dialog.controls["entry_column"], "Age at install (days)")
        display.settle()
        assert [row[1].value for row in dialog.ages.table.rows] == [15, 70]
        dialog.reject()

    importing(display, text, {}, check=answer, finish=False)
    display.menu("Life data…")


def test_the_sheet_that_is_shown_can_be_the_answer(display, tmp_path):
    book = openpyxl.Workbook()
    for sheet, hours in ((book.active, [100, 200, 350]), (book.create_sheet("Suspensions"), [400])):
        for cell in ("Hours", *hours):
            sheet.append([cell])
    book.save(path := tmp_path / "t.xlsx")

    def answer(dialog):
        assert "only one sheet is read" in dialog.faults.text()
        display.pick(dialog.controls["sheet"], "Sheet")
        display.settle()
        assert [row[1].value for row in dialog.ages.table.rows] == [100, 200, 350]
        dialog.reject()

    importing(display, path, {}, check=answer, finish=False)
    display.menu("Life data…")
