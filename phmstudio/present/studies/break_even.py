"""Where ROI reaches its target."""

from functools import partial

import numpy as np

from phmstudio.present.chart import Chart, Rule
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.comparison import metric_figure
from phmstudio.present.formats import listed, rounded
from phmstudio.present.metrics import quantity_of
from phmstudio.present.studies.common import Presentation, curve, in_words, name_of, quantity_for, value_figure
from phmstudio.present.table import Cell, Table
from phmstudio.studies.break_even import BrokeEven
from phmstudio.studies.study_runner import error_of, mean_of


def _chart(found: BrokeEven, metric: str) -> Chart:
    project, key = found.project, found.study.strategy
    means, errors = (np.array([of(figures[metric]) for figures in found.points.values()]) for of in (mean_of, error_of))
    series = curve(
        project, name_of(project, key), strategy_colour(project, key), np.array(list(found.points)), means, errors
    )
    if metric == found.metric:
        series.append(Rule("Target", NEUTRAL, found.study.target_roi, upright=False))
    series += [Rule("Break-even", "", crossing.value) for crossing in found.crossings]
    x, y = quantity_for(found.variable, project), quantity_of(metric, project)
    return Chart(f"{y.label} against {in_words(x.label)}", x, y, series, f"Varying {found.variable.label}.")


def present(found: BrokeEven) -> Presentation:
    project, study = found.project, found.study
    x, name = quantity_for(found.variable, project), name_of(project, study.strategy)
    goal = f"an ROI of {rounded(study.target_roi)}" if study.target_roi else "break-even"
    details = (
        [] if found.metric == "roi" else ["ROI is undefined without extra investment, so this is where savings are 0."]
    )
    apply_text = ""
    if found.crossings:
        first, *others = found.crossings
        bound = "at most" if first.is_most else "at least"
        answer = f"{name} reaches {goal} with {in_words(x.label)} {bound} {x.text(first.value)}."
        if first.standard_error > 0:
            details.append(f"Its standard error is about {x.text(first.standard_error, 2)}.")
        if found.variable.present is not None:
            details.append(f"It is now set to {x.text(found.variable.value)}.")
        if others:
            details.append(f"The target is also crossed at {listed([x.text(other.value) for other in others])}.")
        apply_text = f"Set {in_words(x.label)} to {x.text(first.value)}"
    else:
        passes = np.nanmin([mean_of(figures[found.metric]) for figures in found.points.values()]) >= study.target_roi
        span = f"{in_words(x.label)} from {x.text(study.vary.low)} to {x.text(study.vary.high)}"
        answer = f"{name} {'passes' if passes else 'falls short of'} {goal} at every {span} that was tried."
        details.append(f"{len(found.points)} values were tried. A wider range may hold the answer.")
    quantities = {metric: quantity_of(metric, project) for metric in ("roi", "savings", "probability_of_saving")}
    points = sorted((found.points | {crossing.value: crossing.figures for crossing in found.crossings}).items())
    rows: list[list[Cell]] = [
        [value_figure(x, value), *(metric_figure(y, figures[metric]) for metric, y in quantities.items())]
        for value, figures in points
    ]
    table = Table([x.heading, *(y.heading for y in quantities.values())], rows)
    charts = {quantities[metric].label: partial(_chart, found, metric) for metric in (found.metric, "savings")}
    return Presentation(answer, [" ".join(details)] * bool(details), table, charts, apply_text)
