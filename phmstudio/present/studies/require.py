"""This module shows what an availability contract requires, with the check that the answer meets it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY
from phmstudio.model.data.paths import label_at, value_at
from phmstudio.model.fields import Node, Unit
from phmstudio.model.inputs.spares import AsNeeded
from phmstudio.model.inputs.values import Weibull
from phmstudio.model.questions.variables import resolve
from phmstudio.present.chart import Chart, Line, ReferenceLine, Series, focused_edges, histogram
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, floored, listed, percent, rounded
from phmstudio.present.run_charts import SHARE_OF_HISTORIES
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import metric_figure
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
    scoped_cell,
    scoped_quantity,
    value_figure,
)
from phmstudio.present.table import Cell, Table
from phmstudio.studies.common.finding import error_of, mean_of
from phmstudio.studies.require import Required
from phmstudio.studies.requiring.mean_life import MeanLife, mean_life_of

_MOST_POINTS = 400


def _solved(found: Required) -> Quantity:
    """Return the quantity that is shown. A parameter of a life is shown as the mean life that it gives."""
    x, path = quantity_for(found.variable, found.project), found.variable.path
    if not found.mean_life or found.variable.everywhere:
        return x
    modes = value_at(found.project, path[:3])
    return replace(x, label="Mean life" if len(modes) == 1 else f"Mean time to {modes[int(path[3])].name}")


def _shown(found: Required, value: Any) -> Any:
    return (found.mean_life or MeanLife()).at(value)


def _quoted(found: Required, key: str) -> float:
    """Return a strategy's answer as it is shown. A mean life is rounded to the safe side, as the answer was."""
    value, sign = _shown(found, found.answer(key)), 1 if found.strategies[key].solution.more_is_better else -1
    return value if math.isnan(value) or not found.mean_life else -sign * floored(-sign * value, 4)


def _shown_summary(found: Required, required: Summary | None, across: float | None = None) -> Summary | None:
    line = found.mean_life
    if line and found.study.across and across is not None:  # the other input may be the life's shape
        line = mean_life_of(
            resolve(found.project, found.study.across.path).set_to(found.project, across), found.variable
        )
    if not required or not line:
        return required
    levels = map(line.at, (required.p05, required.p50, required.p95))
    return Summary(line.at(required.mean), line.factor * required.standard_error, *levels)


def _needed(found: Required) -> Quantity:
    x = _solved(found)
    return replace(x, label=f"Required {in_words(x.label)}")


def _distribution(found: Required, cumulative: bool) -> Chart:
    project, x, samples = found.project, _needed(found), len(found.availability)
    answers = {key: _shown(found, one.easiest_first()) for key, one in found.strategies.items() if one.required}
    if not answers:
        return Chart(x.label, x, SHARE_OF_HISTORIES, note="The requirement cannot be met in any simulation.")
    edges, view, outside = focused_edges(list(answers.values()), 40)
    series: list[Series] = []
    for key, values in answers.items():
        name, colour = name_of(project, key), strategy_colour(project, key)
        if not cumulative:
            series.append(histogram(name, colour, values, edges, samples))
            continue
        steps = np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).round().astype(int))
        ends = (edges[0], edges[-1]) if found.strategies[key].solution.more_is_better else (edges[-1], edges[0])
        across = np.concatenate([ends[:1], values[steps].repeat(2), ends[1:]])
        series.append(Line(name, colour, across, np.append(0, (steps + 1) / samples).repeat(2)))
    if not cumulative:
        return Chart(
            x.label, x, SHARE_OF_HISTORIES, series, f"Each simulation has its own answer.{outside}", first_view=view
        )
    series.append(
        ReferenceLine(f"{percent(found.study.confidence)} confidence", NEUTRAL, found.study.confidence, upright=False)
    )
    x, y = _solved(found), Quantity("Confidence", Unit.SHARE)
    return Chart(
        "Confidence of meeting the contract",
        x,
        y,
        series,
        f"The share of simulations in which this value is good enough.{outside}",
        first_view=view,
    )


