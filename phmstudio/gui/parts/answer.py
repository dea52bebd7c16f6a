"""This module shows the answer in a few large figures, for when the table has taken the results' place."""

from collections.abc import Callable
from functools import partial

from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Label, button, column, help_label, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.large_figures import LargeFigures
from phmstudio.gui.running.pin import Pin
from phmstudio.model.data.number_text import counted
from phmstudio.present.headline import Headline, headline
from phmstudio.present.part_results import parts_note, spares_warning


def _summed_up(result: RunResult, strategy_id: str, pin: Pin, has_savings: bool) -> tuple[Headline, str]:
    found, comparison = headline(result), pin.compared_with(result)
    changes = " ".join([pin.change_summary(comparison), *comparison.notes]) if comparison else ""
    note = parts_note(Decision.of(result).against_rival, strategy_id) if has_savings else ""
    return found._replace(words=f"{found.words} {note}"), changes


class ShortAnswer(Pane):
    """This pane shows the decision, and how the savings in the table of parts relate to it."""

    def __init__(self, show_results: Callable[[], object], pin: Pin) -> None:
        super().__init__()
        self._strategy, self._pin, self._changes = "", pin, Label(bold=True)
        self._has_savings = False
        self._changes.hide()
        pin.changed.connect(self.redraw)
        self._figures = LargeFigures()
        self._words, self._warning = help_label(), Label(tone="caution")
        self._warning.hide()
        self._more = button("All results", show_results, "The verdict, its cautions and the charts (F6)")
        self.setLayout(
            column(row(self._figures, None, self._more), self._words, self._changes, self._warning, spacing=2)
        )

    def show_strategy(self, strategy_id: str, *, has_savings: bool) -> None:
        """Follow the page above. `has_savings` says whether that shows each part's saving."""
        if (strategy_id, has_savings) != (self._strategy, self._has_savings):
            self._strategy, self._has_savings = strategy_id, has_savings
            self.redraw()

    def count_cautions(self, count: int) -> None:
        self._more.setText(f"⚠ {counted(count, 'caution')}, and all results" if count else "All results")

    def draw(self) -> None:
        if self._strategy in self.result.strategies:
            self.work_out(partial(_summed_up, self.result, self._strategy, self._pin, self._has_savings), self._show)
        else:
            self._show((Headline([], "This strategy has not been run yet.", []), ""))

    def _show(self, summed_up: tuple[Headline, str]) -> None:
        found, changes = summed_up
        self._changes.show_or_hide(changes)
        self._figures.show_figures(found.figures)
        self._words.setText(found.words)
        self._warning.show_or_hide(" ".join([*found.doubts, spares_warning(self.result)]).strip())
