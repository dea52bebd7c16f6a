"""This module edits a starting age, which is blank, a number, a distribution, or an age for each socket."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QPushButton

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import Label, button, row
from phmstudio.gui.editors.base import Editor, Switch
from phmstudio.gui.editors.fields import NumbersField
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.inputs.values import Empirical


def fleet_size_button(document: Document, assets: int) -> QPushButton:
    return button(f"Make the fleet {counted(assets, 'asset')}", lambda: document.set(("operations", "assets"), assets))


class AgeField(ValueField):
    """An `AgeField` edits a component's starting age or a group's. Only a component's own can be listed."""

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self._is_own = path[0] == "components"

    def _component(self) -> Component:
        component: Component = self.document.value(("components", self.path[1 if self._is_own else -1]))
        return component

    def _other_kinds(self) -> list[tuple[type, str]]:
        return [(ListedAges, "Listed")] if self._is_own else []

    def typical(self) -> float:
        if isinstance(self.value, ListedAges):
            return sum(self.value.each) / max(len(self.value.each), 1)
        return super().typical() if self.value else float(f"{typical_life_hours(self._component()) / 4:.2g}")

    def _change_kind(self, kind: Any) -> None:
        value = self.value
        if kind is ListedAges and not isinstance(value, ListedAges):
            self.document.set(self.path, ListedAges(each=value.values if isinstance(value, Empirical) else ()))
        elif kind is Empirical and isinstance(value, ListedAges) and value.each:
            self.document.set(self.path, Empirical(values=value.each))
        elif kind is float and isinstance(value, ListedAges) and not value.each:
            self.document.set(self.path, None)
        else:
            super()._change_kind(kind)

    def _build(self, contents: Editor) -> None:
        if not isinstance(self.value, ListedAges):
            super()._build(contents)
            return
        spec = replace(
            specs(ListedAges)["each"], help="Paste a column: the first asset's positions, then the second's."
        )
        contents.add(
            NumbersField(self.document, (*self.path, "each"), spec),
            Switch(self.document, self.path, self._counts, self._offer_fixes),
        )

    def _counts(self) -> Hashable:
        operations = self.document.project.operations
        return len(self.value.each), self._component().quantity, operations.assets, bool(operations.groups)

    def _offer_fixes(self, contents: Editor) -> None:
        operations, quantity = self.document.project.operations, self._component().quantity
        listed = len(self.value.each)
        if listed == operations.assets * quantity:
            contents.add(Label(f"{counted(listed, 'age')}, one for each position."))
        elif listed:
            contents.add_button("Draw ages from this list instead", lambda: self._change_kind(Empirical))
            assets, left_over = divmod(listed, quantity)
            if not left_over and not operations.groups:
                contents.add(row(fleet_size_button(self.document, assets), None))
