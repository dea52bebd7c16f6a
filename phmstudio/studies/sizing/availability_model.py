"""This module turns the parts' curves into the fleet's availability, and corrects them by what a simulation saw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Integers
from phmstudio.studies.sizing.marginal_analysis import BackorderCurve, Frontier, convex
from phmstudio.studies.sizing.observing import Observation, padded_sum
from phmstudio.studies.sizing.pipelines import PartAtSites, StockedPart

# How much is believed before anything is seen. These matter only for a part that was seldom asked for.
_DEMANDS_BELIEVED, _STOCK_OUTS_BELIEVED = 20.0, 2.0
_LEAST_AVAILABILITY = 1e-9
Heights = dict[str, dict[int, float]]  # by part and by stock: the waiting that was seen ÷ the formula's


def odds(availability: float) -> float:
    """Return the hours down for each hour up. Causes add up in these terms, as an asset that is down does not age."""
    return (1 - availability) / max(availability, _LEAST_AVAILABILITY)


@dataclass(frozen=True)
class AvailabilityModel:
    """An `AvailabilityModel` estimates the fleet's availability with any stocks, without a simulation."""

    frontier: Frontier
    assets_up: float  # on average, at the availability for which the curves hold
    other_odds: float  # of all the downtime that is not a wait for a spare

    def availability_with(self, stocks: Integers) -> float:
        return 1 / (1 + self.other_odds + self.frontier.backorders_with(stocks) / self.assets_up)

    def backorders_allowed(self, target_odds: float) -> float:
        """Return the most backorders that meet a target. It is negative if other downtime already exceeds that."""
        return (target_odds - self.other_odds) * self.assets_up


def corrected(parts: Sequence[StockedPart], stocks: Integers, seen: Observation, heights: Heights) -> AvailabilityModel:
    """Return a model that agrees with the simulation at these stocks. It adds to `heights`, which the caller keeps."""
    availability = max(seen.availability.mean, _LEAST_AVAILABILITY)
    frontier = Frontier(
        [_curve(part, units, seen, availability, heights) for part, units in zip(parts, stocks, strict=True)]
    )
    assets_up = seen.assets * availability
    return AvailabilityModel(
        frontier, assets_up, max(odds(availability) - frontier.backorders_with(stocks) / assets_up, 0)
    )


def _curve(part: StockedPart, units: int, seen: Observation, availability: float, heights: Heights) -> BackorderCurve:
    """Return a part's curve with the pipeline that was seen, and with its height set by the hours really lost.

    So it allows for wear-out, waves of removals, ordering ahead, uncertain inputs, and jobs that overlap.
    """
    record, chances = seen.parts[part.component.id], part.chances(availability)
    at_sites = isinstance(part, PartAtSites)  # its formula has been fitted to a simulation already
    if not (part.runs_on or at_sites):
        trust = record.demands / (record.demands + _DEMANDS_BELIEVED)
        chances = padded_sum((1 - trust) * chances, trust * record.pipeline_hours / seen.hours)
    curve = part.by_formula(availability) if at_sites else part.curve(chances)
    expected, lost = curve.at(units), seen.assets_down(Cause.WAITING_FOR_SPARES, [part.component.id])
    # One stock-out lasts about as long as the unit that ends it has left to come.
    mean = float(np.sum(chances * np.arange(len(chances))))
    believed = _STOCK_OUTS_BELIEVED * mean / max(record.demands, 1) / (1 + math.sqrt(mean))
    height = (lost + believed) / (expected + believed) if believed else 1.0
    if not part.runs_on:
        return BackorderCurve(curve.price, curve.backorders * height)
    # Running on hides a short wait but not a long one. One height for all stocks would swing the search to and fro.
    known = heights.setdefault(part.component.id, {})
    known[int(units)] = height
    tried = sorted(known)
    scaled = curve.backorders * np.interp(np.arange(len(curve.backorders)), tried, [known[one] for one in tried])
    return BackorderCurve(curve.price, convex(np.maximum.accumulate(scaled[::-1])[::-1]))
