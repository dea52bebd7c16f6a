"""This module looks for the cautions of the results that are shown, and acts on their buttons."""

from typing import Any, NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame, QLineEdit

from phmstudio.cautions.caution import Caution, ranked
from phmstudio.gui.common.widgets import Label, as_widget, button, column, row
from phmstudio.gui.editors.boxes import enter_typed_text
from phmstudio.gui.panes.caution_list import CautionList
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.gui.running.runner import Runner, reraise
from phmstudio.model.data.number_text import counted
from phmstudio.model.editing.review_edits import review_of, with_acceptance
from phmstudio.model.inputs.review import Review

_AFTER_DRAWING_MILLISECONDS, _SLOW_MILLISECONDS = 80, 1000


class _Subject(NamedTuple):
    """Cautions depend on a run's figures, which another title leaves alone, on the comparison, and on the review."""

    figures: object
    choice: tuple[str | None, str | None]  # of the leader and the rival
    review: Review

    def is_same(self, other: "_Subject | None") -> bool:
        return other is not None and self.figures is other.figures and self[1:] == other[1:]


class CautionsPane(QFrame):
    """This pane looks for cautions once the results are drawn. Until it has, the last ones stay in view, greyed."""

    changed = Signal()

    def __init__(self, document: Document, calculation: Calculation) -> None:
        super().__init__()
        self._document, self._calculation = document, calculation
        self._found: list[Caution] = []
        self._asked_of: _Subject | None = None
        self._found_of: _Subject | None = None
        self.cautions: list[Caution] = []
        self._shows_accepted, self._is_slow, self._per_asset = False, False, False

        self.list, self._count = CautionList(), Label(wrap=False, tone="quiet")
        self.list.fix_asked.connect(self._apply_fix)
        self.list.reason_given.connect(self._give_reason)
        self._toggle = button("Show", self._toggle_accepted)
        self._check = button("Stop", self._stop_or_check)
        self._footer = as_widget(row(self._count, self._toggle, self._check, None))
        self.setLayout(column(self.list, self._footer, spacing=2))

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
    def _subject(self) -> _Subject | None:
        """Return what the cautions of the present inputs depend on, or None if those have not been run."""
        if self._calculation.result_status is not ResultStatus.CURRENT:
            return None
        review = review_of(self._document.project).model_copy(update={"accepted": ()})
        result = self._calculation.result
        return _Subject(result.strategies, (result.project.leader, result.project.against), review)

    @property
    def is_current(self) -> bool:
        return self._found_of is not None and self._found_of.is_same(self._subject)

    @property
    def is_looking(self) -> bool:
        return self._soon.isActive() or self._runner.is_running

    @property
    def reason(self) -> QLineEdit | None:
        return self.list.reason

    def shut_down(self) -> None:
        self._soon.blockSignals(True)
        self._stop()

    def _stop(self) -> None:
        self._soon.stop()
        self._slow.stop()
        self._runner.cancel()

    def _forget(self) -> None:
        self._found, self.cautions, self._found_of, self._shows_accepted = [], [], None, False

    def _follow(self) -> None:
        if not ((subject := self._subject) and subject.is_same(self._asked_of)):
            self._stop()
            self._asked_of, self._is_slow = subject, False
            if subject and not self.is_current:
                self._soon.start()
        self._refresh()

    def _start(self) -> None:
        from phmstudio.cautions.finding import of_run  # the window starts without it

        result, review = self._calculation.result, review_of(self._document.project)
        self._runner.start(lambda progress: of_run(result, progress, review))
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
            self.cautions = ranked(self._found, self._document.project)
        elif self._is_slow:
            self.cautions = []
        accepted, running = sum(bool(one.accepted) for one in self.cautions), self.is_looking
        self.setEnabled(self.is_current or self._is_slow)
        self._list()
        if self._is_slow:
            self._count.setText("Looking for cautions…" if running else "Not checked for cautions")
        else:
            self._count.setText(counted(accepted, "accepted caution"))
        self._toggle.setText("Hide" if self._shows_accepted else "Show")
        self._toggle.setVisible(accepted > 0)
        self._check.setText("Stop" if running else "Check")
        self._check.setVisible(self._is_slow)
        self._footer.setVisible(accepted > 0 or self._is_slow)
        self.changed.emit()

    def set_scope(self, per_asset: bool) -> None:
        self._per_asset = per_asset
        self._list()

    def _list(self) -> None:
        shown = [one for one in self.cautions if self._shows_accepted or not one.accepted]
        self.list.show_cautions(shown, self._per_asset)

    def _toggle_accepted(self) -> None:
        self._shows_accepted = not self._shows_accepted
        self._refresh()

    def _apply_fix(self, listed: Caution) -> None:
        enter_typed_text()
        # The list keeps a row while its words are the same, but the edit must be the one that was last found.
        caution = next((one for one in self.cautions if one == listed), listed)
        if caution.fix.edit is None:
            self._document.pointed_at.emit(caution.place)
        elif self.is_current:
            label = caution.fix.label
            self._document.apply(caution.fix.edit(self._document.project), label[0].lower() + label[1:], caution.place)

    def _give_reason(self, caution: Caution, reason: str) -> None:
        project = with_acceptance(self._document.project, caution.code, caution.path, reason)
        self._document.apply(project, "accept a caution" if reason else "reopen a caution", caution.place)
