"""Follows each guide of the manual from New, and finds on the screen each answer that it quotes.

With PHMSTUDIO_PICTURES set to a folder, the manual's pictures are saved there.
"""

import os
import re
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QTabWidget

from phmstudio.cautions import finding
from phmstudio.files import manual
from tests.gui.maintainer import describe_helicopters
from tests.gui.steps import importing

PICTURES = os.environ.get("PHMSTUDIO_PICTURES")
pytestmark = pytest.mark.usefixtures("laptop")


@pytest.fixture
def laptop(user, monkeypatch):
    user.window.resize(1366, 768)
    if not PICTURES:
        monkeypatch.setattr(finding, "of_run", lambda *_: [])  # their trials take longer than all the rest


class Guide:
    def __init__(self, user, page, fleet):
        self.user, text = user, manual.page_text(page)
        self.table = next(iter(re.findall("```csv .+?\n(.*?)```", text, re.DOTALL)), None)
        self.quotes = [" ".join(one.replace(">", "").split()) for one in re.findall(r"(?m)(?:^> .*\n)+", text)]
        user.new_fleet_is = fleet
        self.simulations = int(re.search(r"[Ss]imulations (?:to )?`(\d+)`", text)[1])
        user.window.answers.set_automatic(False)
        user.click("Start by hand", within=user.window.start)
        user.set_samples(self.simulations)

    def fill(self, page, entries):
        self.user.go(page)
        self.user.fill(entries)

    def run_and_read(self):
        """The next quotation."""
        self.user.menu("Run")
        self.user.settle()
        shown = " ".join(f"{self.user.text(self.user.strip)} {self.user.text(self.user.window.results)}".split())
        for phrase in self.quotes.pop(0).split(" · "):
            assert phrase in shown


def picture(user, name, dialog=None, whole=False):
    """Of the dialog, the whole window, or else the results."""
    if PICTURES:
        if dialog:
            dialog.resize(980, 700)
        user.settle()
        user.qtbot.wait(200)
        assert (
            (dialog or (user.window if whole else user.window.answers)).grab().save(str(Path(PICTURES, f"{name}.png")))
        )


def test_records_to_a_business_case(user, tmp_path):
    guide = Guide(user, "tutorial", "Already in service")
    guide.fill("Project", {"name": "Pump monitor"})
    guide.fill("Fleet", {"assets": "10", "life_years": "15", "operating_hours_per_year": "5840"})
    guide.fill("Money", {"discount_rate": "7%"})
    guide.fill("Parts", {"name": "Pump", "unit_cost": "$8k", "unscheduled.replace_hours": "12"})

    def answer(dialog):
        view = dialog.reasons.view
        for row in (row for row in range(view.rowCount()) if view.item(row, 0).text() in ("Leak", "Seized")):
            box = view.visualItemRect(view.item(row, 2))
            at = QPoint(box.left() + 10, box.center().y())
            user.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=at)
            user.settle()
        user.type_into(dialog.controls["as_of"], "2024-12-31")
        user.settle()
        user.pick(dialog.controls["family"], "Weibull")
        user.type_into(dialog.controls["hours_per_unit"], "16")
        user.settle()
        tabs = dialog.findChild(QTabWidget)
        tabs.setCurrentIndex([tabs.tabText(at) for at in range(tabs.count())].index("Probability plot"))
        picture(user, "records-fit", dialog)

    importing(user, guide.table, {}, check=answer)
    user.click("Fit from data…")
    guide.fill("PHM offer", {"development": "100k", "per_asset": "5k", "annual_per_asset": "500"})
    user.go("Summary")
    guide.run_and_read()
    user.menu("Add the usual rivals of PHM")
    user.fill({"p_f_hours": "500", "inspection_cost": "400"})
    user.menu("Optimise every strategy")
    user.settle()
    user.click("Apply", within=user.window.results)
    user.go("Summary")
    guide.run_and_read()
    picture(user, "records-answer", whole=True)
    user.will_answer(lambda dialog: user.click("Export…", within=dialog), "Leave out", tmp_path / "pump.pdf")
    user.menu("Business case (PDF)…")
    user.settle()
    assert (tmp_path / "pump.pdf").read_bytes().startswith(b"%PDF")


def test_a_contract_to_a_requirement(user):
    guide = Guide(user, "guide-contract", "New")
    guide.fill("Fleet", {"life_years": "5", "operating_hours_per_year": "8760", "assets": "20"})
    guide.fill("Parts", {"name": "Transmitter", "shape": "2", "unscheduled.replace_hours": "24"})
    guide.fill("Spares and crews", {"spares": "Repairable pool", "initial": "3", "turnaround_days": "60"})
    user.menu("Add study: What does the contract need?")
    user.fill({"availability": "99%", "contract_period_years": "1"})
    guide.run_and_read()
    picture(user, "contract")
    guide.fill("Spares and crews", {"initial": "6"})
    user.go("What life meets the contract?")
    guide.run_and_read()


def test_a_parts_list_to_spares_and_monitors(user):
    guide, results = Guide(user, "guide-parts", "Already in service"), lambda: user.window.results.pane
    user.go("All parts")
    fleet = {"assets": "16", "operating_hours_per_year": "1500", "life_years": "10"}
    costs = {"default_downtime_cost": "2000", "default_planned_downtime_cost": "500"}
    importing(user, guide.table, fleet | costs | {"default_monitor_development": "100k"})
    user.click("Import a parts list…")
    user.set_samples(guide.simulations)
    user.menu("Add study: How many spares and crews?")
    user.fill({"availability": "99.5%"})
    guide.run_and_read()
    results().tabs.setCurrentIndex(1)
    picture(user, "buying-list")
    user.click("Apply", within=results())
    user.click("Next: which parts to monitor", within=user.window.workspace)
    user.window.calculation.cancel()  # it has begun without the budget
    user.settle()
    user.fill({"budget": "400k"})
    guide.run_and_read()
    results().tabs.setCurrentIndex(1)
    picture(user, "ranking")


def test_a_log_to_its_worth(user):
    guide = Guide(user, "guide-log", "Already in service")
    guide.fill("Fleet", {"life_years": "15", "operating_hours_per_year": "5840"})
    guide.fill("Parts", {"name": "Pump", "unit_cost": "$8k", "unscheduled.replace_hours": "12"})
    importing(user, guide.table, {"use_lives": True}, check=lambda dialog: picture(user, "log-import", dialog))
    user.menu("Prediction log…")
    guide.run_and_read()
    picture(user, "log-worth")


@pytest.mark.skipif(not PICTURES, reason="it only takes pictures")
def test_the_examples_pictures(user):
    user.window.files.open("example:retrofit")
    user.menu("Run")
    picture(user, "window", whole=True)
    user.window.files.open("example:forty-parts")
    user.go("All parts")
    user.menu("Run")
    picture(user, "parts", whole=True)


@pytest.mark.skipif(not PICTURES, reason="it only takes a picture")
def test_the_maintenance_picture(user):
    describe_helicopters(user, samples=100).select("Main gearbox", "Inspect")
    user.menu("Run")
    picture(user, "maintenance", whole=True)
