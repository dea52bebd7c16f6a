"""This module makes the charts of one history of a fleet."""

import numpy as np

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.loop.entities import Phase
from phmstudio.engine.one_history.states import States
from phmstudio.engine.results.result import RunResult
from phmstudio.model.data.paths import value_at
from phmstudio.model.editing.site_edits import site_names_by_asset
from phmstudio.model.fields import Needs, Unit
from phmstudio.model.inputs.tasks import stops_asset
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR
from phmstudio.present.chart import ZERO_LINE, Chart, Line, Series, Spans
from phmstudio.present.colours import CAUSE_COLOURS, strategy_colour
from phmstudio.present.formats import Quantity
from phmstudio.present.history import history_name
from phmstudio.present.metrics import CAUSE_LABELS
from phmstudio.present.run_charts import YEARS

DAYS = Quantity("Time from the start", Unit.DAYS)
_SPANS_IN_FIRST_VIEW = 50  # for each asset
_MOST_VISITS_NAMED, _MOST_YEARS_IN_DAYS = 3, 2
_DRAWN_UNDER = [Cause.VISITS, Cause.HIDDEN_FAILURES, *list(Cause)[Cause.INSPECTIONS : Cause.HIDDEN_FAILURES]]
_DRAWING_ORDER = [*_DRAWN_UNDER, *(cause for cause in Cause if cause not in _DRAWN_UNDER)]  # work shows over its waits


def _time_axis(result: RunResult, states: States) -> tuple[Quantity, float, tuple[float, float]]:
    """Return the axis, the hours in its unit, and the first view. It is in years if that view is long."""
    hours = result.calendar.end_hours * min(_SPANS_IN_FIRST_VIEW * states.assets / len(states.asset), 1)
    axis, unit = (YEARS, HOURS_PER_YEAR) if hours > _MOST_YEARS_IN_DAYS * HOURS_PER_YEAR else (DAYS, HOURS_PER_DAY)
    return axis, unit, (0.0, hours / unit)


def _assets_note(result: RunResult, states: States) -> str:
    is_cut = states.assets < result.project.operations.assets
    return f" Only the first {states.assets} assets are shown." if is_cut else ""


def _stopping_visits(result: RunResult, strategy_id: str) -> str:
    """Name the visits that an asset can be down for. Its states do not say which of them it is."""
    strategy = value_at(result.project, ("strategies", strategy_id))
    visits = result.project.operations.visits if strategy.starts_year else ()
    names = dict.fromkeys(
        one.name for one in (*visits, *strategy.visits_for(result.project.operations)) if stops_asset(one)
    )
    return " or ".join(names) if len(names) <= _MOST_VISITS_NAMED else "Whole asset"


def state_timeline(result: RunResult, strategy_id: str, history: int, states: States) -> Chart:
    """Chart what each asset is doing at each time, and why it is down."""
    flies = result.project.has(Needs.SORTIES)
    up = {
        Phase.STANDBY: ("Standby", "#D9DEE2"),
        Phase.PREPARING: ("Preparation", "#B5D8EE"),
        Phase.OPERATING: ("Flying", "#6FA8CF") if flies else ("Up", "#B5D8EE"),
        Phase.TURNING: ("Turnaround", "#BFE3D5"),
    }
    kinds = [(*look, False, ~states.is_down & (states.phase == phase)) for phase, look in up.items()]
    kinds += [
        (CAUSE_LABELS[cause], CAUSE_COLOURS[cause], True, states.is_down & (states.cause == cause))
        for cause in _DRAWING_ORDER
    ]
    names = np.array([*(component.name for component in result.project.components), "Whole asset"], object)
    axis, unit, first_view = _time_axis(result, states)
    times = np.array([states.start_hours, states.end_hours]) / unit
    series = []
    for name, colour, is_down, some in kinds:
        if some.any():
            details = np.where(is_down, names[states.component[some]], "")
            if name == CAUSE_LABELS[Cause.VISITS]:
                details[:] = _stopping_visits(result, strategy_id)
            series.append(Spans(name, colour, states.asset[some], times[0, some], times[1, some], details, is_down))
    if len((out := states.units_out).asset):
        ends = out.start_hours / unit, out.end_hours / unit
        stripe = Spans("Up, with a redundant unit out", "#1F5C94", out.asset, *ends, names[out.component], True, 0.35)
        series.insert(sum(not one.stands_out for one in series), stripe)  # over the time up, and under the outages
    title = f"{history_name(result, strategy_id, history)}: each asset's state"
    project = result.project
    homes = [f", {name[:20]}" for name in site_names_by_asset(project)]
    assets = [f"Asset {number + 1}{homes[number] if homes else ''}" for number in range(states.assets)]
    note = "Zoomed out, even the shortest outage is drawn one pixel wide." + _assets_note(result, states)
    if (states.phase == Phase.ABSENT).any():
        note += " A row is blank before its asset joins, and after it retires."
    if project.operations.visits:
        note += " Work within a visit shows as the visit, and a route takes no time; Events lists them all."
    if project.fleet and project.fleet.shift:
        note += " Hours between shifts count as waiting for crews."
    return Chart(title, axis, Quantity("Asset"), series, note, assets, first_view)


def assets_up(result: RunResult, strategy_id: str, history: int, states: States) -> Chart:
    """Chart the number of assets that are up at each time."""
    down = states.is_down | (states.phase == Phase.ABSENT)
    times, position = np.unique(
        np.concatenate([[0, result.calendar.end_hours], states.start_hours[down], states.end_hours[down]]),
        return_inverse=True,
    )
    changes = np.bincount(position, np.concatenate([[0, 0], -np.ones(down.sum()), np.ones(down.sum())]))
    up, name = states.assets + np.cumsum(changes)[:-1], history_name(result, strategy_id, history)
    axis, unit, first_view = _time_axis(result, states)
    steps, colour = times.repeat(2)[1:-1] / unit, strategy_colour(result.project, strategy_id)
    series: list[Series] = [Line(name, colour, steps, up.repeat(2).astype(np.float64)), ZERO_LINE]
    y, note = Quantity("Assets available"), _assets_note(result, states).strip()
    return Chart(f"{name}: assets available", axis, y, series, note, first_view=first_view)
