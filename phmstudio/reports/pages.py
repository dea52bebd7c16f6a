"""The business case as a run of headings, paragraphs, tables and charts, for the PDF to lay out."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple, TypeAlias

from phmstudio.engine.results.result import Result
from phmstudio.present import drivers, forecast, run_charts
from phmstudio.present.chart import Chart
from phmstudio.present.comparison import comparison, headline_metrics, table_note
from phmstudio.present.sites import SITES_NOTE, SITES_TITLE, sites_table
from phmstudio.present.table import Table
from phmstudio.present.verdict import USUAL_CONFIDENCE, verdict
from phmstudio.reports.case import Case
from phmstudio.reports.inputs import Input, list_inputs

_MOST_STUDY_ROWS, _MOST_STRATEGIES_ACROSS, _MOST_ROI_CHARTS = 60, 4, 4
_INPUT_COLUMNS = (0.6, 0.4)


class Text(NamedTuple):
    text: str
    style: str = "body"  # or title, heading, subheading, answer or note


class Listing(NamedTuple):
    """A table with no headings, whose columns take these shares of the width."""

    rows: list[tuple[str, str]]
    shares: tuple[float, ...]


Block: TypeAlias = Text | Table | Listing | Chart


def _charts(result: Result, per_asset: bool) -> Iterator[Chart]:
    others = sorted(
        (one for one in result.strategies.values() if one.id != result.baseline),
        key=lambda one: (one.programme.roi is None, one.life_cycle_cost.mean),
    )
    for strategy in others[:_MOST_ROI_CHARTS]:
        if strategy.programme.roi or strategy is others[0]:
            yield run_charts.returns(result, strategy.id, USUAL_CONFIDENCE, per_asset)
    yield run_charts.savings(result, per_asset=per_asset)
    yield run_charts.spread(result, "life_cycle_cost", per_asset=per_asset)
    yield run_charts.cost_histories(result)
    yield run_charts.breakdown(result)
    if len(result.project.components) > 1:
        yield run_charts.breakdown(result, by="component")
        yield run_charts.component_savings(result, per_asset)
    yield run_charts.events(result, "unscheduled_events")
    if any(one.failures_avoided for one in result.strategies.values()):
        yield run_charts.spread(result, "failures_avoided", per_asset=per_asset)
    yield run_charts.breakdown(result, "downtime_hours")
    yield run_charts.availability(result)
    yield run_charts.availability(result, "histogram")
    if len(result.project.components) == 1:
        yield run_charts.spares(result, "spares_on_hand", result.project.components[0].id)


def _figures(result: Result, per_asset: bool) -> Iterator[Block]:
    table = comparison(result, per_asset=per_asset)
    for first in range(0, len(table.rows), _MOST_STRATEGIES_ACROSS):
        yield Table(table.headings, table.rows[first : first + _MOST_STRATEGIES_ACROSS]).transposed()
    yield Text(table_note(result, per_asset), "note")


def _outlook(case: Case) -> Iterator[Block]:
    """The forecasts are those of the baseline and of the leading challenger."""
    if case.ranking:
        yield Text("What drives the risk", "heading")
        yield from map(Text, drivers.answer(case.ranking))
        if case.ranking.drivers or case.ranking.other_inputs:
            yield drivers.drivers_chart(case.ranking)
    for one in case.forecasts:
        if one.strategy_id in (case.result.baseline, *forecast.challengers(case.result)[:1]):
            yield Text(f"Forecast: {forecast.strategy_name(one)}", "heading")
            yield from map(Text, forecast.answer(one))
            yield from (forecast.forecast_chart(one, measure) for measure in ("failures", "budget"))
            yield forecast.period_table(one)
            if len(one.components) > 1:
                yield forecast.component_table(one)


def _inputs(case: Case) -> Iterator[Block]:
    def section(one: Input) -> tuple[str, ...]:
        return one.labels[
            : 2 if one.labels[0] in ("Components", "Strategies", "Studies") else min(len(one.labels) - 1, 1)
        ]

    sections: dict[tuple[str, ...], list[Input]] = {}
    for number, (labels, inputs) in enumerate(groupby(list_inputs(case.project), section)):
        sections.setdefault(labels and (*labels, str(number)), []).extend(inputs)
    rows = {
        labels: [
            (" › ".join(one.labels[len(labels[:-1]) :]), one.with_unit) for one in listed if one.labels != ("Notes",)
        ]
        for labels, listed in sections.items()
    }
    components = [labels for labels in rows if labels[:1] == ("Components",)]
    shared = set.intersection(*(set(rows[labels]) for labels in components)) if len(components) > 1 else set()
    for labels, lines in rows.items():
        if labels == components[0] and shared:
            yield Text("Components › What all have in common", "subheading")
            yield Listing([row for row in lines if row in shared], _INPUT_COLUMNS)
        yield Text(" › ".join(labels[:-1]) or "Project", "subheading")
        own = [row for row in lines if row not in shared or labels[:1] != ("Components",)]
        yield Listing(own or [("Every input", "as all have in common")], _INPUT_COLUMNS)


def blocks_of(case: Case) -> Iterator[Block]:
    project, result = case.project, case.result
    headline, *details = verdict(result, case.per_asset)
    yield Text(project.name, "title")
    yield Text("Business case for prognostics and health management", "note")
    yield Text(headline, "answer")
    yield from map(Text, details)
    yield comparison(result, headline_metrics(project), case.per_asset)
    yield Text(table_note(result, case.per_asset, with_counts=False), "note")
    yield from map(Text, case.caution_lines)
    yield from (Text(f"{study.name}: {shown.summary}") for study, shown in case.answers)
    yield Listing(case.provenance(), (0.2, 0.8))
    if project.notes.strip():
        yield Text("Notes", "subheading")
        yield from (Text(line) for line in project.notes.splitlines() if line.strip())
    yield Text("Results", "heading")
    yield from (chart for chart in _charts(result, case.per_asset) if chart.series)
    yield Text("All figures", "subheading")
    yield from _figures(result, case.per_asset)
    if (sites := sites_table(result)).rows:
        yield from (Text(SITES_TITLE, "subheading"), sites, Text(SITES_NOTE, "note"))
    yield from _outlook(case)
    for study, shown in case.answers:
        yield Text(f"Study: {study.name}", "heading")
        yield Text(shown.answer, "answer")
        yield from map(Text, shown.details)
        yield from (make() for make in islice(shown.charts.values(), shown.charts_in_report))
        if shown.table.rows:
            yield Table(shown.table.headings, shown.table.rows[:_MOST_STUDY_ROWS], shown.table.colours)
        if len(shown.table.rows) > _MOST_STUDY_ROWS:
            yield Text(f"The first {_MOST_STUDY_ROWS} of {len(shown.table.rows):,} rows; the workbook has all.", "note")
    yield Text("Inputs", "heading")
    yield from _inputs(case)
