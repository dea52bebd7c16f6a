"""This module adds the Start menu entry and the `.phm` association, for this user only.

The bundle's own program makes them, because Windows by default runs no PowerShell script.
"""

import sys

if sys.platform != "win32":
    raise ImportError("this module is for Windows")

import ctypes
import winreg
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFile, QStandardPaths

_CLASSES, _KIND = "Software\\Classes\\", "PHMStudio.Project"
_ASSOCIATIONS_CHANGED = 0x08000000


def _link() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation), "PHM Studio.lnk")


def _keys(program: Path) -> dict[str, str]:
    """Return the registry's keys and values, each after the key that holds it."""
    return {
        ".phm": _KIND,
        _KIND: "PHM Studio project",
        rf"{_KIND}\DefaultIcon": f'"{program}",0',
        rf"{_KIND}\shell": "open",
        rf"{_KIND}\shell\open": "",
        rf"{_KIND}\shell\open\command": f'"{program}" "%1"',
    }


def _add(program: Path) -> None:
    _link().parent.mkdir(parents=True, exist_ok=True)
    if not QFile.link(str(program), str(_link())):
        raise OSError(f"{_link()} could not be written")
    for key, value in _keys(program).items():
        winreg.SetValue(winreg.HKEY_CURRENT_USER, _CLASSES + key, winreg.REG_SZ, value)


def _remove(program: Path) -> None:
    for key in reversed(_keys(program)):
        with suppress(FileNotFoundError):
            # Another program may have taken the suffix over since.
            if key != ".phm" or winreg.QueryValue(winreg.HKEY_CURRENT_USER, _CLASSES + key) == _KIND:
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _CLASSES + key)


def main(words: list[str]) -> None:
    if words not in ([], ["--remove"]):
        sys.exit("usage: add-to-menu.cmd [--remove]")
    try:
        _link().unlink(missing_ok=True)
        (_remove if words else _add)(Path(sys.executable).with_name("PHM Studio.exe"))
    except OSError as error:
        sys.exit(f"The Start menu could not be changed: {error}")
    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
    print("PHM Studio was taken out of the Start menu." if words else "PHM Studio is in the Start menu.")
