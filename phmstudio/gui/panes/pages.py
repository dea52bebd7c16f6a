"""This module lays the panes of a run out as cards, on a few pages. A page is built when it is first shown."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedLayout

from phmstudio.engine.results.decision import Decision
from phmstudio.gui.panes import charts
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.cards import CardPage
from phmstudio.gui.panes.cautions import CautionsPane
from phmstudio.gui.panes.changes import ChangesPane
from phmstudio.gui.panes.figures import FiguresPane, StrategiesPane
from phmstudio.gui.panes.forecast import ForecastPane, RiskPane
from phmstudio.gui.panes.history import HistoryPane
from phmstudio.gui.panes.summary import summary_page
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.pin import Pin


def _page(*columns: dict[str, Callable[[], Pane]]) -> CardPage:
    return CardPage([[{title: make() for title, make in one.items()} for one in columns]])


class RunPages(Pane):
    """This pane shows one page of a run's results. Every pane on it is given the same comparison and scope."""

    asked = Signal(str)  # the key of a page that the user wants to go to

    def __init__(self, document: Document, cautions: CautionsPane, pin: Pin) -> None:
        super().__init__()
        self._builders: dict[str, Callable[[], CardPage]] = {
            "summary": partial(summary_page, document, cautions, self.asked.emit),
            "cost": partial(_page, {"Cost history": charts.cost_pane}, {"Breakdown": charts.BreakdownPane}),
            "availability": partial(
                _page,
                {"Availability": charts.availability_pane},
                {"Events": charts.events_pane, "Spares": charts.SparesPane},
            ),
            "risk": lambda: CardPage(
                [[{"ROI": charts.ReturnsPane()}, {"Payback": charts.payback_pane()}], [{"Risk": RiskPane()}]], (6, 5)
            ),
            "forecast": partial(_page, {"Forecast": ForecastPane}),
            "history": partial(_page, {"One simulation": HistoryPane}),
            "compare": lambda: CardPage(
                [
                    [{"Strategies": StrategiesPane()}],
                    [{"All figures": FiguresPane()}, {"What changed": ChangesPane(pin)}],
                ],
                (1, 2),
            ),
        }
        self._pages: dict[str, CardPage] = {}
        self._stack = QStackedLayout(self)

    @property
    def page(self) -> CardPage | None:
        return next((one for one in self._pages.values() if one is self._stack.currentWidget()), None)

    def show_page(self, key: str) -> None:
        if key not in self._pages:
            self._pages[key] = self._builders[key]()
            self._stack.addWidget(self._pages[key])
        if self._pages[key] is not self._stack.currentWidget() or self._pages[key].is_blank:
            self._stack.setCurrentWidget(self._pages[key])
            self.redraw()

    def draw(self) -> None:
        if self.page is None:
            return
        compared = Decision.of(self.result).as_shown
        for pane in self.page.panes.values():
            shown = compared if pane.shows_every_strategy else self.result
            if (shown is not pane.result) or pane.per_asset != self.per_asset:
                pane.per_asset = self.per_asset
                pane.show_result(shown)