def _check(found: Required) -> Chart:
    project, required = found.project, found.availability[:_MOST_POINTS]
    ends = np.array([required.min() - 1e-3 * (1 - required.min()), required.max() + 1e-3 * (1 - required.max())])
    series: list[Series] = [
        Line(
            name_of(project, key),
            strategy_colour(project, key),
            required,
            one.solution.histories[LOWEST_AVAILABILITY][:_MOST_POINTS],
            joined=False,
        )
        for key, one in found.strategies.items()
    ]
    series.append(Line("Achieved = required", NEUTRAL, ends, ends, dashed=True))
    x, y = Quantity("Required availability", Unit.SHARE), Quantity("Lowest availability achieved", Unit.SHARE)
    note = f"The first {len(required):,} simulations, each run forward with its answer."
    return Chart("Achieved against required", x, y, series, note)


def _across(found: Required, scope: Scope, metric: str) -> Chart:
    assert found.study.across is not None
    project, series = found.project, list[Series]()
    for key in found.strategies:
        points = {value: point[key] for value, point in found.across.items() if key in point}
        figures = [
            _shown_summary(found, one, value) if metric == "required" else rest.get(metric)
            for value, (one, rest) in points.items()
        ]
        factor = 1 if metric == "required" else multiplier(scope, metric)
        means, errors = (factor * np.array([of(figure) for figure in figures]) for of in (mean_of, error_of))
        if np.isfinite(means).any():
            series += curve(
                project, name_of(project, key), strategy_colour(project, key), np.array(list(points)), means, errors
            )
    x = quantity_for(resolve(project, found.study.across.path), project)
    y = _needed(found) if metric == "required" else scoped_quantity(scope, metric)
    note = "The requirement cannot be met at any of these values."
    if series and metric == "required":
        note = "The mean of the simulations' own answers, where there is one. It is not the value to specify."
    elif series:
        note = "Each simulation is at its own answer, and a better part is taken to cost no more."
    return Chart(f"{y.label} against {in_words(x.label)}", x, y, series, note)


def _table(found: Required, scope: Scope) -> Table:
    project, x, samples = found.project, _needed(found), len(found.availability)
    share = Quantity("", Unit.SHARE)
    lines: dict[str, Callable[[str], Cell]] = {
        f"{x.heading}, with {percent(found.study.confidence)} confidence": lambda key: value_figure(
            x, _quoted(found, key)
        ),
        "Mean of the simulations' own answers": lambda key: metric_figure(
            x, _shown_summary(found, found.strategies[key].required)
        ),
    }

    def figure(metric: str, key: str) -> Cell:
        return scoped_cell(scope, metric, found.strategies[key].figures.get(metric))

    def share_of(flags: str, key: str) -> Cell:
        return metric_figure(share, float(getattr(found.strategies[key].solution, flags).mean()))

    # No savings or ROI: each strategy is at its own answer, so they would compare different equipment.
    lines |= {
        f"{scoped_quantity(scope, metric).heading} at those answers": partial(figure, metric)
        for metric in ("life_cycle_cost", "availability")
    }
    lines |= {
        "Possible (% of simulations)": partial(share_of, "possible"),
        "Met when run forward (%)": lambda key: metric_figure(share, found.meeting(key) / samples),
        "Fails when a step worse (%)": partial(share_of, "worse_fails"),
        "Met even at the end of the range (%)": partial(share_of, "at_limit"),
        "Solved directly, not by search (%)": partial(share_of, "direct"),
    }
    rows: list[list[Cell]] = [[label, *map(cell, found.strategies)] for label, cell in lines.items()]
    if found.study.across:
        other = quantity_for(resolve(project, found.study.across.path), project)
        for value, point in found.across.items():
            means = (
                metric_figure(x, _shown_summary(found, point[key][0], value) if key in point else None)
                for key in found.strategies
            )
            rows.append([f"Mean of the answers at {in_words(other.label)} {other.text(value)}", *means])
    return Table(["Result", *(name_of(project, key) for key in found.strategies)], rows)


