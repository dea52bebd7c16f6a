"""The hours that each site's assets are down, and those of them that are a wait."""

from enum import IntEnum

from phmstudio.engine.common.compilable import FloatArray, part
from phmstudio.engine.loop.clock import Clock


class SiteTotal(IntEnum):
    DOWN = 0
    SPARE_WAIT = 1
    CREW_WAIT = 2


@part
class SiteHours:
    """`totals` starts at zero. It has `width` totals for each site of each history, so none if there are no sites."""

    def __init__(self, clock: Clock, totals: FloatArray, sites: int, width: int) -> None:
        self._clock = clock
        self._totals = totals
        self._sites = sites
        self._width = width

    def add(self, site: int, total: SiteTotal, hours: float) -> None:
        if self._sites > 0:
            self._totals[(self._clock.history * self._sites + site) * self._width + total] += hours
