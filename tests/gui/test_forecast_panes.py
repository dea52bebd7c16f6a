from phmstudio.gui.panes.forecast import ForecastPane
from phmstudio.model.data.paths import with_value
from phmstudio.model.inputs.values import Uniform
from tests.builders import YEAR, dist, part, precursor, project


def test_the_forecast_is_worked_out_only_in_view_and_follows_each_choice(user):
    parts = [part(dist("weibull", 2, 3000), id=name) for name in ("pump", "fan")]
    worn = project(*parts, simulation={"samples": 50}, hours=3 * YEAR, policy=precursor(100), operations={"assets": 4})
    user.window.files.open("example:display")
    user.window.document.apply(worn, "replace", ())
    user.window.calculation.run()
    user.settle()
    assert not user.window.findChildren(ForecastPane)
    pane = user.pane("Forecast")
    assert pane.headline.text().startswith("Next year, under Other, expect")
    for name, text in (("strategy", "Base"), ("period", "Monthly"), ("part", "Fan"), ("view", "Table")):
        user.pick(pane.choices[name], text)
        user.settle()
    assert "under Base" in pane.headline.text()
    assert "for Fan on all 4 assets" in pane.headline.text()
    assert len(pane.table.table.rows) == 36
    user.pick(pane.choices["view"], "Budget with downtime")
    assert pane.view.isVisible()
    assert not pane.table.isVisible()


def test_the_risk_pane_follows_an_input_that_becomes_uncertain(user):
    user.window.files.open("example:display")
    small = with_value(user.project, ("operations", "assets"), 5)
    user.window.document.apply(small, "shrink", ("operations",))
    user.window.calculation.run()
    user.settle()
    pane = user.pane("Risk")
    assert pane.headline.text().startswith("No input is uncertain")
    place = ("strategies", "phm", "policies", "display", "investment", "annual")
    user.window.document.apply(with_value(small, place, Uniform(min=0, max=1e5)), "doubt", place)
    user.window.calculation.run()
    user.settle()
    assert pane.headline.text().startswith("Most worth finding out")
    assert pane.headline.text().endswith("against Fixed interval.")
    assert pane.view.isVisible()
