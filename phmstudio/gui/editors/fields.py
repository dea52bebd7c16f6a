"""This module holds the editors of single fields: text, numbers, flags and choices."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from phmstudio.gui.common.widgets import NUMBER_BOX_LETTERS, Choice, letters_wide, row
from phmstudio.gui.editors.base import Editor, Field, LiveLabel, Switch, shown_if
from phmstudio.gui.editors.boxes import LineBox, TextBox
from phmstudio.gui.project.document import Document, UnreadText
from phmstudio.model.data.number_text import UnreadableNumber, edit_text
from phmstudio.model.editing import edits
from phmstudio.model.faults import Place, ProjectError
from phmstudio.model.fields import Form, Spec, Unit
from phmstudio.present.formats import as_in_results

_PROSE_MILLISECONDS = 2000
_WORDS = (Form.ID, Form.NAME, Form.TEXT, Form.PARAGRAPH)


class TypedField(Field):
    """A `TypedField` shows the stored value in its box, or else the text that could not be read."""

    box: LineBox | TextBox

    def stored_text(self) -> str:
        return str(self.value)

    def refresh(self) -> None:
        unread = self.document.state.unread.get(self.path)
        text = unread.text if unread else self.stored_text()
        self.box.show_text(text, "" if unread or self.spec.form in _WORDS else as_in_results(text))
        super().refresh()

    def abandon(self) -> None:
        self.box.abandon()


class TextField(TypedField):
    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path, spec)
        if spec.form is Form.PARAGRAPH:
            self.box = TextBox(spec.label, self._enter, lines=9 if len(path) == 1 else 3, pause=_PROSE_MILLISECONDS)
            self.add(line := row(self.caption(self.box)), self.box)
            self.explain(line)
        else:
            self.box = LineBox(spec.label, self._enter)
            self.add(line := row(self.caption(self.box), self.box))
            self.explain(line)
            line.setStretchFactor(self.box, 3)
        self.setFocusProxy(self.box)

    def _enter(self, text: str) -> None:
        if self.spec.form is not Form.ID:
            self.document.set(self.path, text if self.spec.form is Form.PARAGRAPH else text.strip())
            return
        try:
            project = edits.change_key(self.document.project, self.path[:-1], text.strip())
        except ValueError as error:
            self.document.set_unread(self.path, UnreadText(text, str(error)))
        else:
            self.document.apply(project, "change Identifier", self.path)


class NameBox(TypedField):
    """A `NameBox` is the bare box of a name, for a row that is laid out elsewhere."""

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.box = LineBox(spec.label, lambda text: document.set(path, text.strip()))
        self.setFocusProxy(self.box)
        self.add(self.box)


class NumberBox(TypedField):
    """A `NumberBox` is the bare box of a number, for a row that is laid out elsewhere."""

    def __init__(self, document: Document, path: Place, spec: Spec, enter: Callable[[str], None] | None = None) -> None:
        super().__init__(document, path, spec)
        self.box = LineBox(spec.label, enter or (lambda text: document.type_number(path, text, spec)))
        self.box.setPlaceholderText(spec.blank)
        self.setFocusProxy(self.box)
        self.add(self.box)

    def stored_text(self) -> str:
        value = self.value
        return edit_text(value, self.spec) if isinstance(value, int | float) else ""


def unit_label(document: Document, unit: Unit) -> LiveLabel:
    """Return a label for a unit. A share has none, as its box carries the % and so shows how to type one."""
    return LiveLabel(document, lambda: "" if unit is Unit.SHARE else unit.text(document.currency[:8]))


class NumberField(Field):
    """A `NumberField` is a number with its label, unit, marks and help. `enter` replaces the usual edit."""

    def __init__(self, document: Document, path: Place, spec: Spec, enter: Callable[[str], None] | None = None) -> None:
        super().__init__(document, path, spec)
        self.number = self.track(NumberBox(document, path, spec, enter))
        self.number.is_marked_by_owner = True
        self.unit = self.track(unit_label(document, spec.unit))
        blank_width = self.fontMetrics().horizontalAdvance(spec.blank) + 24
        self.number.setFixedWidth(max(letters_wide(self, NUMBER_BOX_LETTERS), blank_width))
        self.label = self.caption(self.number)
        self.line = row(self.label, self.number, self.unit)
        self.setFocusProxy(self.number)
        self.add(self.line)
        self.explain(self.line)

    def refresh(self) -> None:
        super().refresh()
        self.unit.setHidden(self.number.isHidden() or self.mark.tone == "fault")  # a fault needs the room


class NumbersField(TypedField):
    """A `NumbersField` is a list of any length, one number to a line, as when a spreadsheet's column is pasted."""

    has_lines = True

    def __init__(self, document: Document, path: Place, spec: Spec, pause: int = 0) -> None:
        super().__init__(document, path, spec)
        self.box = TextBox(spec.label, self._enter, lines=5, pause=pause)
        self.box.setPlaceholderText("One on each line")
        self._written: tuple[object, str] = (None, "")
        self.setFocusProxy(self.box)
        self.box.setFixedWidth(letters_wide(self, 20))
        self.add(line := row(self.caption(self.box), self.box, self.track(unit_label(document, spec.unit))))
        self.explain(line)

    def stored_text(self) -> str:
        if self.value is not self._written[0]:  # there may be thousands, and every edit on the page asks again
            self._written = self.value, "\n".join(edit_text(number, self.spec) for number in self.value)
        return self._written[1]

    def _enter(self, text: str) -> None:
        numbers = []
        for line, entry in enumerate(text.splitlines(), 1):
            try:
                if "\t" in entry.strip():
                    raise UnreadableNumber("holds more than one column; give one number on each line")
                if entry.strip():
                    numbers.append(self.document.read(entry, self.spec))
            except UnreadableNumber as error:
                if (numbers := self._as_column(text)) == []:
                    self.document.set_unread(self.path, UnreadText(text, f"line {line}: {error}"))
                    return
                break
        self.document.set(self.path, tuple(numbers))

    def _as_column(self, text: str) -> list[float]:
        """Read the text as a pasted column, or return [] if it is not one.

        Such a column may have a heading, and its clear numbers settle its doubtful ones.
        """
        from phmstudio.files.tables.cells import Choices, TableSource
        from phmstudio.files.tables.table import read_table

        try:
            table = read_table(TableSource("", text), Choices(separator="tab"))
            numbers = table.numbers(0)
        except ProjectError:
            return []
        heading = table.headings[0] if table.heading_row else ""
        plain = not (table.written_beside(0, "unit") or table.written_beside(0, "currency") or self.spec.unit.is_share)
        whole = len(table.headings) == 1 and None not in numbers and table.heading_row <= 1
        # A first line with a digit in it may be a mistyped number, which must not vanish as a heading.
        return [one or 0.0 for one in numbers] if plain and whole and not any(map(str.isdigit, heading)) else []


