"""This module keeps settings between starts. A site's environment variables outrank the user's choices."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings

FOLDER_VARIABLE = "PHMSTUDIO_STATE_FOLDER"
SWITCH_VARIABLES = {"autosave": "PHMSTUDIO_AUTOSAVE", "recent_files": "PHMSTUDIO_RECENT_FILES"}


def _settings_file() -> QSettings:
    """Return the settings. They are a plain file on every system, which an administrator can find, read and delete."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "phmstudio", "settings")


def keep_qt_from_remembering() -> None:
    """Stop Qt's file chooser from listing the folders visited in a file of its own, whatever the user has chosen."""
    QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, os.devnull)


def usual_folder() -> Path:
    return Path(_settings_file().fileName()).parent


def state_folder() -> Path:
    """Return the folder that holds the autosaves and the list of recent files."""
    return Path(os.environ.get(FOLDER_VARIABLE) or stored("folder") or usual_folder()).expanduser().absolute()


def is_on(switch: str) -> bool:
    """Return whether "autosave" or "recent_files" is on, as each is unless it was turned off."""
    word = os.environ.get(SWITCH_VARIABLES[switch]) or stored(switch)
    return word.strip().lower() not in ("off", "0", "no", "false")


def stored(key: str) -> str:
    return str(_settings_file().value(key) or "")


def store(key: str, value: str) -> None:
    _settings_file().setValue(key, value)
