"""What the program keeps between starts, and where. A site's environment variables outrank the user's choices."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings

FOLDER_VARIABLE = "PHMSTUDIO_STATE_FOLDER"
SWITCH_VARIABLES = {"autosave": "PHMSTUDIO_AUTOSAVE", "recent_files": "PHMSTUDIO_RECENT_FILES"}


def _stored() -> QSettings:
    """A plain file on every system, so that an administrator can find, read and delete it."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "phmstudio", "settings")


def keep_qt_from_remembering() -> None:
    """Qt's file chooser would list the folders visited in a file of its own, whatever the user has chosen."""
    QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, os.devnull)


def usual_folder() -> Path:
    return Path(_stored().fileName()).parent


def state_folder() -> Path:
    """It holds the autosaves and the list of recent files."""
    return Path(os.environ.get(FOLDER_VARIABLE) or stored("folder") or usual_folder()).expanduser().absolute()


def is_on(switch: str) -> bool:
    word = os.environ.get(SWITCH_VARIABLES[switch]) or stored(switch)
    return word.strip().lower() not in ("off", "0", "no", "false")


def stored(key: str) -> str:
    return str(_stored().value(key) or "")


def store(key: str, value: str) -> None:
    _stored().setValue(key, value)
