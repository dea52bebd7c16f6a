"""This module shows where ROI reaches its target: against the rival, and against the baseline."""

import re
from functools import partial

import numpy as np

from phmstudio.model.data.paths import value_at
from phmstudio.model.questions.maintenance import relaxations
from phmstudio.present.chart import Chart, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, listed, rounded
from phmstudio.present.headline import LeadFigure
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import mean_figure, metric_figure
from phmstudio.present.studies.common import (
    Presentation,
    curve,
    in_words,
    input_figure,
    mandatory_remarks,
    multiplier,
    name_of,
    paragraph,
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
from phmstudio.studies.break_even import BrokeEven, Crossing

_ROI_MEANING = "ROI here is mean savings ÷ mean extra investment."
_PAID_FOR = {"non_recurring": "position", "per_socket": "position", "annual": "position", "per_unit": "unit"}
_NEXT_TO_NOTHING = 1e-6  # of the range


def _chart(found: BrokeEven, scope: Scope, metric: str, *, with_baseline: bool = False) -> Chart:
    project, key, points = found.project, found.study.strategy, list(found.points.values())
    lines = [(True, " or ".join(dict.fromkeys(one.rival.name for one in points)), strategy_colour(project, key))]
    if with_baseline:
        lines.append((False, name_of(project, project.baseline_id), NEUTRAL))
    series: list[Series] = []
    for rival, against, colour in lines:
        means, errors = (
            multiplier(scope, metric)
            * np.array(
                [
                    (one.roi, one.roi_error) if metric == "roi" else (one.savings.mean, one.savings.standard_error)
                    for one in (point.against(rival) for point in points)
                ]
            ).T
        )
        if np.isfinite(means).any():
            series += curve(project, f"Against {against}", colour, np.array(list(found.points)), means, errors)
    if metric == "roi" or not found.study.target_roi:
        series.append(ReferenceLine("Target", NEUTRAL, found.study.target_roi, upright=False))
    reached = "Target reached" if found.study.target_roi else "Break-even"
    series += [ReferenceLine(reached, "", crossing.value) for crossing in found.rival_crossings]
    if with_baseline:
        _, against, colour = lines[1]
        series += [ReferenceLine(f"{reached} against {against}", colour, one.value) for one in found.crossings]
    x, y = quantity_for(found.variable, project), scoped_quantity(scope, metric)
    note = f"Varying {found.variable.label}." + (f" {_ROI_MEANING}" if metric == "roi" else "")
    return Chart(
        f"{quantity_of(metric, project).label} of {name_of(project, key)}, by {in_words(x.label)}", x, y, series, note
    )


def _table(found: BrokeEven, scope: Scope) -> Table:
    project, x = found.project, quantity_for(found.variable, found.project)
    roi, savings = quantity_of("roi", project), scoped_quantity(scope, "savings")
    chance = scoped_quantity(scope, "probability_of_saving")
    cash = scoped_quantity(scope, "savings", "In cash")
    headings = [x.heading, roi.heading, savings.heading, cash.heading, chance.heading]
    if found.has_other_rival:
        headings += ["Against", scoped_quantity(scope, "savings", "Savings on the baseline").heading]
    points = found.points | {one.value: one.point for one in (*found.crossings, *found.rival_crossings)}
    rows: list[list[Cell]] = []
    for value in sorted(points):
        point = points[value]
        row: list[Cell] = [
            value_figure(x, value),
            mean_figure(roi, point.rival.roi, point.rival.roi_error),
            scoped_cell(scope, "savings", point.rival.savings),
            scoped_cell(scope, "savings", point.rival.cash_savings),
            metric_figure(chance, point.rival.figures["probability_of_saving"]),
        ]
        if found.has_other_rival:
            row += [point.rival.name, scoped_cell(scope, "savings", point.baseline.savings)]
        rows.append(row)
    return Table(headings, rows)


def _is_step_at_start(found: BrokeEven, crossing: Crossing) -> bool:
    """Return whether a crossing is only where a monitor begins to warn, and so to be credited with a relaxed task."""
    span, strategy = found.study.vary, value_at(found.project, ("strategies", found.study.strategy))
    is_at_start = crossing.value - span.low <= _NEXT_TO_NOTHING * (span.high - span.low) and not crossing.is_most
    return is_at_start and bool(relaxations(found.project, strategy))


def _outcome(found: BrokeEven, x: Quantity, crossings: list[Crossing], *, rival: bool) -> str:
    """Return the words that follow the strategy's name in the sentence about its break-even."""
    study, path = found.study, found.variable.path
    roi = f"an ROI of {rounded(study.target_roi)}"
    meets, misses = (
        (f"reaches {roi}", f"falls short of {roi}") if study.target_roi else ("pays for itself", "loses money")
    )
    paid_for = _PAID_FOR.get(path[5]) if path[2:3] == ("policies",) and path[4:5] == ("investment",) else None
    each = f" for each {paid_for}" if paid_for else ""
    if crossings and _is_step_at_start(found, crossings[0]):
        return (
            f"{meets} at any {in_words(x.label)} above {x.text(study.vary.low)}, but only by relaxing what is mandatory"
        )
    if crossings:
        bound = "at most" if crossings[0].is_most else "at least"
        verb = "are" if re.search(r"[^s]s( \(.*\))?$", x.label) else "is"
        return f"{meets} as long as {with_the(x.label)} {verb} {bound} {x.text(crossings[0].value)}{each}"
    passes = all(point.against(rival).meets_target for point in found.points.values())
    span = f"{in_words(x.label)} that was tried, from {x.text(study.vary.low)} to {x.text(study.vary.high)}{each}"
    return f"{meets if passes else misses} at every value of {span}"


def _also(x: Quantity, crossings: list[Crossing]) -> str:
    if len(crossings) < 2:
        return ""
    others = listed([x.text(one.value) for one in crossings[1:]])
    return f" The answer holds only nearby: the target is also crossed at {others}."


def _against_rival(found: BrokeEven, x: Quantity) -> str:
    """Return the sentence on break-even against the rival, which may change with the input."""
    points, crossings = list(found.points.values()), found.rival_crossings
    rival = rival_words([crossings[0].point] if crossings else points)
    name, outcome = name_of(found.project, found.study.strategy), _outcome(found, x, crossings, rival=True)
    return f"Against {rival}, {name} {outcome}."


def _against_baseline(found: BrokeEven, x: Quantity) -> str:
    name, baseline = (name_of(found.project, key) for key in (found.study.strategy, found.project.baseline_id))
    outcome = _outcome(found, x, found.crossings, rival=False)
    return f"Against the baseline, {baseline}, {name} {outcome}.{_also(x, found.crossings)}"


def _crosses_alike(found: BrokeEven, x: Quantity) -> bool:
    """Say whether the rival is the baseline wherever the target is crossed, so that the two results are one."""
    rivals = {one.point.against(rival=True).against for one in found.rival_crossings}
    own, theirs = ([x.text(one.value) for one in crossings] for crossings in (found.crossings, found.rival_crossings))
    return rivals == {found.project.baseline_id} and own == theirs


def _about_the_rival(found: BrokeEven, scope: Scope) -> list[str]:
    points, said = list(found.points.values()), []
    if now := found.points.get(found.variable.present):
        said.append(f"As it is now, {verdict_words(scope, now)}.")
    if len(names := list(dict.fromkeys(one.rival.name for one in points))) > 1:
        said.append(f"The rival is chosen again at each value, and is {' or '.join(names)}.")
    elif points[0].is_against_best and not found.has_other_rival:
        said.append(f"{names[0]} is also this project's best strategy without PHM.")
    return paragraph(said)


def _figures(found: BrokeEven, scope: Scope, x: Quantity) -> list[LeadFigure]:
    figures, now = [], found.variable.present
    for first in (one for one in found.rival_crossings[:1] if not _is_step_at_start(found, one)):
        figures.append(input_figure("At most" if first.is_most else "At least", x, first.value, in_words(x.label)))
    if now is not None:
        figures.append(input_figure("Now", x, now, in_words(x.label)))
    return figures + (saving_figures(scope, found.points[now], "now") if now in found.points else [])


def present(found: BrokeEven, scope: Scope) -> Presentation:
    project, x = found.project, quantity_for(found.variable, found.project)
    answer, crossings = _against_rival(found, x), found.rival_crossings
    on_baseline = [_against_baseline(found, x)] if found.has_other_rival and not _crosses_alike(found, x) else []
    details, apply_text = [], ""
    if found.to_apply:
        apply_text = f"Set {in_words(x.label)} to {x.text(found.to_apply.value)}"
        if not crossings:
            apply_text += ", as found against the baseline"
    if crossings and not _is_step_at_start(found, crossings[0]):
        first = crossings[0]
        if first.standard_error > 0:
            details.append(f"The standard error of {x.text(first.value)} is about {x.text(first.standard_error, 2)}.")
        if found.variable.present is not None:
            details.append(f"{x.label} is now set to {x.text(found.variable.value)}.")
    else:
        details.append(f"{len(found.points)} values were tried. A wider range may hold the answer.")
    if found.metric != "roi":
        details.append("ROI is undefined without extra investment, so break-even is where mean savings are 0.")
    else:
        details.append(_ROI_MEANING if found.study.target_roi else "Break-even is where mean savings are 0.")
    # Near a price of nothing ROI is so high that its curve hides where it crosses 0.
    metrics = (found.metric, "savings") if found.study.target_roi else ("savings", found.metric)
    charts = {quantity_of(one, project).label: partial(_chart, found, scope, one) for one in metrics}
    if found.has_other_rival:
        charts |= {
            f"{name}, against the baseline too": partial(make, with_baseline=True) for name, make in charts.items()
        }
    warnings = [_also(x, crossings).strip()] if len(crossings) > 1 else []
    provisos = mandatory_remarks(project, [found.variable])
    remarks = [*provisos, *_about_the_rival(found, scope), *on_baseline, " ".join(details)]
    return Presentation(
        answer,
        remarks,
        _table(found, scope),
        charts,
        apply_text,
        provisos=provisos,
        figures=_figures(found, scope, x),
        warnings=warnings,
    )
