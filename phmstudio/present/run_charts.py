"""This module makes the charts of a single run. Give it `Decision.as_shown`, whose baseline is the rival."""

import math
from dataclasses import replace

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.decision import choose_pair, mean_costs_of
from phmstudio.engine.results.result import RunResult, StrategyResult, payback_years
from phmstudio.engine.results.statistics import Estimate
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Unit
from phmstudio.present.chart import (
    ZERO_LINE,
    Band,
    Bars,
    Caption,
    Chart,
    Line,
    Paths,
    ReferenceLine,
    Series,
    focused_edges,
    histogram,
    histogram_edges,
)
from phmstudio.present.colours import CAUSE_COLOURS, LOSS, NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, floored, percent
from phmstudio.present.headline import payback_time
from phmstudio.present.metrics import CAUSE_LABELS, COST_LABELS, PRODUCT_NOTE, component_names, quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.verdict import TOO_FEW_HISTORIES, chance_of_loss, odds_are_too_sure, value_at_confidence

YEARS = Quantity("Time from the start", Unit.YEARS)
SHARE_OF_HISTORIES = Quantity("Share of simulations", Unit.SHARE)
ALL = ""  # in place of an id
_PATHS_SHOWN, _MOST_NOTES = 40, 3
_LETTERS_ACROSS = 28  # a small chart
_MOST_COMPONENT_BARS, _MOST_STACKS = 10, 15
_NO_COMPARISON = "Add a second strategy to compare with the baseline."


def _chosen(result: RunResult, strategy_id: str) -> list[tuple[StrategyResult, str]]:
    keys = [strategy_id] if strategy_id else result.strategies
    return [(result.strategies[key], strategy_colour(result.project, key)) for key in keys]


def _mean_line(name: str, colour: str, x: Floats, estimate: Estimate, scale: float = 1) -> Line:
    return Line(name, colour, x, estimate.mean * scale, estimate.standard_error * scale, dotted=len(x) == 1)


def _band(name: str, colour: str, x: Floats, paths: Floats, tail: int = 5) -> Band:
    ordered = np.sort(paths, axis=1)
    inside = int((ordered.shape[1] - 1) * tail / 100 + 0.5)
    return Band(f"{name}, {tail}–{100 - tail}%", colour, x, ordered[:, inside], ordered[:, -1 - inside])


def _bands_note(result: RunResult) -> str:
    kept = next(iter(result.strategies.values())).cumulative_cost_paths.shape[1]
    return f"Bands are from the first {kept:,} simulations. " if kept < result.samples else ""


