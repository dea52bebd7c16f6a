import sys

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument

from phmstudio.gui.support import selftest
from phmstudio.gui.support.help import HelpWindow, show_help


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


def test_a_picture_is_found_and_fits_the_page(user):
    show_help(user.window, "guide-contract")
    text = user.window.findChild(HelpWindow).text
    user.qtbot.wait(1)
    picture = text.document().resource(QTextDocument.ResourceType.ImageResource.value, QUrl("pictures/contract.png"))
    assert 300 < picture.width() < text.viewport().width() and text.horizontalScrollBar().maximum() == 0
