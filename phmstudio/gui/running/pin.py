"""This module holds a result, so that later ones can be compared with it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from phmstudio.engine.results.result import RunResult
from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import load
from phmstudio.gui.common import dialogs
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.gui.running.runner import Cancelled
from phmstudio.gui.running.waiting import wait_for
from phmstudio.model.faults import ProjectError

if TYPE_CHECKING:
    from phmstudio.present.changes import Comparison

_MOST_FAULTS_SHOWN = 5


class Pin(QObject):
    """A `Pin` holds an earlier result of this project, or the result of another file."""

    changed = Signal()

    def __init__(self, document: Document, calculation: Calculation, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.calculation = document, calculation
        self.result: RunResult | None = None
        self.file: Path | None = None  # if the result is of another project
        document.opened.connect(self.release)

    @property
    def can_pin(self) -> bool:
        """Return whether the result is whole and of the inputs in view. If not, the user cannot tell what is pinned."""
        return self.calculation.result_status is ResultStatus.CURRENT

    def hold(self) -> None:
        if self.can_pin:
            self._take(self.calculation.result, None)

    def release(self) -> None:
        if self.result is not None:
            self._take(None, None)

    def hold_file(self, window: QWidget) -> bool:
        """Ask for a project and run it. Return whether its result is now pinned."""
        if not (file := dialogs.file_to_open(window, "Compare with a project", self._document.folder)):
            return False
        try:
            result = wait_for(window, "Running that project…", lambda progress: simulate(load(file), progress=progress))
        except Cancelled:
            return False
        except ProjectError as error:
            faults = (str(fault)[:300] for fault in error.faults[:_MOST_FAULTS_SHOWN])
            dialogs.ask(window, "\n\n".join([f"{file} cannot be run, so it cannot be compared.", *faults]))
            return False
        self._take(result, file)
        if self.calculation.result_status is ResultStatus.STALE:
            self.calculation.run()
        return True

    def _take(self, result: RunResult | None, file: Path | None) -> None:
        self.result, self.file = result, file
        self.changed.emit()

    def compared_with(self, result: RunResult) -> "Comparison | None":
        """Return the comparison of the pinned result with this one, or None if nothing is pinned."""
        from phmstudio.present.changes import Comparison  # the window starts without it

        if (held := self.result) is None:
            return None
        if self.file is None:  # it is this project's, whose marking is the present one
            held = replace(held, project=held.project.model_copy(update={"marking": result.project.marking}))
        return Comparison(held, result)

    def change_summary(self, comparison: "Comparison | None", per_asset: bool = False) -> str:
        """Return a sentence or two on what has changed."""
        if comparison is None:
            return ""
        marking = comparison.before.project.marking
        in_brackets = f" ({marking})" if marking else ""
        since = f"Compared with {self.file.name}{in_brackets}." if self.file else "Pinned."
        return f"{since} {comparison.summary_for(per_asset)}"
