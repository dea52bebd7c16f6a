"""This module draws what a task needs for each unit. An inspection policy and a routine inspection are tasks too."""

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers, pick
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.loop.entities import POLICY_SLOT
from phmstudio.engine.sampling.distributions import Distribution, Fixed, quantile_beyond
from phmstudio.engine.sampling.draws import CHECK_COST, CHECK_HOURS, CHECK_RATE, uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.project import HOURS_PER_DAY

_POLICY_PURPOSES = {
    "hours": CHECK_HOURS,
    "cost": CHECK_COST,
    "rate": CHECK_RATE,
    "misses": "detection",
    "finding": "finding",
}


class TaskInputs:
    """These are one task's inputs for a batch of histories."""

    def __init__(self, inputs: Inputs, task: Task, slot: int, hours: Distribution, cost: Distribution) -> None:
        self._inputs, self.task, self.slot, self.hours, self.cost = inputs, task, slot, hours, cost
        self.inspects = task.kind == "inspect"
        self.interval: Distribution = Fixed(np.inf)
        if task.interval_hours is not None:
            self.interval = inputs.distribution(task, "interval_hours", f"task {task.id} ")

    @classmethod
    def listed(cls, inputs: Inputs) -> list["TaskInputs"]:
        """Return the plan's own tasks in the order in which they are done: the mandatory ones first, and then by id."""
        slots = {task.id: slot for slot, task in enumerate(inputs.plan.component.tasks, 1)}
        return [
            cls(
                inputs,
                task,
                slots[task.id],
                *(inputs.distribution(task, name, f"task {task.id} ") for name in ("hours", "cost")),
            )
            for task in sorted(inputs.plan.tasks, key=lambda task: (not task.mandatory, task.id))
        ]

    def purpose(self, name: str) -> str:
        """Return the purpose under which the task draws something, which keeps its draws apart from any other's."""
        return _POLICY_PURPOSES[name] if self.slot == POLICY_SLOT else f"task {self.task.id} {name}"

    def draw_interval(self, lanes: Lanes, index: Integers) -> Numbers:
        """Return each unit's interval in operating hours. A unit with a past has outlasted an irregular removal."""
        if isinstance(self.interval, Fixed):
            return pick(self.interval.number, lanes.history)
        chance = uniforms(lanes.keys, self.purpose("interval"), lanes.drawn_as(index))
        interval, age = self.interval.at(lanes.history), lanes.age_when_fitted(index)
        if isinstance(age, np.ndarray) and not self.inspects:
            return quantile_beyond(interval, age, chance)
        return interval.quantile(chance)

    def draw_luck(self, lanes: Lanes, index: Integers) -> Numbers:
        """Return a uniform for each unit. Its defect is found once the chance of missing so often falls below that."""
        return uniforms(lanes.keys, self.purpose("misses"), index)

    def draw_misses(self, lanes: Lanes, index: Integers) -> Numbers:
        """Return how many inspections would overlook each unit's defect before one finds it, which is geometric."""
        chance = self.task.detection_probability
        if chance in (0, 1):
            return 0.0 if chance else np.inf
        misses: Numbers = np.log(self.draw_luck(lanes, index)) / np.log1p(-chance)
        return np.floor(misses)

    def dated_interval_hours(self) -> Numbers:
        """Return roughly how many hours an asset runs in the task's calendar interval, or between its visits."""
        task, inputs = self.task, self._inputs
        days = task.interval_days
        if task.visit is not None:
            visit = inputs.plan.visit(next(one for one in inputs.project.operations.visits if one.id == task.visit))
            if visit.every_days is None:
                return (visit.every_hours or 0.0) * task.every
            days = visit.every_days * task.every
        return np.inf if days is None else days * HOURS_PER_DAY / inputs.calendar_hours_per_hour_run

    def expected_interval(self, lanes: Lanes, index: Integers) -> Numbers:
        """Return each unit's interval in operating hours, with the calendar and visits turned into those."""
        interval: Numbers = np.minimum(
            self.draw_interval(lanes, index), pick(self.dated_interval_hours(), lanes.history)
        )
        return interval

    def expected_removal_age(self, lanes: Lanes, index: Integers, defect_age: Numbers) -> Numbers:
        """Return the age at which the task would take each unit out, if it always came on time by operating hours."""
        interval = self.expected_interval(lanes, index)
        if not self.inspects:
            return interval
        already_past = np.floor((lanes.age_when_fitted(index) + INSTANT_HOURS) / interval)
        first_chance = np.ceil((defect_age - INSTANT_HOURS) / interval)
        age: Numbers = (np.maximum(first_chance, already_past + 1) + self.draw_misses(lanes, index)) * interval
        return age
