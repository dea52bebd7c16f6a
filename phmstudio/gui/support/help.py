"""This module shows the manual in a window of its own, with search."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QTextBrowser,
    QTextEdit,
    QWidget,
)

from phmstudio.files import manual
from phmstudio.gui.common.appearance import colour
from phmstudio.gui.common.widgets import as_widget, button, column, row
from phmstudio.model.data.paths import find
from phmstudio.model.faults import Place
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import STUDIES, kind_of

_PICTURE_MARGINS = 56  # the page's two, and its scroll bar
_TOPICS = {
    "operations": "inputs",
    "fleet": "inputs",
    "economics": "reference#money",
    "components": "reference#part",
    "strategies": "model#when-a-unit-leaves",
    "maintenance": "inputs#maintenance-today",
    "offer": "monitors",
    "spares": "model#spares",
    "studies": "studies",
    "results": "window#results",
} | {kind_of(kind): kind.manual_topic or f"studies#{manual.anchor_of(kind.term)}" for kind in STUDIES}
_TOPICS_OF_PAGES: dict[Place, str] = {
    (): "window",
    ("components",): "parts",
    ("results", "forecast"): "forecast",
    ("results", "compare"): "comparing",
}


def topic_of(project: Project, page: Place) -> str:
    """Return the manual's topic for a page."""
    return _TOPICS_OF_PAGES.get(page) or _TOPICS[find(project, (*page, "kind")) or page[0]]


def _language(block: QTextBlock) -> str:
    return block.blockFormat().stringProperty(QTextFormat.Property.BlockCodeLanguage)


def _fit_picture(block: QTextBlock, view: QTextBrowser) -> None:
    """Shrink a paragraph's picture, if it has one, to the view. Qt's own shrinking leaves its text unreadable."""
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    if not cursor.charFormat().isImageFormat():
        return
    picture = cursor.charFormat().toImageFormat()
    image = QImage(str(manual.folder() / picture.name()))
    width = min(image.width(), view.width() - _PICTURE_MARGINS)
    image = image.scaledToWidth(round(width * view.devicePixelRatio()), Qt.TransformationMode.SmoothTransformation)
    view.document().addResource(QTextDocument.ResourceType.ImageResource.value, QUrl(picture.name()), image)
    picture.setWidth(width)
    cursor.setCharFormat(picture)


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.page, self._visited = "", list[str]()
        self.search, self.list, self.text = QLineEdit(), QListWidget(), QTextBrowser()
        self.search.setPlaceholderText("Search the manual")
        self.search.setAccessibleName("Search the manual")
        self.text.setAccessibleName("Manual")
        self.search.setClearButtonEnabled(True)
        self.list.setAccessibleName("Pages")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.setOpenLinks(False)  # nothing but the manual's own pages is ever opened
        self.text.document().setDocumentMargin(16)
        self._back = button("Back", self._go_back)
        split = QSplitter()
        split.addWidget(as_widget(column(row(self.search, self._back), self.list)))
        split.addWidget(self.text)
        split.setSizes([2900, 7600])
        self.setLayout(column(split, margin=8))
        self.setWindowTitle("PHM Studio manual")
        self.resize(QSize(1050, 680).boundedTo(self.screen().availableSize() - QSize(20, 60)))
        self.search.textChanged.connect(self._list_pages)
        self.search.returnPressed.connect(
            lambda: self.list.setCurrentRow((self.list.currentRow() + 1) % self.list.count())
        )
        self.list.currentItemChanged.connect(self._on_pick)
        self.text.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self._list_pages()

    def _list_pages(self) -> None:
        query, titles = self.search.text().strip(), {page: manual.passages(page)[0] for page in manual.PAGES}
        with QSignalBlocker(self.list):  # clearing moves the current row, which would open its page
            self.list.clear()
        for passage in manual.search(query) if query else titles.values():
            title = titles[passage.page].heading
            item = QListWidgetItem(title if passage.heading == title else f"{title} › {passage.heading}", self.list)
            item.setData(Qt.ItemDataRole.UserRole, f"{passage.page}#{manual.anchor_of(passage.heading)}")
        if not self.list.count():
            QListWidgetItem("Nothing holds all of those words.", self.list).setFlags(Qt.ItemFlag.NoItemFlags)
        self._highlight()

    def _on_pick(self, item: QListWidgetItem | None) -> None:
        if item and (topic := item.data(Qt.ItemDataRole.UserRole)):
            self.show_topic(topic)

    def _follow(self, link: QUrl) -> None:
        if (page := link.path().removesuffix(".md") or self.page) in manual.PAGES:
            self.show_topic(f"{page}#{link.fragment()}")

    def _go_back(self) -> None:
        self._visited.pop()
        self.show_topic(self._visited.pop())

    def show_topic(self, topic: str) -> None:
        """Show a page of the manual, or a heading in one, such as "studies#sweep"."""
        self.page, _, anchor = topic.partition("#")
        self._visited.append(topic)
        self._back.setEnabled(len(self._visited) > 1)
        self.text.setMarkdown(manual.page_text(self.page))
        self._format_page()
        self._highlight()
        if not self.search.text().strip():
            with QSignalBlocker(self.list):
                self.list.setCurrentRow(manual.PAGES.index(self.page))
        for block in self._blocks():
            if block.blockFormat().headingLevel() > 1 and manual.anchor_of(block.text()) == anchor:
                self.text.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes in at the top
                self.text.setTextCursor(QTextCursor(block))
                break

    def _blocks(self) -> list[QTextBlock]:
        return [self.text.document().findBlockByNumber(number) for number in range(self.text.document().blockCount())]

    def _format_page(self) -> None:
        """Add space, borders and shading, as Qt sets Markdown very tightly."""
        whole = QTextCursor(self.text.document())
        whole.beginEditBlock()  # or the page is laid out again after each change
        for block in self._blocks():
            look = block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(18)
                look.setBottomMargin(6)
            elif look.hasProperty(QTextFormat.Property.BlockCodeFence):
                look.setBackground(self.palette().alternateBase())
                look.setNonBreakableLines(False)
                look.setTopMargin(0 if _language(block) == _language(block.previous()) else 8)
            QTextCursor(block).setBlockFormat(look)
            _fit_picture(block, self.text)
        for table in self.text.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                frame = table.format()
                frame.setCellPadding(4)
                frame.setTopMargin(6)
                frame.setBottomMargin(6)
                frame.setBorder(1)
                frame.setBorderCollapse(True)
                frame.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                frame.setBorderBrush(self.palette().mid())
                table.setFormat(frame)
        whole.endEditBlock()

    def _highlight(self) -> None:
        marks = []
        for word in (word for word in self.search.text().split() if len(word) > 1):
            cursor = QTextCursor(self.text.document())
            while not (cursor := self.text.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(colour("caution_ground"))
                mark.format.setForeground(colour("caution"))
                marks.append(mark)
        self.text.setExtraSelections(marks)


def show_help(owner: QWidget, topic: str) -> None:
    """Show a topic in the owner's help window. Each dialog needs its own, as a modal one would block any other."""
    window = owner.findChild(HelpWindow, options=Qt.FindChildOption.FindDirectChildrenOnly) or HelpWindow(owner)
    window.show()
    window.raise_()
    window.activateWindow()
    window.show_topic(topic)
