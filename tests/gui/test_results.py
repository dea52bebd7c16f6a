import csv
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from phmstudio.gui.panes.charts import ChartPane
from phmstudio.gui.support.preferences import Preferences
from phmstudio.present.headline import headline
from tests.gui.menus import choose


def movable_line(plot):
    (line,) = (item for item in plot.plotItem.items if getattr(item, "movable", False))
    return line


def pixel_of(plot, x, y):
    return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y)))


@pytest.mark.parametrize("example", ["display-inventory", "unit-500"])
def test_every_view_of_every_pane_draws_with_a_legend_or_says_why_not(user, example):
    user.window.files.open(f"example:{example}")
    user.settle()
    for title, pane in user.window.results.pane.panes.items():
        user.pane(title)
        for choice in pane.choices.values() if isinstance(pane, ChartPane) else ():
            for position in range(choice.count()):
                user.pick(choice, choice.itemText(position))
                pane.grab()
                if (example, title) == ("unit-500", "Spares"):
                    assert "bought as needed" in user.text(pane)
                else:
                    assert pane.view.plot.plotItem.items
                    assert pane.view.legend.placed


def test_pointing_at_a_plot_reads_it_out(display):
    view = display.pane("Cost history").view
    mean = display.settle().strategies["unscheduled"].estimates["cumulative_cost"].mean[18]
    display.qtbot.mouseMove(view.plot.viewport(), pixel_of(view.plot, 18, mean))
    display.qtbot.waitUntil(lambda: view.readout.text().startswith(f"Run to failure, mean: {mean:,.0f} ±"))
    assert view.readout.text().endswith("USD at 18 years")


def test_the_confidence_line_can_be_dragged(display):
    pane = display.pane("ROI")
    plot, roi = pane.view.plot, display.settle().strategies["phm"].programme.draws("roi")
    start, end = (pixel_of(plot, x, 0.02) for x in (movable_line(plot).value(), np.median(roi)))
    display.qtbot.mouseMove(plot.viewport(), start)
    display.qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    for point in ((start + end) / 2, end):
        display.qtbot.wait(30)
        display.qtbot.mouseMove(plot.viewport(), point)
    display.qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=end)
    display.settle()
    assert pane.confidence.value() == pytest.approx(50, abs=8)
    assert np.mean(roi >= movable_line(plot).value()) == pytest.approx(pane.confidence.value() / 100, abs=0.03)
    assert "no simulated programme shows a loss" in pane.view.note.text()


def test_the_switch_takes_the_verdict_the_charts_and_the_report_to_one_asset(display, tmp_path):
    results = display.window.results.pane

    def said():
        notes = [display.pane(title).view.note.text().lower() for title in ("ROI", "Payback")]
        display.will_answer("Leave out", tmp_path / "case.xlsx")
        display.menu("Workbook (XLSX)…")
        sheet = openpyxl.load_workbook(tmp_path / "case.xlsx")["Summary"]
        pair, cheapest = sheet["A3"].value, sheet["A4"].value
        (tmp_path / "case.xlsx").unlink()
        return [results.headline.text(), *notes, pair, cheapest], results.table.table.rows[0][1].value

    texts, total = said()
    assert all("for all 502 assets" in text for text in texts)
    display.pick(results.scope, "One asset")
    texts, each = said()
    assert all("for one asset" in text for text in texts)
    assert total == pytest.approx(502 * each)
    assert "the chance of a loss is" not in display.text(results)
    display.click("Details", within=results)
    assert "the chance of a loss is" in display.text(results)
    assert results.large.figures == dict(headline(display.settle(), per_asset=True).figures)
    assert "against Fixed interval, the best strategy here without PHM; for one asset" in display.text(results)


def test_a_plot_is_copied_and_exported_with_its_marking_and_names_as_text(display, tmp_path):
    display.go("Project")
    display.fill({"marking": "RESTRICTED"})
    display.go("Fixed interval")
    display.fill({"name": "=1+1<b>"})
    result, view = display.settle(), display.pane("Breakdown").view
    for suffix in ("png", "svg", "csv"):
        display.will_answer(tmp_path / "plot")
        choose(view.menu, f"Export {suffix.upper()}…")

    image = QImage(str(tmp_path / "plot.png"))
    assert "#0072b2" in {image.pixelColor(400, y).name() for y in range(image.height())}
    words = list(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert (words.count("RESTRICTED"), words.count("=1+1<b>")) == (2, 1)
    rows = list(csv.reader((tmp_path / "plot.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == rows[-1] == ["RESTRICTED"]
    total = sum(float(row[1]) for row in rows if row[0] == "'=1+1<b>")
    assert total == pytest.approx(result.strategies["fixed"].life_cycle_cost.mean)

    choose(view.menu, "Copy picture")
    assert QApplication.clipboard().image().size() == image.size()
    choose(view.menu, "Copy numbers")
    assert "Series\tMean cost per asset (USD)" in QApplication.clipboard().text()


def test_one_history_is_listed_event_by_event_and_adds_up(display):
    pane = display.pane("One simulation")
    display.pick(pane.strategy, "Precursor PHM")
    pane.number.setValue(42)
    costs = display.settle().strategies["phm"].histories["life_cycle_cost"]
    rows = pane.table.table.rows
    assert sum(row[-2].value for row in rows) == pytest.approx(costs[41])
    assert pane.total.text().count(f"{costs[41]:,.2f}") == 2
    assert {"First unit", "Annual investment"} < {row[1] for row in rows}


def test_choosing_dark_redraws_the_plots_and_can_be_taken_back(display):
    plot = display.pane("ROI").view.plot
    for name, dark in (("Dark", True), ("As the system", False)):
        dialog = Preferences(display.window, display.window.files.autosave)
        dialog.show()
        display.pick(dialog.look, name)
        display.click("OK", within=dialog)
        display.settle()
        assert (plot.backgroundBrush().color().lightness() < 100) == dark


def test_in_a_narrow_window_inputs_and_results_take_turns(display):
    def shown():
        display.settle()
        return window.workspace.inputs.isVisible(), window.answers.isVisible()

    window = display.window
    window.resize(910, 700)
    assert shown() == (True, False)
    display.menu("Run")
    assert shown() == (False, True)
    display.go("Spares and crews")
    assert shown() == (True, False)
    window.resize(1366, 768)
    assert shown() == (True, True)
