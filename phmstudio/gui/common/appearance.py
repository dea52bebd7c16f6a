"""Light or dark. Not every desktop says which it is, so the user can."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from phmstudio.gui.common import settings

APPEARANCES = (("system", "As the system"), ("light", "Light"), ("dark", "Dark"))
Role = QPalette.ColorRole


def chosen() -> str:
    return settings.stored("appearance") or "system"


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor("#3d3d3d" if dark else "#efefef"), QColor("#303030" if dark else "#efefef"))
    for role, light, shade in (
        (Role.Base, "#ffffff", "#1f1f1f"),
        (Role.AlternateBase, "#f7f7f7", "#2a2a2a"),
        (Role.Highlight, "#308cc6", "#2a7ab0"),
        (Role.HighlightedText, "#ffffff", "#ffffff"),
        (Role.PlaceholderText, "#808080", "#9a9a9a"),
        (Role.Link, "#0b57d0", "#8ab4f8"),
    ):
        palette.setColor(role, QColor(shade if dark else light))
    for role in (Role.Text, Role.WindowText, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#7c7c7c" if dark else "#a8a8a8"))
    return palette


def apply() -> None:
    QApplication.setPalette(QPalette() if chosen() == "system" else _palette(chosen() == "dark"))
