"""Work that the user waits for, behind a progress bar with Cancel."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.gui.running.runner import Runner


class Cancelled(Exception):
    pass


def _dialog(parent: QWidget, text: str) -> QProgressDialog:
    dialog = QProgressDialog(text, "Cancel", 0, 100, parent, autoClose=False, autoReset=False)
    dialog.setWindowTitle("PHM Studio")
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumWidth(360)
    dialog.show()
    return dialog


def wait_for(parent: QWidget, text: str, job: Callable[[Progress], Any]) -> Any:
    """Runs the job on another thread. Raises Cancelled, or whatever the job raises."""
    dialog, loop, outcomes, errors = _dialog(parent, text), QEventLoop(), list[Any](), list[Exception]()
    runner = Runner(dialog)
    runner.progressed.connect(lambda share, _: dialog.setValue(int(share * 100)))
    runner.succeeded.connect(lambda outcome, _: outcomes.append(outcome))
    runner.failed.connect(errors.append)
    runner.ended.connect(loop.quit)
    dialog.canceled.connect(runner.cancel)
    runner.start(job)
    loop.exec()
    runner.shut_down()
    dialog.hide()
    dialog.deleteLater()
    if not outcomes:
        raise errors[0] if errors else Cancelled
    return outcomes[0]


def wait_here(parent: QWidget, text: str, job: Callable[[Progress], Any]) -> Any:
    """For a job that draws, and so must stay on the window's thread."""
    dialog = _dialog(parent, text)

    def report(share: float) -> None:
        dialog.setValue(int(share * 100))  # which also lets the window breathe
        if dialog.wasCanceled():
            raise Cancelled

    try:
        return job(report)
    finally:
        dialog.hide()
        dialog.deleteLater()
