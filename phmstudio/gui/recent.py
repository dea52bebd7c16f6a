"""The list of recently used project files."""

from pathlib import Path

from PySide6.QtCore import QSettings

_MOST = 8


def settings() -> QSettings:
    """A plain file on every system, so that an administrator can find, read and delete it."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "phmstudio", "settings")


def recent_files() -> list[Path]:
    stored = settings().value("recent_files") or []
    return [Path(str(name)) for name in (stored if isinstance(stored, list) else [stored])]


def remember(file: Path) -> None:
    files = [file, *(other for other in recent_files() if other != file)]
    settings().setValue("recent_files", [str(one) for one in files[:_MOST]])


def forget_all() -> None:
    settings().remove("recent_files")
