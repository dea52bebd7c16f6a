"""This module turns tables and charts into plain data, and back. Saved answers hold it, so keys keep their meaning."""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from phmstudio.model.fields import Unit
from phmstudio.present.chart import Band, Bars, Chart, HeatMap, Line, Paths, ReferenceLine, Series, UprightBars
from phmstudio.present.formats import Quantity
from phmstudio.present.table import Cell, Figure, Table, cell_text

_SERIES = {
    "line": Line,
    "band": Band,
    "paths": Paths,
    "columns": UprightBars,
    "bars": Bars,
    "rule": ReferenceLine,
    "heat": HeatMap,
}
_KINDS = {kind: word for word, kind in _SERIES.items()}
_DIGITS_IN_CHARTS, _DIGITS_IN_TABLES = 9, 15


def _number(value: float, digits: int) -> float | str | None:
    """Return a number for JSON, which has no NaN and no infinity."""
    if not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    number = float(f"{value:.{digits}g}")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _read_number(data: Any) -> float:
    return math.nan if data is None else float(data)


def table_data(table: Table) -> dict[str, Any]:
    """Return a table as plain data. It goes by column, as lists of numbers take the least room in a file."""
    columns = []
    for at, heading in enumerate(table.headings):
        cells = [row[at] for row in table.rows]
        column: dict[str, Any] = {"heading": heading, "texts": [cell_text(cell) for cell in cells]}
        if table.is_numeric(at):
            column["values"] = ["" if isinstance(one, str) else _number(one.value, _DIGITS_IN_TABLES) for one in cells]
            errors = [None if isinstance(cell, str) else cell.standard_error for cell in cells]
            if any(error is not None for error in errors):
                column["errors"] = ["" if error is None else _number(error, _DIGITS_IN_CHARTS) for error in errors]
        columns.append(column)
    return {"columns": columns, "colours": list(table.colours), "hints": list(table.hints)}


def _cells(column: dict[str, Any]) -> list[Cell]:
    texts, blank = column["texts"], [""] * len(column["texts"])
    return [
        str(text)
        if value == ""
        else Figure(str(text), _read_number(value), None if error == "" else _read_number(error))
        for text, value, error in zip(texts, column.get("values", blank), column.get("errors", blank), strict=True)
    ]


def table_from(data: dict[str, Any]) -> Table:
    """Rebuild a table from what `table_data` gave."""
    rows = [list(row) for row in zip(*map(_cells, data["columns"]), strict=True)]
    return Table([str(column["heading"]) for column in data["columns"]], rows, data["colours"], data["hints"])


def _plain(value: Any) -> Any:
    if isinstance(value, Quantity):
        return {"label": value.label, "unit": value.unit.name.lower(), "currency": value.currency}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _number(value, _DIGITS_IN_CHARTS) if isinstance(value, float) else value


def _given(group: Any) -> dict[str, Any]:
    """Return the fields that are not at their defaults."""
    plain = ((field, _plain(getattr(group, field.name))) for field in fields(group) if field.name != "series")
    return {field.name: value for field, value in plain if value != _plain(field.default)}


def chart_data(chart: Chart) -> dict[str, Any] | None:
    """Return a chart as plain data, or None if it has marks or axes that plain data cannot hold."""
    if {type(chart.x), type(chart.y)} != {Quantity} or any(type(one) not in _KINDS for one in chart.series):
        return None
    return _given(chart) | {"series": [{"kind": _KINDS[type(one)]} | _given(one) for one in chart.series]}


def _quantity(data: dict[str, Any]) -> Quantity:
    return Quantity(str(data["label"]), Unit[data["unit"].upper()], str(data["currency"]))


def _field(name: str, data: Any) -> Any:
    if name == "quantity":
        return _quantity(data)
    if name != "notes" and isinstance(data, list):
        return np.array(data, float)
    return _read_number(data) if name in ("at", "start") else data


def _series(data: dict[str, Any]) -> Series:
    series: Series = _SERIES[data["kind"]](**{name: _field(name, one) for name, one in data.items() if name != "kind"})
    return series


def chart_from(data: dict[str, Any]) -> Chart:
    """Rebuild a chart from what `chart_data` gave."""
    view = data.get("first_view")
    return Chart(
        str(data["title"]),
        _quantity(data["x"]),
        _quantity(data["y"]),
        [_series(one) for one in data["series"]],
        str(data.get("note", "")),
        [str(name) for name in data.get("categories", ())],
        (float(view[0]), float(view[1])) if view else None,
    )
