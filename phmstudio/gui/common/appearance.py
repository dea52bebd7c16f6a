"""This module makes the window light or dark. Not every desktop says which it is, so the user can choose."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common import settings

APPEARANCES = (("system", "As the system"), ("light", "Light"), ("dark", "Dark"))
_ColourRole = QPalette.ColorRole


def chosen() -> str:
    """Return the key of the appearance that the user chose."""
    return settings.stored("appearance") or "system"


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor("#3d3d3d" if dark else "#efefef"), QColor("#303030" if dark else "#efefef"))
    for role, light, shade in (
        (_ColourRole.Base, "#ffffff", "#1f1f1f"),
        (_ColourRole.AlternateBase, "#f7f7f7", "#2a2a2a"),
        (_ColourRole.Highlight, "#308cc6", "#2a7ab0"),
        (_ColourRole.HighlightedText, "#ffffff", "#ffffff"),
        (_ColourRole.PlaceholderText, "#808080", "#9a9a9a"),
        (_ColourRole.Link, "#0b57d0", "#8ab4f8"),
    ):
        palette.setColor(role, QColor(shade if dark else light))
    for role in (_ColourRole.Text, _ColourRole.WindowText, _ColourRole.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#7c7c7c" if dark else "#a8a8a8"))
    return palette


def apply() -> None:
    """Give the whole application the chosen appearance."""
    QApplication.setPalette(QPalette() if chosen() == "system" else _palette(chosen() == "dark"))
