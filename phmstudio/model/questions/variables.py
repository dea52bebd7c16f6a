"""This module finds the inputs that a study can vary by path, lists them by label, and sets them."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from phmstudio.model.data.paths import children, find, label_at, page_label, spec_at, value_at, with_value
from phmstudio.model.editing.edits import with_default_stated
from phmstudio.model.faults import Place, suggestion
from phmstudio.model.fields import NOT_NEGATIVE, Form, Node, Spec, field_names, specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.policies import Monitor, is_condition_based
from phmstudio.model.inputs.scaling import stated_mean, with_mean
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import DISTRIBUTIONS, JOINT_FACTORS, UNKNOWN, Triangular, Uniform, parameter_specs
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.maintenance import INTERVALS, MaintenanceField

EVERY_COMPONENT = "*"
_NUMERIC = (Form.COUNT, Form.NUMBER, Form.VALUE, Form.ITEMISED)
_NOT_INPUTS = ("simulation", "studies", "runs")
# Not stored: the maximum less the minimum, which stretches the distribution about its mode or its middle.
_WIDTH = "width"
_GROUP_LABELS = {"assets": "Assets", "joins_year": "Joining time", "retires_year": "Retirement time"}
_SHIFT_LABELS = {"start_hour": "Start of the shift", "hours": "Length of the shift", "days_per_week": "Shifts a week"}
_MAINTENANCE_LABELS = {"every": "Interval", "wait_for_visit_hours": "Wait for a visit", "next_in_days": "Next date"}
_MONITOR_LABELS = {"run_on_hours": "Run-on time", "wait_for_visit_hours": "Wait for a visit"}
_CHANGES = ("task_changes", "visit_changes")
_ASSETS, _GROUPS, _USAGE = (("operations", name) for name in ("assets", "groups", "usage_by_year"))
_CREWS, _SITES, _AT_SITES = ("fleet", "crews"), ("fleet", "sites"), "at_sites"
_DETECTION, _WARNING = "detection_probability", "warning_hours"


@dataclass(frozen=True)
class Variable:
    """A study can vary this input. `value` is a number, a whole distribution, or a component's failure modes."""

    path: Place
    label: str
    spec: Spec
    value: Any
    everywhere: bool = False  # it stands for this input of every component that has it; `path` is the first
    differs: bool = False  # those components do not all have `value`
    is_every_monitor: bool = False  # it stands for the detection of all a strategy's monitors, of whatever kind

    @property
    def dotted(self) -> str:
        """Return the path as a study holds it, with * for every component."""
        if self.is_every_monitor:
            return ".".join((*self.path[:3], EVERY_COMPONENT, _DETECTION))
        return ".".join(self._path_for(EVERY_COMPONENT) if self.everywhere else self.path)

    @property
    def component(self) -> str | None:
        """Return the id of the component that the input belongs to, or None."""
        return self.path[at] if (at := _component_step(self.path)) else None

    def _path_for(self, component_id: str) -> Place:
        at = _component_step(self.path)
        return (*self.path[:at], component_id, *self.path[at + 1 :])

    def paths(self, project: Project) -> list[Place]:
        """Return the path of each number that this sets."""
        if not self.everywhere:
            return [self.path]
        if self.is_every_monitor:
            return detection_places(project, self.path[1])
        paths = (self._path_for(component.id) for component in project.components)
        return [path for path in paths if _has_number(_with_default(project, path), path)]

    def each(self, project: Project) -> list["Variable"]:
        """Return this variable or, if it stands for every component's, each of theirs, even a distribution."""
        if self.is_every_monitor:
            return [resolve(project, ".".join(path), whole=True) for path in self.paths(project)]
        found = []
        for component in project.components if self.everywhere else ():
            with suppress(ValueError):
                found.append(resolve(project, ".".join(self._path_for(component.id)), whole=True))
        return found or [self]

    @property
    def present(self) -> Any:
        """Return the input's one value now, or None if its components differ."""
        return None if self.differs else self.value

    @property
    def is_life(self) -> bool:
        """Return whether this is one constant time to failure, in place of all of a component's failure modes."""
        return self.path[-1] == "failure_modes"

    @property
    def is_count(self) -> bool:
        return self.spec.form is Form.COUNT

    @property
    def is_number(self) -> bool:
        return self.value is None or isinstance(self.value, int | float)

    @property
    def is_width(self) -> bool:
        return self.spec.label == _WIDTH.capitalize() and self.path[-1] == _WIDTH

    @property
    def strategy(self) -> str | None:
        """Return the id of the strategy that the input belongs to, or None."""
        return self.path[1] if self.path[0] == "strategies" else None

    @property
    def monitor_field(self) -> str | None:
        """Return the key of the monitoring system's figure or price that this is, or is a part of."""
        return _monitor_steps(self.path)[0] if _monitor_steps(self.path) else None

    @property
    def is_quoted_performance(self) -> bool:
        """Return whether this is a monitoring system's detection or warning, which its user cannot choose."""
        return self.monitor_field in (_DETECTION, _WARNING)

    @property
    def maintenance(self) -> MaintenanceField | None:
        """Return the field of a task or a visit that this is, or None if it is neither."""
        return MaintenanceField.at(self.path)

    def _maintenance_fields(self, project: Project) -> list[MaintenanceField]:
        return [field for path in self.paths(project) if (field := MaintenanceField.at(path))]

    def why_mandatory(self, project: Project) -> str | None:
        """Return words that name the mandatory task or visit that this input sets, or None if it sets none."""
        return next(filter(None, (one.why_mandatory(project) for one in self._maintenance_fields(project))), None)

    def relaxes(self, project: Project, number: float) -> bool:
        """Return whether this value would relax a mandatory task or visit."""
        return any(one.is_relaxed_by(project, number) for one in self._maintenance_fields(project))

    def can_affect(self, project: Project, strategy_id: str) -> bool:
        """Return whether this can change a strategy's results. The baseline's can, by starting ages or a late start."""
        if self.strategy in (None, strategy_id):
            return True
        starts_late = bool(value_at(project, ("strategies", strategy_id, "starts_year")))
        return (self.strategy == project.baseline_id and starts_late) or self.sets_starting_ages(project)

    def sets_starting_ages(self, project: Project) -> bool:
        """Return whether this is a setting of the maintenance that left a fleet in service in its present state."""
        if (field := self.maintenance) and self.strategy in (None, project.baseline_id):
            if field.name in ("cost", "downtime_cost_per_hour"):
                return False
            parts = {one.component for one in self._maintenance_fields(project)} - {None}
            has_past = (_starts_as_the_baseline_left_it(project, key or "") for key in parts)
            return project.operations.start == "in_service" or any(has_past)
        if self.strategy == project.baseline_id and self.monitor_field:
            return project.operations.start == "in_service" and self.monitor_field not in PRICES
        is_policy = self.strategy == project.baseline_id and self.path[2] == "policies"
        return (
            is_policy
            and "investment" not in self.path[4:5]
            and any(_starts_as_the_baseline_left_it(project, path[3]) for path in self.paths(project))
        )

    @property
    def is_crews(self) -> bool:
        """Return whether this is the fleet's crews, or one site's."""
        return self.path[0] == "fleet" and self.path[-1] == "crews"

    @property
    def is_group_size(self) -> bool:
        return self.path[:2] == _GROUPS and self.path[3:] == ("assets",)

    def why_fixed(self, project: Project) -> str | None:
        """Return why the input cannot change while everything else stays as it is, or None if it can."""
        if self.path == ("strategies", project.baseline_id, "starts_year"):
            return "the baseline cannot start late; choose another strategy's start"
        if self.maintenance:
            return next(filter(None, (one.why_fixed(project) for one in self._maintenance_fields(project))), None)
        if self.is_life and any(_outcome(mode) != _outcome(self.value[0]) for mode in self.value):
            return (
                "its failure modes differ in their P-F intervals or consequences, so one life cannot stand for them; "
                "solve for one mode's time to failure"
            )
        sites = find(project, _SITES, ())
        if self.path == _CREWS and sites and all(site.crews for site in sites):
            return "every site has its own number of crews; vary one site's"
        if self.path == _ASSETS and project.operations.groups:
            return "the fleet is made of groups; vary one group's assets, and the total will follow"
        listed = [one for one in project.components if isinstance(one.starting_age_hours, ListedAges)]
        if self.path[2:] == ("quantity",):
            listed = [one for one in listed if self.everywhere or one.id == self.component]
        elif self.path != _ASSETS and not self.is_group_size:
            return None
        if not listed:
            return None
        return (
            f"{listed[0].name} lists a starting age for each position, so the number of positions cannot vary; "
            "give it a distribution of ages instead"
        )

    @property
    def short_label(self) -> str:
        """Return the last words of the label, with those before them where the last alone would be unclear."""
        words = self.label.split(" › ")
        parameter = any(self.path[-1] in (*field_names(family), _WIDTH) for family in DISTRIBUTIONS)
        if self.is_every_monitor:
            return "Every monitor's detection"
        if self.monitor_field in PRICES and len(self.path) == 6 and not parameter:
            return f"{words[-2]} ({words[-1]})"
        if self.monitor_field and not parameter:
            name = _MONITOR_LABELS.get(self.path[-1], words[-1])
            return f"{name} for {words[-2]}" if self.path[4] == "parts" else name
        if field := self.maintenance:
            name, label = words[-1 - len(field.steps)], words[-len(field.steps)]
            whole = f"{_MAINTENANCE_LABELS.get(field.name, label)} of {name}"
            return f"{words[-1]} of {whole[0].lower()}{whole[1:]}" if len(field.steps) > 1 else whole
        if self.path[-2] == "consequence":
            return f"{words[-1]} of the rare consequence"
        if self.path[-1] == "p_f_hours" and self.strategy is None:
            return "P-F interval"
        if parameter:
            whole = f"starting age of {words[-2]}" if self.path[:2] == _GROUPS else words[-2].lower()
            whole += f" at {words[-3]}" if self.path[:2] == _SITES else ""
            return f"{words[-1]} of {whole}"
        if self.path[2:3] == ("programme_investment",) and len(self.path) == 5:
            return f"{words[-1]} cost"
        if self.path[2:] == ("starts_year",):
            return "Delay to the start"
        if self.path[:2] == ("fleet", "shift"):
            return _SHIFT_LABELS[self.path[2]]
        if self.path[:2] == _SITES:
            return f"{words[-1]} at {words[-2]}"
        if self.path[-2] == "early":
            return f"{words[-1]} when caught early"
        if self.path[:2] == _GROUPS and len(self.path) > 3:
            return (
                f"Starting age of {words[-1]}"
                if len(self.path) > 4
                else f"{_GROUP_LABELS[self.path[3]]} of {words[-2]}"
            )
        return f"{words[-1]} investment" if self.path[-2] in ("investment", "programme_investment") else words[-1]

    def set_to(self, project: Project, number: Any) -> Project:
        """Return the project with the input set to `number`."""
        if self.everywhere:
            for path in self.paths(project):
                project = replace(self, path=path, everywhere=False, is_every_monitor=False).set_to(project, number)
            return project
        project = _with_default(project, self.path)
        if self.is_life:
            modes = value_at(project, self.path)
            mode = FailureMode.model_construct(
                name="Required life",
                time_to_failure=number,
                monitored=any(mode.monitored for mode in modes),
                hidden=all(mode.hidden for mode in modes),
                p_f_hours=modes[0].p_f_hours,
                consequence=modes[0].consequence,
            )
            return with_value(project, self.path, (mode,))
        if self.is_width:
            return with_value(project, self.path[:-1], _widened(value_at(project, self.path[:-1]), number))
        if is_varied_by_mean(self.path) and isinstance(number, int | float):
            number = with_mean(find(project, self.path), number, self.spec.limits)
        project = with_value(project, self.path, round(number) if self.is_count else number)
        if self.is_group_size:
            return with_value(project, _ASSETS, sum(group.assets for group in project.operations.groups))
        return project


