"""The answer in a few large figures, for when the table has taken the results' place."""

from collections.abc import Callable
from functools import partial

from phmstudio.gui.common.widgets import Label, button, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.present.formats import counted
from phmstudio.present.part_results import headline, spares_first

_MOST_FIGURES = 4


class ShortAnswer(Pane):
    def __init__(self, show_results: Callable[[], object]) -> None:
        super().__init__()
        self._strategy = ""
        self._figures = [Label(bold=True, scale=1.25, wrap=False) for _ in range(_MOST_FIGURES)]
        self._words, self._warning = help_label(), Label(tone="caution")
        self._warning.hide()
        self._more = button("All results", show_results, "The verdict, its cautions and the charts (F6)")
        for label in self._figures:
            label.setContentsMargins(0, 0, 18, 0)
            label.setMinimumWidth(20)
        self.setLayout(column(row(*self._figures, None, self._more), self._words, self._warning, spacing=2))

    def show_strategy(self, strategy_id: str) -> None:
        if strategy_id != self._strategy:
            self._strategy = strategy_id
            self.redraw()

    def count_cautions(self, count: int) -> None:
        self._more.setText(f"⚠ {counted(count, 'caution')}, and all results" if count else "All results")

    def draw(self) -> None:
        self._warning.say(spares_first(self.result))
        if self._strategy in self.result.strategies:
            self.work_out(partial(headline, self.result, self._strategy), self._show)
        else:
            self._show(([], "This strategy has not been run yet."))

    def _show(self, found: tuple[list[tuple[str, str]], str]) -> None:
        figures, words = found
        for at, label in enumerate(self._figures):
            label.say(" ".join(figures[at]) if at < len(figures) else "")
        self._words.setText(words)
