"""This module puts the business case together: its first page, and then the sections that were chosen."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from phmstudio.engine.results.decision import Decision, challengers
from phmstudio.engine.results.result import RunResult
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import value_at
from phmstudio.model.rivals import uses_phm
from phmstudio.present import drivers, forecast, run_charts
from phmstudio.present.chart import Chart, ReferenceLine, focused_edges, histogram
from phmstudio.present.colours import LEADER, NEUTRAL
from phmstudio.present.maintenance import maintenance_tables, policy_title
from phmstudio.present.metrics import mean_money, quantity_of
from phmstudio.present.sites import SITES_TITLE, sites_note, sites_table
from phmstudio.present.strategy_table import headline_metrics, strategy_table, table_note
from phmstudio.present.studies.saved import RUN_FOR_ALL
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.present.verdict import USUAL_CONFIDENCE
from phmstudio.reports import evidence, savings
from phmstudio.reports.appendix import appendix
from phmstudio.reports.blocks import Block, Listing, Text
from phmstudio.reports.brief import brief
from phmstudio.reports.case import Case
from phmstudio.reports.method import method
from phmstudio.reports.sections import SECTIONS
from phmstudio.reports.swings import SavingSwings

_MOST_STUDY_ROWS, _MOST_STRATEGIES_ACROSS, _MOST_ROI_CHARTS, _MOST_PARTS_NAMED = 60, 4, 4, 3
_FOR_THE_WINDOW = re.compile(r" (Point at the|Pick any of the) [^.]*\.")


def _policies(result: RunResult, strategy_id: str) -> str:
    """Say in a line what a strategy does."""
    strategy, parts = value_at(result.project, ("strategies", strategy_id)), result.project.components
    by_policy: dict[str, list[str]] = {}
    for part in parts:
        by_policy.setdefault(policy_title(strategy, part), []).append(part.name)
    said = [
        f"{title}: {', '.join(names) if len(names) <= _MOST_PARTS_NAMED else counted(len(names), 'part')}."
        for title, names in by_policy.items()
    ]
    if any(strategy.task_changes.values()) or strategy.visit_changes:
        said.append("It changes today's tasks or visits, as listed below.")
    elif result.project.lists_maintenance:
        said.append("It keeps today's tasks and visits.")
    line = " ".join(["With PHM." if uses_phm(strategy) else "No PHM.", *said])
    return f"The baseline. {line}" if strategy_id == result.project.incumbent.id else line


def _alternatives(case: Case) -> Iterator[Block]:
    result, metrics = case.result, headline_metrics(case.project)
    yield Listing([(one.name, _policies(result, key)) for key, one in result.strategies.items()])
    yield strategy_table(result, [metrics[0], "investment", *metrics[1:]], case.per_asset)
    yield Text(table_note(result, case.per_asset, with_counts=False), "note")
    yield from map(Text, case.verdict)
    yield run_charts.breakdown(result, per_asset=case.per_asset)
    for title, table in maintenance_tables(case.project).items():
        yield from (Text(title, "subheading"), table)
    if (sites := sites_table(result, case.per_asset)).rows:
        yield from (Text(SITES_TITLE, "subheading"), sites, Text(sites_note(result.project, case.per_asset), "note"))


def _spread(case: Case, decision: Decision) -> Chart:
    project, draws = decision.result.project, decision.outlook.draws("savings")
    edges, view, outside = focused_edges([draws], min(math.ceil(1.5 * math.sqrt(len(draws))), 40))
    bars = histogram("", LEADER, draws, edges)
    title = f"What {decision.leader.name} may save against {decision.rival.name}, {case.scope.words}"
    x, y = quantity_of("savings", project, "Saving, at present value"), run_charts.share_of(case.scope)
    return Chart(title, x, y, [bars, ReferenceLine("Break-even", NEUTRAL, 0.0)], outside.strip(), first_view=view)


def _swings(case: Case, decision: Decision, swings: SavingSwings) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [
            one.condition[0].upper() + one.condition[1:] + ("" if one.is_clear else " (no clear change)"),
            Figure(case.rough_money(one.saving, one.standard_error), one.saving),
            Figure(case.money(one.standard_error, 1), one.standard_error),
        ]
        for one in swings.found
    ]
    yield Text("If an input is wrong", "subheading")
    yield Text(
        f"As the inputs stand, the net present value is {mean_money(decision.saving, case.project.economics.currency)}."
    )
    yield Table(["If", "Net present value", "Standard error"], rows)
    yield Text(
        f"Each change is made alone, to every part, on the first {counted(swings.histories, 'simulation')}. "
        "Intervals, stocks and the choice of the alternative stay as they are. Other inputs were not tried.",
        "note",
    )


def _risk(case: Case) -> Iterator[Block]:
    if not (decision := case.decision) or case.result.samples == 1:
        return
    if decision.saving.standard_error > 0:
        yield _spread(case, decision)
    if case.swings and case.swings.found:
        yield from _swings(case, decision, case.swings)
    if case.ranking and case.ranking.uncertain_inputs:
        yield Text(f"What drives the risk, against {decision.rival.name}", "subheading")
        yield Text(" ".join(drivers.answer(case.ranking)))
        if case.ranking.drivers or case.ranking.other_inputs:
            yield drivers.drivers_chart(case.ranking)


def _studies(case: Case) -> Iterator[Block]:
    for study, shown in case.answers:
        yield Text(case.name_of(study), "subheading")
        yield Text(shown.answer, "finding")
        yield from (Text(line) for line in shown.details if not line.endswith(RUN_FOR_ALL))
        yield from (make() for make in islice(shown.charts.values(), shown.charts_in_report))
        if shown.table.rows:
            yield Table(shown.table.headings, shown.table.rows[:_MOST_STUDY_ROWS], shown.table.colours)
        if len(shown.table.rows) > _MOST_STUDY_ROWS:
            yield Text(f"The first {_MOST_STUDY_ROWS} of {len(shown.table.rows):,} rows; the workbook has all.", "note")


def _forecasts(case: Case) -> Iterator[Block]:
    for one in case.forecasts:
        yield Text(f"Under {forecast.strategy_name(one)}", "subheading")
        yield from map(Text, forecast.answer(one))
        yield from (forecast.forecast_chart(one, measure) for measure in ("failures", "budget"))
        yield forecast.period_table(one)
        if len(one.components) > 1:
            yield forecast.component_table(one)


def _charts(result: RunResult, per_asset: bool) -> Iterator[Chart]:
    others = challengers(result)
    for strategy in others[:_MOST_ROI_CHARTS]:
        if strategy.programme.roi or strategy is others[0]:
            yield run_charts.returns(result, strategy.id, USUAL_CONFIDENCE, per_asset)
    yield run_charts.savings(result, per_asset=per_asset)
    yield run_charts.spread(result, "life_cycle_cost", per_asset=per_asset)
    yield run_charts.cost_histories(result, per_asset=per_asset)
    if len(result.project.components) > 1:
        yield run_charts.breakdown(result, by="component", per_asset=per_asset)
        yield run_charts.component_savings(result, per_asset)
    yield run_charts.events(result, "unscheduled_events", per_asset=per_asset)
    if any(one.failures_avoided for one in result.strategies.values()):
        yield run_charts.spread(result, "failures_avoided", per_asset=per_asset)
    yield run_charts.breakdown(result, "downtime_hours", per_asset=per_asset)
    yield run_charts.availability(result)
    yield run_charts.availability(result, "histogram")
    if len(result.project.components) == 1:
        yield run_charts.spares(result, "spares_on_hand", result.project.components[0].id, per_asset)


def _plots(case: Case) -> Iterator[Block]:
    table = strategy_table(case.result, per_asset=case.per_asset)
    for first in range(0, len(table.rows), _MOST_STRATEGIES_ACROSS):
        yield Table(table.headings, table.rows[first : first + _MOST_STRATEGIES_ACROSS]).transposed()
    yield Text(table_note(case.result, case.per_asset), "note")
    yield from _charts(case.result, case.per_asset)


_CONTENTS: dict[str, Callable[[Case], Iterator[Block]]] = {
    "alternatives": _alternatives,
    "cash-flow": savings.cash_flow,
    "parts": savings.savings_by_part,
    "fits": lambda case: evidence.fits(case.project),
    "assumptions": lambda case: evidence.assumptions(case.project),
    "method": method,
    "risk": _risk,
    "studies": _studies,
    "forecast": _forecasts,
    "plots": _plots,
    "inputs": appendix,
}


def _on_paper(block: Block) -> Block:
    """Remove a chart's advice on what to do with it in the window."""
    return replace(block, note=_FOR_THE_WINDOW.sub("", block.note)) if isinstance(block, Chart) else block


def blocks_of(case: Case) -> Iterator[Block]:
    """Yield the whole business case. A section with nothing to show is left out."""
    yield from brief(case)
    for key in (key for key in SECTIONS if key in case.sections):
        if blocks := [_on_paper(one) for one in _CONTENTS[key](case) if not isinstance(one, Chart) or one.series]:
            title = SECTIONS[key].title
            yield Text(f"Appendix: {title}" if key == "inputs" else title, "heading")
            yield from blocks
