"""This module holds a chart as plain data. The window draws it, exports its numbers and reads them out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.present.colours import NEUTRAL
from phmstudio.present.formats import Quantity, percent


@dataclass(frozen=True)
class Line:
    """A `Line` is a series of points, which are joined unless `joined` is false."""

    name: str
    colour: str
    x: Floats
    y: Floats
    standard_error: Floats | None = None
    dashed: bool = False
    joined: bool = True
    dotted: bool = False  # a dot on each point
    notes: Sequence[str] = ()  # words about each point, which hovering reads out


@dataclass(frozen=True)
class Band:
    """A `Band` shades the area between `low` and `high`."""

    name: str
    colour: str
    x: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Paths:
    """`Paths` are single histories, one in each column of `y`."""

    name: str
    colour: str
    x: Floats
    y: Floats


@dataclass(frozen=True)
class UprightBars:
    """These are upright bars, as in a histogram."""

    name: str
    colour: str
    left: Floats
    right: Floats
    height: Floats
    colours: Sequence[str] = ()  # one for each bar, in place of `colour`


@dataclass(frozen=True)
class Bars:
    """`Bars` lie level, one for each of the chart's categories. Bars in different slots stand side by side."""

    name: str
    colour: str
    ends: Floats
    standard_error: Floats | None = None
    start: Numbers = 0.0
    slot: int = 0
    slots: int = 1
    colours: Sequence[str] = ()  # one for each bar, in place of `colour`
    texts: Sequence[str] = ()  # written on or beside each bar

    @property
    def amounts(self) -> Floats:
        """Return what each bar stands for: its length if it is stacked on another, and otherwise where it ends."""
        return self.ends - self.start if isinstance(self.start, np.ndarray) else self.ends

    @property
    def thickness(self) -> float:
        return 0.8 / self.slots

    @property
    def middles(self) -> Floats:
        """Return where the middle of each bar lies on the axis of categories."""
        return np.arange(len(self.ends)) - 0.4 + (self.slot + 0.5) * self.thickness


@dataclass(frozen=True)
class ReferenceLine:
    """This is a straight line right across the chart."""

    name: str
    colour: str
    at: float
    upright: bool = True
    movable: bool = False


