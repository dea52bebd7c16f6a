"""This module shows a sweep's curves, heat maps and best point."""

from functools import partial

import numpy as np

from phmstudio.model.metrics import AGAINST_BASELINE, HIGHER_IS_BETTER, METRIC_SPECS, metrics_of
from phmstudio.present.chart import Chart, HeatMap, Line, Series
from phmstudio.present.colours import NEUTRAL, graded_colour, strategy_colour
from phmstudio.present.formats import listed
from phmstudio.present.headline import LeadFigure
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.studies.common import (
    Presentation,
    curve,
    first_few,
    in_cash,
    in_words,
    input_figure,
    mandatory_remarks,
    mean_text,
    multiplier,
    name_of,
    quantity_for,
    rival_words,
    saving_figures,
    scoped_cell,
    scoped_quantity,
    value_figure,
    verdict_words,
    with_the,
)
from phmstudio.present.table import Cell, Table
from phmstudio.studies.common.finding import mean_of
from phmstudio.studies.sweep import AGAINST_RIVAL, Swept

_MOST_CURVES = 12


def _strategies_with(found: Swept, metric: str) -> list[str]:
    has_rival = any(one.has_other_rival for one in found.judgements)
    keys = [AGAINST_RIVAL, *found.points[0]] if has_rival else list(found.points[0])
    return [key for key in keys if np.isfinite(found.means(key, metric)).any()]


def _name(found: Swept, key: str) -> str:
    if key != AGAINST_RIVAL:
        return name_of(found.project, key)
    rivals = " or ".join(dict.fromkeys(one.rival.name for one in found.judgements))
    return f"{name_of(found.project, found.judgements[0].leader)} against {rivals}"


def _leading(found: Swept, metric: str) -> list[str]:
    """Return the strategies that are shown first. A gain is shown against the rival alone, if that is what decides."""
    keys = _strategies_with(found, metric)
    return [AGAINST_RIVAL] if AGAINST_RIVAL in keys and found.varies_the_pair else keys


def _curves(found: Swept, scope: Scope, metric: str, keys: list[str]) -> Chart:
    project, series, factor = found.project, [], multiplier(scope, metric)
    leader, baseline = found.judgements[0].leader, name_of(project, project.baseline_id)
    for key in keys:
        numbers = found.axes[0], factor * found.means(key, metric), factor * found.errors(key, metric)
        name, colour = _name(found, key), strategy_colour(project, leader if key == AGAINST_RIVAL else key)
        if key != AGAINST_RIVAL and metric in AGAINST_BASELINE:
            name, colour = f"{name} against {baseline}", NEUTRAL if key == leader and AGAINST_RIVAL in keys else colour
        series += curve(project, name, colour, *numbers)
    x, label = quantity_for(found.variables[0], project), METRIC_SPECS[metric].label
    note = f"Varying {found.variables[0].label}." if series else f"No strategy has a figure for {in_words(label)}."
    return Chart(f"{label} against {in_words(x.label)}", x, scoped_quantity(scope, metric), series, note)


def _two_input_chart(found: Swept, scope: Scope, metric: str, key: str, form: str) -> Chart:
    project, (across, up) = found.project, found.axes
    x, y = (quantity_for(variable, project) for variable in found.variables)
    z, name = scoped_quantity(scope, metric), _name(found, key)
    means, errors = (
        multiplier(scope, metric) * numbers(key, metric).reshape(len(across), len(up))
        for numbers in (found.means, found.errors)
    )
    note = f"Varying {found.variables[0].label}, and {found.variables[1].label}."
    if form == "heat map":
        return Chart(f"{z.label} of {name}", x, y, [HeatMap(name, "", across, up, means, z)], note)
    series: list[Series] = []
    note += f" Each curve is one value of {in_words(y.label)}"
    note += f"; {_MOST_CURVES} of the {len(up)} are drawn." if len(up) > _MOST_CURVES else "."
    for column in np.unique(np.linspace(0, len(up) - 1, _MOST_CURVES).round().astype(int)).tolist():
        label, colour = f"{y.label} {y.text(up[column])}", graded_colour(column, len(up))
        if len(up) <= 4:
            series += curve(project, label, colour, across, means[:, column], errors[:, column])
        else:
            series.append(Line(y.text(up[column]), colour, across, means[:, column], errors[:, column]))
    return Chart(f"{z.label} of {name}", x, z, series, note)


def _changes_of_leader(found: Swept) -> list[str]:
    keys, x = list(found.points[0]), quantity_for(found.variables[0], found.project)
    leaders = []
    for point, judgement in zip(found.points, found.judgements, strict=True):
        costs = [(name_of(found.project, key), mean_of(point[key]["life_cycle_cost"])) for key in keys]
        if judgement.rival.against not in keys:  # the control
            own = mean_of(point[judgement.leader]["life_cycle_cost"])
            costs.append((judgement.rival.name, own + judgement.rival.savings.mean))
        least = min(cost for _, cost in costs)
        leaders.append(listed([name for name, cost in costs if cost == least]))
    changes = [at for at in range(1, len(leaders)) if leaders[at] != leaders[at - 1]]
    if len(keys) == 1 or len(changes) > 3:
        return []
    later = "".join(f", then {leaders[at]} from {x.text(found.axes[0][at])}" for at in changes)
    return [f"The lowest mean life cycle cost is with {leaders[0]} {'at first' if later else 'throughout'}{later}."]


