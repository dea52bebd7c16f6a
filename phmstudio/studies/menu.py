"""The policies on offer with their prices, and the best mixes of them if the parts' savings add up."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.studies.knapsack import Front, Group, Option, unbeaten
from phmstudio.studies.mixes import Mix

_ROUNDING = 1e-9


class Point(NamedTuple):
    mix: Mix
    investment: float  # beyond the baseline's
    savings: float


def fits(investment: float | Floats, budget: float) -> bool | np.ndarray:
    return investment <= budget + _ROUNDING * max(budget, 1)


@dataclass(frozen=True)
class Menu:
    """Prices are for the programme, against the baseline. They depend on the year in which the mix starts."""

    groups: Mapping[float, Sequence[Group]]  # by that year, then by component
    fees: Mapping[float, Mapping[str, float]]  # by that year, then by payer
    payers: Sequence[str]  # of each source
    check_cancelled: Callable[[], None]

    def _fronts(self) -> Iterator[tuple[float, Front]]:
        """One for each set of programme investments that could be paid."""
        for year, groups in self.groups.items():
            fees = self.fees[year]
            dear, saved = [payer for payer, fee in fees.items() if fee], self.fees[0.0][self.payers[0]]
            for paid in (paid for count in range(len(dear) + 1) for paid in combinations(dear, count)):
                shut = set(dear) - set(paid)
                offered = [[one for one in group if self.payers[one.source] not in shut] for group in groups]
                if all(offered):
                    yield year, Front(offered, sum(fees[payer] for payer in paid) - saved, self.check_cancelled)

    @cached_property
    def fronts(self) -> list[tuple[float, Front]]:
        return list(self._fronts())

    @cached_property
    def _unbeaten(self) -> tuple[Floats, Floats, Integers, Integers]:
        """Of all the fronts together: each point's investment and savings, its front, and its place in that."""
        fronts = [front for _, front in self.fronts]
        investments = np.concatenate([np.zeros(0), *(one.investments for one in fronts)])
        savings = np.concatenate([np.zeros(0), *(one.savings for one in fronts)])
        starts = np.cumsum([0, *(len(one.savings) for one in fronts)])
        kept = unbeaten(investments, savings) if fronts else starts[:0]
        which = np.searchsorted(starts, kept, side="right") - 1
        return investments[kept], savings[kept], which, kept - starts[which]

    @property
    def is_exact(self) -> bool:
        return all(front.is_exact for _, front in self.fronts)

    def _point(self, at: int) -> Point:
        investments, savings, which, places = self._unbeaten
        year, front = self.fronts[which[at]]
        picks = front.sources_at(int(places[at]))
        return Point(Mix(picks, year if any(picks) else 0.0), float(investments[at]), float(savings[at]))

    def _within(self, budget: float) -> int:
        return int(np.sum(fits(self._unbeaten[0], budget))) - 1

    def best(self, budget: float) -> Point | None:
        return self._point(at) if (at := self._within(budget)) >= 0 else None

    def curve(self, budget: float, most: int) -> list[Point]:
        """If there are too many points, those that are best at round steps of the budget, and at the budget itself."""
        investments = self._unbeaten[0]
        first = max(self._within(0.0), 0)
        places = list(range(first, len(investments)))
        if len(places) > most:
            steps = np.linspace(investments[first + 1], investments[-1], most - 2)
            places = sorted({first, *(self._within(float(one)) for one in (*steps, budget))})
        return [self._point(at) for at in places]

    def option(self, year: float, component: int, source: int) -> Option | None:
        return next((one for one in self.groups[year][component] if one.source == source), None)

    def changed(self, change: Callable[[float, int, Group], Group]) -> "Menu":
        groups = {year: [change(year, *pair) for pair in enumerate(rows)] for year, rows in self.groups.items()}
        return replace(self, groups=groups)

    def entry_prices(self, budget: float, to_beat: float) -> dict[tuple[int, int], float]:
        """By component and source: the greatest investment at which the option would be in a best mix."""
        prices: dict[tuple[int, int], float] = {}
        for _, front in self.fronts:
            for at, (investments, savings) in enumerate(front.without_each(budget)):
                self.check_cancelled()
                for option in front.groups[at]:
                    gross = option.saving + option.investment
                    most = float(np.minimum(budget - investments, savings + gross - to_beat).max())
                    prices[at, option.source] = max(prices.get((at, option.source), -math.inf), most)
        return prices