def _contract(found: Required) -> str:
    study, project, years = found.study, found.project, found.study.contract_period_years
    level = (
        "the required availability"
        if isinstance(study.availability, Node)
        else f"{percent(study.availability, 5)} availability"
    )
    assets, period = project.operations.assets, "each year" if years == 1 else f"each {years or 0:g}-year period"
    whose = f"for the fleet of {assets:,} as a whole" if project.fleet and assets > 1 else "for one asset"
    if years is None:
        return f"{level} since the start of life, at all times, {whose}"
    if study.judges_each_period:
        return f"{level} within {period}, {whose}"
    return f"{level} from the start of life to the end of {period}, {whose}"


def _about_the_contract(found: Required) -> list[str]:
    project, years, sentences = found.project, found.study.contract_period_years, []
    if not project.fleet and project.operations.assets > 1:
        sentences.append(
            f"Each asset is judged alone, with its own spares. If the contract is on all {project.operations.assets:,} "
            "together, turn on Fleet."
        )
    if years and not found.study.judges_each_period:
        sentences.append("Earlier periods make up for a bad one, so a single period may fall far short.")
    elif years and 1e-6 < project.operations.life_years / years % 1 < 1 - 1e-6:
        sentences.append("The last period is cut short by the end of life, and is judged on its own length.")
    return paragraph(sentences)


def _about_the_life(found: Required, value: float) -> list[str]:
    """Say what kind of life the answer is, so that a supplier is not told the wrong thing."""
    project, variable = found.project, found.variable
    if "failure_modes" not in variable.path:
        return []
    component, sentences = value_at(project, variable.path[:2]), []
    if variable.is_life:
        sentences.append(
            "That is a life with no scatter, not an MTBF. Lives that scatter "
            "usually need a longer mean; solve for the scale or mean to find it."
        )
    elif found.mean_life:
        life, hours = value_at(project, variable.path[:5]), quantity_for(variable, project).text(value)
        if isinstance(life, Weibull):
            shape = f" of shape {rounded(life.shape)}" if isinstance(life.shape, int | float) else ""
            sentences.append(f"It holds for a Weibull life{shape}, whose {variable.path[-1]} is then {hours}.")
        else:
            sentences.append("It holds for lives that scatter as they now do in the project.")
        if len(component.failure_modes) > 1:
            sentences.append("The other failure modes stay as they are, so the unit's own mean life is shorter.")
    elif variable.path[-1] in ("scale", "location"):
        sentences.append(f"That is a Weibull's {variable.path[-1]}, not a mean life.")
    if all(isinstance(one.spares_for(component), AsNeeded) for one in project.strategies if one.id in found.strategies):
        sentences.append("Spares are bought as needed, so no wait for one is counted.")
    return paragraph(sentences)


def _is_open(found: Required, key: str) -> bool:
    """Say whether even the worst value tried will do, so that the limit was not found."""
    value, limits = found.answer(key), found.variable.spec.limits
    return value == found.strategies[key].solution.span[1] and limits.low < value < limits.high


def _side(found: Required, key: str) -> str:
    return "at least" if found.strategies[key].solution.more_is_better else "at most"


def _bound(found: Required, key: str) -> str:
    return f"{_side(found, key)} {_solved(found).text(_quoted(found, key))}"


def _others(found: Required) -> list[str]:
    def need(key: str) -> str:
        if math.isnan(found.answer(key)):
            return "cannot meet it in that range"
        return "meets it at any value tried" if _is_open(found, key) else f"needs {_bound(found, key)}"

    needs = [f"{name_of(found.project, key)} {need(key)}" for key in found.strategies if key != found.leading]
    rest = " The table has the rest." if len(needs) > 4 else ""
    return [f"{listed(needs[:4])}.{rest}"] if needs else []


