"""The support life, cut wherever the assets in service or their use changes."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.sampling.service import spells_of
from phmstudio.model.project import HOURS_PER_YEAR, Operations


class Stretches(NamedTuple):
    """Those with no asset in service are left out."""

    assets: Integers
    hours: Floats
    usage: Floats


def stretches(operations: Operations) -> Stretches:
    spells, factors = spells_of(operations), np.array(operations.usage_by_year or (1.0,))
    dates = [hours for spell in spells for hours in (spell.joins_hours, spell.retires_hours)]
    edges = np.unique([*dates, *np.arange(len(factors)) * HOURS_PER_YEAR])
    middles, assets = (edges[:-1] + edges[1:]) / 2, np.zeros(len(edges) - 1, np.int64)
    for spell in spells:
        assets += spell.group.assets * ((spell.joins_hours < middles) & (middles < spell.retires_hours))
    usage = factors[np.minimum(middles // HOURS_PER_YEAR, len(factors) - 1).astype(np.int64)]
    return Stretches(assets[assets > 0], np.diff(edges)[assets > 0], usage[assets > 0])