class FlagField(Field):
    """A `FlagField` is a tick box. `is_on` and `turn` let it stand for something other than a stored flag."""

    def __init__(
        self,
        document: Document,
        path: Place,
        spec: Spec,
        is_on: Callable[[], bool] | None = None,
        turn: Callable[[bool], None] | None = None,
    ) -> None:
        super().__init__(document, path, spec)
        self._is_on = is_on or (lambda: bool(self.value))
        self.box = QCheckBox(spec.label.replace("&", "&&"))
        self.box.setAccessibleName(spec.label)
        store = turn or (lambda on: document.set(path, on))
        self.box.clicked.connect(lambda: store(self.box.isChecked()))
        self.setFocusProxy(self.box)
        self.add(line := row(self.box))
        self.explain(line)

    def refresh(self) -> None:
        self.box.setChecked(self._is_on())
        super().refresh()


def add_optional(
    form: Editor, path: Place, spec: Spec, turn: Callable[[bool], None], build: Callable[[Editor], None]
) -> None:
    """Add a tick box for a group that may be absent, and under it whatever `build` adds while the group is there."""

    def is_on() -> bool:
        return form.document.value(path) is not None

    form.add(FlagField(form.document, path, spec, is_on, turn), shown_if(form.document, path, is_on, build))


class ChoiceField(Field):
    """A `ChoiceField` is a list to pick from. By default it offers the spec's choices and stores the one picked."""

    def __init__(
        self,
        document: Document,
        path: Place,
        spec: Spec,
        options: Callable[[], Sequence[tuple[Any, str]]] | None = None,
        current: Callable[[], Any] | None = None,
        pick: Callable[[Any], None] | None = None,
    ) -> None:
        super().__init__(document, path, spec)
        self._options, self._current = options or (lambda: spec.choices), current or (lambda: self.value)
        self.choice = Choice(spec.label, pick or (lambda key: document.set(path, key)))
        self.setFocusProxy(self.choice)
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setMinimumWidth(letters_wide(self, NUMBER_BOX_LETTERS))
        self.add(line := row(self.caption(self.choice), self.choice))
        self.explain(line)

    def refresh(self) -> None:
        self.choice.offer(self._options(), self._current())
        super().refresh()


class ItemForm(Editor):
    """An `ItemForm` is a list of items over a form for the one that is picked. Picking is not an edit.

    `build` and `shape` are given the picked key. `key_at` returns the key of the item that holds a place, or "".
    """

    def __init__(
        self,
        document: Document,
        spec: Spec,
        options: Callable[[], Sequence[tuple[str, str]]],
        key_at: Callable[[Place], str],
        build: Callable[[Editor, str], None],
        shape: Callable[[str], Hashable],
    ) -> None:
        super().__init__(document, ())
        picker = ChoiceField(document, ("picked",), spec, options, lambda: None, lambda _: self.refresh())
        self._choice = choice = picker.choice
        self._options, self._key_at = options, key_at
        form = Switch(document, (), lambda: (choice.key, shape(choice.key)), lambda inner: build(inner, choice.key))
        self.add(picker, form)

    def reveal(self, place: Place) -> None:
        if (key := self._key_at(place)) in dict(self._options()):
            self._choice.offer(self._options(), key)
            self.refresh()
        super().reveal(place)
