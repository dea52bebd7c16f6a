"""What every editor is made of. An editor shows one place in the project, and edits it through the document."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from phmstudio.gui.common.widgets import Label, button, column, help_label, row
from phmstudio.gui.editors.focus import focused_spot, give_focus
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import edit_text
from phmstudio.model.editing.sources import CHANGED, is_current
from phmstudio.model.faults import Fault, Path
from phmstudio.model.fields import Spec

EditorT = TypeVar("EditorT", bound="Editor")
LABEL_LETTERS = 22
INDENT = 12
MADE_UP = "Made up by the program: enter your own, or keep it."


class Editor(QWidget):
    def __init__(self, document: Document, path: Path) -> None:
        super().__init__()
        self.document, self.path = document, path
        self.parts: list[Editor] = []
        self.body = column(spacing=8)
        self.setLayout(self.body)

    @property
    def value(self) -> Any:
        return self.document.value(self.path)

    def part(self, editor: EditorT) -> EditorT:
        """Keeps an editor up to date along with this one, wherever it is laid out."""
        self.parts.append(editor)
        return editor

    def add(self, *items: QWidget | QLayout) -> None:
        for item in items:
            if isinstance(item, QLayout):
                self.body.addLayout(item)
            else:
                self.body.addWidget(self.part(item) if isinstance(item, Editor) else item)

    def refresh(self) -> None:
        """Shows what the document now holds. A parent goes first, so no part sees a place that has gone."""
        for part in self.parts:
            part.refresh()

    def reveal(self, place: Path) -> None:
        """Brings the editor of a place into being, if it is behind a picker."""
        for part in self.parts:
            part.reveal(place)

    def walk(self) -> Iterator["Editor"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Switch(Editor):
    """Builds its contents again whenever their shape changes: another distribution, say, or one more row."""

    def __init__(
        self,
        document: Document,
        path: Path,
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
        self._built, spot = shape, focused_spot(self.parts[0]) if self.parts else None
        for old in self.parts:
            retire(old)
        self.parts = []
        contents = Editor(self.document, self.path)
        self._build(contents)
        self.add(contents)
        self.setHidden(contents.body.count() == 0)
        super().refresh()
        if spot and not self.isHidden():
            contents.show()
            give_focus(contents, spot)


def retire(editor: Editor) -> None:
    """Losing the focus would commit any half-typed text to a place that may have gone, so that is dropped first."""
    for part in editor.walk():
        if isinstance(part, Field):
            part.abandon()
    if focused_spot(editor) and (parent := editor.parentWidget()):
        parent.setFocus()
    editor.hide()
    editor.deleteLater()


class Complaints(Editor):
    """The faults and cautions at one place and, for an ambiguous number, a button for each reading."""

    def __init__(
        self, document: Document, path: Path, spec: Spec | None = None, *, below: bool = False, named: bool = False
    ) -> None:
        """`named` says which field is meant, for one that shares its row with others."""
        super().__init__(document, path)
        self._spec, self._below = spec, below
        self._name = f"{spec.label}: " if spec and named else ""
        self._label = Label(tone="fault")
        self.add(self._label, Switch(document, path, self._readings, self._offer_readings))

    def _readings(self) -> tuple[float, ...]:
        entry = self.document.state.unread.get(self.path)
        return entry.readings if entry else ()

    def _offer_readings(self, contents: Editor) -> None:
        def choose(reading: float) -> Callable[[], None]:
            return lambda: self.document.set(self.path, reading)

        if self._spec and self._readings():
            contents.add(row(*(button(edit_text(one, self._spec), choose(one)) for one in self._readings()), None))

    def _here(self, faults: list[Fault]) -> list[str]:
        depth = len(self.path)
        return [
            self._name + fault.message
            if fault.place == self.path
            else f"line {int(fault.place[-1]) + 1}: {fault.message}"
            for fault in faults
            if fault.place == self.path or (self._below and fault.place[:depth] == self.path)
        ]

    def refresh(self) -> None:
        faults = self._here(self.document.faults)
        messages = (faults or self._here(self.document.cautions))[:3]
        self._label.set_tone("fault" if faults else "caution")
        self._label.setText("\n".join(f"⚠ {message[0].upper()}{message[1:]}" for message in messages))
        self.setHidden(not messages)
        super().refresh()


class PlaceholderMark(Editor):
    """Shown while a field holds a value that the program made up. A form has many fields, so it is built on demand."""

    def refresh(self) -> None:
        is_marked = self.path in self.document.placeholders
        if is_marked and not self.body.count():
            note = Label(MADE_UP, tone="caution", scale=0.92)
            keep = button("Keep", lambda: self.document.confirm(self.path), "This value is right for my project")
            keep.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # Tab goes from box to box, where retyping keeps a value
            self.add(row(note, keep, grow=note))
        self.setHidden(not is_marked)


class SourceMark(Editor):
    """Shown while a field has a source. It is built on demand, too."""

    _note: Label | None = None

    def refresh(self) -> None:
        project, source = self.document.project, self.document.sources.get(self.path)
        is_stale = source is not None and not is_current(project, source)
        # A failure mode's own Source box already shows what its fit wrote there.
        if source and (is_stale or source.text != self.document.value((*self.path[:-1], "source"))):
            if self._note is None:
                self.add(note := help_label())
                self._note = note
            self._note.setText(f"{CHANGED if is_stale else 'Source:'} {source.text}")
            self._note.set_tone("caution" if is_stale else "quiet")
            self.show()
        else:
            self.hide()


class Field(Editor):
    """An editor with something to type in or pick from."""

    def __init__(self, document: Document, path: Path, spec: Spec) -> None:
        super().__init__(document, path)
        self.spec = spec
        self.body.setSpacing(1)

    def caption(self, buddy: QWidget) -> Label:
        label = Label(self.spec.label.replace("&", "&&"))
        label.setBuddy(buddy)
        label.setFixedWidth(label.fontMetrics().averageCharWidth() * LABEL_LETTERS)
        return label

    def explain(self, *, below: bool = False) -> None:
        """Adds the field's faults and its sentence of help."""
        self.add(Complaints(self.document, self.path, self.spec, below=below))
        if self.spec.help:
            self.add(help_label(self.spec.help))

    def abandon(self) -> None:
        """Forgets any text that is typed but not yet entered."""


def heading(text: str) -> Label:
    label = Label(text, bold=True, scale=1.08)
    label.setContentsMargins(0, 8, 0, 0)
    return label
