"""This module shares a number of crews among a fleet's sites."""

import heapq
import math
from collections.abc import Sequence

from phmstudio.model.inputs.fleet import Fleet

Crews = tuple[int | None, ...]  # at each site, or one entry for a fleet with none; None is unlimited


def total_crews(crews: Crews) -> int | None:
    """Return the number of crews at all sites, or None if any site's are unlimited."""
    return None if None in crews else sum(count or 0 for count in crews)


def fewest_crews(busy: Sequence[float]) -> list[int]:
    """Return the fewest crews that keep up with the work, given the mean number that it keeps busy at each site."""
    return [max(math.ceil(load), 1) for load in busy]


def shared_among_sites(count: int, busy: Sequence[float]) -> Crews:
    """Use square-root staffing: each further crew goes where spare crews are fewest for the root of the work."""
    crews = fewest_crews(busy)

    def slack(site: int) -> tuple[float, int]:
        return (crews[site] - busy[site]) / math.sqrt(busy[site]) if busy[site] else math.inf, site

    neediest = sorted(map(slack, range(len(busy))))
    for _ in range(count - sum(crews)):
        crews[site := neediest[0][1]] += 1
        heapq.heapreplace(neediest, slack(site))
    return tuple(crews)


def with_crews(fleet: Fleet, crews: Crews) -> Fleet:
    if list(crews) == fleet.crews_by_site:
        return fleet
    if not fleet.sites:
        return fleet.model_copy(update={"crews": crews[0]})
    sites = tuple(site.model_copy(update={"crews": count}) for site, count in zip(fleet.sites, crews, strict=True))
    return fleet.model_copy(update={"sites": sites, "crews": None if None in crews else fleet.crews})
