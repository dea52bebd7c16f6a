"""This module fades results that are out of date. It lies over them, so nothing moves when it comes or goes."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from phmstudio.gui.common import appearance


class Veil(QWidget):
    """A `Veil` covers its parent, and lets the mouse through."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        parent.installEventFilter(self)

    def say(self, words: str) -> None:
        """Fade the parent and write these words over it or, if there are none, lift the veil."""
        self.setAccessibleName(words)
        self.setVisible(bool(words))
        self.raise_()
        self.update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        haze, metrics = appearance.colour("ground"), self.fontMetrics()
        haze.setAlphaF(0.6)
        words = metrics.elidedText(self.accessibleName(), Qt.TextElideMode.ElideRight, self.width() - 60)
        badge = QRect(0, 0, metrics.horizontalAdvance(words) + 36, metrics.height() + 20)
        badge.moveCenter(self.rect().center())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), haze)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(appearance.colour("caution"))
            painter.setBrush(appearance.colour("caution_ground"))
            painter.drawRoundedRect(badge, 8, 8)
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, words)
