"""This module runs work that the user waits for, behind a progress bar with Cancel."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.gui.running.runner import Cancelled, Runner


@contextmanager
def _progress_dialog(parent: QWidget, text: str) -> Iterator[QProgressDialog]:
    dialog = QProgressDialog(text, "Cancel", 0, 100, parent, autoClose=False, autoReset=False)
    dialog.setWindowTitle("PHM Studio")
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumWidth(360)
    dialog.show()
    try:
        yield dialog
    finally:
        dialog.hide()
        dialog.deleteLater()


def wait_for(parent: QWidget, text: str, job: Callable[[Progress], Any]) -> Any:
    """Run a job on another thread, and return its outcome. Raise Cancelled, or whatever the job raises."""
    loop, outcomes, errors = QEventLoop(), list[Any](), list[Exception]()
    with _progress_dialog(parent, text) as dialog:
        runner = Runner(dialog)
        runner.progressed.connect(lambda share, _: dialog.setValue(int(share * 100)))
        runner.succeeded.connect(lambda outcome, _: outcomes.append(outcome))
        runner.failed.connect(errors.append)
        runner.ended.connect(loop.quit)
        dialog.canceled.connect(runner.cancel)
        runner.start(job)
        loop.exec()
        runner.shut_down()
    if not outcomes:
        raise errors[0] if errors else Cancelled
    return outcomes[0]


def wait_on_this_thread(parent: QWidget, text: str, job: Callable[[Progress], Any]) -> Any:
    """Run a job that draws, and so must stay on the window's thread. Return its outcome, or raise Cancelled."""

    def report(share: float) -> None:
        dialog.setValue(int(share * 100))  # which also handles the window's events
        if dialog.wasCanceled():
            raise Cancelled

    with _progress_dialog(parent, text) as dialog:
        return job(report)
