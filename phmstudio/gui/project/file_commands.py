"""This module carries out New, Open and Save, and asks before anything could be lost."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from phmstudio.files import project_file
from phmstudio.files.examples import EXAMPLE_PREFIX
from phmstudio.gui.common import dialogs
from phmstudio.gui.project import recent
from phmstudio.gui.project.autosave import Autosave, AutosaveCopy, abandoned_copies
from phmstudio.gui.project.document import Document
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.edits import new_project
from phmstudio.model.faults import Fault, ProjectError

_MOST_SHOWN = 6
NEW_QUESTION = (
    "Is the fleet already in service, or new?\n\n"
    "In service, its units have a mix of ages and are already paid for. A new fleet buys every unit at the start, and "
    "has few failures from wear in its first years. You can change this later, under Fleet."
)


class FileCommands(QObject):
    """`FileCommands` moves the document to and from its file, and offers back what a crash left unsaved."""

    saved = Signal()
    example_opened = Signal()

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.autosave = Autosave(document, self)

    def may_discard(self) -> bool:
        """Offer to save any changes, and return whether the project may now be closed."""
        if not self._document.is_modified:
            return True
        question = f'Save the changes to "{self._document.project.name}"?'
        answer = dialogs.ask(self._window, question, ("Save", "Discard", "Cancel"))
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if not self.may_discard():
            return
        answer = dialogs.ask(self._window, NEW_QUESTION, ("Already in service", "New", "Cancel"), calm=True)
        if answer != "Cancel":
            self._document.open(new_project(in_service=answer != "New"), None)

    def choose_and_open(self) -> None:
        if file := dialogs.file_to_open(self._window, "Open a project", self._folder()):
            self.open(str(file))

    def open(self, source: str) -> None:
        """Open a file or an example. If it cannot be read, leave the open project as it is."""
        # Taken first, so that a change made while the file is being read still counts as one.
        fingerprint = project_file.fingerprint(Path(source))
        try:
            project = project_file.load_draft(source)
        except ProjectError as error:
            self._report(f"{source} cannot be opened.", error.faults, ("OK",))
            return
        faults, correct = find_faults(project), "Open to correct"
        if faults and self._report(f"{source} has faults.", faults, (correct, "Cancel")) != correct:
            return
        # A backup opens as a copy: work saved into it would be overwritten by the next save of its project.
        file = None if source.startswith(EXAMPLE_PREFIX) or source.lower().endswith(".bak") else Path(source).absolute()
        modified = self._document.is_modified
        if not self.may_discard():
            return
        if modified and not self._document.is_modified:
            self.open(source)  # the changes may just have been saved into this very file
            return
        self._document.open(project, file, fingerprint)
        if file:
            recent.remember(file)
        elif source.startswith(EXAMPLE_PREFIX):
            self.example_opened.emit()

    def offer_recovery(self, wanted: str | None = None) -> bool:
        """Offer each autosave, the `wanted` file's first, and return whether one was recovered. The rest are kept."""
        recovered, file = False, Path(wanted).absolute() if wanted else None
        copies = sorted(abandoned_copies(), key=lambda copy: file is None or copy.origin()[0] != file)
        for number, copy in enumerate(copies, 1):
            if not recovered and self._recover(copy, len(copies) - number):
                recovered = True
            else:
                copy.lock.unlock()
        return recovered

    def _recover(self, copy: AutosaveCopy, others: int) -> bool:
        try:
            project, when = project_file.load_draft(copy.path), datetime.fromtimestamp(copy.path.stat().st_mtime)
        except ProjectError as error:
            opening = f"The autosave {copy.path} cannot be opened."
            if self._report(opening, error.faults, ("Discard", "Later")) == "Discard":
                copy.discard()
            return False
        text = "PHM Studio did not close properly. "
        text += f'It kept unsaved changes to "{project.name}", from {when:%Y-%m-%d %H:%M}.'
        text += f"\n\nIts file is {file}." if (file := copy.origin()[0]) else "\n\nIt had not been saved as a file."
        if machine := copy.other_machine():
            text += f"\n\nIt was being edited on the computer {machine}. If it is still open there, choose Later."
        if others:
            text += f"\n\nUnsaved work from {counted(others, 'other window')} is kept too, and will be offered later."
        answer = dialogs.ask(self._window, text, ("Recover", "Discard", "Later"))
        if answer == "Discard":
            copy.discard()
        elif answer == "Recover":
            self._document.open(project, *copy.origin())
            self._document.undo_stack.resetClean()
            self.autosave.adopt(copy)
        return answer == "Recover"

    def _report(self, opening: str, faults: Sequence[Fault], answers: Sequence[str]) -> str:
        text, details = "\n\n".join([opening, *(str(fault)[:300] for fault in faults[:_MOST_SHOWN])]), ""
        if len(faults) > _MOST_SHOWN:
            text += f"\n\nThere are {len(faults) - _MOST_SHOWN:,} more in the details."
            details = "\n".join(map(str, faults[:1000]))
        return dialogs.ask(self._window, text, answers, details)

    def _folder(self) -> Path | None:
        last = self._document.file or next(iter(recent.recent_files()), None)
        return last.parent if last else None

    def save(self) -> bool:
        """Save the project, asking for a file if it has none, and return whether it was saved."""
        return self._write(self._document.file) if self._document.file else self.save_as()

    def save_as(self) -> bool:
        document = self._document
        suggested = document.file or (self._folder() or Path()) / dialogs.file_name(document.project.name, "phm")
        file = dialogs.file_to_write(self._window, "Save the project", dialogs.PROJECTS, suggested.with_suffix(".phm"))
        return file is not None and self._write(file)

    def _write(self, file: Path) -> bool:
        document = self._document
        if unread := list(document.state.unread):
            text = f"What is typed in {document.label(unread[0])} cannot be read, so its earlier value would be saved."
            if dialogs.ask(self._window, text, ("Save anyway", "Correct it")) != "Save anyway":
                document.pointed_at.emit(unread[0])
                return False
        if file == document.file and project_file.fingerprint(file) not in ("", document.fingerprint):
            text = f"{file} has been changed by someone else, or by another program, since you opened it."
            answer = dialogs.ask(self._window, text, ("Save As…", "Overwrite", "Cancel"))
            if answer != "Overwrite":
                return answer == "Save As…" and self.save_as()
        try:
            document.fingerprint = project_file.save(document.project, file)
        except OSError as error:
            text = f"{file} could not be saved: {error.strerror or error}.\n\n"
            text += "Your changes are still here, and any earlier file is whole."
            return dialogs.ask(self._window, text, ("Save As…", "Cancel")) == "Save As…" and self.save_as()
        document.file = file
        document.undo_stack.setClean()
        recent.remember(file)
        self.saved.emit()
        return True
