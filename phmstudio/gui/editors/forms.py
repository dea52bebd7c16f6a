"""This module makes the form of a group of fields from what the model says about each field."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QModelIndex, QPersistentModelIndex
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from phmstudio.gui.common.widgets import Label, button, row, tooltip
from phmstudio.gui.editors.ages import AgeField
from phmstudio.gui.editors.base import Editor, FaultLabel, LiveLabel, Switch
from phmstudio.gui.editors.fields import ChoiceField, FlagField, NumberField, NumbersField, TextField, add_optional
from phmstudio.gui.editors.folds import Fold, needing
from phmstudio.gui.editors.sites import SiteStocks
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.plain_data import file_order
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Needs, Node, Spec, specs
from phmstudio.model.inputs.components import Consequence
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, PreventiveCycle, Unscheduled
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.metrics import METRIC_SPECS, metrics_of

_FOLDED = {
    "starting_age_hours": "Starting age",
    "false_alarm_removal_fraction": "No fault found",
    "wait_for_spare": "Waiting for the spare",
    "wait_for_visit_hours": "Waiting for a visit",
    "p_f_hours": "How long a defect shows",
    "consequence": "Rare consequence",
    "early": "Units caught early",
    "crew_cost_per_year": "Crew cost",
    "residual_fraction": "Value of spares left at the end",
    "standby_wear": "Standby",
    "hidden": "Hidden failure",
    "age_kept": "Repairs that keep some age",
    "age_kept_of": "Repairs that keep some age",
    "receipt_hours": "Receipt time",
    "checks_in_flight": "Check in flight",
    "local_repair_fraction": "Repair at the sites",
    "local_turnaround_days": "Repair at the sites",
}
_UNOFFERED_UNTIL_POSSIBLE = ("wait_for_visit_hours", "consequence", "local_repair_fraction", "local_turnaround_days")


def _strategy_field(document: Document, path: Place, spec: Spec) -> Editor:
    def options() -> list[tuple[str, str]]:
        strategies = [(one.id, one.name) for one in document.project.strategies]
        return [("", spec.blank.capitalize()), *strategies] if spec.blank else strategies

    return ChoiceField(
        document, path, spec, options, lambda: document.value(path) or "", lambda key: document.set(path, key or None)
    )


def _metric_field(document: Document, path: Place, spec: Spec) -> Editor:
    return ChoiceField(
        document, path, spec, lambda: [(key, METRIC_SPECS[key].label) for key in metrics_of(document.project)]
    )


_EDITORS: dict[Form, Callable[[Document, Place, Spec], Editor]] = {
    Form.ID: TextField,
    Form.NAME: TextField,
    Form.TEXT: TextField,
    Form.PARAGRAPH: TextField,
    Form.FLAG: FlagField,
    Form.CHOICE: ChoiceField,
    Form.COUNT: NumberField,
    Form.NUMBER: NumberField,
    Form.NUMBERS: NumbersField,
    Form.VALUE: ValueField,
    Form.ITEMISED: ValueField,
    Form.BY_SITE: SiteStocks,
    Form.STRATEGY: _strategy_field,
    Form.METRIC: _metric_field,
}


def _add_log_runs(form: Editor, path: Place) -> None:
    """Add the size of a log. Its readings are evidence, so they are replaced whole and never typed over."""
    document = form.document

    def size() -> str:
        log = document.value(path)
        return f"{counted(len(log.runs), 'run')} and {counted(log.readings, 'reading')}"

    label = form.track(LiveLabel(document, size, wrap=True))
    another = button("Import another…", lambda: run_import(form, document, "prediction log", path[:-1]))
    form.add(row(label, another, grow=label))


def add_heading(form: Editor, spec: Spec, faults_at: Place | None = None) -> None:
    """Add the title of a group within a card. Beside it go the faults at `faults_at`."""
    title = Label(spec.label, bold=True, wrap=False)
    title.setToolTip(tooltip(spec.help))
    faults = None if faults_at is None else form.track(FaultLabel(form.document, faults_at, inline=True))
    form.add(line := row(title, faults, grow=faults))
    line.setContentsMargins(0, 6, 0, 0)


def add_identifier(form: Editor, path: Place | None = None) -> None:
    """Add the identifier of the item at a path, or else of the form's own, folded away."""
    place = (*(path or form.path), "id")
    form.add(Fold(form.document, "For scripts", [place], partial(add_field, place=place), by_request=True))


def _fold_title(group: type[Node], name: str) -> str:
    if name.startswith("false_alarm") and issubclass(group, Unscheduled | FixedInterval | PreventiveCycle):
        return "False alarms"
    return "" if group is PeriodicInspection and name == "p_f_hours" else _FOLDED.get(name, "")