def _monitor_steps(path: Place) -> Place:
    """Return the steps from a monitoring system, or from one of its parts, to the input. Other inputs have none."""
    if path[0] != "strategies" or path[2:3] != ("monitors",):
        return ()
    return path[6:] if path[4:5] == ("parts",) else path[4:]


def is_varied_by_mean(path: Place) -> bool:
    """Return whether this is a monitor's figure or price, which can be set to a number even if it has a range."""
    return len(_monitor_steps(path)) == 1 or (path[2:3], path[4:]) == (("policies",), (_DETECTION,))


def monitor_places(project: Project, strategy_id: str, name: str) -> list[Place]:
    """Return where one figure stands in each of a strategy's monitoring systems, and in the parts with their own."""
    places: list[Place] = []
    for system in find(project, ("strategies", strategy_id, "monitors"), ()):
        place = ("strategies", strategy_id, "monitors", system.id)
        own = [key for key, part in system.parts.items() if getattr(part, name, None) is not None]
        places += [(*place, name), *((*place, "parts", key, name) for key in own)]
    return places


def detection_places(project: Project, strategy_id: str) -> list[Place]:
    """Return where each of a strategy's monitors has its detection. An inspection is no monitor."""
    place = ("strategies", strategy_id, "policies")
    policies = [(*place, key, _DETECTION) for key, one in find(project, place, {}).items() if isinstance(one, Monitor)]
    return monitor_places(project, strategy_id, _DETECTION) + policies


