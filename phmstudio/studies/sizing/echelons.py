"""This module gives a part's backorders at a depot's sites, and the best places for its units (Sherbrooke, chapter 5).

A site's pipeline is its own repairs, its shipments, and its share of what the depot owes. METRIC takes that as Poisson.
VARI-METRIC also finds its variance, which stock at the depot makes greater than its mean, and fits a negative binomial.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.special import scipy_special
from phmstudio.model.inputs.spares import MOST_SPARES

_MOST_DEPOT_STOCKS = 64  # that are tried; a long pipeline gets them at even steps
_AS_POISSON = 1e-6  # a variance within this share of the mean
_TINY = 1e-300


def fitted(means: Floats, variances: Floats) -> Floats:
    """Return the chances of 0, 1, 2, … on a new first axis: negative binomial, or Poisson if it varies no more."""
    special, means = scipy_special(), np.maximum(means, _TINY)
    ratios = np.maximum(variances / means, 1)
    most = float((means + 7 * np.sqrt(means * ratios) + 9 * np.where(means > _AS_POISSON, ratios, 1)).max())
    counts = np.arange(min(int(most), MOST_SPARES) + 1).reshape(-1, *[1] * means.ndim)
    excess = np.maximum(ratios - 1, _AS_POISSON)
    size = means / excess
    plain = special.xlogy(counts, means) - means
    wide = special.gammaln(counts + size) - special.gammaln(size) + counts * np.log(excess)
    wide -= (counts + size) * np.log1p(excess)
    chances: Floats = np.exp(np.where(ratios - 1 > _AS_POISSON, wide, plain) - special.gammaln(counts + 1))
    return chances


def with_batches(chances: Floats, batch: int) -> Floats:
    """Return a pipeline's chances if each order brings 0 to `batch` − 1 units to spare, each equally often."""
    if batch == 1:
        return chances
    below = np.append(0.0, np.cumsum(chances))
    sizes = np.arange(len(chances))
    lessened: Floats = (below[np.minimum(sizes + batch, len(chances))] - below[sizes]) / batch
    lessened[0] += 1 - lessened.sum()
    return lessened


@dataclass(frozen=True)
class Echelons:
    """An `Echelons` describes the flow of one part's units between the sites and the depot."""

    demands: Floats  # an hour; a row for each level of the fleet's use, and a column for each site
    shares: Floats  # of the support life, at each level
    depot_hours: float  # for each demand, counting as none those that the site meets by its own repair
    repair_hours: float  # at the site; likewise a mean over all demands
    shipping_hours: Floats  # to each site; likewise
    batch: int = 1
    surge: float = 0.0  # the squared coefficient of variation of the rate of demand, as when units wear out in waves

    def busier(self, factor: float) -> "Echelons":
        """Return a copy with every demand multiplied by `factor`."""
        return replace(self, demands=self.demands * factor)

    def depot_chances(self) -> list[Floats]:
        """Return the chance of each size of the depot's pipeline, at each level of use."""
        means = self.demands.sum(axis=1) * self.depot_hours
        return [with_batches(level, self.batch) for level in fitted(means, means + self.surge * means**2).T]

    def site_chances(self, depot_stock: int, depot_chances: list[Floats], *, vari: bool = True) -> Floats:
        """Return the chance of each size of pipeline, in a row for each site. `vari` is VARI-METRIC, not METRIC."""
        owed = np.maximum(np.arange(len(depot_chances[0])) - depot_stock, 0)
        mean, square = (np.sum(np.array(depot_chances) * owed**power, axis=1)[:, None] for power in (1, 2))
        parts = self.demands / np.maximum(self.demands.sum(axis=1, keepdims=True), _TINY)
        own = self.demands * (self.repair_hours + self.shipping_hours)
        means = own + parts * mean
        variances = own + self.surge * own**2 + parts * (1 - parts) * mean + parts**2 * (square - mean**2)
        chances: Floats = np.sum(fitted(means, variances if vari else means) * self.shares[:, None], axis=1).T
        return chances

    def as_seen(self, demands_an_hour: float, away_chances: Floats) -> "Echelons":
        """Return a copy with a simulation's demand and, if it was noted, its scatter of units in repair or on order."""
        expected = float(np.sum(self.demands.sum(axis=1) * self.shares))
        seen = self.busier(demands_an_hour / expected) if expected and demands_an_hour else self
        means, sizes = seen.demands.sum(axis=1) * (self.depot_hours + self.repair_hours), np.arange(len(away_chances))
        if self.batch > 1 or not (square := float(np.sum(means**2 * self.shares))):
            return seen
        # For a Poisson number, the mean of n(n − 1) is the square of its mean.
        return replace(seen, surge=max(float(np.sum(away_chances * sizes * (sizes - 1))) / square - 1, 0))


SiteCurve = Callable[[int, Floats], Floats]  # from a site and its pipeline's chances, its backorders with each stock


def best_places(echelons: Echelons, site_curve: SiteCurve) -> Integers:
    """Return a row for 0, 1, 2, … units in all: the stock at the depot, and then at each site.

    For each stock at the depot, the other units go one by one to the site where they remove the most backorders.
    """
    depot = echelons.depot_chances()
    stride, options = math.ceil(len(depot[0]) / _MOST_DEPOT_STOCKS), []
    for stock in range(0, len(depot[0]), stride):
        curves = [site_curve(site, one) for site, one in enumerate(echelons.site_chances(stock, depot))]
        sites = np.repeat(np.arange(len(curves)), [len(one) - 1 for one in curves])
        gains = np.concatenate([np.minimum.accumulate(-np.diff(one)) for one in curves])
        order = np.argsort(-gains, kind="stable")
        left = sum(one[-1] for one in curves) + np.append(np.cumsum(gains[order][::-1])[::-1], 0.0)
        options.append((stock, sites[order], left))
    table = np.full((len(options), max(stock + len(left) for stock, _, left in options)), np.inf)
    for row, (stock, _, left) in zip(table, options, strict=True):
        row[stock : stock + len(left)] = left
    count, places = echelons.demands.shape[1], []
    for units in np.flatnonzero(np.logical_and.accumulate(np.isfinite(table).any(axis=0))):
        stock, sites, _ = options[int(table[:, units].argmin())]
        places.append([stock, *np.bincount(sites[: units - stock], minlength=count)])
    return np.array(places, np.int64)


def backorders_at(places: Integers, echelons: Echelons, site_curve: SiteCurve, *, vari: bool = True) -> Floats:
    """Return the backorders at all the sites together, for each row of stocks."""
    depot, found = echelons.depot_chances(), np.zeros(len(places))
    for stock in np.unique(places[:, 0]):
        rows = places[:, 0] == stock
        for site, chances in enumerate(echelons.site_chances(int(stock), depot, vari=vari)):
            curve = site_curve(site, chances)
            found[rows] += curve[np.minimum(places[rows, 1 + site], len(curve) - 1)]
    return found