def add_fields(form: Editor, path: Place, *names: str) -> None:
    """Add the named fields of the group at a path or, with no names, all of them."""
    document = form.document
    group: type[Node] = type(document.value(path))
    described = specs(group)
    listed = names or [name for name, _ in file_order(group) if name in described]
    for title, neighbours in groupby(listed, partial(_fold_title, group)):
        together = list(neighbours)
        if not title:
            for name in together:
                _add_unfolded(form, path, name)
        elif together[0] in _UNOFFERED_UNTIL_POSSIBLE and not document.project.has(described[together[0]].needs):
            form.add(folded(document, path, "", *together))
        else:
            form.add(folded(document, path, title, *together))


def _add_unfolded(form: Editor, path: Place, name: str) -> None:
    """Add a field that has no button to unfold it. Leave it out while it is unused and means nothing here."""
    document = form.document
    group: type[Node] = type(document.value(path))
    needs = specs(group)[name].needs
    if needs in (Needs.SITES, Needs.YEARLY_USE):
        form.add(folded(document, path, "", name, is_wanted=lambda: document.project.has(needs)))
    elif group is Investment and name == "non_recurring":
        form.add(folded(document, path, "", name, is_wanted=partial(shares_development, document)))
    elif document.project.has(needs) or document.value((*path, name)) != group.model_fields[name].default:
        if name == "detection_probability" and group is not PeriodicInspection:
            add_heading(form, Spec("The monitor", ""))
        add_field(form, (*path, name))


def _add_consequence(form: Editor, place: Place, spec: Spec) -> None:
    def turn(on: bool) -> None:
        if on:
            form.document.set_guess(place, Consequence(name="Loss of the asset", probability=0.01, cost=1_000_000))
        else:
            form.document.set(place, None)

    add_optional(form, place, spec, turn, lambda contents: add_fields(contents, place))


def add_field(form: Editor, place: Place) -> None:
    """Add the editor of one field, whatever the project has."""
    document, name = form.document, place[-1]
    group = type(document.value(place[:-1]))
    spec = specs(group)[name]
    if group is PredictionLog and name == "runs":
        _add_log_runs(form, place[:-1])
    elif name == "starting_age_hours":
        form.add(AgeField(document, place, spec))
    elif name == "consequence":
        _add_consequence(form, place, spec)
    elif spec.form is Form.GROUP:
        add_heading(form, spec, place)
        add_fields(form, place)
    else:
        form.add(_EDITORS[spec.form](document, place, spec))


def folded(
    document: Document, path: Place, title: str, *names: str, is_wanted: Callable[[], bool] = lambda: False
) -> Fold:
    """Return the named fields of the group at a path, behind a button until they are used."""
    described = specs(type(document.value(path)))

    def build(form: Editor) -> None:
        for name in names:
            place, needs = (*path, name), described[name].needs
            if needs is Needs.NOTHING:
                add_field(form, place)
            else:
                form.add(needing(document, [place], needs, partial(add_field, place=place)))

    return Fold(document, title, [(*path, name) for name in names], build, is_wanted)


def shares_development(document: Document) -> bool:
    """Return whether any policy states development as one socket's share, and not as the programme's budget."""
    policies = (policy for strategy in document.project.strategies for policy in strategy.policies.values())
    return any(policy.investment.non_recurring for policy in policies if hasattr(policy, "investment"))


class KindEditor(Editor):
    """A `KindEditor` edits a group of several kinds, such as a policy.

    `convert` returns the group as another kind, or None if it has made the edit itself. Only the kinds that can work in
    the project are offered. `purposes` say when to choose each, in the list and under it.
    """

    def __init__(
        self,
        document: Document,
        path: Place,
        label: str,
        kinds: Sequence[type[Node]],
        convert: Callable[[Any], Node | None],
        purposes: Mapping[type[Node], str] | None = None,
    ) -> None:
        super().__init__(document, path)

        def pick(kind: type[Node]) -> None:
            self.refresh()  # the list shows the present kind until there is a new one
            if kind is not self._kind() and (converted := convert(kind)):
                document.set_guess(path, converted)

        def options() -> list[tuple[type[Node], str]]:
            return [(one, one.title) for one in kinds if one is self._kind() or document.project.has(one.needs)]

        self._purposes = purposes or {}
        self._list = ChoiceField(document, path, Spec(label, ""), options, self._kind, pick)
        if purposes:
            self._list.choice.setItemDelegate(_Explained(self, {one.title: text for one, text in purposes.items()}))
        self.add(self._list, Switch(document, path, self._kind, self._build))

    def _kind(self) -> type[Node]:
        return type(self.value)

    def _build(self, contents: Editor) -> None:
        if purpose := self._purposes.get(self._kind()):
            contents.add(Label(purpose))
        add_fields(contents, self.path)

    def refresh(self) -> None:
        self._list.spec = replace(self._list.spec, help=self._kind().__doc__ or "")
        super().refresh()


class _Explained(QStyledItemDelegate):
    """This writes a line under each choice in an open list."""

    def __init__(self, parent: Editor, lines: Mapping[str, str]) -> None:
        super().__init__(parent)
        self._lines = lines

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        option.text += f"\N{LINE SEPARATOR}     {self._lines[option.text]}"