def _every_monitor(project: Project, places: list[Place]) -> Variable:
    first, *others = (resolve(project, ".".join(place)) for place in places)
    label = f"{label_at(project, first.path[:2])} › Every monitor › Detection"
    differs = any(one.value != first.value for one in others)
    spec = replace(first.spec, form=Form.NUMBER)
    return Variable(first.path, label, spec, first.value, everywhere=True, differs=differs, is_every_monitor=True)


def _outcome(mode: FailureMode) -> tuple[object, object]:
    return mode.p_f_hours, mode.consequence


def _is_site_stock(path: Place) -> bool:
    return path[-2:-1] == (_AT_SITES,) and path[2:3] == ("spares",)


def _with_default(project: Project, path: Place) -> Project:
    """Return the project with any default on this path written out. A site that is not listed has no stock."""
    if field := MaintenanceField.at(path):
        return field.stated(project)
    is_unlisted = _is_site_stock(path) and path[-1] not in find(project, path[:-1], path[-1:])
    if is_unlisted and find(project, (*_SITES, path[-1])):
        return with_value(project, path, 0)
    return with_default_stated(project, path)


def _site_stock(project: Project, path: Place) -> Variable:
    label = f"Stock at {find(project, (*_SITES, path[-1], 'name'), path[-1])}"
    spec = replace(spec_at(project, path[:-1]), label=label, form=Form.COUNT)
    return Variable(path, f"{label_at(project, path[:-2])} › {label}", spec, find(project, path, 0))


