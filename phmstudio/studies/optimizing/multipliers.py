"""This module shares money among several stocks and the crews, by what each adds to availability.

Tuning one at a time stops as soon as the floor is met, with whichever came first overstocked. So availability is given
a price instead, and the price is raised until the cheapest settings meet the floor (Everett's multiplier method).
A block is the positions of counts that act together.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

from phmstudio.studies.optimizing.trials import Setting, SettingTrials

_MOST_RISES, _HALVINGS, _RISE = 14, 3, 3.0
# Steps in initial spares, reorder point and order quantity, besides each alone; each is also taken backwards.
_JOINT_STEPS = ({"initial": 1, "reorder_at": 1}, {"reorder_at": 1, "order_quantity": -1})


def _neighbours(trials: SettingTrials, setting: Setting, block: list[int], stride: int) -> Iterator[Setting]:
    names = {at: trials.decisions[at].variable.path[-1] for at in block}
    for step in (*({name: 1} for name in names.values()), *_JOINT_STEPS):
        for signed_stride in (stride, -stride):
            moved = {at: setting[at] + signed_stride * step.get(name, 0) for at, name in names.items()}
            yield tuple(trials.decisions[at].clipped(moved.get(at, old)) for at, old in enumerate(setting))


def descend(trials: SettingTrials, blocks: list[list[int]], start: Setting, score: Callable[[Setting], Any]) -> Setting:
    """Step one block at a time to a lower score, and return the setting from which no single step lowers it."""
    best, before = start, None
    while best != before:
        before = best
        for block in blocks:
            stride = 1
            while True:
                nearby = min(trials.attempt([best, *_neighbours(trials, best, block, stride)]), key=score)
                if nearby == best and stride == 1:
                    break
                stride, best = 1 if nearby == best else 2 * stride, nearby
    return best


def _first_price(trials: SettingTrials, cheapest: Setting) -> float:
    """Return the least that any setting tried has paid for more availability."""
    cost, availability = trials.cost(cheapest), trials.outcomes[cheapest].availability
    gains = ((trials.cost(one) - cost, outcome.availability - availability) for one, outcome in trials.outcomes.items())
    return min((extra / gain for extra, gain in gains if gain > 0 and extra > 0), default=max(cost, 1))


def share_out(trials: SettingTrials, blocks: list[list[int]], start: Setting) -> Setting:
    """Return the cheapest counts found that meet the availability floor, or else those that come closest."""

    def best_at(price: float, first: Setting) -> Setting:
        return descend(trials, blocks, first, lambda one: trials.cost(one) - price * trials.outcomes[one].availability)

    setting = best_at(0, start)
    too_low, enough, halvings = _first_price(trials, setting) / 2, math.inf, 0
    for _ in range(_MOST_RISES + _HALVINGS if trials.shortfall(setting) else 0):
        if math.isinf(enough):
            price = too_low * _RISE
        else:
            price, halvings = math.sqrt(too_low * enough), halvings + 1
        setting = best_at(price, setting)
        too_low, enough = (price, enough) if trials.shortfall(setting) else (too_low, price)
        if halvings == _HALVINGS:
            break
    return descend(trials, blocks, min(trials.outcomes, key=trials.rank), trials.rank)
