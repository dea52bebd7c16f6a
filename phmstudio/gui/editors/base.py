"""This module holds the pieces that every editor is made of."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from phmstudio.gui.common.widgets import Label, button, capitalised, column, help_label, letters_wide, row
from phmstudio.gui.editors.focus import find_focus, restore_focus
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import edit_text
from phmstudio.model.editing.sources import CHANGED_SOURCE_NOTE, is_current
from phmstudio.model.faults import Fault, Place
from phmstudio.model.fields import Spec

_EditorT = TypeVar("_EditorT", bound="Editor")
_LABEL_LETTERS = 22
INDENT = 12
MADE_UP = "Made up by the program: enter your own, or keep it."


class Editor(QWidget):
    """An `Editor` shows one place in the project, and edits it through the document."""

    controls: QWidget | None = None  # of a whole page, which shows them beside its title

    def __init__(self, document: Document, path: Place) -> None:
        super().__init__()
        self.document, self.path = document, path
        self.subeditors: list[Editor] = []
        self.body = column(spacing=8)
        self.setLayout(self.body)

    @property
    def value(self) -> Any:
        return self.document.value(self.path)

    def track(self, editor: _EditorT) -> _EditorT:
        """Keep an editor up to date along with this one, wherever it is laid out, and return it."""
        self.subeditors.append(editor)
        return editor

    def add(self, *items: QWidget | QLayout) -> None:
        """Lay items out below the others, and keep any editors among them up to date."""
        for item in items:
            if isinstance(item, QLayout):
                self.body.addLayout(item)
            else:
                self.body.addWidget(self.track(item) if isinstance(item, Editor) else item)

    def add_button(self, text: str, on_click: Callable[[], object]) -> None:
        self.add(row(button(text, on_click), None))

    def add_stray(self, place: Place, undo_text: str, undo_place: Place, button_text: str = "") -> None:
        """Show the fault of an entry for something that the project lacks, and a button that removes the entry."""
        self.add(FaultLabel(self.document, place))
        remove = partial(self.document.remove, place, undo_text, undo_place)
        self.add_button(button_text or f'Remove "{place[-1][:30]}"', remove)

    def refresh(self) -> None:
        """Show what the document now holds. A parent goes first, so no editor sees a place that has gone."""
        for editor in self.subeditors:
            editor.refresh()

    def reveal(self, place: Place) -> None:
        """Build the editor of a place, if it is folded away or behind a list."""
        for editor in self.subeditors:
            editor.reveal(place)

    def shows(self, place: Place) -> bool:
        """Return whether a place that belongs to another page is on this one too."""
        return False

    def walk(self) -> Iterator["Editor"]:
        """Yield this editor and every editor inside it."""
        yield self
        for editor in self.subeditors:
            yield from editor.walk()


class Switch(Editor):
    """A `Switch` builds its contents again whenever `shape()` changes, as for another distribution or one more row."""

    def __init__(
        self,
        document: Document,
        path: Place,
        shape: Callable[[], Hashable],
        build: Callable[[Editor], None],
        indent: int = 0,
    ) -> None:
        super().__init__(document, path)
        self._shape, self._build = shape, build
        self._built: Hashable = object()
        self.body.setContentsMargins(indent, 0, 0, 0)

    def refresh(self) -> None:
        if (shape := self._shape()) == self._built:
            super().refresh()
            return
        self._built, focus = shape, find_focus(self.subeditors[0]) if self.subeditors else None
        for old in self.subeditors:
            retire(old)
        self.subeditors = []
        contents = Editor(self.document, self.path)
        self._build(contents)
        self.add(contents)
        self.setHidden(contents.body.count() == 0)
        super().refresh()
        if focus and not self.isHidden():
            contents.show()
            restore_focus(contents, focus)


def shown_if(
    document: Document, path: Place, condition: Callable[[], Hashable], build: Callable[[Editor], None], indent: int = 0
) -> Switch:
    """Return an editor that is empty unless `condition()` is true, and is built again when that value changes."""
    return Switch(document, path, condition, lambda form: build(form) if condition() else None, indent)


class LiveLabel(Editor):
    """A `LiveLabel` shows `text()` afresh after every edit."""

    def __init__(self, document: Document, text: Callable[[], str], *, wrap: bool = False, bold: bool = False) -> None:
        super().__init__(document, ())
        self._text, self._label = text, Label(wrap=wrap, bold=bold)
        self.add(self._label)

    def refresh(self) -> None:
        self._label.setText(self._text())


def retire(editor: Editor) -> None:
    """Delete an editor. Drop any half-typed text first, or losing the focus would enter it at a place that has gone."""
    for inner in editor.walk():
        if isinstance(inner, Field):
            inner.abandon()
    if find_focus(editor) and (parent := editor.parentWidget()):
        parent.setFocus()
    editor.hide()
    editor.deleteLater()


class FaultLabel(Editor):
    """A `FaultLabel` shows the faults and cautions at one place, and a button for each reading of an unclear number.

    With neither, it says how a time typed in years or months became operating hours.
    With `below` it also shows those of a list's lines. With `named` it names the field, for one that shares a row.
    """

    def __init__(
        self, document: Document, path: Place, spec: Spec | None = None, *, below: bool = False, named: bool = False
    ) -> None:
        super().__init__(document, path)
        self._spec, self._below = spec, below
        self._name = f"{spec.label}: " if spec and named else ""
        self._label = Label(tone="fault")
        self.add(self._label, shown_if(document, path, self._readings, self._offer_readings))

    def _readings(self) -> tuple[float, ...]:
        entry = self.document.state.unread.get(self.path)
        return entry.readings if entry else ()

    def _offer_readings(self, contents: Editor) -> None:
        if self._spec:
            choose = partial(self.document.set, self.path)
            buttons = (button(edit_text(one, self._spec), partial(choose, one)) for one in self._readings())
            contents.add(row(*buttons, None))

    def _messages_here(self, faults: list[Fault]) -> list[str]:
        depth = len(self.path)
        return [
            self._name + fault.message
            if fault.place == self.path
            else f"line {int(fault.place[-1]) + 1}: {fault.message}"
            for fault in faults
            if fault.place == self.path or (self._below and fault.place[:depth] == self.path)
        ]

    def refresh(self) -> None:
        faults = self._messages_here(self.document.faults)
        messages = (faults or self._messages_here(self.document.cautions))[:3]
        text = "\n".join(f"⚠ {capitalised(message)}" for message in messages) or self.document.conversion_at(self.path)
        self._label.set_tone("fault" if faults else "caution")
        self._label.setText(text)
        self.setHidden(not text)
        super().refresh()


class PlaceholderMark(Editor):
    """A `PlaceholderMark` shows while a field's value is made up. Forms have many fields, so it is built on demand."""

    def refresh(self) -> None:
        is_marked = self.path in self.document.placeholders
        if is_marked and not self.body.count():
            note = Label(MADE_UP, tone="caution", scale=0.92)
            keep = button("Keep", lambda: self.document.confirm(self.path), "This value is right for my project")
            keep.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # Tab goes from box to box, where retyping keeps a value
            self.add(row(note, keep, grow=note))
        self.setHidden(not is_marked)


