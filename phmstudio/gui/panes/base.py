"""A pane of results. It is drawn only when it is in view, so an edit pays for one plot and not for seven."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.running.runner import Runner, reraise
from phmstudio.model.project import Project
from phmstudio.present.comparison import provenance_line
from phmstudio.version import VERSION

_MOST_SAMPLES_AT_ONCE = 100_000


def stamp_of(project: Project, input_sha256: str, version: str = VERSION) -> Stamp:
    return Stamp(project.marking, f"{project.name}. {provenance_line(project, input_sha256, version)}")


class Pane(QWidget):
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
        return stamp_of(self.result.project, self.result.input_sha256, getattr(self.result, "version", VERSION))

    def show_result(self, result: Any) -> None:
        self.result = result
        self.redraw()

    def redraw(self, *_: object) -> None:
        self._is_drawn = self.isVisible()
        if self._is_drawn and self.result is not None:
            self.draw()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._is_drawn:
            self.redraw()

    def work_out(self, make: Callable[[], Any], show: Callable[[Any], None]) -> None:
        """Sorting a great many histories would stall the window, so then `make` runs on another thread."""
        self._runner.cancel()
        if self.result.project.simulation.samples <= _MOST_SAMPLES_AT_ONCE:
            show(make())
        else:
            self._runner.start(lambda _: partial(show, make()))

    def draw(self) -> None:
        raise NotImplementedError