def _better_there(found: Swept, scope: Scope, key: str, at: int) -> str:
    """Return a sentence that names the strategies that do better at this one's best point, or "" if none does."""
    if key == AGAINST_RIVAL:
        return ""
    metric, y = found.study.metric, quantity_of(found.study.metric, found.project)
    sign, word = (-1, "higher") if metric in HIGHER_IS_BETTER else (1, "lower")
    means = {other: found.means(other, metric)[at] for other in found.points[at]}
    better = sorted((one for one in means if sign * means[one] < sign * means[key]), key=lambda one: sign * means[one])
    if not better:
        return ""
    named = [f"{name_of(found.project, one)} ({y.text(multiplier(scope, metric) * means[one], 3)})" for one in better]
    return f"At that value, {with_the(y.label)} is {word} still with {first_few(named, 3)}."


def present(found: Swept, scope: Scope) -> Presentation:
    project, metric, best = found.project, found.study.metric, found.best()
    y, inputs = quantity_of(metric, project), [quantity_for(variable, project) for variable in found.variables]
    answer = f"{y.label} does not change with {listed([in_words(x.label) for x in inputs])} over the values tried."
    provisos, apply_text = mandatory_remarks(project, found.variables), ""
    figures, sequel = list[LeadFigure](), list[str]()

    def setting_at(at: int, word: str = "at") -> str:
        return listed(
            [f"{with_the(x.label)} {word} {x.text(value)}" for x, value in zip(inputs, found.settings[at], strict=True)]
        )

    if allowed := found.best(keeping_mandatory=True):
        apply_text = f"Set {setting_at(allowed[1], 'to')}"
        if allowed != best:
            provisos.append(f"Of the values that keep to it, the best is {setting_at(allowed[1])}.")
    details = [] if found.study.second else _changes_of_leader(found)
    if not _strategies_with(found, metric):
        answer = f"No strategy has a figure for {in_words(y.label)} at any of these values."
    elif len(found.points) == 1:
        answer = "Only one value was tried; the table has its results."
    if best:
        key, at = best
        extreme = "highest" if metric in HIGHER_IS_BETTER else "lowest"
        judgement = found.judgements[at]
        name = name_of(project, judgement.leader if key == AGAINST_RIVAL else key)
        is_judged = key == AGAINST_RIVAL or (key == judgement.leader and not judgement.has_other_rival)
        against = ""
        if metric in AGAINST_BASELINE:
            whom = rival_words([judgement]) if is_judged else name_of(project, project.baseline_id)
            against = f", against {whom}"
        is_verdict = is_judged and metric == "savings"
        cash = f" ({in_cash(scope, judgement.rival)})" if is_verdict else ""
        mean = multiplier(scope, metric) * found.means(key, metric)[at]
        answer = (
            f"Of the values tried, {name} has its {extreme} {in_words(y.label)} with {setting_at(at)}: "
            f"{mean_text(scope, metric, mean)}{cash}{against}."
        )
        figures = [
            input_figure(f"Best {in_words(x.label)}", x, value)
            for x, value in zip(inputs, found.settings[at], strict=True)
        ]
        if not is_verdict:
            figures.append(LeadFigure(scoped_quantity(scope, metric).label, y.text(mean, 3), name))
        figures = [*figures[:2], *saving_figures(scope, judgement, "there")]
        provisos += filter(None, [_better_there(found, scope, key, at)])
        if judgement.has_rival and not is_verdict:
            sequel.append(f"There, {verdict_words(scope, judgement)}.")
        if at_ends := [
            in_words(x.label)
            for x, one, value, axis in zip(inputs, found.variables, found.settings[at], found.axes, strict=True)
            if value in (axis[0], axis[-1]) and one.spec.limits.low < value < one.spec.limits.high
        ]:
            whose = f" of {listed(at_ends)}" if found.study.second else ""
            provisos.append(f"The best value is at an end of the range{whose}, so a wider one may go further.")
    if of_the_past := [variable for variable in found.variables if variable.sets_starting_ages(project)]:
        instead = "it as another strategy's change" if of_the_past[0].maintenance else "a copy of the baseline"
        details.append(
            "At each value the fleet starts with the ages that it would have if the baseline had always been set so. "
            f"To price a change made today, sweep {instead}."
        )

    keys = _leading(found, metric)
    metrics = [metric, *(other for other in metrics_of(project) if other != metric and _strategies_with(found, other))]
    if found.study.second:
        keys = [key for key in keys if np.ptp(found.means(key, metric)) != 0] or keys
    rows: list[list[Cell]] = [
        [
            *map(value_figure, inputs, values),
            *(scoped_cell(scope, metric, found.figure(at, key, metric)) for key in keys),
        ]
        for at, values in enumerate(found.settings)
    ]
    whose = scoped_quantity(scope, metric).label.removeprefix(y.label)
    headings = [f"{_name(found, key)} ({y.unit_text or y.label}{whose})" for key in keys]
    table = Table([*(x.heading for x in inputs), *headings], rows)
    charts = {}
    for one in metrics:
        label = METRIC_SPECS[one].label
        if not found.study.second or not _strategies_with(found, one):
            charts[label] = partial(_curves, found, scope, one, _leading(found, one))
            if (every := _strategies_with(found, one)) != _leading(found, one):
                charts[f"{label}, against the baseline too"] = partial(_curves, found, scope, one, every)
            continue
        for key in sorted(_strategies_with(found, one), key=lambda key: not best or key != best[0]):
            for form in ("heat map", "curves") if len(found.axes[1]) > 3 else ("curves", "heat map"):
                charts[f"{label}: {_name(found, key)}, {form}"] = partial(
                    _two_input_chart, found, scope, one, key, form
                )
    return Presentation(
        answer, [*provisos, *details], table, charts, apply_text, provisos=provisos, figures=figures, sequel=sequel
    )
