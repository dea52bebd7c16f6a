"""This module imports a prognostic algorithm's log as a policy that replays it."""

from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.log_reading import LOG_MEANINGS, read_log_and_lives
from phmstudio.fitting.logs import with_log
from phmstudio.gui.common.widgets import Label, heading
from phmstudio.gui.imports.dialog import ImportDialog
from phmstudio.gui.imports.outcome import ImportOutcome, ImportWork
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.project.document import Document
from phmstudio.model.editing.edits import new_project
from phmstudio.model.editing.fleet_edits import with_new_policies_waiting
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.present.logs import log_summary, metrics_summary, predictions_chart, warning_chart

_ADVICE = "Choose or paste a table with a row for each reading: the unit, the prediction, and the truth or the age."


class LogDialog(ImportDialog):
    """A `LogDialog` replaces the policy at `place` or, with no place, one that the user picks."""

    topic = "data#prediction-logs"

    def __init__(self, parent: QWidget, document: Document, place: Place = ()) -> None:
        super().__init__(parent, document, "Import a prediction log", _ADVICE, LOG_MEANINGS)
        project, self._place = document.project, place
        self.options.add_number("hours_per_unit", specs(PredictionLog)["hours_per_unit"])
        self.form.addRow(heading("Replay it"))
        components = [(one.id, one.name) for one in project.components if not place or one.id == place[3]]
        if place:
            strategies = [(one.id, one.name) for one in project.strategies if one.id == place[1]]
        else:
            strategies = [("", "A new strategy")]
            strategies += [(one.id, one.name) for one in project.strategies if one.id != project.baseline_id]
        self._component = self.options.add_choice("component", "On", components)
        self._strategy = self.options.add_choice("strategy", "In", strategies)
        sentence = "In place of its monitored failure modes. Each run must start with a new unit."
        is_new = project.components == new_project().components
        self._lives = self.options.add_flag("use_lives", "Take the part's life from the log too", sentence, is_new)
        self.summary, self.warning, self.tabs = Label(bold=True), Label(tone="caution"), QTabWidget()
        self.metrics = Label()
        self._views = [ChartView(), ChartView()]
        self.tabs.addTab(self._views[0], "Prediction against truth")
        self.tabs.addTab(self._views[1], "Warning time against threshold")
        self.tabs.hide()
        for widget in (self.summary, self.metrics, self.warning, self.tabs):
            self.results.addWidget(widget, int(widget is self.tabs))

    def work(self) -> ImportWork:
        project, component, strategy = self.document.project, self._component.key, self._strategy.key
        hours, lives = self.options.number("hours_per_unit"), self._lives.isChecked()

        def read(outcome: ImportOutcome, columns: Columns, progress: Progress) -> None:
            log, ages = read_log_and_lives(columns, hours)
            outcome.found = {"summary": log_summary(log), "charts": [predictions_chart(log), warning_chart(log)]}
            outcome.found["metrics"] = metrics_summary(log)
            changed, study = with_log(project, component, log, strategy, use_lives=lives, ages_at_failure=ages)
            outcome.project = with_new_policies_waiting(project, changed)
            outcome.place = self._place or study

        return read

    def show_found(self, found: dict[str, Any]) -> None:
        summary, *cautions = found.get("summary", [""])
        self.summary.show_or_hide(summary)
        self.metrics.show_or_hide(found.get("metrics", ""))
        self.warning.show_or_hide(" ".join(cautions))
        self.tabs.setVisible(bool(found))
        for view, chart in zip(self._views, found.get("charts", []), strict=False):
            view.show_chart(chart, Stamp(self.document.project.marking))
