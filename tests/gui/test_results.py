import csv
from itertools import product
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QToolTip

from phmstudio.engine.forecast.periods import forecast
from phmstudio.engine.results.decision import Decision
from phmstudio.gui.main_window.places import RESULT_TITLES
from phmstudio.gui.support.preferences import Preferences
from phmstudio.present.colours import LEADER, RIVAL, TODAY
from phmstudio.present.formats import money, rounded
from tests.builders import dist, interval, inventory, part, precursor, project
from tests.gui.menus import choose


def movable_line(plot):
    (line,) = (item for item in plot.plotItem.items if getattr(item, "movable", False))
    return line


def pixel_of(plot, x, y):
    return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y)))


@pytest.mark.parametrize("example", ["display-inventory", "unit-500"])
def test_every_view_of_every_chart_draws_with_a_legend_or_says_why_not(user, example):
    user.window.answers.set_automatic(False)
    user.window.files.open(f"example:{example}")
    user.set_samples(30)
    user.window.calculation.run()
    for title in ("Cost history", "Breakdown", "Availability", "Events", "Spares", "ROI", "Payback"):
        pane = user.pane(title)
        for choice in pane.choices.values():
            for position in range(choice.count()):
                user.pick(choice, choice.itemText(position))
                pane.grab()
                if (example, title) == ("unit-500", "Spares"):
                    assert "bought as needed" in user.text(pane) and pane.height() < user.window.height() / 5
                else:
                    assert pane.view.plot.plotItem.items
                    assert pane.view.legend.placed


def three_strategies_on_four_assets(fleet):
    costs = {"unscheduled": {"event_cost": 1000, "replace_hours": 5}, "scheduled": {"event_cost": 100}}
    wearing = part(dist("weibull", 3, 1000), spares=inventory(2, 0, 1, 20), **costs)
    policies = {"today": {}, "fixed": {"part": interval(600)}}
    policies["phm"] = {"part": precursor(50, investment={"per_socket": 900})}
    strategies = [{"id": key, "name": key.title(), "policies": one} for key, one in policies.items()]
    operations = {"life_years": 3, "operating_hours_per_year": 4000, "assets": 4}
    return project(wearing, strategies=strategies, operations=operations, simulation={"samples": 30}, fleet=fleet)


@pytest.mark.parametrize("fleet", [None, {}])
def test_one_comparison_and_one_scope_rule_every_page(user, fleet):
    user.window.document.open(three_strategies_on_four_assets(fleet), None)
    user.window.calculation.run()
    run = user.settle()
    user.window.answers.pin.hold()
    own, first_year = (
        run.strategies["phm"],
        forecast(run.project, "phm").programme.first_year["planned_removals"].mean[0],
    )

    def series(title):
        return {one.name.removesuffix(", mean"): one for one in user.pane(title).view.chart.series}

    def leaders_column(title):
        table = user.pane(title).table.table
        table = table.transposed() if title == "Strategies" else table
        return {row[0].partition(" (")[0]: row[table.headings.index("Phm")] for row in table.rows}

    for rival, (scope, assets) in product(
        ("Today", "Fixed"), (("All 4", 4), ("The average" if fleet == {} else "One", 1))
    ):
        user.pick(user.strip.comparison.rival, rival)
        user.pick(user.strip.scope, scope)
        user.settle()
        cost, removals = assets * own.life_cycle_cost.mean, assets * own.scheduled_events.mean
        saving = assets * run.strategies[rival.lower()].life_cycle_cost.mean - cost
        figures = user.strip.large.figures
        assert figures["Saves"] in [money(saving, "USD", digits) for digits in (2, 3)]
        assert f"{figures['Saves']} on {rival}" in user.pane("Before you rely on this").sentence.text()
        assert series("Where the saving comes from")[""].texts[-1] == figures["Saves"]
        for title in ("Cost so far", "Cost history"):
            lines = series(title)
            assert (lines["Phm"].y[-1], lines[rival].y[-1]) == pytest.approx((cost, cost + saving))
            assert (lines["Phm"].colour, lines[rival].colour) == (LEADER, {"Today": TODAY, "Fixed": RIVAL}[rival])
        assert {name: one.ends.sum() for name, one in series("Breakdown").items()} == pytest.approx(
            {"Phm": cost, rival: cost + saving}
        )
        user.pick(user.pane("Events").choices["view"], "Planned removals")
        assert series("Events")["Phm"].y.sum() == pytest.approx(removals)
        user.pick(user.pane("Spares").choices["view"], "Stock-outs")
        assert series("Spares")["Phm"].y.sum() == pytest.approx(assets * own.stock_outs.mean) != 0
        bars = series("ROI")["Phm"]
        assert bars.height @ (bars.left + bars.right) / 2 == pytest.approx(float(figures["ROI"]), rel=0.1)
        assert series("Payback")["Phm"].y[-1] == pytest.approx(saving)
        assert figures["Pays back"] in user.pane("Payback").view.note.text()
        assert f"Expect {rounded(first_year * assets / 4, 2)} planned" in user.pane("Forecast").details.text()
        assert user.pane("One simulation").view.chart.title.startswith("Phm")
        for title in ("Strategies", "All figures"):
            cells = leaders_column(title)
            assert (cells["Life cycle cost"].value, cells["Savings"].value) == pytest.approx((cost, saving))
            assert cells["ROI"].value == pytest.approx(float(figures["ROI"]), rel=0.05)
        assert cells["Planned removals"].value == pytest.approx(removals)
        user.pick((changes := user.pane("What changed")).which, "All figures of Phm")
        after = {row[0].partition(" (")[0]: row[2].value for row in changes.table.table.rows}
        assert (after["Savings"], after["Planned removals"]) == pytest.approx((saving, removals))
    user.go("All parts")
    rows = user.page.rows
    cost_cell = rows.index(0, len(rows.inputs))
    each = rows.figure(cost_cell).value
    user.pick(user.strip.scope, "All 4")
    assert rows.figure(cost_cell).value == pytest.approx(4 * each)


