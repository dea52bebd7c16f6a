"""At each cycle of an asset's operating hours, a unit is replaced if its rated life would end before the next."""

from __future__ import annotations

from collections.abc import Mapping
from math import floor

from phmstudio.engine.common.arrays import Integers, Numbers, pick
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import Bits, allocate, part, record
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.entities import Planning, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.sampling.distributions import mean_of_least
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import PreventiveCycle


class PreventiveCycleRule(PolicyRule[PreventiveCycle]):
    """A unit's planned age is its rated life."""

    planning = Planning.BY_CYCLE

    def __init__(self, policy: PreventiveCycle, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self._rated_life = policy.rated_life_hours or mean_of_least(inputs.lives, inputs.size)

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        return pick(self._rated_life, lanes.history)


@record
class CyclePolicy:
    hours: float


@record
class Cycle:
    hours: float
    next_check: float  # in the asset's operating hours
    offset: float  # how far through its cycle an asset in service was, as the history began

    def move_past(self, operated: float) -> None:
        self.next_check = (floor((operated + self.offset) / self.hours) + 1) * self.hours - self.offset


@part
class Cycles:
    """This is the policy's part in the fleet's loop. `policies` is by component number."""

    def __init__(
        self, equipment: Equipment, jobs: Jobs, policies: Mapping[int, PreventiveCycle], purpose: Bits
    ) -> None:
        self._purpose = purpose
        self._jobs = jobs
        self._cycles = allocate(Cycle, len(equipment.sockets) if policies else 0)
        self._policies = allocate(CyclePolicy, len(equipment.components))
        for number in policies:
            self._policies[number].hours = policies[number].cycle_hours

    def adopt(self, socket: Socket) -> None:
        """Bring the socket under this policy."""
        cycle = self._cycles[socket.number]
        cycle.hours = self._policies[socket.component.number].hours
        cycle.offset = (
            cycle.hours * uniform(socket.asset.whole.key, self._purpose, 0) if socket.asset.has_a_past else 0.0
        )
        cycle.move_past(socket.asset.operated + INSTANT_HOURS)

    def on_landing(self, socket: Socket) -> None:
        cycle, operated = self._cycles[socket.number], socket.asset.operated + INSTANT_HOURS
        if operated >= cycle.next_check:
            cycle.move_past(operated)
            if socket.hours_to_planned_age() < cycle.hours - INSTANT_HOURS:
                self._jobs.remove_as_planned(socket)
