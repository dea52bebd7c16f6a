"""This module lists reasons for doubt, each beside a coloured bar. A caution has its amount and its buttons."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from phmstudio.gui.common import appearance
from phmstudio.gui.common.widgets import Label, as_widget, button, column, row
from phmstudio.model.editing.review_edits import APPROVAL

if TYPE_CHECKING:
    from phmstudio.cautions.caution import Caution

_BAR_WIDTH, _INDENT = 3, 10
_KINDS = {"no_uncertainty": "The risk is understated", "placeholder_input": "Made-up values are in use"}


class Doubt(QWidget):
    """A `Doubt` sets its widgets beside a bar in the colour of `tone`."""

    def __init__(self, tone: str, *contents: QWidget) -> None:
        super().__init__()
        self._tone, self.contents = tone, column(*contents, spacing=2)
        self.contents.setContentsMargins(_INDENT, 0, 0, 0)
        self.setLayout(self.contents)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, 0, _BAR_WIDTH, self.height(), appearance.colour(self._tone))


def _heading(caution: "Caution") -> str:
    """Say what is at stake or, where no amount can be given, what kind of doubt it is."""
    if caution.stake or caution.voids_verdict:
        return caution.stake or "Could void the answer"
    return _KINDS.get(caution.code, "An input may not be what you mean")


class _Row(Doubt):
    """A `_Row` shows one caution, and asks for the reason when it is accepted."""

    def __init__(self, caution: "Caution", per_asset: bool, owner: "CautionList") -> None:
        super().__init__("quiet" if caution.accepted else "caution")
        self._caution, self._owner, is_approval = caution, owner, caution.code == APPROVAL
        shown = caution.in_scope(per_asset)
        title, sentence = _heading(shown), Label(shown.message, tone="quiet" if caution.accepted else "")
        if caution.accepted:
            title = "Approved" if is_approval else "Accepted"
            sentence.setText(f"{shown.message} Reason: {caution.accepted}")
            decide = button("Reopen", partial(owner.reason_given.emit, caution, ""), "Withdraw the reason")
        else:
            label = "Record the approval" if is_approval else "Accept…"
            decide = button(label, partial(self._ask, True), "Let it stand, with a reason that the report prints")
        sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons = as_widget(row(button(caution.fix.label, partial(owner.fix_asked.emit, caution)), decide, None))

        prompt = "Who approved it, and in which document" if is_approval else "Why it can stand"
        self.reason = QLineEdit(placeholderText=f"{prompt}; the report prints this")
        self.reason.setAccessibleName("Reason")
        self.reason.returnPressed.connect(self._take_reason)
        confirm = button("Record" if is_approval else "Accept", self._take_reason)
        confirm.setEnabled(False)
        self.reason.textChanged.connect(lambda text: confirm.setEnabled(bool(text.strip())))
        self._asking = as_widget(row(self.reason, confirm, button("Cancel", partial(self._ask, False))))
        self._asking.hide()
        for widget in (Label(title, tone=self._tone, bold=True), sentence, self._buttons, self._asking):
            self.contents.addWidget(widget)

    def _ask(self, is_asking: bool) -> None:
        self._asking.setVisible(is_asking)
        self._buttons.setVisible(not is_asking)
        if is_asking:
            self._owner.reason = self.reason
            self.reason.setFocus()

    def _take_reason(self) -> None:
        if reason := self.reason.text().strip():
            self._owner.reason_given.emit(self._caution, reason)


class CautionList(QWidget):
    """This widget shows cautions in the order given."""

    fix_asked = Signal(object)
    reason_given = Signal(object, str)  # an empty reason reopens the caution

    def __init__(self) -> None:
        super().__init__()
        self._listed: list[tuple[Caution, bool]] = []
        self.reason: QLineEdit | None = None  # the box in which a reason was last asked for
        self._rows, self._layout = QWidget(), column()
        self._layout.addWidget(self._rows)
        self.setLayout(self._layout)

    def show_cautions(self, cautions: Sequence["Caution"], per_asset: bool) -> None:
        """List these cautions. If they are those already listed, a reason that is half typed stays."""
        if (listed := [(one, per_asset) for one in cautions]) != self._listed:
            self._listed, self.reason = listed, None
            self._rows.hide()
            self._rows.deleteLater()  # later, as one of its buttons may be the caller
            self._rows = as_widget(column(*(_Row(*one, self) for one in listed), spacing=8))
            self._layout.addWidget(self._rows)
