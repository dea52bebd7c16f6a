"""This module holds what all the panes of results share."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.running.runner import Runner, reraise
from phmstudio.present.strategy_table import provenance_line
from phmstudio.version import VERSION

_MOST_SAMPLES_AT_ONCE = 100_000


class Pane(QWidget):
    """A `Pane` shows a result. It is drawn only when it is in view, so an edit pays for one plot and not for all."""

    explains_itself = False  # if so, it stays in view while it has no result
    narrowed = Signal(bool)  # whether its card needs no more width than its controls do
    shrunk = Signal(bool)  # whether it has so little to say that its card should give up its room
    shows_every_strategy = False  # if so, its result is `Decision.as_shown`
    controls: QBoxLayout  # the top row of a pane that goes on a card

    def __init__(self) -> None:
        super().__init__()
        self.result: Any = None
        self.per_asset = False  # or for the whole programme
        self._is_drawn = True
        self._runner = Runner(self)
        self._runner.succeeded.connect(lambda show, _: self.result is not None and show())
        self._runner.failed.connect(reraise)

    @property
    def stamp(self) -> Stamp:
        """Return the marking and the provenance that an export from this pane carries."""
        project, version = self.result.project, getattr(self.result, "version", VERSION)
        return Stamp(project.marking, f"{project.name}. {provenance_line(project, self.result.input_sha256, version)}")

    def show_result(self, result: Any) -> None:
        self.result = result
        self.redraw()

    def redraw(self, *_: object) -> None:
        """Draw the pane now if it is in view, and otherwise when it is next shown."""
        self._is_drawn = self.isVisible()
        if self._is_drawn and self.result is not None:
            self.draw()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_drawn:
            self.redraw()

    def work_out(self, make: Callable[[], Any], show: Callable[[Any], None]) -> None:
        """Pass what `make` returns to `show`. With a great many histories, `make` runs on another thread."""
        self._runner.cancel()
        if self.result.project.simulation.samples <= _MOST_SAMPLES_AT_ONCE:
            show(make())
        else:
            self._runner.start(lambda _: partial(show, make()))

    def draw(self) -> None:
        """Show `result`, which is not None."""
        raise NotImplementedError
