"""This module folds away the fields that most projects do without, until they are used, asked for or at fault."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt

from phmstudio.gui.common.widgets import Label, button, row
from phmstudio.gui.editors.base import Editor, Field, Switch
from phmstudio.gui.editors.marks import fault_at
from phmstudio.gui.project.document import Document
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.faults import Place
from phmstudio.model.fields import Needs


def _default_at(document: Document, place: Place) -> Any:
    return type(document.value(place[:-1])).model_fields[place[-1]].default


def _is_used(document: Document, place: Place) -> bool:
    is_unread = any(path[: len(place)] == place for path in document.state.unread)
    return is_unread or document.value(place) != _default_at(document, place)


class Fold(Editor):
    """A `Fold` hides fields behind a button, or wholly if it has no title.

    Once open it stays open, or clearing a box would take that box from under the cursor.
    With `by_request`, holding a value does not open it, as for an identifier.
    """

    def __init__(
        self,
        document: Document,
        title: str,
        places: Sequence[Place],
        build: Callable[[Editor], None],
        is_wanted: Callable[[], bool] = lambda: False,
        *,
        by_request: bool = False,
    ) -> None:
        super().__init__(document, places[0][:-1])
        self._title, self._places, self._build, self._is_wanted = title, places, build, is_wanted
        self._is_open, self._by_request = False, by_request
        self.add(Switch(document, self.path, lambda: self._is_open, self._fill))

    def _fill(self, contents: Editor) -> None:
        if self._is_open:
            self._build(contents)
        elif self._title:
            opener = button(f"▸ {self._title}", self._open)
            opener.setFlat(True)
            opener.setObjectName("link")
            opener.setAccessibleName(self._title)
            opener.setCursor(Qt.CursorShape.PointingHandCursor)
            contents.add(row(opener, None))

    def _open(self) -> None:
        self._is_open = True
        self.refresh()
        if first := next((one for one in self.walk() if isinstance(one, Field)), None):
            first.setFocus()

    def _is_needed(self, place: Place) -> bool:
        return bool(fault_at(self.document, place).words) if self._by_request else _is_used(self.document, place)

    def refresh(self) -> None:
        self._is_open = self._is_open or self._is_wanted() or any(map(self._is_needed, self._places))
        self.setHidden(not (self._is_open or self._title))
        super().refresh()

    def reveal(self, place: Place) -> None:
        if any((place if self._by_request else place[: len(one)]) == one for one in self._places):
            self._is_open = True
            self.refresh()
        super().reveal(place)


def needing(document: Document, places: Sequence[Place], needs: Needs, build: Callable[[Editor], None]) -> Editor:
    """Return the fields if the project has what they need. If not, offer to turn that on, or to clear the fields."""

    def shape() -> tuple[bool, bool]:
        is_met = document.project.has(needs)
        return is_met, is_met or any(_is_used(document, place) for place in places)

    def turn_on() -> None:
        document.apply(with_fleet(document.project, True), "turn the fleet on", places[0])

    def clear() -> None:
        project = document.project
        for place in places:
            project = with_value(project, place, _default_at(document, place))
        document.apply(project, f"clear what needs {needs.value}", places[0])

    def fill(contents: Editor) -> None:
        is_met, is_shown = shape()
        if not is_met:
            names = " and ".join(document.field_label(place).lower() for place in places)
            meaning = ", in which the assets are simulated together" if needs is Needs.FLEET else ""
            contents.add(Label(f"{names.capitalize()}: only for {needs.value}{meaning}."))
            buttons = [button("Turn the fleet on", turn_on)] if needs is Needs.FLEET else []
            if is_shown:
                buttons.append(button("Clear", clear))
            contents.add(row(*buttons, None))
        if is_shown:
            build(contents)

    return Switch(document, places[0][:-1], shape, fill)
