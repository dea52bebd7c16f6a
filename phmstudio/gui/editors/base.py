"""This module holds the pieces that every editor is made of."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QPushButton, QWidget

from phmstudio.gui.common.appearance import set_tone
from phmstudio.gui.common.widgets import ElidedLabel, Label, button, column, letters_wide, row
from phmstudio.gui.editors.focus import find_focus, restore_focus
from phmstudio.gui.editors.marks import MADE_UP, Mark, describe, fault_at, origin_at
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import edit_text
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec

_EditorT = TypeVar("_EditorT", bound="Editor")
_LABEL_LETTERS = 22
INDENT = 12


class Editor(QWidget):
    """An `Editor` shows one place in the project, and edits it through the document."""

    controls: QWidget | None = None  # of a whole page, which shows them beside its title

    def __init__(self, document: Document, path: Place) -> None:
        super().__init__()
        self.document, self.path = document, path
        self.subeditors: list[Editor] = []
        self.body = column(spacing=5)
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


class LiveNote(Editor):
    """A `LiveNote` shows `text()` afresh after every edit, in two lines whatever its length."""

    def __init__(self, document: Document, text: Callable[[], str]) -> None:
        super().__init__(document, ())
        self._text, self._label = text, ElidedLabel(tone="quiet")
        self._label.lines = 2
        self._label.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.add(self._label)

    def refresh(self) -> None:
        self._label.setText(self._text())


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
    """A `FaultLabel` shows the faults and cautions of a group or a list. One that is `inline` keeps to its line.

    With `within`, it shows the first fault of the list's items, whose boxes have no room for words.
    """

    def __init__(self, document: Document, path: Place, *, inline: bool = False, within: bool = False) -> None:
        super().__init__(document, path)
        self._is_within = within
        self._is_inline, self._label = inline, ElidedLabel() if inline else Label()
        self.add(self._label)

    def refresh(self) -> None:
        document, place = self.document, self.path
        if self._is_within:
            places = (one.place for one in (*document.faults, *document.cautions))
            place = next((one for one in places if one[: len(self.path)] == self.path != one), (*place, ""))
        tone, words = fault_at(document, place)
        self._label.set_tone(tone)
        self._label.setText(words)
        self.setHidden(not (words or self._is_inline))


class Field(Editor):
    """A `Field` is an editor with something to type in or pick from.

    Its box is red while it has a fault, and amber while it is made up. The words go beside it and in its help.
    """

    is_marked_by_owner = False  # as is the box inside another field
    has_lines = False  # each of which may have a fault

    def __init__(self, document: Document, path: Place, spec: Spec) -> None:
        super().__init__(document, path)
        self.spec = spec
        self.mark = Mark()
        self._note: ElidedLabel | None = None
        self._toned: QWidget | None = None
        self._offered: Hashable = (False, ())
        self._buttons: list[QPushButton] = []
        self.body.setSpacing(3)
        self.setAccessibleName(spec.label)

    def caption(self, buddy: QWidget) -> Label:
        """Return the field's label, as wide as every other."""
        label = Label(self.spec.label.replace("&", "&&"))
        label.setBuddy(buddy)
        label.setFixedWidth(letters_wide(label, _LABEL_LETTERS))
        return label

    def explain(self, line: QBoxLayout | None = None) -> None:
        """Keep the rest of a line for remarks on the field, so that they move nothing. With no line, they go below."""
        if line is None:
            self.add(FaultLabel(self.document, self.path))
            return
        self._note, self._offers = ElidedLabel(), row(spacing=2)
        line.addLayout(self._offers)
        line.addWidget(self._note, 1)

    @property
    def made_up_elsewhere(self) -> list[Place]:
        """Return the made-up values of other pages that this field stands for."""
        return []

    @property
    def is_made_up(self) -> bool:
        return self.path in self.document.placeholders or bool(self.made_up_elsewhere)

    def _keep(self) -> None:
        self.document.confirm(self.path, *self.made_up_elsewhere)

    def refresh(self) -> None:
        super().refresh()
        if self.is_marked_by_owner:
            return
        document = self.document
        fault, origin = fault_at(document, self.path, below=self.has_lines), origin_at(document, self.path)
        self.mark = fault if fault.words else origin
        can_keep = self.is_made_up and fault.tone != "fault"
        describe(self, self.mark.words, f"{MADE_UP} Enter keeps it." if can_keep else "", self.spec.help)
        self._tone_box("fault" if fault.tone == "fault" else "caution" if can_keep else "")
        if self._note is not None:
            self._note.set_tone(self.mark.tone)
            self._note.setText(self.mark.words)
            unread = document.state.unread.get(self.path)
            self._offer(can_keep, unread.readings if unread else ())

    def _tone_box(self, tone: str) -> None:
        box: QWidget = self
        while proxy := box.focusProxy():
            box = proxy
        if self._toned is not None and self._toned is not box:
            set_tone(self._toned, "")
        self._toned = box
        set_tone(box, tone)

    def _offer(self, can_keep: bool, readings: tuple[float, ...]) -> None:
        """Show a button that keeps a made-up value, or one for each reading of an unclear number."""
        if (can_keep, readings) == self._offered:
            return
        self._offered = can_keep, readings
        for old in self._buttons:
            if old.hasFocus():
                self.setFocus()
            old.hide()
            old.deleteLater()
        choose = partial(self.document.set, self.path)
        self._buttons = [button(edit_text(one, self.spec), partial(choose, one)) for one in readings]
        if can_keep:
            keep = button("Keep", self._keep, "This made-up value is right for me")
            keep.setFlat(True)
            keep.setObjectName("link")
            keep.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # Tab goes from box to box, where Enter keeps a value
            self._buttons.append(keep)
        for made in self._buttons:
            self._offers.addWidget(made)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.is_marked_by_owner
        if is_enter and self.is_made_up and self.path not in self.document.state.unread:
            self._keep()
        else:
            super().keyPressEvent(event)

    def abandon(self) -> None:
        """Forget any text that is typed but not yet entered."""
