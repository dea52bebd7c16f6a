"""This module draws the times and costs of visits, and spreads the assets in service through their cycles."""

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.engine.fleet.visits import VisitSettings
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.sampling.draws import purpose_key
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.tasks import Visit, stops_asset
from phmstudio.model.project import HOURS_PER_DAY, Operations


def visits_in_order(operations: Operations) -> list[Visit]:
    """Return the visits by id, so that the order in which they are listed breaks no tie."""
    return sorted(operations.visits, key=lambda visit: visit.id)


class VisitInputs:
    """These are one visit's inputs for a batch of histories, under the whole asset's plan."""

    def __init__(self, inputs: Inputs, today: Visit, slot: int) -> None:
        self.visit, self.slot = inputs.plan.visit(today), slot
        change = inputs.plan.visit_changes.get(today.id)
        self._is_dropped = bool(change and change.dropped)
        self.hours, self.rate, self._cost = (
            inputs.distribution(self.visit, name, f"visit {today.id} ")
            for name in ("hours", "downtime_cost_per_hour", "cost")
        )

    def purpose(self, name: str) -> str:
        return f"visit {self.visit.id} {name}"

    def draw_charges(self, lanes: Lanes, number: Integers) -> tuple[Numbers, Numbers]:
        """Return the downtime rate and the own cost of each visit."""
        return lanes.draw(self.rate, self.purpose("rate"), number), lanes.draw(self._cost, self.purpose("cost"), number)

    def settings(self) -> VisitSettings:
        visit = self.visit
        return VisitSettings(
            every_hours=visit.every_hours or NEVER,
            calendar_hours=visit.every_days * HOURS_PER_DAY if visit.every_days else NEVER,
            is_dropped=self._is_dropped,
            is_mandatory=visit.mandatory,
            stops_asset=stops_asset(visit),
            is_together=visit.together,
            first_date=visit.next_in_days * HOURS_PER_DAY if visit.next_in_days else NEVER,
            purpose=purpose_key(self.purpose("place in cycle")),
        )


def ranks_in_cycle(operations: Operations) -> Floats:
    """Return each asset's turn, from 0, among those there from the start. Each group is spread evenly too."""
    places = [
        (np.arange(group.assets) + 0.5) / group.assets + (0 if group.joins_year == 0 else 1)
        for group in operations.all_groups()
    ]
    return np.argsort(np.argsort(np.concatenate(places), kind="stable")).astype(np.float64)