def _starts_as_the_baseline_left_it(project: Project, component_id: str) -> bool:
    """Return whether units start at the ages that the baseline leaves, or without the defects that it would find."""
    operations, component = project.operations, value_at(project, ("components", component_id))
    stated = component.starting_age_hours
    has_ages = stated is not None or any(component_id in one.starting_age_hours for one in operations.groups)
    if has_ages and is_condition_based(project.incumbent.policy_for(component)):
        return True
    unstated = (not one.joins_year and component_id not in one.starting_age_hours for one in operations.all_groups())
    return operations.start == "in_service" and stated is None and any(unstated)


def _use_in_year(project: Project, position: int) -> Variable:
    path, factors = (*_USAGE, str(position)), project.operations.usage_by_year
    holds_on = position == len(factors) - 1 and len(factors) < project.operations.life_years
    label = f"Use {'from' if holds_on else 'in'} year {position + 1}"
    spec = replace(spec_at(project, _USAGE), label=label, form=Form.NUMBER)
    return Variable(path, f"{label_at(project, path[:1])} › {label}", spec, factors[position])


def _component_step(path: Place) -> int:
    """Return where a component's id stands in a path, or 0 if none does."""
    if path[0] == "strategies":
        return 3 if len(path) > 3 and path[2] in ("policies", "spares", "task_changes") else 0
    return 1 if path[0] == "components" and len(path) > 1 else 0


def _number_at(project: Project, path: Place) -> Any:
    width = _width(find(project, path[:-1])) if path[-1] == _WIDTH else None
    return find(project, path, "") if width is None else width


def _has_number(project: Project, path: Place) -> bool:
    return isinstance(_number_at(project, path), int | float | None)


def _for_every_component(project: Project, variable: Variable) -> Variable:
    name = label_at(project, ("components", variable.component or ""))
    before, _, after = (
        variable.label.rpartition(f"{name} › ") if variable.strategy else variable.label.partition(f"{name} › ")
    )
    return replace(variable, label=f"{before}Every part › {after}", everywhere=True)


def _width(value: Any) -> float | None:
    if isinstance(value, Triangular | Uniform) and not any(isinstance(part, Node) for _, part in value):
        return float(value.max - value.min)  # type: ignore[operator]
    return None


