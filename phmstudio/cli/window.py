"""This module opens the window, or says what the machine lacks. Qt itself would abort, and blame the wrong library."""

import ctypes
import os
import sys

from phmstudio.cli.output import print_error

# Library: (Debian and Ubuntu package, RHEL and Fedora package).
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def open_window(source: str | None) -> int:
    """Run the window until it closes, and return the exit status."""
    if sys.platform == "linux" and (obstacle := _obstacle()):
        return print_error(obstacle)
    try:
        from phmstudio.gui.application import run_window
    except ImportError as error:
        return print_error(f"Qt cannot start: {error}")
    return run_window(source)


def _obstacle() -> str | None:
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    x11 = platform.startswith("xcb")
    if advice := missing_libraries(QT_LIBRARIES | X11_LIBRARIES if x11 else QT_LIBRARIES):
        return advice
    if x11 and not os.environ.get("DISPLAY"):
        return "there is no display to open the window on; `phmstudio --help` lists the commands that need none"
    return None


def missing_libraries(wanted: dict[str, tuple[str, str]]) -> str | None:
    """Return a message that says what to install, or None if all of these libraries can be loaded."""
    missing = [name for name in wanted if not _loads(name)]
    if not missing:
        return None
    debian, rhel = (" ".join(dict.fromkeys(wanted[name][system] for name in missing)) for system in (0, 1))
    return (
        f"Qt cannot start without {', '.join(missing)}.\n"
        f"  On Debian or Ubuntu: sudo apt install {debian}\n"
        f"  On RHEL or Fedora:   sudo dnf install {rhel}"
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
