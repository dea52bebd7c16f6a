"""This module writes a file so that it is always wholly old or wholly new."""

import errno
import glob
import os
import secrets
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from phmstudio.files.access import create_like

BACKUP_SUFFIX = ".bak"
_ABANDONED_SECONDS = 600
_RETRIES = 10 if os.name == "nt" else 0


def write_atomically(path: Path, content: bytes | Iterable[bytes], *, backup: bool = False) -> None:
    """Write beside the target and rename over it, which also works on network shares. Raise OSError on failure.

    With `backup`, the old contents stay beside it, if there is room.
    """
    target = Path(os.path.realpath(path))  # a link stays a link
    if target.exists() and not os.access(target, os.W_OK):
        # Renaming would get round the protection, since it needs only the folder to be writable.
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder", str(path))
    _remove_leftovers(target)
    try:
        _write(target, target, content, backup)
    except OSError as error:
        if error.errno is None:
            raise
        cause = (error.strerror or "").rstrip(".")
        if os.name == "nt" and (refused := sorted(set(target.name) & set('<>:"|?*'))):
            cause = f"Windows does not allow {' or '.join(refused)} in a name"
        # The system names the temporary file, or none, and the user knows only their own.
        raise OSError(error.errno, cause, str(path)) from error


def _write(path: Path, like: Path, content: bytes | Iterable[bytes], backup: bool) -> None:
    temporary = path.with_name(f".{like.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with create_like(like, temporary) if like.exists() else temporary.open("xb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        if backup:
            with suppress(OSError):  # the new work matters more than a copy of the old
                if (old := path.read_bytes()) != content:
                    _write(path.with_name(path.name + BACKUP_SUFFIX), path, old, False)
        _replace(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)
    _flush_folder(path.parent)


def _replace(temporary: Path, path: Path) -> None:
    for _ in range(_RETRIES):
        try:
            temporary.replace(path)
            return
        except PermissionError:  # on Windows, a virus scanner holds each new file for a moment
            time.sleep(0.1)
    try:
        temporary.replace(path)
    except PermissionError as error:
        if _RETRIES:  # Windows says only "Access is denied" of a report that is still open in its viewer
            raise PermissionError(error.errno, "It is open in another program, or you may not replace it") from error
        raise


def _flush_folder(folder: Path) -> None:
    """Make the rename survive a power cut, where that is possible. Windows and some shares cannot."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _remove_leftovers(target: Path) -> None:
    """Remove the temporary files of saves that were killed, as each is a copy of the project."""
    with suppress(OSError):
        for leftover in target.parent.glob(f".{glob.escape(target.name[:50])}.{'[0-9a-f]' * 8}.tmp"):
            if time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                leftover.unlink()
