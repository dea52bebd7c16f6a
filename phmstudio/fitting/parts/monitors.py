"""This module gives the listed parts precursor policies, in a project that is written in policies."""

from collections.abc import Mapping
from dataclasses import dataclass

from phmstudio.fitting.parts.columns import MONITOR_COSTS
from phmstudio.fitting.parts.components import changed
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import with_placeholders
from phmstudio.model.inputs.policies import Monitor, Precursor, Unscheduled
from phmstudio.model.project import Project, Strategy

# Where the user asks for monitors and gives no figures. Each is marked as made up until it is changed or confirmed.
GUESSES = {"detection": 0.9, "monitor_development": 50_000.0, "monitor_hardware": 1000.0, "monitor_annual": 100.0}
_FIELDS = {
    "warning": ("prognostic_distance_hours",),
    "detection": ("detection_probability",),
    "monitor_development": ("investment", "non_recurring"),
    "monitor_hardware": ("investment", "per_socket"),
    "monitor_annual": ("investment", "annual"),
}


@dataclass(frozen=True)
class Watch:
    """What is known of one part's monitor."""

    stated: Mapping[str, float]  # changes a monitor that is there already
    defaults: Mapping[str, float]  # for a new monitor only
    mean_life: float  # 0 if the list has none
    may_guess: bool
    p_f_hours: float  # the shortest that the list states, or infinity

    def guesses(self) -> dict[str, float]:
        known = {**self.defaults, **self.stated}
        guessed = GUESSES | {"warning": min(edits.warning_guess(self.mean_life) or 100.0, self.p_f_hours)}
        has_cost = any(key in self.stated for key in MONITOR_COSTS)
        return {
            key: one
            for key, one in guessed.items()
            if self.may_guess and key not in known and not (has_cost and key in MONITOR_COSTS)
        }


def monitoring_strategy(project: Project, components: Mapping[str, Watch]) -> Strategy | None:
    """The first that has a precursor monitor on any of these components, or else the one that is called PHM."""
    rivals = [one for one in project.strategies if one.id != project.baseline_id]
    watching = (one for one in rivals if any(isinstance(one.policies.get(key), Precursor) for key in components))
    return next(watching, None) or next((one for one in rivals if one.name == "PHM"), None)


def with_monitors(project: Project, watches: Mapping[str, Watch], notes: list[str]) -> Project:
    strategy = monitoring_strategy(project, watches)
    if strategy is None:
        project, _ = edits.append(project, "strategies", Strategy(id="phm", name="PHM"))
        strategy = project.strategies[-1]
    policies, guessed, free, perfect = dict(strategy.policies), [], 0, 0
    place, shared_out = ("strategies", strategy.id, "policies"), False
    for component in (one for one in project.components if one.id in watches):
        watch, policy = watches[component.id], policies.get(component.id)
        numbers = dict(watch.stated)
        if policy is None or isinstance(policy, Unscheduled):
            numbers = {**watch.guesses(), **watch.defaults, **numbers}
            guessed += [(*place, component.id, *_FIELDS[key]) for key in watch.guesses()]
            policy = Precursor(prognostic_distance_hours=0, wait_for_spare=project.fleet is not None)
            free += not any(numbers.get(key) for key in MONITOR_COSTS)
            perfect += "detection" not in numbers
        if not isinstance(policy, Precursor):
            kind = "monitor" if isinstance(policy, Monitor) else "policy"
            if numbers:
                notes.append(f'{component.name} keeps its own {kind} in "{strategy.name}".')
            continue
        if numbers.get("monitor_development"):
            numbers["monitor_development"] /= project.operations.assets * component.quantity
            shared_out = True
        for key in numbers.keys() & _FIELDS.keys():
            policy = with_value(policy, _FIELDS[key], numbers[key])
        alarms = float(f"{numbers['false_alarms'] * 1000:.12g}") if "false_alarms" in numbers else None
        policies[component.id] = changed(policy, false_alarms_per_1000_hours=alarms)
    if guessed:
        notes.append(
            f'The monitors in "{strategy.name}" have made-up figures, which stay marked until you replace them.'
        )
    if shared_out:
        assets = project.operations.assets
        notes.append(f"Each monitor's development is shared among its positions in {counted(assets, 'asset')}.")
    if free:
        notes.append(f"Monitors that cost nothing, as no cost is given: {free:,}.")
    if perfect:
        notes.append(f"Monitors that miss no failure, as no detection is given: {perfect:,}.")
    return with_placeholders(with_value(project, place, policies), guessed)
