"""This module writes the business case as a workbook of real numbers. Text is only ever written as text."""

import io
import math
import re
from collections.abc import Sequence

import numpy as np
import xlsxwriter

from phmstudio.engine.results.result import RunResult
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.edits import unused_name
from phmstudio.model.faults import input_error
from phmstudio.model.project import Project
from phmstudio.present import drivers, forecast
from phmstudio.present.bridge import TITLE, bridge_table
from phmstudio.present.headline import headline
from phmstudio.present.maintenance import maintenance_tables, not_cash, shown_apart
from phmstudio.present.metrics import CAUSE_LABELS, COST_LABELS, component_names
from phmstudio.present.printable import one_line
from phmstudio.present.scope import Scope
from phmstudio.present.sites import SITES_TITLE, sites_note, sites_table
from phmstudio.present.strategy_table import strategy_table, table_note
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.reports.brief import title_of
from phmstudio.reports.case import Case
from phmstudio.reports.evidence import sources_table
from phmstudio.reports.inputs import list_inputs

_LONGEST_NAME, _LONGEST_TEXT, _WIDEST_COLUMN, _MOST_ROWS = 31, 32_767, 70, 1_000_000
_LONGEST_HEADER, _LETTERS_IN_A_HEADER_LINE = 255, 80


def _excel_length(text: str) -> int:
    """Return the length as Excel counts it, where a character such as an emoji is two."""
    return len(text.encode("utf-16-le")) // 2


def _cut(text: str, length: int) -> str:
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def _for_cell(text: str) -> str:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter takes text between these tags for XML of its own, unless something follows them
    return _cut(text, _LONGEST_TEXT)


def page_header(marking: str) -> str:
    """Return the marking in Excel's codes, centred and bold. Raise ProjectError if Excel could not print it whole."""
    # XlsxWriter takes "&&G" for a picture's code, and drops the header. Bold off and on again parts the two.
    header = "&C&B" + re.sub(r"&&(?=[G[])", "&&&B&B", one_line(marking).replace("&", "&&"))
    if (excess := max(_excel_length(header) - _LONGEST_HEADER, _excel_length(marking) - _LONGEST_TEXT)) > 0:
        too_long = counted(excess, "character")
        raise input_error(f"is too long to print whole on a workbook's pages; shorten it by {too_long}", ("marking",))
    return header


def _number_format(number: float) -> str:
    if number.is_integer() or abs(number) >= 1000:
        return "#,##0"
    if abs(number) < 1e-6:
        return "0.00E+00"
    # Five significant digits, and more for a percentage that would otherwise round to 100.
    smallest = min(abs(number), (100 - number) * 100 if 99 < number < 100 else 100)
    return "#,##0." + "0" * min(max(4 - math.floor(math.log10(smallest)), 2), 9)


