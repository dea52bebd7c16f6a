"""This module sets panes on cards, side by side where there is room, and one under another where there is not."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QScrollArea, QSizePolicy, QWidget

from phmstudio.gui.common.widgets import Label, as_widget, column, letters_wide, row
from phmstudio.gui.panes.base import Pane

_GAP, _NO_LIMIT = 12, 2**24 - 1
_LETTERS_FOR_COLUMNS, _LINES_OF_STACKED_CARD, _FEWEST_LINES, _LINES_OF_SHRUNK_CARD = 130, 22, 12, 7


class Card(QFrame):
    """A `Card` frames a pane. Its title leads the pane's own row of controls."""

    def __init__(self, title: str, pane: Pane) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName(title)
        pane.controls.insertWidget(0, Label(title, bold=True, wrap=False))
        self.setLayout(column(pane, margin=6))
        # Its share of the page is fixed, so that what arrives in one card moves nothing in another.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._lines, self._is_shrunk = _FEWEST_LINES, False
        self._controls = pane.controls
        pane.shrunk.connect(self._shrink)
        pane.narrowed.connect(self._narrow)

    def _narrow(self, is_narrow: bool) -> None:
        self._controls.invalidate()
        self.setMaximumWidth(self._controls.sizeHint().width() + 3 * _GAP if is_narrow else _NO_LIMIT)

    def _shrink(self, is_shrunk: bool) -> None:
        self._is_shrunk = is_shrunk
        self.keep_lines(self._lines)

    def keep_lines(self, lines: int) -> None:
        """Keep room for at least this many lines of text, unless the pane has little to say."""
        self._lines, line = lines, self.fontMetrics().lineSpacing()
        self.setMinimumHeight(line * (_LINES_OF_SHRUNK_CARD if self._is_shrunk else lines))
        self.setMaximumHeight(self.minimumHeight() if self._is_shrunk else _NO_LIMIT)

    def hasHeightForWidth(self) -> bool:
        return False


class CardPage(QScrollArea):
    """A `CardPage` is given rows of columns of panes, by their titles. `lead` goes above them, with no card."""

    def __init__(
        self,
        rows: Sequence[Sequence[Mapping[str, Pane]]],
        heights: Sequence[int] = (1,),
        lead: QWidget | None = None,
    ) -> None:
        super().__init__(widgetResizable=True)
        self.panes = {title: pane for columns in rows for panes in columns for title, pane in panes.items()}
        self._cards = {title: Card(title, pane) for title, pane in self.panes.items()}
        self._rows: list[QBoxLayout] = []
        body = column(spacing=_GAP)
        if lead is not None:
            body.addWidget(lead)
        for columns, height in zip(rows, heights, strict=True):
            self._rows.append(across := row(spacing=_GAP))
            for panes in columns:
                across.addLayout(column(*(self._cards[title] for title in panes), spacing=_GAP), 1)
            body.addLayout(across, height)
        self.setWidget(as_widget(body))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def is_blank(self) -> bool:
        return all(pane.result is None for pane in self.panes.values())

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_stacked = self.width() < letters_wide(self, _LETTERS_FOR_COLUMNS) and len(self._cards) > 1
        for across in self._rows:
            across.setDirection(QBoxLayout.Direction.TopToBottom if is_stacked else QBoxLayout.Direction.LeftToRight)
        lines = _LINES_OF_STACKED_CARD if is_stacked else _FEWEST_LINES
        for card in self._cards.values():
            card.keep_lines(lines)
        super().resizeEvent(event)
