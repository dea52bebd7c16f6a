"""This module lists every input of a project, with its unit, in the words of the window."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean, median
from typing import Any

from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find, spec_at, with_value
from phmstudio.model.data.plain_data import file_order
from phmstudio.model.editing.site_edits import SITES, sites_of
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, Unit, specs
from phmstudio.model.inputs.components import Consequence
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.inputs.monitors import MonitoringSystem, WatchedPart
from phmstudio.model.inputs.policies import Unscheduled
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.tasks import Task, TaskChange, VisitChange
from phmstudio.model.inputs.values import DISTRIBUTIONS, Distribution, joint_factors_of, kind_in_words, parameter_specs
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.maintenance import ONLY_OF_INSPECTIONS
from phmstudio.model.questions.variables import resolve
from phmstudio.present.formats import Quantity, rounded, with_unit

PRINTED_DIGITS = 7
_MOST_LISTED = 60
_SHORT = {"mode": "likeliest", "sd": "SD"}
_IF_ABSENT = {"scheduled": "same as after a failure", "shift": "round the clock"}


@dataclass(frozen=True)
class Input:
    """An `Input` is one value of the project, as a report lists it."""

    labels: tuple[str, ...]  # from the outermost group to the field itself
    value: str | float  # a number is in `unit`
    unit: str = ""

    @property
    def text(self) -> str:
        if isinstance(self.value, str):
            return self.value
        return f"{self.value:.12g}" if 0 < abs(self.value) < 1e-4 else rounded(self.value, 12)

    @property
    def with_unit(self) -> str:
        is_factor_of_one = (self.value, self.unit) == (1, "times")
        return self.text if is_factor_of_one else with_unit(self.text, self.unit)


def _says_nothing(group: Node, name: str) -> bool:
    """Return whether a field does not apply to its group, or only leaves something as it is stated elsewhere."""
    if isinstance(group, Task):
        return (name == "every" and not group.visit) or (name in ONLY_OF_INSPECTIONS and group.kind == "replace")
    if isinstance(group, WatchedPart) or name in ("leader", "against"):
        return getattr(group, name) is None
    if isinstance(group, Strategy) and group.monitors and name in ("policies", "programme_investment"):
        return bool(getattr(group, name) == Strategy.model_fields[name].default)
    if isinstance(group, TaskChange | VisitChange):
        return not group.dropped if name == "dropped" else getattr(group, name) is None
    return False


class _Lister:
    def __init__(self, project: Project, *, compact: bool = False) -> None:
        """If `compact`, a distribution is one input, in words, and numbers are rounded for print."""
        self._project, self._compact = project, compact

    def group(self, group: Node, labels: tuple[str, ...]) -> Iterator[Input]:
        """Yield the inputs of a group that the project uses, in the order of the file."""
        described = specs(type(group))
        if isinstance(group, Unscheduled) and self._project.lists_maintenance:
            yield Input((*labels, "Kind"), "None, beyond any tasks")
        elif isinstance(group, Consequence):
            yield Input(labels, group.name)
        elif group.title:
            yield Input((*labels, "Kind"), group.title)
        for name in (name for name, _ in file_order(type(group)) if name in described):
            spec, value = described[name], getattr(group, name)
            if name in ("id", "name") or value == "" or not self._project.has(spec.needs) or _says_nothing(group, name):
                continue
            if name == "runs" and isinstance(group, PredictionLog):
                size = f"{counted(len(value), 'run')} and {counted(group.readings, 'reading')}"
                yield Input((*labels, spec.label), f"{size}, in the project file")
            elif name == "policies" and isinstance(group, Strategy):
                policies: dict[str, Node] = {one.id: group.policy_for(one) for one in self._project.components}
                yield from self._by_component(policies, (*labels, spec.label))
            elif name in ("task_changes", "visit_changes") and isinstance(group, Strategy):
                yield from self._changes(("strategies", group.id, name), value, labels)
            elif name in ("baseline", "leader", "against"):
                key = value or self._project.baseline_id
                yield Input((*labels, spec.label), find(self._project, ("strategies", key, "name"), "its control"))
            elif name == "parts" and isinstance(group, MonitoringSystem):
                names = [one.name for one in self._project.components if one.id in value]
                yield Input((*labels, spec.label), "; ".join(names) or "none")
                yield from self._by_component(
                    {key: one for key, one in value.items() if one != WatchedPart.default()}, labels
                )
            else:
                if name in ("low", "high", "values"):
                    spec = replace(spec, unit=self._unit_of_range(group))
                yield from self.field(value, spec, labels, name)

    def _changes(self, place: Place, changes: dict[str, Any], labels: tuple[str, ...]) -> Iterator[Input]:
        """Yield what a strategy states in its changes to tasks or to visits, under their names."""
        for key, change in changes.items():
            if isinstance(change, dict):
                yield from self._changes((*place, key), change, labels)
                continue
            lists = ("components", place[3], "tasks") if place[3:] else ("operations", "visits")
            names = [find(self._project, (*one, "name")) for one in (lists[:2], (*lists, key))]
            yield from self.group(change, (*labels, specs(Strategy)[place[2]].label, *filter(None, names)))

    def _by_component(self, groups: dict[str, Node], labels: tuple[str, ...]) -> Iterator[Input]:
        """Yield the inputs of each component's group. Components that are treated alike are listed once."""
        alike: list[tuple[Node, list[str]]] = []
        for key, group in groups.items():
            names = next((names for other, names in alike[:50] if other == group), None)
            if names is None:
                alike.append((group, names := []))
            names.append(find(self._project, ("components", key, "name")) or key)
        for number, (group, names) in enumerate(alike, 1):
            everyone = len(names) == len(self._project.components)
            label = names[0] if len(names) == 1 else "Every part" if everyone else f"Group {number}"
            if len(names) > 1 and not everyone:
                yield Input((*labels, label, "Parts"), "; ".join(names))
            yield from self.group(group, (*labels, label))

    def _unit_of_range(self, group: Node) -> Unit:
        path = getattr(group, "path", None) or getattr(group, "solve", "")
        try:
            return resolve(self._project, path, life=True).spec.unit
        except ValueError:
            return Unit.NONE

    def field(self, value: Any, spec: Spec, labels: tuple[str, ...], name: str = "") -> Iterator[Input]:
        """Yield the inputs that one field holds. A distribution, a list or a group gives several."""
        here, quantity = (*labels, spec.label), Quantity.of(spec, self._project.economics.currency)
        sites = {site.id: site.name for site in sites_of(self._project)}
        if spec.form is Form.SITE:
            if sites:
                yield Input(here, sites.get(value, "none"))
        elif spec.form is Form.BY_SITE:
            yield from (Input((*here, site), value.get(key, 0), quantity.unit_text) for key, site in sites.items())
        elif name == "start_hour":
            yield Input(here, "{:02}:{:02}".format(*divmod(round(value * 60), 60)))
        elif value is None:
            yield Input(here, spec.blank or _IF_ABSENT.get(name, "none"))
        elif isinstance(value, DISTRIBUTIONS) and self._compact:
            yield Input(here, self._distribution(value, spec), quantity.unit_text)
        elif isinstance(value, DISTRIBUTIONS):
            yield Input(here, kind_in_words(value, spec))
            for key, parameter in parameter_specs(type(value), spec).items():
                yield from self.field(getattr(value, key), parameter, here)
            if factors := joint_factors_of(value):
                sets = counted(max(map(len, factors.values())), "set")
                yield Input((*here, "Fit uncertainty"), f"{sets} of factors, in the project file")
        elif isinstance(value, ListedAges):
            yield from self._listed_ages(value.each, spec, here)
        elif name == "usage_by_year":
            for year, factor in enumerate(value, 1):
                label = f"Year {year} and after" if year == len(value) else f"Year {year}"
                yield Input((*here, label), factor, quantity.unit_text)
        elif isinstance(value, Node):
            yield from self.group(value, here)
        elif isinstance(value, dict) and spec.form is Form.GROUP:
            yield from self._by_component(value, here)
        elif isinstance(value, dict):
            for key, item in value.items():
                is_by_part = spec.form is Form.BY_COMPONENT or spec in specs(MonitoringSystem).values()
                named = is_by_part and find(self._project, ("components", key, "name"))
                yield from self.field(item, replace(spec, label=named or key), here)
        elif spec.form is Form.NUMBERS:
            numbers = "; ".join(Input((), one * quantity.factor).text for one in value[:_MOST_LISTED])
            if len(value) > _MOST_LISTED:
                numbers += f"; … ({len(value):,} in all, in the project file)"
            if value:
                yield Input(here, numbers, quantity.unit_text)
        elif isinstance(value, tuple):
            for position, item in enumerate(value, 1):
                if not isinstance(item, Node):
                    yield from self.field(item, replace(spec, form=Form.INPUT), labels)
                elif hasattr(item, "name"):
                    yield from self.group(item, (*here, item.name))
                else:
                    yield from self.group(item, (*labels, f"{spec.label} {position}"))
        elif isinstance(value, str | bool):
            yield Input(here, self._words(value, spec))
        else:
            digits = max(PRINTED_DIGITS, len(f"{abs(value):.0f}")) if self._compact else 15
            yield Input(here, float(f"{value * quantity.factor:.{digits}g}"), quantity.unit_text)

    def _distribution(self, value: Distribution, spec: Spec) -> str:
        parameters = []
        for key, parameter in parameter_specs(type(value), spec).items():
            if key != "location" or getattr(value, key) != 0:
                for one in self.field(getattr(value, key), parameter, ()):
                    text = one.with_unit if key == "probabilities" else one.text
                    parameters.append(f"{_SHORT.get(key, key)} {text}")
        if joint_factors_of(value):
            parameters.append("with the fit's uncertainty")
        return f"{kind_in_words(value, spec)} ({', '.join(parameters)})"

    def _listed_ages(self, ages: tuple[float, ...], spec: Spec, labels: tuple[str, ...]) -> Iterator[Input]:
        if len(ages) <= _MOST_LISTED:
            yield from self.field(ages, replace(spec, label="Each position", form=Form.NUMBERS), labels)
            return
        yield Input(labels, f"listed for each of {len(ages):,} positions, in the project file")
        summary = {"Youngest": min(ages), "Median": median(ages), "Mean": round(fmean(ages), 1), "Oldest": max(ages)}
        for label, hours in summary.items():
            yield from self.field(hours, replace(spec, label=label), labels)

    def _words(self, value: str | bool, spec: Spec) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if spec.form is Form.INPUT:
            try:
                return resolve(self._project, value, whole=True, life=True).label
            except ValueError:
                return value
        if spec.form is Form.METRIC and value in METRIC_SPECS:
            return METRIC_SPECS[value].label
        if spec.form is Form.VISIT:
            return str(find(self._project, ("operations", "visits", value, "name"), value))
        if spec.form is Form.STRATEGY and (name := find(self._project, ("strategies", value, "name"))):
            return str(name)
        return dict(spec.choices).get(value, value)


def with_distinct_names(project: Project) -> Project:
    """Add the id to each name that two items share, so that their inputs do not run together."""
    for place in (("components",), ("strategies",), ("studies",), SITES, ("operations", "visits")):
        items = find(project, place, ())
        names = Counter(item.name for item in items)
        for item in (item for item in items if names[item.name] > 1):
            project = with_value(project, (*place, item.id, "name"), f"{item.name} ({item.id})")
    return project


def list_inputs(project: Project) -> list[Input]:
    """Return every input of the project, in full."""
    project = with_distinct_names(project)
    return list(_Lister(project).group(project, ()))


def compact_inputs(project: Project, group: Node, *labels: str) -> list[Input]:
    """Return the inputs of one group of the project, as they are printed."""
    return list(_Lister(project, compact=True).group(group, labels))


def value_text(project: Project, place: Place) -> str:
    """Write what is at a place, on one line and with its unit."""
    inputs = _Lister(project, compact=True).field(find(project, place), spec_at(project, place), (), place[-1])
    return "; ".join(f"{one.labels[-1]}: {one.with_unit}" if len(one.labels) > 1 else one.with_unit for one in inputs)
