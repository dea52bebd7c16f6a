"""This module acts on the warnings and the false alarms of monitoring systems.

On a unit, each system is one more task. Its false alarms belong to the asset, as they come by the asset's hours whether
or not a unit ages, and each is then laid on one of the watched units.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import Bits, allocate, part, record
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import Asset, Deferred, Socket, TaskRule
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.host import Host
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.units import Units


class SystemSettings(NamedTuple):
    """These are the fields of a `SystemRule`."""

    run_on_stream: int
    alarm_rate_stream: int
    removal_share_stream: int
    purpose: int


@record
class SystemRule:
    """Each of these streams is constant in a history."""

    run_on_stream: int
    alarm_rate_stream: int  # for 1,000 of an asset's operating hours
    removal_share_stream: int
    purpose: Bits  # each false alarm has three draws: its gap, its socket, and whether it removes the unit


@record
class SystemState:
    """This is where one system stands on one asset."""

    is_fitted: bool
    alarm_hours: float  # the asset's operating hours at its next false alarm
    alarms: int  # so far


@part
class Monitors:
    def __init__(
        self,
        host: Host,
        buffer: Buffer,
        equipment: Equipment,
        units: Units,
        stores: Stores,
        jobs: Jobs,
        systems: Sequence[SystemSettings],
    ) -> None:
        self._host = host
        self._buffer = buffer
        self._units = units
        self._stores = stores
        self._jobs = jobs
        self.systems: int = len(systems)
        self._rules = allocate(SystemRule, len(systems))
        for number in range(len(systems)):
            rule, given = self._rules[number], systems[number]
            rule.run_on_stream, rule.alarm_rate_stream = given.run_on_stream, given.alarm_rate_stream
            rule.removal_share_stream, rule.purpose = given.removal_share_stream, given.purpose
        self._states = allocate(SystemState, len(systems) * len(equipment.assets))

    def start(self) -> None:
        for state in self._states:
            state.is_fitted, state.alarm_hours, state.alarms = False, NEVER, 0

    def _state(self, asset: Asset, system: int) -> SystemState:
        return self._states[asset.number * self.systems + system]

    def fit(self, asset: Asset, system: int, is_new: bool) -> None:
        """Fit a system to an asset in service. If it is new, a warning that it would have given by now comes now."""
        state = self._state(asset, system)
        state.is_fitted, state.alarm_hours = True, asset.operated
        self._plan_false_alarm(asset, system)
        for socket in asset.sockets:
            for task in socket.component.monitors:
                if task.system == system and is_new:
                    socket.unit.task_states[task.slot].warn_no_sooner_than(socket.unit_age())

    def give_up(self, asset: Asset, system: int) -> None:
        """Take a system off an asset. The warnings and the alarms that it has given stand."""
        self._state(asset, system).is_fitted = False
        self._plan_false_alarm(asset, system)

    def next_age(self, socket: Socket) -> float:
        """Return the age of the unit's next warning, or at which it has run on long enough after one."""
        age = NEVER
        for task in socket.component.monitors:
            state = socket.unit.task_states[task.slot]
            if state.due_age < NEVER:
                age = min(age, NEVER if state.is_held else state.due_age)
            elif self._state(socket.asset, task.system).is_fitted:
                age = min(age, state.warning_age)
        return age

    def take_warnings(self, socket: Socket, age: float) -> None:
        """Note the warnings that have come by this age, and order the unit's spare."""
        unit = socket.unit
        for task in socket.component.monitors:
            state = unit.task_states[task.slot]
            has_come: bool = state.due_age == NEVER and state.warning_age <= age + INSTANT_HOURS
            if has_come and self._state(socket.asset, task.system).is_fitted:
                state.due_age = state.warning_age + self._buffer.draw(self._rules[task.system].run_on_stream, 0, 0)
                if abs(state.due_age - unit.own_life) <= INSTANT_HOURS:  # rounding must not put it before the failure
                    state.due_age = unit.own_life
                if unit.replaced_if_scheduled:
                    self._stores.claim(socket)

    def remove_if_warned(self, socket: Socket, age: float, flight_hours: float) -> None:
        """Call for the removal of a warned unit that has run on long enough, or would in the next flight."""
        for task in socket.component.monitors:
            state = socket.unit.task_states[task.slot]
            is_due: bool = state.due_age <= age + INSTANT_HOURS or state.due_age < age + flight_hours - INSTANT_HOURS
            if socket.job is None and (is_due or state.is_held):
                state.is_held = True
                self._jobs.call_for_removal(socket, task, age)

    def _plan_false_alarm(self, asset: Asset, system: int) -> None:
        rule, state = self._rules[system], self._state(asset, system)
        rate = self._buffer.draw(rule.alarm_rate_stream, 0, 0)
        if state.is_fitted and rate > 0 and not self._host.stopped:
            state.alarm_hours -= log(uniform(asset.whole.key, rule.purpose, 3 * state.alarms)) * 1000 / rate
        else:
            state.alarm_hours = NEVER
        asset.alarm_due_hours = NEVER
        for number in range(self.systems):
            asset.alarm_due_hours = min(asset.alarm_due_hours, self._state(asset, number).alarm_hours)

    def _watcher(self, socket: Socket, system: int) -> TaskRule | None:
        """Return the system's task on a unit that it could raise an alarm about: one that is in, and is to stay in."""
        if socket.job is None and not socket.unit.is_leaving():
            for task in socket.component.monitors:
                if task.system == system:
                    return task
        return None

    def raise_false_alarms(self, asset: Asset) -> None:
        """Lay each false alarm that has come on one of the watched units, all of which are equally likely."""
        for system in range(self.systems):
            state = self._state(asset, system)
            while state.alarm_hours <= asset.operated + INSTANT_HOURS:
                self._raise(asset, system, state.alarms)
                state.alarms += 1
                self._plan_false_alarm(asset, system)

    def _raise(self, asset: Asset, system: int, number: int) -> None:
        rule, key, watched = self._rules[system], asset.whole.key, 0
        for socket in asset.sockets:
            watched += int(self._watcher(socket, system) is not None)
        chosen = int(uniform(key, rule.purpose, 3 * number + 1) * watched)
        for socket in asset.sockets:
            task = self._watcher(socket, system)
            if task is not None:
                if chosen == 0:
                    self._units.limit_events(socket, number // len(asset.sockets))
                    state = socket.unit.task_states[task.slot]
                    if uniform(key, rule.purpose, 3 * number + 2) < self._buffer.draw(rule.removal_share_stream, 0, 0):
                        state.is_suspect = True
                    else:
                        state.open_alarms += 1
                chosen -= 1

    def answer_false_alarms(self, socket: Socket) -> None:
        """Remove the unit for a false alarm, or look into one, unless that must wait. The rest follow as it returns."""
        for task in socket.component.monitors:
            is_suspect: bool = socket.job is None and socket.unit.task_states[task.slot].is_suspect
            if is_suspect and not self._jobs.deferrals.defers(socket, Deferred.FALSE_REMOVAL, task):
                self._jobs.remove_good_unit(socket, task, socket.age())
        for task in socket.component.monitors:
            is_open: bool = socket.job is None and socket.unit.task_states[task.slot].open_alarms > 0
            if is_open and not self._jobs.deferrals.defers(socket, Deferred.FALSE_ALARM, task):
                self._jobs.investigate_false_alarm(socket, task, socket.age())

    def attend(self, socket: Socket) -> None:
        """Do all that its monitors call for now, on a socket that is in service."""
        self.take_warnings(socket, socket.age())
        self.remove_if_warned(socket, socket.age(), 0.0)
        self.answer_false_alarms(socket)
