"""This module lists the pages down the left of the window: describe, read the results, ask."""

from collections import Counter

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from phmstudio.gui.common.appearance import colour
from phmstudio.gui.common.icons import STROKES, icon
from phmstudio.gui.common.widgets import letters_wide, tooltip
from phmstudio.gui.main_window.places import DESCRIBE, RESULT_TITLES, STUDIES_PAGE, entry_of, page_of
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.review_edits import as_counted
from phmstudio.model.faults import Place
from phmstudio.present.studies.names import study_names

_Index = QModelIndex | QPersistentModelIndex
_BADGE, _TONE, _ICON, _WRAPS = (Qt.ItemDataRole.UserRole + offset for offset in range(4))
_LONGEST_LINE = 18  # in letters; a study's question may take two lines
_DESCRIBE_ICONS = ("fleet", "parts", "maintenance", "spares", "offer", "strategies", "money", "project")
_ICONS = dict(zip(DESCRIBE, _DESCRIBE_ICONS, strict=True)) | {one: one[1] for one in RESULT_TITLES}
_LETTERS, _INSET, _PADDING, _MOST_COUNTED = 31, 6, 8, 2000
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class _Lines(QStyledItemDelegate):
    """This draws a heading, or a page's name with a count beside it."""

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        height = option.fontMetrics.height()
        if index.data(_WRAPS):
            height *= 2
        return QSize(0, height + (12 if index.flags() else 20))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        area, font, text = option.rect.adjusted(_INSET, 1, -_INSET, -1), QFont(option.font), index.data()
        is_picked = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_picked:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(colour("accent" if has_focus else "picked"))
            painter.setBrush(colour("picked"))
            painter.drawRoundedRect(area, 6, 6)
        area.adjust(_PADDING, 0, -4, 0)
        if name := index.data(_ICON):
            icon(name, "accent" if is_picked else "quiet").paint(painter, area.x(), area.center().y() - 7, 16, 16)
            area.adjust(24, 0, 0, 0)
        if badge := index.data(_BADGE):
            area.setRight(self._paint_badge(painter, area, badge, index.data(_TONE)) - 4)
        if not index.flags():
            font.setPointSizeF(font.pointSizeF() * 0.82)
            area.adjust(0, 10, 0, 0)
        font.setBold(is_picked or not index.flags())
        painter.setFont(font)
        painter.setPen(colour("accent" if is_picked else "text" if index.flags() else "quiet"))
        room, flags = area.width(), _MIDDLE.value
        if index.data(_WRAPS):
            room, flags = room * 7 // 4, flags | Qt.TextFlag.TextWordWrap.value
        painter.drawText(area, flags, QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room))
        painter.restore()

    def _paint_badge(self, painter: QPainter, area: QRect, text: str, tone: str) -> int:
        """Draw a count at the right of the area, and return where it begins."""
        metrics = painter.fontMetrics()
        box = QRect(0, 0, metrics.horizontalAdvance(text) + 12, metrics.height() + 2)
        box.moveCenter(area.center())
        box.moveRight(area.right())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(f"{tone}_ground"))
        painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
        painter.setPen(colour(tone))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return box.left()


class Sidebar(QListWidget):
    """A `Sidebar` counts the faults on each page or, where there are none, the values that are still made up."""

    picked = Signal(object)
    entered = Signal()  # the user wants the cursor in the page

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._items: dict[Place, QListWidgetItem] = {}
        self.setObjectName("sidebar")
        self.setAccessibleName("Pages")
        self.setAccessibleDescription("Up and Down turn the page, Enter goes into it, and F8 comes back here.")
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_Lines(self))
        self.setFixedWidth(letters_wide(self, _LETTERS))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._on_pick)

    def _on_pick(self, item: QListWidgetItem | None) -> None:
        for place in [place for place, other in self._items.items() if other is item]:
            self.picked.emit(place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Right):
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def select(self, page: Place) -> None:
        """Highlight a page's line without signalling that it was picked."""
        with QSignalBlocker(self):
            self.setCurrentItem(self._items[entry_of(page)])

    def refresh(self) -> None:
        studies: dict[Place, str] = {
            ("studies", key): name for key, name in study_names(self._document.project).items()
        }
        groups = {
            "DESCRIBE": {place: title for place, (title, _) in DESCRIBE.items()},
            "RESULTS": RESULT_TITLES,
            "ASK": studies | {STUDIES_PAGE: "More studies…" if studies else "Studies…"},
        }
        titles = {place: title for group in groups.values() for place, title in group.items()}
        with QSignalBlocker(self):
            if list(titles) != list(self._items):
                self._rebuild(groups)
            self._describe(titles)

    def _rebuild(self, groups: dict[str, dict[Place, str]]) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self._items = {}
        for heading, titles in groups.items():
            QListWidgetItem(heading, self).setFlags(Qt.ItemFlag.NoItemFlags)
            self._items |= {place: QListWidgetItem(self) for place in titles}
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _describe(self, titles: dict[Place, str]) -> None:
        document = self._document
        faults, made_up = (
            Counter(entry_of(page_of(document, place)) for place in list(places)[:_MOST_COUNTED])
            for places in (
                (fault.place for fault in document.faults),
                as_counted(document.project, document.placeholders),
            )
        )
        for place, item in self._items.items():
            count, tone = (faults[place], "fault") if faults[place] else (made_up[place], "caution")
            noun = "fault" if faults[place] else "made-up value"
            words = f"{titles[place]}: {counted(count, noun)}" if count else titles[place]
            item.setText(titles[place])
            item.setData(_WRAPS, place[:1] == STUDIES_PAGE and len(titles[place]) > _LONGEST_LINE)
            item.setData(_BADGE, "" if not count else str(count) if count < 100 else "99+")
            item.setData(_TONE, tone)
            item.setData(
                _ICON, "more" if place == STUDIES_PAGE else name if (name := _ICONS.get(place)) in STROKES else "study"
            )
            item.setData(Qt.ItemDataRole.AccessibleTextRole, words)
            item.setToolTip(tooltip(words))
