"""This module shares money among parts, given each part's convex curve of expected backorders against units.

The curve of best stocks buys next whichever unit removes the most backorders for its price (Sherbrooke's marginal
analysis). Between two of its points, the best stocks are found by keeping the undominated ones, part by part.
Nothing here knows where a curve comes from, or where a part's units are kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.studies.common.pareto import pareto_front

_MOST_CANDIDATES = 4000  # beyond this many, only the most promising are kept
_ROUNDING = 1e-12


@dataclass(frozen=True)
class BackorderCurve:
    """A `BackorderCurve` gives one part's expected backorders with each stock."""

    price: float  # of one unit
    backorders: Floats  # with 0, 1, 2, … units; it falls by less and less, and ends where more are of no use

    def at(self, units: int) -> float:
        return float(self.backorders[min(units, len(self.backorders) - 1)])


def convex(values: Floats) -> Floats:
    """Return the greatest convex curve that is nowhere above these values."""
    if (np.diff(values, 2) >= -_ROUNDING).all():
        return values
    corners: list[int] = []
    for at, value in enumerate(values):
        while len(corners) > 1:
            first, last = corners[-2:]
            if (values[last] - values[first]) * (at - first) < (value - values[first]) * (last - first):
                break
            corners.pop()
        corners.append(at)
    return np.asarray(np.interp(np.arange(len(values)), corners, values[corners]))


class Frontier:
    """A `Frontier` holds `money` and `backorders` at each point: with no stock, and then one more unit at a time."""

    def __init__(self, curves: Sequence[BackorderCurve]) -> None:
        self.curves = curves
        self._prices = np.array([curve.price for curve in curves], np.float64)
        parts = np.repeat(np.arange(len(curves)), [len(curve.backorders) - 1 for curve in curves] or 0)
        gains = np.concatenate([np.empty(0), *(np.minimum.accumulate(-np.diff(one.backorders)) for one in curves)])
        parts, gains = parts[gains > 0], gains[gains > 0]
        shadow_price = self._prices[parts] / gains  # money for each backorder removed
        order = np.argsort(shadow_price, kind="stable")
        self._parts, self._shadow_prices = parts[order], shadow_price[order]
        self.money: Floats = np.append(0.0, np.cumsum(self._prices[self._parts]))
        least = sum(curve.at(units) for curve, units in zip(curves, self.stocks_at(len(order)), strict=True))
        self.backorders: Floats = least + np.append(np.cumsum(gains[order][::-1])[::-1], 0.0)

    def stocks_at(self, point: int) -> Integers:
        return np.bincount(self._parts[:point], minlength=len(self.curves))

    def money_for(self, stocks: Integers) -> float:
        return float(np.sum(self._prices * stocks))

    def backorders_with(self, stocks: Integers) -> float:
        return sum(curve.at(units) for curve, units in zip(self.curves, stocks, strict=True))

    def first_point_with(self, backorders: float) -> int:
        """Return the first point with at most these backorders, or the last point if none has so few."""
        return min(int(np.sum(self.backorders > backorders)), len(self._parts))

    def cheapest_for(self, backorders: float) -> Integers:
        """Return the cheapest stocks that leave at most these backorders, or every useful unit if none do."""
        point = self.first_point_with(backorders)
        if point == 0 or self.backorders[point] > backorders or not self._shadow_prices[point - 1]:
            return self.stocks_at(point)
        near = _Neighbours(
            self.curves, self.stocks_at(point - 1), self._shadow_prices[point - 1], self._next_unit_price(point - 1)
        )
        enough = np.flatnonzero(self.backorders[point - 1] + near.backorders <= backorders)
        found = [self.stocks_at(point), *map(near.stocks, enough[:1])]
        return min(found, key=self.money_for)

    def cheapest_from(self, stocks: Integers, backorders: float) -> Integers:
        """Do as `cheapest_for`, but only by adding units to these stocks or, if they are enough, by taking some."""
        held = [min(units, len(curve.backorders) - 1) for curve, units in zip(self.curves, stocks, strict=True)]
        is_enough = self.backorders_with(stocks) <= backorders
        curves = [
            BackorderCurve(curve.price, curve.backorders[: units + 1] if is_enough else curve.backorders[units:])
            for curve, units in zip(self.curves, held, strict=True)
        ]
        return Frontier(curves).cheapest_for(backorders) + (0 if is_enough else stocks)

    def best_within(self, budget: float) -> Integers:
        """Return the stocks that leave the fewest backorders for at most this money."""
        budget *= 1 + _ROUNDING
        point = int(np.sum(self.money <= budget)) - 1
        if point == len(self._parts):
            return self.stocks_at(point)
        near = _Neighbours(self.curves, self.stocks_at(point), self._shadow_prices[point], self._next_unit_price(point))
        affordable = np.flatnonzero(self.money[point] + near.money <= budget)
        return min([self._filled(point, budget), *map(near.stocks, affordable[-1:])], key=self.backorders_with)

    def _next_unit_price(self, point: int) -> float:
        return float(self._prices[self._parts[point]])

    def _filled(self, point: int, budget: float) -> Integers:
        """Return a point's stocks, with the rest of the budget spent on the next units that fit."""
        stocks, left = self.stocks_at(point), budget - self.money[point]
        for part in self._parts[point:]:
            if self._prices[part] <= left:
                stocks[part] += 1
                left -= self._prices[part]
        return stocks


class _Neighbours:
    """A `_Neighbours` lists the undominated stocks near a point, cheapest first, as changes in money and backorders.

    With backorders priced at `shadow_price`, that point is the best of all. Any other stocks waste some money by that
    measure, and those that waste more than the price of the next unit cannot beat the two points on either side.
    """

    def __init__(
        self, curves: Sequence[BackorderCurve], start: Integers, shadow_price: float, most_waste: float
    ) -> None:
        self._start, self._trail = start, list[tuple[int, Integers, Integers]]()
        self.money: Floats = np.zeros(1)
        self.backorders: Floats = np.zeros(1)
        most_waste *= 1 + 1e-9
        for part, (curve, held) in enumerate(zip(curves, start, strict=True)):
            spent, left = (np.arange(len(curve.backorders)) - held) * curve.price, curve.backorders - curve.at(held)
            options = np.flatnonzero(spent + shadow_price * left <= most_waste)
            if len(options) < 2 or not curve.price:
                continue
            money = (self.money[:, None] + spent[options]).ravel()
            backorders = (self.backorders[:, None] + left[options]).ravel()
            waste = money + shadow_price * backorders
            kept = np.flatnonzero(waste <= most_waste)
            kept = kept[pareto_front(money[kept], -backorders[kept])]
            if len(kept) > _MOST_CANDIDATES:
                kept = kept[np.sort(np.argsort(waste[kept], kind="stable")[:_MOST_CANDIDATES])]
            self.money, self.backorders = money[kept], backorders[kept]
            self._trail.append((part, kept // len(options), options[kept % len(options)]))

    def stocks(self, candidate: int) -> Integers:
        stocks = self._start.copy()
        for part, earlier, units in reversed(self._trail):
            stocks[part], candidate = units[candidate], int(earlier[candidate])
        return stocks
