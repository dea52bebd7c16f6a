import re
import sys

from PySide6.QtCore import Qt, QUrl

from phmstudio.files import manual
from phmstudio.gui.support import selftest
from phmstudio.gui.support.help import HelpWindow
from tests.gui.test_imports import importing


def test_f1_opens_the_page_for_the_screen_and_search_finds_a_field(display):
    display.go("Break-even annual cost")
    display.press(Qt.Key.Key_F1, Qt.KeyboardModifier.NoModifier)
    window = display.window.findChild(HelpWindow)
    assert (window.page, window.text.textCursor().block().text()) == ("studies", "Break-even")
    display.type_into(window.search, "condemn_fraction")
    assert (window.page, window.text.textCursor().block().text()) == ("reference", "Spares: Repairable pool")
    for link in ("project-file.md#paths", "https://example.org/a.md"):
        window.text.anchorClicked.emit(QUrl(link))
    assert window.page == "project-file"
    display.click("Back", within=window)
    assert window.page == "reference"
    display.type_into(window.search, "zzzz")
    assert window.list.item(0).text().startswith("Nothing")


def test_the_self_test_in_the_window_reports_a_failure(user, tmp_path, monkeypatch):
    monkeypatch.setattr(selftest, "command", lambda: [sys.executable, "-c", "raise SystemExit('no engine')"])
    user.will_answer(tmp_path / "record.txt", "OK")
    user.menu("Self-test…")
    assert user.dialogs[-1].startswith("FAIL") and "no engine" in (tmp_path / "record.txt").read_text()


def test_the_tutorial_can_be_followed(user, tmp_path):
    user.click("New project", within=user.window.start)
    user.type_into(user.window.samples.box, "200")
    user.fill({"life_years": "15", "assets": "40"})
    user.go("Component 1")
    user.fill({"name": "Pump", "unit_cost": "$8k"})
    table = re.search("```csv pump.csv\n(.*?)```", manual.page_text("tutorial"), re.DOTALL)[1]
    importing(user, table, {"family": "Weibull", "uncertainty": True})
    user.click("Fit from data…")
    user.fill({"unscheduled.replace_hours": "12"})
    user.go("PHM")
    user.fill({"non_recurring": "800k"})
    assert user.settle().strategies["phm"].roi.mean > 0
    user.menu("Add strategy")
    user.fill({"policies.component-1": "Fixed interval"})
    user.menu("Optimise every strategy")
    user.settle()
    user.click("Apply", within=user.window.results)
    user.menu("Add study: Break-even")
    user.menu("Run")
    assert user.settle().crossings
    user.will_answer(lambda dialog: user.click("Export…", within=dialog), "Run and include", tmp_path / "pump.pdf")
    user.menu("Business case (PDF)…")
    assert (tmp_path / "pump.pdf").read_bytes().startswith(b"%PDF")
