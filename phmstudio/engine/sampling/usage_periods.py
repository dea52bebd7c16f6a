"""This module cuts the support life wherever the assets in service or their use changes."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.sampling.service import service_periods
from phmstudio.model.project import HOURS_PER_YEAR, Operations


class UsagePeriods(NamedTuple):
    """In each of these periods, the assets in service and their use are constant. Any with no assets is left out."""

    assets: Integers
    hours: Floats
    usage: Floats


def usage_periods(operations: Operations) -> UsagePeriods:
    periods, factors = service_periods(operations), np.array(operations.usage_by_year or (1.0,))
    dates = [hours for period in periods for hours in (period.joins_hours, period.retires_hours)]
    edges = np.unique([*dates, *np.arange(len(factors)) * HOURS_PER_YEAR])
    middles, assets = (edges[:-1] + edges[1:]) / 2, np.zeros(len(edges) - 1, np.int64)
    for period in periods:
        assets += period.group.assets * ((period.joins_hours < middles) & (middles < period.retires_hours))
    usage = factors[np.minimum(middles // HOURS_PER_YEAR, len(factors) - 1).astype(np.int64)]
    return UsagePeriods(assets[assets > 0], np.diff(edges)[assets > 0], usage[assets > 0])
