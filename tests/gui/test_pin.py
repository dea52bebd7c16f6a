"""Pinning a result and seeing what an edit does, through the real window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from phmstudio.files.project_file import save
from phmstudio.model.data.paths import with_value
from phmstudio.present.formats import money


def test_a_pinned_result_shows_what_an_edit_changed_until_another_project_opens(display):
    results, before = display.pane("What changed"), display.settle()
    narrow = results.width()
    display.click("Pin", within=results)
    assert "Pinned. No input has changed." in display.text(results)
    display.qtbot.waitUntil(lambda: results.width() > narrow)
    display.go("Money")
    display.fill({"discount_rate": "5%"})
    after, changes = display.settle(), display.pane("What changed")
    assert changes.inputs.toPlainText() == "Money › Discount rate: 7% per year → 5% per year"
    assert "1 input changed. The saving of Precursor PHM against Fixed interval falls by" in display.text(results)
    moved = changes.table.table.rows[0][3]
    assert f"by {money(abs(float(moved.text.split()[0].replace(',', '')[1:])), 'USD', 9)} ±" in changes.line.text()
    listed = [one[0] for one in display.pane("Strategies").table.table.rows]
    assert listed[:2] == ["Fixed interval", "Precursor PHM"]
    display.pick(changes.which, "All figures of Precursor PHM")
    gaps = after.strategies["phm"].histories["life_cycle_cost"] - before.strategies["phm"].histories["life_cycle_cost"]
    assert changes.table.table.rows[0][3][1:] == pytest.approx((502 * gaps.mean(), 502 * gaps.std(ddof=1) / 300**0.5))
    display.pick(display.strip.scope, "One asset")
    assert changes.table.table.rows[0][3].value == pytest.approx(gaps.mean())
    display.press(Qt.Key.Key_F7, Qt.KeyboardModifier.NoModifier)
    assert "No input has changed." in display.text(results)
    display.window.document.set(("operations", "assets"), 0)
    assert not results.pin_button.isEnabled()
    display.window.document.open(before.project, None)
    assert "Pinned" not in display.text(display.pane("What changed"))


def test_another_file_is_compared_under_its_own_marking_and_a_bad_one_is_refused(display, tmp_path):
    results = display.pane("What changed")
    other = with_value(display.project, ("simulation", "seed"), 2).model_copy(update={"marking": "RESTRICTED"})
    save(other, tmp_path / "old.phm")
    save(with_value(other, ("operations", "assets"), 0), tmp_path / "bad.phm")
    display.will_answer(tmp_path / "old.phm", tmp_path / "bad.phm", "OK")
    for _ in range(2):
        display.menu("Compare with a file…")
    assert "bad.phm cannot be run" in display.dialogs[-1] and "operations.assets" in display.dialogs[-1]
    assert "Compared with old.phm (RESTRICTED). 1 input changed." in display.text(results)
    assert "cannot be paired, as the seeds differ (2 and 1)" in display.text(results)
    display.qtbot.keyClick(results.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().startswith("RESTRICTED")
    display.menu("Unpin")
    assert "old.phm" not in display.text(results)
