"""These panes need a run of their own. It starts only when one is in view, and never on the window's thread."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.engine.forecast.drivers import DriverRanking, rank_drivers
from phmstudio.engine.forecast.periods import Forecast, forecast
from phmstudio.engine.results.decision import Decision
from phmstudio.gui.common.widgets import Choice, Label, as_widget, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.charts import each_strategy, strategy_id
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.running.runner import Runner
from phmstudio.model.faults import ProjectError
from phmstudio.present import drivers
from phmstudio.present import forecast as words
from phmstudio.present.chart import Chart
from phmstudio.present.table import Table


class _OnDemandPane(Pane):
    """Answers are kept until the result changes, so that going back to a choice is immediate."""

    def __init__(self, title: str, *choices: QWidget) -> None:
        super().__init__()
        self.headline, self.details, self._note = Label(bold=True), Label(), help_label()
        for label in (self.headline, self.details):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.view, self.table = ChartView(), TableView(title)
        self._body = as_widget(body := column(self.view, self.table, self._note, grow=self.view))
        body.setStretchFactor(self.table, 1)
        self._gap = QWidget()
        self.controls = controls = row(None, *choices, self.view.export_button, self.table.export_button)
        layout = column(controls, self.headline, self.details, self._body, self._gap, grow=self._body, margin=6)
        layout.setStretchFactor(self._gap, 1)
        self.setLayout(layout)
        self._answers: dict[object, Any] = {}
        self._asked: object = None
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._on_answer)
        self.runner.progressed.connect(lambda share, _: self.headline.setText(f"Working it out… {share:.0%}"))
        self.runner.failed.connect(self._on_failure)
        self.show_answer([""], None)

    def show_result(self, result: Any) -> None:
        if result is not self.result:
            self.runner.cancel()
            self._answers = {}
        super().show_result(result)

    def hideEvent(self, event: QHideEvent) -> None:
        if self.runner.is_running:
            self.runner.cancel()
            self._is_drawn = False

    def answer_to(self, question: object, job: Callable[[Progress], Any]) -> Any:
        """Return the kept answer, or start `job` and return None. The pane is drawn again when the job ends."""
        if question in self._answers:
            self.runner.cancel()
        elif question != self._asked or not self.runner.is_running:
            self._asked = question
            self.show_answer(["Working it out…"], None)
            self.runner.start(job)
        return self._answers.get(question)

    def _on_answer(self, answer: object) -> None:
        self._answers[self._asked] = answer
        self.redraw()

    def _on_failure(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self.show_answer([f"Nothing to show: {error}."], None)

    def show_answer(self, sentences: list[str], shown: Chart | Table | None, note: str = "") -> None:
        self.headline.setText(sentences[0])
        self.details.show_or_hide(" ".join(sentences[1:]))
        self._body.setVisible(shown is not None)
        self._gap.setVisible(shown is None)
        self._note.show_or_hide(note if isinstance(shown, Table) else "")
        for kind, widget in ((Chart, self.view), (Table, self.table)):
            widget.setVisible(isinstance(shown, kind))
            widget.export_button.setVisible(isinstance(shown, kind))
        if isinstance(shown, Chart):
            self.view.show_chart(shown, self.stamp)
        elif shown is not None:
            self.table.show_table(shown, self.stamp)


class ForecastPane(_OnDemandPane):
    shows_every_strategy = True

    def __init__(self) -> None:
        lists = {"View": 15, "Strategy": 14, "Period": 6, "Part": 12}
        self.choices = {name.lower(): Choice(name, lambda _: self.redraw(), size) for name, size in lists.items()}
        super().__init__("Forecast", *self.choices.values())

    def draw(self) -> None:
        project, choices = self.result.project, self.choices
        several = len(project.components) > 1
        tables = [("periods", "Table"), ("components", "By part")] if several else [("periods", "Table")]
        choices["view"].offer([*words.LABELS.items(), *tables])
        choices["strategy"].offer(each_strategy(self.result))
        choices["period"].offer([("year", "Yearly"), ("month", "Monthly")])
        parts = [(one.id, one.name) for one in project.components if several]
        choices["part"].offer([(words.PROGRAMME, "All parts"), *parts])
        view, strategy, period, part = (choice.key for choice in choices.values())
        choices["part"].setVisible(several and view != "components")
        choices["period"].setVisible(view != "components")
        strategy = strategy_id(self.result, strategy)
        found: Forecast | None = self.answer_to((strategy, period), partial(forecast, project, strategy, period, None))
        if found is None:
            return
        found = words.per_asset_forecast(found) if self.per_asset else found
        shown: Chart | Table
        if view == "components":
            part, shown = words.PROGRAMME, words.component_table(found, apart=True)
        elif view == "periods":
            shown = words.period_table(found, part, apart=True)
        else:
            shown = words.forecast_chart(found, view, part)
        self.show_answer(words.answer(found, part), shown, words.note(found))


class RiskPane(_OnDemandPane):
    """This pane ranks the uncertain inputs by their share of the variance of the leader's saving on its rival."""

    def __init__(self) -> None:
        self.choices = {"view": Choice("View", lambda _: self.redraw(), 6)}
        super().__init__("What drives the risk", *self.choices.values())

    def draw(self) -> None:
        decision, view = Decision.of(self.result), self.choices["view"]
        view.offer([("chart", "Chart"), ("table", "Table")])
        view.hide()
        if not decision.has_rival:
            self.shrunk.emit(True)
            self.show_answer(["Add a second strategy to see what drives the risk in its savings."], None)
            return
        leader = decision.leader.id
        found: DriverRanking | None = self.answer_to(
            leader, partial(rank_drivers, decision.as_shown.project, leader, None)
        )
        if found is not None:
            view.setVisible(is_ranked := found.chance is not None)
            self.shrunk.emit(not is_ranked)
            make = drivers.drivers_chart if view.key == "chart" else drivers.drivers_table
            self.show_answer(drivers.answer(found), make(found) if is_ranked else None, drivers.note(found))
