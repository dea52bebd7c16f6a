"""A vendor's offer is entered on one page, as it is quoted."""

from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QListWidget

from phmstudio.gui.editors.marks import MADE_UP
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.review_edits import placeholders
from phmstudio.model.inputs.values import Triangular
from tests.fitting.listed_parts import FOLDER, FORTY
from tests.gui.maintainer import Maintainer
from tests.gui.steps import FLEET_ANSWERS, faults, fields, importing

SYSTEM = ("strategies", "phm", "monitors", "phm")


@pytest.fixture
def new(user):
    user.window.resize(1366, 768)
    user.window.answers.set_automatic(False)
    user.menu("New")
    return user


def imported(user, source, **answers):
    user.go("All parts")
    importing(user, source, FLEET_ANSWERS | answers)
    user.click("Import a parts list…")
    user.window.activateWindow()  # as a window manager would
    user.go("PHM offer")


def system(user):
    return user.window.document.value(user.page.offer)


def tick(user, name, across=10):
    parts = user.page.findChild(QListWidget)
    parts.scrollToItem(parts.findItems(name, Qt.MatchFlag.MatchStartsWith)[0])
    box = parts.visualItemRect(parts.findItems(name, Qt.MatchFlag.MatchStartsWith)[0])
    user.qtbot.mouseClick(parts.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(across, box.center().y()))


def test_the_helicopters_offer_takes_one_entry_for_each_figure(new):
    imported(new, FOLDER / "drivetrain.csv", assets="48")
    tick(new, "Hydraulic pump")
    quoted = {
        "detection_probability": ("85%", 0.85),
        "warning_hours": ("50", 50),
        "false_alarms_per_1000_hours": ("1", 1),
        "false_alarm_hours": ("4", 4),
        "false_alarm_cost": ("$2,500", 2500),
        "development": ("$3M", 3e6),
        "per_asset": ("$150,000", 150_000),
        "annual": ("400k", 400_000),
        "annual_per_asset": ("0", 0),
        "rollout_years": ("3", 3),
    }
    before = new.window.document.undo_stack.count()
    for name, (text, _) in quoted.items():
        new.type_into(new.box(f"phm.{name}"), text)
    assert new.window.document.undo_stack.count() == before + len(quoted)
    assert {name: getattr(system(new), name) for name in quoted} == {name: one[1] for name, one in quoted.items()}
    assert "For 48 assets: $10.2 million, and $400,000 a year." in new.text() and "9 of 10" in new.text()
    assert not faults(new) and not [place for place in placeholders(new.project) if place[:1] == ("strategies",)]
    area = new.window.workspace.inputs
    assert area.verticalScrollBar().maximum() == area.horizontalScrollBar().maximum() == 0

    new.click("Change it…")
    page = Maintainer(new)
    assert page.cell("Hydraulic pump", "With") == "Monitored; tasks kept"
    page.fill("Hydraulic pump", {"With": "not monitored"})
    assert page.cell("Hydraulic pump", "With") == "No change"


def test_a_released_project_gets_an_offer_that_starts_as_today_and_goes_whole(new):
    new.window.files.open(str(Path(__file__).parents[1] / "faults" / "projects" / "helicopters.phm"))
    before = new.project
    new.go("PHM offer")
    new.click("Add an offer")
    new.type_into(new.page.name, "Acme")
    added = new.project.strategies[-1]
    assert (added.name, added.policies, len(system(new).parts)) == ("Acme", before.incumbent.policies, 10)
    new.click("Add an offer")
    new.pick(new.page.offers, "Acme")
    new.click("Remove")
    assert system(new).name == "PHM"
    new.click("Remove")
    assert new.project == before and not faults(new)
    new.go("Fleet")
    new.menu("Undo remove PHM")
    assert system(new).name == "PHM"


def test_forty_parts_are_ticked_together_and_keep_their_own_figures(new):
    imported(new, FORTY)
    assert "For 16 assets: $3.04 million" in new.text()
    new.click("None")
    assert "covers no part" in new.text() and "$3.04 million" in new.text()
    tick(new, "Fuel pump")
    tick(new, "Fuel pump", across=80)  # its name
    new.click("Remove the prices of parts that are not covered")
    assert system(new).development == {"fuel-pump": 50_000}
    new.fill({"fuel-pump.detection_probability": "Triangular", "development.fuel-pump": "7"})
    assert system(new).detection_of("fuel-pump").mode == 0.9 and system(new).development == {"fuel-pump": 7}

    new.go("All parts")
    rows = new.page.rows
    new.pick(new.page.columns, "Monitoring")
    monitored, _, warning, development = rows.inputs[1:5]
    rows.enter([("fadec", monitored, "y"), ("fadec", warning, "70"), ("fadec", development, "9")], "type")
    found = new.window.document.value(SYSTEM)
    assert (found.warning_of("fadec"), found.development) == (70, {"fuel-pump": 7, "fadec": 9})
    rows.enter([("fadec", warning, ""), ("fuel-pump", monitored, "n")], "type")
    found = new.window.document.value(SYSTEM)
    assert list(found.parts) == ["fadec"] and found.warning_of("fadec") == found.warning_hours


def test_a_made_up_figure_can_be_kept_or_given_a_range(new):
    new.go("PHM offer")
    new.click("Keep", within=new.field("warning_hours"))
    assert (*SYSTEM, "warning_hours") not in placeholders(new.project)
    new.fill({"per_asset": "Triangular"})
    assert isinstance(system(new).per_asset, Triangular) and "For 1 asset: about $10,000." in new.text()
    assert MADE_UP in new.field("per_asset").accessibleDescription()
    new.fill({"development": "Line items"})
    assert (*SYSTEM, "development", "Item 1") in placeholders(new.project)
    new.fill({"per_asset.max": "-1"})
    assert faults(new) == [".".join((*SYSTEM, "per_asset", "max"))]


def test_a_fault_leads_to_the_offer(new):
    document = new.window.document
    document.open(with_value(new.project, (*SYSTEM, "parts", "gone"), system_part(new)), None)
    new.window.workspace.show_place(document.faults[0].place)
    new.click('Remove "gone"')
    new.switch_fleet()
    new.window.workspace.show_place(document.faults[0].place)
    new.click("Turn the fleet on")
    assert not faults(new)


def system_part(user):
    return user.window.document.value((*SYSTEM, "parts", "component-1"))


def test_the_papers_policies_are_out_of_sight_until_asked_for(new):
    new.go("All parts")
    assert new.page.columns.findText("Policy") < 0 and not new.page.set_policy.isVisible()
    new.go("PHM")
    assert fields(new) == {"name"}
    new.click("Policies, as in the papers")
    new.fill({"policies.component-1": "Warning before failure"})
    assert "monitored twice" in str(new.window.document.cautions[0])
    new.go("All parts")
    assert new.page.set_policy.isVisible()