@dataclass(frozen=True)
class HeatMap:
    """A heat map has a colour for each pair of x and y. `z` has a row for each x."""

    name: str
    colour: str
    x: Floats
    y: Floats
    z: Floats
    quantity: Quantity

    def cells(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the left, right, bottom and top of each cell, in the order of `z.ravel()`."""
        across, up = _edges(self.x), _edges(self.y)
        sides = np.broadcast_arrays(across[:-1, None], across[1:, None], up[:-1], up[1:])
        return sides[0].ravel(), sides[1].ravel(), sides[2].ravel(), sides[3].ravel()


@dataclass(frozen=True)
class Spans:
    """`Spans` are stretches of x in the rows of the chart's categories, in order of row and then of x."""

    name: str
    colour: str
    rows: Integers
    starts: Floats
    ends: Floats
    details: Any  # an array with a word about each, or ""
    stands_out: bool = False  # is drawn even where it is thinner than a pixel
    thickness: float = 0.8  # of a row


class Caption(NamedTuple):
    """A `Caption` is a few words beside a point. `anchor` is where on them the point lies, from 0, 0 at top left."""

    text: str
    colour: str
    x: float
    y: float
    anchor: tuple[float, float]


def _edges(middles: Floats) -> Floats:
    """Return the edges of the cells. The outer ones stop at their own values, as the input may not go beyond."""
    if len(middles) == 1:
        return np.array([middles[0] - 0.5, middles[0] + 0.5])
    return np.concatenate([middles[:1], (middles[:-1] + middles[1:]) / 2, middles[-1:]])


Marks: TypeAlias = Line | Band | Paths | UprightBars | Bars | HeatMap | Spans
Series: TypeAlias = Marks | ReferenceLine
ZERO_LINE = ReferenceLine("", NEUTRAL, 0.0, upright=False)


@dataclass(frozen=True)
class Chart:
    """A `Chart` has two axes and the series that are drawn between them."""

    title: str
    x: Quantity
    y: Quantity
    series: Sequence[Series] = ()  # with none, the note says why
    note: str = ""
    categories: Sequence[str] = ()  # down the y axis, for `Bars` and `Spans`
    first_view: tuple[float, float] | None = None  # of x, if all of it would be too much at once
    captions: Sequence[Caption] = ()
    has_scale: bool = True  # along x; bars that are each labelled with their amount need none

    def records(self) -> list[list[str | float]]:
        """Return every number drawn, a point to a row, in the units of the axes."""
        headings = ["Series", self.x.heading, self.y.heading, "Up to", "Standard error"]
        headings[3] = next((one.quantity.heading for one in self.series if isinstance(one, HeatMap)), headings[3])
        rows: list[list[str | float]] = [[*headings], *(row for series in self.series for row in self._rows(series))]
        used = [column for column in range(len(headings)) if any(row[column] != "" for row in rows[1:])]
        return [[row[column] for column in used] for row in rows]

    def _rows(self, series: Series) -> Iterator[list[str | float]]:
        name, across, up = series.name, self.x.factor, self.y.factor
        match series:
            case Line():
                errors = _errors(series.standard_error, up, len(series.x))
                for x, y, error in zip(series.x, series.y, errors, strict=True):
                    yield [name, self.x.exported(x), self.y.exported(y), "", error]
            case Band():
                yield from self._rows(Line(f"{name}, low", "", series.x, series.low))
                yield from self._rows(Line(f"{name}, high", "", series.x, series.high))
            case Paths():
                for number, path in enumerate(series.y.T, 1):
                    yield from self._rows(Line(f"{name} {number}", "", series.x, path))
            case UprightBars():
                for left, right, height in zip(series.left, series.right, series.height, strict=True):
                    yield [name, left * across, height * up, right * across, ""]
            case Bars():
                errors = _errors(series.standard_error, across, len(series.ends))
                for amount, category, error in zip(series.amounts, self.categories, errors, strict=True):
                    yield [name, amount * across, category, "", error]
            case HeatMap():
                for (x, y), z in zip(product(series.x, series.y), series.z.ravel(), strict=True):
                    yield [name, x * across, y * up, z * series.quantity.factor, ""]
            case Spans():
                spans = zip(series.rows, series.starts, series.ends, series.details, strict=True)
                for row, start, end, detail in spans:
                    label = f"{name}: {detail}" if detail else name
                    yield [label, start * across, self.categories[row], end * across, ""]
            case ReferenceLine():
                yield [name, series.at * across, "", "", ""] if series.upright else [name, "", series.at * up, "", ""]

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Return the ranges of x and of y that hold everything drawn."""
        across: list[Floats] = []
        up: list[Floats] = []
        for series in self.series:
            if isinstance(series, ReferenceLine):
                (across if series.upright else up).append(np.array([series.at]))
            else:
                left, right, bottom, top = _boxes(series)
                across += [left, right]
                up += [bottom, top]
        return _span(across, self.x), _span(up, self.y)

    def readout(self, x: float, y: float, pixel_width: float, pixel_height: float) -> str:
        """Describe whatever is drawn nearest to a point. A pixel's size is in the units of the axes."""
        nearest, words = math.inf, ""
        for series in self.series:
            if isinstance(series, ReferenceLine):
                continue
            left, right, bottom, top = _boxes(series)
            across = np.maximum(np.maximum(left - x, x - right), 0) / pixel_width
            up = np.maximum(np.maximum(bottom - y, y - top), 0) / pixel_height
            # Bands and paths lie under the lines, which are what the pointer is usually after.
            distance = np.hypot(across, up).ravel() + {Band: 12, Paths: 6, HeatMap: 3}.get(type(series), 0)
            if isinstance(series, UprightBars):
                distance += np.abs(top - y) / pixel_height * 1e-3  # among overlapping bars, the nearest top
            if isinstance(series, Spans):
                distance += series.thickness * 1e-3  # a stripe lies over its row
            if len(distance) and (least := np.nan_to_num(distance, nan=np.inf)).min() < nearest:
                nearest, words = least.min(), self._words(series, int(least.argmin()))
        return words

    def _words(self, series: Marks, at: int) -> str:
        match series:
            case Line():
                value = _with_error(self.y, series.y[at], series.standard_error, at)
                words = f"{series.name}: {value} at {self.x.text(series.x[at])}"
                return f"{words}. {series.notes[at]}" if series.notes else words
            case Band():
                span = f"{self.y.text(series.low[at])} to {self.y.text(series.high[at])}"
                return f"{series.name}: {span} at {self.x.text(series.x[at])}"
            case Paths():
                point, path = divmod(at, series.y.shape[1])
                value = self.y.text(series.y[point, path])
                return f"{series.name} {path + 1}: {value} at {self.x.text(series.x[point])}"
            case HeatMap():
                column, row = divmod(at, len(series.y))
                where = f"{self.x.text(series.x[column])} and {self.y.text(series.y[row])}"
                return f"{series.name}: {series.quantity.text(series.z[column, row])} at {where}"
            case Spans():
                what = f"{series.name}: {series.details[at]}" if series.details[at] else series.name
                span = f"{self.x.text(series.starts[at], 6)} to {self.x.text(series.ends[at], 6)}"
                return f"{self.categories[series.rows[at]]}, {span}. {what}"
            case UprightBars():
                span = f"{self.x.text(series.left[at])} to {self.x.text(series.right[at])}"
                return f"{series.name}: {self.y.text(series.height[at], 3)} from {span}"
        value = _with_error(self.x, series.amounts[at], series.standard_error, at)
        return f"{series.name}, {self.categories[at]}: {value}".removeprefix(", ")


def _span(parts: list[Floats], quantity: Quantity) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *(part.ravel() for part in parts)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if high - low > 1e-10 * abs(high):
        return low, high
    if quantity.unit.is_share:
        return max(low - 0.01, 0), min(high + 0.01, 1)
    return (low - abs(low) / 10, high + abs(high) / 10) if high else (0.0, 1.0)


def _errors(standard_error: Floats | None, factor: float, count: int) -> Sequence[str | float]:
    return [""] * count if standard_error is None else list(standard_error * factor)


def _with_error(quantity: Quantity, value: float, errors: Floats | None, at: int) -> str:
    if errors is None or not errors[at] > 0:
        return quantity.text(value)
    return f"{quantity.with_error(value, errors[at])} {quantity.unit_text}".rstrip()


def _boxes(series: Marks) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the left, right, bottom and top of each thing drawn."""
    match series:
        case Line():
            return series.x, series.x, series.y, series.y
        case Band():
            return series.x, series.x, series.low, series.high
        case Paths():
            return series.x[:, None], series.x[:, None], series.y, series.y
        case UprightBars():
            return series.left, series.right, np.zeros(len(series.height)), series.height
        case HeatMap():
            return series.cells()
        case Spans():
            rows, half = series.rows.astype(float), series.thickness / 2
            return series.starts, series.ends, rows - half, rows + half
    middles, half = series.middles, series.thickness / 2
    return np.minimum(series.start, series.ends), np.maximum(series.start, series.ends), middles - half, middles + half


def histogram_edges(samples: Sequence[Floats], bins: int = 50) -> Floats:
    """Return bins for several histograms to share. They hold every value, as a lost tail would hide the risk."""
    low, high = min(float(values.min()) for values in samples), max(float(values.max()) for values in samples)
    if high - low <= 1e-9 * abs(high):
        margin = abs(high) * 1e-3 or 0.5
        return np.array([low - margin / bins, high + margin / bins])
    return np.linspace(low, high, bins + 1)


def focused_edges(samples: Sequence[Floats], bins: int = 50) -> tuple[Floats, tuple[float, float] | None, str]:
    """Return bins and, if a few far values would squeeze the rest, a first view of the bulk and a sentence about it."""
    edges, tails = histogram_edges(samples, bins), np.array([np.quantile(values, [0.02, 0.98]) for values in samples])
    low, high = float(tails.min()), float(tails.max())
    if not 0 < (width := high - low) < (edges[-1] - edges[0]) / 4:
        return edges, None, ""
    low, high = max(low - width / 4, edges[0]), min(high + width / 4, edges[-1])
    beyond = max(float(np.mean((values < low) | (values > high))) for values in samples)
    finer = min(math.ceil(bins * (edges[-1] - edges[0]) / (high - low)), 20_000)
    outside = f" Up to {percent(beyond, 2)} of the outcomes lie outside the first view."
    return histogram_edges(samples, finer), (low, high), outside


def histogram(name: str, colour: str, values: Floats, edges: Floats, out_of: int | None = None) -> UprightBars:
    """Return the share of the values in each bin, or their share of `out_of` if it is given."""
    counts, _ = np.histogram(values, edges)
    return UprightBars(name, colour, edges[:-1], edges[1:], counts / (out_of or len(values)))
