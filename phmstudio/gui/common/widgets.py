"""This module holds small widgets and layouts that behave alike everywhere. A user's text is never read as markup."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPalette, QPixmap, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QGridLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

from phmstudio.gui.common.appearance import colour
from phmstudio.gui.common.icons import STROKES, icon

NUMBER_BOX_LETTERS = 15


def letters_wide(widget: QWidget, letters: int) -> int:
    """Return the width in pixels of so many average letters in the widget's font."""
    return widget.fontMetrics().averageCharWidth() * letters


def capitalised(text: str) -> str:
    """Return the text with a capital first letter. Unlike `str.capitalize`, leave the other letters alone."""
    return text[:1].upper() + text[1:]


def matches_search(text: str, search: str) -> bool:
    """Return whether the text holds every word of a search, in any order and either case."""
    return all(word in text.casefold() for word in search.casefold().split())


class Label(QLabel):
    """A `Label` shows plain text, optionally in the tone "quiet", "fault" or "caution"."""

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
        if tone and self.palette().color(QPalette.ColorRole.WindowText) != colour(tone):
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour(tone))
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_tone(self._tone)
        super().changeEvent(event)

    def show_or_hide(self, text: str) -> None:
        """Show the text, or take no room if there is none."""
        self.setText(text)
        self.setVisible(bool(text))


class ElidedLabel(Label):
    """An `ElidedLabel` keeps to its `lines`, whatever its text. What does not fit is in its tooltip."""

    lines = 1

    def __init__(self, text: str = "", *, tone: str = "", scale: float = 1, bold: bool = False) -> None:
        super().__init__(text, tone=tone, wrap=False, scale=scale, bold=bold)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area, whole = self.contentsRect(), " ".join(self.text().split())
        rest, above = whole, ""
        for _ in range(self.lines - 1):
            fitting = self.fontMetrics().elidedText(rest, Qt.TextElideMode.ElideRight, area.width())
            if fitting != rest and (line := fitting.rpartition(" ")[0]):
                rest, above = rest[len(line) + 1 :], f"{above}{line}\n"
        last = self.fontMetrics().elidedText(rest, Qt.TextElideMode.ElideRight, area.width())
        shown = above + last
        self.setToolTip(tooltip(whole if last != rest else ""))
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), shown)

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


def help_label(text: str = "") -> Label:
    return Label(text, tone="quiet", scale=0.92)


def tooltip(text: str) -> str:
    """Return plain text as a tooltip that wraps."""
    return f"<qt>{escape(text)}</qt>" if text else ""


class Choice(QComboBox):
    """A `Choice` is a drop-down list of (key, label). It calls `on_pick` for the user's choices only."""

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
        """List the options and select `key`. With no key, keep the present choice if offered, or take the first."""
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


class ElidedChoice(Choice):
    """An `ElidedChoice` gives up width when there is little, and ends a label that does not fit with dots."""

    def minimumSizeHint(self) -> QSize:
        return QSize(letters_wide(self, 14), super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, self.width() - 32
        )
        with (painter := QStylePainter(self)):
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


def prompt_list(
    prompt: str, options: Sequence[tuple[str, str]], on_pick: Callable[[str], None], letters: int
) -> Choice:
    """Return a list that shows a prompt until one of its options is picked."""
    choice = Choice(prompt, lambda key: on_pick(key) if key else None, letters)
    choice.offer([("", f"{prompt}…"), *options])
    return choice


class IconButton(QPushButton):
    """An `IconButton` shows an icon in place of the symbol that its text begins with, in the theme's colour."""

    _symbol = ""

    def setText(self, text: str) -> None:
        self._symbol = text[0]
        super().setText(text[1:].strip())
        self._draw_icon()

    def _draw_icon(self) -> None:
        self.setIcon(icon(self._symbol, "accent" if self.isFlat() else "text"))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and self._symbol:
            self._draw_icon()
        super().changeEvent(event)


def button(text: str, on_click: Callable[[], object], hint: str = "") -> QPushButton:
    """Return a push button. One that shows a single symbol is square, and takes the hint as its accessible name."""
    made = IconButton() if text[:2].rstrip() in STROKES else QPushButton()
    made.setText(text.replace("&", "&&"))
    made.setToolTip(tooltip(hint))
    made.setAutoDefault(False)
    if len(text) == 1:
        made.setAccessibleName(hint)
        made.setObjectName("symbol")
        made.setFixedSize(QSize(1, 1) * (made.fontMetrics().height() + 11))
    made.clicked.connect(lambda: on_click())
    return made


def _filled(
    layout: QBoxLayout, items: Sequence[QWidget | QLayout | None], grow: QWidget | None, spacing: int, margin: int
) -> QBoxLayout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, int(item is grow))
    return layout


def row(*items: QWidget | QLayout | None, grow: QWidget | None = None, spacing: int = 6) -> QBoxLayout:
    """Lay items out from left to right. None is a gap that stretches, and `grow` takes any spare room."""
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight), items, grow, spacing, 0)


def column(
    *items: QWidget | QLayout | None, grow: QWidget | None = None, spacing: int = 4, margin: int = 0
) -> QBoxLayout:
    """Lay items out from top to bottom. None is a gap that stretches, and `grow` takes any spare room."""
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom), items, grow, spacing, margin)


def headed_grid(stretches: Mapping[str, int]) -> QGridLayout:
    """Return a grid for a table of boxes, given each column's title and its share of any spare width."""
    grid = QGridLayout()
    grid.setSpacing(2)
    grid.setHorizontalSpacing(6)
    for at, (title, stretch) in enumerate(stretches.items()):
        grid.addWidget(Label(title, wrap=False, scale=0.92), 0, at)
        grid.setColumnStretch(at, stretch)
    return grid


def heading(text: str) -> Label:
    label = Label(text, bold=True, scale=1.08)
    label.setContentsMargins(0, 8, 0, 0)
    return label


def as_widget(layout: QLayout) -> QWidget:
    """Return a plain widget that holds the layout."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def swatch(shade: str) -> QIcon:
    """Return a square of colour, which stays the same when its row is selected."""
    image = QPixmap(32, 32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.fillRect(5, 5, 22, 22, QColor(shade))
    icon = QIcon(image)
    icon.addPixmap(image, QIcon.Mode.Selected)
    return icon
