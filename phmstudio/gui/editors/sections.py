"""This module sets a form on cards, in two columns where there is room and in one where there is not."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QSizePolicy, QWidget

from phmstudio.gui.common.widgets import Label, column, letters_wide, row
from phmstudio.gui.editors.base import Editor, FaultLabel
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place

GAP = 10
_LETTERS_FOR_TWO_COLUMNS = 176


class FormCard(Editor):
    """A `FormCard` is a card of fields. Beside its title go the faults at `faults_at`, and then any controls."""

    def __init__(
        self, document: Document, path: Place, title: str, *controls: QWidget, faults_at: Place | None = None
    ) -> None:
        super().__init__(document, path)
        self.setAccessibleName(title)
        self.title, card = Label(title, bold=True, wrap=False), QFrame()
        faults = None if faults_at is None else self.track(FaultLabel(document, faults_at, inline=True))
        card.setObjectName("card")
        self.body.addWidget(card)
        self.body = column(row(self.title, faults, *controls, grow=faults, spacing=8), spacing=5)
        self.body.setContentsMargins(12, 9, 12, 10)
        card.setLayout(self.body)


def add_section(form: Editor, title: str, *controls: QWidget, faults_at: Place | None = None) -> FormCard:
    """Add a card to a form, and return it."""
    form.add(section := FormCard(form.document, form.path, title, *controls, faults_at=faults_at))
    return section


class _Columns(Editor):
    def __init__(self, document: Document, path: Place) -> None:
        super().__init__(document, path)
        self.body.setSpacing(GAP)
        self.body.setDirection(QBoxLayout.Direction.LeftToRight)
        for _ in range(2):
            side = self.track(Editor(document, path))
            side.body.setSpacing(GAP)
            # Its width is its share of the page, whatever it comes to hold.
            side.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self.body.addLayout(column(side, None, spacing=0), 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= letters_wide(self, _LETTERS_FOR_TWO_COLUMNS)
        self.body.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)
        for at in range(2):
            self.body.setStretch(at, int(is_wide))


def add_columns(form: Editor) -> tuple[Editor, Editor]:
    """Add two columns to a form, and return the left and the right."""
    form.add(columns := _Columns(form.document, form.path))
    left, right = columns.subeditors
    return left, right
