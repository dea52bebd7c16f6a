"""This module shows a sensitivity study as a tornado chart."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from phmstudio.model.data.number_text import counted, plural
from phmstudio.model.metrics import AGAINST_BASELINE, METRIC_SPECS
from phmstudio.model.questions.variables import list_variables
from phmstudio.present.chart import Bars, Chart, ReferenceLine
from phmstudio.present.colours import NEUTRAL, PALETTE
from phmstudio.present.formats import Quantity, percent
from phmstudio.present.headline import LeadFigure
from phmstudio.present.metrics import SPECS, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import metric_figure
from phmstudio.present.studies.common import (
    Presentation,
    adds_up,
    in_words,
    mandatory_remarks,
    mean_text,
    multiplier,
    name_of,
    quantity_for,
    rival_words,
    scoped_quantity,
    times,
    verdict_words,
)
from phmstudio.present.table import Cell, Table
from phmstudio.studies.common.comparison import Judgement
from phmstudio.studies.common.finding import mean_of
from phmstudio.studies.sensitivity import InputSwing, Sensitivities

_MOST_BARS = 12


def _short_label(found: Sensitivities, swing: InputSwing) -> str:
    """Return an input's label without the words that every input would share."""
    variable, project = swing.variable, found.project
    words = [word.removesuffix(" maintenance") for word in variable.label.split(" › ")]
    dropped = {
        "Fleet",
        "Money",
        "Maintenance today",
        "Spares and crews",
        "Policy",
        name_of(project, found.study.strategy),
    }
    if len(project.components) == 1:
        dropped.add(project.components[0].name)
    return " › ".join(word for word in words if word not in dropped) or words[-1]


def _for_all_assets(found: Sensitivities) -> Sensitivities:
    """Return the finding with the programme's totals. Each swing has its own assets, as their number may be varied."""

    def total(judgement: Judgement) -> Judgement:
        figures = {
            metric: times(one, judgement.assets) if metric in SPECS and adds_up(found.project, metric) else one
            for metric, one in judgement.rival.figures.items()
        }
        return replace(judgement, rival=replace(judgement.rival, figures=figures))

    swings = []
    for swing in found.swings:
        lowered, raised = (one and total(one) for one in swing.judgements)
        swings.append(replace(swing, judgements=(lowered, raised)))
    return replace(found, judgement=total(found.judgement), swings=swings)


def _tornado(found: Sensitivities, scope: Scope, metric: str) -> Chart:
    x, now, ranked = scoped_quantity(scope, metric), mean_of(found.present[metric]), found.ranked(metric)
    title = f"What moves {in_words(SPECS[metric].label)} of {name_of(found.project, found.study.strategy)}"
    if not ranked:
        return Chart(title, x, Quantity("Input"), note=f"None of these inputs moves {in_words(x.label)}.")
    shown, change = ranked[:_MOST_BARS], percent(found.study.change)
    lowered, raised = np.nan_to_num(np.array([swing.means(metric) for swing in shown]), nan=now).T
    series = [
        Bars(f"Input {change} lower", PALETTE[5], lowered, start=now, slot=0, slots=2),
        Bars(f"Input {change} higher", PALETTE[4], raised, start=now, slot=1, slots=2),
    ]
    note = "A count moves by at least 1, and nothing passes its limits."
    if any(math.isnan(mean) for swing in shown for mean in swing.means(metric)):
        note += " A bar is missing where the project cannot run, or has no such figure."
    if len(ranked) > len(shown):
        note += f" {len(ranked) - len(shown)} more move it less."
    labels = [_short_label(found, swing) for swing in shown]
    return Chart(title, x, Quantity("Input"), [*series, ReferenceLine("As it is", NEUTRAL, now)], note, labels)


def present(found: Sensitivities, scope: Scope) -> Presentation:
    project, metric, judgement = found.project, found.metric, found.judgement
    found = found if scope.per_asset else _for_all_assets(found)
    y, ranked, name = quantity_of(metric, project), found.ranked(metric), name_of(project, found.study.strategy)
    judgements = [judgement, *(one for swing in ranked[:1] for one in swing.judgements if one)]
    against = f", against {rival_words(judgements)}" if metric in AGAINST_BASELINE else ""
    answer = f"None of these inputs moves {in_words(y.label)} of {name}{against}."
    column = scoped_quantity(scope, metric)
    figures = [LeadFigure(f"{column.label} now", y.text(mean_of(found.present[metric]), 3), name)]
    if ranked:
        reached = [mean for mean in (mean_of(found.present[metric]), *ranked[0].means(metric)) if math.isfinite(mean)]
        digits = next((n for n in range(3, 8) if y.text(min(reached), n) != y.text(max(reached), n)), 8)
        span = f"from {y.text(min(reached), digits)} to {mean_text(scope, metric, max(reached), digits)}"
        if len({one.assets for one in judgements}) > 1 and multiplier(scope, metric) > 1:
            span = span.replace(scope.words, "for all the assets")
        answer = (
            f"“{_short_label(found, ranked[0])}” matters most: changed by {percent(found.study.change)} either way, it "
            f"moves the {in_words(y.label)} of {name} {span}{against}."
        )
        figures += [
            LeadFigure(f"With that input {way}", y.text(mean, digits))
            for way, mean in zip(("lower", "higher"), ranked[0].means(metric), strict=True)
        ]
    tried = f"Of {counted(len(found.swings), 'input')} tried, {len(ranked)} {plural(len(ranked), 'moves', 'move')} it."
    details = [
        f"As it is: {mean_text(scope, metric, mean_of(found.present[metric]))}. {tried}",
        "The ranking is by effect, not by how doubtful each input is. A count moves by at least 1.",
    ]
    if found.judgement.has_rival:
        details[0] += f" {verdict_words(scope, judgement)}."
    if metric != found.study.metric:
        details[0] += " It invests no more than that rival, so it has no ROI."
    if not found.study.inputs:
        details[-1] += " Amounts that are zero were not tried."
        if any(one.why_mandatory(project) for one in list_variables(project) if one.maintenance):
            details[-1] += " Nor were the intervals of mandatory tasks and visits."
    provisos = mandatory_remarks(project, (swing.variable for swing in found.swings))
    rows: list[list[Cell]] = []
    for swing in ranked:
        x = quantity_for(swing.variable, project)
        is_one_number = swing.variable.is_number and not swing.variable.everywhere
        tried = " to ".join(x.text(value) for value in swing.values) if is_one_number else "scaled"
        cells = (metric_figure(y, one.get(metric) if one else None) for one in swing.figures)
        rows.append([_short_label(found, swing), tried, *cells])
    table = Table(["Input", "Tried", f"{column.heading}, input lower", f"{column.heading}, input higher"], rows)
    metrics = [metric, *(other for other in METRIC_SPECS if math.isfinite(mean_of(found.present.get(other))))]
    return Presentation(
        answer,
        [*provisos, *details],
        table,
        {METRIC_SPECS[one].label: partial(_tornado, found, scope, one) for one in metrics},
        provisos=provisos,
        figures=figures,
    )
