"""What an availability contract requires, with the check that it does."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from phmstudio.engine.running.measure import LOWEST
from phmstudio.engine.sampling.preview import typical
from phmstudio.model.fields import Node, Unit, specs
from phmstudio.model.paths import value_at
from phmstudio.model.project import FailureMode
from phmstudio.model.spares import AsNeeded
from phmstudio.model.variables import resolve
from phmstudio.present.chart import Chart, Line, Rule, Series, focused_edges, histogram
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.comparison import metric_figure
from phmstudio.present.formats import Quantity, listed, percent
from phmstudio.present.metrics import quantity_of
from phmstudio.present.run_charts import SHARE_OF_HISTORIES
from phmstudio.present.studies.common import Presentation, curve, in_words, name_of, quantity_for, value_figure
from phmstudio.present.table import Cell, Table
from phmstudio.studies.require import Required
from phmstudio.studies.study_runner import error_of, mean_of

_MOST_POINTS = 400


def _needed(found: Required) -> Quantity:
    x = quantity_for(found.variable, found.project)
    return replace(x, label=f"Required {in_words(x.label)}")


def _distribution(found: Required, cumulative: bool) -> Chart:
    project, x, samples = found.project, _needed(found), len(found.availability)
    answers = {key: one.easiest_first() for key, one in found.strategies.items() if one.required}
    if not answers:
        return Chart(x.label, x, SHARE_OF_HISTORIES, note="The requirement cannot be met in any history.")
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
            x.label, x, SHARE_OF_HISTORIES, series, f"Each history has its own answer.{outside}", first_view=view
        )
    series.append(Rule(f"{percent(found.study.confidence)} confidence", NEUTRAL, found.study.confidence, upright=False))
    x, y = quantity_for(found.variable, project), Quantity("Confidence of meeting the contract", Unit.SHARE)
    return Chart(
        y.label, x, y, series, f"The share of histories in which this value is good enough.{outside}", first_view=view
    )


def _check(found: Required) -> Chart:
    project, required = found.project, found.availability[:_MOST_POINTS]
    ends = np.array([required.min() - 1e-3 * (1 - required.min()), required.max() + 1e-3 * (1 - required.max())])
    series: list[Series] = [
        Line(
            name_of(project, key),
            strategy_colour(project, key),
            required,
            one.solution.histories[LOWEST][:_MOST_POINTS],
            joined=False,
        )
        for key, one in found.strategies.items()
    ]
    series.append(Line("Achieved = required", NEUTRAL, ends, ends, dashed=True))
    x, y = Quantity("Required availability", Unit.SHARE), Quantity("Lowest availability achieved", Unit.SHARE)
    return Chart(
        "Achieved against required",
        x,
        y,
        series,
        f"The first {len(required):,} histories, each run forward with its answer.",
    )


def _across(found: Required, metric: str) -> Chart:
    assert found.study.across is not None
    project, series = found.project, list[Series]()
    for key in found.strategies:
        points = {value: point[key] for value, point in found.across.items() if key in point}
        figures = [one if metric == "required" else rest.get(metric) for one, rest in points.values()]
        means, errors = (np.array([of(figure) for figure in figures]) for of in (mean_of, error_of))
        if np.isfinite(means).any():
            series += curve(
                project, name_of(project, key), strategy_colour(project, key), np.array(list(points)), means, errors
            )
    x = quantity_for(resolve(project, found.study.across.path), project)
    y = _needed(found) if metric == "required" else quantity_of(metric, project)
    note = "Each point is solved afresh." if series else "The requirement cannot be met at any of these values."
    return Chart(f"{y.label} against {in_words(x.label)}", x, y, series, note)


def _table(found: Required) -> Table:
    project, x, samples = found.project, _needed(found), len(found.availability)
    share = Quantity("", Unit.SHARE)
    lines: dict[str, Callable[[str], Cell]] = {
        f"{x.heading}, mean": lambda key: metric_figure(x, found.strategies[key].required),
        f"… with {percent(found.study.confidence)} confidence": lambda key: value_figure(x, found.answer(key)),
    }

    def figure(metric: str, key: str) -> Cell:
        return metric_figure(quantity_of(metric, project), found.strategies[key].figures.get(metric))

    def share_of(flags: str, key: str) -> Cell:
        return metric_figure(share, float(getattr(found.strategies[key].solution, flags).mean()))

    lines |= {
        quantity_of(metric, project).heading: partial(figure, metric)
        for metric in ("life_cycle_cost", "savings", "roi", "availability")
    }
    lines |= {
        "Possible (% of histories)": partial(share_of, "possible"),
        "Met when run forward (%)": lambda key: metric_figure(share, found.meeting(key) / samples),
        "Fails when a step worse (%)": partial(share_of, "worse_fails"),
        "Met even at the end of the range (%)": partial(share_of, "at_limit"),
        "Solved directly, not by search (%)": partial(share_of, "direct"),
    }
    rows: list[list[Cell]] = [[label, *map(cell, found.strategies)] for label, cell in lines.items()]
    if found.study.across:
        other = quantity_for(resolve(project, found.study.across.path), project)
        for value, point in found.across.items():
            means = (metric_figure(x, point[key][0] if key in point else None) for key in found.strategies)
            rows.append([f"Mean required at {in_words(other.label)} {other.text(value)}", *means])
    return Table(["Each history at its own answer", *(name_of(project, key) for key in found.strategies)], rows)


def _contract(found: Required) -> str:
    study = found.study
    level = (
        "the required availability"
        if isinstance(study.availability, Node)
        else f"{percent(study.availability, 5)} availability"
    )
    years = study.contract_period_years
    if years is None:
        return f"{level} at all times"
    return (
        f"{level} from the start of life to the end of {'each year' if years == 1 else f'each {years:g}-year period'}"
    )


def _about_the_life(found: Required, value: float) -> list[str]:
    """What a supplier would be told must not be mistaken."""
    project, variable = found.project, found.variable
    if "failure_modes" not in variable.path:
        return []
    component = value_at(variable.set_to(project, value), variable.path[:2])
    sentences = []
    if variable.is_life:
        sentences.append(
            "That is a life with no scatter, not an MTBF. Lives that scatter "
            "usually need a longer mean; solve for the scale or mean to find it."
        )
    elif variable.path[-1] in ("scale", "location") and len(variable.path) == 6:
        mean = typical(
            component.failure_modes[int(variable.path[3])].time_to_failure, specs(FailureMode)["time_to_failure"]
        )
        sentences.append(f"That is a mean life of {quantity_for(variable, project).text(mean)}.")
    if all(isinstance(one.spares_for(component), AsNeeded) for one in project.strategies if one.id in found.strategies):
        sentences.append("Spares are bought as needed, so no waiting is counted.")
    return [" ".join(sentences)] * bool(sentences)


def present(found: Required) -> Presentation:
    project, key, x = found.project, found.leading, quantity_for(found.variable, found.project)
    requirement, value, name = found.strategies[key], found.answer(key), name_of(project, key)
    solution, confidence, samples = requirement.solution, percent(found.study.confidence), len(found.availability)
    bound = "at least" if solution.more_is_better else "at most"
    details = []
    span = f"{in_words(x.label)} from {x.text(min(solution.span))} to {x.text(max(solution.span))}"
    limits = found.variable.spec.limits
    is_open = value == solution.span[1] and limits.low < value < limits.high
    if math.isnan(value):
        answer = f"{name} cannot meet {_contract(found)} with {confidence} confidence at any {span}."
    elif is_open:
        answer = f"With {name}, any {span} meets {_contract(found)}, with {confidence} confidence."
        details.append("The limit lies outside that range; widen it to find the limit.")
    else:
        answer = (
            f"With {name}, {'a constant ' * found.variable.is_life}{in_words(x.label)} "
            f"of {bound} {x.text(value)} meets "
            f"{_contract(found)}, with {confidence} confidence."
        )
        details += _about_the_life(found, value)
    if solution.best_fails.any():
        details.append(
            f"A life past the fixed interval fails it in {percent(solution.best_fails.mean())} of histories, "
            "as every unit is then removed for scheduled work."
        )
    if requirement.best_possible:
        share, best = percent(1 - solution.possible.mean()), percent(requirement.best_possible.mean, 4)
        details.append(f"It is impossible in {share} of histories, where the best that can be had averages {best}.")
    others = [(name_of(project, other), found.answer(other)) for other in found.strategies if other != key]
    if others:
        needs = [
            f"{who} cannot meet it" if math.isnan(need) else f"{who} needs {x.text(need)}" for who, need in others[:4]
        ]
        details.append(f"{listed(needs)}.")
    if solution.possible.any():
        step = "one step" if found.variable.is_count else "1%"
        check = f"Check: run forward, each history's own answer meets it in {found.meeting(key):,} of {samples:,}"
        check += f", and {step} {'less' if solution.more_is_better else 'more'} fails in {solution.worse_fails.sum():,}"
        details.append(
            check
            + (
                f"; in {solution.at_limit.sum():,} it is met even at the end of the range."
                if solution.at_limit.any()
                else "."
            )
        )
    if not math.isnan(value):
        details[-1] += f" {x.text(value)} meets it in {solution.answer_meets:,}."
    charts = {
        "Confidence": partial(_distribution, found, True),
        "Histogram": partial(_distribution, found, False),
        "Check: achieved against required": partial(_check, found),
    }
    if found.across:
        charts |= {
            "Across: requirement": partial(_across, found, "required"),
            "Across: cost": partial(_across, found, "life_cycle_cost"),
        }
    target = "one constant life of" if found.variable.is_life else in_words(x.label)
    return Presentation(
        answer,
        details,
        _table(found),
        charts,
        "" if math.isnan(value) else f"Use {target} {x.text(value)}",
        charts_in_report=2,
    )
