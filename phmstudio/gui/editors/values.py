"""This module edits a value, which is a number, a distribution, or line items that add up."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox

from phmstudio.engine.sampling.preview import typical
from phmstudio.gui.common.appearance import set_tone
from phmstudio.gui.common.widgets import Choice, ElidedLabel, Label, button, letters_wide, row
from phmstudio.gui.editors.base import INDENT, Editor, FaultLabel, LiveLabel, Switch
from phmstudio.gui.editors.boxes import LineBox
from phmstudio.gui.editors.distribution_sketch import Sketch
from phmstudio.gui.editors.fields import NumberBox, NumberField, NumbersField, unit_label
from phmstudio.gui.editors.marks import describe
from phmstudio.gui.imports.importing import run_import
from phmstudio.gui.project.document import Document
from phmstudio.model.checking.checks import DEEPEST_DISTRIBUTION
from phmstudio.model.editing import edits
from phmstudio.model.editing.study_references import ids_named_by_studies
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec
from phmstudio.model.inputs.values import (
    DISTRIBUTIONS,
    JOINT_FACTORS,
    UNKNOWN,
    Discrete,
    Exponential,
    Lognormal,
    Weibull,
    guess_distribution,
    is_unknown,
    joint_factors_of,
    parameter_specs,
)
from phmstudio.present.formats import Quantity

_MOST_DISCRETE_ROWS, _ARROW_AND_PADDING = 20, 38
FIT_FROM_DATA = "Fit from data…"
_MEANINGS = [(False, "Varies each time"), (True, "One unknown value")]
_MEANINGS_HELP = (
    "Varies each time: each event draws its own, so the range averages out. "
    "One unknown value: always the same but not known, so the range stays in the risk."
)


class _Fitted:
    """`_Fitted` stands in the list of kinds for whatever a fit will give."""


class ValueField(NumberField):
    """A `ValueField` edits a value of any kind. `depth` counts the distributions that it is a parameter of."""

    def __init__(self, document: Document, path: Place, spec: Spec, depth: int = 0) -> None:
        super().__init__(document, path, spec)
        self._depth = depth
        # Narrower by the indent, so that the boxes of parameters line up under the box of their value.
        self.label.setFixedWidth(self.label.width() - INDENT * min(depth, DEEPEST_DISTRIBUTION))
        self.kind = Choice(f"{spec.label}: kind of value", self._change_kind, letters=7)
        self.meaning = Choice(
            f"{spec.label}: meaning of the range", partial(document.set, (*path, UNKNOWN)), letters=12
        )
        self.meaning.hide()
        self.meaning.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        describe(self.meaning, _MEANINGS_HELP)
        self.line.insertWidget(1, self.meaning)  # where a number's box would be
        self.line.addWidget(self.kind)
        self.add(Switch(document, path, self._shape, self._build, INDENT))

    def _kind(self) -> type:
        return type(self.value) if isinstance(self.value, Node | dict) else float

    def _shape(self) -> Hashable:
        value = self.value
        if isinstance(value, Discrete):
            return Discrete, len(value.values), len(value.probabilities)
        return tuple(value) if isinstance(value, dict) else (self._kind(), bool(joint_factors_of(value)))

    def refresh(self) -> None:
        kind = self._kind()
        kinds: list[tuple[type, str]] = [(float, "Number")]
        kinds += [(family, family.title) for family in DISTRIBUTIONS if family is kind or self._can_be(family)]
        self.kind.offer(kinds + self._other_kinds(), kind)
        self.kind.setFixedWidth(self.fontMetrics().horizontalAdvance(self.kind.currentText()) + _ARROW_AND_PADDING)
        self.meaning.offer(_MEANINGS, is_unknown(self.value))
        self.meaning.setHidden(kind not in DISTRIBUTIONS or self.spec.drawn_once)
        self.number.setHidden(not self._has_box())
        self.setFocusProxy(self.number if self._has_box() else self.kind)
        super().refresh()
        if self._has_box():
            set_tone(self.kind, "quiet")

    def _has_box(self) -> bool:
        return self._kind() is float

    def _can_be(self, family: type) -> bool:
        """Return whether a distribution suits the field. One with a long tail would pile up at 100% of a share."""
        is_too_wide = self.spec.unit.is_share and family in (Weibull, Exponential, Lognormal)
        return self._depth < DEEPEST_DISTRIBUTION and not is_too_wide

    def _other_kinds(self) -> list[tuple[type, str]]:
        can_fit = self._depth == 0 and self.spec.limits.low == 0 and self.spec.limits.high == math.inf
        kinds: list[tuple[type, str]] = [(dict, "Line items")] if self.spec.form is Form.ITEMISED else []
        return [*kinds, (_Fitted, FIT_FROM_DATA)] if can_fit else kinds

    def typical(self) -> float:
        """Return the number that stands for this value when it is given another kind."""
        value = self.value
        if value is None:  # a blank stands for the field of the same name in the group above
            value = self.document.value((*self.path[:-2], self.path[-1]), 0.0)
        return sum(typical(item, self.spec) for item in (value.values() if isinstance(value, dict) else [value]))

    def _change_kind(self, kind: Any) -> None:
        if kind is _Fitted:
            self.refresh()  # the list goes back to what the value is, in case the user cancels
            run_import(self, self.document, "life data", self.path)
        elif kind is dict and self._kind() is not dict:
            self.document.set_guess(self.path, {"Item 1": self.value})
        elif kind is not self._kind():
            number = float(self.typical())
            if kind is float:
                self.document.set(self.path, number)
            else:
                # A range on money nearly always means doubt, and would otherwise average out unnoticed.
                unknown = is_unknown(self.value) if self._kind() in DISTRIBUTIONS else self.spec.unit.is_money
                guess = guess_distribution(kind, number, self.spec.limits)
                marked = guess.model_copy(update={UNKNOWN: unknown and not self.spec.drawn_once})
                self.document.set_guess(self.path, marked)

    def _build(self, contents: Editor) -> None:
        value, document = self.value, self.document
        contents.body.setContentsMargins(0, 4, 0, 2)
        if isinstance(value, dict):
            contents.add(*(_LineItem(document, (*self.path, name), self.spec) for name in self.listed_items()))
            total = contents.track(LiveLabel(document, self._total_text))
            contents.add(row(button("Add line item", self._add_item), total, None))
        elif isinstance(value, Discrete) and len(value.values) == len(value.probabilities) <= _MOST_DISCRETE_ROWS:
            contents.add(_DiscreteRows(document, self.path, self.spec), Sketch(document, self.path, self.spec))
        elif isinstance(value, DISTRIBUTIONS):
            for name, spec in parameter_specs(type(value), self.spec).items():
                if spec.form is Form.NUMBERS:
                    contents.add(NumbersField(document, (*self.path, name), spec))
                else:
                    contents.add(ValueField(document, (*self.path, name), spec, self._depth + 1))
            contents.add(Sketch(document, self.path, self.spec))
            if joint_factors_of(value):
                place = (*self.path, JOINT_FACTORS)
                note = Label("Each simulation varies these together, as far as the fitted data allows.")
                contents.add(row(note, button("Drop uncertainty", lambda: document.set(place, None)), grow=note))

    def listed_items(self) -> list[str]:
        """Return the names of the line items that are edited here."""
        return list(self.value)

    def _total_text(self) -> str:
        about = "about " if any(isinstance(item, Node) for item in self.value.values()) else ""
        return f"Total: {about}{Quantity.of(self.spec, self.document.currency).text(self.typical(), 4 if about else 7)}"

    def _add_item(self) -> None:
        name = edits.unused_name(
            f"Item {len(self.value) + 1}", self.value.keys() | ids_named_by_studies(self.document.project)
        )
        self.document.set(self.path, {**self.value, name: 0.0})


class _LineItem(Editor):
    def __init__(self, document: Document, path: Place, of: Spec) -> None:
        super().__init__(document, path)
        self._name, self._refusal = LineBox("Line item name", self._rename), ElidedLabel(tone="fault")
        self._name.setFixedWidth(letters_wide(self, 32))
        self._name.show_text(path[-1])
        self.body.setSpacing(1)
        remove = button("✕", partial(document.remove, path, "remove line item", path[:-1]), "Remove")
        amount = ValueField(document, path, replace(of, label="Amount", help="", form=Form.VALUE))
        amount.label.setFixedWidth(amount.label.width() - INDENT)
        self.add(row(self._name, self._refusal, remove, grow=self._refusal), amount)

    def _rename(self, name: str) -> None:
        try:
            project = edits.change_key(self.document.project, self.path, name.strip())
            self.document.apply(project, "rename", self.path[:-1])
        except ValueError as error:
            self._refusal.setText(f"⚠ The name {error}")
            self._name.setModified(True)
        else:
            self._refusal.setText("")


class _DiscreteRows(Editor):
    def __init__(self, document: Document, path: Place, of: Spec) -> None:
        super().__init__(document, path)
        self.body.setSpacing(2)
        columns = {name: replace(spec, form=Form.NUMBER) for name, spec in parameter_specs(Discrete, of).items()}
        for position in range(len(self.value.values)):
            value, chance = (
                self.track(NumberBox(document, (*path, name, str(position)), spec)) for name, spec in columns.items()
            )
            remove = button("✕", partial(self._remove, position), "Remove this value")
            remove.setEnabled(len(self.value.values) > 1)
            self.add(
                row(value, self.track(unit_label(document, of.unit)), Label(" chance", wrap=False), chance, remove)
            )
        faults = (self.track(FaultLabel(document, (*path, name), inline=True)) for name in reversed(columns))
        self.add(row(button("Add value", self._add), chances := next(faults), *faults, grow=chances))

    def _store(self, values: tuple[float, ...], probabilities: tuple[float, ...]) -> None:
        self.document.set(self.path, self.value.model_copy(update={"values": values, "probabilities": probabilities}))

    def _add(self) -> None:
        values, chances = self.value.values, self.value.probabilities
        self._store((*values, max(values, default=1.0)), (*chances, max(round(1 - sum(chances), 9), 0.0)))

    def _remove(self, at: int) -> None:
        self._store(*(items[:at] + items[at + 1 :] for items in (self.value.values, self.value.probabilities)))
