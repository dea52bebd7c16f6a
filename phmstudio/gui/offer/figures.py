"""This module makes the fields of an offer. Each takes one line, so that a whole quotation fits on the screen."""

from dataclasses import replace

from phmstudio.engine.sampling.preview import typical
from phmstudio.gui.common.appearance import set_tone
from phmstudio.gui.common.widgets import help_label, letters_wide
from phmstudio.gui.editors.base import Editor, Field, PlaceholderMark
from phmstudio.gui.editors.fields import FlagField, NumberField
from phmstudio.gui.editors.values import ValueField
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted, edit_text
from phmstudio.model.data.paths import spec_at
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node

_LABEL_LETTERS = 23


def is_made_up(document: Document, path: Place) -> bool:
    """Return whether a value, or any of its line items, is made up."""
    return any(place[: len(path)] == path for place in document.placeholders)


class _Amber(Editor):
    """This colours a field's box while its value is made up. The page's line of help says the rest."""

    def __init__(self, field: NumberField, mark: Editor) -> None:
        super().__init__(field.document, field.path)
        self._box, self._mark = field.number.box, mark
        self.setParent(field)
        self.hide()

    def refresh(self) -> None:
        if isinstance(self.value, Node):  # a range has no box to colour
            self._mark.refresh()
        else:
            self._mark.hide()
        set_tone(self._box, "caution" if is_made_up(self.document, self.path) else "")


class _Figure(ValueField):
    """A `_Figure` shows a price that is the sum of the parts' own as that sum. Typing over it replaces them all."""

    def _parts_priced(self) -> set[str]:
        is_itemised = isinstance(self.value, dict)
        return {one.id for one in self.document.project.components if one.id in self.value} if is_itemised else set()

    def _is_by_part(self) -> bool:
        return bool(self._parts_priced()) and self._parts_priced() == set(self.value)

    def listed_items(self) -> list[str]:
        parts = self._parts_priced()
        return [name for name in self.value if name not in parts]

    def typical(self) -> float:
        if self.value is None:  # a part's blank stands for the system's figure
            return typical(self.document.value((*self.path[:4], self.path[-1])), self.spec)
        return super().typical()

    def _build(self, contents: Editor) -> None:
        if count := len(self._parts_priced()):
            contents.add(help_label(f"This sums the prices of {counted(count, 'part')}."))
        if not self._is_by_part():
            super()._build(contents)

    def refresh(self) -> None:
        super().refresh()
        is_by_part = self._is_by_part()
        self.number.box.setPlaceholderText(edit_text(self.typical(), self.spec) if is_by_part else self.spec.blank)
        if is_by_part:
            self.number.show()
            self.unit.show()


def figure(document: Document, path: Place, label: str = "") -> Field:
    """Return the field of a place, without its sentence of help."""
    spec = spec_at(document.project, path)
    spec = replace(spec, help="", label=label or spec.label)
    if spec.form is Form.FLAG:
        return FlagField(document, path, spec)
    field = (NumberField if spec.form is Form.NUMBER else _Figure)(document, path, spec)
    field.label.setFixedWidth(letters_wide(field, _LABEL_LETTERS))
    at, mark = next((at, one) for at, one in enumerate(field.subeditors) if isinstance(one, PlaceholderMark))
    field.subeditors[at] = _Amber(field, mark)
    return field