class _Book:
    def __init__(self, marking: str, title: str) -> None:
        self.content, self._marking, self._header = io.BytesIO(), marking, page_header(marking)
        # In memory, because a temporary file would leave a copy of classified numbers on the disk.
        self.book = xlsxwriter.Workbook(self.content, {"in_memory": True})
        self.book.set_properties({"title": _cut(one_line(title), 250)})
        self._bold = self.book.add_format({"bold": True})
        self._heading = self.book.add_format(
            {"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#E8ECEF", "valign": "top"}
        )
        self._formats: dict[str, object] = {}
        self._names = {"history"}  # Excel keeps this name for itself

    def _format(self, code: str) -> object:
        if code not in self._formats:
            self._formats[code] = self.book.add_format({"num_format": code})
        return self._formats[code]

    def add(self, name: str, lines: Sequence[str], table: Table, *, exact: bool = False) -> None:
        """Add a sheet with these lines above the table. With `exact`, numbers are shown in full."""
        name = _cut(one_line(re.sub(r"[][:*?/\\']", " ", name)), _LONGEST_NAME - 4).strip() or "Sheet"
        name += unused_name(name.lower(), self._names)[len(name.lower()) :]
        self._names.add(name.lower())
        sheet = self.book.add_worksheet(name)
        above = [self._marking, *lines, ""] if self._marking else [*lines, ""]
        title_row = 1 if self._marking else 0
        for row, line in enumerate(above[:-1]):
            sheet.write_string(row, 0, _for_cell(line), self._bold if row <= title_row else None)
        records = table.records()[:_MOST_ROWS]
        for row, record in enumerate(records, len(above)):
            for column, entry in enumerate(record):
                if isinstance(entry, str) and entry:
                    sheet.write_string(row, column, _for_cell(entry), self._heading if row == len(above) else None)
                elif not isinstance(entry, str) and math.isfinite(entry):
                    sheet.write_number(
                        row, column, entry, self._format("General" if exact else _number_format(float(entry)))
                    )
        for column, cells in enumerate(zip(*records, strict=True)):
            longest = max((len(cell) for cell in cells[1:] if isinstance(cell, str)), default=0)
            sheet.set_column(column, column, min(max(longest + 2, 17), _WIDEST_COLUMN))
        if len(above) < 6:
            sheet.freeze_panes(len(above) + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        if self._marking:
            sheet.write_string(len(above) + len(records) + 1, 0, _for_cell(self._marking), self._bold)
            # A wide sheet is shrunk to fit its page, and its marking must neither shrink nor run into the cells.
            inches = 0.55 + 0.2 * math.ceil(len(self._header) / _LETTERS_IN_A_HEADER_LINE)
            sheet.set_margins(top=inches, bottom=inches)
            sheet.set_header(self._header, {"scale_with_doc": False})
            sheet.set_footer(self._header, {"scale_with_doc": False})


def _figure(mean: float, standard_error: float | None = None) -> Figure:
    return Figure("", float(mean), standard_error)


def _yearly(result: RunResult) -> Table:
    calendar, currency = result.calendar, result.project.economics.currency
    ends = np.union1d(calendar.year_starts, [calendar.periods])
    rows: list[list[Cell]] = []
    for strategy in result.strategies.values():
        total, each = strategy.estimates["cumulative_cost"], strategy.estimates["cost"]
        costs, errors = np.diff(total.mean[ends], prepend=0), total.standard_error
        own_errors = each.standard_error if calendar.periods_per_year == 1 else np.full(len(errors), np.nan)
        for end, cost in zip(ends, costs, strict=True):
            so_far = _figure(total.mean[end], errors[end])
            rows.append([strategy.name, _figure(calendar.point_years[end]), _figure(cost, own_errors[end]), so_far])
    return Table(["Strategy", "End of year", f"Cost in the year ({currency})", f"Cost so far ({currency})"], rows)


def _breakdown(result: RunResult) -> Table:
    names = component_names(result)
    rows: list[list[Cell]] = []
    for strategy in result.strategies.values():
        for key, part in strategy.components.items():
            cost, downtime = part["cost_by_cause"], part["downtime_hours_by_cause"]
            costs, hours = (list(map(_figure, one.mean, one.standard_error)) for one in (cost, downtime))
            for cause, label in COST_LABELS.items():
                down = hours[cause] if cause < len(CAUSE_LABELS) else _figure(math.nan)
                if cost.mean[cause] or down.value > 0:
                    rows.append([strategy.name, names[key], label, costs[cause], down])
    return Table(["Strategy", "Part", "Cause", f"Cost ({result.project.economics.currency})", "Downtime (hours)"], rows)


def _component_savings(result: RunResult, scope: Scope) -> Table:
    names = component_names(result)
    rows: list[list[Cell]] = [
        [strategy.name, names[key], _figure(one.mean * scope.assets, one.standard_error * scope.assets)]
        for strategy in result.strategies.values()
        for key, one in strategy.component_savings.items()
    ]
    return Table(["Strategy", "Part", f"Savings ({result.project.economics.currency})"], rows)


def _inputs(project: Project) -> Table:
    rows: list[list[Cell]] = []
    for one in list_inputs(project):
        value = one.value if isinstance(one.value, str) else _figure(one.value)
        rows.append([" › ".join(one.labels[:-1]), one.labels[-1], value, one.unit])
    return Table(["Of", "Input", "Value", "Unit"], rows)


def _add_forecasts_and_risk(book: _Book, case: Case) -> None:
    if case.forecasts:
        baseline = case.result.strategies[case.result.baseline].name
        lines = [
            f"Cash flow of the whole programme, not discounted. Savings are against {baseline}.",
            forecast.CONSTANT_MONEY,
            f"Means. Year 0 is what is paid at the start. {shown_apart(case.project)}",
        ]
        book.add("Cash flow", lines, forecast.cash_flow_table(case.forecasts))
        fewest = min(case.forecasts, key=lambda one: (one.size.assets, one.size.histories))
        lines = [
            "Forecast for the whole programme",
            forecast.note(fewest),
            f"The budget leaves out {not_cash(case.project)}. "
            "Year 1 includes what is paid at the start. Ranges do not add up.",
        ]
        book.add("Forecast", lines, forecast.full_table(case.forecasts))
    if case.decision and case.ranking and (table := drivers.drivers_table(case.ranking)).rows:
        title = f"What drives the risk, against {case.decision.rival.name}"
        book.add("Risk", [title, *drivers.answer(case.ranking), drivers.note(case.ranking)], table)


def workbook(case: Case) -> bytes:
    """Return the content of the .xlsx file."""
    project, result = case.project, case.result
    book, note = _Book(project.marking, title_of(case)), table_note(result, case.per_asset)
    sentences = case.verdict
    opening = [
        title_of(case),
        *headline(case.run, case.per_asset).lines(sentences),
        *sentences,
        *case.caution_lines,
        note,
        forecast.CONSTANT_MONEY,
    ]
    opening += [": ".join(pair) for pair in case.provenance()]
    book.add("Summary", opening, strategy_table(result, per_asset=case.per_asset).transposed())
    if case.decision and case.decision.is_about_phm:
        lines = [TITLE, f"Means {case.scope.words}, at present value."]
        book.add("Bridge", lines, bridge_table(case.decision, case.bridge))
    lines = [
        "Yearly costs",
        "Means per asset, at present value. Year 0 is what is paid at the start.",
        "An order that is paid after the end of life counts in the last year.",
    ]
    book.add("Yearly costs", lines, _yearly(result))
    lines = ["Cost and downtime by part and cause", "Means per asset, at present value."]
    book.add("Breakdown", lines, _breakdown(result))
    if len(project.components) > 1 and len(result.strategies) > 1:
        scope, baseline = case.scope, result.strategies[result.baseline].name
        lines = [f"Savings by part against {baseline}", f"Means {scope.words}, at present value."]
        book.add("Savings by component", lines, _component_savings(result, scope))
    if (sites := sites_table(result, case.per_asset)).rows:
        book.add("Sites", [SITES_TITLE, sites_note(result.project, case.per_asset)], sites)
    for title, table in maintenance_tables(project).items():
        book.add(title, [title], table)
    _add_forecasts_and_risk(book, case)
    for study, shown in case.answers:
        book.add(f"Study {study.name}", [case.name_of(study), shown.answer, *shown.details], shown.table)
    book.add("Inputs", ["Inputs"], _inputs(project), exact=True)
    book.add("Sources", ["Assumptions and sources"], sources_table(project, whole=True))
    book.book.close()
    return book.content.getvalue()
