"""This module shows the cautions under the verdict, one at a time so that the plots keep their room."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLineEdit

from phmstudio.gui.common.widgets import Label, as_widget, button, column, row
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.gui.running.runner import Runner, reraise
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.review_edits import with_acceptance

if TYPE_CHECKING:
    from phmstudio.cautions.caution import Caution

_AFTER_DRAWING_MILLISECONDS, _SLOW_MILLISECONDS = 80, 1000


class CautionsPane(QFrame):
    """This pane looks for cautions once the results are drawn. Until it has, the last ones stay in view, greyed."""

    def __init__(self, document: Document, calculation: Calculation) -> None:
        super().__init__()
        self._document, self._calculation = document, calculation
        self._found: list[Caution] = []
        self._asked_of: object = None  # the figures of a result; giving the project another title keeps them
        self._found_of: object = None
        self.cautions: list[Caution] = []
        self._position, self._shows_accepted, self._is_slow = 0, False, False

        self.sentence, self._count = Label(), Label(wrap=False, tone="quiet")
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._fix = button("Fix", self._apply_fix)
        self._accept = button("Accept…", self._ask_reason, "Let it stand, with a reason that the report prints")
        self._reopen = button("Reopen", lambda: self._give_reason(None), "Withdraw the reason")
        self._toggle = button("Show", self._toggle_accepted)
        self._check = button("Stop", self._stop_or_check)
        self._steps = [
            button("‹", lambda: self._step(-1), "Previous caution"),
            button("›", lambda: self._step(1), "Next caution"),
        ]
        self._buttons = as_widget(
            row(self._fix, self._accept, self._reopen, None, self._count, *self._steps, self._toggle, self._check)
        )
        self.reason = QLineEdit(placeholderText="Why it can stand; the report prints this")
        self.reason.setAccessibleName("Reason")
        self._confirm = button("Accept", self._take_reason)
        self.reason.returnPressed.connect(self._take_reason)
        self.reason.textChanged.connect(lambda text: self._confirm.setEnabled(bool(text.strip())))
        self._asking = as_widget(row(self.reason, self._confirm, button("Cancel", lambda: self._step(0))))
        self._asking.hide()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setLayout(column(self.sentence, self._buttons, self._asking, spacing=2, margin=4))
        self.hide()

        self._runner = Runner(self)
        self._runner.succeeded.connect(self._on_found)
        self._runner.failed.connect(reraise)
        self._soon = QTimer(self, singleShot=True, interval=_AFTER_DRAWING_MILLISECONDS)
        self._soon.timeout.connect(self._start)
        self._slow = QTimer(self, singleShot=True, interval=_SLOW_MILLISECONDS)
        self._slow.timeout.connect(self._on_slow)
        document.opened.connect(self._forget)
        calculation.changed.connect(self._follow)

    @property
    def _figures(self) -> object:
        """Return the figures of the present inputs, or None if they have not been run."""
        return self._calculation.result.strategies if self._calculation.result_status is ResultStatus.CURRENT else None

    @property
    def is_current(self) -> bool:
        return self._found_of is not None and self._found_of is self._figures

    @property
    def is_looking(self) -> bool:
        return self._soon.isActive() or self._runner.is_running

    @property
    def shown(self) -> "Caution":
        return self.cautions[self._position]

    def shut_down(self) -> None:
        self._soon.blockSignals(True)
        self._stop()

    def _stop(self) -> None:
        self._soon.stop()
        self._slow.stop()
        self._runner.cancel()

    def _forget(self) -> None:
        self._found, self.cautions, self._found_of, self._position, self._shows_accepted = [], [], None, 0, False
        self._asking.hide()

    def _follow(self) -> None:
        if (figures := self._figures) is not self._asked_of:
            self._stop()
            self._asked_of, self._is_slow = figures, False
            if figures is not None and not self.is_current:
                self._soon.start()
        self._refresh()

    def _start(self) -> None:
        from phmstudio.cautions.finding import of_run  # the window starts without it

        result = self._calculation.result
        self._runner.start(lambda progress: of_run(result, progress))
        self._slow.start()

    def _on_slow(self) -> None:
        self._is_slow = True
        self._refresh()

    def _stop_or_check(self) -> None:
        if self._runner.is_running:
            self._stop()
        else:
            self._start()
        self._refresh()

    def _on_found(self, found: Any, _: float) -> None:
        self._slow.stop()
        self._found, self._found_of, self._is_slow = found, self._asked_of, False
        self._refresh()

    def _refresh(self) -> None:
        if self.is_current:
            from phmstudio.cautions.finding import reviewed

            before = [(one.code, one.path, one.accepted) for one in self.cautions]
            self.cautions = reviewed(self._found, self._document.project)
            if before != [(one.code, one.path, one.accepted) for one in self.cautions]:
                self._position = 0
                self._asking.hide()  # a reason must not land on another caution
        elif self._is_slow:
            self.cautions = []
        self._show()

    def _show(self) -> None:
        total, accepted = len(self.cautions), sum(bool(one.accepted) for one in self.cautions)
        in_view = total > accepted or (total > 0 and self._shows_accepted)
        caution, running = self.shown if in_view else None, self.is_looking
        self.setVisible(total > 0 or self._is_slow)
        self.setEnabled(self.is_current or self._is_slow)
        self.sentence.set_tone("caution" if caution and not caution.accepted and self.is_current else "quiet")
        self.sentence.show_or_hide(
            "" if caution is None else str(caution) if caution.accepted else f"⚠ {caution.message}"
        )
        if self._is_slow:
            self._count.setText("Looking for cautions…" if running else "Not checked for cautions")
        elif in_view:
            self._count.setText(f"Caution {self._position + 1} of {total}" if total > 1 else "")
        else:
            self._count.setText(counted(accepted, "accepted caution"))
        self._fix.setText(caution.fix.label.replace("&", "&&") if caution else "")
        self._toggle.setText("Hide" if in_view else "Show")
        self._check.setText("Stop" if running else "Check")
        for widget, visible in (
            (self._fix, in_view),
            (self._accept, caution and not caution.accepted),
            (self._reopen, caution and caution.accepted),
            (self._toggle, total == accepted > 0),
            (self._check, self._is_slow),
            (self._buttons, self._asking.isHidden()),
            *((step, in_view and total > 1) for step in self._steps),
        ):
            widget.setVisible(bool(visible))
        self._fit_sentence()

    def _fit_sentence(self) -> None:
        """Reserve the height of the wrapped sentence, as a crowded column would otherwise cut off its last line."""
        self.sentence.setMinimumHeight(0)
        self.sentence.setMinimumHeight(max(self.sentence.heightForWidth(max(self.width() - 12, 300)), 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_sentence()

    def _step(self, offset: int) -> None:
        self._position = (self._position + offset) % len(self.cautions)
        self._asking.hide()
        self._show()

    def _toggle_accepted(self) -> None:
        self._shows_accepted = not self._shows_accepted
        self._show()

    def _apply_fix(self) -> None:
        caution = self.shown
        enter_typed_text()
        if caution.fix.edit is None:
            self._document.pointed_at.emit(caution.place)
        elif self.is_current:
            label = caution.fix.label
            self._document.apply(caution.fix.edit(self._document.project), label[0].lower() + label[1:], caution.place)

    def _ask_reason(self) -> None:
        self.reason.clear()
        self._confirm.setEnabled(False)
        self._asking.show()
        self.reason.setFocus()
        self._show()

    def _take_reason(self) -> None:
        if reason := self.reason.text().strip():
            self._give_reason(reason)

    def _give_reason(self, reason: str | None) -> None:
        caution = self.shown
        project = with_acceptance(self._document.project, caution.code, caution.path, reason)
        self._document.apply(project, "accept a caution" if reason else "reopen a caution", caution.place)
