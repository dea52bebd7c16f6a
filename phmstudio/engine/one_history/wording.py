"""This module says in words what each outage of a history was. A failure mode is named only where it is certain."""

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, Outages
from phmstudio.engine.common.arrays import Floats, broadcast
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.fleet.visit_inputs import visits_in_order
from phmstudio.engine.loop.entities import Remedy
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.lives import mode_lives

_OUTCOMES = {
    Remedy.REPLACE: "replaced",
    Remedy.REPAIR: "repaired",
    Remedy.UNMET: "not yet replaced",
    Remedy.CANNIBALISE: "given another asset's unit",
}
_CAUSES = {
    Cause.SCHEDULED: "Planned",
    Cause.MONITOR_FAILURES: "Monitor failure",
    Cause.FALSE_ALARMS: "No fault found",
}


class Wording:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._modes = inputs, inputs.plan.component.failure_modes
        self._hidden = np.array([mode.hidden for mode in self._modes], np.bool_)
        fleet = inputs.project.fleet
        # Lives are drawn again as if each unit were new in its own socket. One that kept age, or moved, had others.
        self._knows_lives = not inputs.keeps_age and not (fleet and fleet.cannibalise_hours is not None)
        self._hidden_failures: set[tuple[int, int]] = set()

    def events(self, outages: Outages) -> list[str]:
        count = len(outages.lanes)
        lives = np.array([broadcast(life, count) for life in mode_lives(self._inputs, outages.lanes, outages.unit)])
        fleet, component = outages.fleet, self._inputs.plan.component
        notes = (fleet.standby_took_over, fleet.task, fleet.consequence) if fleet else (0.0, 0.0, 0.0)
        covered, slots, modes = (broadcast(note, count).astype(np.int64) for note in notes)
        is_new, events = broadcast(outages.count, count) > 0, []
        for at in range(count):
            event = self._event(outages, at, lives[:, at], int(slots[at]))
            if covered[at]:
                event += "; a standby took over"
            if modes[at] and (consequence := component.failure_modes[modes[at] - 1].consequence):
                event += f"; {consequence.name}"
            events.append(event if is_new[at] else f"{event} (begun before day 0)")
        return events

    def _event(self, outages: Outages, at: int, lives: Floats, slot: int) -> str:
        cause, age, fleet = Cause(outages.cause[at]), outages.age_hours[at], outages.fleet
        if cause is Cause.VISITS:
            return f"Visit ({visits_in_order(self._inputs.project.operations)[slot - 1].name})"
        tasks = self._inputs.plan.component.tasks
        names = [one.name for one in tasks] + [one.system.name for one in self._inputs.plan.fittings]
        task = f" ({names[slot - 1]})" if slot else ""
        if cause is Cause.INSPECTIONS:
            if self._inputs.plan.is_whole_asset:
                return "Routine inspection"
            return "Inspection" if task == " (Inspection)" else f"Inspection{task}"
        if cause is Cause.HIDDEN_FAILURES and fleet:
            unit = int(fleet.place[at]), int(outages.unit[at])
            if unit in self._hidden_failures:
                return "Hidden failure missed"
            self._hidden_failures.add(unit)
            return f"Hidden failure{self._mode(lives, age, np.flatnonzero(self._hidden).tolist())}"
        remedy = Remedy(int(fleet.remedy[at])) if fleet else Remedy.REPLACE if outages.replaced[at] else Remedy.REPAIR
        if cause is Cause.CANNIBALISING:  # its own gap may be filled in the same way
            later = f"; later {_OUTCOMES[remedy]}" if remedy is Remedy.CANNIBALISE else ""
            return f"Unit taken for another asset{later}"
        if cause is Cause.FALSE_ALARMS and remedy in (Remedy.NONE, Remedy.REPAIR):
            return f"False alarm{task}"
        if cause is Cause.SCHEDULED and slot > len(tasks):
            what = f"After a warning{task}"
        else:
            what = f"{_CAUSES[cause]}{task}" if cause in _CAUSES else self._failure(lives, age)
        return f"{what}: {_OUTCOMES[remedy]}{self._age_kept(cause, remedy)}"

    def _age_kept(self, cause: Cause, remedy: Remedy) -> str:
        component = self._inputs.plan.component
        work = (component.scheduled if cause is Cause.SCHEDULED else None) or component.unscheduled
        if remedy is not Remedy.REPAIR or not work.age_kept:
            return ""
        return f", keeping {100 * work.age_kept:.3g}% of its {'last run' if work.age_kept_of == 'last_run' else 'age'}"

    def _failure(self, lives: Floats, age: float) -> str:
        seen: list[int] = np.flatnonzero(~self._hidden).tolist()
        if not seen or (self._knows_lives and self._hidden.any() and lives[seen].min() > age + INSTANT_HOURS):
            return "Hidden failure found"
        return f"Failure{self._mode(lives, age, seen, may_be_another=bool(self._hidden.any()))}"

    def _mode(self, lives: Floats, age: float, candidates: list[int], *, may_be_another: bool = False) -> str:
        if not self._knows_lives and (may_be_another or len(candidates) > 1):
            candidates = [one for one in candidates if abs(lives[one] - age) <= INSTANT_HOURS]
        return f" ({self._modes[min(candidates, key=lambda one: lives[one])].name})" if candidates else ""