def _widened(shape: Any, width: Any) -> Any:
    centre = shape.mode if isinstance(shape, Triangular) else (shape.min + shape.max) / 2
    below = (centre - shape.min) / (shape.max - shape.min) if shape.max > shape.min else 0.5
    return shape.model_copy(update={"min": centre - below * width, "max": centre + (1 - below) * width})


def _width_of(whole: Variable) -> Variable:
    spec = Spec(_WIDTH.capitalize(), "The maximum less the minimum.", Form.VALUE, whole.spec.unit, NOT_NEGATIVE)
    return Variable((*whole.path, _WIDTH), f"{whole.label} › {spec.label}", spec, _width(whole.value))


def life_variable(project: Project, component_id: str) -> Variable:
    """Return the variable that replaces a component's failure modes with one constant time to failure."""
    path, spec = ("components", component_id, "failure_modes"), specs(FailureMode)["time_to_failure"]
    return Variable(path, f"{label_at(project, path[:2])} › {spec.label}", spec, value_at(project, path))


def _keys(parent: Any) -> list[str]:
    return [step for step in children(parent) if step not in (JOINT_FACTORS, UNKNOWN) or isinstance(parent, dict)]


def resolve(project: Project, dotted: str, *, whole: bool = False, life: bool = False) -> Variable:
    """Return the variable at a dotted path. Raise ValueError, with the cause, unless it is a number.

    `whole` also admits a distribution or a set of line items, and `life` a component's failure modes. Otherwise a
    monitoring system's distribution or line items stand for their mean, and are scaled when that is set.
    """
    if not dotted:
        raise ValueError("choose an input")
    steps = dotted.split(".")
    match steps:
        case ["strategies", key, "monitors" | "policies", "*", "detection_probability"]:
            if places := detection_places(project, key):
                return _every_monitor(project, places)
    if (at := _component_step(tuple(steps))) and steps[at] == EVERY_COMPONENT:
        paths = [(*steps[:at], component.id, *steps[at + 1 :]) for component in project.components]
        numbers = [path for path in paths if _has_number(_with_default(project, path), path)]
        values = {_number_at(_with_default(project, path), path) for path in numbers}
        first = resolve(project, ".".join((numbers or paths)[0]), whole=whole)
        return replace(_for_every_component(project, first), differs=len(values) > 1)
    project = _with_default(project, tuple(steps))
    path: Place = ()
    while steps:
        parent = value_at(project, path)
        if steps == [_WIDTH] and _width(parent) is not None:
            return _width_of(resolve(project, ".".join(path), whole=True))
        # The name of a line item may itself hold dots.
        keys = _keys(parent)
        length = next((n for n in range(len(steps), 0, -1) if ".".join(steps[:n]) in keys), 0)
        if not length:
            where = label_at(project, path)
            hint = f"; {suggestion(steps[0], keys)}" if keys else ""
            raise ValueError(f'"{dotted}" leads nowhere: {where} has no "{steps[0]}"{hint}')
        path, steps = (*path, ".".join(steps[:length])), steps[length:]
    if life and path[0] == "components" and path[2:] == ("failure_modes",):
        return life_variable(project, path[1])
    if path[:-1] == _USAGE:
        return _use_in_year(project, int(path[-1]))
    if _is_site_stock(path):
        return _site_stock(project, path)
    spec, value = spec_at(project, path), find(project, path)
    if spec.form is Form.BY_COMPONENT and not isinstance(value, dict):
        spec = replace(spec, form=Form.VALUE)
    if spec.form is Form.NUMBERS and path[-2] == "values":
        spec = replace(spec, form=Form.NUMBER)
    if path[:2] == _SITES and path[3:] == ("crews",):
        value = value or find(project, _CREWS)
    found = Variable(path, label_at(project, path), spec, value)
    if is_varied_by_mean(path) and isinstance(value, (dict, *DISTRIBUTIONS)) and spec.form in _NUMERIC and not whole:
        label = f"{found.label} ({'total' if isinstance(value, dict) else 'mean'})"
        return Variable(path, label, replace(spec, form=Form.NUMBER), float(f"{stated_mean(value):.12g}"))
    if path[0] in _NOT_INPUTS or spec.form not in _NUMERIC or isinstance(value, str):
        raise ValueError(f'"{dotted}" is not a number that a study can vary')
    if isinstance(value, ListedAges) and not whole:
        raise ValueError(f'"{dotted}" lists an age for each position; only a sensitivity study can vary them, together')
    if not (whole or found.is_number):
        parts = ", ".join(key for key in _keys(value) if key != "dist")
        raise ValueError(f'"{dotted}" is not a single number; vary one of its parts: {parts}')
    return found


