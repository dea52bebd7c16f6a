"""This module keeps the list of recently used project files."""

import os
from contextlib import suppress
from pathlib import Path

from phmstudio.files.atomic import write_atomically
from phmstudio.gui.common import settings

_MOST = 8


def _list_file() -> Path:
    return settings.state_folder() / "recent-files.txt"


def recent_files() -> list[Path]:
    with suppress(OSError):
        if settings.is_on("recent_files"):
            return [Path(os.fsdecode(line)) for line in _list_file().read_bytes().splitlines()[:_MOST] if line]
    return []


def remember(file: Path) -> None:
    """Put a file at the top of the list, unless the list is turned off."""
    files = [file, *(other for other in recent_files() if other != file)]
    with suppress(OSError):  # a convenience must never stop a save
        if settings.is_on("recent_files"):
            _list_file().parent.mkdir(0o700, parents=True, exist_ok=True)
            write_atomically(_list_file(), b"".join(os.fsencode(one) + b"\n" for one in files[:_MOST]))


def forget_all() -> None:
    with suppress(OSError):
        _list_file().unlink()
