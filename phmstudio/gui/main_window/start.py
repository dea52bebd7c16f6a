"""This module offers the ways to begin: the user's own data, a project of theirs, or an example."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QPushButton, QScrollArea, QSizePolicy, QWidget

from phmstudio.files.examples import EXAMPLE_PREFIX, example_summary
from phmstudio.gui.common import icons
from phmstudio.gui.common.appearance import colour
from phmstudio.gui.common.widgets import ElidedLabel, Label, as_widget, button, column, heading, letters_wide, row
from phmstudio.gui.main_window.examples import PAPERS_TITLE, REALISTIC, papers_cases
from phmstudio.gui.project.file_commands import FileCommands
from phmstudio.gui.project.recent import recent_files

_WIDEST_LETTERS, _GAP, _PICTURE_HEIGHT, _ICON_SIZE = 185, 12, 120, 36


class _Picture(QWidget):
    """A `_Picture` is an example's drawing, or else an icon, in the colours of the theme in force."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        if name in REALISTIC:
            self.setFixedHeight(_PICTURE_HEIGHT)
        else:
            self.setFixedSize(_ICON_SIZE, _ICON_SIZE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._name not in REALISTIC:
                icons.icon(self._name, "accent").paint(painter, self.rect())
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour("picked"))
            painter.drawRoundedRect(self.rect(), 6, 6)
            icons.drawing(self._name).paint(painter, self.rect().adjusted(4, 4, -4, -4))


class _Tile(QPushButton):
    """A `_Tile` is a large button with a picture, a title and a line."""

    def __init__(self, picture: str, title: str, line: str, on_click: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.setAccessibleName(title)
        self.setAccessibleDescription(line)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)  # so that Enter presses it
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        words = column(Label(title, bold=True, scale=1.1), Label(line, tone="quiet"), None, spacing=2)
        self._contents = (column if picture in REALISTIC else row)(_Picture(picture), words, spacing=_GAP)
        self._contents.setContentsMargins(_GAP, _GAP, _GAP, _GAP)
        self.setLayout(self._contents)
        self.clicked.connect(lambda: on_click())

    def sizeHint(self) -> QSize:
        return QSize(0, self._contents.heightForWidth(letters_wide(self, 40)))


def _link(text: str, on_click: Callable[[], object]) -> QPushButton:
    made = button(text, on_click)
    made.setFlat(True)
    made.setAutoDefault(True)
    return made


class StartPage(QScrollArea):
    """The `StartPage` is shown until a project is open. `run_import` starts a project from one kind of table."""

    def __init__(self, files: FileCommands, run_import: Callable[[str], None]) -> None:
        super().__init__(widgetResizable=True)
        self._files, self._recent, self._papers = files, column(spacing=0), QWidget()
        records, parts = partial(run_import, "life data"), partial(run_import, "parts list")
        jobs = (
            _Tile("history", "Start from records", "Fit a part's life to your failures and removals.", records),
            _Tile("parts", "Start from a parts list", "Bring in many parts from a spreadsheet.", parts),
            _Tile("project", "Start by hand", "Describe a fleet and its parts, page by page.", files.new),
        )
        log = _link("Start from a vendor's prediction log…", partial(run_import, "prediction log"))
        examples = (_Tile(name, *words, self._opener(name)) for name, words in REALISTIC.items())
        self._fold = _link(f"▸ {PAPERS_TITLE}", self._fold_papers)
        self._papers.hide()
        page = column(
            Label("PHM Studio", bold=True, scale=2),
            Label("Is prognostics and health management worth paying for on your equipment?", tone="quiet", scale=1.15),
            row(*jobs, spacing=_GAP),
            row(button("Open a project…", files.choose_and_open), log, None),
            self._recent,
            heading("Or look at an example, with made-up numbers"),
            row(*examples, spacing=_GAP),
            row(self._fold, _link("An example of a prediction log", self._opener("pump-log")), None),
            self._papers,
            None,
            spacing=_GAP,
            margin=2 * _GAP,
        )
        middle = as_widget(page)
        middle.setMaximumWidth(letters_wide(self, _WIDEST_LETTERS))
        self.setWidget(as_widget(row(middle)))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def _opener(self, example: str) -> Callable[[], None]:
        return partial(self._files.open, EXAMPLE_PREFIX + example)

    def _line(self, title: str, detail: str, on_click: Callable[[], object]) -> QBoxLayout:
        words = ElidedLabel(detail, tone="quiet")
        return row(_link(title, on_click), words, grow=words)

    def _fold_papers(self) -> None:
        if self._papers.layout() is None:
            lines = (self._line(*example_summary(name), self._opener(name)) for name in papers_cases())
            self._papers.setLayout(column(*lines, spacing=0))
        self._papers.setVisible(self._papers.isHidden())
        self._fold.setText(f"{'▸' if self._papers.isHidden() else '▾'} {PAPERS_TITLE}")

    def showEvent(self, event: QShowEvent) -> None:
        if not self._recent.count() and (files := recent_files()):
            self._recent.addWidget(heading("Recent projects"))
            for file in files[:4]:  # the File menu has the rest
                self._recent.addLayout(self._line(file.name, str(file.parent), partial(self._files.open, str(file))))
