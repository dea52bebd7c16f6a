"""This policy tracks remaining useful life (Vandawaker, Jacques and Freels, sections 3.1, 3.2 and 4.2)."""

from __future__ import annotations

from collections.abc import Mapping
from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import Bits, allocate, part, record
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import Deferred, Planning, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.policies import RemainingLife

_UNREACHABLE_DEVIATIONS = 6.5  # a normal draw is this far below its mean once in twenty billion
_LONGEST_LIFE_HOURS = 1e30  # its cube must not overflow
_SHORTEST_LIFE_HOURS = 1e-9


class ReadingSettings(NamedTuple):
    """These are the fields of a `Prognostics`."""

    safety_hours: float
    uncertainty: float
    growth_hours: float
    alarm_limit: float
    repair_stream: int
    checks_in_flight: bool


class RemainingLifeRule(PolicyRule[RemainingLife]):
    """A unit's planned age is the life that its monitor can see: the truth, about which each reading is drawn."""

    planning = Planning.BY_READINGS
    checks_per_unit = 5.0
    watches_condition = True

    def __init__(self, policy: RemainingLife, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self.order_ahead_hours, self.fix_ahead_hours = policy.order_ahead_hours, policy.fix_ahead_hours
        self.false_alarm_hours = inputs.distribution(policy, "inspection_hours")
        self.false_alarm_cost = inputs.distribution(policy, "false_alarm_cost")
        self.monitor_repair_hours = inputs.distribution(policy, "monitor_repair_hours")

    def planned_age(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> Numbers:
        life = self.monitored_life(mode_lives)
        return np.inf if life is None else life

    def reading_settings(self, repair_stream: int) -> ReadingSettings:
        policy = self.policy
        limit = NEVER if policy.false_alarm_limit is None else policy.false_alarm_limit
        growth = policy.growth_factor_hours or 0.0
        return ReadingSettings(
            policy.safety_factor_hours,
            policy.uncertainty_factor**0.5,
            growth,
            limit,
            repair_stream,
            policy.checks_in_flight,
        )


@record
class Prognostics:
    safety_hours: float
    uncertainty: float  # the root of the uncertainty factor
    growth_hours: float  # 0 if the monitor does not degrade
    alarm_limit: float
    repair_stream: int
    checks_in_flight: bool


@record
class QuietSpell:
    """While no reading could come near enough to matter, none is drawn. Hours are the asset's operating hours."""

    until: float
    longest_flight_hours: float


@record
class Sensor:
    """This is the state of one socket's monitor."""

    prognostics: Prognostics
    has_reading: bool
    reading: float  # the last prediction, or NEVER if it was beyond every lead
    log_reading: float
    hours_needed: float  # at that reading: the safety factor and the next flight
    log_life: float
    uniforms_used: int
    has_second_normal: bool
    second_normal: float
    was_cleared: bool  # an inspection has found this unit sound,
    cleared_at: float  # at these operating hours of the asset
    renewed_at: float
    false_alarms: int  # since then
    repairs: int


@part
class Readings:
    """This is the policy's part in the fleet's loop. `settings` is by component number."""

    def __init__(
        self,
        buffer: Buffer,
        equipment: Equipment,
        stores: Stores,
        jobs: Jobs,
        settings: Mapping[int, ReadingSettings],
        opportunity_hours: float,
        purpose: Bits,
    ) -> None:
        self._buffer = buffer
        self._stores = stores
        self._jobs = jobs
        self._opportunity_hours = opportunity_hours
        self._purpose = purpose
        self._prognostics = allocate(Prognostics, len(equipment.components))
        for number in settings:
            one = self._prognostics[number]
            (
                one.safety_hours,
                one.uncertainty,
                one.growth_hours,
                one.alarm_limit,
                one.repair_stream,
                one.checks_in_flight,
            ) = settings[number]
        self._quiet_spells = allocate(QuietSpell, len(equipment.sockets) if settings else 0)
        self._sensors = allocate(Sensor, len(self._quiet_spells))

    def adopt(self, socket: Socket) -> None:
        """Bring the socket under this policy."""
        self._sensors[socket.number].prognostics = self._prognostics[socket.component.number]
        self._sensors[socket.number].repairs = 0

    def track(self, socket: Socket) -> None:
        """Start to track a new unit, which comes with a new monitor."""
        sensor = self._sensors[socket.number]
        self._quiet_spells[socket.number].until = 0.0
        sensor.has_reading = sensor.has_second_normal = sensor.was_cleared = False
        sensor.uniforms_used = sensor.false_alarms = 0
        sensor.log_life = log(min(max(socket.unit.planned_age, 1.0), NEVER))
        sensor.renewed_at = socket.asset.operated

    def hours_left(self, socket: Socket) -> float:
        """Return the remaining life by the last reading, or NEVER if there is none."""
        sensor = self._sensors[socket.number]
        return sensor.reading if sensor.has_reading else NEVER

    def _degradation(self, socket: Socket, hours_ahead: float) -> float:
        """Return the hours of scatter that a degrading monitor adds (equations 5 and 6)."""
        sensor = self._sensors[socket.number]
        if sensor.prognostics.growth_hours == 0:
            return 0.0
        return 10 + 10 * (socket.asset.operated + hours_ahead - sensor.renewed_at) / sensor.prognostics.growth_hours

    def _out_of_reach(self, socket: Socket, truth: float, hours_ahead: float, lead: float) -> bool:
        """Return whether a prediction made so much later cannot come within the lead."""
        sensor = self._sensors[socket.number]
        widest = self._degradation(socket, hours_ahead) + sensor.log_life * sensor.prognostics.uncertainty
        left = truth - hours_ahead
        # ln(left ÷ lead) is at least 2(left − lead) ÷ (left + lead), which needs no logarithm.
        gap = 4 * left * left * (left - lead)
        return gap > widest * (2 * _UNREACHABLE_DEVIATIONS * left + widest) * (left + lead)

    def _stay_quiet(self, socket: Socket, truth: float, lead: float) -> None:
        hours, step = 0.0, (truth - lead) / 2
        for _ in range(7):
            if self._out_of_reach(socket, truth, hours + step, lead):
                hours += step
            step /= 2
        sensor, spell = self._sensors[socket.number], self._quiet_spells[socket.number]
        sensor.has_reading = False
        spell.until = socket.asset.operated + hours
        spell.longest_flight_hours = lead - sensor.prognostics.safety_hours

    def _draw_normal(self, socket: Socket) -> float:
        """Return a standard normal draw by Marsaglia's polar method, which makes two at a time."""
        sensor = self._sensors[socket.number]
        if sensor.has_second_normal:
            sensor.has_second_normal = False
            return sensor.second_normal
        x, y, square = 0.0, 0.0, 1.0
        while square >= 1:
            number = (socket.unit.number << 32) + sensor.uniforms_used
            sensor.uniforms_used += 2
            x = 2 * uniform(socket.key, self._purpose, number) - 1
            y = 2 * uniform(socket.key, self._purpose, number + 1) - 1
            square = x * x + y * y
        factor = sqrt(-2 * log(square) / square)
        sensor.has_second_normal, sensor.second_normal = True, y * factor
        return x * factor

    def _predict(self, socket: Socket, truth: float, lead: float) -> float:
        """Return a prediction of remaining life (equations 1 and 2). One beyond the lead may be given as NEVER."""
        if truth >= NEVER or self._out_of_reach(socket, truth, 0.0, lead):
            self._stay_quiet(socket, min(truth, _LONGEST_LIFE_HOURS), lead)
            return NEVER
        sensor, log_truth = self._sensors[socket.number], log(truth)
        log_previous = sensor.log_reading if sensor.has_reading else log_truth
        deviation = self._degradation(socket, 0.0) + max(log_previous, 0.0) * sensor.prognostics.uncertainty
        log_ratio = 0.0
        if deviation > 0:
            variance = log(1 + (deviation / truth) * (deviation / truth))
            log_ratio = sqrt(variance) * self._draw_normal(socket) - variance / 2
        self._quiet_spells[socket.number].until = 0.0
        sensor.has_reading, sensor.log_reading = True, log_truth + log_ratio
        if truth > lead and log_ratio * (truth + lead) > 2 * (lead - truth):
            sensor.reading = NEVER
        else:
            sensor.reading = max(truth * exp(log_ratio), _SHORTEST_LIFE_HOURS)
        return sensor.reading

    def check(self, socket: Socket, flight_hours: float) -> bool:
        """Take a reading and do what cannot wait. Return whether the unit should be looked at if there is time."""
        spell = self._quiet_spells[socket.number]
        is_quiet = socket.asset.operated < spell.until and flight_hours <= spell.longest_flight_hours
        return not is_quiet and self._read(socket, flight_hours)  # most units are quiet on most days

    def warns_in_flight(self, socket: Socket, hours_to_go: float) -> bool:
        """Return whether a reading in flight warns. Nothing is done until the landing, when another is taken."""
        sensor = self._sensors[socket.number]
        if not sensor.prognostics.checks_in_flight or socket.ignores_policy():
            return False
        needed = sensor.prognostics.safety_hours + hours_to_go
        truth = max(socket.hours_to_planned_age(), _SHORTEST_LIFE_HOURS)
        predicted = self._predict(socket, truth, self._longest_lead(socket, needed))
        return predicted <= needed + INSTANT_HOURS

    def _longest_lead(self, socket: Socket, needed: float) -> float:
        """Return the longest remaining life at which a reading could matter.

        It has an instant to spare, or the rounding of an age would decide whether a perfect reading is taken.
        """
        component = socket.component
        longest: float = max(needed, component.order_ahead_hours, component.fix_ahead_hours, self._opportunity_hours)
        return longest + INSTANT_HOURS

    def _read(self, socket: Socket, flight_hours: float) -> bool:
        sensor, component = self._sensors[socket.number], socket.component
        if socket.ignores_policy() or (sensor.was_cleared and sensor.cleared_at == socket.asset.operated):
            return False
        needed = sensor.hours_needed = sensor.prognostics.safety_hours + flight_hours
        lead = self._longest_lead(socket, needed)
        predicted = self._predict(socket, max(socket.hours_to_planned_age(), _SHORTEST_LIFE_HOURS), lead)
        predicted -= INSTANT_HOURS  # a perfect reading that is exactly at a limit has reached it
        if predicted > lead:
            return False
        if component.order_ahead_hours > 0 and predicted <= component.order_ahead_hours and socket.shows_its_defect():
            self._stores.claim(socket)
        if predicted > needed:
            return predicted <= component.fix_ahead_hours
        if not self._jobs.deferrals.defers(socket, Deferred.CONFIRMATION, component.policy):
            self.confirm_alarm(socket)
        return False

    def confirm_alarm(self, socket: Socket) -> None:
        """Look at a unit whose reading raised an alarm, and remove it unless the alarm is false."""
        sensor = self._sensors[socket.number]
        hours = self._jobs.draw_check_hours(socket, socket.component.policy)
        truth = max(socket.hours_to_planned_age(), _SHORTEST_LIFE_HOURS)
        if socket.unit.has_hidden_failure or (
            sensor.reading >= truth - sensor.hours_needed and socket.shows_its_defect()
        ):
            job = self._jobs.hold_removal(socket, True, socket.age())
            job.hours += hours
            self._jobs.release(job)
            return
        sensor.was_cleared, sensor.cleared_at = True, socket.asset.operated
        sensor.false_alarms += 1
        if sensor.false_alarms > sensor.prognostics.alarm_limit:
            hours += self._repair_monitors(socket)
        self._jobs.open_check(socket, socket.component.policy, socket.age(), hours)

    def _repair_monitors(self, socket: Socket) -> float:
        """Renew every monitor on the asset, and return the hours that takes."""
        for other in socket.asset.sockets:
            self._sensors[other.number].renewed_at = socket.asset.operated
            self._sensors[other.number].false_alarms = 0
        sensor = self._sensors[socket.number]
        sensor.repairs += 1
        return self._buffer.draw(sensor.prognostics.repair_stream, socket.lane, sensor.repairs - 1)
