"""The charts of a single run."""

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import Result, StrategyResult, difference, payback_years
from phmstudio.engine.results.statistics import Estimate
from phmstudio.model.fields import Unit
from phmstudio.model.paths import value_at
from phmstudio.present.chart import (
    Band,
    Bars,
    Chart,
    Line,
    Paths,
    Rule,
    Series,
    focused_edges,
    histogram,
    histogram_edges,
)
from phmstudio.present.colours import CAUSE_COLOURS, NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, counted, floored, percent
from phmstudio.present.metrics import CAUSE_LABELS, COST_LABELS, PRODUCT_NOTE, quantity_of
from phmstudio.present.verdict import chance_of_loss, held_with

YEARS = Quantity("Time in service", Unit.YEARS)
SHARE_OF_HISTORIES = Quantity("Share of histories", Unit.SHARE)
ALL = ""  # in place of an id
_PATHS_SHOWN = 40
_MOST_COMPONENT_BARS, _MOST_STACKS = 10, 15
_NO_COMPARISON = "Add a second strategy to compare with the baseline."


def _chosen(result: Result, strategy_id: str) -> list[tuple[StrategyResult, str]]:
    keys = [strategy_id] if strategy_id else result.strategies
    return [(result.strategies[key], strategy_colour(result.project, key)) for key in keys]


def _mean_line(name: str, colour: str, x: Floats, estimate: Estimate, scale: float = 1) -> Line:
    return Line(name, colour, x, estimate.mean * scale, estimate.standard_error * scale, dotted=len(x) == 1)


def _band(name: str, colour: str, x: Floats, paths: Floats, tail: int = 5) -> Band:
    ordered = np.sort(paths, axis=1)
    inside = int((ordered.shape[1] - 1) * tail / 100 + 0.5)
    return Band(f"{name}, {tail}–{100 - tail}%", colour, x, ordered[:, inside], ordered[:, -1 - inside])


def _bands_note(result: Result) -> str:
    kept = result.strategies[result.baseline].cumulative_cost_paths.shape[1]
    return f"Bands are from the first {kept:,} histories. " if kept < result.samples else ""


