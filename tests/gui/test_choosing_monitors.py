"""From a parts list to a buying list and a ranked choice of monitors, as a new user would go."""

import numpy as np
from PySide6.QtGui import QColor, QFontInfo, QPainter, QPicture

from phmstudio.cautions import finding
from phmstudio.gui.plots.plot import Plot
from phmstudio.present.chart import Bars, Chart
from phmstudio.present.formats import Quantity
from tests.fitting.listed_parts import FORTY
from tests.gui.steps import FLEET_ANSWERS, importing

WARNING = "Size the spares, and apply them, before you choose monitors."


def test_from_new_to_a_buying_list_and_a_ranking(user, monkeypatch):
    monkeypatch.setattr(finding, "of_run", lambda *_: [])  # their trials take longer than all the rest
    window, workspace = user.window, user.window.workspace
    window.answers.set_automatic(False)
    user.click("Start by hand", within=window.start)
    user.go("All parts")
    importing(user, FORTY, FLEET_ANSWERS | {"life_years": "2"})
    user.click("Import a parts list…")
    user.set_samples(4)
    user.menu("Run")
    user.settle()
    assert WARNING in user.page.note.text()
    assert len(user.page.rows.keys) == 40

    user.click("Which parts to monitor?")  # too soon
    window.calculation.cancel()
    user.settle()
    assert WARNING in user.text(workspace.next_step)
    user.click("First: size spares and crews", within=workspace)
    user.settle()
    pane = window.results.pane
    assert pane.tabs.tabText(1) == "Buying list"
    stocks = [row[1].value for row in pane.table.table.rows[:-1]]
    user.click("Apply", within=pane)
    assert [one.spares.initial for one in user.project.components] == stocks

    user.click("Next: which parts to monitor", within=workspace)
    found, pane = user.settle(), window.results.pane
    assert "Monitor " in pane.headline.text() and pane.tabs.tabText(1) == "Ranking"
    assert len({row.component.id for row in found.ranking}) == 40 and not workspace.next_step.isVisible()
    user.go("All parts")
    user.menu("Run")
    user.settle()
    assert WARNING not in user.page.note.text()


def test_a_monitor_set_in_a_form_is_neither_perfect_nor_free(user):
    user.click("Start by hand", within=user.window.start)
    user.menu("Add strategy")
    user.click("Policies, as in the papers")

    def after(kind):
        user.fill({"policies.component-1": kind})
        return user.project.strategies[-1].policies["component-1"]

    policy = after("Warning before failure")
    assert policy.detection_probability == 0.9 and policy.investment.per_socket > 0
    assert after("Fixed interval").investment.per_socket == 0


def test_a_crowded_chart_names_every_row(application, qtbot):
    plot, names = Plot(), [f"Part {number}" for number in range(26)]
    qtbot.addWidget(plot)
    plot.resize(600, 340)
    plot.show()
    chart = Chart("", Quantity("x"), Quantity("y"), [Bars("", "#000000", np.arange(26.0))], "", names)
    plot.draw(chart, QColor("white"), QColor("black"))
    plot.grab()
    axis = plot.plotItem.getAxis("left")
    picture = QPicture()
    with QPainter(picture) as painter:
        assert [text for *_, text in axis.generateDrawSpecs(painter)[2]] == names
    assert QFontInfo(axis.style["tickFont"]).pixelSize() <= axis.height() / 26
