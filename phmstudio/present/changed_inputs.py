"""This module lists the inputs that differ between two projects, in the words of the window."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from phmstudio.model.data.differences import Difference, differences
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find, label_at, spec_at, step_to
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec
from phmstudio.model.inputs.logs import LoggedRun
from phmstudio.model.inputs.monitors import WatchedPart
from phmstudio.model.inputs.values import JOINT_FACTORS, UNKNOWN, UNKNOWN_SPEC, kind_in_words
from phmstudio.model.project import Project
from phmstudio.present.formats import Quantity, with_unit

_MOST_LETTERS, _MOST_NUMBERS = 140, 8
_NAMED_IN = {Form.SITE: ("fleet", "sites"), Form.VISIT: ("operations", "visits")}
_ITEMS = {
    "tasks": "task",
    "visits": "visit",
    "monitors": "monitoring system",
    "components": "part",
    "strategies": "strategy",
    "sites": "site",
    "groups": "group of assets",
}


class ChangedInput(NamedTuple):
    """A `ChangedInput` is one difference between two projects, with its label and both values in words."""

    difference: Difference
    label: str
    change: str

    def __str__(self) -> str:
        return f"{self.label}: {self.change}"

    def to_json(self) -> dict[str, Any]:
        place, before, after, _ = self.difference
        return {"path": ".".join(place), "label": self.label, "before": to_data(before), "after": to_data(after)}


def changed_inputs(before: Project, after: Project) -> list[ChangedInput]:
    return [_worded(one, before, after) for one in differences(before, after)]


def _worded(difference: Difference, before: Project, after: Project) -> ChangedInput:
    place, old, new, is_of_order = difference
    label = label_at(before if new is None else after, place).replace(JOINT_FACTORS, "Fit uncertainty")
    if is_of_order:
        return ChangedInput(difference, label, "put in another order")
    if None in (old, new) and hasattr(old or new, "id"):
        noun = _ITEMS.get(place[-2], "entry")
        return ChangedInput(difference, label, f"{noun} {'added' if old is None else 'removed'}")
    if None in (old, new) and isinstance(old or new, WatchedPart):
        return ChangedInput(difference, label, "now covered" if old is None else "no longer covered")
    was, now = (_shortened(_text(*side, place)) for side in ((before, old), (after, new)))
    remark = " (they differ in detail)" if was == now else ""
    return ChangedInput(difference, label, f"{was} → {now}{remark}")


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"


def _text(project: Project, value: Any, place: Place) -> str:
    spec = spec_at(project, place)
    if value in (None, "", (), {}):
        return "same as after a failure" if place[-1] == "scheduled" else (value is None and spec.blank) or "none"
    if place[-1] == JOINT_FACTORS:
        return "carried"
    if spec is UNKNOWN_SPEC:
        return "one unknown value" if value else "varies each time"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return _word(project, value, spec, place)
    if isinstance(value, int | float):
        return _numbers(project, (value,), spec)
    if isinstance(value, tuple) and isinstance(value[0], int | float):
        return _numbers(project, value, spec)
    if isinstance(value, tuple) and isinstance(value[0], LoggedRun):
        return counted(len(value), "run")
    parts, title = (
        "; ".join(_members(project, value, place)),
        kind_in_words(value, spec) if isinstance(value, Node) else "",
    )
    return f"{title} ({parts})" if title and parts else title or parts or "the usual settings"


def _members(project: Project, group: Any, place: Place) -> Iterator[str]:
    """Describe each member of a group that is not at its default."""
    if isinstance(group, Node):
        items = {
            name: getattr(group, name)
            for name in to_data(group, defaults=False)
            if name not in ("kind", "dist", UNKNOWN)
        }
    else:
        items = group if isinstance(group, dict) else {step_to(item, at): item for at, item in enumerate(group)}
    for step, item in items.items():
        label = label_at(project, (*place, step)).rpartition(" › ")[2].replace(JOINT_FACTORS, "Fit uncertainty")
        yield f"{label} {_text(project, item, (*place, step))}"


def _word(project: Project, word: str, spec: Spec, place: Place) -> str:
    holder = ("strategies",) if place in (("baseline",), ("leader",), ("against",)) else _NAMED_IN.get(spec.form)
    return str(find(project, (*holder, word, "name"), word)) if holder else dict(spec.choices).get(word, word)


def _numbers(project: Project, numbers: tuple[float, ...], spec: Spec) -> str:
    """Write numbers in full, as a small change must not be rounded away."""
    quantity = Quantity.of(spec, project.economics.currency)
    if len(numbers) > _MOST_NUMBERS:
        return counted(len(numbers), "value")
    text = "; ".join(f"{number * quantity.factor:,.12g}" for number in numbers).replace("-", "−")
    return f"{text} {quantity.unit_text}" if quantity.unit.is_money else with_unit(text, quantity.unit_text)
