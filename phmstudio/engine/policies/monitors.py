"""This module draws what a monitoring system does for one component: whether it warns of each unit, and when."""

import numpy as np

from phmstudio.engine.common.arrays import Integers, Numbers, pick
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.monitors import MonitoringSystem


def monitor_purpose(system: MonitoringSystem, name: str) -> str:
    """Return the purpose under which a system draws something, which keeps its draws apart from any other's."""
    return f"monitor {system.id} {name}"


def alarms_per_1000_hours(inputs: Inputs, system: MonitoringSystem) -> Numbers:
    """Return a whole system's rate of false alarms in each history, in an asset's operating hours."""
    return inputs.owned_by(f"monitors/{system.id}").once(system, "false_alarms_per_1000_hours")


class MonitorInputs:
    """These are one system's inputs on one component, for a batch of histories. The rates are for one socket."""

    def __init__(self, inputs: Inputs, system: MonitoringSystem) -> None:
        self.system, part_id = system, inputs.plan.component.id
        part, whole = system.parts[part_id], inputs.owned_by(f"monitors/{system.id}")
        own = inputs.owned_by(f"monitors/{system.id}/parts/{part_id}")
        name = "detection_probability"
        self._detection = whole.once(system, name) if part.detection_probability is None else own.once(part, name)
        name = "warning_hours"
        self._warning = whole.distribution(system, name) if part.warning_hours is None else own.distribution(part, name)
        self.hours, self.cost = (whole.distribution(system, f"false_alarm_{name}") for name in ("hours", "cost"))
        sockets = sum(one.quantity for one in inputs.project.components if one.id in system.parts)
        self.alarms_per_1000_hours = alarms_per_1000_hours(inputs, system) / sockets
        self.removals_per_1000_hours = self.alarms_per_1000_hours * system.false_alarm_removal_fraction

    def purpose(self, name: str) -> str:
        return monitor_purpose(self.system, name)

    def warning_age(self, lanes: Lanes, index: Integers, monitored_life: Numbers, earliest_age: Numbers) -> Numbers:
        """Return the age at which each unit is warned of, if it lasts that long. It is infinite for a miss."""
        number = lanes.drawn_as(index)
        age = np.maximum(monitored_life - lanes.draw(self._warning, self.purpose("warning"), number), earliest_age)
        is_detected = uniforms(lanes.keys, self.purpose("detection"), number) < pick(self._detection, lanes.history)
        return np.where(is_detected, np.maximum(age, 0), np.inf)
