"""Each unit replays one run of a real algorithm's log, and is removed when the prediction falls to a threshold."""

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers, spread
from phmstudio.engine.policies.rule import MonitorRule
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.logs import PredictionLog
from phmstudio.model.policies import Replay

_ROUNDING = 1 + 1e-12


class Alarms:
    """When each run would have raised its alarm. Runs are numbered from the shortest to the longest."""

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

    def warning_hours(self, run: Integers, life_hours: Floats) -> Floats:
        """The life left at the alarm, or 0 with none. Readings from before such a life began do not count."""
        at = np.searchsorted(self._keys, self._key(run, life_hours * _ROUNDING))
        return np.where(self._run.take(at) == run, self._warning.take(at), 0.0)

    def of_each_run(self) -> Floats:
        return self.warning_hours(np.arange(self.runs), np.full(self.runs, np.inf))


class ReplayRule(MonitorRule[Replay]):
    def __init__(self, policy: Replay, inputs: Inputs) -> None:
        super().__init__(policy, inputs)
        self._alarms = Alarms(policy.log, policy.threshold_hours, policy.readings_in_a_row)
        # A lone monitored mode shares its random number with the run, so a life from the log gets its own run back.
        seen = [position for position, mode in enumerate(inputs.plan.component.failure_modes) if mode.monitored]
        self._run_purpose = f"life {seen[0]}" if len(seen) == 1 else "run"

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers) -> Numbers:
        runs = (uniforms(lanes.keys, self._run_purpose, index) * self._alarms.runs).astype(np.int64)
        return monitored_life - self._alarms.warning_hours(runs, spread(monitored_life, runs.shape))
