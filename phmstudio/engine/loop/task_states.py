"""This module keeps when each task is next due on each unit, and judges what an inspection finds."""

from collections.abc import Sequence
from math import floor

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, routine
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import NOT_DRAWN, POLICY_SLOT, Job, Socket, TaskRule, TaskState
from phmstudio.engine.loop.equipment import Equipment, PositionSettings

_NOT_SET = -1.0


@routine
def next_multiple(elapsed: float, interval: float) -> float:
    return (floor((elapsed + INSTANT_HOURS) / interval) + 1) * interval if interval < NEVER else NEVER


@routine
def has_task(socket: Socket, slot: int) -> bool:
    found = False
    for task in socket.component.tasks:
        found = found or task.slot == slot
    return found


@routine
def judge_check(job: Job, age: float) -> None:
    """Decide whether a check that has just ended found a hidden failure, or a defect."""
    socket, unit, task = job.socket, job.socket.unit, job.task
    if unit.has_hidden_failure:
        unit.failure_is_found = uniform(socket.key, task.finding_purpose, job.draw_number) < task.detection_probability
    elif task.inspects and unit.found_by is None:
        state = unit.task_states[task.slot]
        if age >= state.defect_age - INSTANT_HOURS:
            state.chance_of_missing *= 1 - state.detection_probability
            if state.chance_of_missing < state.luck:
                unit.found_by = task


@part
class TaskStates:
    """`at` is always where the unit's draw starts in the buffer."""

    def __init__(
        self, clock: Clock, buffer: Buffer, equipment: Equipment, positions: Sequence[PositionSettings]
    ) -> None:
        self._clock = clock
        self._buffer = buffer
        count: int = 0
        for position in range(len(positions)):
            component = equipment.components[position]
            component.task_slots = positions[position].task_slots
            count += component.task_slots * component.fleet_sockets
        self._states = allocate(TaskState, count)
        self._attached = 0

    def attach(self, socket: Socket) -> None:
        """Give the socket's unit its states, once and for all."""
        socket.unit.task_states = self._states[self._attached : self._attached + socket.component.task_slots]
        self._attached += socket.component.task_slots

    def start(self, socket: Socket, at: int, age: float) -> None:
        """Plan the tasks of a socket's first unit."""
        for state in socket.unit.task_states:
            state.checks = 0
        self.restart(socket, at, age, False)
        for task in socket.component.monitors:  # a unit with a past may be part of the way through its run-on
            socket.unit.task_states[task.slot].warning_age = self._drawn(at, task.warning_column, NEVER)

    def restart(self, socket: Socket, at: int, age: float, keeps_dates: bool) -> None:
        """Plan the tasks of a new or repaired unit. Through an unscheduled repair, it keeps its dates and requests."""
        for state in socket.unit.task_states:
            state.interval_hours, state.chance_of_missing, state.is_held = _NOT_SET, 1.0, False
            if not keeps_dates:
                state.calendar_hours, state.is_requested = _NOT_SET, False
        self._plan(socket, at, age)
        for task in socket.component.monitors:
            state = socket.unit.task_states[task.slot]
            state.warning_age = max(self._drawn(at, task.warning_column, NEVER), age)
            state.due_age, state.open_alarms, state.is_suspect = NEVER, 0, False

    def follow_change(self, socket: Socket, at: int, age: float) -> None:
        """Plan the unit's tasks again as a strategy starts. A task whose interval is the same stays as it stands."""
        for slot in range(len(socket.unit.task_states) - len(socket.component.monitors)):
            state = socket.unit.task_states[slot]
            if slot == POLICY_SLOT and socket.component.changes_policy:
                state.interval_hours, state.chance_of_missing, state.is_held = _NOT_SET, 1.0, False
            elif slot != POLICY_SLOT and socket.component.changes_tasks:
                state.is_held = False
                if not has_task(socket, slot):  # the unit may yet be moved to an asset that still has it
                    state.interval_hours, state.calendar_hours, state.chance_of_missing = _NOT_SET, _NOT_SET, 1.0
        self._plan(socket, at, age)

    def _plan(self, socket: Socket, at: int, age: float) -> None:
        unit = socket.unit
        for state in unit.task_states:
            state.defect_age = NEVER
        for task in socket.component.tasks:
            state = unit.task_states[task.slot]
            state.defect_age = self._drawn(at, task.defect_column, NEVER)
            state.luck, state.detection_probability = self._drawn(at, task.luck_column, 1.0), task.detection_probability
            interval = self._drawn(at, task.interval_column, task.interval_hours)
            if interval != state.interval_hours:
                state.interval_hours = interval
                state.due_age = next_multiple(age, interval) if task.inspects else interval
            if task.calendar_hours != state.calendar_hours:
                state.calendar_hours = task.calendar_hours
                state.due_date = unit.fitted_at + task.calendar_hours
                if task.inspects:
                    self._plan_next_date(socket, state)

    def _plan_next_date(self, socket: Socket, state: TaskState) -> None:
        fitted_at = socket.unit.fitted_at
        state.due_date = fitted_at + next_multiple(self._clock.now - fitted_at, state.calendar_hours)

    def _drawn(self, at: int, column: int, otherwise: float) -> float:
        return otherwise if column == NOT_DRAWN else self._buffer.numbers[at + column]

    def on_inspection(self, socket: Socket, task: TaskRule, age: float) -> None:
        """Plan the next as one ends: a whole interval on if it is mandatory or has two, and else at a multiple."""
        state = socket.unit.task_states[task.slot]
        state.is_requested = state.is_held = False
        if task.is_mandatory or max(state.interval_hours, state.calendar_hours) < NEVER:
            state.due_age, state.due_date = age + state.interval_hours, self._clock.now + state.calendar_hours
        else:
            state.due_age = next_multiple(age, state.interval_hours)
            self._plan_next_date(socket, state)
