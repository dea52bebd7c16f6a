"""This module shows the few large figures that lead the results."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from phmstudio.gui.common.widgets import Label, column, row

_MOST_FIGURES = 5
_GAP = 22


class LargeFigures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._pairs = [
            (Label(tone="quiet", wrap=False), Label(bold=True, scale=1.5, wrap=False)) for _ in range(_MOST_FIGURES)
        ]
        layout = row(*(column(*pair, spacing=0) for pair in self._pairs), None)
        layout.setSpacing(_GAP)
        self.setLayout(layout)

    @property
    def figures(self) -> dict[str, str]:
        return {caption.text(): amount.text() for caption, amount in self._pairs if caption.text()}

    def show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        for at, labels in enumerate(self._pairs):
            for label, text in zip(labels, figures[at] if at < len(figures) else ("", ""), strict=True):
                label.show_or_hide(text)
