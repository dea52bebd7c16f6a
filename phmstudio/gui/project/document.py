"""The open project, its undo history and its faults. Every edit goes through here."""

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
from phmstudio.model.data.paths import find, followed, label_at, with_value
from phmstudio.model.editing import edits, review_edits
from phmstudio.model.editing.sources import sources_of
from phmstudio.model.faults import Fault, Path
from phmstudio.model.fields import Node, Spec
from phmstudio.model.inputs.review import Source
from phmstudio.model.project import Project
from phmstudio.model.questions.answers import with_answers_carried

_GONE = object()


@dataclass(frozen=True)
class Unread:
    """Text typed into a field that cannot take it. It stays in view, and stops runs, until it is corrected."""

    text: str
    message: str
    readings: tuple[float, ...] = ()


@dataclass(frozen=True)
class State:
    project: Project
    unread: Mapping[Path, Unread] = field(default_factory=dict)


class _Swap(QUndoCommand):
    def __init__(self, document: "Document", after: State, text: str, place: Path) -> None:
        super().__init__(text.replace("&", "&&"))
        self._document, self._before, self._after, self._place = document, document.state, after, place
        self._fresh = True

    def redo(self) -> None:
        self._before = self._with_latest_answers(self._before)
        self._document.take(self._after, None if self._fresh else self._place)
        self._fresh = False

    def undo(self) -> None:
        self._after = self._with_latest_answers(self._after)
        self._document.take(self._before, self._place)

    def _with_latest_answers(self, left: State) -> State:
        """The state that is being left, so that a study which this step removes comes back with its answer."""
        return replace(left, project=left.project.with_answers(self._document.project.answers or {}))


class Document(QObject):
    changed = Signal()
    opened = Signal()  # another project took this one's place; `changed` follows
    answered = Signal()  # the saved answers changed, and no input did
    pointed_at = Signal(object)  # a place that the user should now see

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.file: FilePath | None = None
        self.fingerprint = ""  # of the file when it was last opened or saved here
        self.state = State(edits.new_project())
        self.faults: list[Fault] = []
        self.cautions: list[Fault] = []
        self.placeholders: frozenset[Path] = frozenset()
        self.sources: dict[Path, Source] = {}

    @property
    def project(self) -> Project:
        return self.state.project

    @property
    def currency(self) -> str:
        return self.project.economics.currency

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(self, project: Project, file: FilePath | None, fingerprint: str = "") -> None:
        self.state, self.file, self.fingerprint = State(project), file, fingerprint
        self._judge()
        self.undo_stack.clear()
        self.undo_stack.setClean()  # an empty stack is not cleared, and a recovered project leaves it unclean
        self.opened.emit()
        self.changed.emit()

    def take(self, state: State, place: Path | None) -> None:
        """For undo commands only."""
        self.state = self._with_answers(state)
        self._judge()
        self.changed.emit()
        if place is not None:
            self.pointed_at.emit(place)

    def _with_answers(self, state: State) -> State:
        return replace(state, project=with_answers_carried(self.project, state.project))

    def keep_answers(self, answers: dict[str, Any]) -> None:
        """They are work to be saved, but not an edit: Undo takes back the last input, and never an hour's run."""
        if (project := self.project.with_answers(answers)) is not self.project:
            self.state = replace(self.state, project=project)
            self.undo_stack.resetClean()
            self.answered.emit()

    def _judge(self) -> None:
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
        """Faults that only a run could find. They stand until the next edit."""
        self.faults = list(dict.fromkeys([*self.faults, *faults]))
        self.changed.emit()

    def value(self, path: Path, default: Any = None) -> Any:
        return find(edits.with_default_stated(self.project, path), path, default)

    def apply(self, project: Project, text: str, place: Path) -> None:
        """One undoable edit. Unread text at the place, or in a field that the edit changed, goes with it."""
        unread = {
            now: entry
            for path, entry in self.state.unread.items()
            if path != place
            and (now := followed(self.project, project, path))
            and find(edits.with_default_stated(project, now), now, _GONE) == self.value(path)
        }
        self._push(State(review_edits.carried_over(self.project, project), unread), text, place)

    def apply_state(self, state: State, text: str, place: Path) -> None:
        """One undoable edit of many fields, which has itself seen to their unread text and their made-up marks."""
        self._push(state, text, place)

    def _push(self, state: State, text: str, place: Path) -> None:
        if self._with_answers(state) == self.state:
            self.changed.emit()  # the field still has to show the number in its usual form
        else:
            self.undo_stack.push(_Swap(self, state, text, place))

    def set(self, path: Path, value: Any) -> None:
        project = self.project
        if self.value(path, _GONE) != value:
            project = with_value(edits.with_default_stated(project, path), path, value)
        elif path in self.placeholders:
            project = review_edits.confirmed(project, path)  # typing the same number makes it the user's own
        self.apply(project, self._edit_text(path), path)

    def set_guess(self, path: Path, group: Node) -> None:
        """Puts in a group whose new numbers the program made up."""
        project = with_value(edits.with_default_stated(self.project, path), path, group)
        if path[0] != "studies":  # the verdict does not rest on a study's numbers
            project = review_edits.with_guesses_marked(self.project, project, path)
        self.apply(project, self._edit_text(path), path)

    def set_copy(self, source: Path, copies: Sequence[Path], text: str, place: Path) -> None:
        project, value = self.project, self.value(source)
        for copy in copies:
            project = with_value(project, copy, value)
        self.apply(review_edits.with_marks_copied(project, source, copies), text, place)

    def confirm(self, path: Path) -> None:
        """Keeps a made-up value as the user's own."""
        self.apply(review_edits.confirmed(self.project, path), "keep a made-up value", path)

    def set_unread(self, path: Path, entry: Unread) -> None:
        self._push(State(self.project, {**self.state.unread, path: entry}), self._edit_text(path), path)

    def read(self, text: str, spec: Spec) -> float:
        locale = QLocale()
        return read_number(
            text, spec, self.currency, decimal_comma=locale.decimalPoint() == ",", thousands=locale.groupSeparator()
        )

    def type_number(self, path: Path, text: str, spec: Spec) -> None:
        try:
            number = None if spec.blank and text.strip().lower() in ("", spec.blank) else self.read(text, spec)
        except UnreadableNumber as error:
            self.set_unread(path, Unread(text, str(error), error.readings))
        else:
            self.set(path, number)

    def label(self, path: Path) -> str:
        return label_at(edits.with_default_stated(self.project, path), path)

    def _edit_text(self, path: Path) -> str:
        return f"change {self.label(path).rpartition(' › ')[2]}"