def _changes_to_list(project: Project, strategy: Strategy) -> Iterator[MaintenanceField]:
    """Yield the numbers that a strategy changes, and the intervals that it could."""
    owners: list[tuple[str | None, Node]] = [(None, one) for one in strategy.visits_for(project.operations)]
    owners += [(component.id, one) for component in project.components for one in strategy.tasks_for(component)]
    for component_id, item in owners if project.fleet else ():
        for name, spec in specs(type(item)).items():
            field = MaintenanceField(strategy.id, component_id, dict(item)["id"], (name,))
            if spec.form in _NUMERIC and (name in INTERVALS or find(project, field.path) is not None):
                yield field


def list_variables(project: Project) -> Iterator[Variable]:
    """Yield every number that can vary, and every distribution or set of line items followed by its parts."""
    names = {component.id: component.name for component in project.components}

    def of_value(whole: Variable) -> Iterator[Variable]:
        yield whole
        value, spec = whole.value, whole.spec
        if isinstance(value, dict):
            labels = names if whole.monitor_field else {}  # a system's line item may be a part's price
            parts = {name: replace(spec, label=str(labels.get(name, name)), form=Form.VALUE) for name in value}
        else:
            parts = parameter_specs(type(value), spec) if isinstance(value, DISTRIBUTIONS) else {}
        for name, part in parts.items():
            if part.form is not Form.NUMBERS:
                item = value[name] if isinstance(value, dict) else getattr(value, name)
                yield from of_value(Variable((*whole.path, name), f"{whole.label} › {part.label}", part, item))
        if _width(value) is not None:
            yield _width_of(whole)

    def of_group(group: Node, path: Place, above: tuple[str, ...]) -> Iterator[Variable]:
        for name, spec in specs(type(group)).items():
            value, place = getattr(group, name), (*path, name)
            labels = (page,) if len(path) == 1 and (page := page_label(place)) else above
            here = (*labels, spec.label)
            if not project.has(spec.needs):
                continue
            if path[:2] == _SITES and name == "crews":
                value = value or find(project, _CREWS)
            if spec.form in _NUMERIC:
                yield from of_value(Variable(place, " › ".join(here), spec, value))
            elif place == _USAGE:
                yield from (_use_in_year(project, position) for position in range(len(value)))
            elif spec.form is Form.BY_SITE:
                yield from (_site_stock(project, (*place, site.id)) for site in value_at(project, _SITES))
            elif spec.form is Form.BY_COMPONENT:
                for key, item in value.items():
                    label = " › ".join((*here, str(names.get(key, key))))
                    yield from of_value(Variable((*place, key), label, replace(spec, form=Form.VALUE), item))
            elif spec.form is not Form.GROUP or name in (*_NOT_INPUTS, *_CHANGES) or value is None:
                continue
            elif isinstance(value, tuple):
                for step, item in children(value).items():
                    yield from of_group(item, (*place, step), (*labels, item.name))
            elif isinstance(value, dict):
                for key, item in value.items():
                    yield from of_group(item, (*place, key), (*here, str(names.get(key, key))))
            else:
                yield from of_group(value, place, here)
        for field in _changes_to_list(project, group) if isinstance(group, Strategy) else ():
            yield from of_value(resolve(project, ".".join(field.path), whole=True))

    seen: Counter[str] = Counter()
    for variable in of_group(project, (), ()):
        if variable.why_fixed(project) or (variable.maintenance and variable.value is None):
            continue
        yield variable
        if variable.path[-1] == _DETECTION and len(places := detection_places(project, variable.strategy or "")) > 0:
            if places[1:2] == [variable.path]:
                yield _every_monitor(project, places)
            if not variable.maintenance:
                continue
        if variable.component and variable.is_number:
            seen[pattern := replace(variable, everywhere=True).dotted] += 1
            if seen[pattern] == 2 and not (everywhere := resolve(project, pattern)).why_fixed(project):
                yield everywhere
