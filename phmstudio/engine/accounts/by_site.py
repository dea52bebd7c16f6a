"""This module totals what one component costs at each site, and the hours for which it keeps assets there down."""

from enum import IntEnum
from functools import reduce

import numpy as np

from phmstudio.engine.accounts.dated import Handover, dated_costs
from phmstudio.engine.accounts.ledger import LostSorties, Outages, Purchases
from phmstudio.engine.accounts.pricing import OutageCosts, Pricing, UnitCosts
from phmstudio.engine.common.arrays import Floats, Numbers, add_at, is_zero, sum_rows
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.spares import Repairable


class SiteTotal(IntEnum):
    """Each site has these totals, which are named after their metrics."""

    LIFE_CYCLE_COST = 0
    DOWNTIME_HOURS = 1
    SPARES_WAIT_HOURS = 2
    CREW_WAIT_HOURS = 3


def _sum(*amounts: Numbers) -> Numbers:
    total: Numbers = reduce(np.add, [amount for amount in amounts if not is_zero(amount)] or [0.0])
    return total


class SiteAccounts:
    """A site bears the costs of its own assets and crews. Stocks and the programme's investment belong to no site.

    It pays for each spare as it asks for it or, in a repairable pool, for what becomes of each unit that it removes.
    """

    def __init__(self, inputs: Inputs, lanes: Lanes, pricing: Pricing, handover: Handover | None) -> None:
        self._inputs, self._lanes, self._pricing, self._handover = inputs, lanes, pricing, handover
        self._sites = inputs.project.fleet.sites if inputs.project.fleet else ()
        self._totals = np.zeros((len(SiteTotal), len(self._sites), len(lanes)))

    def record_outages(self, outages: Outages, costs: OutageCosts) -> None:
        if (fleet := outages.fleet) is None or fleet.site is None:
            return
        cells = fleet.site * len(self._lanes) + outages.lanes.number
        spares: Numbers = 0.0
        if not isinstance(self._inputs.plan.spares, Repairable):
            asked = fleet.demand_hours
            price = _sum(*self._pricing.purchases(Purchases(outages.lanes, 1, asked, asked, asked)))
            spares = np.where(outages.replaced, price, 0.0)
        down = _sum(outages.work_hours, outages.wait_hours, fleet.crew_wait_hours, fleet.delay_hours)
        amounts = (_sum(*costs, spares), down, outages.wait_hours, fleet.crew_wait_hours)
        for totals, amount in zip(self._totals, amounts, strict=True):
            add_at(totals, cells, amount)

    def record_purchases(self, purchases: Purchases, costs: UnitCosts) -> None:
        if purchases.site is not None:
            cells = purchases.site * len(self._lanes) + purchases.lanes.number
            add_at(self._totals[SiteTotal.LIFE_CYCLE_COST], cells, _sum(*costs))

    def record_lost_sorties(self, sorties: LostSorties, costs: Floats) -> None:
        """Charge a site for the sorties that its assets abort. One that no asset takes belongs to no site."""
        if sorties.site is not None:
            cells = sorties.site * len(self._lanes) + sorties.lanes.number
            add_at(self._totals[SiteTotal.LIFE_CYCLE_COST], cells, costs)

    def close(self) -> Floats:
        """Add the dated costs, and return the totals by `SiteTotal`, site and lane."""
        for site, cost in zip(self._sites, self._totals[SiteTotal.LIFE_CYCLE_COST], strict=True):
            for due in dated_costs(self._inputs, self._handover, site):
                cost += sum_rows(self._pricing.dated(self._lanes, due))
        return self._totals