def cost_histories(result: Result, strategy_id: str = ALL) -> Chart:
    years, chosen = result.calendar.point_years, _chosen(result, strategy_id)
    series: list[Series] = []
    for strategy, colour in chosen:
        paths = strategy.cumulative_cost_paths
        series.append(_mean_line(f"{strategy.name}, mean", colour, years, strategy.estimates["cumulative_cost"]))
        series.append(_band(strategy.name, colour, years, paths))
        if len(chosen) == 1:
            series.append(_band(strategy.name, colour, years, paths, 25))
        series.append(
            Paths(f"{strategy.name}, history", colour, years, paths[:, : max(_PATHS_SHOWN // len(chosen), 3)])
        )
    note = f"{_bands_note(result)}Each thin line is one history, read at the end of each {result.calendar.period_name}."
    return Chart("Cost histories", YEARS, quantity_of("life_cycle_cost", result.project, "Cost so far"), series, note)


def _component_names(result: Result) -> list[str]:
    return [component.name for component in result.project.components] + ["Whole asset"] * bool(result.project.fleet)


def stacked_breakdown(result: Result, measure: str, strategy_id: str) -> Chart:
    """One strategy's cost or downtime, with a bar for each component and a colour for each cause."""
    strategy, labels = result.strategies[strategy_id], COST_LABELS if measure == "cost" else CAUSE_LABELS
    means = np.array([part[f"{measure}_by_cause"].mean[:-1] for part in strategy.components.values()])
    order = [at for at in np.argsort(-means.sum(axis=1), kind="stable") if means[at].any()]
    shown, rest = (order, []) if len(order) <= _MOST_STACKS else (order[: _MOST_STACKS - 1], order[_MOST_STACKS - 1 :])
    names = [_component_names(result)[at] for at in shown] + [f"{len(rest):,} others"] * bool(rest)
    means = np.vstack([means[shown], *[means[rest].sum(axis=0)] * bool(rest)])
    ends = np.cumsum(means, axis=1)
    series = [
        Bars(label, CAUSE_COLOURS[at], ends[:, at], start=ends[:, at] - means[:, at])
        for at, label in enumerate(labels.values())
        if means[:, at].any()
    ]
    noun = "Cost" if measure == "cost" else "Downtime"
    x = quantity_of(
        "life_cycle_cost" if measure == "cost" else measure, result.project, f"Mean {noun.lower()} per asset"
    )
    note = "" if series else f"There is no {noun.lower()} in any history."
    return Chart(f"{noun} of {strategy.name}, by component and cause", x, Quantity("Component"), series, note, names)


def breakdown(result: Result, measure: str = "cost", by: str = "cause", component_id: str = ALL) -> Chart:
    """`measure` is "cost" or "downtime_hours"; `by` is "cause" or "component"."""
    key, strategies = f"{measure}_by_cause", _chosen(result, ALL)
    if by == "cause":
        labels = list((COST_LABELS if measure == "cost" else CAUSE_LABELS).values())
        estimates = [(s.components[component_id] if component_id else s.estimates)[key] for s, _ in strategies]
        means = np.array([estimate.mean[:-1] for estimate in estimates])
        errors = np.array([estimate.standard_error[:-1] for estimate in estimates])
    else:
        labels = _component_names(result)
        means = np.array([[part[key].mean[-1] for part in s.components.values()] for s, _ in strategies])
        errors = np.array([[part[key].standard_error[-1] for part in s.components.values()] for s, _ in strategies])
    order = [at for at in np.argsort(-means.max(axis=0), kind="stable") if means[:, at].any()]
    shown = order if by == "cause" or len(order) <= _MOST_COMPONENT_BARS + 1 else order[:_MOST_COMPONENT_BARS]
    categories, rest = [labels[at] for at in shown], means[:, order[len(shown) :]].sum(axis=1, keepdims=True)
    means, errors = means[:, shown], errors[:, shown]
    if len(shown) < len(order):
        categories.append(f"{len(order) - len(shown):,} others")
        means, errors = np.hstack([means, rest]), np.hstack([errors, rest * np.nan])
    series = [
        Bars(strategy.name, colour, means[slot], errors[slot], slot=slot, slots=len(strategies))
        for slot, (strategy, colour) in enumerate(strategies)
    ]
    noun = "Cost" if measure == "cost" else "Downtime"
    x = quantity_of(
        "life_cycle_cost" if measure == "cost" else measure, result.project, f"Mean {noun.lower()} per asset"
    )
    title = f"{noun} by {by}"
    if by == "cause" and component_id:
        title += f": {value_at(result.project, ('components', component_id, 'name'))}"
    if not shown:
        return Chart(title, x, Quantity(""), note=f"There is no {noun.lower()} in any history.")
    return Chart(title, x, Quantity(by.capitalize()), series, "Whiskers are one standard error.", categories)


def availability(result: Result, view: str = "time", strategy_id: str = ALL) -> Chart:
    """`view` is "time", "assets" or "histogram"."""
    chosen, calendar = _chosen(result, strategy_id), result.calendar
    note = PRODUCT_NOTE if result.availability_is_product else ""
    series: list[Series] = []
    if view == "histogram":
        edges = np.minimum(histogram_edges([strategy.histories["availability"] for strategy, _ in chosen], 30), 1)
        series += [histogram(s.name, colour, s.histories["availability"], edges) for s, colour in chosen]
        x = quantity_of("availability", result.project, "Availability over the whole life")
        return Chart("Availability", x, SHARE_OF_HISTORIES, series, note)
    years, scale = calendar.point_years[1:], result.project.operations.assets if view == "assets" else 1
    for strategy, colour in chosen:
        series.append(_mean_line(f"{strategy.name}, mean", colour, years, strategy.estimates["availability"], scale))
        series.append(_band(strategy.name, colour, years, strategy.availability_paths * scale))
    y = quantity_of("availability", result.project, f"Availability in the {calendar.period_name}")
    if view == "assets":
        y = Quantity(f"Mean assets available in the {calendar.period_name}")
    note = f"{_bands_note(result)}Each point is the {calendar.period_name} that ends there. {note}".rstrip()
    return Chart("Availability over time", YEARS, y, series, note)


def returns_of(strategy: StrategyResult) -> tuple[str, Floats]:
    """ROI in each history or, where that is undefined, savings."""
    metric = "savings" if strategy.roi is None else "roi"
    return metric, strategy.histories[metric]


def returns(result: Result, strategy_id: str, confidence: float) -> Chart:
    if not strategy_id:
        return Chart("Return on investment", Quantity("ROI"), SHARE_OF_HISTORIES, note=_NO_COMPARISON)
    ((strategy, colour),) = _chosen(result, strategy_id)
    metric, values = returns_of(strategy)
    if not values.any():
        return Chart(
            "Return on investment",
            Quantity("ROI"),
            SHARE_OF_HISTORIES,
            note=f"{strategy.name} costs the same as the baseline in every history.",
        )
    x, floor = quantity_of(metric, result.project), held_with(values, confidence)
    edges, view, outside = focused_edges([values])
    series: list[Series] = [
        histogram(strategy.name, colour, values, edges),
        Rule(f"{percent(confidence)} confidence", "", floor, movable=True),
    ]
    if max(edges[0], -edges[-1]) <= 2 * (edges[-1] - edges[0]):  # from farther off, it would squeeze the bars to a line
        series.append(Rule("Break-even", NEUTRAL, 0.0))
    note = f"With {percent(confidence)} confidence, {'ROI is' if metric == 'roi' else 'savings are'} at least "
    note += f"{x.text(floored(floor), 3)}; {chance_of_loss(strategy)}."
    if metric != "roi":
        note = f"ROI needs more investment than the baseline's in every history, so savings are shown. {note}"
    title = f"{x.label} of {strategy.name} against {result.strategies[result.baseline].name}"
    return Chart(title, x, SHARE_OF_HISTORIES, series, note + outside, first_view=view)


def savings(result: Result, view: str = "savings", strategy_id: str = ALL) -> Chart:
    """`view` is "savings" or "payback"."""
    years, baseline = result.calendar.point_years, result.strategies[result.baseline]
    chosen = [(strategy, colour) for strategy, colour in _chosen(result, strategy_id) if strategy is not baseline]
    y = quantity_of("savings", result.project, "Savings so far")
    if not chosen:
        return Chart("Cumulative savings", YEARS, y, note=_NO_COMPARISON)
    series: list[Series] = []
    notes = []
    for strategy, colour in chosen:
        paths = difference(baseline.cumulative_cost_paths, strategy.cumulative_cost_paths)
        estimate = strategy.estimates["cumulative_savings"]
        same = f"{strategy.name} costs the same as the baseline throughout." * (not paths.any())
        if view == "payback":
            times = payback_years(paths, years)
            series.append(Line(strategy.name, colour, years, (times <= years[:, None]).mean(axis=1), dotted=True))
            notes.append(
                same
                or f"{strategy.name} has paid back by the end in {percent(np.isfinite(times).mean())} of histories."
            )
            continue
        series += [
            _mean_line(f"{strategy.name}, mean", colour, years, estimate),
            _band(strategy.name, colour, years, paths),
        ]
        payback = float(payback_years(estimate.mean[:, None], years)[0])
        if payback > 0:
            series.append(Rule(f"{strategy.name}, payback", colour, payback))
        notes.append(same or f"{strategy.name} {_payback_words(payback, result.calendar.periods_per_year)}.")
    note = _bands_note(result) + " ".join(notes[:3])
    if view == "payback":
        return Chart("Payback time", YEARS, Quantity("Histories paid back for good", Unit.SHARE), series, note)
    series.append(Rule("", NEUTRAL, 0.0, upright=False))
    return Chart(f"Cumulative savings against {baseline.name}", YEARS, y, series, note)


def _payback_words(years: float, periods_per_year: int) -> str:
    if np.isnan(years):
        return "does not pay back on average"
    within = counted(round(years), "year") if years.is_integer() else YEARS.text(years, 3)
    period = "year" if periods_per_year == 1 else "month"
    return f"pays back on average within {within}" if years else f"is not behind, on average, at any {period}'s end"


def spares(result: Result, view: str, component_id: str) -> Chart:
    """`view` is "spares_on_hand" or "stock_outs"."""
    calendar, name = result.calendar, value_at(result.project, ("components", component_id, "name"))
    stocked = [(s, colour) for s, colour in _chosen(result, ALL) if len(s.components[component_id][view].mean)]
    on_hand = view == "spares_on_hand"
    title = f"{'Spares on hand' if on_hand else 'Stock-outs'}: {name}"
    y = (
        Quantity("Mean spares on hand", Unit.UNITS)
        if on_hand
        else Quantity(f"Mean stock-outs a {calendar.period_name}")
    )
    if not stocked:
        return Chart(title, YEARS, y, note=f"{name} is bought as needed. Give it an inventory on the Spares page.")
    years = calendar.point_years[0 if on_hand else 1 :]
    series = [_mean_line(s.name, colour, years, s.components[component_id][view]) for s, colour in stocked]
    totals = [
        f"{s.name} {Quantity('').text(s.components[component_id]['stock_outs'].mean.sum(), 2)}" for s, _ in stocked
    ]
    note = (
        f"{'For the whole fleet' if result.project.fleet else 'Per asset'}. Mean "
        f"stock-outs over the whole life: {'; '.join(totals[:4])}."
    )
    return Chart(title, YEARS, y, [*series, Rule("", NEUTRAL, 0.0, upright=False)], note)