def cost_histories(result: RunResult, strategy_id: str = ALL, per_asset: bool = False) -> Chart:
    """Chart the cost so far: its mean, its bands and some single outcomes."""
    years, chosen, scope = result.calendar.point_years, _chosen(result, strategy_id), Scope(result.project, per_asset)
    series: list[Series] = []
    for strategy, colour in chosen:
        paths, means = scope.of(strategy).cumulative_cost_paths, strategy.estimates["cumulative_cost"]
        series.append(_mean_line(f"{strategy.name}, mean", colour, years, means, scope.assets))
        series.append(_band(strategy.name, colour, years, paths))
        if len(chosen) == 1:
            series.append(_band(strategy.name, colour, years, paths, 25))
        some = paths[:, : max(_PATHS_SHOWN // len(chosen), 3)]
        series.append(Paths(f"{strategy.name}, simulation", colour, years, some))
    note = f"{_bands_note(result)}Thin lines are single {scope.outcomes}."
    y = quantity_of("life_cycle_cost", result.project, scope.label("Cost so far"))
    return Chart(f"Cost over time {scope.words}", YEARS, y, series, f"{scope.opening}. {note}")


def at_a_glance(result: RunResult, metric: str, per_asset: bool = False) -> Chart:
    """Chart the "cumulative_cost" or the "availability" of one or two strategies, with each named beside its line."""
    scope, is_cost = Scope(result.project, per_asset), metric == "cumulative_cost"
    years, scale = result.calendar.point_years[0 if is_cost else 1 :], scope.assets if is_cost else 1
    lines, bands = [], []
    for strategy, colour in _chosen(result, ALL):
        lines.append(_mean_line(strategy.name, colour, years, strategy.estimates[metric], scale))
        if not scope.is_pooled:  # or the paths would be of single assets, which scatter more than the programme
            paths = strategy.cumulative_cost_paths if is_cost else strategy.availability_paths
            bands.append(_band(strategy.name, colour, years, paths * scale))
    # The names go above and below the last stretch of both lines, so that neither is written across one.
    start = int(len(years) * max(1 - max(len(line.name) for line in lines) / _LETTERS_ACROSS, 0.2))
    late = np.array([line.y[start:] for line in lines])
    top = max(one.max() for one in (late, *(band.high[start:] for band in bands)))
    ranked = sorted(lines, key=lambda line: -(line.y[-1] if is_cost else line.y.mean()))
    captions = [
        Caption(line.name, line.colour, years[-1], height, (1, side))
        for line, height, side in zip(ranked, (top, late.min()), (1, 0), strict=False)
    ]
    if is_cost and len(ranked) > 1:  # under a rising line, a name is next to it only where it begins
        at = int(len(years) * max(1 - len(ranked[1].name) / _LETTERS_ACROSS, 0.2))
        captions[1] = captions[1]._replace(x=years[at], y=min(line.y[at:].min() for line in lines), anchor=(0, 0))
    label = scope.label("Cost so far") if is_cost else "Availability"
    y = quantity_of("life_cycle_cost" if is_cost else metric, result.project, label)
    return Chart(label, YEARS, y, [*lines, *bands, *([ZERO_LINE] if is_cost else [])], captions=captions)


def _breakdown_words(scope: Scope, measure: str) -> tuple[str, Quantity, list[str]]:
    """Return the noun, the axis and the labels of the causes, for "cost" or "downtime_hours"."""
    if measure == "cost":
        return "Cost", quantity_of("life_cycle_cost", scope.project, scope.label("Mean cost")), [*COST_LABELS.values()]
    return "Downtime", quantity_of(measure, scope.project, scope.label("Mean downtime")), [*CAUSE_LABELS.values()]


def stacked_breakdown(result: RunResult, measure: str, strategy_id: str, per_asset: bool = False) -> Chart:
    """Chart one strategy's cost or downtime, with a bar for each component and a colour for each cause."""
    scope = Scope(result.project, per_asset)
    strategy, (noun, x, labels) = result.strategies[strategy_id], _breakdown_words(scope, measure)
    means = np.array([part[f"{measure}_by_cause"].mean[:-1] for part in strategy.components.values()]) * scope.assets
    order = [at for at in np.argsort(-means.sum(axis=1), kind="stable") if means[at].any()]
    names, by_cause, _ = _largest([*component_names(result).values()], means.T, means.T, order, _MOST_STACKS - 1)
    ends = np.where(by_cause < 0, by_cause, np.cumsum(np.maximum(by_cause, 0), axis=0))  # a credit lies left of zero
    series = [
        Bars(label, CAUSE_COLOURS[at], ends[at], start=ends[at] - by_cause[at])
        for at, label in enumerate(labels)
        if by_cause[at].any()
    ]
    note = "" if series else f"There is no {noun.lower()} in any simulation."
    return Chart(f"{noun} of {strategy.name}, by part and cause", x, Quantity("Part"), series, note, names)


def _largest(
    labels: list[str], means: Floats, errors: Floats, order: list[int], most: int
) -> tuple[list[str], Floats, Floats]:
    """Return the labels, means and errors of the first `most` columns in that order, and then of the rest as one."""
    if len(order) <= most + 1:
        return [labels[at] for at in order], means[:, order], errors[:, order]
    shown, rest = order[:most], means[:, order[most:]].sum(axis=1, keepdims=True)
    categories = [*(labels[at] for at in shown), f"{len(order) - most:,} others"]
    return categories, np.hstack([means[:, shown], rest]), np.hstack([errors[:, shown], rest * np.nan])


def breakdown(
    result: RunResult, measure: str = "cost", by: str = "cause", component_id: str = ALL, per_asset: bool = False
) -> Chart:
    """Chart every strategy's "cost" or "downtime_hours", by "cause" or by "component"."""
    key, strategies, scope = f"{measure}_by_cause", _chosen(result, ALL), Scope(result.project, per_asset)
    noun, x, labels = _breakdown_words(scope, measure)
    if by == "cause":
        estimates = [(s.components[component_id] if component_id else s.estimates)[key] for s, _ in strategies]
        means = np.array([estimate.mean[:-1] for estimate in estimates])
        errors = np.array([estimate.standard_error[:-1] for estimate in estimates])
    else:
        labels = [*component_names(result).values()]
        means = np.array([[part[key].mean[-1] for part in s.components.values()] for s, _ in strategies])
        errors = np.array([[part[key].standard_error[-1] for part in s.components.values()] for s, _ in strategies])
    order = [at for at in np.argsort(-means.max(axis=0), kind="stable") if means[:, at].any()]
    most = len(order) if by == "cause" else _MOST_COMPONENT_BARS
    categories, means, errors = _largest(labels, means * scope.assets, errors * scope.assets, order, most)
    series = [
        Bars(strategy.name, colour, means[slot], errors[slot], slot=slot, slots=len(strategies))
        for slot, (strategy, colour) in enumerate(strategies)
    ]
    title = f"{noun} by {'cause' if by == 'cause' else 'part'}"
    if by == "cause" and component_id:
        title += f": {value_at(result.project, ('components', component_id, 'name'))}"
    if not order:
        return Chart(title, x, Quantity(""), note=f"There is no {noun.lower()} in any simulation.")
    return Chart(title, x, Quantity(by.capitalize()), series, "Whiskers are one standard error.", categories)


def availability(result: RunResult, view: str = "time", strategy_id: str = ALL) -> Chart:
    """Chart availability. `view` is "time", "assets" or "histogram"."""
    chosen, calendar = _chosen(result, strategy_id), result.calendar
    of = "the whole fleet" if result.project.fleet else "one asset"  # the mean is the same in either scope
    whose = f"for {of}"
    note = f"{whose.capitalize()}. {PRODUCT_NOTE}" if result.availability_is_product else f"{whose.capitalize()}."
    series: list[Series] = []
    if view == "histogram":
        edges = np.minimum(histogram_edges([strategy.histories["availability"] for strategy, _ in chosen], 30), 1)
        series += [histogram(s.name, colour, s.histories["availability"], edges) for s, colour in chosen]
        x = quantity_of("availability", result.project, f"Availability of {of}, over the whole life")
        return Chart(f"Availability {whose}", x, SHARE_OF_HISTORIES, series, note)
    years, scale = calendar.point_years[1:], result.project.operations.assets if view == "assets" else 1
    for strategy, colour in chosen:
        series.append(_mean_line(f"{strategy.name}, mean", colour, years, strategy.estimates["availability"], scale))
        series.append(_band(strategy.name, colour, years, strategy.availability_paths * scale))
    y = quantity_of("availability", result.project, f"Availability of {of}")
    if view == "assets":
        y = Quantity("Mean assets available in the whole fleet")
    note = f"{_bands_note(result)}Each point is the {calendar.period_name} that ends there. {note}".rstrip()
    return Chart(f"Availability over time, {whose}", YEARS, y, series, note)


def _is_about_phm(result: RunResult, strategy_id: str) -> bool:
    return choose_pair(result.project, mean_costs_of(result), strategy_id).is_about_phm


def returns_of(result: RunResult, strategy_id: str, per_asset: bool = False) -> tuple[str, Floats]:
    """Return "roi" and its draws or, where ROI is undefined or nothing is monitored, "savings" and theirs."""
    outlook = Scope(result.project, per_asset).of(result.strategies[strategy_id])
    metric = "roi" if outlook.roi and _is_about_phm(result, strategy_id) else "savings"
    return metric, outlook.draws(metric)


def share_of(scope: Scope) -> Quantity:
    """Return the upright axis of a histogram of outcomes."""
    return Quantity(f"Share of {scope.outcomes}", Unit.SHARE)


def returns(result: RunResult, strategy_id: str, confidence: float, per_asset: bool = False) -> Chart:
    """Chart the spread of ROI or savings, with a line at the value that is reached with this confidence."""
    empty = Chart("Return on investment", Quantity("ROI"), SHARE_OF_HISTORIES, note=_NO_COMPARISON)
    if not strategy_id:
        return empty
    ((strategy, colour),), scope = _chosen(result, strategy_id), Scope(result.project, per_asset)
    (metric, values), rival = returns_of(result, strategy_id, per_asset), result.strategies[result.baseline].name
    if not strategy.histories["savings"].any():
        return replace(empty, note=f"{strategy.name} costs the same as {rival} in every simulation.")
    x = quantity_of(metric, result.project, scope.label("Savings") if metric == "savings" else "")
    floor, captions = value_at_confidence(values, confidence), []
    edges, view, outside = focused_edges([values], min(math.ceil(1.5 * math.sqrt(len(values))), 40))
    if edges[0] < 0 <= edges[-1]:  # so that no bar holds both gains and losses
        width = edges[1] - edges[0]
        edges = width * np.arange(math.floor(edges[0] / width - 1e-9), math.floor(edges[-1] / width + 1e-9) + 2)
    bars = histogram(strategy.name, colour, values, edges)
    if chance := scope.of(strategy).probability_of_loss:
        captions = [Caption(f"{percent(chance, 2)} lose", LOSS, min(edges[-1], 0), bars.height.max(), (1, 1))]
    series: list[Series] = [
        replace(bars, colours=[LOSS if left < 0 and chance else colour for left in bars.left]),
        ReferenceLine(f"{percent(confidence)} confidence", "", floor, movable=True),
    ]
    if max(edges[0], -edges[-1]) <= 2 * (edges[-1] - edges[0]):  # from farther off, it would squeeze the bars to a line
        series.append(ReferenceLine("Break-even", NEUTRAL, 0.0))
    note = f"{scope.opening}, with {percent(confidence)} confidence, "
    note += "ROI is at least " if metric == "roi" else "savings are at least "
    note += f"{x.text(floored(floor, 2), 2)}; {chance_of_loss(scope, scope.of(strategy))}."
    if metric != "roi" and _is_about_phm(result, strategy_id):
        note = f"ROI needs more investment than that of {rival} in every simulation, so savings are shown. {note}"
    note += outside
    if odds_are_too_sure(scope, scope.of(strategy)):
        note += f" {TOO_FEW_HISTORIES}"
    title = f"{quantity_of(metric, result.project).label} of {strategy.name} against {rival}, {scope.words}"
    return Chart(title, x, share_of(scope), series, note, first_view=view, captions=captions)


def savings(result: RunResult, view: str = "savings", strategy_id: str = ALL, per_asset: bool = False) -> Chart:
    """Chart the savings so far or, if `view` is "payback", the chance of having paid back."""
    years, baseline = result.calendar.point_years, result.strategies[result.baseline]
    chosen = [(strategy, colour) for strategy, colour in _chosen(result, strategy_id) if strategy is not baseline]
    scope = Scope(result.project, per_asset)
    y = quantity_of("savings", result.project, scope.label("Savings so far"))
    if not chosen:
        return Chart("Cumulative savings", YEARS, y, note=_NO_COMPARISON)
    series: list[Series] = []
    notes = []
    for strategy, colour in chosen:
        outlook = scope.of(strategy)
        paths, payback = outlook.cumulative_savings_paths, outlook.payback_years
        same = "" if paths.any() else f"{strategy.name} costs the same as {baseline.name} throughout."
        if view == "payback":
            times = payback_years(paths, years)
            series.append(Line(strategy.name, colour, years, (times <= years[:, None]).mean(axis=1), dotted=True))
            share = percent(np.isfinite(times).mean())
            notes.append(same or f"{strategy.name} has paid back by the end in {share} of {scope.outcomes}.")
            continue
        series += [
            _mean_line(f"{strategy.name}, mean", colour, years, strategy.estimates["cumulative_savings"], scope.assets),
            _band(strategy.name, colour, years, paths),
        ]
        if payback:
            series.append(ReferenceLine(f"{strategy.name}, payback", colour, payback))
        notes.append(same or f"{strategy.name} {_payback_words(payback, result.calendar.period_name)}.")
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"Pick any of the other {len(notes) - _MOST_NOTES} to read its own."]
    note = f"{scope.opening}. {_bands_note(result)}{' '.join(notes)}"
    against = f"against {baseline.name}, {scope.words}"
    if view == "payback":
        return Chart(f"Payback time {against}", YEARS, Quantity("Chance of having paid back", Unit.SHARE), series, note)
    series.append(ZERO_LINE)
    return Chart(f"Cumulative savings {against}", YEARS, y, series, note)


def _payback_words(years: float | None, period: str) -> str:
    if years is None:
        return "does not pay back on average"
    if years:
        return f"pays back in {payback_time(years)}, on its mean discounted savings"
    return f"is not behind, on average, at any {period}'s end"


def events(result: RunResult, kind: str, strategy_id: str = ALL, per_asset: bool = False) -> Chart:
    """Chart the events in each period. `kind` is "unscheduled_events" or "scheduled_events"."""
    calendar, label = result.calendar, quantity_of(kind, result.project).label
    years, period, scope = calendar.point_years[1:], calendar.period_name, Scope(result.project, per_asset)
    series = [
        _mean_line(one.name, colour, years, one.estimates[kind], scope.assets)
        for one, colour in _chosen(result, strategy_id)
    ]
    note = f"Each point is the {period} that ends there."
    if calendar.end_hours < calendar.periods * calendar.period_hours - 1:
        note += f" The last is only part of a {period}."
    y = Quantity(scope.label(f"A {period}"))
    return Chart(f"{label} over time", YEARS, y, [*series, ZERO_LINE], note)


def spread(result: RunResult, metric: str, strategy_id: str = ALL, per_asset: bool = False) -> Chart:
    """Return a histogram of "life_cycle_cost", or of "failures_avoided", the planned share."""
    scope, x = Scope(result.project, per_asset), quantity_of(metric, result.project)
    title, note = f"{x.label} {scope.words}", ""
    x = replace(x, label=scope.label(x.label))
    drawn = [(one.name, colour, scope.of(one).draws(metric)) for one, colour in _chosen(result, strategy_id)]
    if not (drawn := [one for one in drawn if len(one[2])]):
        return Chart(title, x, share_of(scope), note="There is no event in any simulation.")
    samples = [values for *_, values in drawn]
    edges, view, outside = focused_edges(samples)
    # Strategies may lie far apart for their widths, and each would then be a single bar.
    if widest := max(float(np.ptp(values)) for values in samples):
        edges = histogram_edges(
            samples, int(np.clip(20 * (edges[-1] - edges[0]) / widest, len(edges) - 1, max(150, len(edges) - 1)))
        )
    if metric == "failures_avoided":
        edges = np.clip(edges, 0, 1)
        note = "Planned removals ÷ (those + failures), where there are any. It is not a fall in failures."
    series = [histogram(name, colour, values, edges) for name, colour, values in drawn]
    return Chart(title, x, share_of(scope), series, f"{scope.opening}. {note}".strip() + outside, first_view=view)


def component_savings(result: RunResult, per_asset: bool = False) -> Chart:
    scope, baseline = Scope(result.project, per_asset), result.strategies[result.baseline]
    chosen = [(strategy, colour) for strategy, colour in _chosen(result, ALL) if strategy is not baseline]
    title = f"Savings by part against {baseline.name}, {scope.words}"
    x, y = quantity_of("savings", result.project, scope.label("Mean savings")), Quantity("Part")
    if not chosen:
        return Chart(title, x, y, note=_NO_COMPARISON)
    figures = np.array([[(s.mean, s.standard_error) for s in one.component_savings.values()] for one, _ in chosen])
    means, errors = figures.transpose(2, 0, 1) * scope.assets
    order = [at for at in np.argsort(-np.abs(means).max(axis=0), kind="stable") if means[:, at].any()]
    if not order:
        return Chart(title, x, y, note="Every part costs the same under every strategy.")
    categories, means, errors = _largest(
        [*component_names(result).values()], means, errors, order, _MOST_COMPONENT_BARS
    )
    series = [
        Bars(strategy.name, colour, means[slot], errors[slot], slot=slot, slots=len(chosen))
        for slot, (strategy, colour) in enumerate(chosen)
    ]
    note = f"{scope.opening}, against {baseline.name}. Whiskers are one standard error."
    return Chart(title, x, y, series, note, categories)


def spares(result: RunResult, view: str, component_id: str, per_asset: bool = False) -> Chart:
    """Chart one component's spares over time. `view` is "spares_on_hand" or "stock_outs"."""
    calendar, name = result.calendar, value_at(result.project, ("components", component_id, "name"))
    stocked = [(s, colour) for s, colour in _chosen(result, ALL) if len(s.components[component_id][view].mean)]
    on_hand = view == "spares_on_hand"
    title = f"{'Spares on hand' if on_hand else 'Stock-outs'}: {name}"
    # A fleet's figures are those of its one stock. Without a fleet, each asset has its own.
    scope, fleet = Scope(result.project, per_asset), result.project.fleet
    scale, is_shared = scope.assets / (result.project.operations.assets if fleet else 1), on_hand and fleet
    label = "On hand" if on_hand else f"A {calendar.period_name}"
    y = Quantity("In the shared stock" if is_shared else scope.label(label))
    if not stocked:
        return Chart(title, YEARS, y, note=f"{name} is bought as needed. Give it a stock under Spares and crews.")
    years = calendar.point_years[0 if on_hand else 1 :]
    series = [
        _mean_line(s.name, colour, years, s.components[component_id][view], 1 if is_shared else scale)
        for s, colour in stocked
    ]
    totals = [
        f"{s.name} {Quantity('').text(s.components[component_id]['stock_outs'].mean.sum() * scale, 2)}"
        for s, _ in stocked
    ]
    note = f"Mean stock-outs over the whole life, {scope.words}: {'; '.join(totals)}."
    return Chart(title, YEARS, y, [*series, ZERO_LINE], note)
