"""Starts Qt and opens the window."""

import signal
import sys
from functools import partial

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication

from phmstudio.gui.crash import show_crash
from phmstudio.gui.window import MainWindow

USUAL_SIZE = QSize(1366, 768)


def prepare(application: QApplication) -> GarbageCollector:
    """Keep what this returns: it collects garbage on the window's thread, where alone a Qt object may be destroyed."""
    application.setApplicationName("PHM Studio")
    application.setStyle("Fusion")  # the same on every system, and it follows light and dark
    return GarbageCollector()


def run_window(source: str | None) -> int:
    application = QApplication(sys.argv[:1])
    collector = prepare(application)
    window = MainWindow()
    sys.excepthook = lambda kind, error, trace: show_crash(window, error)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    room = window.screen().availableSize()
    window.resize(USUAL_SIZE.boundedTo(room))
    if room.width() <= USUAL_SIZE.width() or room.height() <= USUAL_SIZE.height():
        window.showMaximized()
    else:
        window.show()
    if source:
        QTimer.singleShot(0, partial(window.filing.open, source))
    status = application.exec()
    collector.timer.stop()
    return status
