"""A sweep's curves, heat maps and best point."""

from functools import partial

import numpy as np

from phmstudio.model.metrics import HIGHER_IS_BETTER, METRIC_SPECS, metrics_of
from phmstudio.present.chart import Chart, Heat, Line, Series
from phmstudio.present.colours import graded, strategy_colour
from phmstudio.present.comparison import metric_figure
from phmstudio.present.formats import listed
from phmstudio.present.metrics import quantity_of
from phmstudio.present.studies.common import Presentation, curve, in_words, name_of, quantity_for, value_figure
from phmstudio.present.table import Cell, Table
from phmstudio.studies.sweep import Swept

_MOST_CURVES = 12


def _having(found: Swept, metric: str) -> list[str]:
    return [key for key in found.points[0] if np.isfinite(found.means(key, metric)).any()]


def _curves(found: Swept, metric: str) -> Chart:
    project, series = found.project, []
    for key in _having(found, metric):
        numbers = found.axes[0], found.means(key, metric), found.errors(key, metric)
        series += curve(project, name_of(project, key), strategy_colour(project, key), *numbers)
    x, y = quantity_for(found.variables[0], project), quantity_of(metric, project)
    note = f"Varying {found.variables[0].label}." if series else f"No strategy has a figure for {in_words(y.label)}."
    return Chart(f"{y.label} against {in_words(x.label)}", x, y, series, note)


def _two_ways(found: Swept, metric: str, key: str, heat: bool) -> Chart:
    project, (across, up) = found.project, found.axes
    x, y = (quantity_for(variable, project) for variable in found.variables)
    z, name = quantity_of(metric, project), name_of(project, key)
    means, errors = (numbers(key, metric).reshape(len(across), len(up)) for numbers in (found.means, found.errors))
    note = f"Varying {found.variables[0].label}, and {found.variables[1].label}."
    if heat:
        return Chart(f"{z.label} of {name}", x, y, [Heat(name, "", across, up, means, z)], note)
    series: list[Series] = []
    for column in np.unique(np.linspace(0, len(up) - 1, _MOST_CURVES).round().astype(int)).tolist():
        label, colour = f"{y.label} {y.text(up[column])}", graded(column, len(up))
        if len(up) <= 4:
            series += curve(project, label, colour, across, means[:, column], errors[:, column])
        else:
            series.append(Line(y.text(up[column]), colour, across, means[:, column], errors[:, column]))
    return Chart(f"{z.label} of {name}", x, z, series, note)


def _changes_of_leader(found: Swept) -> list[str]:
    keys, x = list(found.points[0]), quantity_for(found.variables[0], found.project)
    leaders = np.argmin([found.means(key, "life_cycle_cost") for key in keys], axis=0)
    first, changes = name_of(found.project, keys[leaders[0]]), np.flatnonzero(np.diff(leaders)) + 1
    if len(keys) == 1 or len(changes) > 3:
        return []
    later = [f"{name_of(found.project, keys[leaders[at]])} by {x.text(found.axes[0][at])}" for at in changes]
    return [f"The lowest mean cost is with {first} " + (f"at first, then {listed(later)}." if later else "throughout.")]


def present(found: Swept) -> Presentation:
    project, metric, best = found.project, found.study.metric, found.best()
    y, inputs = quantity_of(metric, project), [quantity_for(variable, project) for variable in found.variables]
    answer, setting = f"{y.label} does not change with {listed([in_words(x.label) for x in inputs])}.", ""
    details = [] if found.study.second else _changes_of_leader(found)
    if len(found.points) == 1:
        answer = "Only one value was tried; the table has its results."
    if best:
        key, at = best
        setting = listed(
            [f"{in_words(x.label)} {x.text(value)}" for x, value in zip(inputs, found.settings[at], strict=True)]
        )
        extreme = "highest" if metric in HIGHER_IS_BETTER else "lowest"
        answer = (
            f"{y.label} of {name_of(project, key)} is {extreme}, {y.text(found.means(key, metric)[at])}, at {setting}."
        )
        if any(value in (axis[0], axis[-1]) for value, axis in zip(found.settings[at], found.axes, strict=True)):
            details.insert(0, "That is at the end of the range.")

    keys, metrics = (
        _having(found, metric),
        [metric, *(other for other in metrics_of(project) if other != metric and _having(found, other))],
    )
    if found.study.second:
        keys = [key for key in keys if np.ptp(found.means(key, metric)) != 0] or keys
    rows: list[list[Cell]] = [
        [*map(value_figure, inputs, values), *(metric_figure(y, point[key].get(metric)) for key in keys)]
        for values, point in zip(found.settings, found.points, strict=True)
    ]
    table = Table(
        [*(x.heading for x in inputs), *(f"{name_of(project, key)} ({y.unit_text or y.label})" for key in keys)], rows
    )
    charts = {}
    for one in metrics:
        label = METRIC_SPECS[one].label
        if not found.study.second or not _having(found, one):
            charts[label] = partial(_curves, found, one)
            continue
        for key in sorted(_having(found, one), key=lambda key: not best or key != best[0]):
            for heat, form in ((True, "heat map"), (False, "curves"))[:: 1 if len(found.axes[1]) > 3 else -1]:
                charts[f"{label}: {name_of(project, key)}, {form}"] = partial(_two_ways, found, one, key, heat)
    return Presentation(answer, details, table, charts, f"Set {setting}" if best else "")
