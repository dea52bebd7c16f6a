"""These panes each show one chart, with lists to choose what it is of."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QSpinBox

from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import ElidedChoice, Label, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.plots.view import ChartView
from phmstudio.present import run_charts
from phmstudio.present.chart import Chart
from phmstudio.present.verdict import USUAL_CONFIDENCE

ChoiceList: TypeAlias = Sequence[tuple[Any, str]]
_PAIR, _LEADER, _RIVAL = " pair", " leader", " rival"  # in place of an id, which never has a space
_LETTERS = {"measure": 7, "split": 9, "strategy": 9, "part": 9}  # so that three lists fit across half a page
_VIEWS = [("time", "Over time"), ("histogram", "Histogram")]


class ChartPane(Pane):
    """This pane calls `make` with the result and the key picked in each list. A list may depend on the result."""

    shows_every_strategy = True

    def __init__(
        self, make: Callable[..., Chart], *, is_small: bool = False, **lists: ChoiceList | Callable[[Any], ChoiceList]
    ) -> None:
        super().__init__()
        self._make, self._lists = make, lists
        self.choices = {
            name: ElidedChoice(name.capitalize(), self.redraw, letters=_LETTERS.get(name, 13)) for name in lists
        }
        self.view = ChartView(is_small)
        self.controls = row(None, *self.choices.values(), *(() if is_small else (self.view.export_button,)))
        self.setLayout(column(self.controls, self.view, grow=self.view, margin=6))

    def draw(self) -> None:
        for name, options in self._lists.items():
            self.choices[name].offer(options(self.result) if callable(options) else options)
            self.choices[name].setVisible(self.choices[name].count() > 1)
        self.work_out(partial(self._make, *self.arguments()), self.show_chart)

    def show_chart(self, chart: Chart) -> None:
        self.view.show_chart(chart, self.stamp)

    def arguments(self) -> list[Any]:
        return [self.result, *(choice.key for choice in self.choices.values())]


class ScopedPane(ChartPane):
    """This pane also tells `make`, last, whether the chart is for one asset and not for the whole programme."""

    def arguments(self) -> list[Any]:
        return [*super().arguments(), self.per_asset]


def each_strategy(result: RunResult) -> ChoiceList:
    """List the leader and its rival first. They are keyed by their roles, so that the list follows the comparison."""
    roles = {result.baseline: _RIVAL, result.project.leader: _LEADER}
    ranked = sorted(result.strategies.values(), key=lambda one: (one.id != result.project.leader, one.id not in roles))
    return [(roles.get(one.id, one.id), one.name) for one in ranked]


def strategy_id(result: RunResult, key: str) -> str:
    """Return the id of a strategy that was picked from `each_strategy`."""
    return {_LEADER: str(result.project.leader), _RIVAL: result.baseline}.get(key, key)


def only(result: RunResult, key: str = _PAIR) -> RunResult:
    """Return the run with only the strategies that a choice names. By default they are the two that are compared."""
    if key == run_charts.ALL:
        return result
    ids = [strategy_id(result, one) for one in ((_RIVAL, _LEADER) if key == _PAIR else (key,))]
    return replace(result, strategies={one: result.strategies[one] for one in ids})


def _any_strategy(result: RunResult) -> ChoiceList:
    if len(result.strategies) == 1:
        return each_strategy(result)
    every = [(run_charts.ALL, "All strategies")] if len(result.strategies) > 2 else []
    return [(_PAIR, "These two"), *every, *each_strategy(result)]


def _pair_or_all(result: RunResult) -> ChoiceList:
    return [one for one in _any_strategy(result) if one[0] in (_PAIR, run_charts.ALL)] or each_strategy(result)


def leader_id(result: RunResult) -> str:
    """Return the id of the strategy that is judged, or "" if it has no rival."""
    return str(result.project.leader) if result.project.against else ""


def _is_stocked(result: RunResult, key: str) -> bool:
    return any(len(strategy.components[key]["spares_on_hand"].mean) for strategy in result.strategies.values())


def _stocked_first(result: RunResult) -> ChoiceList:
    parts = sorted(result.project.components, key=lambda one: not _is_stocked(result, one.id))
    return [(one.id, one.name) for one in parts]


def _breakdowns(result: RunResult) -> ChoiceList:
    components = result.project.components if len(result.project.components) > 1 else ()
    options = [(("cause", run_charts.ALL), "By cause"), (("component", run_charts.ALL), "By part")]
    options += [(("both", key), f"By both: {name}") for key, name in each_strategy(result) if components]
    if components and len(result.strategies) > 1:
        options.append((("savings", run_charts.ALL), "Savings by part"))
    return options + [(("cause", component.id), f"By cause: {component.name}") for component in components]


def _breakdown(result: RunResult, measure: str, split: tuple[str, str], whose: str, per_asset: bool) -> Chart:
    by, key = split
    if by == "savings":
        return run_charts.component_savings(only(result, whose), per_asset)
    if by == "both":
        return run_charts.stacked_breakdown(result, measure, strategy_id(result, key), per_asset)
    return run_charts.breakdown(only(result, whose), measure, by, key, per_asset)


class BreakdownPane(ScopedPane):
    def __init__(self) -> None:
        super().__init__(
            _breakdown,
            measure=[("cost", "Cost"), ("downtime_hours", "Downtime")],
            split=_breakdowns,
            strategy=_pair_or_all,
        )

    def draw(self) -> None:
        super().draw()
        self.choices["measure"].setEnabled(self.choices["split"].key[0] != "savings")
        self.choices["strategy"].setEnabled(self.choices["split"].key[0] != "both")


def _costs(result: RunResult, view: str, whose: str, per_asset: bool) -> Chart:
    if view == "histogram":
        return run_charts.spread(only(result, whose), "life_cycle_cost", per_asset=per_asset)
    return run_charts.cost_histories(only(result, whose), per_asset=per_asset)


def _events(result: RunResult, view: str, whose: str, per_asset: bool) -> Chart:
    make = run_charts.spread if view == "failures_avoided" else run_charts.events
    return make(only(result, whose), view, run_charts.ALL, per_asset)


def _availability_views(result: RunResult) -> ChoiceList:
    return [*_VIEWS, ("assets", "Assets available")] if result.project.fleet else _VIEWS


class ReturnsPane(ChartPane):
    """This pane shows the spread of the ROI. Its confidence can be typed, or dragged as a line."""

    def __init__(self) -> None:
        super().__init__(run_charts.returns)
        self.confidence = QSpinBox(minimum=1, maximum=99, suffix="%", value=round(USUAL_CONFIDENCE * 100))
        self.confidence.setAccessibleName("Confidence")
        self.confidence.setKeyboardTracking(False)
        self.confidence.valueChanged.connect(self.redraw)
        self.controls.insertWidget(1, Label("Confidence", wrap=False))
        self.controls.insertWidget(2, self.confidence)
        self.view.rule_dragged.connect(self._follow_line)
        # Redrawing deletes the line, which must wait until it has finished with the mouse.
        self.view.rule_dropped.connect(lambda: QTimer.singleShot(0, self, self.redraw))

    def arguments(self) -> list[Any]:
        return [self.result, leader_id(self.result), self.confidence.value() / 100, self.per_asset]

    def _follow_line(self, position: float) -> None:
        _, values = run_charts.returns_of(self.result, leader_id(self.result), self.per_asset)
        with QSignalBlocker(self.confidence):
            self.confidence.setValue(round(100 * float((values >= position).mean())))
        self.work_out(partial(run_charts.returns, *self.arguments()), self._describe)

    def _describe(self, chart: Chart) -> None:
        self.view.note.setText(chart.note)
        self.view.legend.describe(chart)


def cost_pane() -> Pane:
    return ScopedPane(_costs, view=_VIEWS, strategy=_any_strategy)


def availability_pane() -> Pane:
    return ChartPane(
        lambda result, view, whose: run_charts.availability(only(result, whose), view),
        view=_availability_views,
        strategy=_any_strategy,
    )


def payback_pane() -> Pane:
    views = [("savings", "Cumulative savings"), ("payback", "Payback time")]
    return ScopedPane(
        lambda result, view, whose, per_asset: run_charts.savings(only(result, whose), view, per_asset=per_asset),
        view=views,
        strategy=_pair_or_all,
    )


def events_pane() -> Pane:
    views = [
        ("unscheduled_events", "Failures"),
        ("scheduled_events", "Planned removals"),
        ("failures_avoided", "Removed before failure"),
    ]
    return ScopedPane(_events, view=views, strategy=_any_strategy)


def _spares(result: RunResult, view: str, part_id: str, whose: str, per_asset: bool) -> Chart:
    return run_charts.spares(only(result, whose), view, part_id, per_asset)


class SparesPane(ScopedPane):
    def __init__(self) -> None:
        views = [("spares_on_hand", "On hand"), ("stock_outs", "Stock-outs")]
        super().__init__(_spares, view=views, part=_stocked_first, strategy=_pair_or_all)

    def draw(self) -> None:
        super().draw()
        self.shrunk.emit(not _is_stocked(self.result, _stocked_first(self.result)[0][0]))