def _checked(found: Required, key: str) -> list[str]:
    solution, samples = found.strategies[key].solution, len(found.availability)
    if not solution.possible.any():
        return []
    step = "one step" if found.variable.is_count else "1%"
    check = f"Check: run forward, each simulation's own answer meets it in {found.meeting(key):,} of {samples:,}"
    check += f", and {step} {'less' if solution.more_is_better else 'more'} fails in {solution.worse_fails.sum():,}"
    if solution.at_limit.any():
        check += f"; in {solution.at_limit.sum():,} it is met even at the end of the range"
    if not math.isnan(solution.answer):
        check += f". {_solved(found).text(_quoted(found, key))} meets it in {solution.answer_meets:,}"
    return [f"{check}."]


def present(found: Required, scope: Scope) -> Presentation:
    project, key, x = found.project, found.leading, _solved(found)
    requirement, value, name = found.strategies[key], found.answer(key), name_of(project, key)
    solution, details, warnings = requirement.solution, [], []
    contract = f"{_contract(found)}, with {percent(found.study.confidence)} confidence"
    label = f"constant {in_words(x.label)}" if found.variable.is_life else in_words(x.label)
    if found.variable.component and not found.variable.everywhere and len(project.components) > 1:
        label += f" for {label_at(project, ('components', found.variable.component))}"
    low, high = (x.text(_shown(found, end)) for end in sorted(solution.span))
    if math.isnan(value):
        answer = f"{name} cannot meet {contract}, at any {label} from {low} to {high}."
    elif _is_open(found, key):
        answer = f"With {name}, any {label} from {low} to {high} meets {contract}."
        details.append("The limit lies outside that range; widen it to find the limit.")
    else:
        subject = f"a {label}" if found.variable.is_life or found.mean_life else label
        answer = f"With {name}, {subject} of {_bound(found, key)} meets {contract}."
        details += _about_the_life(found, value)
    if not math.isnan(solution.better_that_fails):
        warnings.append(
            f"Do not rely on this answer: {x.text(_shown(found, solution.better_that_fails))} is better, and yet does "
            "not meet the contract, as the result turns on how outages fall among the periods."
        )
    if solution.best_fails.any():
        details.append(
            f"A life past the fixed interval fails it in {percent(solution.best_fails.mean())} of simulations, "
            "as every unit is then removed for planned work."
        )
    if requirement.best_possible:
        share, best = percent(1 - solution.possible.mean()), percent(requirement.best_possible.mean, 4)
        details.append(
            f"It is impossible in {share} of simulations, where the best that can be had in the range averages {best}."
        )
    provisos = [*details, *_about_the_contract(found)]
    if found.study.across:
        provisos += mandatory_remarks(project, [resolve(project, found.study.across.path)])
    details = [*provisos, *_others(found), *_checked(found, key)]
    charts = {
        "Confidence": partial(_distribution, found, True),
        "Histogram": partial(_distribution, found, False),
        "Check: achieved against required": partial(_check, found),
    }
    if found.across:
        charts |= {
            "Across: requirement": partial(_across, found, scope, "required"),
            "Across: cost": partial(_across, found, scope, "life_cycle_cost"),
        }
    target = "one constant life of" if found.variable.is_life else in_words(x.label)
    figures = [
        input_figure(f"{name_of(project, one)} needs {_side(found, one)}", x, _quoted(found, one), in_words(x.label))
        for one in sorted(found.strategies, key=lambda one: one != key)
        if not math.isnan(found.answer(one)) and not _is_open(found, one)
    ]
    apply_text = "" if math.isnan(value) else f"Use {target} {x.text(_quoted(found, key))}"
    return Presentation(
        answer,
        details,
        _table(found, scope),
        charts,
        apply_text,
        charts_in_report=2,
        provisos=provisos,
        figures=figures[:3],
        warnings=warnings,
    )
