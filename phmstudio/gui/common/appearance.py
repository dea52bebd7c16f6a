"""This module holds the window's one theme, in light and dark. Not every desktop says which, so the user can choose."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common import settings

APPEARANCES = (("system", "As the system"), ("light", "Light"), ("dark", "Dark"))
_Role = QPalette.ColorRole
_COLOURS = {  # light, then dark
    "ground": ("#f4f6f8", "#1b1f24"),
    "card": ("#ffffff", "#252a31"),
    "side": ("#eaeef2", "#16191d"),
    "line": ("#d5dbe2", "#3c444e"),
    "text": ("#1b2330", "#e7ebf0"),
    "quiet": ("#566170", "#a3adba"),
    "disabled": ("#9aa3af", "#6b7480"),
    "accent": ("#0069a5", "#5db4ee"),
    "on_accent": ("#ffffff", "#0c1a24"),
    "picked": ("#d4e5f4", "#23405a"),
    "fault": ("#b3261e", "#ff9a90"),
    "fault_ground": ("#fbe0dd", "#4d2522"),
    "caution": ("#7d5200", "#ffc857"),
    "caution_ground": ("#fdeecb", "#463917"),
}
_STYLE = """
QFrame#card {{ background: {card}; border: 1px solid {line}; border-radius: 8px; }}
QFrame#strip {{ background: {card}; border-bottom: 1px solid {line}; }}
QFrame#footer {{ background: {card}; border-top: 1px solid {line}; }}
QListWidget#sidebar {{ background: {side}; border: none; outline: none; }}
QPushButton#primary {{ background: {accent}; color: {on_accent}; font-weight: bold; padding: 4px 14px; }}
QPushButton#primary, QPushButton#pill {{ border: 2px solid transparent; border-radius: 6px; }}
QPushButton#pill {{ background: {ground}; color: {quiet}; border-radius: 12px; padding: 4px 10px; }}
QPushButton#pill[tone="caution"] {{ background: {caution_ground}; color: {caution}; font-weight: bold; }}
QPushButton#pill[tone="fault"] {{ background: {fault_ground}; color: {fault}; font-weight: bold; }}
QPushButton#primary:focus, QPushButton#pill:focus {{ border-color: {text}; }}
QProgressBar#thin {{ border: none; background: transparent; }}
QProgressBar#thin::chunk {{ background: {accent}; }}
"""


def chosen() -> str:
    """Return the key of the appearance that the user chose."""
    return settings.stored("appearance") or "system"


def colour(name: str) -> QColor:
    """Return one of the theme's colours, to suit a light or a dark window."""
    return QColor(_COLOURS[name][QApplication.palette().color(_Role.Window).lightness() < 128])


def _palette(shades: dict[str, str]) -> QPalette:
    palette = QPalette(QColor(shades["card"]), QColor(shades["ground"]))
    roles = {
        "card": (_Role.Base, _Role.ToolTipBase),
        "ground": (_Role.AlternateBase,),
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
    shades = {name: pair[is_dark] for name, pair in _COLOURS.items()}
    QApplication.setPalette(_palette(shades))
    if isinstance(application := QApplication.instance(), QApplication):
        # Otherwise a style sheet stops a change of palette from reaching the widgets that are already there.
        application.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
        application.setStyleSheet(_STYLE.format(**shades))
