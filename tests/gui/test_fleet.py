import pytest
from PySide6.QtCore import QPointF

from phmstudio.gui.panes.charts import ChartPane
from phmstudio.model.inputs.policies import Replay
from phmstudio.model.questions.studies import STUDIES
from tests.gui.steps import result_panes


@pytest.fixture
def squadron(user, monkeypatch):
    """The new project, turned into a small squadron in the window."""
    monkeypatch.setattr("phmstudio.cautions.trials._MOST_HISTORIES", 10)
    user.start_in_policies()
    user.set_samples(10)
    user.go("Fleet")
    user.fill({"life_years": "2", "assets": "3", "operating_hours_per_year": "1095"})
    user.go("Part 1")
    user.fill({"scale": "300"})
    user.switch_fleet()
    user.fill({"schedule": "Sorties", "flight_hours": "3"})
    user.go("Spares and crews")
    user.fill({"crews": "1", "spares": "Repairable pool"})
    user.go("PHM")
    user.fill(
        {"inspection.hours": "0.5", "policies.component-1": "Remaining life each sortie", "uncertainty_factor": "20"}
    )
    user.menu("Run")
    assert user.settle().strategies["phm"].fleet["daily_flying_hours"].mean > 8
    return user


def test_every_pane_works_on_a_fleet(squadron):
    for pane in result_panes(squadron):
        for choice in pane.choices.values() if isinstance(pane, ChartPane) else ():
            for position in range(choice.count()):
                squadron.pick(choice, choice.itemText(position))
                assert pane.view.legend.placed
    assert "Mission reliability (%)" in [row[0] for row in squadron.pane("All figures").table.table.rows]


def test_the_timeline_shows_each_assets_state_at_any_zoom(squadron):
    pane = squadron.pane("One simulation")
    squadron.pick(pane.form, "Timeline")
    squadron.settle()
    plot = pane.view.plot
    for days in ((0, 730), (0, 1)):
        plot.plotItem.setXRange(*days)
        image = plot.grab().toImage()
    flying = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(7.4 / 24, 1)))
    assert image.pixelColor(flying).name() == "#6fa8cf"
    assert pane.view.chart.readout(7.4 / 24, 1, 1e-3, 1e-2) == "Asset 2, 0.25 days to 0.375 days. Flying"
    for form in ("Assets available", "Events"):
        squadron.pick(pane.form, form)
        squadron.settle()
    assert pane.total.text().count(f"{pane.table.table.rows[-1][-1].value:,.2f}") == 2


def test_every_study_works_on_a_fleet(squadron):
    squadron.set_samples(2)
    log = {"hours_per_unit": 10, "runs": [{"name": "A", "true": [9, 5, 1], "predicted": [8, 6, 2]}]}
    squadron.window.document.set(("strategies", "phm", "policies", "component-1"), Replay(threshold_hours=30, log=log))
    for kind in STUDIES:
        squadron.menu(f"Add study: {kind.title}")
        squadron.menu("Run")
        assert squadron.settle() is not None, squadron.window.document.faults


def test_turning_the_fleet_off_points_at_what_needs_one(squadron):
    squadron.switch_fleet()
    squadron.go("PHM")
    assert "Remaining life each sortie needs a fleet on the sorties schedule" in squadron.text()
    assert "Needs a fleet on the sorties schedule" in squadron.text()
