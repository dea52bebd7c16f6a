import gc
import sys

import pytest
from PySide6.QtCore import QEvent, QSettings, QThread
from PySide6.QtGui import QFont

from phmstudio.gui.application import USUAL_SIZE, prepare
from phmstudio.gui.main_window.window import MainWindow
from phmstudio.gui.running import calculation
from tests.gui.user import User


@pytest.fixture(scope="session")
def application(qapp):
    if sys.platform == "win32":  # offscreen, Qt would take the first font in the alphabet
        qapp.setFont(QFont(["Segoe UI", "Liberation Sans"], 9))
    collector = prepare(qapp)
    yield qapp
    collector.timer.stop()
    gc.enable()


@pytest.fixture
def user(application, qtbot, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Whether a run is given up as too slow must be each test's own choice, and never the machine's.
    monkeypatch.setattr(calculation, "QUICK_SECONDS", None)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    window = MainWindow()
    window.resize(USUAL_SIZE)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    user = User(window, qtbot)
    yield user
    user.watcher.stop()
    window.document.undo_stack.setClean()
    if window.isVisible():
        window.close()
    assert not [thread for thread in window.findChildren(QThread) if thread.isRunning()]
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not user.surprises, "\n".join(map(str, user.surprises))
    assert user.answers == []


@pytest.fixture
def display(user):
    """A user with the display example open, at few enough samples to be quick."""
    user.window.files.open("example:display")
    user.set_samples(300)
    user.window.document.undo_stack.clear()
    user.settle()
    return user


@pytest.fixture
def editing(display):
    """The same user on the Fleet page, which has boxes to type in."""
    display.go("Fleet")
    return display
