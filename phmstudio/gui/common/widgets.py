"""Small widgets that behave the same everywhere. A user's text is never read as markup."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap, QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox, QHBoxLayout, QLabel, QLayout, QPushButton, QVBoxLayout, QWidget


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def tone_colour(tone: str) -> QColor:
    light, dark = {"quiet": ("#5c5c5c", "#b0b0b0"), "fault": ("#b3261e", "#ff8a80"), "caution": ("#8a5a00", "#ffc857")}[
        tone
    ]
    return QColor(dark if is_dark() else light)


class Label(QLabel):
    """Plain text. A tone is "quiet", "fault" or "caution"."""

    def __init__(
        self, text: str = "", *, tone: str = "", wrap: bool = True, scale: float = 1, bold: bool = False
    ) -> None:
        super().__init__()
        self._tone = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        if wrap:
            self.setMinimumWidth(20)  # one long word must not widen the window
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)
        self.set_tone(tone)

    def set_tone(self, tone: str) -> None:
        self._tone = tone
        if tone and self.palette().color(QPalette.ColorRole.WindowText) != tone_colour(tone):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, tone_colour(tone))
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_tone(self._tone)
        super().changeEvent(event)

    def say(self, text: str) -> None:
        """Shows the text, and takes no room if there is none."""
        self.setText(text)
        self.setVisible(bool(text))


def help_label(text: str = "") -> Label:
    return Label(text, tone="quiet", scale=0.92)


def tooltip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>" if text else ""


class Choice(QComboBox):
    """A list of (key, label). `on_pick` hears of the user's choices only."""

    def __init__(self, name: str, on_pick: Callable[[Any], object], letters: int = 12) -> None:
        super().__init__()
        self._options: list[tuple[Any, str]] = []
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)
        self.activated.connect(lambda: on_pick(self.key))

    @property
    def key(self) -> Any:
        return self._options[self.currentIndex()][0] if self.currentIndex() >= 0 else None

    def offer(self, options: Sequence[tuple[Any, str]], key: Any = None) -> None:
        """Shows `key` or, with none, keeps the present choice if it is still offered, or else takes the first."""
        keys = [option[0] for option in options]
        wanted = self.key if key is None else key
        if list(options) != self._options:
            self._options = list(options)
            self.clear()
            self.addItems([label for _, label in options])
        self.setCurrentIndex(keys.index(wanted) if wanted in keys else 0 if key is None else -1)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a form past a list must not change an input


def button(text: str, on_click: Callable[[], object], hint: str = "") -> QPushButton:
    made = QPushButton(text.replace("&", "&&"))
    made.setToolTip(tooltip(hint))
    made.setAutoDefault(False)
    if len(text) == 1:
        made.setAccessibleName(hint)
        made.setFixedWidth(made.sizeHint().height() + 2)
    made.clicked.connect(lambda: on_click())
    return made


def _filled(layout: QHBoxLayout | QVBoxLayout, items: Sequence[QWidget | QLayout | None], grow: QWidget | None) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, int(item is grow))


def row(*items: QWidget | QLayout | None, grow: QWidget | None = None) -> QHBoxLayout:
    """None is a gap that stretches."""
    layout = QHBoxLayout()
    layout.setSpacing(6)
    _filled(layout, items, grow)
    return layout


def column(
    *items: QWidget | QLayout | None, grow: QWidget | None = None, spacing: int = 4, margin: int = 0
) -> QVBoxLayout:
    layout = QVBoxLayout()
    layout.setSpacing(spacing)
    _filled(layout, items, grow)
    layout.setContentsMargins(margin, margin, margin, margin)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def swatch(colour: str) -> QIcon:
    image = QPixmap(32, 32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.fillRect(5, 5, 22, 22, QColor(colour))
    icon = QIcon(image)
    icon.addPixmap(image, QIcon.Mode.Selected)
    return icon
