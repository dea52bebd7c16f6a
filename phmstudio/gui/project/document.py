"""This module holds the open project, its undo history and its faults. Every edit goes through it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path as FilePath
from typing import Any

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from phmstudio.engine.common.compiled import slow_notice
from phmstudio.model.checking.checks import find_cautions, find_faults
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.model.data.number_text import UnreadableNumber, read_number
from phmstudio.model.data.paths import find, label_at, place_after_edit, with_value
from phmstudio.model.data.yearly_use import conversion_note, yearly_use
from phmstudio.model.editing import edits, review_edits
from phmstudio.model.editing.sources import sources_of
from phmstudio.model.editing.task_references import without_empty_changes
from phmstudio.model.faults import Fault, Place
from phmstudio.model.fields import Node, Spec
from phmstudio.model.inputs.review import Source
from phmstudio.model.project import Project
from phmstudio.model.questions.answers import with_answers_carried

_GONE = object()


@dataclass(frozen=True)
class UnreadText:
    """An `UnreadText` was typed into a field that cannot take it. It stays in view, and stops runs, until corrected."""

    text: str
    message: str
    readings: tuple[float, ...] = ()


@dataclass(frozen=True)
class EditState:
    """An `EditState` is all that Undo restores: the project, and any text that could not be read into it."""

    project: Project
    unread: Mapping[Place, UnreadText] = field(default_factory=dict)


class _ChangeState(QUndoCommand):
    def __init__(self, document: "Document", after: EditState, text: str, place: Place) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self._before, self._after, self._place = document, document.state, after, place
        self._is_first_time = True

    def redo(self) -> None:
        self._before = self._with_latest_answers(self._before)
        self._document.restore(self._after, None if self._is_first_time else self._place)
        self._is_first_time = False

    def undo(self) -> None:
        self._after = self._with_latest_answers(self._after)
        self._document.restore(self._before, self._place)

    def _with_latest_answers(self, left: EditState) -> EditState:
        """Return the state being left with the latest answers, so that a removed study comes back with its answer."""
        return replace(left, project=left.project.with_answers(self._document.project.answers or {}))


class Document(QObject):
    """A `Document` owns the open project. It makes each edit undoable, and then checks the project again."""

    changed = Signal()
    opened = Signal()  # another project took this one's place; `changed` follows
    answered = Signal()  # the saved answers changed, and no input did
    remarked = Signal(str)  # on an edit, such as how a time on the calendar was read as operating hours
    pointed_at = Signal(object)  # a place that the user should now see

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.file: FilePath | None = None
        self.fingerprint = ""  # of the file when it was last opened or saved here
        self.state = EditState(edits.new_project())
        self.faults: list[Fault] = []
        self.cautions: list[Fault] = []
        self.placeholders: frozenset[Place] = frozenset()
        self.sources: dict[Place, Source] = {}
        self._conversion: tuple[Place, float | None, str] = ((), None, "")

    @property
    def project(self) -> Project:
        return self.state.project

    @property
    def currency(self) -> str:
        return self.project.economics.currency

    @property
    def folder(self) -> FilePath | None:
        return self.file.parent if self.file else None

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(self, project: Project, file: FilePath | None, fingerprint: str = "") -> None:
        """Replace the project, and clear the undo history."""
        self.state, self.file, self.fingerprint = EditState(project), file, fingerprint
        self._conversion = ((), None, "")
        self._check()
        self.undo_stack.clear()
        self.undo_stack.setClean()  # an empty stack is not cleared, and a recovered project leaves it unclean
        self.opened.emit()
        self.changed.emit()

    def restore(self, state: EditState, place: Place | None) -> None:
        """Go to a state, and point at `place` if there is one. Only undo commands may call this."""
        self.state = self._with_answers(state)
        self._check()
        self.changed.emit()
        if place is not None:
            self.pointed_at.emit(place)

    def _with_answers(self, state: EditState) -> EditState:
        return replace(state, project=with_answers_carried(self.project, state.project))

    def keep_answers(self, answers: dict[str, Any]) -> None:
        """Store the studies' answers. They need saving but are not an edit, so Undo never takes back an hour's run."""
        if (project := self.project.with_answers(answers)) is not self.project:
            self.state = replace(self.state, project=project)
            self.undo_stack.resetClean()
            self.answered.emit()

    def _check(self) -> None:
        unread = [Fault(place, entry.message) for place, entry in self.state.unread.items()]
        found = find_faults(self.project) + [
            fault for study in self.project.studies for fault in study_faults(self.project, study)
        ]
        self.faults = unread + [fault for fault in found if fault.place not in self.state.unread]
        self.placeholders = frozenset(review_edits.placeholders(self.project))
        self.sources = sources_of(self.project)
        self.cautions = find_cautions(self.project)
        if self.project.fleet and slow_notice():
            self.cautions.append(Fault(("fleet",), slow_notice()))

    def add_faults(self, faults: Sequence[Fault]) -> None:
        """Add faults that only a run could find. They stand until the next edit."""
        self.faults = list(dict.fromkeys([*self.faults, *faults]))
        self.changed.emit()

    def value(self, path: Place, default: Any = None) -> Any:
        """Return what the project holds at a path, or `default` if there is no such place."""
        return find(edits.with_default_stated(self.project, path), path, default)

    def apply(
        self, project: Project, text: str, place: Place, typed: Mapping[Place, UnreadText | None] | None = None
    ) -> None:
        """Make one undoable edit named `text`. Drop any unread text at `place`, or in a field that it changed.

        `typed` holds every other place that the edit typed into, with its text if that could not be read.
        """
        typed = {place: None, **(typed or {})}
        unread = {
            now: entry
            for path, entry in self.state.unread.items()
            if path not in typed
            and (now := place_after_edit(self.project, project, path))
            and find(stated := edits.with_default_stated(project, now), now[:-1]) is not None
            and find(stated, now, _GONE) == self.value(path, _GONE)
        }
        unread |= {path: entry for path, entry in typed.items() if entry}
        self.apply_state(EditState(review_edits.with_review_updated(self.project, project), unread), text, place)

    def apply_state(self, state: EditState, text: str, place: Place) -> None:
        """Make one undoable edit, whose unread text and marks on made-up values the caller has already settled."""
        if self._with_answers(state) == self.state:
            self.changed.emit()  # the field still has to show the number in its usual form
        else:
            self.undo_stack.push(_ChangeState(self, state, text, place))

    def set(self, path: Place, value: Any) -> None:
        project = self.project
        if self.value(path, _GONE) != value:
            project = without_empty_changes(with_value(edits.with_default_stated(project, path), path, value))
        elif path in self.placeholders:
            project = review_edits.without_placeholders(project, path)  # typing the same number makes it the user's own
        self.apply(project, self._edit_text(path), path)

    def remove(self, path: Place, text: str, place: Place) -> None:
        """Remove the item at a path, as an edit named `text` whose undoing shows `place`."""
        self.apply(edits.remove(self.project, path), text, place)

    def set_guess(self, path: Place, group: Node | dict[str, Any]) -> None:
        """Set a group of fields, and mark its new numbers as made up by the program."""
        project = with_value(edits.with_default_stated(self.project, path), path, group)
        if path[0] != "studies":  # the verdict does not rest on a study's numbers
            project = review_edits.with_guesses_as_placeholders(self.project, project, path)
        self.apply(project, self._edit_text(path), path)

    def set_copy(self, source: Place, copies: Sequence[Place], text: str, place: Place) -> None:
        """Copy the value at `source`, with its marks on made-up values, to each path in `copies`."""
        project, value = self.project, self.value(source)
        for copy in copies:
            project = with_value(project, copy, value)
        self.apply(review_edits.with_placeholders_copied(project, source, copies), text, place)

    def confirm(self, *paths: Place) -> None:
        """Keep the made-up values at or below these paths as the user's own."""
        project = review_edits.without_placeholders(self.project, *paths)
        self.apply(project, "keep a made-up value" if len(paths) == 1 else "keep made-up values", paths[0])

    def set_unread(self, path: Place, entry: UnreadText) -> None:
        self.apply_state(EditState(self.project, {**self.state.unread, path: entry}), self._edit_text(path), path)

    def read(self, text: str, spec: Spec) -> float:
        """Return the number in some text, read in the user's locale. Raise UnreadableNumber if it is not clear."""
        locale = QLocale()
        number = read_number(
            text,
            spec,
            self.currency,
            decimal_comma=locale.decimalPoint() == ",",
            thousands=locale.groupSeparator(),
            yearly_hours=yearly_use(self.project),
        )
        if note := conversion_note(text, number, spec, self.project):
            self.remarked.emit(note)
        return number

    def type_number(self, path: Place, text: str, spec: Spec) -> None:
        """Set a field to the number that was typed, or keep the text as unread."""
        try:
            number = None if spec.blank and text.strip().lower() in ("", spec.blank) else self.read(text, spec)
        except UnreadableNumber as error:
            self.set_unread(path, UnreadText(text, str(error), error.readings))
        else:
            self._conversion = (
                path,
                number,
                "" if number is None else conversion_note(text, number, spec, self.project),
            )
            self.set(path, number)

    def conversion_at(self, path: Place) -> str:
        """Return how the time that was last typed became operating hours, if that was here and it still stands."""
        place, number, note = self._conversion
        return note if place == path and self.value(path) == number else ""

    def label(self, path: Place) -> str:
        return label_at(edits.with_default_stated(self.project, path), path)

    def field_label(self, path: Place) -> str:
        """Return a place's own label, without those of the groups that hold it."""
        return self.label(path).rpartition(" › ")[2]

    def _edit_text(self, path: Place) -> str:
        return f"change {self.field_label(path)}"