def test_pointing_at_a_plot_reads_it_out_and_a_small_chart_leads_to_its_page(display):
    small = display.pane("Cost so far").view.plot
    display.qtbot.mouseClick(small.viewport(), Qt.MouseButton.LeftButton, pos=small.rect().center())
    assert display.window.workspace.page == ("results", "cost")
    view = display.pane("Cost history").view
    mean = 502 * display.settle().strategies["fixed"].estimates["cumulative_cost"].mean[18]
    display.qtbot.mouseMove(view.plot.viewport(), pixel_of(view.plot, 18, mean))
    display.qtbot.waitUntil(lambda: "USD at 18 years" in QToolTip.text())
    assert f"Fixed interval, mean: {mean / 1e6:.0f}"[:-1] in QToolTip.text()
    QToolTip.hideText()


def test_stale_results_are_veiled_and_nothing_moves(display):
    pane, veil = display.pane("Cost so far"), display.window.answers.main.veil
    before = pane.mapTo(display.window, pane.rect().bottomRight())
    assert not veil.isVisible()
    display.window.answers.set_automatic(False)
    display.window.document.set(("economics", "discount_rate"), 0.02)
    display.settle()
    assert veil.isVisible() and veil.size() == display.window.answers.main.size()
    assert pane.mapTo(display.window, pane.rect().bottomRight()) == before


def test_the_confidence_line_can_be_dragged(display):
    pane = display.pane("ROI")
    plot, roi = pane.view.plot, Decision.of(display.settle()).outlook.draws("roi")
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
    assert "every simulated programme shows a loss" in pane.view.note.text()


def test_the_scope_rules_the_workbook_too(display, tmp_path):
    display.pick(display.strip.scope, "One asset")
    display.will_answer("Leave out", tmp_path / "case.xlsx")
    display.menu("Workbook (XLSX)…")
    sheet = openpyxl.load_workbook(tmp_path / "case.xlsx")["Summary"]
    assert "for one asset" in sheet["A3"].value
    assert f"Loses: {display.strip.large.figures['Loses']} " in sheet["A2"].value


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
    assert LEADER.lower() in {image.pixelColor(400, y).name() for y in range(image.height())}
    words = list(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert (words.count("RESTRICTED"), words.count("=1+1<b>")) == (2, 1)
    rows = list(csv.reader((tmp_path / "plot.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == rows[-1] == ["RESTRICTED"]
    total = sum(float(row[1]) for row in rows if row[0] == "'=1+1<b>")
    assert total == pytest.approx(502 * result.strategies["fixed"].life_cycle_cost.mean)

    choose(view.menu, "Copy picture")
    assert QApplication.clipboard().image().size() == image.size()
    choose(view.menu, "Copy numbers")
    assert "Series\tMean cost, all 502 assets (USD)" in QApplication.clipboard().text()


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


def test_building_a_page_opens_no_window_that_would_take_the_focus(user, application):
    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow():
                opened.append(watched)
            return False

    opened = []
    application.installEventFilter(watcher := Watcher())
    user.window.document.open(three_strategies_on_four_assets({}), None)
    for title in RESULT_TITLES.values():
        user.go(title)
        user.settle()
    application.removeEventFilter(watcher)
    assert opened == []
