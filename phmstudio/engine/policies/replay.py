"""Each unit replays one run of a real algorithm's log, and is removed when the prediction falls to a threshold."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phmstudio.engine.common.arrays import Floats, Integers, Numbers, broadcast
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.entities import Planning, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.policies.rule import MonitorRule
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.inputs.policies import Replay

_ROUNDING = 1 + 1e-12


class Alarms:
    """This finds when each run would have raised its alarm. Runs are numbered from the shortest to the longest."""

    def __init__(self, log: PredictionLog, threshold_hours: float, readings_in_a_row: int) -> None:
        runs = sorted(log.runs, key=lambda run: run.true[0])
        self.runs = len(runs)
        run = np.repeat(np.arange(len(runs)), [len(one.true) for one in runs])
        true = np.concatenate([one.true for one in runs]) * log.hours_per_unit
        low = np.concatenate([one.predicted for one in runs]) * log.hours_per_unit <= threshold_hours * _ROUNDING
        first = np.arange(max(len(run) - readings_in_a_row + 1, 0))
        last, lows = first + readings_in_a_row - 1, np.append(0, np.cumsum(low))
        streak = (run[first] == run[last]) & (lows[last + 1] - lows[first] == readings_in_a_row)
        # One sorted key finds a run's first streak that starts within a life. Ranks keep the key exact.
        self._starts = np.unique(true[first[streak]])
        self._run = np.append(run[first[streak]], -1)
        self._keys = self._key(self._run[:-1], true[first[streak]])
        self._warning = np.append(true[last[streak]], 0.0)

    def _key(self, run: Integers, remaining_hours: Floats) -> Integers:
        return run * (len(self._starts) + 1) - np.searchsorted(self._starts, remaining_hours, side="right")

    def warning_hours(self, run: Integers, life_hours: Floats, if_none: float = 0.0) -> Floats:
        """Return the life left at each alarm, or `if_none`. Readings from before such a life began do not count."""
        at = np.searchsorted(self._keys, self._key(run, life_hours * _ROUNDING))
        return np.where(self._run.take(at) == run, self._warning.take(at), if_none)

    def of_each_run(self) -> Floats:
        """Return the life left at each run's alarm, or 0 for a run with none."""
        return self.warning_hours(np.arange(self.runs), np.full(self.runs, np.inf))


class Streaks(NamedTuple):
    """These are one run's stretches of consecutive readings, in order. See `Streak`."""

    first_true: list[float]
    last_true: list[float]
    margin: list[float]


class ReplayRule(MonitorRule[Replay]):
    planning = Planning.BY_LOG
    loop_columns = ("logged_run", "monitored_life")

    def __init__(self, policy: Replay, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self._alarms = Alarms(policy.log, policy.threshold_hours, policy.readings_in_a_row)
        # A lone monitored mode shares its random number with the run, so a life from the log gets its own run back.
        seen = [position for position, mode in enumerate(inputs.plan.component.failure_modes) if mode.monitored]
        self._run_purpose = f"life {seen[0]}" if len(seen) == 1 else "run"

    def _draw_runs(self, lanes: Lanes, index: Integers) -> Integers:
        number = self.draw_indices(lanes, index) if self._run_purpose == "run" else lanes.drawn_as(index)
        return (uniforms(lanes.keys, self._run_purpose, number) * self._alarms.runs).astype(np.int64)

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        runs = self._draw_runs(lanes, index)
        return monitored_life - self._alarms.warning_hours(runs, broadcast(monitored_life, runs.shape), -np.inf)

    def draw_for_loop(self, lanes: Lanes, index: Integers, mode_lives: list[Numbers]) -> dict[str, Numbers]:
        """Return each unit's run, and the life that ends it. A missed unit's is infinite, so it has no readings."""
        life = self.monitored_life(mode_lives)
        return {
            "logged_run": self._draw_runs(lanes, index).astype(np.float64),
            "monitored_life": np.inf if life is None else self.if_detected(lanes, index, life),
        }

    def streaks(self) -> list[Streaks]:
        """Return the streaks of each run, numbered as in `Alarms`."""
        log, length, found = self.policy.log, self.policy.readings_in_a_row, []
        for run in sorted(log.runs, key=lambda run: run.true[0]):
            true, predicted = np.array([run.true, run.predicted]) * log.hours_per_unit
            count = max(len(true) - length + 1, 0)
            highest = sliding_window_view(predicted, length).max(axis=1) if count else predicted[:0]
            margins = highest - self.policy.threshold_hours
            found.append(Streaks(true[:count].tolist(), true[length - 1 :].tolist(), margins.tolist()))
        return found


@record
class Streak:
    first_true: float  # the life that was really left at its first reading
    last_true: float
    margin: float  # by which its highest prediction is above the threshold


@record
class RunLog:
    streaks: list[Streak]


@record
class ComponentLog:
    runs: list[RunLog]


@record
class LogReplay:
    streaks: list[Streak]  # those still to come
    least_margin: float


@part
class LogReplays:
    """This is the policy's part in the fleet's loop. Early work waits for the logged prediction itself to come near.

    `logs` is by component number.
    """

    def __init__(self, equipment: Equipment, logs: Mapping[int, list[Streaks]]) -> None:
        self._replays = allocate(LogReplay, len(equipment.sockets) if logs else 0)
        self._logs = allocate(ComponentLog, len(equipment.components))
        for component in logs:
            self._logs[component].runs = allocate(RunLog, len(logs[component]))
            for number in range(len(logs[component])):
                run, given = self._logs[component].runs[number], logs[component][number]
                run.streaks = allocate(Streak, len(given.margin))
                for at in range(len(given.margin)):
                    streak = run.streaks[at]
                    streak.first_true, streak.last_true = given.first_true[at], given.last_true[at]
                    streak.margin = given.margin[at]

    def on_install(self, socket: Socket) -> None:
        """Start a new unit's run. Readings from before its life began do not count."""
        streaks, first = self._logs[socket.component.number].runs[socket.unit.logged_run].streaks, 0
        while first < len(streaks) and streaks[first].first_true > socket.unit.monitored_life + INSTANT_HOURS:
            first += 1
        self._replays[socket.number].streaks = streaks[first : len(streaks)]
        self._replays[socket.number].least_margin = NEVER

    def age_at_lead(self, socket: Socket, lead_hours: float) -> float:
        """Return the age at which a newly installed unit's prediction falls to the threshold plus the lead."""
        for streak in self._replays[socket.number].streaks:
            if streak.margin <= lead_hours + INSTANT_HOURS:
                return max(socket.unit.monitored_life - streak.last_true, 0.0)
        return NEVER

    def hours_left(self, socket: Socket) -> float:
        """Return the hours until the threshold, by the lowest prediction so far."""
        replay, passed = self._replays[socket.number], 0
        for streak in replay.streaks:
            if socket.unit.monitored_life - streak.last_true > socket.age() + INSTANT_HOURS:
                break
            replay.least_margin = min(replay.least_margin, streak.margin)
            passed += 1
        replay.streaks = replay.streaks[passed : len(replay.streaks)]
        return replay.least_margin
