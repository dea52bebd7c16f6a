"""This module cuts a project into a row for each part, and merges text entered into many cells as one edit."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from phmstudio.gui.parts.columns import InputCell, InputColumn
from phmstudio.gui.project.document import Document, EditState, UnreadText
from phmstudio.model.data.number_text import UnreadableNumber, edit_text
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.editing import review_edits
from phmstudio.model.editing.study_references import maps_by_component
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form
from phmstudio.model.inputs.policies import LifeConsumption, Precursor, Prediction, RemainingLife, Replay
from phmstudio.model.inputs.review import Review
from phmstudio.model.project import Project, Strategy
from phmstudio.present.formats import listed

# Spreadsheets may name the policies as the papers do.
_PAPERS_TITLES = {
    Precursor: "precursor to failure",
    LifeConsumption: "life consumption",
    Prediction: "prediction",
    Replay: "logged algorithm",
    RemainingLife: "remaining useful life",
}


def _value_text(cell: InputCell) -> str:
    if cell.options:
        return next(label for label, value in cell.options if value == cell.value)
    return cell.value if isinstance(cell.value, str) else edit_text(cell.value, cell.spec)


class PartsSheet:
    """A `PartsSheet` is the document as it now is, under one strategy, so each edit needs a new one."""

    def __init__(self, document: Document, strategy_id: str) -> None:
        self._document, self._project, self._unread = document, document.project, document.state.unread
        self._strategy = value_at(self._project, ("strategies", strategy_id))
        self.components = {one.id: one for one in self._project.components}
        self._rows: dict[str, Project] = {}
        by_part = (place for place in maps_by_component(self._project) if place[:2] == ("strategies", strategy_id))
        self._maps = {place[2:]: value_at(self._project, place) for place in by_part if place[2] != "task_changes"}

    def _owner(self, place: Place) -> str | None:
        """Return the id of the component in whose row a place lies, or None."""
        for steps in self._maps if place[:2] == ("strategies", self._strategy.id) else ():
            if place[2:-1][: len(steps)] == steps:
                return place[2 + len(steps)]
        return place[1] if place[:1] == ("components",) and len(place) > 1 else None

    @cached_property
    def _marks(self) -> dict[str | None, dict[str, Any]]:
        marks: dict[str | None, dict[str, Any]] = defaultdict(dict)
        for dotted, value in (self._project.review or Review.default()).placeholders.items():
            marks[self._owner(tuple(dotted.split(".")))][dotted] = value
        return marks

    def row(self, key: str) -> Project:
        """Return the project cut down to one component and this strategy."""
        if key not in self._rows:
            own = {steps: {key: entries[key]} if key in entries else {} for steps, entries in self._maps.items()}
            self._rows[key] = self._project.model_copy(
                update={
                    "components": (self.components[key],),
                    "strategies": (self._strategy_with(own),),
                    "review": Review.model_construct(placeholders=self._marks.get(key, {}), accepted=()),
                }
            )
        return self._rows[key]

    def _strategy_with(self, maps: dict[Place, dict[str, Any]]) -> Strategy:
        strategy: Strategy = self._strategy
        for steps, entries in maps.items():
            strategy = with_value(strategy, steps, entries)
        return strategy

    def text(self, cell: InputCell | None) -> str:
        """Return what a cell shows: any unread text, or else its value."""
        if cell is None:
            return ""
        return unread.text if (unread := self._unread.get(cell.place)) else _value_text(cell)

    def with_entries(self, entries: Iterable[tuple[str, InputColumn, str]]) -> tuple[EditState, int]:
        """Return the state with each (part, column, text) entered in order, and the number of cells that refused."""
        rows: dict[str, Project] = {}
        unread, refused = dict(self._unread), 0
        for key, column, typed in entries:
            row, text = rows.get(key) or self.row(key), typed.strip()
            cell = column.cell(row)
            if cell is None or cell.put is None:
                if text not in ("", cell and cell.value):
                    refused += 1
                continue
            unread.pop(cell.place, None)
            try:
                value = self._read(cell, text)
            except UnreadableNumber as error:
                unread[cell.place] = UnreadText(typed, str(error), error.readings)
                # The form shows the text too, so a field that was only implied must come into being.
                rows[key] = cell.put(cell.value) if cell.is_implied and find(row, cell.place) is None else row
                continue
            if value != cell.value:
                row = cell.put(value)
            # Typing the same number makes it the user's own. Picking the same kind says nothing of its numbers.
            rows[key] = row if cell.options or cell.is_implied else review_edits.without_placeholders(row, cell.place)
        for place in list(unread):
            changed = rows.get(owner := self._owner(place) or "")
            if changed and find(changed, place) is None and find(self.row(owner), place) is not None:
                del unread[place]  # its field went with a change of kind
        return EditState(self._merged(rows), unread), refused

    def _read(self, cell: InputCell, text: str) -> Any:
        if cell.spec.form is Form.NAME:
            return text
        if text == _value_text(cell):
            return cell.value
        if cell.spec.blank and not text:
            return None
        if not cell.options:
            return self._document.read(text, cell.spec)
        matches = [value for label, value in cell.options if label.casefold().startswith(text.casefold())]
        matches = matches or [
            value for _, value in cell.options if _PAPERS_TITLES.get(value, "").startswith(text.casefold())
        ]
        if len(matches) != 1:
            raise UnreadableNumber(f'"{text[:40]}" is not one of {listed([label for label, _ in cell.options])}')
        return matches[0]

    def with_values_kept(self, cells: Iterable[tuple[str, InputColumn]]) -> EditState:
        """Return the state with the made-up values in these cells taken as the user's own."""
        rows: dict[str, Project] = {}
        for key, column in cells:
            row = rows.get(key) or self.row(key)
            if (cell := column.cell(row)) and not cell.options:
                rows[key] = review_edits.without_placeholders(row, cell.place)
        return EditState(self._merged(rows), self._unread)

    def _merged(self, rows: dict[str, Project]) -> Project:
        maps = {steps: dict(entries) for steps, entries in self._maps.items()}
        review = self._project.review or Review.default()
        marks = dict(review.placeholders)
        for key, row in rows.items():
            for steps, entries in maps.items():
                if own := value_at(row.strategies[0], steps):
                    entries.update(own)
                else:
                    entries.pop(key, None)
            for dotted in self._marks.get(key, ()):
                del marks[dotted]
            marks.update({".".join(place): value_at(row, place) for place in review_edits.placeholders(row)})
        project = with_value(self._project, ("strategies", self._strategy.id), self._strategy_with(maps))
        components = tuple(rows[one.id].components[0] if one.id in rows else one for one in project.components)
        review = review.model_copy(update={"placeholders": marks})
        return project.model_copy(update={"components": components, "review": review.unless_empty()})
