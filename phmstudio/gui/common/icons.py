"""This module draws the window's icons from a few strokes, in one of the theme's colours and at any scale."""

from functools import cache

from PySide6.QtGui import QIcon, QPixmap

from phmstudio.gui.common.appearance import colour, themed

_PIXELS = 96  # Qt shrinks it to suit the screen
# Each is an SVG path in a square of 16. A button whose text begins with one of the symbols shows its icon instead.
STROKES = {
    "✕": "M4 4l8 8M12 4l-8 8",
    "↑": "M8 13V3M4 7l4-4 4 4",
    "↓": "M8 3v10M4 9l4 4 4-4",
    "▸": "M6 4l4 4-4 4",
    "▾": "M4 6l4 4 4-4",
    "▶": "M4.5 3v10l8-5z",
    "■": "M4 4h8v8H4z",
    "fleet": "M2 2.5h5v4H2zM9 2.5h5v4H9zM2 9.5h5v4H2zM9 9.5h5v4H9z",
    "parts": "M8 1.5l5.6 3.2v6.6L8 14.5l-5.6-3.2V4.7zM6 8a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
    "maintenance": "M2 3.5h12v10H2zM5 2v3M11 2v3M5.5 9l2 2 3-3.5",
    "spares": "M2 5l6-3 6 3v6.5l-6 3-6-3zM2 5l6 3 6-3M8 8v6.5",
    "offer": "M1.5 8.5h3l2-5.5 3 10 2-4.5h3",
    "strategies": "M8 14V9L3 3M8 9l5-6M3 6V3h3M13 6V3h-3",
    "money": "M1.5 4h13v8h-13zM6.3 8a1.7 1.7 0 1 0 3.4 0a1.7 1.7 0 1 0-3.4 0",
    "project": "M3.5 2h6l3 3v9h-9zM6 8h4M6 11h4",
    "summary": "M2 2.5h12v11H2zM2 7h12M8 7v6.5",
    "cost": "M2 2v12h12M4.5 11l3-4 2 2 4-5",
    "availability": "M2 8a6 6 0 1 0 12 0a6 6 0 1 0-12 0M8 4.5V8l2.5 1.5",
    "risk": "M2.5 13.5v-2M6 13.5V3M9.5 13.5V6M13 13.5v-4",
    "forecast": "M2 11l4-3 8-5M6 8l8 3M10 7.5h.1M13.5 7h.1",
    "history": "M2 4h6M11 4h3M2 8h2M7 8h7M2 12h8M13 12h1",
    "compare": "M2 5h11l-2.5-2.5M14 11H3l2.5 2.5",
    "study": "M2.5 7a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0M10.5 10.5L14 14",
    "more": "M8 3v10M3 8h10",
}


@cache
def _rendered(svg: str) -> QPixmap:
    image = QPixmap()
    image.loadFromData(svg.encode())
    return image


def _drawn(name: str, ink: str) -> QPixmap:
    return _rendered(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_PIXELS}" height="{_PIXELS}" viewBox="0 0 16 16">'
        f'<path d="{STROKES[name]}" fill="none" stroke="{ink}" stroke-width="1.4" stroke-linecap="round" '
        'stroke-linejoin="round"/></svg>'
    )


def drawing(name: str) -> QIcon:
    """Return one of the theme's SVG files, in the present colours."""
    return QIcon(_rendered(themed(f"{name}.svg")))


@cache
def _icon(name: str, ink: str, disabled: str) -> QIcon:
    made = QIcon(_drawn(name, ink))
    made.addPixmap(_drawn(name, disabled), QIcon.Mode.Disabled)
    return made


def icon(name: str, tone: str = "text") -> QIcon:
    """Return one of the `STROKES` in the present theme. It must be asked for again when the theme changes."""
    return _icon(name, colour(tone).name(), colour("disabled").name())
