"""This module says what each unit's policy knows, and when. Nothing may act on a removal before it could be known."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import Planning, Socket
from phmstudio.engine.policies.preventive_cycle import Cycles
from phmstudio.engine.policies.remaining_life import Readings
from phmstudio.engine.policies.replay import LogReplays


@part
class Plans:
    """Without `has_slots`, the schedule has no daily slot, and only a visit can fix a unit ahead."""

    def __init__(self, readings: Readings, cycles: Cycles, replays: LogReplays, has_slots: bool) -> None:
        self.readings = readings
        self.cycles = cycles
        self._replays = replays
        self._has_slots = has_slots

    def adopt(self, socket: Socket) -> None:
        """Bring the socket under its policy, as its asset joins or its policy changes."""
        if socket.component.planning == Planning.BY_READINGS:
            self.readings.adopt(socket)
        elif socket.component.planning == Planning.BY_CYCLE:
            self.cycles.adopt(socket)

    def on_install(self, socket: Socket) -> None:
        """Set the ages from which a new unit's spare is ordered ahead, and from which it is fixed ahead."""
        component = socket.component
        if component.planning == Planning.BY_READINGS:
            self.readings.track(socket)
        elif component.planning == Planning.BY_LOG:
            self._replays.on_install(socket)
        socket.unit.order_age = self._age_at_lead(socket, component.order_ahead_hours)
        socket.unit.fix_ahead_age = self._age_at_lead(socket, component.fix_ahead_hours) if self._has_slots else NEVER

    def _age_at_lead(self, socket: Socket, lead_hours: float) -> float:
        if lead_hours == 0:
            return NEVER
        if socket.component.planning == Planning.BY_LOG:
            age = self._replays.age_at_lead(socket, lead_hours)
        else:
            age = socket.unit.planned_age - min(lead_hours, socket.component.prediction_horizon_hours)
        return max(age, socket.unit.earliest_warning_age, 0.0)

    def hours_to_plan(self, socket: Socket) -> float:
        """Return the operating hours until the policy means to remove the unit, or NEVER while it cannot know."""
        if not socket.shows_its_defect():
            return NEVER
        if socket.component.planning == Planning.BY_READINGS:
            return self.readings.hours_left(socket)
        if socket.component.planning == Planning.BY_LOG:
            return self._replays.hours_left(socket)
        left = socket.hours_to_planned_age()
        return left if left <= socket.component.prediction_horizon_hours + INSTANT_HOURS else NEVER

    def is_due_within_flight(self, socket: Socket, flight_hours: float) -> bool:
        """Return whether the unit must come out before the next flight.

        A removal at the very landing can wait for it. A logged prediction counts as soon as it falls so far.
        """
        margin = INSTANT_HOURS if socket.component.planning == Planning.BY_LOG else -INSTANT_HOURS
        return self.hours_to_plan(socket) < flight_hours + margin