class SourceMark(Editor):
    """A `SourceMark` shows a field's source while it has one. It is built on demand."""

    _note: Label | None = None

    def refresh(self) -> None:
        project, source = self.document.project, self.document.sources.get(self.path)
        is_stale = source is not None and not is_current(project, source)
        # A failure mode's own Source box already shows what its fit wrote there.
        if source and (is_stale or source.text != self.document.value((*self.path[:-1], "source"))):
            if self._note is None:
                self.add(note := help_label())
                self._note = note
            self._note.setText(f"{CHANGED_SOURCE_NOTE if is_stale else 'Source:'} {source.text}")
            self._note.set_tone("caution" if is_stale else "quiet")
            self.show()
        else:
            self.hide()


class Field(Editor):
    """A `Field` is an editor with something to type in or pick from."""

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path)
        self.spec = spec
        self.body.setSpacing(1)
        self.setAccessibleName(spec.label)
        self.setAccessibleDescription(spec.help)

    def caption(self, buddy: QWidget) -> Label:
        """Return the field's label, as wide as every other."""
        label = Label(self.spec.label.replace("&", "&&"))
        label.setBuddy(buddy)
        label.setFixedWidth(letters_wide(label, _LABEL_LETTERS))
        return label

    def explain(self, *, below: bool = False) -> None:
        """Add the field's faults. Its help is shown under the page while it has the cursor."""
        self.add(FaultLabel(self.document, self.path, self.spec, below=below))

    def abandon(self) -> None:
        """Forget any text that is typed but not yet entered."""
