"""Editors for single fields: text, numbers, flags and choices."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QCheckBox

from phmstudio.gui.common.widgets import Choice, Label, row
from phmstudio.gui.editors.base import Editor, Field, PlaceholderMark, SourceMark
from phmstudio.gui.editors.boxes import LineBox, TextBox
from phmstudio.gui.project.document import Document, Unread
from phmstudio.model.data.number_text import UnreadableNumber, edit_text
from phmstudio.model.editing import edits
from phmstudio.model.faults import Path, ProjectError
from phmstudio.model.fields import Form, Spec, Unit

_PROSE_MILLISECONDS = 2000


class TypedField(Field):
    box: LineBox | TextBox

    def stored_text(self) -> str:
        return str(self.value)

    def refresh(self) -> None:
        unread = self.document.state.unread.get(self.path)
        self.box.show_text(unread.text if unread else self.stored_text())
        super().refresh()

    def abandon(self) -> None:
        self.box.abandon()


class TextField(TypedField):
    def __init__(self, document: Document, path: Path, spec: Spec) -> None:
        super().__init__(document, path, spec)
        if spec.form is Form.PARAGRAPH:
            self.box = TextBox(spec.label, self._enter, lines=9 if len(path) == 1 else 3, pause=_PROSE_MILLISECONDS)
            self.add(self.caption(self.box), self.box)
        else:
            self.box = LineBox(spec.label, self._enter)
            self.add(row(self.caption(self.box), self.box))
        self.setFocusProxy(self.box)
        self.explain()

    def _enter(self, text: str) -> None:
        if self.spec.form is not Form.ID:
            self.document.set(self.path, text if self.spec.form is Form.PARAGRAPH else text.strip())
            return
        try:
            project = edits.change_key(self.document.project, self.path[:-1], text.strip())
        except ValueError as error:
            self.document.set_unread(self.path, Unread(text, str(error)))
        else:
            self.document.apply(project, "change Identifier", self.path)


class NameBox(TypedField):
    """The bare box of a name, for a row that is laid out elsewhere."""

    def __init__(self, document: Document, path: Path, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.box = LineBox(spec.label, lambda text: document.set(path, text.strip()))
        self.setFocusProxy(self.box)
        self.add(self.box)


class NumberBox(TypedField):
    """The bare box of a number, for a row that is laid out elsewhere."""

    def __init__(self, document: Document, path: Path, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.box = LineBox(spec.label, lambda text: document.type_number(path, text, spec))
        self.box.setPlaceholderText(spec.blank)
        self.setFocusProxy(self.box)
        self.add(self.box)

    def stored_text(self) -> str:
        value = self.value
        return edit_text(value, self.spec) if isinstance(value, int | float) else ""


class UnitLabel(Editor):
    def __init__(self, document: Document, unit: Unit) -> None:
        super().__init__(document, ())
        self._unit, self._label = unit, Label(wrap=False)
        self.add(self._label)

    def refresh(self) -> None:
        # A share carries its % in the box, where it also says how to type one.
        self._label.setText("" if self._unit is Unit.SHARE else self._unit.text(self.document.currency[:8]))


class NumberField(Field):
    def __init__(self, document: Document, path: Path, spec: Spec) -> None:
        super().__init__(document, path, spec)
        self.number, self.unit = self.part(NumberBox(document, path, spec)), self.part(UnitLabel(document, spec.unit))
        metrics = self.fontMetrics()
        self.number.setFixedWidth(max(metrics.averageCharWidth() * 13, metrics.horizontalAdvance(spec.blank) + 14))
        self.label = self.caption(self.number)
        self.line = row(self.label, self.number, self.unit, None)
        self.setFocusProxy(self.number)
        self.add(self.line, PlaceholderMark(document, path), SourceMark(document, path))
        self.explain()


class NumbersField(TypedField):
    """A list of any length, one number to a line, as it comes when a spreadsheet's column is pasted."""

    def __init__(self, document: Document, path: Path, spec: Spec, pause: int = 0) -> None:
        super().__init__(document, path, spec)
        self.box = TextBox(spec.label, self._enter, lines=5, pause=pause)
        self.box.setPlaceholderText("One on each line")
        self._written: tuple[object, str] = (None, "")
        self.setFocusProxy(self.box)
        self.add(row(self.caption(self.box), self.box, self.part(UnitLabel(document, spec.unit))))
        self.explain(below=True)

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
                numbers += [self.document.read(entry, self.spec)] if entry.strip() else []
            except UnreadableNumber as error:
                if (numbers := self._as_column(text)) == []:
                    self.document.set_unread(self.path, Unread(text, f"line {line}: {error}"))
                    return
                break
        self.document.set(self.path, tuple(numbers))

    def _as_column(self, text: str) -> list[float]:
        """A pasted column may have a heading, and its clear numbers settle its doubtful ones. Empty if not."""
        from phmstudio.files.tables.cells import Choices, Source
        from phmstudio.files.tables.table import read_table

        try:
            table = read_table(Source("", text), Choices(separator="tab"))
            numbers = table.numbers(0)
        except ProjectError:
            return []
        heading = table.headings[0] if table.heading_row else ""
        plain = not (table.written_beside(0, "unit") or table.written_beside(0, "currency") or self.spec.unit.is_share)
        whole = len(table.headings) == 1 and None not in numbers and table.heading_row <= 1
        # A first line with a digit in it may be a mistyped number, which must not vanish as a heading.
        return [one or 0.0 for one in numbers] if plain and whole and not any(map(str.isdigit, heading)) else []


class FlagField(Field):
    """A tick box. `is_on` and `turn` let it stand for something other than a stored flag."""

    def __init__(
        self,
        document: Document,
        path: Path,
        spec: Spec,
        is_on: Callable[[], bool] | None = None,
        turn: Callable[[bool], None] | None = None,
    ) -> None:
        super().__init__(document, path, spec)
        self._is_on = is_on or (lambda: bool(self.value))
        self.box = QCheckBox(spec.label.replace("&", "&&"))
        self.box.setAccessibleName(spec.label)
        self.box.clicked.connect(
            lambda: turn(self.box.isChecked()) if turn else document.set(path, self.box.isChecked())
        )
        self.setFocusProxy(self.box)
        self.add(self.box)
        self.explain()

    def refresh(self) -> None:
        self.box.setChecked(self._is_on())
        super().refresh()


class ChoiceField(Field):
    """A list to pick from. By default it offers the spec's choices and stores the one picked."""

    def __init__(
        self,
        document: Document,
        path: Path,
        spec: Spec,
        options: Callable[[], Sequence[tuple[Any, str]]] | None = None,
        current: Callable[[], Any] | None = None,
        pick: Callable[[Any], None] | None = None,
    ) -> None:
        super().__init__(document, path, spec)
        self._options, self._current = options or (lambda: spec.choices), current or (lambda: self.value)
        self.choice = Choice(spec.label, pick or (lambda key: document.set(path, key)))
        self.setFocusProxy(self.choice)
        self.add(row(self.caption(self.choice), self.choice))
        self.explain()

    def refresh(self) -> None:
        self.choice.offer(self._options(), self._current())
        super().refresh()
