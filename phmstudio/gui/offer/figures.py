"""This module makes the fields of an offer. Each takes one line, so that a whole quotation fits on the screen."""

from dataclasses import replace

from phmstudio.engine.sampling.preview import typical
from phmstudio.gui.common.widgets import Label
from phmstudio.gui.editors.base import Editor, Field
from phmstudio.gui.editors.fields import FlagField, NumberField
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted, edit_text
from phmstudio.model.data.paths import spec_at
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form
from phmstudio.present.formats import as_in_results


class _Figure(ValueField):
    """A `_Figure` shows a price that is the sum of the parts' own as that sum. Typing over it replaces them all."""

    def _parts_priced(self) -> set[str]:
        is_itemised = isinstance(self.value, dict)
        return {one.id for one in self.document.project.components if one.id in self.value} if is_itemised else set()

    def _is_by_part(self) -> bool:
        return bool(self._parts_priced()) and self._parts_priced() == set(self.value)

    @property
    def is_made_up(self) -> bool:
        """Return whether the figure is made up, or any part's own price in it."""
        made_up = self.document.placeholders
        return super().is_made_up or any((*self.path, key) in made_up for key in self._parts_priced())

    def listed_items(self) -> list[str]:
        parts = self._parts_priced()
        return [name for name in self.value if name not in parts]

    def typical(self) -> float:
        if self.value is None:  # a part's blank stands for the system's figure
            return typical(self.document.value((*self.path[:4], self.path[-1])), self.spec)
        return super().typical()

    def _has_box(self) -> bool:
        return super()._has_box() or self._is_by_part()

    def _build(self, contents: Editor) -> None:
        if count := len(self._parts_priced()):
            contents.add(Label(f"This includes the prices of {counted(count, 'part')}."))
        if not self._is_by_part():
            super()._build(contents)

    def refresh(self) -> None:
        super().refresh()
        is_by_part = self._is_by_part()
        self.number.box.setPlaceholderText(
            as_in_results(edit_text(self.typical(), self.spec)) if is_by_part else self.spec.blank
        )


def figure(document: Document, path: Place, label: str = "") -> Field:
    """Return the field of a place, under its own label or another."""
    spec = spec_at(document.project, path)
    kinds: dict[Form, type[Field]] = {Form.FLAG: FlagField, Form.NUMBER: NumberField}
    return kinds.get(spec.form, _Figure)(document, path, replace(spec, label=label or spec.label))
