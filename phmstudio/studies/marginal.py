"""Shares money among several stocks and the crews, by what each adds to availability.

Tuning one at a time stops as soon as the floor is met, with whichever came first overstocked. So availability is given
a price instead, and the price is raised until the cheapest settings meet the floor (Everett's multiplier method).
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.studies.trials import Setting, Trials

_MOST_RISES, _HALVINGS, _RISE = 14, 3, 3.0
# Steps in initial spares, reorder point and order quantity, besides each alone; each is also taken backwards.
_TOGETHER = ({"initial": 1, "reorder_at": 1}, {"reorder_at": 1, "order_quantity": -1})


class Marginal:
    """A block is the positions of counts that act together."""

    def __init__(self, search: Trials, blocks: list[list[int]], floor: float) -> None:
        self._search, self._blocks, self._floor = search, blocks, floor

    def _neighbours(self, setting: Setting, block: list[int], stride: int) -> Iterator[Setting]:
        knobs = self._search.knobs
        names = {at: knobs[at].variable.path[-1] for at in block}
        for step in (*({name: 1} for name in names.values()), *_TOGETHER):
            for sign in (stride, -stride):
                moved = {at: setting[at] + sign * step.get(name, 0) for at, name in names.items()}
                yield tuple(
                    float(min(max(moved.get(at, old), knobs[at].low), knobs[at].high)) for at, old in enumerate(setting)
                )

    def descend(self, start: Setting, score: Callable[[Setting], Any], progress: Progress) -> Setting:
        best, before = start, None
        while best != before:
            stage, before = part_of(progress, 0, 1) if before is None else part_of(progress, 1, 0), best
            for position, block in enumerate(self._blocks):
                stride = 1
                while stride:
                    tried = self._search.attempt(
                        [best, *self._neighbours(best, block, stride)], part_of(stage, position / len(self._blocks), 0)
                    )
                    stride, best = (
                        2 * stride if min(tried, key=score) != best else int(stride > 1),
                        min(tried, key=score),
                    )
        return best

    def _priced(self, price: float, setting: Setting) -> float:
        return self._search.cost(setting) - price * self._search.trials[setting].availability

    def _first_price(self, cheapest: Setting) -> float:
        """The least that any setting tried has paid for more availability."""
        search, base = self._search, self._search.trials[cheapest].availability
        gains = (
            (search.cost(one) - search.cost(cheapest), trial.availability - base)
            for one, trial in search.trials.items()
        )
        return min(
            (cost / gain for cost, gain in gains if gain > 0 and cost > 0), default=max(search.cost(cheapest), 1)
        )

    def run(self, start: Setting, progress: Progress) -> Setting:
        search = self._search
        setting = self.descend(start, partial(self._priced, 0), part_of(progress, 0, 0.25))
        short, enough, halvings = self._first_price(setting) / 2, math.inf, 0
        for attempt in range(_MOST_RISES + _HALVINGS if search.trials[setting].availability < self._floor else 0):
            price = short * _RISE if math.isinf(enough) else math.sqrt(short * enough)
            setting = self.descend(
                setting, partial(self._priced, price), part_of(progress, 0.95 - 0.7 * 0.8**attempt, 0)
            )
            halvings += math.isfinite(enough)
            short, enough = (price, enough) if search.trials[setting].availability < self._floor else (short, price)
            if halvings == _HALVINGS:
                break
        return self.descend(min(search.trials, key=search.rank), search.rank, part_of(progress, 0.95, 0.05))
