"""This module fills the status bar with the count of problems, and the progress or the provenance of a run."""

from PySide6.QtWidgets import QProgressBar, QStatusBar

from phmstudio.gui.common.widgets import Label
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.model.data.number_text import counted
from phmstudio.present.formats import duration

_NOTE_MILLISECONDS = 12_000


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.problems, self.run, self.progress = Label(wrap=False), Label(wrap=False), QProgressBar()
        self.progress.setFixedSize(180, self.fontMetrics().height())
        self.progress.hide()
        self.setContentsMargins(4, 0, 6, 0)
        self.addWidget(self.problems)
        self.addPermanentWidget(self.progress)
        self.addPermanentWidget(self.run)
        document.converted.connect(lambda note: self.showMessage(note, _NOTE_MILLISECONDS))

    def describe(self, calculation: Calculation) -> None:
        """Show the count of problems, and either that a run is under way or what the last one was."""
        document, running = self._document, calculation.result_status is ResultStatus.RUNNING
        problems = {"fault": document.faults, "caution": document.cautions}
        counts = ", ".join(counted(len(found), noun) for noun, found in problems.items() if found)
        self.problems.setText(f"Problems: {counts or 'none'}")
        if running and self.progress.isHidden():
            self.progress.setValue(0)
            self.run.setText("Running…")
        self.progress.setVisible(running)
        if not running and calculation.result is None:
            self.run.clear()
        elif not running:
            settings = calculation.result.project.simulation
            took = f", {duration(calculation.seconds)}" if calculation.seconds else ""
            self.run.setText(f"{counted(settings.samples, 'history', 'histories')}, seed {settings.seed}{took}")

    def show_progress(self, share: float, seconds_left: float) -> None:
        if not self.progress.isHidden():
            self.progress.setValue(int(share * 100))
            left = f"About {duration(max(round(seconds_left), 1))} left"
            if seconds_left > 120:
                left += "; fewer samples would be quicker"
            self.run.setText("Running…" if seconds_left < 0 else left)
