"""This module keeps a copy of unsaved edits, and finds the copies that a crash left behind."""

import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSysInfo, QTimer, Signal

from phmstudio.files.atomic import write_atomically
from phmstudio.files.project_file import file_content
from phmstudio.gui.common import settings
from phmstudio.gui.project.document import Document
from phmstudio.model.project import Project

DELAY_MILLISECONDS = 2000


def _folder() -> Path:
    return settings.state_folder() / "autosave"


@dataclass(frozen=True)
class AutosaveCopy:
    """An `AutosaveCopy` is an ordinary project file. The running window that holds its lock owns it."""

    path: Path
    lock: QLockFile

    @classmethod
    def claim(cls, path: Path) -> "AutosaveCopy | None":
        """Lock the copy at a path and return it, or return None if it cannot be locked."""
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # a window may stay open for weeks
        # Qt never frees a lock that a power cut left empty, or that names another machine or this one's old name.
        # Removing one fails while its owner holds it open.
        held = lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0))
        return cls(path, lock) if held else None

    def write(self, project: Project, file: Path | None, fingerprint: str) -> None:
        origin = {"file": str(file or ""), "fingerprint": fingerprint, "machine": QSysInfo.machineHostName()}
        write_atomically(self.path.with_suffix(".json"), json.dumps(origin).encode())
        write_atomically(self.path, file_content(project))

    def origin(self) -> tuple[Path | None, str]:
        """Return the file that was being edited, if any, and its fingerprint at the time."""
        file = self._recorded("file")
        return Path(file) if file else None, self._recorded("fingerprint")

    def other_machine(self) -> str:
        """Return the computer that made the copy, if not this one. Not every share can tell if it is still in use."""
        machine = self._recorded("machine")
        return "" if machine == QSysInfo.machineHostName() else machine

    def _recorded(self, key: str) -> str:
        try:
            return str(json.loads(self.path.with_suffix(".json").read_bytes())[key] or "")
        except (OSError, ValueError, LookupError, TypeError):
            return ""

    def discard(self) -> None:
        with suppress(OSError):
            for file in (self.path, self.path.with_suffix(".json"), *self.path.parent.glob(f".{self.path.stem}.*.tmp")):
                file.unlink(missing_ok=True)
        self.lock.unlock()


def abandoned_copies() -> list[AutosaveCopy]:
    """Claim and return the copies that no window owns, newest first. The caller must adopt, discard or unlock each."""
    try:
        paths = sorted(_folder().glob("*.phm"), key=lambda path: -path.stat().st_mtime)
    except OSError:
        return []
    return [copy for path in paths if (copy := AutosaveCopy.claim(path))]


class Autosave(QObject):
    """An `Autosave` writes a copy of the project soon after each edit, and removes it once the project is saved."""

    troubled = Signal(str)  # why unsaved work has no copy, or nothing once that is mended

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._copy: AutosaveCopy | None = None
        # One thread, so that a slow share never stalls the window, and a write never overtakes a removal.
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="autosave")
        self._soon = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self._soon.timeout.connect(self.write_now)
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._on_clean)

    def _schedule(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _on_clean(self, clean: bool) -> None:
        if clean:
            self.discard()
            self.troubled.emit("")

    def adopt(self, copy: AutosaveCopy) -> None:
        """Write later edits to a recovered copy."""
        self.discard()
        self._copy = copy

    def write_now(self) -> None:
        document = self._document
        if not document.is_modified or not settings.is_on("autosave"):
            return
        if self._copy is None:
            with suppress(OSError):
                _folder().mkdir(0o700, parents=True, exist_ok=True)
            self._copy = AutosaveCopy.claim(_folder() / f"{secrets.token_hex(6)}.phm")
        if self._copy is None:
            self.troubled.emit(f"Autosave cannot write to {_folder()}. Save your work.")
        else:
            self._writer.submit(self._write, self._copy, document.project, document.file, document.fingerprint)

    def _write(self, copy: AutosaveCopy, project: Project, file: Path | None, fingerprint: str) -> None:
        try:
            copy.write(project, file, fingerprint)
        except OSError as error:
            self.troubled.emit(f"Autosave failed: {error.strerror or error}. Save your work.")
        else:
            self.troubled.emit("")

    def discard(self) -> None:
        if self._copy is not None:
            self._writer.submit(self._copy.discard)
            self._copy = None

    def shut_down(self) -> None:
        """Remove the copy and stop. Call this at an orderly exit, after the user has saved or declined to."""
        self._document.changed.disconnect(self._schedule)
        self._soon.stop()
        self.discard()
        self._writer.shutdown()
