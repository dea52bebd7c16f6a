"""This module starts Qt and opens the window."""

import gc
import signal
import sys
from functools import partial
from threading import Thread

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from phmstudio.engine.common import special
from phmstudio.files.resources import resource
from phmstudio.gui.common import appearance
from phmstudio.gui.common.settings import keep_qt_from_remembering
from phmstudio.gui.main_window.window import MainWindow

_SETTLED_MILLISECONDS = 100
USUAL_SIZE = QSize(1366, 768)


def prepare(application: QApplication) -> GarbageCollector:
    """Set the application up, and return its garbage collector, which the caller must keep.

    The collector runs on the window's thread, as a Qt object must not be destroyed on any other.
    """
    application.setApplicationName("PHM Studio")
    application.setStyle("Fusion")  # the same on every system, and it follows light and dark
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    application.setDesktopFileName("phmstudio")
    keep_qt_from_remembering()
    appearance.apply()
    application.styleHints().colorSchemeChanged.connect(lambda _: appearance.apply())
    # Each call into Qt lets go of the interpreter, and a busy run would then keep it for 5 ms.
    sys.setswitchinterval(0.0005)
    gc.freeze()  # or every full collection walks through all the libraries, and stalls the window
    return GarbageCollector()


def close_unless_asking(window: MainWindow) -> None:
    """Close the window on Ctrl-C, unless a question is open: Qt would grant that second request without asking."""
    if QApplication.activeModalWidget() is None:
        window.close()


def run_window(source: str | None) -> int:
    """Show the window, with the file or example `source` if there is one, and return the exit status."""
    application = QApplication(sys.argv[:1])
    collector = prepare(application)
    window = MainWindow()
    sys.excepthook = lambda kind, error, trace: window.show_crash(error)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, partial(close_unless_asking, window)))
    room = window.screen().availableSize()
    window.resize(USUAL_SIZE.boundedTo(room))
    if room.width() <= USUAL_SIZE.width() or room.height() <= USUAL_SIZE.height():
        window.showMaximized()
    else:
        window.show()
    # Opening the first project loads the rest of the program.
    window.document.opened.connect(gc.freeze, Qt.ConnectionType.SingleShotConnection)
    QTimer.singleShot(0, partial(window.begin, source))
    # Loaded while the user looks at the start page, so that the first result does not wait for it.
    QTimer.singleShot(_SETTLED_MILLISECONDS, Thread(target=special.scipy_special).start)
    status = application.exec()
    collector.timer.stop()
    return status
