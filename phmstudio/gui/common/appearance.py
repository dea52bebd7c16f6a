"""This module holds the window's one theme, in light and dark. Not every desktop says which, so the user can choose."""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from phmstudio.files.resources import resource
from phmstudio.gui.common import settings

APPEARANCES = (("system", "As the system"), ("light", "Light"), ("dark", "Dark"))
_Role = QPalette.ColorRole
COLOURS = {  # light, then dark
    "ground": ("#f4f6f8", "#1b1f24"),
    "card": ("#ffffff", "#252a31"),
    "side": ("#eaeef2", "#16191d"),
    "line": ("#dde2e8", "#363d47"),
    "edge": ("#bcc5d0", "#535d6a"),  # of a control
    "text": ("#1b2330", "#e7ebf0"),
    "quiet": ("#566170", "#a3adba"),
    "disabled": ("#88929f", "#7b8594"),
    "accent": ("#00659f", "#5db4ee"),
    "on_accent": ("#ffffff", "#0c1a24"),
    "picked": ("#d4e5f4", "#213a52"),
    "ticked": ("#00659f", "#1f7fc0"),
    "good": ("#0b6e50", "#5fd3a8"),
    "good_ground": ("#d3eee3", "#1d4236"),
    "fault": ("#b3261e", "#ff9a90"),
    "fault_ground": ("#fbe0dd", "#4d2522"),
    "caution": ("#7d5200", "#ffc857"),
    "caution_ground": ("#fdeecb", "#463917"),
}


def chosen() -> str:
    """Return the key of the appearance that the user chose."""
    return settings.stored("appearance") or "system"


def _is_dark() -> bool:
    return QApplication.palette().color(_Role.Window).lightness() < 128


def colour(name: str) -> QColor:
    """Return one of the theme's colours, to suit a light or a dark window."""
    return QColor(COLOURS[name][_is_dark()])


def themed(file: str) -> str:
    """Return the text of one of the theme's files, with the present colours in place of their names."""
    folder, shades = resource("theme"), {name: colour(name).name() for name in COLOURS}
    return Template((folder / file).read_text(encoding="utf-8")).safe_substitute(shades, pictures=folder.as_posix())


def ground(tone: str) -> QColor | None:
    """Return the shade behind a cell in this tone, or None if the tone has none."""
    return colour(f"{tone}_ground") if f"{tone}_ground" in COLOURS else None


def set_tone(widget: QWidget, tone: str) -> None:
    """Give a box or a button the look that the style sheet has for a tone."""
    if (widget.property("tone") or "") != tone:
        widget.setProperty("tone", tone)
        widget.style().polish(widget)
        widget.update()


def _palette(shades: dict[str, str]) -> QPalette:
    palette = QPalette(QColor(shades["card"]), QColor(shades["ground"]))
    roles = {
        "card": (_Role.Base, _Role.ToolTipBase),
        "ground": (_Role.AlternateBase,),
        "line": (_Role.Mid,),
        "text": (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText),
        "quiet": (_Role.PlaceholderText,),
        "accent": (_Role.Highlight, _Role.Link, _Role.Accent),
        "on_accent": (_Role.HighlightedText,),
    }
    for name, users in roles.items():
        for role in users:
            palette.setColor(role, QColor(shades[name]))
    for role in roles["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(shades["disabled"]))
    return palette


def apply() -> None:
    """Give the whole application the chosen appearance."""
    is_dark_system = QApplication.styleHints().colorScheme() is Qt.ColorScheme.Dark
    is_dark = is_dark_system if chosen() == "system" else chosen() == "dark"
    shades = {name: pair[is_dark] for name, pair in COLOURS.items()}
    QApplication.setPalette(_palette(shades))
    # Otherwise a style sheet stops a change of palette from reaching the widgets that are already there.
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
    for window in QApplication.topLevelWidgets():
        if isinstance(window, QMainWindow):
            set_style(window)


def set_style(window: QMainWindow) -> None:
    """Give a window, and so its dialogs, the style sheet.

    On the application it would restyle each widget whenever it is nested in another, which triples a page's cost.
    """
    window.setStyleSheet(themed("window.qss"))
