"""These panes each show one chart, with lists to choose what it is of."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QSpinBox

from phmstudio.engine.results.decision import challengers
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Choice, Label, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.plots.view import ChartView
from phmstudio.present import run_charts
from phmstudio.present.chart import Chart
from phmstudio.present.verdict import USUAL_CONFIDENCE

ChoiceList: TypeAlias = Sequence[tuple[Any, str]]
_VIEWS = [("time", "Over time"), ("histogram", "Histogram")]


class ChartPane(Pane):
    """This pane calls `make` with the result and the key picked in each list. A list may depend on the result."""

    shows_every_strategy = True

    def __init__(
        self, make: Callable[..., Chart], *, is_small: bool = False, **lists: ChoiceList | Callable[[Any], ChoiceList]
    ) -> None:
        super().__init__()
        self._make, self._lists = make, lists
        self.choices = {name: Choice(name.capitalize(), self.redraw, letters=14) for name in lists}
        self.view = ChartView(is_small)
        self.controls = row(None, *self.choices.values(), *(() if is_small else (self.view.export_button,)))
        self.setLayout(column(self.controls, self.view, grow=self.view, margin=6))

    def draw(self) -> None:
        for name, options in self._lists.items():
            self.choices[name].offer(options(self.result) if callable(options) else options)
            self.choices[name].setVisible(self.choices[name].count() > 1)
        self.work_out(partial(self._make, *self.arguments()), partial(self.view.show_chart, stamp=self.stamp))

    def arguments(self) -> list[Any]:
        return [self.result, *(choice.key for choice in self.choices.values())]


class ScopedPane(ChartPane):
    """This pane also tells `make`, last, whether the chart is for one asset and not for the whole programme."""

    def arguments(self) -> list[Any]:
        return [*super().arguments(), self.per_asset]


def each_strategy(result: RunResult) -> ChoiceList:
    return [(key, strategy.name) for key, strategy in result.strategies.items()]


def _any_strategy(result: RunResult) -> ChoiceList:
    return [(run_charts.ALL, "All strategies"), *each_strategy(result)]


def _challengers(result: RunResult) -> ChoiceList:
    return [(one.id, one.name) for one in challengers(result)]


def _stocked_first(result: RunResult) -> ChoiceList:
    def unstocked(key: str) -> bool:
        return not any(len(strategy.components[key]["spares_on_hand"].mean) for strategy in result.strategies.values())

    return sorted(((one.id, one.name) for one in result.project.components), key=lambda option: unstocked(option[0]))


def _breakdowns(result: RunResult) -> ChoiceList:
    components = result.project.components if len(result.project.components) > 1 else ()
    options = [(("cause", run_charts.ALL), "By cause"), (("component", run_charts.ALL), "By part")]
    options += [(("both", key), f"By both: {name}") for key, name in each_strategy(result) if components]
    if components and len(result.strategies) > 1:
        options.append((("savings", run_charts.ALL), "Savings by part"))
    return options + [(("cause", component.id), f"By cause: {component.name}") for component in components]


def _breakdown(result: RunResult, measure: str, split: tuple[str, str], per_asset: bool) -> Chart:
    by, key = split
    if by == "savings":
        return run_charts.component_savings(result, per_asset)
    if by == "both":
        return run_charts.stacked_breakdown(result, measure, key)
    return run_charts.breakdown(result, measure, by, key)


class BreakdownPane(ScopedPane):
    def __init__(self) -> None:
        super().__init__(_breakdown, measure=[("cost", "Cost"), ("downtime_hours", "Downtime")], split=_breakdowns)

    def draw(self) -> None:
        super().draw()
        self.choices["measure"].setEnabled(self.choices["split"].key[0] != "savings")


def _costs(result: RunResult, view: str, strategy_id: str, per_asset: bool) -> Chart:
    if view == "histogram":
        return run_charts.spread(result, "life_cycle_cost", strategy_id, per_asset)
    return run_charts.cost_histories(result, strategy_id)


def _events(result: RunResult, view: str, strategy_id: str, per_asset: bool) -> Chart:
    if view == "failures_avoided":
        return run_charts.spread(result, view, strategy_id, per_asset)
    return run_charts.events(result, view, strategy_id)


def _availability_views(result: RunResult) -> ChoiceList:
    return [*_VIEWS, ("assets", "Assets available")] if result.project.fleet else _VIEWS


class ReturnsPane(ChartPane):
    """This pane shows the spread of the ROI. Its confidence can be typed, or dragged as a line."""

    def __init__(self) -> None:
        super().__init__(run_charts.returns, strategy=_challengers)
        self.confidence = QSpinBox(minimum=1, maximum=99, suffix="%", value=round(USUAL_CONFIDENCE * 100))
        self.confidence.setAccessibleName("Confidence")
        self.confidence.setKeyboardTracking(False)
        self.confidence.valueChanged.connect(self.redraw)
        self.controls.insertWidget(2, Label("Confidence", wrap=False))
        self.controls.insertWidget(3, self.confidence)
        self.view.rule_dragged.connect(self._follow_line)
        # Redrawing deletes the line, which must wait until it has finished with the mouse.
        self.view.rule_dropped.connect(lambda: QTimer.singleShot(0, self, self.redraw))

    def arguments(self) -> list[Any]:
        return [*super().arguments(), self.confidence.value() / 100, self.per_asset]

    def _follow_line(self, position: float) -> None:
        _, values = run_charts.returns_of(self.result, self.choices["strategy"].key, self.per_asset)
        with QSignalBlocker(self.confidence):
            self.confidence.setValue(round(100 * float((values >= position).mean())))
        self.work_out(partial(run_charts.returns, *self.arguments()), self._describe)

    def _describe(self, chart: Chart) -> None:
        self.view.note.setText(chart.note)
        self.view.legend.describe(chart)


def cost_pane() -> Pane:
    return ScopedPane(_costs, view=_VIEWS, strategy=_any_strategy)


def availability_pane() -> Pane:
    return ChartPane(run_charts.availability, view=_availability_views, strategy=_any_strategy)


def payback_pane() -> Pane:
    views = [("savings", "Cumulative savings"), ("payback", "Payback time")]
    return ScopedPane(
        run_charts.savings,
        view=views,
        strategy=lambda result: [*_challengers(result), (run_charts.ALL, "All strategies")],
    )


def events_pane() -> Pane:
    views = [
        ("unscheduled_events", "Failures"),
        ("scheduled_events", "Planned removals"),
        ("failures_avoided", "Removed before failure"),
    ]
    return ScopedPane(_events, view=views, strategy=_any_strategy)


def spares_pane() -> Pane:
    views = [("spares_on_hand", "Spares on hand"), ("stock_outs", "Stock-outs")]
    return ChartPane(run_charts.spares, view=views, component=_stocked_first)
